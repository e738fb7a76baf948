import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from measures import Table, TableError, net_change, read_table
from measures.inference import change
from tests.reference import reference
from tests.studies.data import literal_se, rows_of, survey

CASES = reference("changes")["net_change"]


@pytest.mark.parametrize("name", CASES)
def test_the_reference_net_changes(name):
    expected = dict(CASES[name])
    found = net_change(expected.pop("counts"))
    assert {key: getattr(found, key) for key in expected} == pytest.approx(expected, rel=1e-7)
    assert found.df == math.inf


@pytest.mark.parametrize("level", [0.8, 0.95, 0.99])
def test_the_interval_excludes_zero_exactly_when_p_is_small(level):
    for up, down in np.ndindex(9, 9):
        table = Table([[10, up], [down, 5]])
        for one in (table, table.replace(n=table.n, design_effect=1.5)):
            found = net_change(one, level)
            assert (found.low > 0 or found.high < 0) == (found.p_value < 1 - level)
            assert found.low < found.value < found.high


def test_reversing_or_transposing_changes_only_the_sign():
    table = Table(CASES["pain"]["counts"])
    found = net_change(table)
    for turned in map(net_change, (table.reverse(), table.transpose())):
        assert (turned.value, turned.low, turned.high, turned.p_value) == pytest.approx(
            (-found.value, -found.high, -found.low, found.p_value)
        )


def test_a_survey_has_the_linearised_error_and_students_t():
    rng = np.random.default_rng(3)
    rows = pd.DataFrame(rng.integers(1, 4, (400, 2)), columns=["before", "after"])
    rows = rows.assign(w=rng.uniform(0.5, 3, 400), school=np.arange(400) % 25)
    found = net_change(
        read_table(rows, rows="before", columns="after", weight="w", cluster="school")
    )
    signs, weights = np.sign(rows["after"] - rows["before"]), rows["w"] / rows["w"].sum()
    mean = signs @ weights
    se = literal_se(signs - mean, weights, clusters=rows["school"])
    assert (found.value, found.se, found.df) == pytest.approx((mean, se, 24))
    assert (found.low, found.high) == pytest.approx(stats.t.interval(0.95, 24, mean, se))


def test_a_survey_in_which_nobody_moved_still_has_an_interval():
    rows = rows_of("clusters")
    found = net_change(survey("clusters", rows.assign(after=rows["before"])))
    assert found.low < -0.02 and found.high > 0.02 and found.p_value == 1
    assert math.isnan(found.se) and change.WIDENED in found.notes


def test_proportions_have_a_value_only():
    found = net_change([[0.4, 0.3], [0.1, 0.2]])
    assert found.value == pytest.approx(0.2) and math.isnan(found.low + found.p_value)


def test_it_needs_data_and_a_direction():
    assert net_change(Table([[5, 3], [1, 1]], ordered=False)).value == pytest.approx(0.2)
    with pytest.raises(TableError, match="nominal"):
        net_change(Table(np.ones((3, 3)), ordered=False))
    with pytest.raises(TableError, match="every count is 0"):
        net_change(np.zeros((2, 2)))
