"""The mean change and the signed-rank test, against reference values and SciPy."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from measures import Table, TableError, mean_change, read_table, run_test
from tests.reference import reference

SCORES = reference("scores")
FILES = Path(__file__).parents[1] / "reading" / "inputs" / "scores"


def table_of(before, after):
    values = sorted({*before, *after})
    counts = pd.crosstab(np.array(before), np.array(after))
    return Table(counts.reindex(index=values, columns=values, fill_value=0).to_numpy(), values)


def marks():
    frame = pd.read_csv(FILES / "marks.csv")
    return table_of(frame.mark_pre, frame.mark_post)


CASES = [("marks", marks()), ("ratings", Table(SCORES["ratings"]["counts"], list("abcd")))]


@pytest.mark.parametrize(("name", "table"), CASES)
def test_the_mean_change_matches_the_reference(name, table):
    found = mean_change(table)
    for field, expected in SCORES[name]["mean_change"].items():
        assert getattr(found, field) == pytest.approx(expected, rel=1e-8), field


@pytest.mark.parametrize(("name", "table"), CASES)
def test_the_signed_rank_test_matches_the_reference(name, table):
    expected, found = SCORES[name]["signed_rank"], run_test(table, "signed-rank")
    assert found.statistic == expected["statistic"]
    assert found.p_value == pytest.approx(expected["p_value"], rel=1e-8)
    assert found.rank_biserial == pytest.approx(expected["rank_biserial"], rel=1e-8)
    exact = run_test(table, "signed-rank", exact=True)
    assert exact.p_value == pytest.approx(expected["exact_p"], rel=1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_decimal_scores_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    tenths = rng.integers(-20, 30, 20 + seed)
    later = tenths + rng.integers(-4, 7, len(tenths))
    table = table_of(tenths / 10, later / 10)
    found, paired = mean_change(table, 0.9), stats.ttest_rel(later / 10, tenths / 10)
    assert (found.t, found.p_value) == pytest.approx((paired.statistic, paired.pvalue))
    assert (found.low, found.high) == pytest.approx(paired.confidence_interval(0.9))
    assert found.median_before == pytest.approx(np.median(tenths) / 10)
    assert found.median_after == pytest.approx(np.median(later) / 10)
    # In whole tenths, so that rounding breaks none of SciPy's ties.
    ranked = stats.wilcoxon(later - tenths, method="approx", correction=False)
    assert run_test(table, "signed-rank").p_value == pytest.approx(ranked.pvalue)


def test_values_follow_the_labels_and_not_their_order():
    table = marks()
    assert mean_change(table.reverse()).value == pytest.approx(mean_change(table).value)
    assert mean_change(table.transpose()).high == pytest.approx(-mean_change(table).low)
    assert run_test(table.reverse(), "signed-rank").statistic == 1078


def test_a_cluster_sample_has_the_error_of_its_clusters_totals():
    rng = np.random.default_rng(3)
    frame = pd.DataFrame({"school": np.repeat(range(20), 8), "w": rng.uniform(1, 3, 160)})
    frame["before"] = rng.integers(0, 20, 160)
    frame["after"] = frame.before + rng.integers(0, 4, 160) + frame.school % 3
    table = read_table(frame, rows="before", columns="after", weight="w", cluster="school")
    change = frame.after - frame.before
    mean = np.average(change, weights=frame.w)
    totals = (frame.w * (change - mean)).groupby(frame.school).sum() / frame.w.sum()
    found = mean_change(table)
    assert (found.value, found.df) == (pytest.approx(mean), 19)
    assert found.se == pytest.approx(math.sqrt(20 / 19 * (totals**2).sum()))
    with pytest.raises(TableError, match="Use the mean change"):
        run_test(table, "signed-rank")


@pytest.mark.parametrize("pairs", [([1, 2, 3], [3, 4, 5]), ([1], [4]), ([0.1, 0.2], [0.4, 0.5])])
def test_equal_changes_give_no_interval_and_say_why(pairs):
    found = mean_change(table_of(*pairs))
    assert found.value == pytest.approx(pairs[1][0] - pairs[0][0])
    assert math.isnan(found.low) and "same amount" in found.notes[-1]


def test_nobody_changed():
    found = run_test(np.eye(3) * 4, "signed-rank", exact=True)
    assert (found.statistic, found.p_value, found.rank_biserial) == (0, 1, 0)


def test_nominal_categories_have_no_mean():
    with pytest.raises(TableError, match="nominal"):
        mean_change(Table(np.ones((3, 3)), ordered=False))
