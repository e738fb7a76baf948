"""What the user has brought, kept open in their session and never in a shared cache."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import streamlit as st

from measures.reading.formats.sources import OpenFile, file_stem
from measures.reading.inspection import Inspector
from measures.reading.labels.names import in_time_order
from measures.ui.session import uploads
from measures.ui.shared import waiting


class Brought(NamedTuple):
    """``identity`` changes whenever the content does."""

    identity: str
    name: str
    content: bytes | str


class Opened(NamedTuple):
    identity: str
    inspector: Inspector
    files: Mapping[str, OpenFile]


def opened(brought: Sequence[Brought]) -> tuple[str, Inspector]:
    """The content's identity and its inspector. A file that is open is not parsed again."""
    waiting.queue_readers()
    identity = "-".join(one.identity for one in brought)
    earlier: Opened | None = st.session_state.get(uploads.OPENED)
    if earlier and earlier.identity == identity:
        return identity, earlier.inspector
    known = earlier.files if earlier else {}
    uploads.forget()
    files = {x.identity: known.get(x.identity) or _open(x) for x in _earliest_first(brought)}
    inspector = Inspector(list(files.values()))
    st.session_state[uploads.OPENED] = Opened(identity, inspector, files)
    return identity, inspector


def _open(brought: Brought) -> OpenFile:
    # Text without a line break would be taken for a path on the server.
    content = brought.content + "\n" if isinstance(brought.content, str) else brought.content
    return OpenFile(content, file_stem(b"", brought.name), all_columns=True)


def _earliest_first(brought: Sequence[Brought]) -> Sequence[Brought]:
    """In order of time, if the names show it. Uploads arrive with “after” before “before”."""
    order = in_time_order([one.name for one in brought]) if len(brought) > 1 else None
    return sorted(brought, key=lambda one: order.index(one.name)) if order else brought
