"""Letting go of subjects' rows as soon as they are not needed."""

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


def are_open() -> bool:
    return bool(st.session_state.get(files_key()))


def note_loss() -> None:
    """Note that the page's files went with an earlier session, and empty the browser's box."""
    st.session_state["accepted"] = st.session_state.get("accepted", 0) + 1
    st.session_state["lost-files"] = files_key()


def were_lost() -> bool:
    return st.session_state.get("lost-files") == files_key() and not are_open()


def follow(address: str) -> None:
    """An uploader is empty on each arrival at its page, but Streamlit would keep its old files."""
    if st.session_state.get("uploading-on", address) != address:
        st.session_state.pop("lost-files", None)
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
