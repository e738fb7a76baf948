"""Pasted text and uploads: read, preview, correct, and only then add to the workspace."""

from dataclasses import replace
from typing import Any

import streamlit as st

from measures.presentation.blocks import notes
from measures.presentation.markup import markdown
from measures.presentation.sections.reading import corner, summary
from measures.presentation.sections.table import counts_sheet
from measures.presentation.wording import listed, quoted
from measures.reading import Reading, read
from measures.reading.labels.ordering import with_order
from measures.reading.questions import Choice
from measures.table import Table
from measures.table.checks import MAX_TOTAL
from measures.ui import describing, navigation, state, uploads
from measures.ui.draw import draw, plain_sheet
from measures.ui.importing.choices import Choices, columns, corrections, design, weight_kind
from measures.ui.shaping import pick_order

_PREVIEWED = 3
_NAMES = {"row_name": "Call the rows", "column_name": "Call the columns", "name": "Call the table"}


def preview(content: bytes | str, identity: str, filename: str | None = None) -> None:
    choices = Choices(identity)
    reading = _read(content, identity, filename=filename, **choices.options)
    if reading.tables:
        _accepted(reading, choices)
        columns(choices, reading)
    elif reading.candidates:
        _question(reading, choices)
    else:
        st.error(markdown(reading.problem or ""))
        columns(choices, reading)
    if reading.needs_n or "n" in choices.options:
        st.number_input(
            "These are proportions or percentages. How many subjects are behind them?",
            1,
            int(MAX_TOTAL),
            None,
            placeholder="Sample size n",
            width=520,
            **choices.bound("n"),
        )
    design(choices, reading)
    corrections(choices, reading, isinstance(content, bytes))
    if choices.options:
        st.button(
            "Forget my choices", on_click=choices.clear, type="tertiary", icon=":material/undo:"
        )


def _question(reading: Reading, choices: Choices) -> None:
    st.header("Which is right?", anchor=False)
    st.warning(markdown(reading.question or ""))
    columns(choices, reading)
    for k, candidate in enumerate(reading.candidates):
        if k % 2 == 0:
            row = st.columns(2)
        with row[k % 2].container(border=True):
            st.markdown(f"**{markdown(candidate.title)}**")
            if candidate.tables:
                st.caption(markdown(summary(candidate.tables)))
                plain_sheet(corner(candidate.tables[0]))
            else:
                st.caption(markdown(candidate.question or ""))
            draw(notes(x for x in candidate.reasons if x.startswith("Against")), f"reasons-{k}")
            st.button(
                "Choose this", f"candidate-{k}", on_click=choices.set, args=(candidate.options,)
            )


def _accepted(reading: Reading, choices: Choices) -> None:
    """What a person can check comes first, though the controls that change it run before it."""
    top, buttons = st.container(), st.container(horizontal=True)
    tables = _named(_ordered(reading, choices.identity), choices)
    with top:
        with st.container(key="answer-preview"):
            st.markdown(markdown(summary(tables)))
        settled = weight_kind(choices, reading)
        shown = tables[: _PREVIEWED if tables[0].size <= 4 else 2 if tables[0].size <= 6 else 1]
        for table, place in zip(shown, st.columns(len(shown)), strict=True):
            with place:
                if len(tables) > 1:
                    st.markdown(f"**{markdown(table.name)}**")
                plain_sheet(replace(counts_sheet(table), caption=""))
        if rest := tables[len(shown) :]:
            st.caption(markdown(f"Also {listed((quoted(t.name) for t in rest), 12)}."))
        draw(
            notes(n for t in tables for n in t.notes if settled or "weight_kind=" not in n),
            "preview",
        )
    used = buttons.button(
        "Use this table" if len(tables) == 1 else "Use these tables",
        type="primary",
        disabled=not settled,
    )
    swap = {"swap": None if choices.options.get("swap") else True}
    swaps = [Choice("Swap rows and columns", swap)] * ("waves" not in choices.options)
    for title, options, _ in (*swaps, *reading.offers):
        buttons.button(markdown(title), on_click=choices.set, args=(options,))
    if used:
        state.change(lambda now: now.add(tables))
        if not state.refused():
            uploads.accept()
            navigation.go("table" if len(tables) == 1 else "compare")
        state.show_complaint()


def _read(content: bytes | str, identity: str, **options: Any) -> Reading:
    """The last reading is kept in the session, never in a shared cache."""
    if st.session_state.get("reading", (None,))[0] != (identity, options):
        # Text without a line break would be taken for a path on the server.
        source = content + "\n" if isinstance(content, str) else content
        with st.spinner("Reading…"):
            st.session_state["reading"] = (identity, options), read(source, **options)
    return st.session_state["reading"][1]


def _ordered(reading: Reading, identity: str) -> list[Table]:
    first = reading.tables[0]
    if not reading.order_guessed:
        return list(reading.tables)
    key = f"{identity}-{hash(first.labels)}"
    if not st.checkbox(
        "These categories have an order, and I will confirm it", key=f"{key}-ordered"
    ):
        return list(reading.tables)
    order = pick_order(first, f"{key}-order")
    return [with_order(table.reorder(order), True) for table in reading.tables]


def _named(tables: list[Table], choices: Choices) -> list[Table]:
    """The sentences on every page use these names. A group's table keeps the group's name."""
    # A name that was typed follows its variable through a swap.
    keys = ["first", "second"][:: -1 if choices.options.get("swap") else 1]
    row = st.container(horizontal=True)
    typed = {
        field: row.text_input(
            label,
            key=f"{choices.identity}-{key}",
            placeholder=getattr(tables[0], field),
            max_chars=200,
            width=200,
        ).strip()
        for (field, label), key in zip(_NAMES.items(), [*keys, "name"], strict=True)
        if (len(tables) == 1 if field == "name" else "waves" not in choices.options)
    }
    tables = [table.replace(**{k: name for k, name in typed.items() if name}) for table in tables]
    about = describing.in_preview(tables[0], choices.identity)
    return [table.replace(about=about) for table in tables]
