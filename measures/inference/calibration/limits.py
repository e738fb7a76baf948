"""Calibrated limits at several normal scores, for several measures and λ, from shared draws."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from measures.definitions import Measure, values
from measures.definitions.scores import disagreement
from measures.inference.calibration import effort, resampling
from measures.inference.calibration.draws import Draws
from measures.inference.calibration.inversion import Inversion, null_plot
from measures.inference.calibration.quantiles import from_angle
from measures.inference.calibration.standard import standard
from measures.inference.effective import student
from measures.result import Floats
from measures.table import Table


class Limits(NamedTuple):
    """Z normal scores by L values of λ; NaN where the table has no interval."""

    estimate: Floats
    """(L,), like ``typical``."""
    typical: Floats
    low: Floats
    """(Z, L), like ``high``."""
    high: Floats


def is_constant(measure: Measure, table: Table) -> bool:
    return measure.score is disagreement and table.size == 3


def limits(
    table: Table,
    measures: Sequence[Measure],
    lams: Floats,
    scores: Floats,
    seed: int,
    progress: effort.Progress | None = None,
) -> dict[str, Limits]:
    """``scores`` are positive and rising: 1.96 gives the limits of a 95% interval.

    A measure that cannot exceed another has its limits cut at the other's. An upper limit that is
    cut can miss only when the other's misses too.

    A survey's draws have its covariance. That is only an estimate, so the scores are Student's.
    """
    needed = effort.with_ceilings(measures)
    meter = effort.Meter(progress, needed, table.size, lams)
    found: dict[str, Limits] = {}
    scores = student(scores, table.df)
    for measure in needed:
        draws, turned, sign = standard(table, measure, seed)
        rows = _rows(table, turned, lams, scores, draws, meter)
        rows = sign * np.broadcast_to(rows, (len(rows), len(lams))) + 0.0
        low, high = np.split(rows[2:], 2)[::sign]
        if measure.ceiling:
            above = found[measure.ceiling]
            low, high = np.minimum(low, above.low), np.minimum(high, above.high)
        found[measure.name] = Limits(rows[0], rows[1], low, high)
    meter.finish()
    return {measure.name: found[measure.name] for measure in measures}


def _rows(
    table: Table, measure: Measure, lams: Floats, scores: Floats, draws: Draws, meter: effort.Meter
) -> Floats:
    """The fields of ``Limits``, one above the other."""
    blank = np.zeros((2 + 2 * len(scores), 1))
    if table.n is None or np.isnan(values(measure, draws.counts)).any():
        return blank + np.nan
    if is_constant(measure, table):
        return blank
    parts = []
    for group in effort.lam_groups(measure, table.size, lams):
        meter.begin(measure, len(group))
        estimate = values(measure, draws.counts, group)
        null = null_plot(measure, group, draws, meter)
        if effort.is_inverted(measure):
            low, high = Inversion(measure, group, null, draws, meter).limits(estimate, scores)
        else:
            low, high = resampling.limits(measure, group, estimate, scores, draws, meter)
        parts.append(np.vstack([estimate, from_angle(null.median(), measure.signed), low, high]))
    return np.hstack(parts)


def typical_value(table: Table, measure: Measure, lam: float) -> float:
    """The median estimate, at this sample size, if every pair balanced; without any limits."""
    draws, turned, _ = standard(table, measure, 0)
    lams = np.array([lam])
    meter = effort.Meter(None, [turned], table.size, lams)
    return from_angle(null_plot(turned, lams, draws, meter).median()).item()
