"""One measure in several tables: is it the same in all, and which of them differ?"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from measures.definitions import get_measure
from measures.inference import arguments
from measures.inference.arguments import Interval
from measures.inference.calibration.confidence_curves import ConfidenceCurve
from measures.inference.difference import BIAS_IN_TEST_NOTE, comparability_notes
from measures.inference.gaps import RELIABILITY, Side, correlations, gap_between, sides
from measures.inference.multiplicity import holm
from measures.inference.progress import Progress
from measures.result import Floats, Result
from measures.studies import outcome
from measures.studies.alignment import as_tables, shared_notes
from measures.studies.catalogue import ONE_TABLE
from measures.studies.outcome import Outcome
from measures.table import TableLike
from measures.table.covariance import check_comparable, joint_df

_ESTIMATES = ["table", "value", "se", "low", "high"]
_DIFFERENCES = ["first", "second", "value", "se", "low", "high", "p_value", "p_holm"]
# Numerical: the common values that are tried are so many quantiles of the limits at these scores.
_SCORES = np.linspace(-8, 8, 161)
_CANDIDATES = 1500


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The test that a measure is equal in all the tables, as ``compare_all`` gives it.

    Attributes
    ----------
    measure, method : str
        The measure's name, and "wald" or "calibrated".
    lam, level : float
        λ, and the confidence level.
    statistic, df, p_value : float
        The test, among the tables that have an interval.
    f : tuple of float
        If the p-value comes from an F distribution: its value and its two degrees of freedom.
    each, pairs : tuple
        The rows of the DataFrames ``estimates`` and ``differences``.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import compare_all
    >>> found = compare_all([[[40, 12], [3, 45]], [[40, 9], [6, 45]]], "s")
    >>> found.estimates["value"].round(3).tolist(), found.differences["value"].round(3).tolist()
    ([0.278, 0.029], [0.249])
    """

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
        """One row a table: ``value``, ``se``, and its own limits ``low`` and ``high``."""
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
    interval: Interval = "wald",
    seed: int = 0,
    progress: Progress | None = None,
) -> Comparison:
    """Test whether a measure is equal in several tables, and say which of them differ.

    Parameters
    ----------
    tables : iterable of Table or array_like
        Separate samples, or tables that were read together and so know their shared subjects.
    measure : str
        A name from ``MEASURES``.
    lam : float
        λ, above −1 and at most 100. A measure that has no λ ignores it.
    level : float
        The confidence level.
    interval : {"wald", "calibrated"}
        The papers' method, or the simulated one of docs/intervals.md, which suits small counts too.
    seed : int
        For the calibrated method's draws.
    progress : callable, optional
        Called with the share of the work done. It may raise to cancel.

    Returns
    -------
    Comparison
        Its ``differences`` have Bonferroni intervals and Holm's p-values. With two tables, the one
        difference is that of ``compare``.

    Notes
    -----
    Wald's statistic is (C θ)ᵀ (C V Cᵀ)⁻ (C θ), for the estimates θ, their covariance V, and the
    contrasts C of each with the first. The calibrated test finds the common value that suits the
    tables best, and adds up their squared normal scores there.

    Examples
    --------
    As from R's delta method:

    >>> from measures import compare_all, load_dataset
    >>> names = ["mobility-us-1973", "mobility-uk-1972", "mobility-japan-1975"]
    >>> countries = [load_dataset(name) for name in names]
    >>> found = compare_all(countries, "psi-forward")
    >>> round(found.statistic, 1), found.df
    (240.9, 2)
    """
    listed, definition = as_tables(tables), get_measure(measure)
    check_comparable(listed)
    interval, seed = arguments.check_interval(interval), arguments.check_seed(seed)
    level = arguments.check_level(level)
    found = sides(listed, definition, lam, level, interval, seed, progress)
    lam = found[0].estimate.lam
    together = correlations(listed, definition, lam)
    known = [k for k, side in enumerate(found) if _has_interval(side)]
    pairs, p_values = _differences(found, together, math.comb(len(known), 2), level)
    if len(found) == 1:
        overall = Outcome(0.0, 0, 1.0).noting(ONE_TABLE)
    else:
        overall = _all_equal([found[k] for k in known], together[np.ix_(known, known)])
    if len(known) == 2:  # so that the test and the one difference cannot disagree
        overall = overall._replace(p_value=float(np.fmin.reduce(p_values)))
    notes = [*shared_notes(listed), *overall.notes, *_notes(found)]
    if interval == "wald" and not definition.signed and overall.p_value < 1 - level:
        notes.append(BIAS_IN_TEST_NOTE)
    return Comparison(
        definition.name,
        lam,
        statistic=overall.statistic,
        df=overall.df,
        p_value=overall.p_value,
        level=level,
        method=interval,
        f=overall.f,
        each=tuple(
            (side.table.name, side.estimate.value, side.estimate.se, *side.limits())
            for side in found
        ),
        pairs=pairs,
        notes=tuple(dict.fromkeys(notes)),
    )


