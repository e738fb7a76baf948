import math

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from scipy.optimize import linprog, minimize
from scipy.special import log_expit
from scipy.stats import binomtest

from measures import Table
from measures.models import fit, ratio_limits
from tests.strategies import dense_counts, sparse_counts

LINEAR = ("s", "cs", "ldps", "dps", "qs", "eqs", "qi", "independence")


def loglinear_design(size, model):
    """The textbook Poisson design, with the reported parameters last."""
    i, j = np.divmod(np.arange(size**2), size)

    def levels(factor):
        return (factor[:, None] == np.unique(factor)) * 1.0

    pair = levels(np.minimum(i, j) * size + np.maximum(i, j))
    row, column, above = levels(i), levels(j)[:, 1:], j > i
    terms = {
        "s": [pair],
        "cs": [pair, above],
        "ldps": [pair, (j - i) * above],
        "dps": [pair, levels((j - i) * above)[:, 1:]],
        "qs": [pair, column],
        "eqs": [pair, column, above],
        "qi": [row, column, row * levels(j)],
        "independence": [row, column],
    }
    return np.column_stack(terms[model])


@pytest.mark.parametrize("model", LINEAR)
@settings(max_examples=12)
@given(dense_counts(4, 7).filter(lambda counts: (counts != counts.T).sum() > 8))
def test_agrees_with_statsmodels(model, counts):
    design = loglinear_design(len(counts), model)
    glm = sm.GLM(counts.ravel(), design, family=sm.families.Poisson()).fit(tol=1e-10)
    result = fit(counts, model, level=0.9)
    assert (result.g2, result.x2, result.df) == pytest.approx(
        (glm.deviance, glm.pearson_chi2, glm.df_resid), abs=1e-6
    )
    np.testing.assert_allclose(result.fitted.ravel(), glm.mu, rtol=1e-6)
    np.testing.assert_allclose(result.residuals.ravel(), glm.resid_pearson, atol=1e-5)
    theirs = np.c_[glm.params, glm.conf_int(0.1)][design.shape[1] - len(result.ratios) :]
    ours = result.parameters[["estimate", "low", "high"]].to_numpy()
    np.testing.assert_allclose(ours, np.exp(theirs), rtol=1e-4)
    assert result.aic == pytest.approx(glm.deviance - 2 * glm.df_resid)


def facial_set(counts, design):
    """The cells that some table with the same sufficient statistics fills."""
    cells = np.eye(len(counts))
    found = linprog(
        np.r_[-np.ones(len(counts)), np.zeros(len(counts) + 1)],
        A_eq=np.c_[design.T @ np.c_[cells, cells], -design.T @ counts],
        b_eq=np.zeros(design.shape[1]),
        bounds=[(0, 1)] * len(counts) + [(0, None)] * (len(counts) + 1),
    )
    return found.x[: len(counts)] > 0.5


@pytest.mark.parametrize("model", LINEAR)
@given(sparse_counts(3, 6).filter(np.any))
def test_sparse_fits_are_the_extended_maximum(model, counts):
    design, fitted = loglinear_design(len(counts), model), fit(counts, model).fitted.ravel()
    face = facial_set(counts.ravel(), design)
    assert ((fitted > 0) == face).all()
    np.testing.assert_allclose(fitted @ design, counts.ravel() @ design, atol=1e-7)
    logs = np.log(fitted[face])
    np.testing.assert_allclose(design[face] @ np.linalg.lstsq(design[face], logs)[0], logs, 0, 1e-7)


def test_the_sentence():
    assert fit([[1, 23], [10, 1]], "cs").parameters.meaning.item() == (
        "A move to “2” is made by 2.3 times as many subjects as the same move back."
    )


@pytest.mark.parametrize("moves", [1, 10, 10**9])
def test_a_lone_ratio_at_a_limit_has_the_exact_bound(moves):
    table = Table([[1, moves, 0], [0, 1, 0], [0, 0, 1]])
    bound = 1 / math.expm1(-math.log(0.025) / moves)
    assert bound / (1 + bound) == pytest.approx(binomtest(moves, moves).proportion_ci().low)
    for model in ("cs", "ldps", "dps", "qs"):
        assert fit(table, model).ratios[0][1:4] == pytest.approx((math.inf, bound, math.inf), 1e-5)
        assert fit(table.transpose(), model).ratios[0][1:4] == pytest.approx(
            (0, 0, 1 / bound), 1e-5
        )
        assert "limit" in fit(table, model).notes[0]


def test_a_one_sided_limit_profiles_out_the_other_ratios():
    counts = np.array([[0, 6, 3], [2, 0, 5], [0, 0, 0]])
    finite, endless = fit(counts, "qs").ratios
    assert (finite.estimate, endless.estimate) == pytest.approx((3, math.inf))

    def loss(second, third):
        pulls = np.array([0, second, third])
        return -(counts * log_expit(pulls - pulls[:, None])).sum()

    at_limit = minimize(lambda x: loss(x[0], math.log(endless.low)), [0]).fun
    assert math.exp(loss(math.log(3), 60) - at_limit) == pytest.approx(0.025, rel=1e-4)


def test_a_limit_beyond_the_budget_is_missing_with_a_note(monkeypatch):
    monkeypatch.setattr(ratio_limits, "PROFILE_BUDGET", 0)
    result = fit([[0, 6, 3], [2, 0, 5], [0, 0, 0]], "qs")
    assert math.isnan(result.ratios[1].low) and "could not be computed" in repr(result)


@pytest.mark.parametrize(
    ("counts", "model", "expected"),
    [
        ([[0, 9, 0], [0, 0, 9], [9, 0, 0]], "eqs", [math.inf]),
        ([[0, 0, 9], [9, 0, 0], [0, 9, 0]], "eqs", [0]),
        ([[0, 9, 9], [0, 0, 9], [0, 0, 0]], "eqs", [math.nan]),
        ([[0, 0, 4], [0, 0, 4], [0, 0, 0]], "qs", [math.nan, math.inf]),
        ([[1, 6, 0], [2, 1, 4], [0, 0, 1]], "dps", [5, math.nan]),
        ([[1, 6, 0, 0], [2, 1, 0, 0], [0, 0, 1, 1], [0, 0, 4, 1]], "qs", [3, 0.25]),
        ([[0, 2, 2], [2, 6, 2], [2, 2, 2]], "qi", [0, 3, 1]),
        ([[5, 0, 0, 0], [0, 4, 2, 2], [0, 2, 4, 2], [0, 2, 2, 4]], "qi", [math.inf, 2, 2, 2]),
    ],
)
def test_ratios_at_limits_or_left_open(counts, model, expected):
    np.testing.assert_allclose(fit(counts, model).parameters.estimate, expected)


def test_a_fitted_count_too_small_for_a_float_leaves_g2_finite():
    counts = np.zeros((60, 60))
    counts[0, 1], counts[59, 0] = 1e9, 1
    odds = (1e9 - 59) / 59
    expected = 2 * (1e9 * math.log1p(1 / odds) + 59 * math.log(odds))
    assert fit(counts, "ldps").g2 == pytest.approx(expected)
