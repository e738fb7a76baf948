"""The documented nginx configuration, in front of two replicas."""

import itertools
from contextlib import closing
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from benchmarks.server import free_port, running, serving
from measures.locate import APP_ROOT
from tests.browser import polling
from tests.browser.driving import (
    IDLE,
    course_page,
    download,
    main,
    open_page,
    program,
    shared_link,
    upload,
    use_table,
)

FLAG = "--server.baseUrlPath=offdiagonal"


@pytest.fixture
def proxy(tmp_path, monkeypatch):
    nginx, port = program("NGINX", "nginx"), free_port()
    monkeypatch.setenv("STREAMLIT_SERVER_COOKIE_SECRET", "the same for every replica")
    with serving((), FLAG) as first, serving((), FLAG) as second:
        site = (APP_ROOT / "docs" / "nginx.conf").read_text("utf-8")
        changes = {
            ":8501;": f":{first.port};",
            ":8502;": f":{second.port};",
            "8080;": f"127.0.0.1:{port};",
            "/var/log/nginx": str(tmp_path),
            "add_header": "add_header Replica $upstream_addr always; add_header",  # for the tests
        }
        for documented, here in changes.items():
            site = site.replace(documented, here)
        folders = "".join(
            f"{kind}_temp_path {kind};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; pid pid; error_log stderr; events {{}} http {{ {folders} {site} }}"
        )
        with running([nginx, "-p", str(tmp_path), "-c", "nginx.conf"], port) as front:
            yield front


def test_upload_download_and_share_under_a_sub_path(visitor, proxy, tmp_path):
    page = visitor(f"{proxy.url}/offdiagonal/import")
    upload(page, APP_ROOT / "tests" / "reading" / "inputs" / "records.csv")
    saved = download(open_page(use_table(page), "save"), "Save the workspace file")
    assert "[20,7,3]" in saved.read_text("utf-8")
    link = shared_link(open_page(page, "overview"))
    assert link.startswith(f"{proxy.url}/offdiagonal/overview?v=4&own=")
    expect(main(visitor(link))).to_contain_text("N = 72")
    log = (tmp_path / "offdiagonal.log").read_text()
    assert "/offdiagonal/overview" in log and "own=" not in log


def test_downloads_in_a_frame_that_gets_no_cookie(visitor, proxy, tmp_path):
    """Were each left to reach either replica, all sixteen would succeed once in 65,536 runs."""
    with course_page(f"{proxy.url}/offdiagonal/save", tmp_path) as course:
        page = visitor(course, wait=False)
        button = page.frame_locator("iframe").get_by_role("button", name="Web page")
        for _ in range(16):
            page.context.clear_cookies()  # a download itself may set one, for either replica
            with page.expect_download(timeout=90_000) as started:
                button.click()
            assert "Japan" in started.value.path().read_text("utf-8")
            page.frame_locator("iframe").locator(IDLE).wait_for()


def test_a_poll_whose_phones_are_on_both_replicas(visitor, proxy, tmp_path):
    site, replicas = f"{proxy.url}/offdiagonal", set()
    ties = cookie_for_each_replica(proxy)
    in_turn = itertools.cycle(ties)

    def tied_visitor(address, **options):
        page = visitor(address, storage_state={"cookies": [next(in_turn)]}, **options)
        page.on("response", lambda x: "/answer" in x.url and replicas.add(replica_of(x)))
        return page

    teacher, _ = polling.lesson(tied_visitor, site, tmp_path)
    assert len(replicas) == 2
    teacher.context.add_cookies(ties[1:])  # the teacher was on the first
    teacher.goto(f"{site}/poll")
    expect(teacher.locator("h1")).to_have_text("How sure are you?")
    assert "/vote" not in (tmp_path / "offdiagonal.log").read_text()


def replica_of(response):
    return response.headers["replica"].rpartition(":")[2]


def cookie_for_each_replica(proxy):
    found = {}
    for k in range(100):
        with closing(HTTPConnection("127.0.0.1", proxy.port)) as connection:
            connection.request("GET", "/offdiagonal/vote", headers={"Cookie": f"offdiagonal={k}"})
            found[replica_of(connection.getresponse())] = str(k)
    place = {"domain": "localhost", "path": "/offdiagonal"}
    return [{"name": "offdiagonal", "value": value, **place} for value in found.values()]