def _has_interval(side: Side) -> bool:
    low, _ = side.limits()
    return not math.isnan(low)


def _differences(
    found: Sequence[Side], together: Floats, tests: int, level: float
) -> tuple[tuple[tuple[object, ...], ...], Floats]:
    """The rows of ``Comparison.differences``, and their p-values before Holm's adjustment."""
    bonferroni = level if tests < 2 else 1 - (1 - level) / tests
    pairs = list(combinations(range(len(found)), 2))
    gaps = [gap_between(found[i], found[j], together[i, j], bonferroni) for i, j in pairs]
    p_values = np.array([gap.p_value for gap in gaps])
    rows = tuple(
        (found[i].table.name, found[j].table.name, *gap, p_holm)
        for (i, j), gap, p_holm in zip(pairs, gaps, holm(p_values, tests).tolist(), strict=True)
    )
    return rows, p_values


def _all_equal(found: Sequence[Side], together: Floats) -> Outcome:
    if len(found) < 2:
        return Outcome(math.nan, 0, math.nan)
    curves = [side.curve for side in found if side.curve is not None]
    return _calibrated(curves, together) if curves else _wald(found, together)


def _wald(found: Sequence[Side], together: Floats) -> Outcome:
    """(C θ)ᵀ (C V Cᵀ)⁻ (C θ), for the estimates θ, their covariance V and contrasts C."""
    values, errors = np.array([(side.estimate.value, side.estimate.se) for side in found]).T
    contrasts = outcome.against_first(len(found))
    spread = contrasts @ (together * np.outer(errors, errors)) @ contrasts.T
    wald = outcome.quadratic(contrasts @ values, spread)
    return outcome.hotelling(wald, joint_df([side.table for side in found], errors**2))


def _calibrated(curves: Sequence[ConfidenceCurve], together: Floats) -> Outcome:
    """At the common value that suits them best, the tables' normal scores are squared and added.

    Correlated tables count by their Mahalanobis distance. See docs/intervals.md, "Differences".
    """
    limits = np.array([curve(_SCORES) for curve in curves])
    commons = np.unique(np.quantile(limits, np.linspace(0, 1, _CANDIDATES)))
    scores = np.array([curve.score(commons) for curve in curves])
    shrunk = RELIABILITY * together
    np.fill_diagonal(shrunk, 1)
    distances = (np.linalg.inv(shrunk) @ scores * scores).sum(0)
    return outcome.chi_squared(float(distances.min()), len(curves) - 1)


def _notes(found: Sequence[Side]) -> Iterator[str]:
    first, *others = found
    for other in others:
        yield from comparability_notes(first.table, other.table)
    for side in found:
        if not _has_interval(side) and side.estimate.notes:
            why = side.estimate.notes[-1]
            yield f"“{side.table.name}” has no interval, and is not in the test. {why}"
