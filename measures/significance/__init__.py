"""Tests of symmetry and marginal homogeneity, changes in share, and agreement."""

from measures.significance.agreement import COEFFICIENTS, Agreement, Kappa, agreement, kappa
from measures.significance.catalogue import TESTS, SignificanceTest, run_test
from measures.significance.imbalances import imbalance_p_values
from measures.significance.mirror_pairs import small_counts
from measures.significance.results import (
    BowkerResult,
    McNemarResult,
    SignedRankResult,
    TestResult,
    TrendResult,
)
from measures.significance.shares import share_changes

__all__ = [
    "COEFFICIENTS",
    "TESTS",
    "Agreement",
    "BowkerResult",
    "Kappa",
    "McNemarResult",
    "SignedRankResult",
    "SignificanceTest",
    "TestResult",
    "TrendResult",
    "agreement",
    "imbalance_p_values",
    "kappa",
    "run_test",
    "share_changes",
    "small_counts",
]
