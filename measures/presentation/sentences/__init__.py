"""Sentences about estimates that several sections share."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

from measures.definitions import MEASURES
from measures.errors import TableError
from measures.presentation.blocks import Aside, Block, Blocks, Sheet, Text, notes, sheet
from measures.presentation.charts.plots import Series
from measures.presentation.results.estimates import ShownEstimate
from measures.presentation.results.study import sampling
from measures.presentation.results.view import METHODS, View
from measures.presentation.wording import (
    TOO_FEW,
    Style,
    count,
    level_text,
    limits,
    listed,
    number,
    quoted,
)
from measures.presentation.wording.items import CAVEATS
from measures.presentation.wording.vocabulary import Words
from measures.table import Table
from measures.table.cell_notes import CELL_NOTES

_MATERIAL = 0.25  # of the calibrated width, by which a Wald limit must differ to be worth a remark
_MOSTLY = 0.5  # of an estimate, which chance alone must give for bias to be worth a remark
_MOST_BIASED = 24  # measures that one remark names, each with its value by chance
IN_FULL = "In full, with its cautions"
"""The title of the fold that holds a page's sentence for a paper, and its caveats on method."""
HISTORY = "history"
"""The id of the aside on how the data were read and changed."""


def require_counts(table: Table) -> None:
    if not table.counts.any():
        raise TableError("The table is empty. Enter some counts, or choose another table.")


def variables(table: Table) -> tuple[str, str]:
    return Words(table).variables


def with_interval(view: View, shown: ShownEstimate) -> str:
    """As in “0.0204 (95% calibrated interval 0.0150 to 0.0262)”."""
    if math.isnan(shown.value):
        return "undefined"
    if math.isnan(shown.low):
        return number(shown.value)
    if shown.vague:
        return f"unknown: there are {TOO_FEW} ({view.method} {limits(shown.low, shown.high)})"
    inflated = ", after allowing for small-sample bias" if shown.value > shown.high else ""
    return f"{number(shown.value)} ({view.method} {limits(shown.low, shown.high)}{inflated})"


def remarks(
    view: View, table: Table, estimates: Iterable[ShownEstimate], on_show: int = 0
) -> Iterator[Text]:
    """What a reader should know before trusting these estimates and their intervals.

    ``on_show`` is the number of measures on show, if these are only some of them.
    """
    estimates = list(estimates)
    whose = f"{table.name}: " if len(view.tables) > 1 else ""
    usable = [one for one in estimates if not one.vague]
    for text in (_bias_warning(usable), _wald_warning(view, usable)):
        if text:
            yield Text(whose + text, "note")
    titles_by_note: dict[str, list[str]] = {}
    for shown in usable:
        for note in dict.fromkeys(shown.notes):
            titles_by_note.setdefault(note, []).append(quoted(MEASURES[shown.measure].title))
    for note, titles in titles_by_note.items():
        which = f"{listed(titles, 3)}: " if len(titles) < max(on_show, len(estimates)) else ""
        yield Text(whose + which + note, "note")


def _bias_warning(estimates: Sequence[ShownEstimate]) -> str:
    """Names the estimates of which chance alone would give half or more."""
    inflated = [
        one
        for one in estimates
        if not MEASURES[one.measure].signed and 0 < _MOSTLY * one.value <= one.typical
    ]
    if not inflated:
        return ""
    names = listed(
        (f"{quoted(MEASURES[one.measure].title)} ({number(one.value)})" for one in inflated),
        _MOST_BIASED,
    )
    typical = listed((number(one.typical) for one in inflated), _MOST_BIASED)
    return (
        f"Small-sample bias may account for most of {names}: if the model held exactly, a sample "
        f"of this size would typically still give {typical}."
    )


