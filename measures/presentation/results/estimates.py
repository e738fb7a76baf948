"""A measure's estimate as the pages show it: by the chosen method, with Wald's beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from measures.definitions import MEASURES
from measures.inference.calibration import Calibration
from measures.inference.estimate import Estimate, estimate, sweep
from measures.presentation.results.memo import memo
from measures.table import Table

_NEARLY_ALL = 0.9  # of a measure's range


def too_few(low: float, high: float, span: tuple[float, float]) -> bool:
    """Whether limits cover nearly all the values that are possible, and so tell nothing."""
    return bool(min(high, span[1]) - max(low, span[0]) >= _NEARLY_ALL * (span[1] - span[0]))


@dataclass(frozen=True, repr=False)
class ShownEstimate(Estimate):
    """Its notes leave out the table's own, which a page gives once."""

    wald_low: float = np.nan
    wald_high: float = np.nan
    typical: float = np.nan
    """What chance alone typically gives, if a calibration has found that."""

    @property
    def vague(self) -> bool:
        return too_few(self.low, self.high, MEASURES[self.measure].range)

    @property
    def plotted(self) -> tuple[float, float, float]:
        """The value and its limits; NaN if they tell nothing."""
        return (np.nan, np.nan, np.nan) if self.vague else (self.value, self.low, self.high)


def curve(
    table: Table, name: str, lams: Sequence[float], level: float, calibration: Calibration | None
) -> list[ShownEstimate]:
    """An estimate for each λ, with the limits of the ``calibration`` if there is one."""
    rows, notes = _wald(table, name, tuple(lams), level)
    method = "wald"
    if calibration:
        method, notes = "calibrated", notes + calibration.notes
    notes = tuple(note for note in notes if note not in table.notes)
    found = []
    for k, (lam, value, se, wald_low, wald_high) in enumerate(rows):
        low, high, typical = wald_low, wald_high, np.nan
        if calibration:
            low, high, typical = calibration.low[k], calibration.high[k], calibration.typical[k]
        found.append(
            ShownEstimate(
                name, lam, value, se, low, high, level, method, notes, wald_low, wald_high, typical
            )
        )
    return found


@memo
def _wald(
    table: Table, name: str, lams: tuple[float, ...], level: float
) -> tuple[list[list[float]], tuple[str, ...]]:
    if len(lams) == 1:
        lam = lams[0] if MEASURES[name].takes_lambda else 0.0
        one = estimate(table, name, lam, level=level)
        return [[one.lam, one.value, one.se, one.low, one.high]], one.notes
    frame = sweep(table, name, lams, level=level)
    return frame.to_numpy().tolist(), frame.attrs["notes"]
