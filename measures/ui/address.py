"""Keeps the workspace in the address bar, and shares it as a link or a file."""

import streamlit as st

from measures.errors import TableError
from measures.presentation.results.memo import memo
from measures.ui import browser, opening, state
from measures.workspace import LinkTooLong, Workspace, to_json, to_link
from measures.workspace.link import from_query, is_link, to_query

_IN_TAB = {"kept": "tab"}
_NOT_IN_TAB = (
    "This address does not hold its tables, which were too large for a link. Ask for the "
    "workspace file, and open it under Save and report."
)


def restore() -> None:
    """On a session's first run, open the link. The browser then says what this tab last held."""
    if "workspace" in st.session_state:
        return
    query, opened, problem = st.query_params.to_dict(), None, ""
    try:
        opened = from_query(query) if is_link(query) else opening.claim(query)
    except TableError as error:
        problem = str(error)
        state.complain(problem)
    state.begin(opened or Workspace())
    browser.consult(
        linked=opened is not None, problem=problem, if_empty=_NOT_IN_TAB * (query == _IN_TAB)
    )


def publish() -> None:
    query, text = _stored_forms(state.workspace())
    if not browser.awaited() and query != st.query_params.to_dict():
        st.query_params.from_dict(query)
    with st.sidebar:
        browser.keep(text)
        sharing = st.popover(
            "Share this page",
            icon=":material/link:",
            key="share",
            on_change="rerun",
            width="stretch",
        )
        if sharing.open:
            with sharing:
                share(st.context.url or "")


@memo
def _stored_forms(workspace: Workspace) -> tuple[dict[str, str], str]:
    try:
        return to_query(workspace), to_json(workspace)
    except LinkTooLong:
        return _IN_TAB, to_json(workspace)


def share(page_url: str) -> None:
    try:
        link = to_link(state.workspace(), page_url)
    except LinkTooLong as error:
        st.warning(str(error))
        workspace_download("share-file")
        return
    st.code(link, language=None, wrap_lines=len(link) < 400)
    st.caption(
        "The link contains your settings and the counts and labels of all your tables, so anyone "
        "who has it can read them. It never contains subjects’ rows, and nothing is stored on the "
        "server."
    )
    if "//localhost" in page_url or "//127.0.0.1" in page_url:
        st.caption(
            "This copy runs on your own computer, so others need the workspace file instead."
        )


def workspace_download(key: str) -> None:
    """The text is at hand, so this waits for no other download."""
    st.download_button(
        "Save the workspace file",
        _stored_forms(state.workspace())[1],
        "offdiagonal-workspace.json",
        "application/json",
        key=key,
        on_click="ignore",
        icon=":material/save:",
    )