def _wald_warning(view: View, estimates: Sequence[ShownEstimate]) -> str:
    """Says if a Wald interval leaves its measure's range, or is far from the calibrated one."""

    def leaves_range(one: ShownEstimate) -> bool:
        low, high = MEASURES[one.measure].range
        return one.wald_low < low or one.wald_high > high

    if view.interval == "wald":
        if not any(map(leaves_range, estimates)):
            return ""
        return (
            "A Wald interval here runs past the values that the measure can take, a sign that the "
            "method is unreliable for this table."
        )
    # By how far the Wald limits lie from the calibrated ones, over the calibrated width.
    gaps = {
        max(abs(one.low - one.wald_low), abs(one.high - one.wald_high)) / (one.high - one.low): one
        for one in estimates
        if one.high > one.low and not math.isnan(one.wald_low)
    }
    apart = [gap for gap, one in gaps.items() if gap > _MATERIAL or leaves_range(one)]
    if not apart:
        return ""
    one = gaps[max(apart)]
    most = ", most of all" if len(apart) > 1 else ""
    return (
        f"The two interval methods differ materially{most} for "
        f"{quoted(MEASURES[one.measure].title)}: the papers’ Wald interval is "
        f"{limits(one.wald_low, one.wald_high)}, the calibrated one {limits(one.low, one.high)}."
    )


def estimates_sheet(
    view: View, title: str, rows: Sequence[tuple[Table, ShownEstimate]], id: str
) -> Sheet:
    """Estimates with their limits. Table, measure and λ get a column only if they add anything."""
    columns = {"Table": None, "Measure": None, "λ": count, "Estimate": number}
    columns |= {"Standard error": number, **limit_columns(view)}
    has_column = {
        "Table": len(view.tables) > 1,
        "Measure": any(MEASURES[one.measure].title != title for _, one in rows),
        "λ": any(MEASURES[one.measure].takes_lambda for _, one in rows),
    }
    kept = [has_column.get(name, True) for name in columns]
    cells = [
        (
            table.name,
            MEASURES[one.measure].title,
            one.lam if MEASURES[one.measure].takes_lambda else math.nan,
            *(one.value, one.se, one.low, one.high),
        )
        for table, one in rows
    ]
    caption = f"{view.method}s; standard errors by the delta method."
    if any(one.vague for _, one in rows):
        caption += f" Where limits span nearly the whole range, there are {TOO_FEW}."
    return sheet(
        title,
        compress(columns.items(), kept),
        (compress(row, kept) for row in cells),
        caption,
        id=id,
    )


def too_few_aside(*numbers: Block) -> Aside:
    """Figures that the answer has called unknown are folded away, and say what they are worth."""
    warning = Text(
        "With so few moves an estimate is mostly chance, and a few empty cells can force it to an "
        "end of its range. Go by its limits.",
        "note",
    )
    return Aside("The estimates, which so few moves cannot support", (warning, *numbers))


def limit_columns(view: View) -> dict[str, Style | None]:
    method = f"{level_text(view.level)}, {METHODS[view.interval]}"
    return {f"Lower ({method})": number, f"Upper ({method})": number}


def table_notes(tables: Sequence[Table]) -> Blocks:
    """What the cells mean for the results and, one click away, how they were read and changed."""
    whose = {table: f"{table.name}: " if len(tables) > 1 else "" for table in tables}
    said = [(whose[table], note) for table in tables for note in table.notes]
    yield from notes(f"{whose[table]}{sampling(table)}." for table in tables if table.survey)
    in_view = (*CELL_NOTES, *CAVEATS)
    yield from notes(name + note for name, note in said if note in in_view)
    yield from history([name + note for name, note in said if note not in in_view])


def history(said: Sequence[str]) -> Blocks:
    """The aside on how the data were read and changed, if there is anything to say."""
    if said:
        yield Aside("How the data were read and changed", tuple(notes(said)), id=HISTORY)


def series(view: View, table: Table, estimates: Iterable[ShownEstimate | None]) -> Series:
    """A table's estimates for a forest plot, in its own colour. None leaves a row blank."""
    blank = (math.nan, math.nan, math.nan, False)
    rows = ((*one.plotted, one.vague) if one else blank for one in estimates)
    values, low, high, vague = zip(*rows, strict=True)
    return Series(table.name, view.colour(table), values, low, high, vague=vague)
