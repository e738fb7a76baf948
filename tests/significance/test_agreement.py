import math

import numpy as np
import pytest
from hypothesis import given
from statsmodels.stats.inter_rater import cohens_kappa

from benchmarks.coverage.truths import named, sample
from measures import Table, TableError, load_dataset
from measures.significance import kappa
from tests.reference import reference
from tests.strategies import dense_counts, sparse_counts

REFERENCE = reference("models")
WEIGHTS = ("plain", "linear", "quadratic")


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    for weights, (value, se) in REFERENCE[name]["kappa"].items():
        result = kappa(load_dataset(name), weights)
        assert (result.value, result.se) == pytest.approx((value, se), abs=1e-5)
        assert (result.low, result.high) == pytest.approx(
            (value - 1.96 * se, value + 1.96 * se), abs=3e-5
        )


@pytest.mark.filterwarnings("ignore::RuntimeWarning:statsmodels")
@pytest.mark.parametrize("weights", WEIGHTS)
@given(dense_counts())
def test_agrees_with_statsmodels_with_an_empty_category(weights, counts):
    counts = np.insert(np.insert(counts, 1, 0, axis=0), 1, 0, axis=1)
    result = kappa(counts, weights)
    theirs = cohens_kappa(counts, wt=None if weights == "plain" else weights)
    assert (result.value, result.se) == pytest.approx((theirs.kappa, theirs.std_kappa))


@pytest.mark.parametrize("weights", WEIGHTS)
@given(sparse_counts(2).filter(lambda counts: counts.sum() > counts.diagonal().max()))
def test_interval_has_width(weights, counts):
    result = kappa(counts, weights)
    assert -1 <= result.low < result.high <= 1
    assert result.low <= result.value <= result.high


@pytest.mark.parametrize(
    ("counts", "value"), [([[9, 0], [0, 4]], 1), ([[70, 30], [0, 0]], 0), ([[0, 6], [6, 0]], -1)]
)
def test_no_variance_is_not_certainty(counts, value):
    result = kappa(counts)
    assert result.value == pytest.approx(value) and math.isnan(result.se)
    assert result.high - result.low > 0.1


@pytest.mark.parametrize(
    ("truth", "n"),
    [
        ([[0.48, 0.02], [0.02, 0.48]], 20),
        ([[0.9, 0.03], [0.03, 0.04]], 50),
        (np.outer([0.9, 0.1], [0.85, 0.15]), 150),
    ],
)
def test_coverage_where_the_wald_interval_fails(truth, n):
    value = cohens_kappa(np.array(truth)).kappa
    samples = np.random.default_rng(0).multinomial(n, np.ravel(truth), 400).reshape(-1, 2, 2)
    assert np.mean([k.low <= value <= k.high for k in map(kappa, samples)]) > 0.92


@pytest.mark.parametrize("n", [120, 300])
def test_quadratic_kappa_allows_for_rare_large_disagreements(n):
    truth, rng = named("gross"), np.random.default_rng(0)
    value = cohens_kappa(truth, wt="quadratic").kappa
    found = [kappa(sample(truth, n, rng), "quadratic") for _ in range(400)]
    assert np.mean([k.low <= value <= k.high for k in found]) > 0.92


def test_numbers_that_do_not_exist():
    assert math.isnan(kappa([[7, 0], [0, 0]]).value)
    result = kappa([[0.4, 0.1], [0.1, 0.4]])
    assert result.value == pytest.approx(0.6) and math.isnan(result.low)
    assert "sample size" in result.notes[0]


def test_bad_arguments():
    with pytest.raises(TableError, match="nominal"):
        kappa(Table(np.eye(3), ordered=False), "linear")
    with pytest.raises(TableError, match="plain, linear, quadratic"):
        kappa(np.eye(3), "cubic")
    with pytest.raises(TableError, match="every count is 0"):
        kappa(np.zeros((3, 3)))
