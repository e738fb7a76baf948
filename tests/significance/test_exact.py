from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, binomtest

from measures.significance import exact, run_test

TABLES = [
    [[5, 4, 1], [0, 4, 3], [2, 1, 5]],
    [[1, 2, 0, 1], [0, 0, 3, 1], [0, 0, 2, 2], [1, 0, 0, 0]],
    [[0, 3, 0, 0], [1, 0, 0, 0], [0, 0, 0, 4], [0, 0, 0, 0]],
    [[0, 6, 0], [0, 0, 6], [6, 0, 0]],
]


def bowker(m):
    return ((m - m.T) ** 2 / np.maximum(m + m.T, 1)).sum() / 2


def stuart_maxwell(m):
    change = m.sum(0) - m.sum(1)
    return change @ np.linalg.pinv(np.diag((m + m.T).sum(1)) - m - m.T, 1e-10) @ change


def trend(m):
    return abs(np.arange(len(m)) @ (m.sum(0) - m.sum(1)))


STATISTICS = {"symmetry-exact": bowker, "stuart-maxwell": stuart_maxwell, "marginal-trend": trend}


def by_listing(counts, statistic):
    counts = np.array(counts)
    i, j = np.triu_indices(len(counts), 1)
    totals, threshold = counts[i, j] + counts[j, i], statistic(counts) - 1e-9
    extreme = []
    for above in product(*(range(total + 1) for total in totals)):
        counts[i, j], counts[j, i] = above, totals - above
        if statistic(counts) >= threshold:
            extreme.append(above)
    return binom.pmf(extreme, totals, 0.5).prod(axis=1).sum()


@pytest.mark.parametrize("name", STATISTICS)
@pytest.mark.parametrize("counts", TABLES)
def test_both_routes_match_a_listing_of_every_table(counts, name, monkeypatch):
    expected = by_listing(counts, STATISTICS[name])
    result = run_test(counts, name, exact=True)
    assert (result.p_value, result.method) == (pytest.approx(expected), "exact")
    monkeypatch.setattr(exact, "ENUMERATION_BUDGET", 0)
    assert run_test(counts, name, exact=True).p_value == pytest.approx(expected, abs=0.015)


def test_monte_carlo_is_seeded_and_near_chi_squared_on_large_counts():
    counts = np.random.default_rng(1).poisson(1e9, (5, 5))
    first, again, other = (run_test(counts, "symmetry-exact", seed=seed) for seed in (1, 1, 2))
    assert first == again and first.p_value != other.p_value
    assert first.method == "Monte Carlo, 9,999 draws"
    assert first.p_value == pytest.approx(run_test(counts, "bowker").p_value, abs=0.015)


def test_monte_carlo_never_gives_zero():
    assert run_test(np.triu(np.full((6, 6), 10**6)), "symmetry-exact").p_value == 1 / 10_000


def test_one_huge_pair_is_exact():
    result = run_test([[0, 3 * 10**9], [3 * 10**9 + 10**5, 0]], "symmetry-exact")
    assert result.method == "exact"
    assert result.p_value == pytest.approx(binomtest(3 * 10**9, 6 * 10**9 + 10**5).pvalue)


def test_margin_tests_name_the_null_of_their_exact_route():
    result = run_test(TABLES[0], "bhapkar", exact=True)
    assert result.p_value == pytest.approx(by_listing(TABLES[0], stuart_maxwell))
    assert "exact under symmetry" in result.notes[-1]
