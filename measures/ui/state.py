"""One visitor's workspace, its history and pending messages. All of it lives in their session."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from measures.errors import TableError
from measures.presentation.markup import markdown
from measures.presentation.results.view import View
from measures.table import Table
from measures.workspace import Settings, Workspace

_MOST_UNDONE = 30


def workspace() -> Workspace:
    return st.session_state["workspace"]


def settings() -> Settings:
    return workspace().settings


def view(*, compare: bool = True, everyone: bool = False) -> View:
    now, selected = settings(), workspace().selected
    tables = selected if everyone else workspace().in_view if compare else selected[:1]
    further = selected[len(tables) :] if compare else ()
    return View(
        tables, now.lam, now.level, "calibrated" if now.calibrated else "wald", further=further
    )


def begin(first: Workspace) -> None:
    """Where the session starts from: there is nothing before it to undo to."""
    st.session_state["workspace"] = first


def put(new: Workspace) -> None:
    """Whatever changes the user's own tables can be undone."""
    old = workspace()
    if old.own != new.own:
        st.session_state["history"] = [*st.session_state.get("history", []), old][-_MOST_UNDONE:]
    st.session_state["workspace"] = new
    st.session_state.pop("restoring", None)


def change(action: Callable[[Workspace], Workspace]) -> None:
    """Apply an action. If it is refused, keep the workspace and queue the reason."""
    try:
        put(action(workspace()))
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


@contextmanager
def on_page(address: str) -> Iterator[None]:
    if st.session_state.get("drawn") != address:
        st.session_state.pop("drawn", None)
    yield
    st.session_state["drawn"] = address


def arriving() -> bool:
    """Whether this page is not yet on screen. Its widgets are then new, even under old keys."""
    return "drawn" not in st.session_state


def complain(message: str) -> None:
    st.session_state["complaint"] = message


def show_complaint() -> None:
    if message := st.session_state.pop("complaint", None):
        st.error(markdown(message))
