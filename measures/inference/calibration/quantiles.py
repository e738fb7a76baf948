"""Reading simulated values through their normal probability plot.

The plot joins the means of runs of sorted draws and goes on straight past its ends. That is
steadier than single ranks, keeps intervals nested in level, and reaches levels such as 0.999.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from measures.result import Floats

MARGIN = 1.03
"""z is stretched by this for what a finite number of draws leaves uncertain."""
_EDGES = np.array([0.2, 0.6, 1.0, 1.4, 1.8, 2.2, 2.7])
_SHORTEST_RUN = 4
_FEWEST_DRAWS = 16
_TIE = 1e-11
_FARTHEST = 10.0


def angle(value: Floats, signed: bool = False) -> Floats:
    """A scale on which a measure's spread changes little between the ends of its range."""
    return np.arcsin(value if signed else np.sqrt(np.clip(value, 0, 1)))


def from_angle(angles: Floats, signed: bool = False) -> Floats:
    sine = np.sin(np.clip(angles, -np.pi / 2 if signed else 0, np.pi / 2))
    return sine if signed else sine**2


@lru_cache(maxsize=256)
def _runs(draws: int) -> tuple[Any, Floats, Floats]:
    """Where each run of ranks starts, its length and its mean normal score."""
    tails = np.rint(draws * ndtr(-_EDGES)).astype(int)
    tails = tails[tails >= _SHORTEST_RUN]
    starts = np.unique([0, *tails, *(draws - tails)])
    sizes = np.diff(starts, append=draws).astype(float)
    scores = ndtri((np.arange(draws) + 0.625) / (draws + 0.25))
    return starts, sizes, np.add.reduceat(scores, starts) / sizes


class Plot:
    """The plots of draws (L, B), one for each λ. Undefined draws are left out."""

    def __init__(self, draws: Floats) -> None:
        ordered = np.sort(draws, axis=-1)
        defined = int(np.searchsorted(ordered[0], np.nan))
        self.ordered, self.nbytes = ordered[:, :defined], ordered.nbytes
        self.usable = defined >= _FEWEST_DRAWS
        if self.usable:
            starts, sizes, self.scores = _runs(defined)
            self.means = np.add.reduceat(self.ordered, starts, axis=1) / sizes

    def median(self) -> Floats:
        if not self.usable:
            return np.full(len(self.ordered), np.nan)
        return self.ordered[:, self.ordered.shape[1] // 2]

    def quantile(self, scores: Floats) -> Floats:
        """The values (Z, L) at normal scores, such as 1.96; NaN if too few draws are defined."""
        scores = np.atleast_1d(scores)
        if not self.usable:
            return np.full((len(scores), len(self.ordered)), np.nan)
        k = np.searchsorted(self.scores[1:-1], scores)
        share = (scores - self.scores[k]) / (self.scores[k + 1] - self.scores[k])
        return (self.means[:, k] + share * (self.means[:, k + 1] - self.means[:, k])).T

    def score(self, value: Floats) -> Floats:
        """The normal scores of values (..., L). Equal draws count half, as in a mid-p value."""
        if not self.usable:
            return np.zeros(value.shape)
        means, scores, rows = self.means, self.scores, np.arange(len(self.means))
        inside = np.minimum(np.maximum(value, means[:, 0]), means[:, -1])
        k = (means[:, 1:-1] < inside[..., None]).sum(-1)
        rise = np.maximum(means[rows, k + 1] - means[rows, k], 1e-300)
        result = scores[k] + (inside - means[rows, k]) / rise * (scores[k + 1] - scores[k])
        slope = np.maximum((means[:, -1] - means[:, 0]) / (scores[-1] - scores[0]), 1e-300)
        result += (value - inside) / slope
        below = (self.ordered < value[..., None] * (1 - _TIE)).sum(-1)
        up_to = (self.ordered <= value[..., None] * (1 + _TIE)).sum(-1)
        tied = ndtri((below + up_to) / (2 * self.ordered.shape[1]))
        result = np.where(up_to - below > _SHORTEST_RUN, tied, result)
        return np.minimum(np.maximum(result, -_FARTHEST), _FARTHEST)
