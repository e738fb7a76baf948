"""What a new session does with the work that the browser reports."""

import pytest

from measures import Table
from measures.ui.session import browser_storage, state
from measures.workspace import Workspace, from_json, to_json
from tests.studies.data import steps

LINK, TAB, OLDER = (Workspace().add([Table([[1, 2], [3, k]])]) for k in range(3))


@pytest.fixture(autouse=True)
def session(monkeypatch):
    monkeypatch.setattr("streamlit.session_state", {})
    monkeypatch.setattr("streamlit.toast", lambda *_, **__: None)


def start(link):
    state.begin(link or Workspace())
    browser_storage.consult(linked=bool(link), problem="", if_empty="")


def report(*texts, **news):
    browser_storage.hear(
        {"session": browser_storage._exchange().session, "texts": list(texts), **news}
    )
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


@pytest.mark.parametrize(("link", "told"), [(None, True), (LINK, False)])
def test_an_older_copy_comes_back_only_with_a_warning(link, told):
    start(link)
    report(to_json(OLDER), behind=True)
    assert state.refused() == told


def test_the_tables_are_written_and_sent_once_for_each_change_of_them(monkeypatch):
    start(LINK)
    first = browser_storage.message()
    assert first["work"]["text"] + first["view"] == to_json(LINK)
    with monkeypatch.context() as patch:
        patch.setattr("measures.workspace.file.records_of", None)
        state.choose(lam=0.5)
        assert (
            "work" not in browser_storage.message()
            and '"lam":0.5' in browser_storage.message()["view"]
        )
        browser_storage.hear({"session": first["session"], "missed": True})
        assert browser_storage.message()["work"] == first["work"]
    state.put(TAB)
    assert to_json(TAB).startswith(browser_storage.message()["work"]["text"])


def test_tables_that_no_browser_could_hold_are_not_sent(monkeypatch):
    monkeypatch.setattr(browser_storage, "_MOST_SENT", 100)
    start(LINK)
    assert browser_storage.message()["work"] == {"tooLarge": True}


def test_late_news_does_not_turn_remembering_on_again():
    start(None)
    browser_storage.remember(False)
    report(remember=True)
    assert browser_storage.message()["order"]["remember"] is False


def test_a_reopened_copy_of_merged_tables_is_not_earlier_work():
    merged = Workspace().add([step.merge([0, 1]) for step in steps()])
    start(merged)
    state.replace_with(from_json(to_json(merged)))
    assert not state.earlier()


def test_the_history_and_the_earlier_work_are_bounded(monkeypatch):
    many = [Workspace().add([Table([[1, 2], [3, k]])]) for k in range(40)]
    for most, undone, earlier in ((10**6, 30, 20), (12, 3, 3)):  # each has 4 numbers
        monkeypatch.setattr("streamlit.session_state", {})
        monkeypatch.setattr(state, "_MOST_NUMBERS", most)
        start(None)
        for work in many:
            state.replace_with(work)
        assert list(state.earlier().values()) == many[-2::-1][:earlier]
        while state.can_undo():
            state.undo()
        assert state.workspace() == many[-1 - undone]
