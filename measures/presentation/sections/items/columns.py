"""The columns that a questionnaire's tables are put together from."""

import math
from collections.abc import Sequence

import numpy as np

from measures.presentation.blocks import Sheet, sheet
from measures.presentation.finding import Finding
from measures.presentation.wording import Style, number, p_value, statistic
from measures.presentation.wording.items import ItemWords
from measures.table import Table
from measures.table.values import values_of

Column = tuple[str, Style | None, Sequence[object]]
"""A heading, how to write the cells, and a cell for each item."""
HOLM = "p (Holm)"
_LONGEST_OCCASION = 6  # characters; in many headings, a longer name would split a table on paper


def sheet_of(title: str, columns: Sequence[Column], caption: str) -> Sheet:
    cells = zip(*(values for _, _, values in columns), strict=True)
    return sheet(title, [(name, style) for name, style, _ in columns], cells, caption)


def estimates(name: str, style: Style, found: Sequence[Finding | None]) -> list[Column]:
    return [
        (name, style, [x.value if x else math.nan for x in found]),
        ("Lower", style, [x.low if x else math.nan for x in found]),
        ("Upper", style, [x.high if x else math.nan for x in found]),
    ]


def p_values(found: Sequence[Finding | None], name: str = HOLM) -> Column:
    return name, p_value, [x.p_value if x else math.nan for x in found]


def both_times(
    name: str, style: Style, tables: Sequence[Table], pairs: Sequence[Sequence[float]]
) -> list[Column]:
    """Make a column for each occasion, as in “Mean, pre” and “Mean, post”."""
    occasions = ItemWords(tables).titles
    if max(map(len, occasions)) > _LONGEST_OCCASION:
        occasions = ("first", "second")
    return [
        (f"{name}, {occasion}", style, [pair[k] for pair in pairs])
        for k, occasion in enumerate(occasions)
    ]


def style_of_points(tables: Sequence[Table]) -> Style:
    """Choose two decimals, unless a score's units are so large that they would hide its changes."""
    return number if any(np.ptp(values_of(table)) < 1 for table in tables) else statistic


def filled(columns: Sequence[Column]) -> list[Column]:
    """Leave out the columns of figures that no row has."""
    return [
        (name, style, cells)
        for name, style, cells in columns
        if not all(isinstance(cell, float) and math.isnan(cell) for cell in cells)
    ]
