"""A path of possible truths: from a table in which the model holds, to the data and beyond.

Tables are expected counts, and distances are in standard errors, so one set of steps suits any n.
"""

import numpy as np
from scipy.special import expit

from measures.definitions import Measure, gradients
from measures.inference.calibration.dependence import Dependence
from measures.inference.calibration.nulls import degrees_of_freedom, null_logits
from measures.result import Floats

_STEPS = np.array([1.3, 2.6, 4.0, 6.0, 9.0, 15.0, *(30 * 3.0 ** np.arange(14))])
_SMOOTH = 0.25
_OVERHEAD = 2000  # bytes
UNSEEN = 2
"""Subjects spread over a table so that an empty cell can fill. Chosen by simulation: with one for
each category, ``benchmarks.coverage --only "12×12 sparse"`` fails for ``mh-ordinal``."""


def with_unseen(counts: Floats, units: Floats | float = 1.0) -> Floats:
    return counts + UNSEEN * units / counts.size


class Line:
    """The stretch from the model to the data, straight in the logits log(p_ij / p_ji).

    It ends short of the data, by as much as noise alone would have added to their distance.
    Measures of symmetry and quasi-symmetry are biased by an amount that depends on the totals
    n_ij + n_ji, so their lines are ``conditional``: they and their draws keep those totals.

    In a survey, smoothing and distance are counted in each pair's units, not in subjects.
    """

    def __init__(self, counts: Floats, model: str, dependence: Dependence | None) -> None:
        self.conditional, self.dependence = model != "mh", dependence
        units = dependence.pair_units if dependence else 1.0
        off = 1 - np.eye(len(counts))
        # Where the totals are drawn too, what is added counts as evidence, so it must be little.
        smooth = (
            counts * off + _SMOOTH * units if self.conditional else with_unseen(counts * off, units)
        )
        totals = (smooth + smooth.T) * off
        data = np.log(smooth / smooth.T)
        self.null = null_logits(model, totals, data)
        turn = np.arctan(np.exp(data / 2)) - np.arctan(np.exp(self.null / 2))
        squared = float(2 * (totals / units * turn**2).sum())
        if self.conditional:
            seen = (counts + counts.T) * off
            self.totals = seen if dependence else np.maximum(np.rint(seen), seen > 0)
            self.diagonal = 0 * counts
        else:
            self.totals, self.diagonal = totals, counts * (1 - off)
        noise = degrees_of_freedom(model, self.totals) / max(squared, 1.0)
        kept = max(1 - noise, 0.25) ** 0.5
        self.end, self.length = self.null + kept * (data - self.null), kept * squared**0.5
        self.nbytes = 4 * counts.nbytes + _OVERHEAD + (dependence.nbytes if dependence else 0)

    def table(self, logits: Floats) -> Floats:
        return self.totals * expit(logits) + self.diagonal

    def with_totals_kept(self, table: Floats, gradient: Floats) -> Floats:
        """The part of gradients (..., r, r) that comes from how each pair splits."""
        across = gradient - gradient.swapaxes(-1, -2)
        return across * table.T / np.where(self.totals > 0, self.totals, 1)

    def stops(self) -> Floats:
        """Shares of the way along the line, closest together near the two ends."""
        near = _STEPS[: np.searchsorted(_STEPS, self.length / 2 - 0.4)] / max(self.length, 1.0)
        middle = [0.5] if self.length > 1.3 else []
        return np.array([0.0, *near[:4], *middle, *(1 - near[::-1]), 1.0])


class Path:
    """One measure's tables, numbered from 0 at the model, with the line’s end at ``start``."""

    def __init__(self, line: Line, measure: Measure) -> None:
        self.line, self._measure = line, measure
        stops = line.stops()[:, None, None]
        logits = line.null + stops * (line.end - line.null)
        self._tables = dict(enumerate(line.table(logits - stops**2 * (1 - stops) * self._bend())))
        self.start = len(stops) - 1
        self.last = self.start + int(np.searchsorted(_STEPS, 20 * len(line.totals))) + 1
        self.nbytes = self.last * line.totals.nbytes + line.nbytes

    def __getitem__(self, node: int) -> Floats:
        if node not in self._tables:
            taken = node - 1 - self.start
            distance = _STEPS[taken] - (_STEPS[taken - 1] if taken else 0.0)
            self._tables[node] = self._climb(self[node - 1], distance)
        return self._tables[node]

    def _slope(self, table: Floats) -> tuple[float, Floats, float]:
        """The measure at λ = 0, its steepest change of the log counts, and its standard error."""
        value, (gradient,) = gradients(self._measure, table)
        gradient = np.nan_to_num(gradient)
        if self.line.conditional:
            gradient = self.line.with_totals_kept(table, gradient)
        uphill, variance = gradient, (table * gradient**2).sum()
        if self.line.dependence:
            change = self.line.dependence.steepest(table, gradient)
            uphill, variance = change / np.where(table > 0, table, 1), (change * gradient).sum()
        error = float(np.sqrt(variance))
        return value.item(), uphill / (error or 1.0), error

    def _bend(self) -> Floats | float:
        """A turn downhill, for a line that would leave its end level or climbing."""
        line = self.line
        table = line.table(line.end)
        value, uphill, error = self._slope(table)
        if not (error and 0 < value < 1):
            return 0.0
        change = uphill - uphill.T
        shares = expit(line.end)
        along = (line.totals * shares * shares.T * change * (line.end - line.null)).sum() / 2
        wanted = value * (1 - value) / error
        return change * min(max(wanted - along, 0.0), line.length)

    def _climb(self, table: Floats, distance: float) -> Floats:
        """Go steeply uphill: of all truths with a greater value, those are hardest to reject."""
        value, uphill, _ = self._slope(table)
        if not value > 1e-20:
            uphill = self._off_the_floor(table)
        return self._moved(table, uphill, distance)

    def _off_the_floor(self, table: Floats) -> Floats:
        """Where the model holds there is no slope: power iteration finds the steepest way up."""
        uphill = np.cos(np.arange(table.size) ** 2.0).reshape(table.shape) / np.sqrt(table + 1)
        for _ in range(8):
            uphill = self._slope(self._moved(table, uphill, 0.1))[1]
        return uphill

    def _moved(self, table: Floats, direction: Floats, distance: float) -> Floats:
        moved = table * np.maximum(1 + direction * distance / 2, 0.2) ** 2
        if self.line.conditional:
            return self.line.totals * moved / np.maximum(moved + moved.T, 1e-300)
        return moved * (table.sum() / moved.sum())
