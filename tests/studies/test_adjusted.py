import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from measures import Table, TableError, adjusted_difference, read_tables
from measures.studies import adjusted
from tests.reference import reference
from tests.studies.data import literal_se, steps

CASES = reference("changes")["adjusted_difference"]


def trial_rows(seed, n=240):
    rng = np.random.default_rng(seed)
    before, arm = rng.integers(1, 5, n), (rng.random(n) < 0.3) * 1
    after = np.clip(before + rng.integers(-1, 2, n) - arm * (before > 2), 1, 4)
    design = {"w": rng.uniform(0.5, 2, n) * (1 + arm), "site": np.arange(n) % 24}
    return pd.DataFrame({"before": before, "after": after, "arm": arm, **design})


def arms_of(rows, **design):
    tables = read_tables(rows, rows="before", columns="after", group="arm", **design)
    return sorted(tables, key=lambda table: table.n)


@pytest.mark.parametrize("name", CASES)
def test_the_reference_differences(name):
    expected = dict(CASES[name])
    found = adjusted_difference(expected.pop("a"), expected.pop("b"))
    assert {key: getattr(found, key) for key in expected} == pytest.approx(expected, abs=1e-10)


def test_it_is_the_regression_coefficient_even_where_one_group_lacks_a_start():
    rows = trial_rows(0).query("arm == 0 or before > 1")
    fit = smf.ols("after ~ arm + C(before)", rows).fit(cov_type="HC1", use_t=True)
    found = adjusted_difference(*arms_of(rows), level=0.9)
    assert (found.value, found.low, found.high, found.p_value) == pytest.approx(
        (fit.params["arm"], *fit.conf_int(0.1).loc["arm"], fit.pvalues["arm"])
    )


@pytest.mark.parametrize("cluster", [None, "site"])
def test_a_survey_is_linearised(cluster):
    rows = trial_rows(1)
    fit = smf.wls("after ~ arm + C(before)", rows, weights=rows["w"]).fit()
    influence = (fit.model.exog @ fit.normalized_cov_params)["arm"] * fit.resid
    found = adjusted_difference(*arms_of(rows, weight="w", cluster=cluster))
    assert found.value == pytest.approx(fit.params["arm"])
    assert found.se == pytest.approx(literal_se(influence, rows["w"], clusters=rows.get(cluster)))
    assert found.df <= (23 if cluster else 239)


def test_a_scale_listed_backwards_is_turned_round():
    a, b = (Table(CASES["insomnia"][key], list("abcd")) for key in "ab")
    assert adjusted_difference(a, b.reverse()).value == pytest.approx(CASES["insomnia"]["value"])


def test_what_cannot_be_estimated_says_why():
    apart = adjusted_difference([[5, 3], [0, 0]], [[0, 0], [4, 6]])
    assert math.isnan(apart.value) and adjusted.NO_OVERLAP in apart.notes
    exact = adjusted_difference([[5, 0], [4, 0]], [[0, 3], [0, 6]])
    assert exact.value == pytest.approx(-1) and math.isnan(exact.low + exact.p_value)
    assert adjusted.ROUGH in adjusted_difference([[3, 1], [1, 3]], [[40, 9], [20, 30]]).notes


def test_it_needs_separate_groups_on_one_scale():
    with pytest.raises(TableError, match="same subjects"):
        adjusted_difference(*steps()[:2])
    with pytest.raises(TableError, match="nominal"):
        adjusted_difference(Table(np.ones((3, 3)), ordered=False), np.ones((3, 3)))
    with pytest.raises(TableError, match="same categories"):
        adjusted_difference(np.ones((3, 3)), np.ones((2, 2)))
