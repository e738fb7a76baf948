"""Calibrated intervals for several measures and values of λ, from shared draws."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from measures.definitions import Measure, values
from measures.inference import arguments, reasons
from measures.inference.calibration import workload
from measures.inference.calibration.limits import CalibratedLimits, is_constant, limits
from measures.inference.delta import z_value
from measures.inference.progress import Progress
from measures.result import Floats, Result, frozen
from measures.table import Table, TableLike, as_table

BELOW_NOTE = (
    "The calibrated interval lies below the estimate. That is no error: with this few subjects in "
    "each cell, chance alone pushes the estimate up, and the interval allows for it."
)
CONSTANT_NOTE = "With three categories this measure is always 0, so its interval is 0 to 0."


@dataclass(frozen=True, repr=False, eq=False)
class Calibration(Result):
    """One measure's calibrated limits at each λ, as ``calibrate`` gives them.

    Attributes
    ----------
    measure : str
        Its name in ``MEASURES``.
    lams, low, high : ndarray
        The values of λ, and the limits at each.
    typical : ndarray
        The median estimate, at this sample size, if every pair of the measure balanced.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures.inference.calibration import calibrate
    >>> calibrate([[40, 12], [3, 45]], "s", [0, 1])["s"].to_frame().columns.tolist()
    ['lam', 'low', 'high', 'typical']
    """

    measure: str
    lams: Floats
    low: Floats
    high: Floats
    typical: Floats
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        columns = {"lam": self.lams, "low": self.low, "high": self.high, "typical": self.typical}
        return pd.DataFrame(columns)


def calibrate(
    table: TableLike,
    measures: str | Sequence[str],
    lams: ArrayLike = (0.0,),
    *,
    level: float = 0.95,
    seed: int = 0,
    progress: Progress | None = None,
) -> dict[str, Calibration]:
    """Calibrated intervals for several measures and values of λ, from shared draws.

    Parameters
    ----------
    table : Table or array_like
        The counts, with the same categories in rows and columns.
    measures : str or sequence of str
        One or more names from ``MEASURES``.
    lams : array_like
        The values of λ, each above −1 and at most 100.
    level : float
        The confidence level.
    seed : int
        For the draws. Another moves a limit by a few per cent of the width.
    progress : callable, optional
        Called with the share of the work done. It may raise to cancel.

    Returns
    -------
    dict of str to Calibration
        By measure. No interval depends on what else is asked for.

    Notes
    -----
    The method is this project's own, and docs/intervals.md describes it. docs/validation.md gives
    its measured coverage.

    Examples
    --------
    The limits that docs/intervals.md follows step by step:

    >>> from measures.inference.calibration import calibrate
    >>> found = calibrate([[9, 1, 0, 0], [6, 8, 2, 0], [3, 7, 6, 1], [0, 2, 5, 4]], "mh-ordinal")
    >>> found["mh-ordinal"].to_frame().round(2)
       lam   low  high  typical
    0  0.0  0.08  0.71     0.05
    """
    table, chosen = as_table(table), workload.measure_list(measures)
    powers = arguments.checked_lams(lams)
    level, seed = arguments.check_level(level), arguments.check_seed(seed)
    for measure in chosen:
        measure.check(table)
    found = limits(table, chosen, powers, np.array([z_value(level)]), seed, progress)
    return {one.name: _calibration(table, one, powers, found[one.name]) for one in chosen}


def _calibration(
    table: Table, measure: Measure, lams: Floats, found: CalibratedLimits
) -> Calibration:
    notes: tuple[str, ...] = ()
    if np.isnan(found.estimate).any():
        notes = (reasons.why_no_error(table, measure, values(measure, table.counts).item()),)
    elif is_constant(measure, table):
        notes = (CONSTANT_NOTE,)
    elif (found.high < found.estimate).any():
        notes = (BELOW_NOTE,)
    return Calibration(
        measure.name,
        frozen(lams),
        low=frozen(found.low[0]),
        high=frozen(found.high[0]),
        typical=frozen(found.typical),
        notes=notes,
    )
