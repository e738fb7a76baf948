"""Keeps the workspace in the address bar, unless that would give away more than its tables."""

import streamlit as st

from measures.errors import TableError
from measures.ui.server import start_file
from measures.ui.session import browser_storage, state
from measures.ui.session.stored import stored
from measures.ui.shared import sharing
from measures.workspace import LinkTooLong, Workspace
from measures.workspace.link import from_query, is_link

IN_TAB = {"kept": "tab"}
_NOT_IN_TAB = (
    "This address does not hold its tables, which were too large for it or too private. Ask for a "
    "link from Share this page, or for the file, which opens under Save and report."
)
_NOT_KEPT = (
    "This browser cannot keep a copy of your latest work: its storage is too small, full or "
    "switched off. Save the workspace file before you reload or leave."
)


def restore() -> None:
    """On a session's first run, open the link. The browser then says what this tab last held."""
    if "workspace" in st.session_state:
        return
    query, opened, problem = st.query_params.to_dict(), None, ""
    try:
        opened = from_query(query) if is_link(query) else start_file.claim(query)
    except TableError as error:
        problem = str(error)
        state.complain(problem)
    state.begin(opened or Workspace())
    browser_storage.consult(
        linked=opened is not None, problem=problem, if_empty=_NOT_IN_TAB if query == IN_TAB else ""
    )


def publish() -> None:
    query = own_query()
    if not browser_storage.awaited() and query != st.query_params.to_dict():
        st.query_params.from_dict(query)
    with st.sidebar:
        browser_storage.keep()
        sharing.share_button()
    if browser_storage.is_behind():
        _offer_the_file()


def own_query() -> dict[str, str]:
    """An address goes into the browser's history unasked, so it holds nothing that joins tables."""
    workspace = state.workspace()
    if stored(workspace).joins:
        return IN_TAB
    try:
        return stored(workspace).query(workspace)
    except LinkTooLong:
        return IN_TAB


def _offer_the_file() -> None:
    """Above the page and not in the menu, which a narrow window folds away."""
    said = _NOT_KEPT
    if stored(state.workspace()).joins:
        said += " That file can show people’s answers, so keep it as safe as your data."
    if state.earlier():
        said += " Forgetting earlier work, under Save and report, may make room."
    with st.container(horizontal=True, vertical_alignment="center", key="not-kept"):
        st.warning(said)
        sharing.workspace_download("not-kept-file")
