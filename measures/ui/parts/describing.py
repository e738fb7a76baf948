"""The controls by which a user says what a table is of."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording.vocabulary import KINDS, Words
from measures.reading.suggestions import suggested
from measures.table import Table
from measures.table.about import About
from measures.table.values import is_score, may_be_score
from measures.ui.session import state
from measures.ui.shared.controls import bound
from measures.workspace import Workspace

_KINDS = {"": "Not said", **KINDS}
_WHAT = "This is a table of"


def _fields(table: Table, kind: str) -> dict[str, tuple[str, str]]:
    """The words that this kind of table can use: a label and a placeholder for each."""
    neutral = Words(table.replace(about=About(kind, score=table.about.score)))
    fields = {"subjects": ("Who or what is counted", neutral.subjects)}
    if kind not in ("raters", "flows") and (table.ordered or table.size == 2):
        for field, down in (("down", True), ("up", False)):
            fields[field] = (
                markdown(f"Those who went {neutral.towards(down)}"),
                "improved, worsened…",
            )
    return fields


def in_preview(table: Table, identity: str, directions: bool = True) -> About:
    """Starts from what the names and labels suggest."""
    guess = suggested(table)
    key = f"{identity}-{hash((guess, table.labels))}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = list(_KINDS).index(guess.kind)
        kind = st.selectbox(_WHAT, _KINDS, first, _KINDS.__getitem__, key=f"{key}-kind", width=200)
        typed = {
            field: st.text_input(
                label, getattr(guess, field), 60, f"{key}-{field}", placeholder=hint, width=200
            ).strip()
            for field, (label, hint) in _fields(table, kind).items()
            if directions or field == "subjects"
        }
    return About(kind, **typed, score=table.about.score)


def in_editor(table: Table) -> None:
    def store(field: str, text: str) -> None:
        state.edit(lambda now: now.replace(about=replace(now.about, **{field: text.strip()})))

    def control(widget: Callable[..., object], label: str, field: str, **options: object) -> None:
        bound(
            widget,
            label,
            f"edit-{field}",
            getattr(table.about, field),
            partial(store, field),
            width=220,
            **options,
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        control(st.selectbox, _WHAT, "kind", options=list(_KINDS), format_func=_KINDS.get)
        for field, (label, hint) in _fields(table, table.about.kind).items():
            control(st.text_input, label, field, placeholder=hint, max_chars=60)
    if may_be_score(table) and table.about.kind not in ("raters", "flows"):
        bound(
            st.toggle,
            "It is a score: lead with the change in the mean",
            "edit-score",
            is_score(table),
            _call_a_score,
            help="Off: lead with the net change, which counts who moved each way.",
        )


def _call_a_score(wanted: bool) -> None:
    """Tell the compared tables on the same scale alike, so that Compare has one unit."""

    def told(now: Workspace) -> Workspace:
        tables = [
            table.replace(about=replace(table.about, score="yes" if wanted else "no"))
            if table.labels == now.table.labels
            else table
            for table in now.selected
        ]
        return now.edit_selected(tables)

    state.change(told)
