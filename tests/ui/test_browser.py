"""What a new session does with the work that the browser reports."""

import pytest

from measures import Table
from measures.ui import browser, state
from measures.workspace import Workspace, to_json

LINK, TAB, OLDER = (Workspace().add([Table([[1, 2], [3, k]])]) for k in range(3))


@pytest.fixture(autouse=True)
def session(monkeypatch):
    monkeypatch.setattr("streamlit.session_state", {})
    monkeypatch.setattr("streamlit.toast", lambda *_, **__: None)


def start(link):
    state.begin(link or Workspace())
    browser.consult(linked=bool(link), problem="", if_empty="")


def report(*texts, **news):
    browser.hear({"session": browser._exchange().session, "texts": list(texts), **news})
    return state.workspace(), list(state.earlier().values())


@pytest.mark.parametrize(
    ("link", "resumed", "expected"),
    [
        (None, False, (TAB, [OLDER])),
        (LINK, False, (LINK, [TAB, OLDER])),
        (LINK, True, (TAB, [OLDER])),  # a rerun's address may be stale
        (TAB, False, (TAB, [OLDER])),
    ],
)
def test_nothing_that_the_browser_holds_is_dropped(link, resumed, expected):
    start(link)
    assert report(to_json(TAB), to_json(OLDER), resumed=resumed) == expected


def test_a_change_made_before_the_answer_stands():
    start(None)
    state.put(LINK)
    assert report(to_json(TAB)) == (LINK, [TAB])


def test_a_link_can_be_undone():
    start(LINK)
    report(to_json(TAB))
    state.undo()
    assert state.workspace() == TAB and not state.earlier()


def test_a_copy_that_cannot_be_read_is_kept_as_it_is():
    start(None)
    assert report("from a later version") == (Workspace(), [None])
    assert list(state.earlier()) == ["from a later version"]


def test_an_answer_meant_for_another_session_is_ignored():
    start(None)
    assert report(to_json(TAB), session="another") == (Workspace(), [])
