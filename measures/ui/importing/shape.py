"""Step 1: what a row is, which sheets to read, and how the text is written."""

from functools import partial

import streamlit as st

from measures.presentation.markup import markdown
from measures.reading import DECIMALS, DELIMITERS, ENCODINGS
from measures.reading.inspection import Inspection
from measures.ui.importing.choices import Choices, as_titles, with_one

_SHAPES = {
    "records": "a subject",
    "occasions": "a subject on one occasion",
    "frequencies": "a cell with its count",
    "counts": "a row of a table",
}
_EXAMPLES = [
    "both answers side by side",
    "two or more rows each",
    "before, after, how many",
    "already counted",
]
_HEADINGS = {True: "Holds names", False: "Holds data", 2: "Is one of two headings"}
_TOTALS = {True: "Are totals", False: "Are a category"}


def step(inspection: Inspection, choices: Choices) -> None:
    _sheets(inspection, choices)
    if len(inspection.sources) == 1:
        st.radio(
            "Each row is",
            list(_SHAPES),
            None,
            _SHAPES.__getitem__,
            captions=_EXAMPLES,
            horizontal=True,
            **choices.bound("layout", inspection.settled.get("layout")),
        )
    elif inspection.files > 1:
        st.markdown(
            "The files are matched by an id, chosen under Columns. To read one file alone, remove "
            "the others above."
        )
    _format(inspection, choices)


def _sheets(inspection: Inspection, choices: Choices) -> None:
    sources = inspection.sources
    if all(len(source.sheets) < 2 for source in sources):
        return
    if inspection.files == 1:
        _sheets_of_one_file(inspection, choices)
        return

    def store(place: int, sheet: str | None) -> None:
        choices.change("sheet", with_one([source.sheet for source in sources], place, sheet))

    with st.container(horizontal=True):
        for k, source in enumerate(sources):
            titles = as_titles(source.sheets)
            label = markdown(f"Sheet of {source.title}")
            choices.pick(label, f"sheet-{k}", titles, source.sheet, partial(store, k))


def _sheets_of_one_file(inspection: Inspection, choices: Choices) -> None:
    titles = as_titles(inspection.sources[0].sheets)
    in_use = [source.sheet for source in inspection.sources if source.sheet]
    several = len(in_use) > 1 or "sheet_picks" in choices.picks
    if several:
        label, shown = "The sheets to match, from first to last", choices.picks.get("sheet_picks")
        store = partial(_store_sheets, choices)
        choices.pick_several(label, "sheets", titles, in_use if shown is None else shown, store)
    else:
        choices.pick("The sheet to read", "sheet", titles, next(iter(in_use), None))

    def switch(on: bool) -> None:
        choices.change("sheet", in_use[:1])
        choices.set({"sheet_picks": in_use[:1] if on else None})

    st.toggle("A sheet for each occasion", **choices.bound("many-sheets", several, switch))


def _store_sheets(choices: Choices, sheets: list[str]) -> None:
    """An emptied box stays empty, so that the user can begin with another sheet."""
    choices.change("sheet", sheets)
    choices.set({"sheet_picks": sheets})


def _format(inspection: Inspection, choices: Choices) -> None:
    """Only the controls that this kind of file has."""
    reading, picks = inspection.reading, choices.picks
    unopened = not reading.tables and not reading.delimiter and not reading.sheets
    has_numbers = reading.layout == "counts" or reading.weight
    controls = (
        ("Encoding", "encoding", ENCODINGS, reading.encoding or (unopened and not reading.layout)),
        ("Separator", "delimiter", DELIMITERS, reading.delimiter),
        ("Decimal mark", "decimal", DECIMALS, reading.delimiter and has_numbers),
        ("First row", "header", _HEADINGS, reading.delimiter or reading.sheets),
        ("Last row and column", "totals", _TOTALS, reading.layout in ("counts", "frequencies")),
    )
    shown = [
        (label, name, titles)
        for label, name, titles, applies in controls
        if applies or name in picks
    ]
    if not shown:
        return
    with st.container(horizontal=True):
        for label, name, titles in shown:
            value = picks.get(name, getattr(reading, name, None))
            choices.pick(label, name, titles, value, placeholder="Automatic", width=200)
