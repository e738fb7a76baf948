"""An estimate's calibrated limits at every level, as one rising curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from measures.definitions import Measure
from measures.inference.calibration.effort import Progress
from measures.inference.calibration.limits import limits
from measures.inference.calibration.quantiles import angle, from_angle
from measures.result import Floats
from measures.table import Table

FARTHEST = 37.0
"""Beyond this normal score a p-value is 0 in floating point."""
_LEVELS = np.array([0.1, 0.3, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98, 0.99])
_SCORES = ndtri((1 + _LEVELS) / 2)
_KNOTS = np.concatenate([[-FARTHEST], -_SCORES[::-1], _SCORES, [FARTHEST]])
_TAIL = 4  # the last knots, whose slope the curve keeps beyond them


@dataclass(frozen=True, eq=False)
class Curve:
    """Called with −1.96 it gives the lower limit of the 95% interval, and with 1.96 the upper."""

    angles: Floats
    signed: bool

    @property
    def exists(self) -> bool:
        return not np.isnan(self.angles).any()

    def __call__(self, scores: ArrayLike) -> Floats:
        return from_angle(np.interp(np.asarray(scores, float), _KNOTS, self.angles), self.signed)

    def past_balance(self, scores: Floats) -> Floats:
        """As calling it, but rising again below the score at which it reaches 0.

        A truth that far from the estimate leans the other way, which a size counts as positive.
        """
        balanced = _KNOTS[1:-1][self.angles[1:-1] <= 0]
        if self.signed or not balanced.size:
            return self(scores)
        return self(np.maximum(scores, 2 * min(balanced.max(), 0) - scores))

    def score(self, values: Floats) -> Floats:
        """The normal score nearest 0 at which the limit reaches each value."""
        # A limit that stays at an end of the range reaches that end at its first score there.
        half, angles = len(_KNOTS) // 2, angle(values, self.signed)
        rising = np.maximum.accumulate(self.angles) + 1e-12 * (np.arange(len(_KNOTS)) - half)
        return np.interp(
            np.clip(angles + 1e-9 * np.sign(rising[half] - angles), -2, 2), rising, _KNOTS
        )


def curves(
    table: Table,
    measures: Sequence[Measure],
    lams: Floats,
    seed: int,
    progress: Progress | None = None,
) -> dict[str, list[Curve]]:
    """Each measure's curve at each λ."""
    found = limits(table, measures, lams, _SCORES, seed, progress)
    return {
        measure.name: [
            Curve(np.r_[_extended(low, measure)[::-1], _extended(high, measure)], measure.signed)
            for low, high in zip(found[measure.name].low.T, found[measure.name].high.T, strict=True)
        ]
        for measure in measures
    }


def _extended(side: Floats, measure: Measure) -> Floats:
    angles = angle(side, measure.signed)
    slope = (angles[-1] - angles[-_TAIL]) / (_SCORES[-1] - _SCORES[-_TAIL])
    return np.append(angles, angles[-1] + slope * (FARTHEST - _SCORES[-1]))
