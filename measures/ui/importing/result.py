"""The table that the steps give, where everyone went, and the buttons that accept it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from measures.presentation.blocks import Sheet, notes, sheet
from measures.presentation.markup import markdown
from measures.presentation.results.questionnaire import Questionnaire, as_asked, item_of
from measures.presentation.sections.account import account_sheet
from measures.presentation.sections.items.account import account_sheets
from measures.presentation.sections.reading import summary
from measures.presentation.sections.table import counts_sheet
from measures.presentation.wording import count, listed, quoted
from measures.reading.count.scores.sums import CAUTION
from measures.reading.inspection import Inspection
from measures.reading.questions import Choice
from measures.table import Table
from measures.table.bands import spelt
from measures.table.checks import MAX_TOTAL
from measures.table.values import is_score, values_of
from measures.ui.importing import adding, assumptions, items
from measures.ui.importing.choices import Choices
from measures.ui.importing.columns import ask_weight_kind
from measures.ui.parts import describing
from measures.ui.session import state, uploads
from measures.ui.shared import navigation
from measures.ui.shared.draw import draw, plain_sheet

_NAMES = {"row_name": "Call the rows", "column_name": "Call the columns", "name": "Call the table"}
_CAUTIONS = (CAUTION, "Check the key")
_MOST_BESIDE_ACCOUNT = 5  # categories of a table that leaves room for the account beside it


def show(inspection: Inspection, choices: Choices) -> None:
    """Draw the result. The boxes for names run first, but stand last, under what is checked."""
    reading = inspection.reading
    top, buttons, body = st.container(), st.container(horizontal=True), st.container()
    tables, typed = _named(inspection, choices)
    with top:
        with st.container(key="read-as"):
            asked = [table for table in tables if not (table.item and table.item.parts)]
            st.markdown(markdown(summary(asked)))
        for doubt in reading.doubts:
            st.warning(markdown(f"Check this reading: {doubt}."))
        for caution in _cautions(tables):
            st.warning(markdown(caution))
        settled = ask_weight_kind(inspection, choices)
        if choices.faults:
            st.error("Correct what you typed in the steps above. This is the last good reading.")
        if reading.needs_n or "n" in choices.picks:
            st.number_input(
                "These are proportions or percentages. How many subjects are behind them?",
                1,
                int(MAX_TOTAL),
                None,
                placeholder="Sample size n",
                width=520,
                **choices.bound("n", choices.picks.get("n")),
            )
        assumptions.show(inspection, choices)
    with body:
        if inspection.items:
            _questionnaire(tables)
            said = _shared_notes(tables, reading.notes)
        else:
            _tables(tables)
            # The reading's notes quote the file in full, where a table's may withhold something.
            unquoted = (note for table in tables for note in table.notes if "“" not in note)
            said = [*reading.notes, *unquoted]
        # The doubts, and any question about the weights, already stand above.
        told = list(reading.doubts) if settled else [*reading.doubts, "weight_kind="]
        told += _CAUTIONS
        draw(notes(x for x in said if not any(text in x for text in told)), "preview")
    with buttons:
        _buttons(inspection, tables, typed, choices, settled and not choices.faults)


def _cautions(tables: Sequence[Table]) -> list[str]:
    """List the notes that speak against a key or a sum, each with the name of its sum."""
    each = (
        note.replace("this sum", quoted(table.item.name), 1)
        for table in tables
        for note in table.notes
        if table.item and note.startswith(_CAUTIONS)
    )
    return list(dict.fromkeys(each))


def _questionnaire(tables: Sequence[Table]) -> None:
    sums = [table for table in tables if item_of(table).parts]
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(f"**The first table: {markdown(tables[0].name)}**")
        plain_sheet(replace(counts_sheet(tables[0]), caption=""))
        if sums:
            plain_sheet(_sums_sheet(sums))
            draw(notes(_notes_on_sums(sums, tables[0])), "sums")
    with right:
        for account in account_sheets(Questionnaire(tuple(tables))):
            plain_sheet(account)


def _sums_sheet(sums: Sequence[Table]) -> Sheet:
    def alpha(value: float | None) -> str:
        return "–" if value is None else f"{value:.2f}"

    rows = (
        (x.name, len(item_of(x).parts), x.n, ", then ".join(map(alpha, item_of(x).alpha or ())))
        for x in sums
    )
    columns = [("Sum", None), ("Questions", count), ("n", count), ("Cronbach’s alpha", None)]
    return sheet("The sums", columns, rows)


def _notes_on_sums(sums: Sequence[Table], question: Table) -> list[str]:
    """List what the sums' notes say beyond a question's, such as what each answer counts."""
    every = dict.fromkeys(note for table in sums for note in table.notes)
    return [x for x in every if x not in question.notes and not x.startswith(_CAUTIONS)]


def _scores_sheet(tables: Sequence[Table]) -> Sheet:
    """Give each side's range and mean, by which scores are easier to check than by their grid."""
    rows = []
    for table in tables:
        values = values_of(table)
        for axis, side in ((1, table.row_name), (0, table.column_name)):
            shares = table.proportions.sum(axis)
            given, name = values[shares > 0], f"{table.name}: {side}" if tables[1:] else side
            rows.append((name, table.n, given.min(), shares @ values, given.max()))
    columns = [
        (" ", None),
        ("n", count),
        ("Lowest", spelt),
        ("Mean", "{:.4g}".format),
        ("Highest", spelt),
    ]
    return sheet("The scores", columns, rows)


