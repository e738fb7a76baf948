"""Keeps the workspace in the address bar and the browser tab, so that a reload loses nothing."""

import streamlit as st

from measures.errors import TableError
from measures.presentation.results.memo import memo
from measures.ui import state
from measures.workspace import LinkTooLong, Workspace, from_json, to_json, to_link
from measures.workspace.link import from_query, is_link, to_query

_IN_TAB = {"kept": "tab"}
_KEEPER = """
// Streamlit adds a history entry for every new query string. Back should mean the last page.
history.pushState = (state, title, url) =>
  new URL(url, location).pathname === location.pathname
    ? history.replaceState(state, title, url)
    : History.prototype.pushState.call(history, state, title, url);

export default function ({ data, setTriggerValue }) {
  try {
    if (data.text) sessionStorage.setItem("offdiagonal", data.text);
    else setTriggerValue("found", sessionStorage.getItem("offdiagonal") ?? "none");
  } catch {
    if (!data.text) setTriggerValue("found", "none");
  }
}
"""
_NOT_IN_TAB = (
    "This address does not hold its tables, which were too large for a link. Ask for the "
    "workspace file, and open it under Save and report."
)


def restore() -> None:
    """On a session's first run, open the link. A bad one falls back on what this tab last held."""
    if "workspace" in st.session_state:
        return
    query = st.query_params.to_dict()
    state.begin(Workspace())
    try:
        if is_link(query):
            state.begin(from_query(query))
        elif query == _IN_TAB:
            st.session_state["restoring"] = ""
    except TableError as error:
        state.complain(str(error))
        st.session_state["restoring"] = str(error)


def publish() -> None:
    restoring = "restoring" in st.session_state
    query, text = (None, "") if restoring else _stored_forms(state.workspace())
    if query and query != st.query_params.to_dict():
        st.query_params.from_dict(query)
    with st.sidebar:
        keeper = st.components.v2.component("offdiagonal_keeper", js=_KEEPER)
        keeper(key="keeper", data={"text": text}, on_found_change=_found)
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


def _found() -> None:
    if "restoring" not in st.session_state:
        return
    problem = st.session_state.pop("restoring")
    try:
        state.begin(from_json(str(st.session_state["keeper"]["found"])))
    except TableError:
        problem = problem or _NOT_IN_TAB
    if problem:
        state.complain(problem)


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
    workspace = state.workspace()
    st.download_button(
        "Save the workspace file",
        lambda: to_json(workspace),
        "offdiagonal-workspace.json",
        "application/json",
        key=key,
        on_click="ignore",
        icon=":material/save:",
    )
