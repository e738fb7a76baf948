"""The equivalent split: the u : 1 − u at which every pair would score a measure's value."""

from functools import lru_cache

import numpy as np

from measures.definitions.balance import Balance
from measures.definitions.catalogue import Measure
from measures.definitions.scores import imbalance

# Each round of the search cuts the range of the tilt into this many steps: 2⁻²⁸ in the end.
_STEPS = 128
_ROUNDS = 4


def has_split(measure: Measure) -> bool:
    return measure.score is imbalance


def split_of(value: float, lam: float = 0.0) -> float:
    """From 0.5 to 1. A value beyond the range, as a Wald limit may be, gives the nearer end."""
    return splits_of((value,), lam)[0]


@lru_cache(maxsize=20_000)
@np.errstate(divide="ignore", invalid="ignore")
def splits_of(values: tuple[float, ...], lam: float) -> tuple[float, ...]:
    wanted = np.array(values, dtype=float)
    low, width, lams = np.zeros(len(wanted)), 1.0, np.array([[float(lam)]])
    for _ in range(_ROUNDS):
        width /= _STEPS
        tilts = (low[:, None] + width * np.arange(1, _STEPS))[:, None]
        scores, _ = imbalance(
            Balance(np.ones_like(tilts), tilts, 1 - tilts, 1 + tilts), lams, False
        )
        low += width * (scores[:, 0] < wanted[:, None]).sum(1)
    inside = (wanted > 0) & (wanted < 1)
    splits = (1 + np.where(inside, low + width / 2, wanted.clip(0, 1))) / 2
    return tuple(splits.tolist())
