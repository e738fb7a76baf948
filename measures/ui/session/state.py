"""One visitor's workspace, its history and pending messages. All of it lives in their session."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from measures.errors import TableError
from measures.presentation.markup import markdown
from measures.presentation.results.questionnaire import Questionnaire, questionnaires_in
from measures.presentation.results.study import WHOLE
from measures.presentation.results.view import Among, View
from measures.presentation.verdicts.among import among
from measures.table import Table
from measures.ui.session.stored import stored
from measures.workspace import Settings, Workspace, from_json
from measures.workspace.capacity import MAX_NUMBERS, size_of
from measures.workspace.stored import as_stored

_MOST_UNDONE = 30
MOST_EARLIER = 20
_MOST_NUMBERS = 2 * MAX_NUMBERS
"""In the undo history, and again in the earlier work, so that one session's memory has a bound."""
SET_ASIDE = "The tables that you had are kept under Save and report, as earlier work."


def workspace() -> Workspace:
    return st.session_state["workspace"]


def settings() -> Settings:
    return workspace().settings


def view(*, compare: bool = True, everyone: bool = False) -> View:
    now, selected = settings(), workspace().selected
    tables = selected if everyone else workspace().in_view if compare else selected[:1]
    further = selected[len(tables) :] if compare else ()
    whole = questionnaire_of(tables[0])
    return View(
        tables,
        now.lam,
        now.level,
        "calibrated" if now.calibrated else "wald",
        further=further,
        span=now.step if len(tables) > 1 else WHOLE,
        effect=now.effect,
        among=among(whole, tables[0], now.level) if whole else Among(),
    )


def questionnaire_of(table: Table) -> Questionnaire | None:
    """Return the workspace's questionnaire that holds this table, if any."""
    every = questionnaires_in(workspace().own) if table.item else []
    return next((one for one in every if any(x is table for x in one.tables)), None)


def begin(first: Workspace) -> None:
    """Where the session starts from: there is nothing before it to undo to."""
    st.session_state["workspace"] = first


def put(new: Workspace) -> None:
    """Whatever changes the user's own tables can be undone."""
    old = workspace()
    if old.own != new.own:
        history = [*st.session_state.get("history", []), old][-_MOST_UNDONE:]
        while size_of(table for step in history for table in step.own).numbers > _MOST_NUMBERS:
            del history[0]
        st.session_state["history"] = history
    st.session_state["workspace"] = new


def replace_with(new: Workspace) -> None:
    """Open another workspace. Tables that it lacks are set aside, and outlast a reload."""
    old = workspace()
    put(new)
    set_aside([stored(old).file(old)])
    if not holds(new, old):
        st.toast(SET_ASIDE, duration="long")


def holds(one: Workspace, other: Workspace) -> bool:
    """Whether ``one`` has all the tables of the other, either of which may have been reopened."""
    return set(as_stored(other.own)) <= set(as_stored(one.own))


def earlier() -> dict[str, Workspace | None]:
    """Work that was set aside, newest first, by its stored text. None if that cannot be read."""
    return st.session_state.setdefault("earlier", {})


def set_aside(texts: Iterable[str]) -> None:
    """Work whose tables are all held already is not kept twice."""
    kept: dict[str, Workspace | None] = {}
    held, numbers = [set(as_stored(workspace().own))], 0
    for text in dict.fromkeys([*texts, *earlier()]):
        work = earlier().get(text) or readable(text)
        numbers += size_of(work.own).numbers if work else len(text)
        if kept and (numbers > _MOST_NUMBERS or len(kept) == MOST_EARLIER):
            break
        if work is None or not any(set(work.own) <= tables for tables in held):
            kept[text] = work
            held += [set(work.own)] if work else []
    st.session_state["earlier"] = kept


def readable(text: str) -> Workspace | None:
    try:
        return from_json(text)
    except TableError:
        return None


def change(action: Callable[[Workspace], Workspace]) -> None:
    """Apply an action. If it is refused, keep the workspace and queue the reason."""
    attempt(lambda: put(action(workspace())))


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    """Call an action. If it is refused, queue the reason for the top of the page."""
    try:
        action(*arguments)
    except TableError as error:
        complain(str(error))


def refused() -> bool:
    return "complaint" in st.session_state


def edit(action: Callable[[Table], Table]) -> None:
    change(lambda now: now.edit(action(now.table)))


def choose(**changes: Any) -> None:
    change(lambda now: now.with_settings(**changes))


def can_undo() -> bool:
    return bool(st.session_state.get("history"))


def undo() -> None:
    if can_undo():
        st.session_state["workspace"] = replace(
            st.session_state["history"].pop(), settings=settings()
        )
        set_aside([])


@contextmanager
def on_page(address: str) -> Iterator[None]:
    if not is_on(address):
        st.session_state.pop("drawn", None)
    yield
    st.session_state["drawn"] = address


def is_on(address: str) -> bool:
    """Tell whether this is the page that the visitor has on screen."""
    return st.session_state.get("drawn") == address


def arriving() -> bool:
    """Whether this page is not yet on screen. Its widgets are then new, even under old keys."""
    return "drawn" not in st.session_state


def complain(message: str) -> None:
    st.session_state["complaint"] = message


def show_complaint() -> None:
    # Its place is always kept. A field that moved when it went would lose what is being typed.
    place = st.empty()
    if message := st.session_state.pop("complaint", None):
        place.error(markdown(message))
