"""Proportions and percentages: recognised, and turned into counts where n allows it."""

import numpy as np

from measures.errors import TableError
from measures.reading.questions import Choice, Question
from measures.result import Floats
from measures.table.checks import is_whole, look_like_shares

PROPORTIONS_BELOW = 1.5
"""Shares that add up to less than this are proportions of 1, and otherwise percentages."""
_MOST_ROUNDING = 2.0  # percentage points by which rounding may move the sum of a line
# Transition matrices often leave out a last column, such as “withdrawn”, of up to this share.
_MOST_LEFT_OUT = 0.3


def refuse_conditional(
    cells: Floats, last_digit: float, percent: bool, strict: bool = False
) -> None:
    """Refuse row or column percentages, which have lost the sizes of the rows or columns.

    Unless ``strict``, they may fall short of 100.
    """
    whole = is_whole(cells)
    may_be_counts = whole and not percent
    for side, lines in (("row", cells), ("column", cells.T)):
        sums = lines.sum(axis=1)
        sums = sums[sums > 0]
        slack = min(last_digit * lines.shape[1] / 2, _MOST_ROUNDING) + 1e-6
        if may_be_counts and min(lines.shape[1], len(sums)) <= 2:
            slack = 0  # so few counts can come close to 100 by chance
        for unit in (100,) if whole else (100, 1):
            short = 0 if strict or may_be_counts else _MOST_LEFT_OUT * unit
            gaps, near = sums - unit, min(slack, unit * 0.11)
            if len(sums) < 2 or (gaps > near).any() or (gaps < -near - short).any():
                continue
            nearly = "nearly " if (gaps < -near).any() else ""
            form = ", as proportions" if unit == 1 else ""
            doubt = (
                f"Every {side} adds up to {nearly}{unit}, so these "
                f"look like {side} percentages{form}. They do not say "
                f"how many subjects each {side} has, which the analysis needs. Give the counts, or "
                "percentages of the whole table."
            )
            if percent or unit == 1:
                raise TableError(doubt)
            raise Question(doubt, [Choice("They really are counts", {"as_counts": True})])


def are_shares(cells: Floats, last_digit: float, percent: bool) -> bool:
    """Whether the cells are proportions or percentages of the whole table."""
    total = float(cells.sum())
    if percent and abs(total - 100) > max(0.5, last_digit * cells.size / 2):
        raise TableError(
            f"The percentages add up to {total:.4g}, not 100. Give the counts, or percentages of "
            "the whole table."
        )
    # Rounding moves a cell evenly within ± half its last digit, a standard deviation of 1 / √12 of
    # that digit. Three standard deviations of the sum of r² cells are then 0.87 r digits.
    near_100 = not is_whole(cells) and abs(total - 100) <= 0.87 * last_digit * len(cells)
    return percent or near_100 or look_like_shares(cells)


def evident_counts(cells: Floats, last_digit: float, n: float) -> Floats | None:
    """The only whole counts that add up to n and print as these shares, if there are such."""
    unit = 1 if cells.sum() < PROPORTIONS_BELOW else 100
    counts = np.rint(cells * n / unit)
    reach = max(last_digit / 2, 1e-9) * n / unit
    fits = (np.abs(counts - cells * n / unit) <= reach * (1 + 1e-6)).all()
    return counts if reach <= 0.5 and fits and counts.sum() == n else None
