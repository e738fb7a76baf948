"""Maximum likelihood for logit P(Y > j) = α_j + β·[first group] + γ_start.

``counts`` are by group, start and final category throughout, with no empty start or category.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.special import expit, logit

from measures.models.solution import ConvergenceError
from measures.result import Floats

_MOST_STEPS = 200
_SETTLED = 1e-15  # the gain in log likelihood a subject that a further step would bring


class Cells(NamedTuple):
    """Some cells, each with the design's rows for the cut below its category and the cut above.

    The parameters are β, then each α_j, then γ for every start but the first. The first category
    has no cut below it and the last none above: there the logit is ±∞, which ``offsets`` add.
    """

    below: Floats
    above: Floats
    offsets: tuple[Floats, Floats]

    @classmethod
    def of(cls, chosen: np.ndarray, *, by_cut: bool = False) -> "Cells":
        """List the ``chosen`` cells. ``by_cut`` adds a further β for every cut but the first."""
        _, starts, size = chosen.shape
        group, start, final = np.nonzero(chosen)
        first = (group == 0)[:, None].astype(float)

        def rows(cut: np.ndarray) -> Floats:
            at_cut = np.equal.outer(cut, range(size - 1))
            parts = [first, at_cut, np.equal.outer(start, range(1, starts))]
            return np.hstack([*parts, first * at_cut[:, 1:]] if by_cut else parts)

        offsets = np.where(final == 0, np.inf, 0.0), np.where(final == size - 1, -np.inf, 0.0)
        return cls(rows(final - 1), rows(final), offsets)

    def tails(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Give each cell's P(Y > j − 1) and P(Y > j), whose difference is its probability."""
        return (
            expit(self.below @ parameters + self.offsets[0]),
            expit(self.above @ parameters + self.offsets[1]),
        )

    def slopes(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Give each cell's probability, and its gradient in the parameters."""
        reach, exceed = self.tails(parameters)
        gradient = (reach * (1 - reach))[:, None] * self.below
        return reach - exceed, gradient - (exceed * (1 - exceed))[:, None] * self.above


class Fitted(NamedTuple):
    """``variance`` is β's, by the observed information. ``gradient`` is its slope in the counts."""

    parameters: Floats
    variance: float
    gradient: Floats


def unbounded_ways(counts: Floats) -> list[int]:
    """List the ways, 1 or −1, in which β can grow for ever without lowering the likelihood.

    It can if the other parameters can follow so that no subject's category loses probability: the
    logit of the cut below never falls, and that of the cut above never rises.
    """
    cells = Cells.of(counts > 0)
    has_below, has_above = (offset == 0 for offset in cells.offsets)
    rules = np.vstack([-cells.below[has_below], cells.above[has_above]])
    free, nothing = [(None, None)] * (rules.shape[1] - 1), np.zeros(rules.shape[1])
    return [
        way
        for way in (1, -1)
        if linprog(nothing, rules, np.zeros(len(rules)), bounds=[(way, way), *free]).success
    ]


def fitted(counts: Floats) -> Fitted:
    """Climb by Newton's method from the model with no effects. The log likelihood is concave.

    A start whose subjects all ended at one end has an infinite γ. It then runs off until its cells
    no longer count, and leaves β as if they were not there.
    """
    filled, total = counts > 0, float(counts.sum())
    cells, shares = Cells.of(filled), counts[filled] / total
    beyond = 1 - counts.sum((0, 1)).cumsum()[:-1] / total
    parameters = np.r_[0.0, logit(beyond), np.zeros(counts.shape[1] - 1)]
    for _ in range(_MOST_STEPS):
        scores, information = _derivatives(cells, shares, parameters)
        inverse = np.linalg.pinv(information, hermitian=True, rcond=1e-14)
        step = inverse @ (shares @ scores)
        if step @ (shares @ scores) < _SETTLED:
            gradient = np.zeros_like(counts)
            gradient[filled] = scores @ inverse[0] / total
            return Fitted(parameters + step, float(inverse[0, 0]) / total, gradient)
        parameters = _uphill(cells, shares, parameters, step)
    raise ConvergenceError


def _derivatives(cells: Cells, shares: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    """Give each cell's score, and the observed information of one subject."""
    chances, slopes = cells.slopes(parameters)
    scores = slopes / chances[:, None]
    information = (scores.T * shares) @ scores
    sides = zip((-1, 1), cells.tails(parameters), (cells.below, cells.above), strict=True)
    for sign, tail, rows in sides:
        bend = tail * (1 - tail) * (1 - 2 * tail)
        information += sign * (rows.T * (shares * bend / chances)) @ rows
    return scores, information


def _uphill(cells: Cells, shares: Floats, parameters: Floats, step: Floats) -> Floats:
    """Halve the step until the cuts stay in order and the likelihood does not fall."""

    def log_likelihood(at: Floats) -> float:
        chances = np.subtract(*cells.tails(at))
        return float(shares @ np.log(chances)) if (chances > 0).all() else -np.inf

    least = log_likelihood(parameters) - 1e-14
    for halvings in range(40):
        if log_likelihood(trial := parameters + step / 2**halvings) >= least:
            return trial
    raise ConvergenceError


def unequal_cuts(counts: Floats, parameters: Floats) -> float:
    """Give the score statistic Uᵀ I⁻¹ U for a separate β at each cut, on (cuts − 1) df."""
    cells = Cells.of(np.ones(counts.shape, dtype=bool), by_cut=True)
    chances, slopes = cells.slopes(np.r_[parameters, np.zeros(counts.shape[2] - 2)])
    possible = chances > 1e-12
    scores = slopes[possible] / chances[possible, None]
    expected = (counts.sum(2, keepdims=True) * chances.reshape(counts.shape)).ravel()[possible]
    total_score, information = counts.ravel()[possible] @ scores, (scores.T * expected) @ scores
    return float(total_score @ np.linalg.pinv(information, 1e-10, hermitian=True) @ total_score)
