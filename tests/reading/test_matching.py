"""Subjects matched by their ids: in several files or sheets, a long file, or a wide one."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import measures
from measures.reading import read, read_table, read_tables, unmatched_ids
from measures.studies.waves import Waves
from measures.workspace import Workspace, from_json, to_json
from tests.reading.expect import COUNTS, LEVELS, account, lines, noted, pairs, reads_as, refused

STUDIES = Path(__file__).with_name("inputs") / "studies"
FORMS = [STUDIES / "form-before.csv", STUDIES / "form-after.csv"]
PLAN = {"subject": "Your code", "answer": "I can plan a project"}
BY_ID = {"subject": "id", "answer": "q"}
WIDE_DIGITS = str.maketrans("0123456789", "０１２３４５６７８９")


def form(wave, spelt="P{}".format, names=("id", "q"), copies=1, extra=()):
    rows = [(spelt(k + 1), pair[wave]) for k, pair in enumerate(pairs() * copies)]
    return lines([names, *(rows[::-1] if wave else rows), *extra])


@pytest.mark.parametrize("copies", [1, 20])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Ab{}".format, "aB{}".format),
        ("P{}".format, "P{} ".format),
        ("P{}".format, lambda k: f"Ｐ{k}".translate(WIDE_DIGITS)),
        (str, lambda k: str(k).translate(WIDE_DIGITS)),
        (str, "{}.0".format),
        (str, "{:05}".format),
        ("Ann.{}@x.org".format, "ann.{}@X.org".format),
    ],
    ids=range(7),
)
def test_ids_match_however_they_were_typed(first, second, copies):
    counts = (np.array(COUNTS) * copies).tolist()
    before = form(0, first, copies=copies, extra=[("", "Low"), ("NA", "Low"), ("only", "Low")])
    after = form(1, second, copies=copies, extra=[("", "High"), ("NA", "High")])
    reads_as([before, after], counts=counts, **BY_ID)
    long = [f"{t},{x}" for t, text in enumerate((before, after)) for x in text.splitlines()[1:]]
    reads_as("\n".join(["time,id,q", *long]), counts=counts, occasion="time", **BY_ID)


def test_ids_that_differ_in_case_alone_stay_apart_if_each_has_its_own_pair():
    names = [f"{letter}{k}" for k in range(36) for letter in "aA"]
    rows = [(who, *x) for who, pair in zip(names, pairs(), strict=True) for x in enumerate(pair)]
    reads_as(lines([("id", "time", "q"), *rows]))


def test_each_file_may_have_its_own_names():
    files = [form(0, names=("Email", "Q1")), form(1, names=("Your address", "Q7"))]
    reads_as(files, subject=["Email", "Your address"], answer=["Q1", "Q7"])
    reads_as(files, subject=[["Email"], ["Your address"]], rows="Q1", columns="Q7")
    refused(files, "In “File 2”", "no column “Email”", subject="Email", answer=["Q1", "Q7"])
    refused(files, "2 files", "3 names", subject=["Email", "Your address"], answer=["a", "b", "c"])
    refused(files[0], "only one", subject="Email", answer=["Q1", "Q7"])


def test_an_id_in_two_columns_of_two_files():
    files = [form(k, lambda i: f"{i // 9},{i % 9}", ("house", "person", "q")) for k in (0, 1)]
    reads_as(files, subject=["house", "person"], answer="q")
    refused(files, "two different answers", subject="house", answer="q")


def test_the_parts_of_an_id_do_not_run_together():
    rows = [(1, 11, 1, "a"), (11, 1, 1, "b"), (1, 11, 2, "b"), (11, 1, 2, "b")]
    text = lines([("h", "p", "wave", "q"), *rows])
    reads_as(text, "ab", [[0, 1], [0, 1]], subject=["h", "p"], occasion="wave", answer="q")


def test_occasions_are_named_after_their_files():
    assert read_table(FORMS, **PLAN).row_name == "form-before"
    table = reads_as({"Entry": form(0), "Exit": io.StringIO(form(1))}, **BY_ID)
    assert (table.name, table.row_name, table.column_name) == ("q", "Entry", "Exit")
    assert noted(read_table(FORMS[::-1], **PLAN), "seem to be the later occasion")


def test_the_account_of_two_forms():
    assert account(read_table(FORMS, **PLAN)) == {
        "Rows in “form-before”": 57,
        "Rows in “form-after”": 53,
        "Rows with no id": 2,
        "Subjects in the remaining rows": 58,
        "Unmatched: no row at “form-before”": 2,
        "Unmatched: no row at “form-after”": 6,
        "Analysed": 50,
    }


def test_a_mistyped_id_can_be_found_and_paired():
    files = [form(0), form(1).replace("P7,", "SECRET7,")]
    assert unmatched_ids(files, **BY_ID).to_dict("list") == {
        "File 1": ["P7"],
        "File 2": ["SECRET7"],
    }
    assert "SECRET" not in repr(vars(read(files, **BY_ID)))
    table = reads_as(files, same_subject={"secret7": "P7"}, **BY_ID)
    assert "secret" not in to_json(Workspace().add([table])).lower()
    refused(files, "No subject has the id “P99”", same_subject={"P99": "P7"}, **BY_ID)


def test_which_of_two_answers_counts():
    files = ["id,q\na,x\nb,y\n", "id,q\na,\na,x\nb,y\nA,y\na,\n"]
    asked = refused(files, "“a”", "row 3 of “File 2”", "row 5 of “File 2”", "repeated", **BY_ID)
    first, last = (x.tables[0].counts.tolist() for x in asked.candidates)
    assert (first, last) == ([[1, 0], [0, 1]], [[0, 1], [0, 1]])
    refused(files, "“first” or “last”", repeated="all", **BY_ID)


def test_one_wide_file_with_a_subject_twice():
    rows = [(f"P{k}" if k > 1 else "", *x) for k, x in enumerate(pairs())]
    i, j = map(LEVELS.index, rows[5][1:])
    text = lines([("id", "before", "after"), *rows, ("p5", LEVELS[i], LEVELS[j - 1])])
    assert noted(read_table(text), "more than one row")
    refused(text, "“P5”", "repeated", **read(text).offers[0].options)
    reads_as(text, subject="id", repeated="first")
    reads_as(text, repeated="first")
    moved = np.array(COUNTS)
    moved[i, j] -= 1
    moved[i, j - 1] += 1
    reads_as(text, counts=moved.tolist(), subject="id", rows="before", repeated="last")


def test_a_group_and_a_filter_that_only_the_first_form_asks():
    rows = [(f"P{k + 1}", "AB"[k // 72], pair[0]) for k, pair in enumerate(pairs() * 2)]
    files = [lines([("id", "course", "q"), *rows]), form(1, copies=2)]
    assert [x.counts.tolist() for x in read_tables(files, group="course", **BY_ID)] == [COUNTS] * 2
    table = reads_as(files, where={"course": "B"}, **BY_ID)
    assert account(table)["Rows with another “course”"] == 144
    assert not noted(table, "unmatched")


def test_an_id_is_guessed_only_if_it_plainly_is_one():
    reads_as([form(0), form(1)])
    numbered = [
        lines([("ID", "q"), *((k, x[t]) for k, x in enumerate(pairs(), 1))]) for t in (0, 1)
    ]
    refused(numbered, "only number the rows")
    assert noted(reads_as(numbered, subject="ID"), "runs 1, 2, 3")
    assert read(FORMS).subject == "Your code"


def test_a_workbook_offers_to_match_its_sheets():
    (candidate,) = read(STUDIES / "two-sheets.xlsx").candidates
    assert candidate.options == {"sheet": ["Intake", "Discharge"]}
    refused(STUDIES / "two-sheets.xlsx", "twice", sheet=["Intake", "Intake"], subject="No")
    refused(STUDIES / "two-sheets.xlsx", "no sheet “Exit”", sheet=["Intake", "Exit"], subject="No")


def panel():
    rng = np.random.default_rng(2)
    frame = pd.DataFrame(rng.choice([*LEVELS, None], (200, 3)), columns=["w1", "w2", "w3"])
    return frame.assign(w=rng.uniform(1, 3, 200), psu=np.arange(200) % 25, arm=["A", "B"] * 100)


def crosstab(frame, first, second):
    return pd.crosstab(frame[first], frame[second]).loc[LEVELS, LEVELS].to_numpy().tolist()


def test_three_files_are_waves():
    frame = panel()
    files = {
        x: frame[[x]].set_axis(["q"], axis=1).reset_index(names="id") for x in frame.columns[:3]
    }
    steps = read_tables(files, **BY_ID)
    complete = frame.dropna()
    assert [x.counts.tolist() for x in steps] == [
        crosstab(complete, "w1", "w2"),
        crosstab(complete, "w2", "w3"),
    ]
    reads_as(files, counts=crosstab(frame, "w3", "w1"), rows="w3", columns="w1", **BY_ID)


@pytest.mark.parametrize("design", [{}, {"weight": "w", "cluster": "psu"}])
def test_first_to_last_uses_everyone_who_has_those_two(design):
    frame = panel()
    steps = read_tables(frame, waves=["w1", "w2", "w3"], group="arm", **design)
    steps = from_json(to_json(Workspace().add([x.merge([0, 1]) for x in steps]))).own
    direct = read_tables(frame, rows="w1", columns="w3", group="arm", **design)
    direct = [table.merge([0, 1]) for table in direct]
    ends = [Waves(steps[k : k + 2]).first_to_last() for k in (0, 2)]
    both = frame.dropna(subset=["w1", "w3"]).groupby("arm").size().tolist()
    assert [x.n for x in ends] == [x.account.number("analysed") for x in ends] == both
    assert [x.account.drop_out for x in ends] == [x.account.drop_out for x in direct]
    found, expected = measures.compare(*ends, "psi"), measures.compare(*direct, "psi")
    assert (found.value, found.se) == pytest.approx((expected.value, expected.se))
