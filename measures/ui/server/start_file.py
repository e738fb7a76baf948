"""The file named on the command line. Only an address with its secret opens it."""

import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from measures.errors import TableError
from measures.ui.server.personal import owner
from measures.workspace import Workspace, from_json
from measures.workspace.file import FORMAT

_OFFERED: dict[str, Path] = {}
_LAPSED = (
    "This address opened a file when Offdiagonal was started, and does so no longer. Choose the "
    "file under Paste or upload."
)


class DataFile(NamedTuple):
    name: str
    content: bytes


def offer(path: Path) -> str:
    """The page and query that open the file. One that cannot be opened is refused now."""
    found, secret = _load(path), secrets.token_urlsafe(16)
    _OFFERED[secret] = path.resolve()
    page = "import" if isinstance(found, DataFile) else ""
    return f"{page}?open={secret}"


def claim(query: Mapping[str, str]) -> Workspace | None:
    """The workspace that an address offers. A data file is held for the preview instead."""
    if "open" not in query:
        return None
    # The address shows while the page loads, perhaps on a projector, so a guest may have read it.
    if owner.is_guest() or query["open"] not in _OFFERED:
        raise TableError(_LAPSED)
    found = _load(_OFFERED[query["open"]])
    if isinstance(found, Workspace):
        return found
    st.session_state["given"] = found
    return None


def data_file() -> DataFile | None:
    return st.session_state.get("given")


def done() -> None:
    st.session_state.pop("given", None)


def _load(path: Path) -> Workspace | DataFile:
    try:
        if path.is_dir():
            raise TableError(f"“{path}” is a folder. Name a file inside it.")
        content = path.read_bytes()
    except OSError as error:
        raise TableError(
            f"“{path}” could not be opened ({error.strerror}). Check its name and its folder."
        ) from None
    if path.suffix.lower() == ".json" or f'"{FORMAT}"'.encode() in content[:200]:
        return from_json(content)
    return DataFile(path.name, content)
