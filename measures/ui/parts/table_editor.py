"""Typing a table: its names, its size and a grid of labels and counts."""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from measures.errors import TableError
from measures.presentation.markup import markdown
from measures.reading.labels.ordering import with_order
from measures.table import MAX_CATEGORIES, Table
from measures.table.checks import MAX_TOTAL
from measures.ui.parts import describing, survey_editor
from measures.ui.session import state
from measures.ui.shared.controls import bound

_LABEL = "category"
_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def blank_table() -> None:
    state.change(lambda now: now.add([Table(np.zeros((3, 3)), ["A", "B", "C"], name="My table")]))
    st.session_state["tool"] = "edit"


def editor() -> None:
    table = state.workspace().table
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for label, field in (
            ("Name", "name"),
            ("Row variable", "row_name"),
            ("Column variable", "column_name"),
        ):
            bound(
                st.text_input,
                label,
                f"edit-{field}",
                getattr(table, field),
                partial(_rename, field),
                max_chars=200,
                width=220,
            )
        bound(
            st.number_input,
            "Categories",
            "edit-size",
            table.size,
            _resize,
            min_value=2,
            max_value=MAX_CATEGORIES,
            width=130,
        )
    bound(
        st.radio,
        "The categories are",
        "edit-ordered",
        table.ordered,
        lambda ordered: state.edit(lambda now: with_order(now, ordered)),
        options=(True, False),
        format_func={True: "Ordered, like low to high", False: "Nominal, with no order"}.get,
        horizontal=True,
    )
    describing.in_editor(table)
    _grid(table, survey_editor.may_edit(table))
    st.caption(
        "Click a cell and type. To bring in a whole table, use Paste or upload: this grid cuts off "
        "a paste that does not fit. Editing an example makes a copy of it."
    )
    survey_editor.stated_design(table)


def _rename(field: str, text: str) -> None:
    if text.strip():
        state.edit(lambda now: now.replace(**{field: text.strip()}))


def _set_n(n: int | None) -> None:
    if n:
        state.edit(lambda now: now.replace(n=n))


def _resize(size: int) -> None:
    state.edit(lambda now: now.resize(size))


def ask_for_n() -> None:
    """Shown only for a table of proportions."""
    if state.workspace().table.n is None:
        bound(
            st.number_input,
            "These are proportions. How many subjects are behind them?",
            "edit-n",
            None,
            _set_n,
            min_value=1,
            max_value=int(MAX_TOTAL),
            placeholder="Sample size n",
            width=420,
        )


def _grid(table: Table, open_counts: bool) -> None:
    # The grid keeps its edits for as long as its key lasts, so the key changes exactly when the
    # cells have been changed by something other than the grid.
    memory = st.session_state.setdefault("grid", {"version": 0})
    on_screen = f"grid-{memory['version']}" in st.session_state and not state.arriving()
    if not on_screen or memory["cells"] != _cells(table):
        memory.update(version=memory["version"] + 1, cells=_cells(table), start=table, problem="")
    key, start = f"grid-{memory['version']}", memory["start"]
    # Text, because the grid's own number cells read 1,5 as 15.
    columns = {str(j): [f"{cell:.15g}" for cell in start.counts[:, j]] for j in range(start.size)}
    titles = {
        str(j): st.column_config.TextColumn(label, alignment="right", disabled=not open_counts)
        for j, label in enumerate(table.labels)
    }
    st.data_editor(
        pd.DataFrame({_LABEL: start.labels, **columns}),
        key=key,
        hide_index=True,
        num_rows="fixed",
        column_config={_LABEL: st.column_config.TextColumn("Category"), **titles},
        on_change=_apply,
        args=(key,),
        alt="The table’s labels and counts",
    )
    if memory["problem"]:
        st.error(markdown(f"{memory['problem']} Until then that entry is not used."))


def _cells(table: Table) -> tuple[Any, ...]:
    return table.labels, table.counts.tobytes()


def _apply(key: str) -> None:
    memory = st.session_state["grid"]
    table, problems = edited(
        state.workspace().table, memory["start"], st.session_state[key]["edited_rows"]
    )
    state.edit(lambda _: table)
    memory.update(cells=_cells(state.workspace().table), problem=" ".join(problems[:3]))


def edited(
    table: Table, start: Table, edits: dict[Any, dict[str, str | None]]
) -> tuple[Table, list[str]]:
    """The table with every valid edit since ``start``, and what is wrong with the others."""
    counts, labels, problems = start.counts.copy(), list(start.labels), []
    for row, changes in edits.items():
        for column, typed in changes.items():
            i, text = int(row), (typed or "").strip()
            if column == _LABEL:
                labels[i] = text
            elif remedy := _remedy(text):
                j = int(column)
                counts[i, j] = table.counts[i, j]
                where = f"row “{table.labels[i]}”, column “{table.labels[j]}”"
                problems.append(f"The cell in {where} holds “{text}”. {remedy}")
            else:
                counts[i, int(column)] = float(text or 0)
    for change in ({"counts": counts, "shares": None}, {"labels": labels}):
        try:
            table = table.replace(**change)
        except TableError as error:
            problems.append(str(error))
    return table, problems


def _remedy(text: str) -> str:
    if text and not _NUMBER.fullmatch(text):
        return "Type a number of 0 or more, like 1250 or 2.5, without commas."
    if _THOUSANDS.fullmatch(text):
        return f"That could be thousands or decimals: type {text.replace('.', '')} or {text}0."
    return ""
