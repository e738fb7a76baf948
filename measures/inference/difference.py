"""The difference of two estimates: between tables, or between a table and a part of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, stdtr

from measures.definitions import Measure, get_measure, gradients
from measures.inference import arguments
from measures.inference.calibration.curves import FARTHEST, Curve, curves
from measures.inference.calibration.effort import Progress, part_of
from measures.inference.calibration.limits import typical_value
from measures.inference.delta import z_value
from measures.inference.estimate import Estimate, estimate
from measures.result import Floats
from measures.table import Table, TableLike, as_table
from measures.table.covariance import are_related, check_comparable, covariance, joint_df

_AROUND = np.linspace(0, 2 * np.pi, 128, endpoint=False)
RELIABILITY = 0.95
"""Simulated limits carry noise of their own, which does not cancel where the data do. So a
correlation is multiplied by this, a figure chosen by simulation. Were it too high, the changes in
``benchmarks.coverage`` would fall short, as would the differences in its ``--surveys``."""

BIAS_NOTE = (
    "Small-sample bias may explain this difference: chance alone moves the two estimates by "
    "unequal amounts. The Wald method does not allow for that; the calibrated one does."
)
APART_NOTE = (
    "The calibrated interval does not hold the plain difference. That is no error: chance alone "
    "moves the two estimates by unequal amounts, and the interval allows for it."
)


@dataclass(frozen=True, repr=False)
class Difference(Estimate):
    """A measure in one table minus the same in another, with the two-sided p-value for 0."""

    p_value: float

    @property
    def split(self) -> float:
        return math.nan


class WaldGap(NamedTuple):
    value: float
    se: float
    df: float = math.inf

    def limits(self, level: float) -> tuple[float, float]:
        margin = z_value(level, self.df) * self.se
        return self.value - margin, self.value + margin

    def p_value(self) -> float:
        z = -abs(self.value) / self.se
        return float(2 * (ndtr(z) if math.isinf(self.df) else stdtr(self.df, z)))


class CalibratedGap(NamedTuple):
    """The differences that two estimates' limits allow when their normal scores share one z.

    The scores run round the ellipse of radius z, which is a circle for independent samples. Where
    both curves are straight, the result is the Wald interval.

    The correlation of two sizes changes its sign when one of them passes through balance, so the
    ellipse is also followed beyond that point. A circle holds those points already.
    """

    first: Curve
    second: Curve
    correlation: float = 0.0
    nested: bool = False
    """Whether one table is a part of the other, so that they pass through balance together."""

    def limits(self, level: float) -> tuple[float, float]:
        return self._within(z_value(level))

    def p_value(self) -> float:
        """1 minus the level at which the interval reaches 0."""

        def clearance(z: float) -> float:
            low, high = self._within(z)
            return max(low, -high) or -1.0  # a limit of exactly 0 has reached it

        if not (self.first.exists and self.second.exists):
            return math.nan
        if clearance(0.0) < 0:
            return 1.0
        if clearance(FARTHEST) > 0:
            return 0.0
        from scipy.optimize import brentq  # loading it would add a fifth to every start

        return float(2 * ndtr(-brentq(clearance, 0.0, FARTHEST, xtol=1e-7)))

    def _within(self, z: float) -> tuple[float, float]:
        half = math.acos(RELIABILITY * self.correlation) / 2
        ours, theirs = z * np.cos(_AROUND + half), z * np.cos(_AROUND - half)
        gaps = self.first(ours) - self.second(theirs)
        if self.correlation and not self.nested:
            gaps = np.r_[gaps, self.first.past_balance(ours) - self.second.past_balance(theirs)]
        return float(gaps.min()), float(gaps.max())


def compare(
    a: TableLike,
    b: TableLike,
    measure: str,
    lam: float = 0.0,
    *,
    level: float = 0.95,
    interval: str = "wald",
    seed: int = 0,
    progress: Progress | None = None,
) -> Difference:
    """The measure in ``a`` minus the measure in ``b``, allowing for anything that they share.

    ``value`` and ``se`` are the same whichever the interval.
    """
    a, b, definition = as_table(a), as_table(b), get_measure(measure)
    check_comparable([a, b])
    arguments.check_interval(interval)
    arguments.check_seed(seed)
    first, second = (estimate(table, measure, lam, level=level) for table in (a, b))
    together = correlations([a, b], definition, first.lam)[0, 1]
    wald = wald_gap([a, b], [first, second], together)
    gap: WaldGap | CalibratedGap = wald
    if interval == "calibrated":
        one, other = curves_of([a, b], definition, first.lam, seed, progress)
        gap = CalibratedGap(one, other, together)
    low, high = gap.limits(level)
    notes = paired_notes(a, first.notes, b, second.notes)
    notes += gap_notes(a, b, definition, first.lam, interval, (wald.value, low, high))
    numbers = (wald.value, wald.se, low, high)
    return Difference(measure, first.lam, *numbers, level, interval, notes, gap.p_value())


def correlations(tables: Sequence[Table], measure: Measure, lam: float) -> Floats:
    """Of the tables' estimates; 0 where they share nothing, or where one has no slope."""
    count = len(tables)
    if not are_related(tables):
        return np.eye(count)
    slopes = (np.nan_to_num(gradients(measure, table.counts, [lam])[1]) for table in tables)
    own = (np.eye(count)[k, :, None, None] * slope for k, slope in enumerate(slopes))
    matrix = np.nan_to_num(covariance(zip(tables, own, strict=True)))
    scale = np.sqrt(np.where(matrix.diagonal() > 1e-24, matrix.diagonal(), np.inf))
    return np.clip(np.where(np.eye(count), 1, matrix / np.outer(scale, scale)), -1, 1)


