"""The adjusted difference in a score's own units, against the reference and statsmodels."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from measures import Table, TableError, adjusted_difference, read_tables
from measures.studies import adjusted
from tests.reference import reference
from tests.studies.data import literal_se

INPUTS = Path(__file__).parents[1] / "reading" / "inputs" / "scores"


def score_rows(seed, n=120):
    rng = np.random.default_rng(seed)
    before, arm = rng.normal(25, 7, n).round(), (rng.random(n) < 0.4) * 1
    after = (0.6 * before + rng.normal(8, 5, n) - 4 * arm).round()
    design = {"w": rng.uniform(0.5, 2, n) * (1 + arm), "site": np.arange(n) % 24}
    return pd.DataFrame({"before": before, "after": after, "arm": arm, **design})


def table_of(rows, **more):
    """Count the rows under only the values that they use, as a file of their own would be."""
    values = sorted({*rows["before"], *rows["after"]})
    counts = pd.crosstab(rows["before"], rows["after"]).reindex(index=values, columns=values)
    return Table(counts.fillna(0).to_numpy(), [f"{x:.12g}" for x in values], **more)


def arms_apart(rows):
    return [table_of(rows[rows["arm"] == arm]) for arm in (1, 0)]


def figures(found):
    return found.value, found.low, found.high, found.p_value, found.df


def by_statsmodels(formula, rows):
    fit = smf.ols(formula, rows).fit(cov_type="HC1", use_t=True)
    return fit.params["arm"], *fit.conf_int().loc["arm"], fit.pvalues["arm"], fit.df_resid


def test_the_reference_trial():
    case = reference("scores")["trial"]
    rows = pd.read_csv(INPUTS / case["file"])
    tables = read_tables(rows, rows="score_baseline", columns="score_final", group="arm")
    a, b = (next(x for x in tables if case[key] in x.name) for key in "ab")
    found = adjusted_difference(a, b, scores="values")
    assert {key: getattr(found, key) for key in case["adjusted"]} == pytest.approx(
        case["adjusted"], abs=1e-10
    )


@pytest.mark.parametrize("unit", [1, 1e-6, 1e6])
def test_tables_with_different_values_meet_by_value_in_either_order(unit):
    rows = score_rows(0)
    rows[["before", "after"]] *= unit
    a, b = arms_apart(rows)
    assert a.labels != b.labels
    for pair in ((a, b), (a.reverse(), b), (a.reverse(), b.reverse())):
        found = adjusted_difference(*pair, scores="values")
        assert figures(found) == pytest.approx(by_statsmodels("after ~ arm + before", rows))


def test_labels_that_are_not_numbers_count_as_their_positions():
    rows = score_rows(1)
    rows[["before", "after"]] = (rows[["before", "after"]] // 10).clip(1, 3)
    a, b = (x.replace(labels=["Low", "Mid", "High"]) for x in arms_apart(rows))
    found = adjusted_difference(a, b.reverse(), scores="values")
    assert figures(found) == pytest.approx(by_statsmodels("after ~ arm + before", rows))
    with pytest.raises(TableError, match="same categories"):
        adjusted_difference(a, np.ones((3, 3)), scores="values")


def test_a_constant_baseline_leaves_the_difference_in_final_means():
    rows = score_rows(2)
    expected = pytest.approx(by_statsmodels("after ~ arm", rows))
    tables = sorted(
        read_tables(rows, rows="before", columns="after", group="arm"), key=lambda x: x.n
    )
    assert (
        figures(adjusted_difference(*map(adjusted.ends_only, tables), scores="values")) == expected
    )
    assert figures(adjusted.final_difference(*arms_apart(rows))) == expected


@pytest.mark.parametrize("cluster", [None, "site"])
def test_a_survey_is_linearised(cluster):
    rows = score_rows(3)
    fit = smf.wls("after ~ arm + before", rows, weights=rows["w"]).fit()
    influence = (fit.model.exog @ fit.normalized_cov_params)["arm"] * fit.resid
    tables = read_tables(
        rows, rows="before", columns="after", group="arm", weight="w", cluster=cluster
    )
    found = adjusted_difference(*sorted(tables, key=lambda x: x.n), scores="values")
    assert found.value == pytest.approx(fit.params["arm"])
    assert found.se == pytest.approx(literal_se(influence, rows["w"], clusters=rows.get(cluster)))
    assert found.df <= (23 if cluster else 119)


def test_what_cannot_be_estimated_says_why():
    rows = score_rows(4)

    def found(rows):
        return adjusted_difference(*arms_apart(rows), scores="values")

    exact = found(rows.assign(after=(rows["before"] + 0.3 * rows["arm"] + 0.1).round(1)))
    assert exact.value == pytest.approx(0.3) and math.isnan(exact.low)
    assert adjusted.NO_SCATTER in exact.notes
    confounded = found(rows.assign(before=10.1 + rows["arm"]))
    assert math.isnan(confounded.value) and adjusted.ONE_START_EACH in confounded.notes
    tiny = found(rows.drop(rows.index[rows["arm"] == 1][9:]))
    assert math.isnan(tiny.low) and adjusted.TOO_SMALL in tiny.notes
    assert adjusted.EXTRAPOLATED in found(rows.assign(arm=(rows["before"] > 25) * 1)).notes


def test_it_refuses_other_scores_and_nominal_tables():
    with pytest.raises(TableError, match="ranks, values"):
        adjusted_difference(np.ones((3, 3)), np.ones((3, 3)), scores="points")
    with pytest.raises(TableError, match="nominal"):
        adjusted_difference(Table(np.ones((3, 3)), ordered=False), np.ones((3, 3)), scores="values")
