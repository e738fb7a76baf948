import re

import pandas as pd
import pytest

from measures import TableError, describe_dataset, list_datasets, load_dataset
from measures.table.values import is_score
from tests.reference import reference


@pytest.mark.parametrize(("name", "expected"), reference("tables").items())
def test_every_table_ships_as_published(name, expected):
    table, entry = load_dataset(name), describe_dataset(name)
    assert table.counts.tolist() == expected["counts"]
    assert (list(table.labels), table.ordered) == (expected["labels"], expected["ordered"])
    assert (table.n is None) == ("probabilities" in expected["source"])
    assert entry.source == expected["source"] and entry.provenance
    assert expected.get("provenance", "") in entry.provenance
    assert len(re.findall(r"\.(?: |$)", entry.story)) == 2


def test_real_data_come_first():
    artificial = [describe_dataset(name).artificial for name in list_datasets()]
    assert artificial == sorted(artificial)
    steps, simulated = 6, 1
    published = len(reference("tables")) + len(reference("more-tables"))
    assert len(artificial) == published + steps + simulated


def test_the_example_of_scores_says_that_it_is_simulated():
    entry = describe_dataset("marks-simulated")
    assert entry.artificial and "simulated" in entry.title and is_score(load_dataset(entry.name))


@pytest.mark.parametrize(("name", "expected"), reference("more-tables").items())
def test_the_further_tables_ship_as_distributed(name, expected):
    table = load_dataset(name)
    unit = " min" if name.startswith("insomnia") else ""  # or the labels would be read as ages
    assert table.counts.tolist() == expected["counts"]
    assert list(table.labels) == [label + unit for label in expected["labels"]]
    assert (table.ordered, table.row_name) == (expected["ordered"], expected["rows"])


@pytest.mark.parametrize("arm", ["Active", "Placebo"])
@pytest.mark.parametrize("visit", [1, 2, 3])
def test_the_trial_ships_as_distributed(arm, visit):
    data = pd.DataFrame(reference("studies")["waves"]["respiratory"]["data"]).query("arm == @arm")
    table = load_dataset(f"respiratory-{arm.lower()}-{visit}-{visit + 1}")
    assert table.labels == ("Poor", "Good", "Excellent")
    expected = pd.crosstab(data[f"visit{visit}"], data[f"visit{visit + 1}"])
    assert table.counts.tolist() == expected.to_numpy().tolist()


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(TableError, match="vision-women"):
        load_dataset("../pyproject")
