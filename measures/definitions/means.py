"""Weighted means of scores, over the last axis."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from measures.result import Floats


class Mean(NamedTuple):
    """The mean M with φ(M) = Σ w φ(score)."""

    name: str
    forward: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]
    by_score: Callable[[Floats, Floats], Any]
    """φ′(score) / φ′(M): how hard a score pulls on the mean, for each unit of its weight."""
    by_weight: Callable[[Floats, Floats], Floats]
    """(φ(score) − φ(M)) / φ′(M): how the mean moves as a pair gains weight."""

    def of(self, scores: Floats, weights: Floats) -> Floats:
        """The caller silences division warnings."""
        return self.inverse(np.vecdot(self.forward(scores), weights))


ARITHMETIC = Mean(
    "arithmetic",
    forward=lambda score: score,
    inverse=lambda total: total,
    by_score=lambda score, mean: 1.0,
    by_weight=lambda score, mean: score - mean,
)
GEOMETRIC = Mean(
    "geometric",
    forward=np.log,
    inverse=np.exp,
    by_score=lambda score, mean: mean / score,
    by_weight=lambda score, mean: mean * np.log(score / mean),
)
HARMONIC = Mean(
    "harmonic",
    forward=np.reciprocal,
    inverse=np.reciprocal,
    by_score=lambda score, mean: (mean / score) ** 2,
    by_weight=lambda score, mean: mean * (1 - mean / score),
)
