"""Repeated samples from one truth, and how often each kind of statement about them is true.

One calibration of a sample serves every level and λ, through the same curves and gaps that
``compare`` and ``leave_one_out`` use.
"""

import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.coverage import surveys
from benchmarks.coverage.truths import Case, sample
from measures import MEASURES, Table, kappa, region, region_difference
from measures.definitions import Measure, gradients, values
from measures.inference import gaps
from measures.inference.calibration.confidence_curves import ConfidenceCurve, curves
from measures.inference.delta import table_error, with_errors, z_value
from measures.inference.gaps import CalibratedGap, WaldGap
from measures.inference.influence import change_errors, correlations
from measures.result import Floats
from measures.table.covariance import joint_df

LAMS = np.array([-0.9, 0.0, 2.0])
LEVELS = (0.95, 0.8)
KEYS = ["kind", "measure", "lam", "level"]
_EFFECT = 2.8  # standard errors, which a sound test finds 80% of the time
_ROUNDING = 1e-12
_SURVEY_TILT = 0.3
"""Sets a survey's second truth apart: it nearly doubles the odds of a move up."""


class Outcome(NamedTuple):
    kind: str
    measure: str
    lam: float
    level: float
    covers: bool
    wald_covers: bool
    width: float = np.nan
    wald_width: float = np.nan
    finds: float = np.nan
    """Whether 0 is excluded."""
    wald_finds: float = np.nan


def run(case: Case, samples: int) -> pd.DataFrame:
    """One row a setting. A sample in which the estimate is undefined is left out."""
    rng = np.random.default_rng(zlib.crc32(case.label.encode()))
    truths = [case.cells, case.cells]
    truths.append(case.survey.tilted(_SURVEY_TILT).cells if case.survey else shifted(case))
    outcomes: list[Outcome] = []
    for _ in range(samples):
        tables = _samples(case, truths, rng)
        outcomes += _measures(case, truths, tables)
        outcomes += _regions(truths, tables)
        if case.survey is None:  # benchmarks.studies checks the kappa of a survey
            outcomes += _kappas(case.cells, tables[0])
    groups = pd.DataFrame(outcomes).groupby(KEYS, sort=False)
    frame = groups.mean().assign(samples=groups.size(), **groups[["width", "wald_width"]].median())
    return frame.reset_index().assign(case=case.label)


def _samples(case: Case, truths: list[Floats], rng: np.random.Generator) -> list[Table]:
    """In a survey, the second table has clusters of its own and the third shares the first's."""
    if case.survey is None:
        sizes = (case.n, case.other_n, case.other_n)
        return [sample(cells, n, rng) for cells, n in zip(truths, sizes, strict=True)]
    first, third = surveys.sample([case.survey, case.survey.tilted(_SURVEY_TILT)], case.n, rng)
    return [first, *surveys.sample([case.survey], case.other_n, rng), third]


def shifted(case: Case) -> Floats:
    """A second truth, tilted until the first measure differs by enough to be found, if it can."""
    measure, order = MEASURES[case.measures[0]], np.arange(len(case.cells))
    lean = np.sign(order - order[:, None])
    lean *= 1 if (lean * case.cells).sum() >= 0 else -1
    value, se = with_errors(measure, case.cells * case.n / case.cells.sum(), [0.0])
    for strength in np.geomspace(0.01, 1, 60):
        cells = case.cells * np.exp(strength * lean)
        other, error = with_errors(measure, cells * case.other_n / cells.sum(), [0.0])
        if np.abs(other - value) > _EFFECT * np.hypot(np.nan_to_num(se), error):
            break
    return cells


def _measures(case: Case, truths: list[Floats], tables: list[Table]) -> Iterator[Outcome]:
    chosen = [MEASURES[name] for name in case.measures]
    found = [curves(table, chosen, LAMS, 0) for table in tables]
    smaller = [one for one in chosen if len(case.cells) > one.pairs[0].min_size]
    if smaller:
        kept = np.delete(np.arange(len(case.cells)), case.dropped)
        truths = [*truths, case.cells[np.ix_(kept, kept)]]
        tables = [*tables, tables[0].drop(case.dropped)]
        found.append(curves(tables[-1], smaller, LAMS, 0))
    for measure in chosen:
        own = [one[measure.name] for one in found if measure.name in one]
        yield from _measure(measure, case.dropped, truths[: len(own)], tables[: len(own)], own)


