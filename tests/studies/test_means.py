"""Mean changes between groups and between waves, against SciPy and the literal design variance."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from measures import adjusted_difference, read_tables
from measures.studies import adjusted, means
from measures.studies.waves import Waves
from tests.studies.data import literal_se
from tests.studies.test_adjusted_values import arms_apart, score_rows

VISITS = ["week0", "week4", "week8"]


def visit_rows(shifts=(0, 3, 6), n=60, seed=0):
    rng = np.random.default_rng(seed)
    scores = (rng.normal(25, 6, (n, 1)) + rng.normal(shifts, 4, (n, len(shifts)))).round()
    rows = pd.DataFrame(scores.astype(int), columns=VISITS)
    return rows.assign(w=rng.uniform(0.5, 2, n), site=np.arange(n) % 20, arm=np.arange(n) % 2)


def test_a_difference_in_mean_change_is_welchs():
    rows = score_rows(0)
    changes = [(rows["after"] - rows["before"])[rows["arm"] == arm] for arm in (1, 0)]
    test, (a, b) = stats.ttest_ind(*changes, equal_var=False), arms_apart(rows)
    found = means.change_difference(a, b.reverse(), 0.9)
    assert (found.low, found.high, found.p_value, found.df) == pytest.approx(
        (*test.confidence_interval(0.9), test.pvalue, test.df)
    )


@pytest.mark.parametrize("cluster", [None, "site"])
def test_a_surveys_difference_is_linearised(cluster):
    rows = score_rows(1)
    change, w, arm = rows["after"] - rows["before"], rows["w"], rows["arm"]
    totals = w.groupby(arm).transform("sum")
    mean = (w * change).groupby(arm).transform("sum") / totals
    influence = (2 * arm - 1) * (change - mean) / totals
    tables = read_tables(
        rows, rows="before", columns="after", group="arm", weight="w", cluster=cluster
    )
    found = means.change_difference(*sorted(tables, key=lambda table: table.n))
    assert found.value == pytest.approx(mean[arm == 1].iloc[0] - mean[arm == 0].iloc[0])
    assert found.se == pytest.approx(literal_se(influence, w, clusters=rows.get(cluster)))


def test_every_two_waves_have_the_paired_t_interval():
    rows = visit_rows()
    group = Waves(tuple(read_tables(rows[VISITS], waves=VISITS)))
    changes = means.wave_changes(group, 0.9)
    assert len(changes) == 3
    for (i, j), found in changes.items():
        test = stats.ttest_rel(rows[VISITS[j]], rows[VISITS[i]])
        assert (found.low, found.high, found.p_value) == pytest.approx(
            (*test.confidence_interval(0.9), test.pvalue)
        )
    for visit, found in zip(VISITS, means.wave_means(group), strict=True):
        own = rows[visit]
        limits = stats.ttest_1samp(own, 0).confidence_interval()
        assert found == pytest.approx((own.mean(), *limits, own.std(), own.median()))


def test_a_surveys_waves_are_linearised():
    rows = visit_rows()
    group = Waves(tuple(read_tables(rows, waves=VISITS, weight="w", cluster="site")))
    change, w = rows["week8"] - rows["week0"], rows["w"]
    mean, found = np.average(change, weights=w), means.wave_changes(group)[0, 2]
    se = literal_se((change - mean) / w.sum(), w, clusters=rows["site"])
    assert (found.value, found.se, found.df) == pytest.approx((mean, se, 19))


def test_changes_that_do_not_vary_have_no_interval():
    rows = visit_rows().assign(week8=lambda x: x["week0"] + 2)
    found = means.wave_changes(Waves(tuple(read_tables(rows[VISITS], waves=VISITS))))[0, 2]
    assert found.value == pytest.approx(2) and math.isnan(found.low)
    alike = score_rows(0).assign(after=lambda x: x["before"] + x["arm"])
    assert means.NO_ERROR in means.change_difference(*arms_apart(alike)).notes


def test_an_interval_that_is_known_to_be_short_has_a_caution():
    rows = score_rows(2)

    def notes(rows):
        return adjusted_difference(*arms_apart(rows), scores="values").notes

    assert not notes(rows)
    assert notes(rows.drop(rows.index[rows["arm"] == 1][15:])) == (adjusted.UNEVEN,)
    assert adjusted.PILED_UP in notes(rows.assign(after=rows["after"].clip(upper=10)))
