"""Small seeded runs of the kind that benchmarks/coverage.py makes, in which Wald fails."""

import numpy as np
import pytest

from benchmarks.coverage.truths import named
from measures import load_dataset
from measures.inference.simulation import simulate

SPARSE = load_dataset("japan-occupation8-1965").counts


@pytest.mark.parametrize(
    ("truth", "measure", "n"),
    [
        (SPARSE, "s", 300),
        (SPARSE + SPARSE.T, "s", 1866),
        (load_dataset("japan-occupation-1975"), "qs", 200),
        ([[1 + (i < j) for j in range(8)] for i in range(8)], "ls", 700),
    ],
)
def test_calibrated_intervals_cover_where_wald_does_not(truth, measure, n):
    summary = simulate(truth, measure, n, samples=120).summary.set_index("method")
    assert summary.loc["calibrated", "coverage"] >= 0.9 > summary.loc["wald", "coverage"]
    assert summary.loc["calibrated", ["out_of_range", "no_interval"]].sum() == 0
    assert summary.loc["calibrated", "median_width"] < 1.6 * summary.loc["wald", "median_width"]


RARE_PAIRS = [[25, 2, 1.5, 0.2], [6, 36, 8, 0.2], [3, 8, 120, 8], [0, 0, 19, 80]]


@pytest.mark.parametrize(
    ("truth", "measure", "n", "lam"),
    [(named("stages"), "s", 3000, -0.9), (RARE_PAIRS, "qs-power", 400, 0.0)],
)
def test_intervals_allow_for_moves_that_never_happen(truth, measure, n, lam):
    found = simulate(truth, measure, n, lam, samples=40, intervals="calibrated")
    assert found.summary["coverage"].item() >= 0.9


def test_a_few_movers_among_many_categories_are_not_taken_for_a_shift():
    steps = np.abs(np.subtract.outer(np.arange(12), np.arange(12)))
    truth = np.exp(-steps / 1.5) + 6 * np.eye(12)
    found = simulate(truth, "mh-ordinal", 37, samples=30, intervals="calibrated")
    assert found.truth() == 0 and found.summary["coverage"].item() >= 0.9