def wald_gap(tables: Sequence[Table], estimates: Sequence[Estimate], together: float) -> WaldGap:
    first, second = estimates
    se = math.hypot(first.se, second.se)
    left = 1 - 2 * together * first.se * second.se / se**2
    df = joint_df(tables, [first.se**2, second.se**2])
    return WaldGap(
        first.value - second.value, se * math.sqrt(left) if left > 1e-9 else math.nan, df
    )


def curves_of(
    tables: Sequence[Table], measure: Measure, lam: float, seed: int, progress: Progress | None
) -> list[Curve]:
    parts = (part_of(progress, k, len(tables)) for k in range(len(tables)))
    found = (
        curves(x, [measure], np.array([lam]), seed, part)
        for x, part in zip(tables, parts, strict=True)
    )
    return [one[measure.name][0] for one in found]


def gap_notes(
    a: Table, b: Table, measure: Measure, lam: float, interval: str, gap: Sequence[float]
) -> tuple[str, ...]:
    """``gap`` is a difference with its limits."""
    value, low, high = gap
    if interval == "wald":
        return bias_notes(a, b, measure, lam, low, high)
    return (APART_NOTE,) * (not low <= value <= high and not math.isnan(low))


def bias_notes(
    a: Table, b: Table, measure: Measure, lam: float, low: float, high: float
) -> tuple[str, ...]:
    """Warn if a Wald interval clears 0 by less than the two estimates' biases may differ."""
    if measure.signed or not low * high > 0:
        return ()
    first, second = (typical_value(table, measure, lam) for table in (a, b))
    return (BIAS_NOTE,) * bool(abs(first - second) > min(abs(low), abs(high)))


def paired_notes(
    a: Table, first: tuple[str, ...], b: Table, second: tuple[str, ...]
) -> tuple[str, ...]:
    return (
        *(f"{a.name}: {note}" for note in first),
        *(f"{b.name}: {note}" for note in second),
        *comparability_notes(a, b),
    )


def comparability_notes(a: Table, b: Table) -> tuple[str, ...]:
    nominal = not (a.ordered and b.ordered)
    if a.labels == b.labels or (nominal and set(a.labels) == set(b.labels)):
        return ()
    return (
        "The two tables do not have the same categories in the same order, so a difference may "
        "come from the classification and not from the subjects.",
    )
