"""The equivalent split: the u : 1 − u at which every pair would score a measure's value."""

import math
from functools import lru_cache

import numpy as np

from measures.definitions.balance import Balance
from measures.definitions.catalogue import Measure
from measures.definitions.scores import imbalance

_GRID = np.linspace(0, 1, 129)


def has_split(measure: Measure) -> bool:
    return measure.score is imbalance


@lru_cache(maxsize=20_000)
@np.errstate(divide="ignore", invalid="ignore")
def split_of(value: float, lam: float = 0.0) -> float:
    """From 0.5 to 1. A value beyond the range, as a Wald limit may be, gives the nearer end."""
    if not 0 < value < 1:
        return math.nan if math.isnan(value) else 0.5 if value <= 0 else 1.0
    low, high = 0.0, 1.0
    for _ in range(4):
        tilts = low + (high - low) * _GRID
        pairs = Balance(*np.array([np.ones_like(tilts), tilts, 1 - tilts, 1 + tilts])[:, None])
        scores = imbalance(pairs, np.array([[float(lam)]]), False)[0].ravel()
        k = int(np.clip(np.searchsorted(scores, value), 1, len(tilts) - 1))
        low, high = tilts[k - 1], tilts[k]
    return float(2 + low + high) / 4
