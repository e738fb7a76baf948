"""The documented nginx configuration, in front of two replicas."""

import pytest
from playwright.sync_api import expect

from benchmarks.server import free_port, running, serving
from measures.locate import APP_ROOT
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