def _measure(
    measure: Measure,
    dropped: int,
    truths: list[Floats],
    tables: list[Table],
    found: list[list[ConfidenceCurve]],
) -> Iterator[Outcome]:
    """The lists hold the sample, one of the same truth, one of another, and perhaps the rest."""
    true = np.array([values(measure, cells, LAMS) for cells in truths])
    value, se = np.swapaxes([_with_errors(measure, table) for table in tables], 0, 1)
    shared = np.zeros_like(se)
    shared[2] = [gaps.correlations(tables[:3:2], measure, lam)[0, 1] for lam in LAMS]
    errors = np.sqrt(np.maximum(se**2 + se[0] ** 2 - 2 * shared * se * se[0], 0))
    if len(tables) > 3:
        errors[3] = change_errors(tables[0], measure, LAMS)[dropped] + 0 * errors[3]
        shared[3] = correlations(tables[0], measure, LAMS)[dropped]
    for j in range(len(LAMS)) if measure.takes_lambda else [1]:
        for level in LEVELS:
            for k, kind in enumerate(
                ("interval", "same truth", "difference", "change")[: len(true)]
            ):
                if np.isnan(true[0, j] + true[k, j] + value[0, j] + value[k, j]):
                    continue
                if k:
                    truth = true[k, j] - true[0, j]
                    gap = CalibratedGap(found[k][j], found[0][j], shared[k, j], kind == "change")
                    low, high = gap.limits(level)
                    df = joint_df([tables[k], tables[0]], se[[k, 0], j] ** 2)
                    wald = WaldGap(value[k, j] - value[0, j], errors[k, j], df).limits(level)
                else:
                    truth = true[0, j]
                    wald = WaldGap(value[0, j], se[0, j], tables[0].df).limits(level)
                    low, high = found[0][j](z_value(level) * np.array([-1, 1]))
                yield Outcome(
                    *(kind, measure.name, LAMS[j], level),
                    low - _ROUNDING <= truth <= high + _ROUNDING,
                    wald[0] <= truth <= wald[1],
                    *(high - low, wald[1] - wald[0]),
                    *(float(low * high > 0), float(wald[0] * wald[1] > 0)),
                )


def _with_errors(measure: Measure, table: Table) -> tuple[Floats, Floats]:
    value, gradient = gradients(measure, table.counts, LAMS)
    return value, table_error(measure, table, value, gradient)


def _regions(truths: list[Floats], tables: list[Table]) -> Iterator[Outcome]:
    true = [region(cells).center for cells in truths]
    for level in LEVELS:
        for k, kind in enumerate(("region", "regions of one truth", "region of a difference")):
            point = true[k] - true[0] if k else true[0]
            found = [
                region_difference(tables[k], tables[0], level=level, interval=interval)
                if k
                else region(tables[0], level=level, interval=interval)
                for interval in ("calibrated", "wald")
            ]
            if found[0].exists:
                covers, wald = (one.exists and one.contains(point) for one in found)
                # A region's width is the root of the area of the box about it.
                widths = (np.ptp(one.extent, axis=1).prod() ** 0.5 for one in found)
                yield Outcome(kind, "Λ", 0.0, level, covers, wald, *widths)


def _kappas(cells: Floats, table: Table) -> Iterator[Outcome]:
    for weights in ("plain", "linear", "quadratic"):
        truth = kappa(Table(cells, shares=True), weights).value
        for level in LEVELS:
            found = kappa(table, weights, level=level)
            wald = abs(found.value - truth) <= z_value(level) * found.se
            yield Outcome("kappa", weights, 0.0, level, found.low <= truth <= found.high, wald)
