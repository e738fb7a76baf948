"""From a located table of counts to numbers whose rows meet their columns by label."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from measures.errors import TableError
from measures.reading.count.answers import (
    Answers,
    NoAnswer,
    codes_question,
    unsettled_codes,
    wanted_keys,
)
from measures.reading.count.crosstab.cells import Cells, cells_of, variable_names
from measures.reading.count.crosstab.locating import CountsBlock, find_block
from measures.reading.count.shares import refuse_conditional
from measures.reading.count.tally import Tally
from measures.reading.count.totals import (
    Grid,
    Totals,
    check_totals,
    find_totals,
    refuse_near_totals,
)
from measures.reading.formats.sheets import TextSheet, cell_at
from measures.reading.labels import numerals
from measures.reading.labels.respelling import respelt
from measures.reading.labels.spelling import counted, key, matcher, quoted, shown
from measures.reading.labels.words import MISSING, PRINTED_MISSING
from measures.reading.limits import check_categories
from measures.reading.plan import Plan, Scale
from measures.table import MAX_CATEGORIES


@dataclass
class Crosstab:
    """A table's ``grid`` of counts without its totals, and with its labels as they are written."""

    block: CountsBlock
    grid: Grid
    percent: bool
    plan: Plan

    @classmethod
    def of(cls, sheet: object, plan: Plan) -> "Crosstab":
        if plan.roles or plan.waves or plan.where:
            raise TableError(
                "A table of counts has no columns or rows to choose. Leave out the filter and the "
                "row, column, weight and group columns, or choose another layout."
            )
        if not isinstance(sheet, TextSheet) or not (block := find_block(sheet, plan.header)):
            raise TableError(
                "No single table of counts was found: that needs rows of numbers, for at most "
                f"{MAX_CATEGORIES} categories. Keep one table only, or choose another layout."
            )
        grid, percent = _numbers(cells_of(block, plan), sheet, plan)
        totals = Totals([], [], []) if plan.totals is False else find_totals(grid)
        inner = _without_blanks(grid.without(totals.rows, totals.columns), sheet)
        if not plan.as_counts:
            refuse_conditional(inner.cells, inner.last_digit, percent)
            _refuse_shares_with_base(inner, percent)
        # A last digit under 1 tells ``check_totals`` that the cells may have been rounded.
        checked = replace(grid, last_digit=0.999 * grid.last_digit) if percent else grid
        check_totals(checked, totals, plan.ignore)
        return cls(block, inner.noting(*totals.notes), percent, plan)

    def tally(self, scale: Scale) -> tuple[Tally, dict[str, str]]:
        """Return the square of counts, and each respelt label by the key of its own spelling."""
        block, aliases = self.block, {}
        cornered = bool(block.header and block.stub >= 0 and block.header[block.stub])
        grid = _without_missing(_labelled(self.grid, cornered), scale)
        if block.above[1:] or block.below or any(len(row) and row[0] for row in block.above):
            grid = grid.noting("Text above or below the table was ignored.")
        refuse_near_totals(grid, self.plan.ignore, scale.keep)
        if sides := respelt(grid.rows, grid.columns):
            note = (
                f"The columns {quoted(grid.columns)} were matched to the rows {quoted(grid.rows)}."
            )
            written = map(key, (*grid.rows, *grid.columns))
            aliases = dict(zip(written, (*sides[0], *sides[1]), strict=True))
            grid = replace(grid, rows=sides[0], columns=sides[1]).noting(note)
        names = [variable_names(block)]
        return replace(_squared(grid), names=names, percent=self.percent), aliases

    def answers(self) -> Answers:
        """List the table's labels and margins, with nothing left out."""
        tally, aliases = self.tally(replace(self.plan.scale, missing=()))
        (first, second), counts = tally.names[0], tally.counts[0]
        margins = zip(counts.sum(1).tolist(), counts.sum(0).tolist(), strict=True)
        each = dict(zip(tally.labels, margins, strict=True))
        return Answers((first or "Rows", second or "Columns"), each, aliases=aliases)

    def missing(self, answers: Answers) -> NoAnswer:
        """Say which labels mean no answer. The tally has its own notes and questions on them."""
        keys = _missing_keys(self.grid.rows, self.grid.columns, self.plan.scale)
        return NoAnswer(keys, [label for label in answers.counts if key(label) in keys])


def _refuse_shares_with_base(grid: Grid, percent: bool) -> None:
    """Refuse cells that add up to 100 once a line on one side only, their base, is set aside."""
    shared = set(map(key, grid.rows)) & set(map(key, grid.columns)) - {""}
    rows, columns = (
        [k for k, label in enumerate(side) if key(label) not in shared]
        for side in (grid.rows, grid.columns)
    )
    if len(shared) < 2:
        return
    for lone_rows, lone_columns in (*(([k], []) for k in rows), *(([], [k]) for k in columns)):
        rest = grid.without(lone_rows, lone_columns)
        refuse_conditional(rest.cells, grid.last_digit, percent, strict=True)


def _numbers(cells: Cells, sheet: TextSheet, plan: Plan) -> tuple[Grid, bool]:
    """The cells as numbers, with NaN for blanks and dashes."""
    texts = [text for row in cells.texts for text in row]

    def place(position: int) -> str:
        i, j = divmod(position, len(cells.columns))
        row, column = cells.rows[i] or str(i + 1), cells.columns[j] or str(j + 1)
        return f"The cell in row {quoted([row])}, column {quoted([column])}"

    numbers = numerals.parse(texts, place, plan.decimal, sheet.delimiter)
    blank = [not text or text in numerals.ZERO_MARKS for text in texts]
    values = np.where(blank, np.nan, numbers.values).reshape(len(cells.rows), -1)
    grid = Grid(values, cells.rows, cells.columns, numbers.last_digit)
    return grid.noting(*sheet.notes, *cells.notes, *numbers.notes), numbers.percent


