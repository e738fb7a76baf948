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
    """A measure with its interval. A number that does not exist is NaN, and ``notes`` says why."""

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
    """One measure with its standard error and interval. Wald limits are not clipped."""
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
    """One row a λ: ``lam``, ``value``, ``se``, ``low``, ``high``.

    The frame's ``attrs`` hold the ``measure``, ``level``, ``method`` and ``notes``.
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
