"""The shift table of a clinical report: first by final category, n (%), the arms side by side."""

from collections.abc import Sequence

import numpy as np

from measures.presentation.blocks import Sheet, sheet
from measures.presentation.wording import count, percent
from measures.presentation.wording.vocabulary import Words
from measures.table import Table

SHIFT_TABLE = "shift-table"
_TOTAL = "Total"
# In digits: a page's width in its smallest type, and what a column needs beside its text.
_PAGE, _PADDING = 119, 3


def shift_table(tables: Sequence[Table]) -> Sheet:
    """Give each arm a column for every final category or, if a page is too narrow, just one."""
    first, words = tables[0], Words(tables[0])
    (start, end), labels = words.titles, (*first.labels, _TOTAL)
    cells = np.array([_cells(table) for table in tables])  # by arm, start and end
    used = [*np.flatnonzero(np.any([x.counts.any(1) for x in tables], axis=0)), first.size]
    columns = [start, *(f"{arm} {label}" for arm in _short_names(tables) for label in labels)]
    rows = [(labels[i], *cells[:, i].ravel()) for i in used]
    where = f"Rows: {start}. Columns: {end}. "
    if sum(map(_width, zip(columns, *rows, strict=True))) > _PAGE:
        columns, where = [start, end, *(table.name for table in tables)], ""
        rows = [(labels[i], x, *cells[:, i, j]) for i in used for j, x in enumerate(labels)]
    sizes = "; ".join(f"{table.name}, N = {count(table.n or 0)}" for table in tables)
    what = "n (%)" if all(table.whole for table in tables) else "weighted percentages"
    return sheet(
        "Shift table",
        [(name, None) for name in columns],
        rows,
        f"{where}Cells are {what} of each group’s {words.subjects}: {sizes}.",
        id=SHIFT_TABLE,
    )


def _short_names(tables: Sequence[Table]) -> list[str]:
    """Give the arms' names for headers, without an opening such as “Trial, ” that all share."""
    openings = {table.name.partition(", ")[0] for table in tables}
    rests = [table.name.partition(", ")[2] for table in tables]
    names = rests if len(openings) == 1 and all(rests) else [table.name for table in tables]
    return [f"{name}:" for name in names]


def _cells(table: Table) -> list[list[str]]:
    """Write each cell and total as “12 (10.1)”, or as a share alone if it counts no subjects."""
    counts = np.column_stack([table.counts, table.counts.sum(1)])
    counts, total = np.vstack([counts, counts.sum(0)]), table.counts.sum()
    if not table.whole:
        return [[percent(x / total) for x in row] for row in counts]
    return [[f"{count(x)} ({100 * x / total:.1f})" if x else "0" for x in row] for row in counts]


def _width(column: Sequence[str]) -> float:
    """Give the room that a column needs if its texts wrap at every space."""
    return max(len(word) for text in column for word in text.split()) + _PADDING