def _without_blanks(grid: Grid, sheet: TextSheet) -> Grid:
    if not (blanks := np.isnan(grid.cells).sum()):
        return grid
    for top, left, *_ in sheet.merged:
        text = cell_at(sheet.head[top], left) if top < len(sheet.head) else ""
        if numerals.is_number(text) and shown(text) not in (*grid.rows, *grid.columns):
            raise TableError(
                f"The count {text} is in a merged cell, so it belongs to no single pair of "
                "categories. Unmerge it, and give each cell its own count."
            )
    note = f"{counted(blanks, 'blank or dashed cell')} read as 0."
    return replace(grid, cells=np.nan_to_num(grid.cells)).noting(note)


def _labelled(grid: Grid, cornered: bool) -> Grid:
    """Give both sides labels."""
    rows, columns = _real_labels(grid, cornered)
    height, width = grid.cells.shape
    for side, labels in (("row", rows), ("column", columns)):
        if "" in labels:
            raise TableError(
                f"The {side} number {labels.index('') + 1} has numbers but no label, and they are "
                f"not the totals of the others. Give the {side} a label, or remove it."
            )
    if rows and columns:
        return grid
    if height != width:
        raise TableError(
            f"There are {height} rows and {width} columns of numbers, but a paired table is "
            "square. Label the rows and columns, so that they can be matched. If there are several "
            "tables, keep only one; if each row is a subject, choose that layout."
        )
    if rows or columns:
        side, other = ("rows", "columns") if rows else ("columns", "rows")
        note = f"Only the {side} have labels; the {other} were taken to be in their order."
        grid = grid.noting(note)
    labels = rows or columns or [str(i + 1) for i in range(height)]
    return replace(grid, rows=labels, columns=labels)


def _real_labels(grid: Grid, cornered: bool) -> tuple[list[str], list[str]]:
    """Without those that a program made up: R's [1,] and V1, and a data frame's row numbers."""
    rows, columns = (
        [] if all(re.fullmatch(r"\[\d*,\d*\]|V\d+|", x) for x in side) else side
        for side in (grid.rows, grid.columns)
    )
    numbered = rows in ([str(i + first) for i in range(len(grid.cells))] for first in (0, 1))
    in_words = columns and not any(re.search(r"\d", label) for label in columns)
    if numbered and in_words and not cornered:
        return [], columns
    return rows, columns


def _missing_keys(rows: Sequence[str], columns: Sequence[str], scale: Scale) -> frozenset[str]:
    """Return the keys that mean no answer. A word such as “NA” on both sides may be a category."""
    if scale.missing is not None:
        return frozenset(map(key, scale.missing))
    on_both_sides = set(map(key, rows)) & set(map(key, columns))
    return (PRINTED_MISSING | (MISSING - on_both_sides)) - wanted_keys(scale)


def _without_missing(grid: Grid, scale: Scale) -> Grid:
    missing = scale.missing
    codes = _missing_keys(grid.rows, grid.columns, scale)
    everything = list(dict.fromkeys(map(shown, (*grid.rows, *grid.columns))))
    sure, unsure = unsettled_codes([x for x in everything if key(x) not in codes], {}, scale)
    if missing is None and (sure or unsure):  # somebody put them in a table, so ask about all
        raise codes_question(sure + unsure, [x for x in everything if key(x) in codes], scale)
    rows = [i for i, label in enumerate(grid.rows) if key(label) in codes]
    columns = [j for j, label in enumerate(grid.columns) if key(label) in codes]
    kept = grid.without(rows, columns)
    if rows or columns:
        labels = dict.fromkeys([grid.rows[i] for i in rows] + [grid.columns[j] for j in columns])
        lost = counted(grid.cells.sum() - kept.cells.sum(), "incomplete pair")
        kept = kept.noting(f"{quoted(labels)} marks missing values: {lost} left out.")
    if missing is None and (doubtful := [x for x in kept.rows if key(x) in MISSING]):
        note = f"{quoted(doubtful)} was kept as a category. If it means missing, drop it."
        kept = kept.noting(note)
    return kept


def _squared(grid: Grid) -> Tally:
    """The tally, with a row and a column for every label that either side has."""
    identity = matcher([*grid.rows, *grid.columns], (grid.rows, grid.columns))
    spelling: dict[str, str] = {}
    rows, columns = (
        [spelling.setdefault(identity(label), shown(label)) for label in side]
        for side in (grid.rows, grid.columns)
    )
    for side, labels in (("rows", rows), ("columns", columns)):
        if repeated := [label for label, times in Counter(labels).items() if times > 1]:
            raise TableError(
                f"Two {side} are called {quoted(repeated[:1])}. Give each category one of its "
                "own, and if there are several tables here, keep only one."
            )
    labels = list(spelling.values())
    check_categories(len(labels))
    counts = np.zeros((len(labels), len(labels)))
    places = [[labels.index(label) for label in side] for side in (rows, columns)]
    counts[np.ix_(*(np.array(side, dtype=int) for side in places))] = grid.cells
    sides = (rows, columns)
    return Tally(
        counts[None],
        labels,
        sides,
        sides,
        last_digit=grid.last_digit,
        listed=True,
        notes=grid.notes,
    )
