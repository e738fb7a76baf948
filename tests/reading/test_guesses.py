"""Files on which a plausible guess is wrong, with what must happen in guesses/expected.json."""

import json
from pathlib import Path

import numpy as np
import pytest

from measures.reading import read
from measures.table.sample import token_of

FOLDER = Path(__file__).with_name("inputs") / "guesses"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


def source(name):
    return [FOLDER / x for x in EXPECTED[name].get("files", ())] or FOLDER / name


def reading_of(name, **more):
    return read(source(name), **{**EXPECTED[name].get("options", {}), **more})


def having(*keys):
    return [name for name, expected in EXPECTED.items() if expected.keys() & set(keys)]


def is_table(table, expected, any_order=False):
    labels = expected["labels"]
    if sorted(table.labels) != sorted(labels) or not (any_order or list(table.labels) == labels):
        return False
    places = [table.labels.index(label) for label in labels]
    return np.allclose(table.counts[np.ix_(places, places)], expected["counts"])


def test_every_entry_is_tested():
    assert having("counts", "error_names", "items", "never_paired", "offered") == list(EXPECTED)


@pytest.mark.parametrize("name", having("counts"))
def test_the_right_table_at_once_or_by_an_answer(name):
    expected, reading = EXPECTED[name], reading_of(name)
    if not reading.tables:
        assert all(word in reading.problem for word in expected["error_names"])
        answer = reading.candidates[0].options
        reading = reading_of(name, **answer)
        # Which of two wordings names a merged category is no matter.
        merged = {old: new for old, new in answer.get("same", {}).items() if not old.isdecimal()}
        expected = {**expected, "labels": [merged.get(x, x) for x in expected["labels"]]}
    (table,) = reading.tables
    assert is_table(table, expected, expected.get("any_order"))
    assert table.ordered == expected.get("ordered", table.ordered)


@pytest.mark.parametrize("name", [x for x in having("error_names") if x not in having("counts")])
def test_a_question_that_names_the_cause(name):
    reading = reading_of(name)
    assert reading.question and reading.candidates
    assert all(word in reading.problem for word in EXPECTED[name]["error_names"])


@pytest.mark.parametrize("name", having("error_lacks"))
def test_no_false_accusation(name):
    assert not any(words in reading_of(name).problem for words in EXPECTED[name]["error_lacks"])


@pytest.mark.parametrize("name", having("items", "never_paired"))
def test_items(name):
    expected, tables = EXPECTED[name], reading_of(name).tables

    def of_pair(columns):
        """A table's origin says which columns it was counted from."""
        return [table for table in tables if table.origin.part == token_of(tuple(columns))]

    assert tables
    for item in expected.get("items", ()):
        (table,) = of_pair(item["columns"])
        assert is_table(table, item, expected.get("any_order"))
    assert not any(map(of_pair, expected.get("never_paired", ())))


@pytest.mark.parametrize("name", having("offered"))
def test_the_true_pairs_are_offered(name):
    offered = {(x.options["rows"], x.options["columns"]): x for x in reading_of(name).candidates}
    for pair in EXPECTED[name]["offered"]:
        candidate = offered[tuple(pair["columns"])]
        assert candidate.sensible and is_table(candidate.tables[0], pair)


@pytest.mark.parametrize("name", having("only_merge"))
def test_the_merge_follows_the_codes(name):
    merges = [x.options["same"] for x in reading_of(name).candidates if "same" in x.options]
    assert merges == [EXPECTED[name]["only_merge"]]
