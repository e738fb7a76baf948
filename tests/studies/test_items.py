import json
from pathlib import Path

import numpy as np
import pytest

import measures
from measures import Table, TableError, item_changes
from measures.studies.items import net_difference_p
from measures.studies.net_difference import net_difference

TESTS = Path(__file__).parents[1]
FILE = TESTS / "reading" / "inputs" / "studies" / "questionnaire.csv"
REFERENCE = json.loads((TESTS / "reference" / "changes.json").read_text())["items"]


@pytest.fixture(scope="module")
def tables():
    return measures.read_tables(FILE, items="all")


def test_the_reference_items(tables):
    expected, found = REFERENCE["questionnaire"]["items"], item_changes(tables)
    assert list(found) == [
        "item",
        "n",
        "down",
        "same",
        "up",
        "value",
        "low",
        "high",
        "p_value",
        "p_holm",
    ]
    assert list(found.item) == list(expected)
    for row, own in zip(found.itertuples(), expected.values(), strict=True):
        counts = np.array(own["counts"])
        moves = np.array([np.tril(counts, -1).sum(), counts.trace(), np.triu(counts, 1).sum()])
        assert row.n == counts.sum()
        assert (row.down, row.same, row.up) == pytest.approx(moves / counts.sum())
        for name in ("value", "low", "high", "p_value", "p_holm"):
            assert getattr(row, name) == pytest.approx(own[name], rel=1e-7)


def test_an_item_without_a_test_is_not_counted(tables):
    nominal = tables[1].replace(ordered=False)
    found = item_changes([tables[0], nominal, Table(np.zeros((2, 2)))])
    assert found.p_holm[0] == found.p_value[0] and found.value[1:].isna().all()
    assert len(found.attrs["notes"]) == 2
    with pytest.raises(TableError, match="nominal"):
        item_changes([nominal])


@pytest.mark.parametrize(
    "test",
    [
        lambda a, b: measures.compare(a, b, "mh"),
        lambda a, b: measures.compare_all([a, b], "mh"),
        measures.region_difference,
        measures.adjusted_difference,
        lambda a, b: measures.run_joint_test([a, b], "equal-change"),
        lambda a, b: measures.fit_joint([a, b], "qs"),
    ],
)
def test_items_are_never_tested_against_each_other(tables, test):
    read_apart = measures.read_tables(FILE, items=["measure"])[0]
    for other in (tables[1], tables[1].reverse().reverse().replace(name="x"), read_apart):
        with pytest.raises(TableError, match="same people"):
            test(tables[0], other)
    test(*measures.read_tables(FILE, items=["plan"], group="class"))


def test_a_difference_in_net_change_has_the_p_value_of_its_interval():
    a, b = Table([[20, 14], [3, 25]]), Table([[22, 5], [6, 30]])
    assert net_difference(a, b, 1 - net_difference_p(a, b))[1] == pytest.approx(0, abs=1e-5)
    assert net_difference_p(a, a) == 1