def _shared_notes(tables: Sequence[Table], told: Sequence[str]) -> list[str]:
    """The notes that most items have, but for those that the list of questions has ``told``."""
    items: dict[str, set[str]] = {}
    for table in tables:
        for note in table.notes:
            items.setdefault(note, set()).add(item_of(table).name)
    everyone = len({item_of(table).name for table in tables})
    return [note for note, own in items.items() if len(own) > everyone / 2 and note not in told]


def _tables(tables: Sequence[Table]) -> None:
    size, accounts = tables[0].size, [table.account for table in tables if table.account]
    if accounts and is_score(tables[0]):
        left, right = st.columns(2, gap="medium")
        with left:
            plain_sheet(_scores_sheet(tables))
        with right:
            plain_sheet(account_sheet(accounts))
        return
    shown = tables[: _fitting_abreast(size)]
    beside = len(tables) == 1 and size <= _MOST_BESIDE_ACCOUNT and accounts
    places = st.columns(2 if beside else len(shown), gap="medium")
    for table, place in zip(shown, places, strict=False):
        with place:
            if len(tables) > 1:
                st.markdown(f"**{markdown(table.name)}**")
            plain_sheet(replace(counts_sheet(table), caption=""))
    if rest := tables[len(shown) :]:
        st.caption(markdown(f"Also {listed((quoted(table.name) for table in rest), 12)}."))
    if accounts:
        with places[1] if beside else st.container():
            plain_sheet(account_sheet(accounts))


def _fitting_abreast(categories: int) -> int:
    """How many tables of this size fit across the page."""
    if categories <= 4:
        return 3
    return 2 if categories <= 6 else 1


def _buttons(
    inspection: Inspection,
    tables: list[Table],
    typed: dict[str, Any],
    choices: Choices,
    settled: bool,
) -> None:
    """Draw the buttons that accept the tables, then the reader's offers."""
    is_new = adding.place_of(inspection, choices) == len(adding.added(choices))
    title = _accepting_title(inspection) if is_new else "Finish"
    finished = st.button(title, type="primary", disabled=not settled)
    staying = False
    if is_new and _has_more(inspection):
        staying = st.button("Add, and take another from this file", disabled=not settled)
    items.offer(inspection, choices)
    swap = Choice("Swap rows and columns", {"swap": None if choices.picks.get("swap") else True})
    swaps = [] if _are_waves(tables) else [swap]
    asked = [assumption.change for assumption in inspection.reading.assumptions]
    for offer in (*swaps, *(x for x in inspection.reading.offers if x not in asked)):
        st.button(markdown(offer.title), on_click=choices.take, args=(offer.options,))
    if not (finished or staying):
        return
    if is_new:
        adding.add(inspection, tables, choices, staying, is_named="name" in typed)
    else:
        adding.rename(inspection, typed, choices)
    if state.refused():
        state.show_complaint()
    elif staying:
        name = quoted(state.workspace().table.name)
        st.toast(markdown(f"Added {name}. Change a step for another."))
        st.rerun()
    else:
        uploads.accept()
        navigation.go(_next_page(inspection))


def _questions(inspection: Inspection) -> int:
    return len(inspection.plan.used_items) if inspection.items else 0


def _accepting_title(inspection: Inspection) -> str:
    if _questions(inspection) > 1:
        return f"Use these {_questions(inspection)} questions"
    return "Use these tables" if len(inspection.reading.tables) > 1 else "Use this table"


def _next_page(inspection: Inspection) -> str:
    if _questions(inspection) > 1:
        return "questions"
    return "compare" if len(inspection.reading.tables) > 1 else "table"


def _has_more(inspection: Inspection) -> bool:
    """Whether the file has rows, a sheet or a column that this table does not use up."""
    if "where" in inspection.settled or any(
        len(source.sheets) > 1 for source in inspection.sources
    ):
        return True
    return any(
        len(source.columns.titles) > len(source.roles or ())
        for source in inspection.sources
        if source.columns
    )


def _are_waves(tables: Sequence[Table]) -> bool:
    return bool(tables[0].design and tables[0].design.waves)


def _name_key(box: str, inspection: Inspection, choices: Choices) -> str:
    """Make a key of its own for each table that is taken, so that names are not handed on."""
    return choices.key(f"{box}-{adding.place_of(inspection, choices)}")


def _named(inspection: Inspection, choices: Choices) -> tuple[list[Table], dict[str, Any]]:
    """Draw the boxes for names and for what the table is of. Return the tables, and the entries.

    The sentences on every page use these names. A group's table keeps the group's name.
    """
    tables = inspection.reading.tables
    # A name that was typed follows its variable through a swap.
    keys = ["second", "first"] if choices.picks.get("swap") else ["first", "second"]
    row = st.container(horizontal=True)
    typed = {
        field: row.text_input(
            label,
            key=_name_key(key, inspection, choices),
            placeholder=getattr(tables[0], field),
            max_chars=200,
            width=200,
        ).strip()
        for (field, label), key in zip(_NAMES.items(), [*keys, "name"], strict=True)
        if (len(tables) == 1 if field == "name" else not _are_waves(tables))
    }
    filled: dict[str, Any] = {field: name for field, name in typed.items() if name}
    named = [table.replace(**filled) for table in tables]
    # Words for the two directions would not hold on every scale.
    one_scale = not inspection.items or len(inspection.items.scales) == 1
    one_scale = one_scale and not inspection.plan.key
    first = as_asked(named[0]) if inspection.items else named[0]
    about = describing.in_preview(first, choices.identity, directions=one_scale)
    return [adding.described(table, about) for table in named], {**filled, "about": about}
