"""From a labelled DataFrame to square counts: rows meet columns by label, never by position."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.result import Floats
from measures.table.checks import checked_labels


class Unpacked(NamedTuple):
    counts: Any
    labels: tuple[str, ...] | None
    notes: tuple[str, ...] = ()


def unpack(frame: pd.DataFrame) -> Unpacked:
    cells = frame.to_numpy(na_value=np.nan) if frame.isna().any(axis=None) else frame.to_numpy()
    rows, columns = _labels(frame.index), _labels(frame.columns)
    if rows != columns:
        named = [names for names, axis in zip((rows, columns), frame.axes, strict=True)
                 if not _is_default(axis)]  # fmt: skip
        if len(named) < 2:
            return Unpacked(cells, named[0] if named else None)
    elif _is_default(frame.index) and _is_default(frame.columns):
        return Unpacked(cells, None)
    if cells.dtype.kind not in "iufO" or any(isinstance(cell, str) for cell in cells.flat):
        raise TableError("The DataFrame holds text. Use read_table for one row a subject.")
    return _matched_by_label(cells.astype(float), rows, columns)


def _matched_by_label(cells: Floats, rows: tuple[str, ...], columns: tuple[str, ...]) -> Unpacked:
    """One side may lack categories, as pandas' crosstab leaves out those that nobody is in."""
    notes = []
    if _ends_in_totals(cells, rows, columns):
        cells, rows, columns = cells[:-1, :-1], rows[:-1], columns[:-1]
        notes.append("Dropped the totals row and column.")
    if not (set(rows) <= set(columns) or set(columns) <= set(rows)):
        stray = next(label for label in rows if label not in columns)
        raise TableError(
            f"The row “{stray}” has no column of that name. A paired table has the same "
            "categories both ways: give rows and columns the same labels, with zeros for a "
            "category that one variable never took."
        )
    labels = rows if len(rows) >= len(columns) else columns
    counts = np.zeros((len(labels), len(labels)))
    counts[np.ix_(*([labels.index(x) for x in side] for side in (rows, columns)))] = cells
    notes += [
        f"“{label}” appears for one variable only; its other cells are 0."
        for label in labels
        if label not in rows or label not in columns
    ]
    return Unpacked(counts, labels, tuple(notes))


def _labels(axis: pd.Index) -> tuple[str, ...]:
    # A column with a missing value turns its codes into floats: 1.0 and 1 are one category.
    plain = [int(x) if isinstance(x, float) and x.is_integer() else x for x in axis]
    return checked_labels(plain, len(axis))


def _is_default(axis: pd.Index) -> bool:
    return isinstance(axis, pd.RangeIndex) and axis.start == 0 and axis.name is None


def _ends_in_totals(cells: Any, rows: tuple[str, ...], columns: tuple[str, ...]) -> bool:
    return (
        min(cells.shape) > 2
        and rows[-1] == columns[-1]
        and rows[-1].casefold() in {"all", "total", "sum"}
        and np.allclose(cells[:-1].sum(axis=0), cells[-1])
        and np.allclose(cells[:, :-1].sum(axis=1), cells[:, -1])
    )
