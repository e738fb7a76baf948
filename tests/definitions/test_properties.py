from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from measures import MEASURES
from measures.definitions import evaluate, gradients, values
from tests.strategies import dense_counts, sparse_counts

lambdas = st.floats(-0.9, 4)
tables = dense_counts() | sparse_counts()


def value(name, counts, lam=0.0):
    return values(MEASURES[name], counts, [lam]).item()


def same(a, b):
    assert_allclose(a, b, rtol=1e-9, atol=1e-13)


@given(tables, lambdas)
def test_range(counts, lam):
    for name, measure in MEASURES.items():
        found = value(name, counts, lam)
        assert np.isnan(found) or measure.range[0] <= found <= measure.range[1], name


@given(tables, lambdas)
def test_harmonic_is_at_most_geometric_is_at_most_arithmetic(counts, lam):
    assume(np.any(counts - np.diag(np.diag(counts))))
    for family in ("mh pmh lmh", "mh-ordinal cpmh clmh", "s ps ls", "s-ordinal cps cls"):
        arithmetic, geometric, harmonic = (value(name, counts, lam) for name in family.split())
        assert harmonic <= geometric * (1 + 1e-12)
        assert geometric <= arithmetic * (1 + 1e-12)


@given(tables)
def test_quasi_symmetry_is_the_sum_of_its_parts(counts):
    same(value("qs", counts), value("gqs", counts) + value("eqs", counts))


@given(tables, lambdas, st.randoms(use_true_random=False))
def test_nominal_measures_ignore_the_order(counts, lam, random):
    order = random.sample(range(len(counts)), len(counts))
    for name, measure in MEASURES.items():
        if not measure.needs_order:
            same(value(name, counts[np.ix_(order, order)], lam), value(name, counts, lam))


@given(tables, lambdas)
def test_transposing_flips_directions_and_keeps_sizes(counts, lam):
    for name, measure in MEASURES.items():
        same(value(name, counts.T, lam), value(name, counts, lam) * (-1 if measure.signed else 1))


@given(tables, lambdas)
def test_reversing_swaps_forward_and_reverse_forms(counts, lam):
    for name, measure in MEASURES.items():
        expected = value(measure.mirror or name, counts, lam) * (-1 if measure.signed else 1)
        same(value(name, counts[::-1, ::-1], lam), expected)


def test_a_measure_from_one_end_must_name_its_mirror():
    assert MEASURES["omega"].mirror == "omega-reverse"
    with pytest.raises(ValueError, match="twin"):
        replace(MEASURES["omega"], mirror=None)


@given(tables)
def test_lambda_one_and_two_agree(counts):
    for name in MEASURES:
        same(value(name, counts, 1), value(name, counts, 2))


@pytest.mark.parametrize("measure", MEASURES.values(), ids=MEASURES)
@settings(max_examples=15)
@given(counts=dense_counts(4, 5) | sparse_counts(4, 5), lam=lambdas)
def test_gradients_match_finite_differences(measure, counts, lam):
    size = len(counts)
    # Uneven weights keep pairs off exact balance, where a geometric mean has a kink.
    counts = counts * np.random.default_rng(size).uniform(0.5, 1.5, counts.shape)
    found, gradient = gradients(measure, counts, [lam])
    assume(1e-9 < abs(found.item()) < 1)
    steps = 1e-6 * np.eye(size * size).reshape(size, size, size, size) * counts
    change = values(measure, counts + steps, [lam]) - values(measure, counts - steps, [lam])
    assert_allclose(gradient[0] * counts, change[..., 0] / 2e-6, rtol=1e-4, atol=1e-8)


@pytest.mark.parametrize("measure", MEASURES.values(), ids=MEASURES)
def test_stacks_and_batches_match_single_tables(measure, monkeypatch):
    stack = np.random.default_rng(1).poisson(2, (2, 3, 4, 4))
    lams = [-0.5, 0, 1.5]
    singles = [[gradients(measure, table, [lam]) for lam in lams] for table in stack[1]]
    for batch in (1, 10**6):
        monkeypatch.setattr(evaluate, "BATCH", batch)
        found, gradient = gradients(measure, stack, lams)
        same(found[1], [[one[0][0] for one in row] for row in singles])
        same(gradient[1], [[one[1][0] for one in row] for row in singles])
        same(values(measure, stack, lams), found)
