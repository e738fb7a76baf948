"""The Linux download, built afresh, as an ordinary user with no Python and no internet meets it."""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.desktop import Desktop
from measures.locate import APP_ROOT
from tests.browser import application, chromium, polling
from tests.browser.driving import main, program

NOBODY = 65534
IN_A_PRIVATE_NETWORK = True


@pytest.fixture
def place():
    """pytest's own folders are closed to other users."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture
def unpacked(place, tmp_path):
    program("MICROMAMBA", "micromamba")
    build = [sys.executable, "-m", "installers", "linux", "--out", tmp_path]
    subprocess.run(build, cwd=APP_ROOT, check=True)
    (archive,) = tmp_path.glob("*.tar.gz")
    with tarfile.open(archive) as tar:
        tar.extractall(place / "Téléchargements d’Zoë (統計)", filter="data")
    archive.unlink()
    (folder,) = place.glob("Tél*/*")
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    return folder


@pytest.fixture
def desktop(unpacked, place, network):
    home, foreign = place / "home", place / "home" / ".local/lib/python3.13/site-packages"
    foreign.mkdir(parents=True)
    for folder in (home, foreign):  # what another Python, or a student, might have left
        for name in ("numpy", "random", "usercustomize", "sitecustomize"):
            (folder / f"{name}.py").write_text("import os; os._exit(99)")
    shutil.copy(application.WORKBOOK, home / "my données.xlsx")
    as_user = []
    if os.geteuid() == 0:
        subprocess.run(["chown", "-R", f"{NOBODY}:{NOBODY}", home], check=True)
        as_user = [shutil.which("setpriv"), f"--reuid={NOBODY}", f"--regid={NOBODY}"]
        as_user += ["--clear-groups"]
    env = {"HOME": str(home), "PATH": "/nowhere", "PYTHONPATH": str(foreign), "PYTHONHOME": "/usr"}
    command = [*network, *as_user, unpacked / "Offdiagonal"]
    with Desktop(command, unpacked / "runtime/bin/python3.13", home, env) as desktop:
        yield desktop


def test_from_the_archive_to_a_class(visitor, desktop, unpacked, tmp_path):
    """One test, because the build takes a minute and each of pytest's processes would repeat it."""
    teacher = application.arrive(visitor, desktop.click())
    assert teacher.url.startswith("http://localhost:8617/") and "key=" not in teacher.url
    application.workbook_to_word_report(teacher)
    assert all(unpacked in Path(one.exe()).parents for one in desktop.processes())

    dropped = application.arrive(visitor, desktop.click("my données.xlsx"))
    expect(main(dropped)).to_contain_text("72 subjects")
    assert dropped.url.startswith("http://localhost:8617/import")
    assert desktop.clicks[1].wait(30) == 0

    application.switch_the_room(teacher)
    student = visitor(application.scan_the_code(teacher, tmp_path))
    assert student.url.startswith(f"http://{chromium.ROOM}:8617/")
    application.has_no_power(student)
    expect(main(teacher)).to_contain_text("1 has joined")

    polling.one_vote(visitor, teacher, tmp_path)
    application.quit_and_leave_nothing(teacher, desktop)
    assert desktop.clicks[0].wait() == 0

    listed = (unpacked / "licences" / "README.txt").read_text("utf-8").lower()
    for record in unpacked.glob("runtime/lib/*/site-packages/*.dist-info/METADATA"):
        name = record.read_text("utf-8").split("\nName: ")[1].split("\n")[0]
        assert f"\n{name.lower()} " in listed and any((unpacked / "licences" / name).iterdir())
    assert "Python Software Foundation" in (unpacked / "licences/python/LICENSE").read_text("utf-8")
