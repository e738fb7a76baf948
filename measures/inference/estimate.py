"""One measure of one table, at one λ or many."""

from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from measures.definitions import Measure, get_measure, gradients
from measures.definitions.split import has_split, split_of
from measures.inference import arguments, reasons
from measures.inference.calibration import calibrate
from measures.inference.delta import table_error, z_value
from measures.result import Floats, Result
from measures.table import Table, TableLike, as_table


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
        return pd.DataFrame([asdict(self)]).drop(columns="notes")


class _Curve(NamedTuple):
    value: Floats
    se: Floats
    low: Floats
    high: Floats
    notes: tuple[str, ...]


def _curve(
    table: Table, measure: Measure, lams: Floats, level: float, interval: str, seed: int
) -> _Curve:
    measure.check(table)
    arguments.check_level(level)
    arguments.check_interval(interval)
    value, gradient = gradients(measure, table.counts, lams)
    se = table_error(measure, table, value, gradient)
    notes = table.notes + reasons.table_notes(table, measure)
    missing = np.isnan(se)
    if missing.any():
        notes += (reasons.why_no_error(table, measure, value[missing][0]),)
    if interval == "wald":
        margin = z_value(level, table.df) * se
        return _Curve(value, se, value - margin, value + margin, notes)
    found = calibrate(table, measure.name, lams, level=level, seed=seed)[measure.name]
    return _Curve(value, se, found.low, found.high, tuple(dict.fromkeys(notes + found.notes)))


def estimate(
    table: TableLike,
    measure: str,
    lam: float = 0.0,
    *,
    level: float = 0.95,
    interval: str = "wald",
    seed: int = 0,
) -> Estimate:
    """One measure with its standard error and interval. Wald limits are not clipped."""
    table, definition = as_table(table), get_measure(measure)
    lams = arguments.checked_lam(lam)
    curve = _curve(table, definition, lams, level, interval, seed)
    (value, se, low, high), notes = (part.item() for part in curve[:4]), curve.notes
    lam = lams.item()
    if lam and not definition.takes_lambda:
        lam, notes = 0.0, (*notes, "This measure has no λ, so the λ given was not used.")
    return Estimate(measure, lam, value, se, low, high, level, interval, notes)


def sweep(
    table: TableLike,
    measure: str,
    lams: ArrayLike,
    *,
    level: float = 0.95,
    interval: str = "wald",
    seed: int = 0,
) -> pd.DataFrame:
    """One row a λ: ``lam``, ``value``, ``se``, ``low``, ``high``.

    The frame's ``attrs`` hold the ``measure``, ``level``, ``method`` and ``notes``.
    """
    table, definition = as_table(table), get_measure(measure)
    powers = arguments.checked_lams(lams)
    *numbers, notes = _curve(table, definition, powers, level, interval, seed)
    if not definition.takes_lambda:
        notes += ("This measure has no λ, so every row is the same.",)
    frame = pd.DataFrame(np.array([powers, *numbers]).T, columns=_SWEEP_COLUMNS.view(), copy=False)
    frame.attrs = {"measure": measure, "level": level, "method": interval, "notes": notes}
    return frame


_SWEEP_COLUMNS = pd.Index(["lam", "value", "se", "low", "high"])
