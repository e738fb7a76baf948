"""Keeping some rows, and the account of those left out."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import measures
from measures.reading import read, read_table, read_tables
from measures.workspace import Workspace, from_json, to_json
from tests.reading.expect import COUNTS, LEVELS, account, lines, noted, pairs, reads_as, refused

OTHERS = [("High", "Low")] * 5
TERMS = lines(
    [("year", "before", "after"), *((2021, *x) for x in pairs()), *((2022, *x) for x in OTHERS)]
)


@pytest.mark.parametrize("value", [2021, "2021", 2021.0, np.int64(2021), [2021], {"2021"}, " 2021"])
def test_a_value_matches_however_it_is_typed(value):
    assert noted(reads_as(TERMS, where={"Year": value}), "72 of 77 rows")


def test_a_value_that_does_not_occur_lists_those_that_do():
    refused(TERMS, "“2023”", "“2021” and “2022”", where={"year": [2021, 2023]})
    refused(TERMS, "no column “term”", where={"term": 1})
    refused(TERMS, "no row where", where={"year": 2022, "before": "Low"})
    refused(TERMS, "at least one value", where={"year": []})
    refused(TERMS, "mapping", where="year")


def test_blanks_can_be_kept():
    text = TERMS.replace("2021", "")
    for blank in ("", None, np.nan):
        reads_as(text, where={"year": blank})


def test_a_labelled_value_matches_by_its_label_or_its_code(tmp_path):
    rows = [(1, *x) for x in pairs()] + [(2, *x) for x in OTHERS]
    frame = pd.DataFrame(rows, columns=["site", "before", "after"])
    pyreadstat.write_dta(frame, tmp_path / "x", variable_value_labels={"site": {1: "A", 2: "B"}})
    reads_as(tmp_path / "x", where={"site": "a"})
    reads_as(tmp_path / "x", where={"site": 1})


def test_a_label_printed_once_is_filled_down_before_the_filter():
    cells = [(a, b, COUNTS[i][j]) for i, a in enumerate(LEVELS) for j, b in enumerate(LEVELS)]
    rows = [
        ("" if k else year, "" if k % 3 else a, b, n)
        for year in (2020, 2021)
        for k, (a, b, n) in enumerate(cells)
    ]
    reads_as(lines([("year", "a", "b", "n"), *rows]), where={"year": 2021})


@pytest.mark.parametrize("handed", [lambda frame: frame, lambda frame: frame.to_csv(index=False)])
def test_one_tests_grades_in_a_long_column_of_measurements(handed):
    noise = np.random.default_rng(0).uniform(1, 90, (1200, 2)).round(2).tolist()
    rows = [("ALT", *x) for x in noise] + [("GRADE", *x) for x in pairs([1, 2, 3])]
    frame = pd.DataFrame(rows, columns=["test", "base", "value"])
    reads_as(handed(frame), "123", rows="base", columns="value", where={"test": "GRADE"})
    refused(handed(frame), "continuous", rows="base", columns="value", where={"test": "ALT"})


def trial():
    rng = np.random.default_rng(1)
    columns = {
        "site": ["North", "South"],
        "arm": ["Drug", "Placebo", "Drug", "Placebo", None],
        "before": [*LEVELS, None],
        "after": [*LEVELS, None],
    }
    return pd.DataFrame({name: rng.choice(x, 300) for name, x in columns.items()})


def test_everyone_is_accounted_for_by_group():
    frame = trial()
    tables = read_tables(frame, where={"site": "North"}, group="arm")
    for table, rows in [(x, frame[frame["arm"] == x.name]) for x in tables]:
        kept = rows[rows["site"] == "North"]
        started = kept[kept["before"].notna()]
        assert account(table) == {
            "Rows read": len(rows),
            "Rows with another “site”": len(rows) - len(kept),
            "With no first answer": len(kept) - len(started),
            "With no second answer": started["after"].isna().sum(),
            "In no group": 0,
            "Analysed": table.n,
        }
        assert table.account.drop_out == (len(started), started["after"].isna().sum())
    first, *lost, last = (entry.total for entry in tables[0].account.entries)
    assert (first, last) == (300, sum(table.n for table in tables))
    assert first - sum(lost) == last


def test_drop_out_follows_a_swap():
    frame = trial()
    lost = (frame["after"].notna() & frame["before"].isna()).sum()
    assert read_table(frame, swap=True).account.drop_out.lost == lost


def test_a_subject_who_skipped_both_questions_is_not_a_blank_line():
    rows = [(f"P{k}", *x) for k, x in enumerate([*pairs() * 20, ("", "")])]
    found = account(read_table(lines([("who", "before", "after"), *rows, (), rows[0]])))
    assert (found["With no first answer"], found["Blank lines, headings and totals"]) == (1, 1)


def test_a_list_of_cells_accounts_for_rows_and_then_subjects():
    text = "a,b,n\nx,x,10\nx,y,5\ny,x,2\ny,y,8\nx,NA,4\n"
    assert list(account(read_table(text)).values()) == [5, 29, 4, 25]


@pytest.mark.parametrize(
    "options",
    [
        {"where": {"site": ["North"]}, "group": "arm", "missing": np.array(["Medium"])},
        {"waves": ("after", "before"), "same": {"Low": 'It\'s "low"'}, "ordered": np.False_},
    ],
)
def test_the_stored_python_reads_the_same_tables(options):
    tables = read_tables(trial(), **options)
    stored = from_json(to_json(Workspace().add(tables))).table.account
    assert stored == tables[0].account
    names = {"measures": measures, "your_file": trial()}
    exec(stored.python, names)
    again = names.get("tables") or [names["table"]]
    assert [x.to_frame().to_dict() for x in again] == [x.to_frame().to_dict() for x in tables]


def test_a_filter_on_ids_is_not_stored():
    rows = [(f"SECRET{k}", *x) for k, x in enumerate([*pairs(), *OTHERS])]
    wanted = [row[0] for row in rows[:72]]
    table = reads_as(lines([("who", "before", "after"), *rows]), where={"WHO": wanted})
    assert "SECRET" not in to_json(Workspace().add([table]))
    assert noted(table, "one of 72 chosen values")


@pytest.mark.parametrize(
    "kinds",
    [
        ("IP Address", "Survey Preview", "Spam"),
        (0, 1, 8),
        ("Offline", "Survey Test", "Imported Spam"),
    ],
)
def test_qualtrics_previews_and_spam(kinds):
    real, *others = kinds
    rows = [(real, *x) for x in pairs()] + [(kind, "High", "Low") for kind in others]
    rows = [(f"R_{k}x", *row) for k, row in enumerate(rows)]
    text = lines([("ResponseId", "Status", "before", "after"), *rows])
    assert noted(reads_as(text), "2 rows were left out as previews")
    assert read_table(text, **read(text).offers[0].options).n == 74


@pytest.mark.parametrize(("name", "kinds"), [("id", ("ham", "spam")), ("ResponseId", (1, 2))])
def test_a_status_of_the_studys_own_leaves_nobody_out(name, kinds):
    rows = [(f"R_{k}x", kinds[k % 2], *x) for k, x in enumerate(pairs())]
    reads_as(lines([(name, "Status", "before", "after"), *rows]))


def test_ten_thousand_columns():
    names = [f"v{k}" for k in range(9998)]
    text = lines([(*names, "before", "after"), *((*"1" * 9998, *x) for x in pairs())])
    reads_as(text, rows="before", columns="after")
    refused(text, "10,000 columns", "Choose")
    refused(text, "“before”", rows="befor", columns="after", layout="records")
