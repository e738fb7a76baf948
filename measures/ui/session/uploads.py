"""Letting go of subjects' rows as soon as they are not needed."""

from io import BytesIO

import streamlit as st

from measures.ui.server import internals, start_file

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
    start_file.done()
    st.session_state.pop(CHOICES, None)
    _release()


def were_lost() -> bool:
    """Tell whether the browser shows files that went with an earlier session, and empty its box."""
    if any(not isinstance(file, BytesIO) for file in st.session_state.get(files_key()) or ()):
        st.session_state["accepted"] += 1
        st.session_state["lost-files"] = files_key()
    return st.session_state.get("lost-files") == files_key() and not st.session_state.get(
        files_key()
    )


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
    internals.remove_uploads()
