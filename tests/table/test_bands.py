"""Bands, and which labels make a score."""

import numpy as np
import pandas as pd
import pytest

from measures import Table, TableError, net_change, read_table
from measures.table.about import About
from measures.table.bands import Bands, quantile_cuts, round_cuts, typed_bands
from measures.table.origin import Item
from measures.table.values import is_score, numbers_in
from tests.inference.test_mean_change import FILES, SCORES, table_of


def square(labels, **options):
    return Table(np.ones((len(labels), len(labels))), labels, **options)


@pytest.mark.parametrize("arm", ["Therapy", "Usual care"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_trial_falls_into_its_published_bands(arm, turned):
    frame = pd.read_csv(FILES / "trial-scores.csv").query("arm == @arm").dropna()
    table = table_of(frame.score_baseline, frame.score_final)
    banded = (table.reverse() if turned else table).band(SCORES["trial"]["bands"])
    assert banded.counts.tolist() == SCORES["trial"]["counts"][arm]
    assert banded.labels == ("Under 14", "14 to 19", "20 to 28", "29 and over")
    assert "14, 20, 29" in banded.notes[-1] and not is_score(banded)


def test_a_value_on_a_cut_goes_up_and_the_label_says_so():
    banded = Table(np.diag([1, 2, 4, 8]), ["5.5", "5.6", "6.9", "7"]).band([5.6, 7, 9])
    assert banded.labels == ("Under 5.6", "5.6 to under 7", "7 to under 9", "9 and over")
    assert banded.counts.diagonal().tolist() == [1, 6, 8, 0]


def test_the_names_of_the_directions_follow_the_values():
    table = square([3, 2, 1], about=About(down="worsened", up="improved"))
    assert table.band([2]).about.down == "improved"


def test_a_design_follows_into_the_bands():
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({"a": rng.integers(0, 9, 200), "b": rng.integers(0, 9, 200)})
    frame["w"], frame["school"] = rng.uniform(1, 3, 200), np.arange(200) % 20
    options = {"rows": "a", "columns": "b", "weight": "w", "cluster": "school"}
    later = net_change(read_table(frame, **options).band([3, 6]))
    by_hand = net_change(read_table(frame.assign(a=frame.a // 3, b=frame.b // 3), **options))
    assert (later.value, later.se) == pytest.approx((by_hand.value, by_hand.se))


@pytest.mark.parametrize(
    ("bands", "cause"),
    [
        ([20, 14], "must rise"),
        ([14, 14], "must rise"),
        ([14, "high"], "“high” is not a number"),
        ([float("nan")], "not a number"),
        ([True], "not a number"),
        ([], "from 1 to 99"),
        ("14, 20", "a list of numbers"),
        (14, "a list of numbers"),
        ({"Low": 0, "High": 14}, "Give None"),
        ({"Low": None, "High": None}, "not a number"),
        ({"Low": None, " ": 3}, "a name of its own"),
    ],
)
def test_bad_cuts_are_refused_with_their_cause(bands, cause):
    with pytest.raises(TableError, match=cause):
        square([1, 2, 3]).band(bands)


def test_words_cannot_be_banded():
    with pytest.raises(TableError, match="“absent” is not one"):
        square(["1", "2", "absent"]).band([2])


def test_cuts_as_people_type_them():
    for text in ("14, 20, 29", "14 20 29", "14,20,29", " 14; 20;29, "):
        assert typed_bands(text).cuts == (14, 20, 29)
    assert typed_bands("5,6; 7", "Low, Mid,High") == Bands((5.6, 7), ("Low", "Mid", "High"))
    with pytest.raises(TableError, match="one cut point or two"):
        typed_bands("14,20")
    with pytest.raises(TableError, match="make 3 bands"):
        typed_bands("14 20", "Low, High")


def test_suggestions():
    values, counts = np.arange(40.0), np.ones(40)
    assert round_cuts(values, counts) == quantile_cuts(values, counts) == [10, 20, 30]
    assert round_cuts(values / 100, counts) == [0.1, 0.2, 0.3]
    assert quantile_cuts(values[:3], np.array([90, 5, 5])) == [1]
    assert Bands.of(np.array([1.0, 2.5])).as_option == [1, 2.5]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (range(11), False),
        (range(12), True),
        (range(12, 0, -1), True),
        ([12, 15, 16, 21, 25, 30, 38], True),
        ([1, 2, 3, 4, 5, 6, 7, 99], False),
        (range(0, 101, 10), False),
        ([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 11], False),
        ([*range(12), "absent"], False),
    ],
)
def test_numbers_on_a_long_scale_are_a_score(labels, expected):
    assert is_score(square(list(labels))) is expected


def test_numbers_as_people_write_them():
    assert numbers_in(["−2", "0,5", "1.5", "1e3"]).tolist() == [-2, 0.5, 1.5, 1000]
    for labels in (["1", "1.0"], ["1,500", "2"], ["nan", "1"], ["1_0", "2"], ["1+", "2+"]):
        assert numbers_in(labels) is None


def test_a_sums_alphas_follow_its_occasions():
    total = square([0, 1, 2], item=Item("form", "Total", parts=("a", "b"), alpha=(0.7, None)))
    assert total.transpose().item.alpha == (None, 0.7)
