"""Scores in their own units: two groups' mean changes, and one group's means over its waves."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from measures.inference.arguments import check_level
from measures.inference.change import LINEARISED, Change, by_student, without_interval
from measures.inference.mean_change import PAIRED_T, mean_change
from measures.result import Floats
from measures.studies.adjusted import TOO_SMALL, cautions, is_too_small, separate_groups
from measures.studies.alignment import shared_notes, with_values
from measures.studies.waves import Waves
from measures.table import Table, TableLike
from measures.table.covariance import covariance, joint_df, variance
from measures.table.values import changes_of, values_of

WELCH = "Welch's t"
NO_ERROR = (
    "The changes do not vary, so the data do not show how much chance varies their mean. There is "
    "no standard error or interval."
)
_CANCELLED = 1e-12
"""The part of its terms under which a variance is rounding error."""


def change_difference(a: TableLike, b: TableLike, level: float = 0.95) -> Change:
    """Estimate the mean change in ``a`` minus that in ``b``, with Welch's t interval.

    The variance is s_a² / n_a + s_b² / n_b, for the standard deviations s of the subjects' changes,
    on Satterthwaite's degrees of freedom. With a sampling design it is linearised.
    """
    level = check_level(level)
    tables = separate_groups(with_values([a, b], "The difference in mean change"))
    first, second = (mean_change(table, level) for table in tables)
    value, notes = first.value - second.value, shared_notes(tables)
    if is_too_small(table.n or 0 for table in tables):
        return without_interval(value, math.nan, level, (*notes, TOO_SMALL))
    parts = np.nan_to_num([first.se**2, second.se**2])
    if not parts.any():
        return without_interval(value, math.nan, level, (*notes, NO_ERROR))
    if all(table.survey for table in tables):  # they may share clusters or strata
        terms = (
            (table, sign * changes_of(table)[None] / table.counts.sum())
            for table, sign in zip(tables, (1, -1), strict=True)
        )
        spread, df = float(covariance(terms)[0, 0]), joint_df(tables, parts.tolist())
    else:
        spread = float(parts.sum())
        df = 1 / float((parts / spread) ** 2 @ [1 / first.df, 1 / second.df])
    if spread <= _CANCELLED * parts.sum():
        return without_interval(value, df, level, (*notes, NO_ERROR))
    method = LINEARISED if any(table.survey for table in tables) else WELCH
    notes += cautions(tables, [changes_of(table) for table in tables])
    return by_student(value, math.sqrt(spread), df, level, method, notes)


class WaveMean(NamedTuple):
    """One wave's mean with its t interval, and its standard deviation and median."""

    value: float
    low: float
    high: float
    sd: float
    median: float


def wave_means(group: Waves, level: float = 0.95) -> list[WaveMean]:
    """Describe each wave, in order."""
    means = []
    for table, axis in group.sides.values():
        step, spread = mean_change(table), float(variance(table, _mean_gradient(table, axis)))
        value, sd, median = (
            (step.after, step.sd_after, step.median_after)
            if axis
            else (step.before, step.sd_before, step.median_before)
        )
        mean = _by_t(table, value, spread if np.ptp(_values_held(table, axis)) else 0.0, level)
        means.append(WaveMean(value, mean.low, mean.high, sd, median))
    return means


def wave_changes(group: Waves, level: float = 0.95) -> dict[tuple[int, int], Change]:
    """Estimate the mean change between every two waves, by their places from 0.

    Each has the paired t interval, from V_ii + V_jj − 2 V_ij for the covariance V of the waves'
    means. The ``level`` is that of each interval by itself.
    """
    level, sides, table = check_level(level), list(group.sides.values()), group.tables[0]
    spread = covariance(
        (step, np.multiply.outer(own, _mean_gradient(step, axis)))
        for own, (step, axis) in zip(np.eye(len(sides)), sides, strict=True)
    )
    values = values_of(table)
    means, rounding = group.shares @ values, 1e-13 * float(np.abs(values).max())
    changes = {}
    for i, j in combinations(range(len(sides)), 2):
        value, apart = float(means[j] - means[i]), float(spread[i, i] + spread[j, j])
        own = apart - 2 * float(spread[i, j])
        varies = own > max(_CANCELLED * apart, rounding**2)
        value = value if abs(value) > rounding else 0.0
        changes[i, j] = _by_t(table, value, own if varies else 0.0, level)
    return changes


def _values_held(table: Table, axis: int) -> Floats:
    return values_of(table)[table.counts.any(axis=1 - axis)]


def _mean_gradient(table: Table, axis: int) -> Floats:
    """Differentiate the mean of the rows (``axis`` 0) or of the columns in the counts."""
    values = values_of(table) / table.counts.sum()
    return np.broadcast_to(values if axis else values[:, None], table.counts.shape)


def _by_t(table: Table, value: float, spread: float, level: float) -> Change:
    """Give a mean its interval. A simple sample's ``spread`` has the divisor n, and gets n − 1."""
    n = table.n or 0
    df = float(table.df if table.survey else n - 1)
    if df <= 0 or spread <= 0:
        return without_interval(value, max(df, 0), level, (NO_ERROR,))
    if table.survey:
        return by_student(value, math.sqrt(spread), df, level, LINEARISED)
    return by_student(value, math.sqrt(spread * n / df), df, level, PAIRED_T)
