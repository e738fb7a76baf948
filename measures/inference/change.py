"""The net change: how many more subjects moved up the scale than down it."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.inference.delta import two_sided_p, z_value
from measures.inference.effective import effective
from measures.inference.tango import score_limits
from measures.result import Floats, Result, one_row
from measures.table import Table, TableLike, as_table
from measures.table.covariance import variance

SCORE = "Tango's score interval"
LINEARISED = "linearised error and Student's t"
NO_ERROR = (
    "Every subject did the same, so the usual standard error is 0. That does not make the result "
    "certain: the interval does not rest on it."
)
WIDENED = (
    "Few subjects moved, or nearly all moved alike, so the design's own interval would be too "
    "narrow. It is widened to hold Tango's score interval at the effective sample size."
)
FEW_VARYING = 20
"""An estimate ± t × error covers too seldom when it rests on fewer subjects than about this."""


@dataclass(frozen=True, repr=False)
class Change(Result):
    """An estimate whose interval excludes 0 exactly when ``p_value`` is below 1 − ``level``.

    Attributes
    ----------
    value, se : float
        The estimate and its standard error.
    low, high, level : float
        The limits, and their confidence level.
    p_value : float
        Two-sided, for a true value of 0.
    df : float
        That of Student's t, and infinite where the normal distribution is used.
    method : str
        How the interval was found.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import net_change
    >>> found = net_change([[1, 1], [7, 12]])
    >>> found.method, round(found.p_value, 3)
    ("Tango's score interval", 0.034)
    """

    value: float
    se: float
    low: float
    high: float
    p_value: float
    df: float
    level: float
    method: str
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        return one_row(self)


def without_interval(value: float, df: float, level: float, notes: tuple[str, ...]) -> Change:
    nan = math.nan
    return Change(
        value,
        se=nan,
        low=nan,
        high=nan,
        p_value=nan,
        df=df,
        level=level,
        method="none",
        notes=notes,
    )


def by_student(
    value: float, se: float, df: float, level: float, method: str, notes: tuple[str, ...] = ()
) -> Change:
    """The estimate ± t × its error. An error of NaN gives no interval and no p-value."""
    margin = z_value(level, df) * se
    p_value = two_sided_p(value / se, df)
    return Change(value, se, value - margin, value + margin, p_value, df, level, method, notes)


def has_direction(table: Table) -> bool:
    """Whether a move is either up or down: two categories have a direction even without order."""
    return table.ordered or table.size == 2


def move_signs(size: int) -> Floats:
    """1 above the diagonal, −1 below it and 0 on it."""
    positions = np.arange(size, dtype=float)
    return np.sign(positions - positions[:, None])


def net_change(table: TableLike, level: float = 0.95) -> Change:
    """The share of subjects above the diagonal minus the share below it.

    With U subjects above, D below and n in all it is (U − D) / n, positive when the column variable
    lies later on the scale. It counts people, not steps, so it can differ in sign from the change
    in the mean.

    Parameters
    ----------
    table : Table or array_like
        Ordered, or with two categories.
    level : float
        The confidence level.

    Returns
    -------
    Change
        ``value``, ``se``, ``low``, ``high``, ``p_value`` and ``df``. A table of proportions has
        only a ``value``.

    Notes
    -----
    The interval is Tango's (1998), and the p-value that of its score (U − D) / √(U + D). With a
    sampling design the estimate is the weighted mean of sign(column − row), with its linearised
    error and Student's t; where few subjects vary, that is widened to hold Tango's interval at the
    effective sample size.

    Examples
    --------
    >>> from measures import net_change
    >>> found = net_change([[1, 1], [7, 12]])
    >>> round(found.value, 3), round(found.low, 3), round(found.high, 3)
    (-0.286, -0.517, -0.026)
    """
    table = as_table(table)
    level = check_level(level)
    if not has_direction(table):
        table.require_order("The net change")
    if not table.counts.any():
        raise TableError("The net change needs data, and every count is 0. Enter the counts.")
    total, signs = float(table.counts.sum()), move_signs(table.size)
    # Mirror cells are subtracted first, so that a symmetric table gives exactly 0.
    value = float(np.triu(table.counts - table.counts.T).sum()) / total
    if table.n is None:
        return without_interval(value, math.nan, level, table.notes)
    shares = np.array([table.counts[signs == way].sum() / total for way in (-1, 0, 1)])
    se, notes = math.sqrt(variance(table, signs / total)), table.notes
    if np.count_nonzero(shares) == 1:
        se, notes = math.nan, (*notes, NO_ERROR)
    if table.survey:
        return _for_survey(table, value, se, shares, level, notes)
    low, high, p_value = _score_inference(shares, total, math.inf, level)
    return Change(value, se, low, high, p_value, math.inf, level, SCORE, notes)


def _score_inference(shares: Floats, n: float, df: float, level: float) -> tuple[float, ...]:
    """Tango's limits and p-value, from the shares who moved down, stayed and moved up."""
    down, _, up = shares
    low, high = score_limits(up, down, n, z_value(level, df))
    score = (up - down) * math.sqrt(n / (up + down)) if up + down else 0.0
    return low, high, two_sided_p(score, df)


def _for_survey(
    table: Table, value: float, se: float, shares: Floats, level: float, notes: tuple[str, ...]
) -> Change:
    n = float(effective(table).counts.sum())
    if se < 1e-9 / math.sqrt(n):  # the clusters all gave the same answer, but for rounding
        se = math.nan
    found = by_student(value, se, table.df, level, LINEARISED, notes)
    if not math.isnan(se) and n * (1 - shares.max()) >= FEW_VARYING:
        return found
    low, high, p_value = _score_inference(shares, n, table.df, level)
    return Change(
        value,
        se,
        float(np.fmin(low, found.low)),
        float(np.fmax(high, found.high)),
        float(np.fmax(p_value, found.p_value)),
        table.df,
        level,
        f"{LINEARISED}, widened",
        (*notes, WIDENED),
    )
