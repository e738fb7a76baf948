"""One measure of one table, at one λ or many."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from measures.definitions import Measure, get_measure, gradients
from measures.definitions.split import has_split, split_of
from measures.inference import arguments, reasons
from measures.inference.arguments import Interval
from measures.inference.calibration import calibrate
from measures.inference.delta import table_error, z_value
from measures.result import Floats, Result, one_row
from measures.table import Table, TableLike, as_table

# Made once: building an index takes about as long as an estimate does.
_SWEEP_COLUMNS = pd.Index(["lam", "value", "se", "low", "high"])


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """A measure with its interval, as ``estimate`` gives it.

    Attributes
    ----------
    measure : str
        Its name in ``MEASURES``.
    lam : float
        λ; 0 for a measure that has none.
    value, se : float
        The estimate and its delta-method standard error.
    low, high, level : float
        The limits, and their confidence level.
    method : str
        "wald" or "calibrated".
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    Moves of 12 against 3 are a split of 80 : 20.

    >>> from measures import estimate
    >>> found = estimate([[40, 12], [3, 45]], "s")
    >>> round(found.value, 3), round(found.split, 3)
    (0.278, 0.8)
    """

    measure: str
    lam: float
    value: float
    se: float
    low: float
    high: float
    level: float
    method: str
    notes: tuple[str, ...]

    @property
    def split(self) -> float:
        """The equivalent split, from 0.5 to 1; NaN for a direction and for ``eqs``."""
        return split_of(self.value, self.lam) if has_split(get_measure(self.measure)) else np.nan

    def to_frame(self) -> pd.DataFrame:
        return one_row(self)


class _Estimates(NamedTuple):
    """One number for each λ."""

    value: Floats
    se: Floats
    low: Floats
    high: Floats
    notes: tuple[str, ...]


def _estimates(
    table: Table, measure: Measure, lams: Floats, level: float, interval: Interval, seed: int
) -> _Estimates:
    measure.check(table)
    value, gradient = gradients(measure, table.counts, lams)
    se = table_error(measure, table, value, gradient)
    notes = table.notes + reasons.table_notes(table, measure)
    missing = np.isnan(se)
    if missing.any():
        notes += (reasons.why_no_error(table, measure, value[missing][0]),)
    if interval == "wald":
        margin = z_value(level, table.df) * se
        return _Estimates(value, se, value - margin, value + margin, notes)
    found = calibrate(table, measure.name, lams, level=level, seed=seed)[measure.name]
    return _Estimates(value, se, found.low, found.high, tuple(dict.fromkeys(notes + found.notes)))


def estimate(
    table: TableLike,
    measure: str,
    lam: float = 0.0,
    *,
    level: float = 0.95,
    interval: Interval = "wald",
    seed: int = 0,
) -> Estimate:
    """One measure of one table, with its standard error and interval.

    Parameters
    ----------
    table : Table or array_like
        The counts, with the same categories in rows and columns.
    measure : str
        A name from ``MEASURES``.
    lam : float
        λ, above −1 and at most 100. A measure that has no λ ignores it.
    level : float
        The confidence level.
    interval : {"wald", "calibrated"}
        The papers' method, or the simulated one of docs/intervals.md, which suits small counts too.
    seed : int
        For the calibrated method's draws.

    Returns
    -------
    Estimate
        ``value`` and ``se`` are the same by either method. Proportions have only a ``value``.

    Notes
    -----
    A measure is a weighted mean of scores, one for each pair of masses that a model says should
    balance; docs/measures.md defines them all. The error is the delta method's, √(gᵀ V g), for the
    measure's gradient g and the cells' covariance V under the table's design. Wald limits are
    value ± z × error, and are not clipped to the range, so that they match the papers.

    Examples
    --------
    Table 5a of Saito et al. (2022):

    >>> from measures import estimate, load_dataset
    >>> table = load_dataset("japan-occupation-1955")
    >>> found = estimate(table, "clmh")
    >>> round(found.value, 4), round(found.se, 4)
    (0.0055, 0.0158)

    Wald's interval runs below 0 there, and the calibrated one does not.

    >>> found.low < 0, estimate(table, "clmh", interval="calibrated").low
    (True, 0.0)
    """
    table, definition = as_table(table), get_measure(measure)
    lams = arguments.checked_lam(lam)
    level, interval = arguments.check_level(level), arguments.check_interval(interval)
    found = _estimates(table, definition, lams, level, interval, seed)
    lam, notes = lams.item(), found.notes
    if lam and not definition.takes_lambda:
        lam, notes = 0.0, (*notes, "This measure has no λ, so the λ given was not used.")
    return Estimate(
        definition.name,
        lam,
        value=found.value.item(),
        se=found.se.item(),
        low=found.low.item(),
        high=found.high.item(),
        level=level,
        method=interval,
        notes=notes,
    )


def sweep(
    table: TableLike,
    measure: str,
    lams: ArrayLike,
    *,
    level: float = 0.95,
    interval: Interval = "wald",
    seed: int = 0,
) -> pd.DataFrame:
    """One measure of one table at many values of λ.

    Parameters
    ----------
    table : Table or array_like
        The counts, with the same categories in rows and columns.
    measure : str
        A name from ``MEASURES``.
    lams : array_like
        The values of λ, each above −1 and at most 100.
    level : float
        The confidence level.
    interval : {"wald", "calibrated"}
        The papers' method, or the simulated one of docs/intervals.md, which suits small counts too.
    seed : int
        For the calibrated method's draws.

    Returns
    -------
    DataFrame
        One row a λ: ``lam``, ``value``, ``se``, ``low`` and ``high``, as ``estimate`` gives them.
        Its ``attrs`` hold the ``measure``, ``level``, ``method`` and ``notes``.

    Examples
    --------
    Table 5b of Saito et al. (2022):

    >>> from measures import load_dataset, sweep
    >>> found = sweep(load_dataset("japan-occupation-1975"), "clmh", [-0.5, 0, 1])
    >>> found["value"].round(4).tolist()
    [0.0713, 0.1172, 0.1576]
    """
    table, definition = as_table(table), get_measure(measure)
    powers = arguments.checked_lams(lams)
    level, interval = arguments.check_level(level), arguments.check_interval(interval)
    found = _estimates(table, definition, powers, level, interval, seed)
    notes = found.notes
    if not definition.takes_lambda:
        notes += ("This measure has no λ, so every row is the same.",)
    numbers = np.array([powers, found.value, found.se, found.low, found.high]).T
    frame = pd.DataFrame(numbers, columns=_SWEEP_COLUMNS.view(), copy=False)
    frame.attrs = {"measure": definition.name, "level": level, "method": interval, "notes": notes}
    return frame
