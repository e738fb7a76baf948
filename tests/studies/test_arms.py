"""The win probability and the common odds ratio, against R, SciPy and statsmodels."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.miscmodels.ordinal_model import OrderedModel

from measures import (
    Table,
    TableError,
    common_odds_ratio,
    load_dataset,
    read_tables,
    win_probability,
)
from measures.studies.arms import UNEQUAL_CUTS, odds_ratios_by_cut
from tests.reference import reference

TRIAL = reference("scores")["trials"]["insomnia"]
A, B = Table(TRIAL["a"]), Table(TRIAL["b"])


def ends(*counts):
    """A table whose subjects all started alike."""
    return Table(np.vstack([counts, np.zeros((len(counts) - 1, len(counts)))]))


def subjects(a, b):
    rows = [
        (g, i, j) for g, t in ((1, a), (0, b)) for (i, j), n in np.ndenumerate(t) for _ in range(n)
    ]
    return pd.DataFrame(rows, columns=["arm", "start", "end"])


def test_the_insomnia_trial_matches_the_reference():
    found = {
        "win_probability": win_probability(A, B),
        "odds_ratio": common_odds_ratio(A, B),
        "unadjusted_odds_ratio": common_odds_ratio(A, B, adjusted=False),
    }
    for name, effect in found.items():
        for field, expected in TRIAL[name].items():
            assert getattr(effect, field) == pytest.approx(expected, rel=1e-6), (name, field)
        assert not effect.notes


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(4))
def test_other_trials_agree_with_statsmodels_and_scipy(seed):
    a, b = np.random.default_rng(seed).poisson(2.5, (2, 3 + seed, 3 + seed))
    frame = subjects(a, b)
    terms = pd.get_dummies(frame[["arm", "start"]], columns=["start"], drop_first=True, dtype=float)
    fit = OrderedModel(frame.end, terms, distr="logit").fit(method="newton", disp=False)
    found = common_odds_ratio(a, b)
    assert math.log(found.value) == pytest.approx(fit.params["arm"], abs=1e-5)
    assert found.se == pytest.approx(fit.bse["arm"], rel=1e-3)
    u = stats.mannwhitneyu(frame.end[frame.arm == 1], frame.end[frame.arm == 0]).statistic
    assert win_probability(a, b).value == pytest.approx(u / a.sum() / b.sum())


@pytest.mark.parametrize("mirrored", [(B, A), (A.reverse(), B.reverse())])
def test_swapping_the_arms_or_the_ends_mirrors_each_effect(mirrored):
    odds, other = common_odds_ratio(A, B), common_odds_ratio(*mirrored)
    assert (other.value, other.low, other.p_value) == pytest.approx(
        (1 / odds.value, 1 / odds.high, odds.p_value)
    )
    wins, other = win_probability(A, B), win_probability(*mirrored)
    assert (other.value, other.low) == pytest.approx((1 - wins.value, 1 - wins.high))


def test_two_categories_give_woolfs_interval():
    found = common_odds_ratio(ends(10, 30), ends(20, 20))
    assert (found.value, found.se**2) == pytest.approx((3, 1 / 10 + 1 / 30 + 2 / 20))
    assert odds_ratios_by_cut(ends(10, 30), ends(20, 20)).tolist() == [3]


def test_empty_categories_and_a_start_with_one_outcome_change_nothing():
    wider = [np.insert(np.insert(t.counts, 2, 0, axis=0), 2, 0, axis=1) for t in (A, B)]
    for counts in wider:
        counts[2, -1] = 5  # all who started here ended at the top
    found = common_odds_ratio(*wider)
    assert (found.value, found.low) == pytest.approx(
        (TRIAL["odds_ratio"]["value"], TRIAL["odds_ratio"]["low"]), rel=1e-6
    )


@pytest.mark.parametrize(("b", "wins"), [((10, 10, 0, 0), 1), ((10, 5, 5, 0), 1 - 1 / 16)])
def test_arms_that_do_not_overlap_have_no_finite_odds_ratio(b, wins):
    a, b = ends(0, 0, 10, 10), ends(*b)
    found = common_odds_ratio(a, b)
    assert found.value == math.inf and math.isnan(found.low) and "no finite" in found.notes[-1]
    assert common_odds_ratio(b, a).value == 0
    assert win_probability(a, b).value == wins


def test_nothing_to_compare():
    assert math.isnan(common_odds_ratio(ends(0, 20), ends(0, 30)).value)
    apart = common_odds_ratio([[10, 10], [0, 0]], [[0, 0], [10, 10]])
    assert math.isnan(apart.value) and "started alike" in apart.notes[-1]
    tied = win_probability(ends(0, 20), ends(0, 30))
    assert tied.value == 0.5 and math.isnan(tied.low)


@pytest.mark.parametrize("effect", [win_probability, common_odds_ratio])
def test_a_tiny_group_gets_no_interval(effect):
    found = effect(ends(1, 2, 1), ends(50, 30, 20))
    assert math.isfinite(found.value) and math.isnan(found.low) and "too small" in found.notes[-1]


def test_a_treatment_that_helps_some_and_harms_others_is_cautioned():
    assert UNEQUAL_CUTS in common_odds_ratio(ends(40, 20, 40), ends(15, 70, 15)).notes
    assert UNEQUAL_CUTS in common_odds_ratio(ends(20, 20, 30), ends(0, 70, 0)).notes
    assert (
        UNEQUAL_CUTS not in common_odds_ratio(ends(2000, 3000, 5000), ends(5000, 3000, 2000)).notes
    )


@pytest.mark.parametrize("effect", [win_probability, common_odds_ratio])
def test_copies_of_each_subject_in_one_cluster_add_no_precision(effect):
    frame = subjects(np.array(TRIAL["a"]), np.array(TRIAL["b"])).reset_index(names="person")
    options = {"rows": "start", "columns": "end", "group": "arm", "cluster": "person"}
    once = effect(*read_tables(frame, **options)[::-1])
    four_times = effect(*read_tables(pd.concat([frame] * 4), **options)[::-1])
    assert (four_times.value, four_times.se) == pytest.approx((effect(A, B).value, once.se))
    assert once.se == pytest.approx(effect(A, B).se, rel=0.1)


@pytest.mark.parametrize("effect", [win_probability, common_odds_ratio])
def test_what_is_not_two_arms_is_refused(effect):
    with pytest.raises(TableError, match="same subjects"):
        effect(load_dataset("respiratory-active-1-2"), load_dataset("respiratory-active-2-3"))
    with pytest.raises(TableError, match="nominal"):
        effect(A.replace(ordered=False), B.replace(ordered=False))
