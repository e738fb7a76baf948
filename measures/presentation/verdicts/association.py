"""Whether the second variable depends more on the first in some tables than in others."""

import math
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np

from measures.inference.delta import two_sided_p, z_value
from measures.presentation.finding import Evidence, Finding, Kind
from measures.presentation.results.memo import memo
from measures.presentation.verdicts import rules
from measures.significance.mirror_pairs import chi_squared_p
from measures.studies.association import Association, compare_association
from measures.table import Table

_PATTERN_PART = 1 / 2
"""The part of α for the test of UNIDIFF's fit, which follows the comparison of strengths."""


@memo
def associated(tables: tuple[Table, ...], level: float) -> Association:
    return compare_association(tables, level, robust=True)


def strength_gap(found: Association) -> Finding | None:
    """Give the widest clear ratio between two strengths, or else the widest, if there is any."""
    return max(_gaps(found), key=lambda gap: (gap.clear, gap.value), default=None)


def clearly_strongest(found: Association) -> str:
    """Name the table that is clearly stronger than each of the others, if one is."""
    leads = Counter(gap.names[0] for gap in _gaps(found) if gap.clear)
    return next((name for name, times in leads.items() if times == len(found.strengths) - 1), "")


def _gaps(found: Association) -> list[Finding]:
    """Compare each pair of positive strengths by the log of the higher over the lower.

    Any pair could have been the widest, so each interval has Bonferroni's adjustment for them all.
    """
    spread, pairs = found.log_covariance, math.comb(len(found.strengths), 2)
    z, gaps = z_value(rules.bonferroni_level(found.level, pairs)), []
    for a, b in permutations(np.flatnonzero(~np.isnan(spread.diagonal())), 2):
        (higher, first, *_), (lower, second, *_) = found.strengths[a], found.strengths[b]
        se = math.sqrt(max(spread[a, a] + spread[b, b] - 2 * spread[a, b], 0))
        if first < second or not se:
            continue
        value = round(math.log(first / second), 9)
        low, high = value - z * se, value + z * se
        p_value = rules.bonferroni_p(two_sided_p(value / se, math.inf), pairs)
        gap = Finding(Kind.STRENGTH_GAP, rules.by_interval(low, high), value, low, high, p_value)
        gaps.append(replace(gap, pair=(first, second), names=(higher, lower)))
    return gaps


def pattern_gap(found: Association) -> Finding:
    """Judge whether the tables differ by more than a strength. The value is the dissimilarity."""
    fit = found.unidiff
    # A few small counts make G² reject too often, so Pearson's X² must bear it out.
    p_value = float(np.maximum(fit.p_value, chi_squared_p(fit.x2, fit.df)))
    evidence = rules.second_look(p_value, found.level, _PATTERN_PART, after_clear=False)
    if math.isnan(p_value):
        evidence = Evidence.DESCRIBED
    return Finding(Kind.PATTERN_GAP, evidence, fit.dissimilarity, p_value=p_value)
