"""Opening the README's command to a room, in a network of the test's own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.desktop import Desktop
from tests.browser import application, chromium, polling
from tests.browser.driving import main, open_page, settle, shared_link, upload, use_table
from tests.browser.test_accessibility import OUR_CONTENT
from tests.waiting import until

COMMAND = Path(sys.executable).with_name("offdiagonal")
IN_A_PRIVATE_NETWORK = True


@pytest.fixture
def desktop(network, tmp_path):
    env = {**os.environ, "DISPLAY": ":nowhere"}  # or Streamlit would see no screen to open it on
    env["OFFDIAGONAL_POLL_FOLDER"] = str(tmp_path / "polls")
    with Desktop([*network, COMMAND], sys.executable, tmp_path, env) as desktop:
        yield desktop


def listening(network):
    table = subprocess.check_output([*network, "ss", "-Hltn"], text=True)
    return sorted(line.split()[3] for line in table.splitlines())


def test_a_class_joins_and_only_the_teacher_has_the_switch(visitor, desktop, network, tmp_path):
    private = desktop.click(application.WORKBOOK)
    teacher = visitor(private, viewport={"width": 1280, "height": 720})
    assert "key=" not in teacher.url
    use_table(teacher)
    assert listening(network) == ["127.0.0.1:8501"]
    application.has_no_power(visitor("http://localhost:8501/"))  # as through a proxy

    application.switch_the_room(teacher)
    room = application.scan_the_code(teacher, tmp_path)
    assert room == f"http://{chromium.ROOM}:8501"
    assert listening(network) == ["127.0.0.1:8501", f"{chromium.ROOM}:8501"]
    expect(main(teacher)).to_contain_text("not encrypted")
    expect(teacher.locator("img.qr")).to_be_in_viewport(ratio=1)
    assert teacher.locator("img.qr").bounding_box()["width"] > 400
    assert not Axe().run(teacher, OUR_CONTENT).response["violations"]

    student = visitor(f"{room}/import")
    upload(student, application.WORKBOOK)
    expect(main(use_table(student))).to_contain_text("Of the 72 subjects")
    second_tab = student.context.new_page()
    second_tab.goto(room)
    settle(second_tab)
    expect(main(teacher)).to_contain_text("1 has joined")
    link = shared_link(open_page(teacher, "overview"))
    assert link.startswith(f"{room}/overview?")
    expect(main(visitor(link))).to_contain_text("N = 72")

    # Someone who has read the private address off the projector.
    assert student.goto(private.replace("localhost", chromium.ROOM)).status == 404
    (cookie,) = (one for one in teacher.context.cookies() if "owner" in one["name"])
    student.context.add_cookies([{**cookie, "domain": chromium.ROOM}])
    student.goto(f"{room}/import?open={private.rpartition('%3D')[2]}")
    expect(main(student)).to_contain_text("does so no longer")
    application.has_no_power(student)

    application.switch_the_room(teacher)
    until(lambda: listening(network) == ["127.0.0.1:8501"])
    expect(student.locator('[data-test-connection-state="CONNECTED"]')).to_have_count(0)
    application.switch_the_room(teacher)
    expect(student.locator('[data-test-connection-state="CONNECTED"]')).to_have_count(1)
    application.quit_and_leave_nothing(teacher, desktop)
    assert desktop.clicks[0].wait() == 0 and "Traceback" not in desktop.terminal()


def test_the_owner_polls_the_room_and_gets_the_poll_back_in_any_browser(visitor, desktop, tmp_path):
    teacher = open_page(visitor(desktop.click(), **polling.PROJECTOR), "poll")
    polling.start(teacher, "Ready?", "No", "Yes")
    polling.press(teacher, "Open to this room")
    scanned = application.scan_the_code(teacher, tmp_path)
    assert scanned.startswith(f"http://{chromium.ROOM}:8501/vote?code=")
    polling.run(teacher, "Open the first round", "First round")
    polling.vote(polling.phone(visitor, scanned), "First", "Yes")
    for guest in (chromium.ROOM, "localhost"):
        expect(main(visitor(f"http://{guest}:8501/poll"))).to_contain_text("Only the person who")
    application.quit_and_leave_nothing(teacher, desktop)

    teacher = visitor(desktop.click())
    teacher.get_by_role("link", name="Ask the class").click()
    polling.says(teacher, "First round: 1 has answered")


@pytest.mark.parametrize("flag", ["--server.headless=true", "--server.address=0.0.0.0"])
def test_a_hosted_copy_has_no_owner(visitor, network, flag):
    with subprocess.Popen([*network, COMMAND, flag], stdout=subprocess.PIPE, text=True) as hosted:
        try:
            welcome = next(line for line in hosted.stdout if "http" in line)
            assert welcome.split()[-1] == "http://localhost:8501/"
            page = application.has_no_power(visitor("http://localhost:8501/"))
            expect(main(page)).to_contain_text("This is a hosted copy")
            assert page.goto("http://localhost:8501/_owner?key=").status == 404
        finally:
            hosted.terminate()
