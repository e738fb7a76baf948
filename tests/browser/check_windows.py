"""The Windows downloads under Wine. ``.ci/wine`` runs this; the ordinary tests do not collect it.

OFFDIAGONAL_DOWNLOADS may name a folder that holds them already, which saves five minutes.
"""

import os
import shutil
import subprocess
import sys
import threading
import zipfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.wine import Wine
from measures.locate import APP_ROOT
from tests.browser import application, polling
from tests.browser.driving import main, settle
from tests.waiting import until

UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Offdiagonal"
LONGEST_PATH = 259
IN_A_PRIVATE_NETWORK = True


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    folder = tmp_path_factory.mktemp("downloads")
    if built := os.environ.get("OFFDIAGONAL_DOWNLOADS"):
        return Path(shutil.copytree(built, folder, dirs_exist_ok=True))
    build = [sys.executable, "-m", "installers", "windows", "--out", folder]
    subprocess.run(build, cwd=APP_ROOT, check=True)
    return folder


@pytest.fixture
def wine(tmp_path, network):
    with Wine(tmp_path, network) as wine:
        yield wine


@contextmanager
def windows_seen():
    """Yields a set that collects the title of every window on the screen."""
    titles, done = set(), threading.Event()
    search = ["xdotool", "search", "--onlyvisible", "--name", ".", "getwindowname", "%@"]

    def watch():
        while not done.wait(0.1):
            titles.update(subprocess.run(search, capture_output=True).stdout.splitlines())

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield titles
    finally:
        done.set()


def test_install_use_upgrade_and_uninstall(visitor, wine, downloads, tmp_path):
    (setup,) = downloads.glob("*-setup.exe")
    assert wine.run(setup, "/S") == 0
    folder = wine.user / "AppData/Local/Programs/Offdiagonal"
    entry = wine.user / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Offdiagonal.lnk"
    assert entry.exists() and wine.run("reg", "query", UNINSTALL_KEY) == 0

    with wine.desktop(folder / "runtime/pythonw.exe", folder / "Offdiagonal.exe") as desktop:
        with windows_seen() as titles:
            page = application.arrive(visitor, desktop.click())
            application.workbook_to_word_report(page)
        assert not titles

        running = desktop.processes()
        (folder / "runtime/Lib/site-packages/left_over.py").touch()
        assert len(running) >= 3 and wine.run(setup, "/S") == 0
        assert not psutil.wait_procs(running, 30)[1]
        assert not (folder / "runtime/Lib/site-packages/left_over.py").exists()

        application.arrive(visitor, desktop.click())
        page.reload()
        expect(main(settle(page))).to_contain_text("n = 72")  # the tab kept its table

        assert wine.run(folder / "Uninstall.exe", "/S") == 0
        until(lambda: not folder.exists() and not entry.exists() and not desktop.processes())
    until(lambda: wine.run("reg", "query", UNINSTALL_KEY) != 0)


def test_the_zip_on_a_stick(visitor, wine, downloads, tmp_path):
    stick = tmp_path / "Clé USB de Zoë (統計)"
    with zipfile.ZipFile(next(downloads.glob("*windows*.zip"))) as archive:
        archive.extractall(stick)
        # Room for C:\Users\NAME\Downloads\ and the folder that Extract All makes.
        assert max(map(len, archive.namelist())) <= LONGEST_PATH - 90
    folder, before = stick / "Offdiagonal", set(stick.rglob("*"))
    dropped = shutil.copy(application.WORKBOOK, tmp_path / "mes données.xlsx")

    with wine.desktop(folder / "runtime/pythonw.exe", folder / "Offdiagonal.exe") as desktop:
        desktop.env |= {"PYTHONHOME": r"C:\Anaconda3", "PYTHONPATH": r"C:\Anaconda3\Lib"}
        teacher = application.arrive(visitor, desktop.click())
        second = application.arrive(visitor, desktop.click(f"Z:{dropped}"))
        expect(main(second)).to_contain_text("72 subjects", timeout=120_000)
        assert second.url.startswith("http://localhost:8617/import")

        application.switch_the_room(teacher)
        application.has_no_power(visitor(application.scan_the_code(teacher, tmp_path)))
        expect(main(teacher)).to_contain_text("1 has joined")
        polling.one_vote(visitor, teacher, tmp_path)
        application.quit_and_leave_nothing(teacher, desktop)

        desktop.env["OFFDIAGONAL_IDLE_SECONDS"] = "10"
        for context in (teacher.context, second.context):
            context.close()
        application.arrive(visitor, desktop.click()).close()
        until(lambda: not desktop.processes())
    assert set(stick.rglob("*")) == before

    # A console would have been seen above, had there been one.
    with windows_seen() as titles:
        pause = ["-c", "import time; time.sleep(3)"]
        wine.run("start", "/wait", "/unix", folder / "runtime/python.exe", *pause)
    assert titles
