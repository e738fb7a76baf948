"""The choice of report."""

import streamlit as st

from measures.reports import SECTIONS

_LENGTHS = {"brief": "Brief: the findings and a picture", "full": "Full: every analysis"}


def options() -> tuple[str, tuple[str, ...] | None]:
    """The length, and the sections of a full report."""
    length = st.radio(
        "Length", _LENGTHS, format_func=_LENGTHS.__getitem__, key="report-length", horizontal=True,
        persist_state="session",
    )  # fmt: skip
    if length == "brief":
        return length, None
    chosen = st.pills(
        "Sections, beside the findings, data and methods",
        SECTIONS,
        format_func=SECTIONS.__getitem__,
        selection_mode="multi",
        default=list(SECTIONS),
        key="report-sections",
        wrap=True,
    )
    return length, tuple(name for name in SECTIONS if name in chosen)
