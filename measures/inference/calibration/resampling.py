"""Limits from tables resampled about the data, for the measures that no single path describes."""

from typing import NamedTuple

import numpy as np

from measures.definitions import Measure
from measures.definitions.balance import Balance, balance
from measures.inference.calibration.draws import Draws
from measures.inference.calibration.effort import Meter
from measures.inference.calibration.inversion import simulated
from measures.inference.calibration.nulls import null_model
from measures.inference.calibration.quantiles import MARGIN, Plot, angle, from_angle
from measures.result import Floats

_JEFFREYS = 0.5
_SKEW = 0.3


class _Upper(NamedTuple):
    """How a mean's upper limit is adjusted. The figures were chosen by simulation."""

    lift: float
    """Variances added to each squared tilt, for each doubling of the number of pairs…"""
    pairs: float
    """…beyond this many."""


_UPPER = {
    "arithmetic": _Upper(0.0, 1.0),
    "geometric": _Upper(0.6, 2.6),
    "harmonic": _Upper(1.15, 1.0),
}


def stretch(counts: Floats) -> float:
    """For z in a direction's percentiles, which fall short by the order of 1 / √movers."""
    return MARGIN + _SKEW / float(np.sqrt(1 + counts.sum() - counts.trace()))


def limits(
    measure: Measure, lams: Floats, estimate: Floats, z: Floats, draws: Draws, meter: Meter
) -> tuple[Floats, Floats]:
    """Percentile limits, widened if need be to hold the estimate.

    An empty cell may be rare or impossible, so a direction's limits allow for both. A lower limit
    that rests on single cells takes half a subject in each, or chance zeros would hold it up.
    """
    if measure.signed:
        tables, seen = draws.truths(), draws.counts > 0
        stacks = [tables] if seen.all() else [tables, tables * seen]
        plots = [Plot(simulated(measure, stack, lams, meter)) for stack in stacks]
        far = z * stretch(draws.counts)
        low = np.min([plot.quantile(-far) for plot in plots], axis=0)
        high = np.max([plot.quantile(far) for plot in plots], axis=0)
    else:
        pairs = _Turns(measure, draws.truths(), meter)
        high = pairs.high(lams, z, draws.counts)
        if null_model(measure) != "mh":
            pairs = _Turns(measure, draws.truths(_JEFFREYS), meter)
        low = pairs.low(lams, z)
    low, high = from_angle(low, measure.signed), from_angle(high, measure.signed)
    return np.minimum(low, estimate), np.maximum(high, estimate)


class _Turns:
    """Each resampled pair's weight, and its tilt as a signed angle: shape (B, 1, K)."""

    def __init__(self, measure: Measure, tables: Floats, meter: Meter) -> None:
        self._measure, self._meter, kind = measure, meter, measure.pairs[0]
        batches = meter.batches(len(tables), kind.count(tables.shape[-1]) + tables[0].size)
        parts = [balance(kind.masses(tables[rows, None]))[:2] for rows in batches]
        mass, tilt = (np.concatenate(part) for part in zip(*parts, strict=True))
        self._weights = mass / np.maximum(mass.sum(-1, keepdims=True), 1e-300)
        self._turns = np.arcsin(np.clip(tilt, -1, 1))
        self._centre, self._spread = self._turns.mean(0), self._turns.std(0)
        self._weakest = float((np.abs(self._centre) / np.maximum(self._spread, 1e-300)).min())

    def low(self, lams: Floats, z: Floats) -> Floats:
        """Exactly 0 unless every pair is significantly out of balance.

        A resampled pair that has changed sides has passed through balance, and counts as balanced.
        """
        if self._weakest < z[0]:
            return np.zeros((len(z), len(lams)))
        plot = self._plot(np.maximum(self._turns * np.sign(self._centre), 0), lams)
        return plot.quantile(-z) * (z <= self._weakest)[:, None]

    def high(self, lams: Floats, z: Floats, counts: Floats) -> Floats:
        """Chance near-ties drag these means down twice, in the data and in the resamples.

        The more pairs there are, the surer that is, so the more the tilts are lifted. A pair seen
        on one side only stays one-sided, as it may be in truth.
        """
        upper = _UPPER[self._measure.mean.name]
        pairs = 1 / (self._weights.mean(0) ** 2).sum()
        lift = upper.lift * max(0.0, np.log2(pairs / upper.pairs))
        turns = np.minimum(np.sqrt(self._turns**2 + lift * self._spread**2), np.pi / 2)
        a, b, _ = self._measure.pairs[0].masses(counts)
        turns[..., (a == 0) != (b == 0)] = np.pi / 2
        return self._plot(turns, lams).quantile(z)

    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def _plot(self, turns: Floats, lams: Floats) -> Plot:
        parts = []
        for rows in self._meter.batches(len(turns), turns.shape[-1] * len(lams)):
            tilt, weights = np.sin(turns[rows]), self._weights[rows]
            pairs = Balance(weights, tilt, 1 - tilt, 1 + tilt)
            scores, _ = self._measure.score(pairs, lams[:, None], False)
            parts.append(self._measure.mean.of(scores, weights).T)
        return Plot(angle(np.minimum(np.concatenate(parts, axis=1), 1)))
