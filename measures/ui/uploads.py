"""Letting go of subjects' rows as soon as they are not needed."""

import asyncio
import gc
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from measures.ui import opening, work

_SWEEP_EVERY = 5.0  # seconds, at most
# Where the session keeps what is open, and the choices made for it.
OPENED, CHOICES = "opened", "reading-options"
PASTED = "pasted"


def paste_key() -> str:
    return f"pasted-{st.session_state.setdefault('accepted', 0)}"


def files_key() -> str:
    return f"files-{st.session_state.setdefault('accepted', 0)}"


def accept() -> None:
    """The counts are in the workspace. A new key empties the box in the browser too."""
    st.session_state.pop(paste_key(), None)
    st.session_state["accepted"] += 1
    opening.done()
    st.session_state.pop(CHOICES, None)
    _release()


def follow(address: str) -> None:
    """An uploader is empty on each arrival at its page, but Streamlit would keep its old files."""
    if st.session_state.get("uploading-on", address) != address:
        _release()
    st.session_state["uploading-on"] = address


def forget() -> None:
    """Close what is open. The choices for a file may name its subjects, so they go with it."""
    opened = st.session_state.pop(OPENED, None)
    if opened and not opened.identity.startswith(PASTED):
        st.session_state.pop(CHOICES, None)


def _release() -> None:
    forget()
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)


async def sweep_sessions() -> None:
    """End sessions on time. Streamlit drops them only when busy, and never collects them."""
    manager: Any = st.runtime.get_instance()._session_mgr
    pause = min(_SWEEP_EVERY, max(0.1, st.get_option("server.disconnectedSessionTTL") / 2))
    known: dict[str, Any] = {}
    while True:
        await asyncio.sleep(pause)
        work.POOL.tidy()
        manager._session_storage._cache.expire()
        before, known = known, {info.session.id: info.session for info in manager.list_sessions()}
        had_rows = [_end(before.pop(name)) for name in before.keys() - known.keys()]
        if any(had_rows):  # a full collection holds up every page, so it is made only for rows
            gc.collect()


def _end(session: Any) -> bool:
    """Whether the session had been to the page where rows are brought."""
    session.shutdown()
    had_rows = "accepted" in session.session_state
    # Streamlit's own loop holds on to the last session that it served, and so to its open files.
    session.session_state.clear()
    return had_rows
