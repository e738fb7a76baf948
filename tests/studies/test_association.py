"""Constant fluidity and UNIDIFF, against R's gnm, statsmodels and tables that fit exactly."""

import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from measures import Table, TableError, compare_association, load_dataset
from measures.studies.association import EMPTY_MARGINS, TOO_NARROW
from tests.reference import reference

STUDIES = reference("scores")["association"]
COUNTRIES = np.array(STUDIES["three_countries"]["counts"])


def truths(strengths, size, rng):
    steps = np.abs(np.subtract.outer(range(size), range(size)))
    pattern = 0.8 * np.eye(size) - 2.4 * steps / size
    rows, columns = rng.normal(0, 0.5, (2, len(strengths), size, 1))
    cells = np.exp(np.multiply.outer(strengths, pattern) + rows + columns.mT)
    return cells / cells.sum((1, 2), keepdims=True)


def sparse(seed):
    rng = np.random.default_rng(seed)
    return rng.poisson(300 * truths([1, 0.7, 1.3], 9, rng))


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_the_models_match_the_reference(study):
    found = compare_association(study["counts"])
    for model in ("independence", "constant", "unidiff"):
        for field, expected in study[model].items():
            assert getattr(getattr(found, model), field) == pytest.approx(expected, rel=1e-6)
    strength = found.strength
    assert strength["value"].tolist() == pytest.approx(study["strength"], rel=1e-6)
    errors = np.log(strength["high"] / strength["value"]) / 1.959964
    assert errors.tolist() == pytest.approx(study["log_se"], rel=1e-5)
    bic = study["unidiff"]["g2"] - study["unidiff"]["df"] * math.log(np.sum(study["counts"]))
    assert found.unidiff.bic == pytest.approx(bic) and not found.notes


def test_tables_that_follow_the_model_give_back_their_strengths():
    strengths = [1, 0.3, 1.5, 2.5]
    found = compare_association(5000 * truths(strengths, 6, np.random.default_rng(1)))
    assert found.strength["value"].tolist() == pytest.approx(strengths, rel=1e-6)
    assert found.unidiff.g2 == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("counts", [COUNTRIES, sparse(1), sparse(2)])
def test_reordering_the_tables_only_rescales_the_strengths(counts):
    found, turned = compare_association(counts), compare_association(counts[::-1])
    values = found.strength["value"].to_numpy()
    assert turned.strength["value"].tolist() == pytest.approx(values[::-1] / values[-1], rel=1e-5)
    assert turned.strength["low"].iloc[-1] == pytest.approx(
        1 / found.strength["high"].iloc[-1], 1e-4
    )
    assert turned.unidiff.g2 == pytest.approx(found.unidiff.g2)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(3))
def test_sparse_tables_agree_with_a_poisson_regression(seed):
    counts = sparse(seed)
    frame = pd.DataFrame([(*at, n) for at, n in np.ndenumerate(counts)], columns=[*"kijn"])
    formula = "n ~ C(k) * C(i) + C(k) * C(j) + C(i) * C(j)"
    fit = smf.glm(formula, frame, family=sm.families.Poisson()).fit()
    found = compare_association(counts)
    assert found.constant.g2 == pytest.approx(fit.deviance, rel=1e-6)
    assert found.unidiff.g2 <= found.constant.g2 < found.independence.g2


def test_the_robust_interval_is_wider_only_where_the_tables_are_sparse():
    def widths(counts, robust):
        found = compare_association(counts, robust=robust)
        return np.log(found.strength["high"] / found.strength["low"])[1:].to_numpy()

    assert widths(COUNTRIES, True) == pytest.approx(widths(COUNTRIES, False), rel=0.05)
    assert (widths(sparse(1), True) > 1.1 * widths(sparse(1), False)).all()
    assert TOO_NARROW in compare_association(sparse(1)).notes


def test_an_empty_category_is_as_if_dropped():
    padded = compare_association(np.pad(COUNTRIES, ((0, 0), (1, 0), (1, 0))))
    expected = STUDIES["three_countries"]["unidiff"]
    assert padded.unidiff[:2] == (pytest.approx(expected["g2"]), expected["df"])
    assert EMPTY_MARGINS in padded.notes


def test_an_empty_row_in_one_table_costs_its_degrees_of_freedom():
    counts = COUNTRIES.copy()
    counts[2, 4] = 0
    found = compare_association(counts)
    assert [x.df for x in (found.independence, found.constant, found.unidiff)] == [44, 28, 26]
    assert found.strength["low"].notna().all()


@pytest.mark.parametrize(
    "counts",
    [
        [np.eye(3) * 10, [[10, 5, 2], [4, 10, 5], [2, 6, 10]]],  # an infinite strength
        [[[30, 10], [10, 30]], [[10, 30], [30, 10]]],  # a saddle
    ],
)
def test_a_fit_that_does_not_converge_is_not_shown(counts):
    found = compare_association(counts)
    assert math.isnan(found.unidiff.g2) and found.strength["value"].isna().all()
    assert math.isfinite(found.constant.g2) and "did not converge" in " ".join(found.notes)


def test_an_opposite_association_has_a_negative_strength_and_no_interval():
    found = compare_association([[[30, 10], [10, 30]], [[10, 20], [30, 10]]])
    assert found.strength["value"][1] == pytest.approx(math.log(1 / 6) / math.log(9))
    assert math.isnan(found.strength["low"][1]) and "other way" in found.notes[-1]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (COUNTRIES[:1], "at least two"),
        ([COUNTRIES[0], Table(COUNTRIES[1], n=500, design_effect=2)], "simple random"),
        ([load_dataset(f"respiratory-active-{x}") for x in ("1-2", "2-3")], "same subjects"),
        ([[[5, 5], [0, 0]], [[5, 2], [2, 5]]], "one row"),
        (np.ones((2, 21, 21)), "at most 20"),
    ],
)
def test_what_cannot_be_compared_is_refused_with_the_reason(tables, cause):
    with pytest.raises(TableError, match=cause):
        compare_association(tables)
