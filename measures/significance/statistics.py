"""The test statistics. Each is a function of the differences within pairs, given their totals."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from measures.result import Floats
from measures.significance.exact import PairStatistic, sign_test
from measures.significance.mirror_pairs import (
    chi_squared_p,
    filled_pairs,
    group_leaders,
    off_diagonal,
)
from measures.table import Table
from measures.table.values import changes_of


class TestEvidence(NamedTuple):
    """A statistic, one that orders tables in the same way for the exact route, and extra fields."""

    value: float
    df: int
    textbook_df: int
    ordering: PairStatistic
    extras: Mapping[str, Any] = {}
    notes: tuple[str, ...] = ()


def _symmetry(table: Table) -> TestEvidence:
    pairs = filled_pairs(table.counts)
    ordering = PairStatistic(
        pairs.totals, pairs.differences, 1 / pairs.totals[:, None], lambda sums: sums[:, 0], power=2
    )
    return TestEvidence(ordering.observed, len(pairs.totals), math.comb(table.size, 2), ordering)


def bowker(table: Table) -> TestEvidence:
    """Σ (n_ij − n_ji)² / (n_ij + n_ji) over the pairs that are not empty (Bowker 1948)."""
    pairs = filled_pairs(table.counts)
    rows = tuple(
        (table.labels[i], table.labels[j], a, b, (a - b) ** 2 / (a + b))
        for i, j, a, b in zip(*(part.tolist() for part in pairs), strict=True)
    )
    return _symmetry(table)._replace(extras={"pairs": rows})


def mcnemar(table: Table) -> TestEvidence:
    """Bowker's statistic for one pair, with the sign test beside it (McNemar 1947)."""
    evidence = _symmetry(table)
    above, below = table.counts[0, 1], table.counts[1, 0]
    extras = {
        "exact_p_value": sign_test(above + below, above - below) if table.whole else math.nan,
        "asymptotic_p_value": chi_squared_p(evidence.value, evidence.df),
    }
    notes = () if table.whole else ("There is no exact p-value, as that needs whole counts.",)
    return evidence._replace(extras=extras, notes=notes)


def _contrasts(counts: Floats) -> tuple[Floats, Floats]:
    """Uncorrelated contrasts (columns) of the changes in the margins, and their null variances.

    The changes' covariance is the Laplacian of the pair totals. Eliminating one category at a time
    only adds positive numbers, so the rank is exact and a count of 1 beside 10¹² is not lost.
    """
    links, carried = off_diagonal(counts + counts.T), np.eye(len(counts))
    led = np.flatnonzero(group_leaders(counts) != np.arange(len(counts)))
    for k in led[::-1]:
        shares = links[k, :k] / links[k, :k].sum()
        carried[:, :k] += np.outer(carried[:, k], shares)
        links[:k, :k] += np.outer(links[k, :k], shares)
    return carried[:, led], np.tril(links, -1).sum(axis=1)[led]


def stuart_maxwell(table: Table) -> TestEvidence:
    """dᵀ V⁻ d, for the changes d in the margins and their null covariance V (Stuart 1955)."""
    pairs = filled_pairs(table.counts)
    contrasts, variances = _contrasts(table.counts)
    ordering = PairStatistic(
        pairs.totals,
        pairs.differences,
        pairs.incidence(table.size),
        lambda changes: (changes @ contrasts) ** 2 @ (1 / variances),
    )
    return TestEvidence(ordering.observed, len(variances), table.size - 1, ordering)


def _misses(counts: Floats) -> Floats:
    """How far each cell's move is from a gain of 1, on the category scores that come closest."""
    contrasts, variances = _contrasts(counts)
    scores = contrasts @ ((counts - counts.T).sum(axis=0) @ contrasts / variances)
    return np.where(counts > 0, 1 - (scores - scores[:, None]), 0)


def bhapkar(table: Table) -> TestEvidence:
    """Q / (1 − Q/n) for Stuart–Maxwell's Q (Bhapkar 1966).

    1 − Q/n is the mean square of ``_misses``, which cannot cancel when Q is close to n.
    """
    evidence = stuart_maxwell(table)
    # Whether the variance is 0 depends only on which cells are filled.
    if np.abs(_misses(np.sign(table.counts))).max() < 1e-9:
        note = (
            "Bhapkar's statistic does not exist here: every subject changed category in step, so "
            "the shift has an estimated variance of 0. Use the Stuart–Maxwell test."
        )
        return evidence._replace(value=math.nan, notes=(note,))
    unexplained = (table.proportions * _misses(table.counts) ** 2).sum()
    return evidence._replace(value=float(evidence.value / unexplained))


def marginal_trend(table: Table) -> TestEvidence:
    """The score test for equal mean positions: z = Σ (j − i) n_ij / √Σ (j − i)² n_ij.

    Pairs the same distance apart are added together, which shortens the exact enumeration.
    """
    pairs = filled_pairs(table.counts)
    steps, group = np.unique(pairs.second - pairs.first, return_inverse=True)
    totals = np.bincount(group, pairs.totals).astype(float)
    differences = np.bincount(group, pairs.differences).astype(float)
    shift, variance = float(steps @ differences), float(steps**2 @ totals) or 1.0
    ordering = PairStatistic(
        totals, differences, steps[:, None].astype(float), lambda sums: sums[:, 0] ** 2 / variance
    )
    extras = {"z": shift / math.sqrt(variance), "mean_shift": shift / float(table.counts.sum())}
    return TestEvidence(ordering.observed, min(1, len(steps)), 1, ordering, extras)


def signed_rank(table: Table) -> TestEvidence:
    """Wilcoxon's test: z = Σ ± r / √Σ r², for the ranks r of the sizes of the movers' changes.

    Tied sizes share their mean rank, so the denominator holds the usual correction for ties. The
    statistic that is reported is V, the sum of the ranks of the rises.
    """
    changes = changes_of(table)
    moved = (changes != 0) & (table.counts > 0)
    sizes, group = np.unique(np.abs(changes[moved]), return_inverse=True)
    totals = np.bincount(group, table.counts[moved]).astype(float)
    differences = np.bincount(group, (np.sign(changes) * table.counts)[moved]).astype(float)
    ranks = totals.cumsum() - (totals - 1) / 2
    balance, all_ranks = float(ranks @ differences), float(ranks @ totals)
    variance = float(ranks**2 @ totals) or 1.0
    ordering = PairStatistic(
        totals, differences, ranks[:, None], lambda sums: sums[:, 0] ** 2 / variance
    )
    extras = {
        "statistic": (all_ranks + balance) / 2,
        "z": balance / math.sqrt(variance),
        "rank_biserial": balance / all_ranks if all_ranks else 0.0,
    }
    return TestEvidence(ordering.observed, min(1, len(sizes)), 1, ordering, extras)
