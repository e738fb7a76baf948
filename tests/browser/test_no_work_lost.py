"""Lost sessions, several tabs, dead workers, and rows that must not linger."""

import re
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import docx
import numpy as np
import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.server import free_port, running
from measures import Table
from measures.workspace import Workspace, to_json, to_link
from tests.browser.driving import download, main, open_page, paste, settle, upload, use_table
from tests.waiting import until

# While the lid is shut, every connection fails.
LID = """
const Real = WebSocket, sockets = [];
window.WebSocket = class extends Real {
  constructor(url, ...rest) {
    super(window.shut ? url + "-shut" : url, ...rest);
    sockets.push(this);
  }
};
window.lid = (shut) => (window.shut = shut) && sockets.forEach((socket) => socket.close());
"""
FULL = "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); };"
CONNECTED = '[data-test-connection-state="CONNECTED"]'


class Host:
    """The command, started with a file, on a server that drops a session after a second."""

    def __init__(self, folder):
        self.folder, self.port, self.stack = folder, free_port(), ExitStack()
        self.url = f"http://localhost:{self.port}/"
        (folder / "given.csv").write_text(rows("given"))

    def start(self):
        flags = ["--server.port", str(self.port), "--server.disconnectedSessionTTL=1"]
        command = [sys.executable, str(Path(__file__).with_name("spy.py")), *flags]
        command += [str(self.folder / "given.csv"), "--server.headless", "true"]
        log = self.stack.enter_context((self.folder / "log").open("wb"))
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("SPY", str(self.folder / "spy"))
            patch.setenv("OFFDIAGONAL_WORKERS", "2")
            self.pid = self.stack.enter_context(running(command, self.port, log=log)).pid

    def holds(self, word):
        (self.folder / "draft").write_text(word[::-1])
        (self.folder / "draft").replace(self.folder / "spy")
        until(lambda: not (self.folder / "spy").exists())
        return bool((self.folder / "spy.found").read_text())

    def workers(self):
        children = psutil.Process(self.pid).children()
        return [one for one in children if "LokyProcess" in " ".join(one.cmdline())]


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    host = Host(tmp_path_factory.mktemp("host"))
    with host.stack:
        host.start()
        yield host


def rows(name):
    return "id,before,after\n" + "".join(f"{name}-subject-{k},Low,High\n" for k in range(30))


def link(host, name, page="save"):
    return to_link(Workspace().add([Table([[1, len(name)], [3, 4]], name=name)]), host.url + page)


def stored(page, name, storage="sessionStorage"):
    page.wait_for_function(f"JSON.stringify({storage}).includes('{name}')")


def expire(pages):
    for page in pages:
        page.evaluate("lid(true)")
    time.sleep(1.5)
    for page in pages:
        page.evaluate("lid(false)")


def test_an_expired_session_and_a_restart_lose_nothing(visitor, host, tmp_path):
    large = Table(np.random.default_rng(0).integers(0, 10**6, (45, 45)), name="Large")
    (tmp_path / "large.json").write_text(to_json(Workspace().add([large])))
    pages = {"Linked": visitor(link(host, "Linked"), LID), "Large": visitor(host.url + "save", LID)}
    upload(pages["Large"], tmp_path / "large.json")
    expect(pages["Large"]).to_have_url(re.compile("kept=tab"))

    def restart(_):
        host.stack.close()
        host.start()

    for mishap in (expire, restart):
        sessions = {}
        for name, page in pages.items():
            stored(page, name)
            sessions[name] = open_page(page, "learn").evaluate("offdiagonalKeeper.session")
        mishap(pages.values())
        for name, page in pages.items():
            page.wait_for_selector(CONNECTED)
            expect(main(open_page(page, "save"))).to_contain_text(f"{name} (")
            page.wait_for_function(f"offdiagonalKeeper.session != '{sessions[name]}'")
            assert name in page.evaluate("sessionStorage.offdiagonal")
            expect(main(page)).not_to_contain_text("Earlier work")


def test_after_a_restart_the_import_page_asks_for_its_file_again(visitor, host, tmp_path):
    (tmp_path / "mine.csv").write_text(rows("mine"))
    page = visitor(host.url + "import")
    for tables in (0, 1):  # after a table is taken, the uploader has another key than at first
        if tables:
            upload(page, tmp_path / "mine.csv")
            page = open_page(use_table(page), "import")
        upload(page, tmp_path / "mine.csv")
        swap = settle(page).get_by_role("button", name="Swap rows")
        expect(swap).to_be_visible()
        host.stack.close()
        host.start()
        page.wait_for_selector(CONNECTED)
        if swap.is_visible():
            swap.click()
        expect(main(page)).to_contain_text("upload it again")
        expect(main(settle(page))).not_to_contain_text("mine.csv")


