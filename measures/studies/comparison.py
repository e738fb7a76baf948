"""One measure in several tables: is it the same in all, and which of them differ?"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from measures.definitions import get_measure
from measures.inference import arguments
from measures.inference.calibration.curves import Curve
from measures.inference.calibration.effort import Progress
from measures.inference.delta import z_value
from measures.inference.difference import (
    CalibratedGap,
    WaldGap,
    comparability_notes,
    correlations,
    curves_of,
    wald_gap,
)
from measures.inference.estimate import Estimate, estimate
from measures.inference.multiplicity import holm
from measures.result import Floats, Result
from measures.studies import outcome
from measures.studies.alignment import as_tables, shared_notes
from measures.studies.catalogue import ONE_TABLE
from measures.studies.outcome import Outcome
from measures.table import Table, TableLike
from measures.table.covariance import check_comparable, joint_df

_ESTIMATES = ["table", "value", "se", "low", "high"]
_DIFFERENCES = ["first", "second", "value", "se", "low", "high", "p_value", "p_holm"]
BIAS = (
    "Chance alone raises this measure, and by more in smaller tables. The Wald test can mistake "
    "that for a difference; the calibrated one allows for it."
)


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The test that a measure is equal in all the tables."""

    measure: str
    lam: float
    statistic: float
    df: int
    p_value: float
    level: float
    method: str
    f: tuple[float, ...]
    each: tuple[tuple[object, ...], ...]
    pairs: tuple[tuple[object, ...], ...]
    notes: tuple[str, ...]

    @property
    def estimates(self) -> pd.DataFrame:
        return pd.DataFrame(list(self.each), columns=_ESTIMATES)

    @property
    def differences(self) -> pd.DataFrame:
        """First minus second. The intervals hold all together (Bonferroni)."""
        return pd.DataFrame(list(self.pairs), columns=_DIFFERENCES)

    def to_frame(self) -> pd.DataFrame:
        names = ("measure", "lam", "statistic", "df", "p_value", "method")
        return pd.DataFrame([{name: getattr(self, name) for name in names}])


def compare_all(
    tables: Iterable[TableLike],
    measure: str,
    lam: float = 0.0,
    *,
    level: float = 0.95,
    interval: str = "wald",
    seed: int = 0,
    progress: Progress | None = None,
) -> Comparison:
    """With two tables this is ``compare``. Shared subjects and designs are allowed for."""
    listed, definition = as_tables(tables), get_measure(measure)
    check_comparable(listed)
    arguments.check_interval(interval)
    arguments.check_seed(seed)
    found = [estimate(table, measure, lam, level=level) for table in listed]
    lam, count = found[0].lam, len(listed)
    together = correlations(listed, definition, lam)
    curves = curves_of(listed, definition, lam, seed, progress) if interval == "calibrated" else []
    limits = [x(z_value(level) * np.array([-1, 1])) for x in curves] or [
        np.array([x.low, x.high]) for x in found
    ]
    known = [k for k in range(count) if not math.isnan(limits[k][0])]
    tests, rows = math.comb(len(known), 2), []
    for i, j in combinations(range(count), 2):
        wald = wald_gap([listed[i], listed[j]], [found[i], found[j]], together[i, j])
        gap: WaldGap | CalibratedGap = wald
        if curves:
            gap = CalibratedGap(curves[i], curves[j], together[i, j])
        wide = gap.limits(level if tests < 2 else 1 - (1 - level) / tests)
        rows.append((listed[i].name, listed[j].name, wald.value, wald.se, *wide, gap.p_value()))
    p_values = np.array([row[-1] for row in rows])
    among = together[np.ix_(known, known)]
    if len(known) < 2:
        overall = (
            Outcome(0.0, 0, 1.0).noting(ONE_TABLE) if count == 1 else Outcome(math.nan, 0, math.nan)
        )
    elif curves:
        overall = _calibrated([curves[k] for k in known], among)
    else:
        overall = _wald([listed[k] for k in known], [found[k] for k in known], among)
    if len(known) == 2:
        overall = overall._replace(p_value=float(np.fmin.reduce(p_values)))
    notes = [*shared_notes(listed), *overall.notes, *_notes(listed, found, known)]
    notes += [BIAS] * (not curves and not definition.signed and overall.p_value < 1 - level)
    return Comparison(
        measure,
        lam,
        *overall[:3],
        level,
        interval,
        overall.f,
        tuple(
            (x.name, e.value, e.se, *map(float, ends))
            for x, e, ends in zip(listed, found, limits, strict=True)
        ),
        tuple((*row, p) for row, p in zip(rows, holm(p_values, tests).tolist(), strict=True)),
        tuple(dict.fromkeys(notes)),
    )


def _wald(tables: Sequence[Table], found: Sequence[Estimate], together: Floats) -> Outcome:
    values, errors = np.array([(one.value, one.se) for one in found]).T
    against_first = np.hstack([-np.ones((len(found) - 1, 1)), np.eye(len(found) - 1)])
    spread = against_first @ (together * np.outer(errors, errors)) @ against_first.T
    wald = outcome.quadratic(against_first @ values, spread)
    return outcome.hotelling(wald, joint_df(tables, errors**2))


def _calibrated(curves: Sequence[Curve], together: Floats) -> Outcome:
    """At the common value that suits them best, the tables' normal scores are squared and added."""
    z = np.linspace(-8, 8, 161)
    marks = np.array([curve(z) for curve in curves])
    commons = np.unique(np.quantile(marks, np.linspace(0, 1, 1500)))
    scores = np.array([curve.score(commons) for curve in curves])
    inverse = np.linalg.inv(0.95 * together + 0.05 * np.eye(len(together)))
    return outcome.chi_squared(float((inverse @ scores * scores).sum(0).min()), len(curves) - 1)


def _notes(tables: Sequence[Table], found: Sequence[Estimate], known: Sequence[int]) -> list[str]:
    notes = [note for table in tables[1:] for note in comparability_notes(tables[0], table)]
    return notes + [
        f"“{table.name}” has no interval, and is not in the test. {one.notes[-1]}"
        for k, (table, one) in enumerate(zip(tables, found, strict=True))
        if k not in known and one.notes
    ]
