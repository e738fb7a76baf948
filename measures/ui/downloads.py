"""Download buttons. Each file is made only when it is asked for, and only in memory."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from measures.presentation.blocks import Sheet
from measures.presentation.charts import Chart
from measures.presentation.markup import markdown
from measures.presentation.results.memo import memo
from measures.presentation.results.view import View
from measures.reports import FORMATS, figures, report_bytes, sheets
from measures.ui import work

_report = memo(report_bytes)


def _button(
    label: str, make: Callable[[], bytes | str], title: str, suffix: str, mime: str, key: str
) -> None:
    name = re.sub(r"\W+", "-", title).strip("-").lower()[:60] or "offdiagonal"
    suffix = suffix.removeprefix(".")
    st.download_button(
        label,
        make,
        f"{name}.{suffix}",
        mime,
        key=f"{key}-{suffix}",
        on_click="ignore",
        icon=":material/download:",
    )


def menu(block: Chart | Sheet, key: str) -> None:
    popover = st.popover("Download", type="tertiary", key=f"download-{key}", on_change="rerun")
    if not popover.open:
        return
    with popover, st.container(horizontal=True):
        if isinstance(block, Sheet):
            _button("CSV", partial(sheets.csv_bytes, block), block.title, "csv", "text/csv", key)
            _button(
                "LaTeX", partial(sheets.latex_text, block), block.title, "tex", "text/x-tex", key
            )
            return
        for kind, mime in figures.KINDS.items():
            _button(
                kind.upper(),
                partial(figures.figure_bytes, block, kind),
                block.title,
                kind,
                mime,
                key,
            )
    if warning := figures.font_warning([block]):
        popover.warning(markdown(warning))


def reports(view: View, length: str, sections: tuple[str, ...] | None) -> None:
    with st.container(horizontal=True):
        for suffix, (title, mime) in FORMATS.items():
            make = partial(work.in_turn, partial(_report, view, suffix, length, sections))
            _button(title, make, f"{view.table.name} report", suffix, mime, "report")