def test_a_browser_without_storage_says_so_and_still_outlasts_a_session(visitor, host):
    page = visitor(link(host, "Mine"), LID + FULL)
    expect(main(page)).to_contain_text("cannot keep a copy")
    session = open_page(page, "learn").evaluate("offdiagonalKeeper.session")
    expire([page])
    page.wait_for_selector(CONNECTED)
    expect(main(open_page(page, "save"))).to_contain_text("Mine (")
    page.wait_for_function(f"offdiagonalKeeper.session != '{session}'")


def test_work_is_set_aside_by_a_link_and_remembered_only_on_request(visitor, host):
    first = visitor(link(host, "Mine"))
    stored(first, "Mine")
    first.goto(link(host, "Teacher"))
    expect(first.get_by_test_id("stToast")).to_contain_text("as earlier work")
    stored(first, "Teacher")
    first.reload()
    first.get_by_role("button", name="Bring back").click()
    expect(main(first)).to_contain_text("Mine (2 categories")
    assert "Mine" not in first.evaluate("JSON.stringify(localStorage)")

    settle(first).get_by_text("Remember my work in this browser").click()
    stored(first, "Mine", "localStorage")
    second = first.context.new_page()
    second.goto(link(host, "Another"))
    stored(second, "Another", "localStorage")
    assert "Another" not in first.evaluate("JSON.stringify(sessionStorage)")
    third = first.context.new_page()
    first.close()
    second.close()

    third.set_viewport_size({"width": 390, "height": 800})  # the menu is folded away
    third.goto(host.url + "save")
    expect(main(third)).to_contain_text("Another (2 categories")
    expect(third.get_by_role("button", name="Bring back")).to_have_count(2)
    settle(third).get_by_text("Remember my work in this browser").click()
    third.wait_for_function("!JSON.stringify(localStorage).includes('offdiagonal')")


def test_a_killed_worker_is_replaced_and_saving_does_not_wait(visitor, host):
    page = visitor(link(host, "Mine"))
    until(host.workers)
    (worker,) = host.workers()
    worker.suspend()
    with page.expect_download(lambda file: file.suggested_filename.endswith("docx")) as report:
        page.get_by_role("button", name="Word document").click()
        expect(main(page)).to_contain_text("Making the report")
        assert "Mine" in download(page, "Save the workspace file").read_text("utf-8")
        worker.kill()
    assert docx.Document(report.value.path()).core_properties.title == "Mine"

    (worker,) = host.workers()
    worker.suspend()
    settle(page).get_by_role("button", name="Web page").click()
    second = page.context.new_page()  # the same visitor may not take the other worker too
    second.goto(link(host, "Another"))
    settle(second).get_by_role("button", name="Web page").click()
    expect(main(second)).to_contain_text("number 1 in the queue")
    main(page).get_by_role("button", name="Stop").click()
    expect(main(page)).to_contain_text("You stopped this")
    until(lambda: not worker.is_running())
    expect(main(second)).to_contain_text("The report is ready")


def test_rows_go_when_they_are_accepted_or_the_tab_closes(visitor, host, tmp_path):
    for name in ("accepted", "abandoned"):
        (tmp_path / f"{name}.csv").write_text(rows(name))
    page = visitor(host.url + "import")
    upload(page, tmp_path / "accepted.csv")
    use_table(page)
    assert not host.holds("accepted-subject")
    paste(page, rows("pasted"))
    expect(open_page(use_table(page), "import").get_by_role("textbox")).to_be_empty()
    assert not host.holds("pasted-subject")
    upload(page, tmp_path / "abandoned.csv")
    expect(main(page)).to_contain_text("30 subjects")
    assert host.holds("abandoned-subject")
    page.close()
    until(lambda: not host.holds("abandoned-subject"))


def test_the_commands_file_opens_only_at_its_private_address(visitor, host):
    until(lambda: "open=" in (host.folder / "log").read_text())  # the port opens first
    (address,) = re.findall(r"http\S+open=\S+", (host.folder / "log").read_text())
    page = visitor(host.url + "import?open=guess")
    expect(main(page)).to_contain_text("does so no longer")
    expect(main(page)).not_to_contain_text("given.csv")
    page.goto(address)
    expect(main(use_table(page))).to_contain_text("Of the 30 subjects")
