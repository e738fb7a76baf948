"""The change in the mean of a score, in its own units."""

import math
from dataclasses import dataclass, replace

import numpy as np

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.inference.change import (
    LINEARISED,
    Change,
    by_student,
    has_direction,
    without_interval,
)
from measures.result import Floats
from measures.table import Table, TableLike, as_table
from measures.table.covariance import variance
from measures.table.values import changes_of, numbers_in, values_of

PAIRED_T = "paired t"
IN_STEPS = "The labels are not all numbers, so the categories are scored 1, 2, 3 and so on."
NO_ERROR = (
    "Every subject changed by the same amount, so the data do not show how much chance varies the "
    "mean. It has no standard error or interval."
)
NO_ERROR_BY_DESIGN = (
    "Every cluster has the same mean change, so the data do not show how much chance varies it. It "
    "has no standard error or interval."
)
ROUGH = (
    "A few subjects account for most of the variation in the changes, so the interval may be too "
    "narrow."
)
_FEW_VARYING = 4
"""Normal changes count for a third of their number in ``_varying``: 5 subjects among 15."""


@dataclass(frozen=True, repr=False)
class MeanChange(Change):
    """A ``Change`` in the mean, with the two distributions that it compares.

    Attributes
    ----------
    before, after : float
        The means of the row variable and of the column variable.
    sd_before, sd_after : float
        Their standard deviations, with divisor n − 1.
    median_before, median_after : float
        Their medians.

    Examples
    --------
    >>> from measures import Table, mean_change
    >>> found = mean_change(Table([[2, 3, 1], [0, 2, 2], [0, 1, 1]], [10, 12, 20]))
    >>> round(found.before, 2), found.median_after, found.method
    (12.33, 12.0, 'paired t')
    """

    before: float
    after: float
    sd_before: float
    sd_after: float
    median_before: float
    median_after: float

    @property
    def t(self) -> float:
        """The estimate over its standard error."""
        return self.value / self.se


def mean_change(table: TableLike, level: float = 0.95) -> MeanChange:
    """Estimate the mean of the column's value minus the row's, with the paired t interval.

    A category's value is its label if all the labels are numbers, and otherwise its position from
    1. So a mark that nobody scored leaves a gap, and does not shorten the scale.

    Parameters
    ----------
    table : Table or array_like
        Ordered, or with two categories.
    level : float
        The confidence level.

    Returns
    -------
    MeanChange
        ``value``, ``se``, ``low``, ``high``, ``p_value`` and ``df``, with each variable's mean,
        standard deviation and median. A table of proportions has no interval.

    Notes
    -----
    The error is s / √n, for the standard deviation s of the subjects' changes, on n − 1 degrees of
    freedom. With a sampling design it is linearised, on the design's degrees of freedom.

    Examples
    --------
    >>> from measures import Table, mean_change
    >>> found = mean_change(Table([[2, 3, 1], [0, 2, 2], [0, 1, 1]], [10, 12, 20]))
    >>> round(found.value, 2), round(found.low, 2), round(found.high, 2)
    (2.0, -1.07, 5.07)
    """
    table = as_table(table)
    level = check_level(level)
    if not has_direction(table):
        table.require_order("The mean change")
    if not table.counts.any():
        raise TableError("The mean change needs data, and every count is 0. Enter the counts.")
    change, values = _change(table, level), values_of(table)
    if numbers_in(table.labels) is None:
        change = replace(change, notes=(*change.notes, IN_STEPS))
    rows, columns = table.proportions.sum(1), table.proportions.sum(0)
    return MeanChange(
        **vars(change),
        before=float(table.counts.sum(1) @ values / table.counts.sum()),
        after=float(table.counts.sum(0) @ values / table.counts.sum()),
        sd_before=_standard_deviation(values, rows, table.n),
        sd_after=_standard_deviation(values, columns, table.n),
        median_before=_median(values, rows),
        median_after=_median(values, columns),
    )


def _change(table: Table, level: float) -> Change:
    changes, total = changes_of(table), float(table.counts.sum())
    # Mirror cells are subtracted first, so that a symmetric table gives exactly 0.
    value = float(np.triu((table.counts - table.counts.T) * changes).sum()) / total
    if table.n is None:
        return without_interval(value, math.nan, level, table.notes)
    df = float(table.df if table.survey else max(table.n - 1, 0))
    if not df or len(np.unique(changes[table.counts > 0])) == 1:
        return without_interval(value, df, level, (*table.notes, NO_ERROR))
    squares = (changes - value) ** 2
    spread = float(variance(table, changes / total))
    if not table.survey:
        spread *= table.n / df
    elif spread < 1e-18 * (table.proportions * squares).sum():  # only rounding is left
        return without_interval(value, df, level, (*table.notes, NO_ERROR_BY_DESIGN))
    rough = (ROUGH,) if _varying(table, squares) < _FEW_VARYING else ()
    method = LINEARISED if table.survey else PAIRED_T
    return by_student(value, math.sqrt(spread), df, level, method, (*table.notes, *rough))


def _varying(table: Table, squares: Floats) -> float:
    """Count the subjects whom the variance rests on, as (Σ e²)² / Σ e⁴ for their residuals e."""
    subjects = table.proportions * (table.effective_n or 0)
    return float((subjects * squares).sum() ** 2 / (subjects * squares**2).sum())


def _standard_deviation(values: Floats, shares: Floats, n: float | None) -> float:
    """Give √(Σ p (x − mean)² · n / (n − 1)). Proportions are taken for a population's."""
    spread = float(shares @ (values - shares @ values) ** 2)
    if n is None:
        return math.sqrt(spread)
    return math.sqrt(spread * n / (n - 1)) if n > 1 else math.nan


def _median(values: Floats, shares: Floats) -> float:
    """Give the middle value, or the mean of the two between which exactly half the subjects lie."""
    order = np.argsort(values)
    lower, upper = np.searchsorted(shares[order].cumsum(), [0.5 - 1e-12, 0.5 + 1e-12])
    return float(values[order][[lower, upper]].mean())
