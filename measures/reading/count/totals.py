"""Totals are dropped, once they have been used to check the counts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import is_count_name, is_total
from measures.reading.questions import Choice, Question
from measures.result import Floats


@dataclass(frozen=True)
class Grid:
    """Numbers with the labels of their rows and columns, blank where there is none."""

    cells: Floats
    rows: list[str]
    columns: list[str]
    last_digit: float
    notes: tuple[str, ...] = ()

    def noting(self, *notes: str) -> "Grid":
        return replace(self, notes=(*self.notes, *notes))

    def flipped(self) -> "Grid":
        return Grid(self.cells.T, self.columns, self.rows, self.last_digit)

    def without(self, rows: list[int], columns: list[int]) -> "Grid":
        return Grid(
            np.delete(np.delete(self.cells, rows, axis=0), columns, axis=1),
            [label for i, label in enumerate(self.rows) if i not in rows],
            [label for i, label in enumerate(self.columns) if i not in columns],
            self.last_digit,
            self.notes,
        )


class Totals(NamedTuple):
    """The positions of the totals row and of the totals column, each a list of at most one."""

    rows: list[int]
    columns: list[int]
    notes: list[str]


def find_totals(grid: Grid) -> Totals:
    """The last row and column, or those named so, if they are totals rather than categories."""
    rows, columns = _named_totals(grid), _named_totals(grid.flipped())
    if rows and columns and _is_category(grid, rows[0], columns[0]):
        label = quoted([grid.rows[rows[0]]])
        return Totals([], [], [f"{label} was kept as a category: its numbers are not totals."])
    height, width = grid.cells.shape
    last_row = height > 2 and not _differs_from_sum(grid, height - 1, columns).any()
    last_column = width > 2 and not _differs_from_sum(grid.flipped(), width - 1, rows).any()
    if not rows and not columns and last_row and last_column and grid.cells.any():
        if not _ends_a_scale(grid.rows):
            return _dropped([height - 1], [width - 1])
        note = (
            f"The last row and column equal the sums of the others, but {quoted(grid.rows[-1:])} "
            "was kept as a category. If they are totals, call them “Total”."
        )
        return Totals([], [], [note])
    if not rows and last_row and _is_extra(grid, len(columns)):
        rows = [height - 1]
    if not columns and last_column and _is_extra(grid.flipped(), len(rows)):
        columns = [width - 1]
    return _dropped(rows, columns)


def _dropped(rows: list[int], columns: list[int]) -> Totals:
    sides = (("row", rows), ("column", columns))
    notes = [f"Dropped a totals {side}." for side, positions in sides if positions]
    return Totals(rows, columns, notes)


def check_totals(grid: Grid, totals: Totals, ignored: Sequence[str] | None = None) -> None:
    """Refuse totals that do not match the counts. ``grid`` has NaN where one was left blank.

    If lines can be ``ignored``, totals that miss only as rounded figures do are a question.
    """
    rows, columns, _ = totals
    slips: list[str] = []
    rounded = True
    sides = (("row", grid.flipped(), columns, rows), ("column", grid, rows, columns))
    for side, view, total, across in sides:
        if not total:
            continue
        for j in np.flatnonzero(_differs_from_sum(view, total[0], [])):
            if j in across and slips:
                continue
            name = quoted([view.columns[j] or str(j + 1)])
            added = np.nansum(np.delete(view.cells[:, j], total))
            stated = view.cells[total[0], j]
            slips.append(f"the {side} {name} adds up to {added:.10g}, not {stated:.10g}")
            rounded &= not _differs_from_sum(view, total[0], [], rounded=True)[j]
    if not slips:
        return
    fault = f"The totals do not match the counts: {'; '.join(slips[:3])}."
    names = [*(grid.rows[i] for i in rows), *(grid.columns[j] for j in columns)]
    if rounded and ignored is not None and all(names):
        raise Question(
            f"{fault} That may be a typing slip, or the rounding of weighted counts.",
            [Choice("The counts are right: leave out the totals", {"ignore": [*ignored, *names]})],
        )
    raise TableError(f"{fault} Look for a typing slip there, or remove the totals.")


def refuse_near_totals(grid: Grid, ignored: Sequence[str], kept: Sequence[str]) -> None:
    """Ask about a last line, on one side only, that mostly equals the sums or nearly does."""
    for side, view in (("row", grid), ("column", grid.flipped())):
        if len(view.rows) < 3 or not view.columns:
            continue
        label = view.rows[-1]
        if key(label) in map(key, (*view.columns, *kept)) or _ends_a_scale(view.rows):
            continue
        exact, near = (
            ~_differs_from_sum(view, -1, [], rounded) & (view.cells[-1] > 0)
            for rounded in (False, True)
        )
        if exact.mean() > 0.5 or (near.all() and view.cells[-1].mean() > 10 * len(view.rows)):
            raise Question(
                f"The {side} {quoted([label])} looks like totals, but not all of them match the "
                "counts. That may be a typing slip, or the rounding of weighted counts.",
                [
                    Choice("It holds totals: leave it out", {"ignore": [*ignored, label]}),
                    Choice("It is a category", {"keep": [*kept, label]}),
                ],
            )


def _named_totals(grid: Grid) -> list[int]:
    """The position of the row that is called “Total” or the like, in a list of at most one."""
    across, last = set(map(key, grid.columns)), len(grid.rows) - 1

    def is_size(label: str) -> bool:
        """A last row called “N” or “Count”. “F” is more often a category than a frequency."""
        return len(across) > 1 and key(label) not in {*across, "f"} and is_count_name(label)

    found = [i for i, x in enumerate(grid.rows) if is_total(x) or (i == last and is_size(x))]
    words = [key(grid.rows[i]) for i in found]
    if len(found) == len(set(words)) == 2 and words[0] in ("all", "total"):
        return found[1:]  # None, Some, All, Total
    if len(found) > 1:
        raise TableError(
            f"There is more than one line of totals ({quoted(grid.rows[i] for i in found)}). "
            "Remove the subtotals, and keep one table only."
        )
    return found


def _differs_from_sum(
    grid: Grid, row: int, skipped: list[int], rounded: bool = False
) -> np.ndarray:
    """Tell for each column whether ``row`` differs from the sum of the others.

    Cells with fractions may be rounded, and so may whole ones if ``rounded`` says so.
    """
    others = np.delete(grid.cells, row, axis=0)
    inner = np.delete(grid.cells, skipped, axis=1)
    rounded = rounded or (grid.last_digit < 1 and bool((inner % 1 > 0).any()))
    slack = grid.last_digit * len(grid.cells) / 2 if rounded else 0
    gap = np.abs(np.nansum(others, axis=0) - grid.cells[row])
    wrong = gap > slack + 1e-12 * np.abs(grid.cells[row])
    wrong[skipped] = False
    return wrong


def _is_category(grid: Grid, row: int, column: int) -> bool:
    """None, Partial, Total: the word is on both sides, and the numbers are nothing like sums."""
    if key(grid.rows[row]) not in ("all", "total"):
        return False
    wrong = np.concatenate(
        [_differs_from_sum(grid, row, []), _differs_from_sum(grid.flipped(), column, [])]
    )
    small = (grid.cells > grid.cells[row]).any() and (grid.cells[:, column] < grid.cells.T).any()
    return bool(key(grid.rows[row]) == key(grid.columns[column]) and wrong.mean() > 0.6 and small)


def _ends_a_scale(labels: list[str]) -> bool:
    """Whether the last label is of a piece with the rest: all are letters, or on one scale."""
    if not all(labels):
        return False
    letters = all(len(label) == 1 and label.isascii() for label in labels)
    return letters or natural_ranks(labels) is not None


def _is_extra(grid: Grid, total_columns: int) -> bool:
    """Whether the last row, which equals the sum of the others, cannot be a category."""
    if not any(grid.rows) or not any(grid.columns):
        return len(grid.rows) == len(grid.columns) - total_columns + 1
    label = grid.rows[-1]
    return not label or (key(label) not in map(key, grid.columns) and not _ends_a_scale(grid.rows))
