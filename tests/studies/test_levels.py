"""Small seeded runs of benchmarks/studies.py. Taking the rows for a simple sample fails them."""

import numpy as np
import pytest

from benchmarks import studies
from measures import estimate, run_joint_test, run_test

RUNS = 250
MOST = 0.075 + 2 * (0.075 * 0.925 / RUNS) ** 0.5


@pytest.mark.parametrize("title", ["weights, n 1,000", "20 clusters and weights, n 1,500"])
def test_a_survey_holds_its_level(title):
    rng = np.random.default_rng(5)
    truth, errors = studies.truth_of(3, rng, 0), []
    for _ in range(RUNS):
        (table,) = studies.survey(truth, studies.PLANS[title], rng)
        found = estimate(table, "psi")
        errors += [(run_test(table, "stuart-maxwell").p_value < 0.05, found.low * found.high > 0)]
    assert 0.01 < np.mean(errors, axis=0).min() <= np.mean(errors, axis=0).max() < MOST


def test_domains_of_one_survey_hold_their_level():
    rng = np.random.default_rng(6)
    truth, plan = studies.truth_of(3, rng, 0.3), studies.PLANS["20 clusters, n 400"]
    samples = (studies.survey(truth, plan, rng, 0.25) for _ in range(RUNS))
    p_values = [
        [run_joint_test(x, name).p_value for name in ("equal-change", "adjusted")] for x in samples
    ]
    rates = (np.array(p_values) < 0.05).mean(0)
    assert 0.01 < rates.min() <= rates.max() < MOST
