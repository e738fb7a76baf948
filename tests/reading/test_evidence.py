"""Readings that do not make sense as paired data, and the questions that settle them."""

import numpy as np
import pytest

from measures.reading import read
from tests.reading.expect import (
    CLEAN,
    COUNTS,
    LEVELS,
    answers,
    crosstab,
    lines,
    noted,
    pairs,
    reads_as,
    refused,
)

CODED = pairs([1, 2, 3])


def with_line(name, cells, side):
    if side == "row":
        return CLEAN + lines([[name, *cells]])
    return lines(zip(CLEAN.splitlines(), [name, *cells], strict=True))


@pytest.mark.parametrize(
    ("name", "cells", "side"),
    [
        ("class.error", [0.3333333, 0.4642857, 0.2142857], "column"),
        ("Recall", ["66.7%", "53.6%", "78.6%"], "column"),
        ("Precision", [0.8, 0.63, 0.48], "row"),
        ("Producer's accuracy", [80, 63, 48], "row"),
        ("Osuvuus", [66.7, 53.6, 78.6], "column"),
        ("", [66.7, 53.6, 78.6], "column"),
        ("Errors", [10, 13, 3], "column"),
        ("Net change", [-5, -4, 9], "row"),
        ("F1", [0.73, "NaN", 0.59], "column"),
        ("Kappa", [0.45], "row"),
    ],
)
def test_summaries_are_left_out(name, cells, side):
    assert noted(reads_as(with_line(name, cells, side)), "summaries")


@pytest.mark.parametrize(("name", "cells"), [("Index", [0.5, 1.25, 3]), ("Moved", [10, 13, 3])])
def test_one_sign_of_a_summary_is_a_question(name, cells):
    without, kept = answers(with_line(name, cells, "column"))
    assert without.counts.tolist() == COUNTS
    assert kept.counts[:3, 3].tolist() == cells


def test_a_category_that_only_the_columns_have():
    table = read(with_line("Dead", [2, 0, 5], "column")).tables[0]
    assert (table.labels[-1], table.n) == ("Dead", 79)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",Medium", ",Medum"),
        lines([("before", "after"), *((a, b.replace("Medium", "Med.")) for a, b in pairs())]),
        lines([("before", "after"), *((a, b.replace("Medium", "So-so")) for a, b in pairs())]),
    ],
    ids=range(3),
)
def test_the_same_category_or_two(text):
    same, two = answers(text)
    assert (list(same.labels), same.counts.tolist()) == (LEVELS, COUNTS)
    assert (two.size, two.n) == (4, 72)


def test_rare_categories_on_each_side_are_no_slip():
    text = lines([("a", "b"), *pairs(["Oak", "Ash", "Elm"]), ("Yew", "Oak"), ("Ash", "Fir")])
    assert read(text).tables[0].size == 5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Rating,Before,After\nPoor,4,2\nFair,2,4\nGood,4,3\n", "totals for each category"),
        ("Score,Pre,Post\n1,8,2\n2,5,8\n3,2,6\n4,1,3\n", "totals for each category"),
        (lines([("a", "b"), *((a, b) for a in LEVELS for b in LEVELS)]), "once through"),
        (lines([("time", "score"), *((i % 2 + 1, a) for i, (a, _) in enumerate(CODED))]), "“time”"),
        (lines([("sex", "score"), *((i % 2 + 1, a) for i, (a, _) in enumerate(CODED))]), "“sex”"),
        (lines([("id", "a", "b"), *((i // 6, *x) for i, x in enumerate(CODED))]), "several rows"),
    ],
    ids=range(6),
)
def test_signs_against_pairs(text, words):
    refused(text, words, "paired data", "layout=")
    assert answers(text)


def test_a_reading_spelt_out_in_full_is_followed_with_a_caution():
    text = lines([("id", "a", "b"), *((i // 6, *x) for i, x in enumerate(CODED))])
    assert noted(reads_as(text, "123", layout="records", rows="a", columns="b"), "not independent")


@pytest.mark.parametrize("extra", [["points,points"], ["Pain at entry,Pain at the end", "Q1,Q2"]])
def test_answers_seen_only_in_the_first_rows(extra):
    text = "\n".join(["before,after", *extra, lines(CODED)])
    assert answers(text)[0].counts.tolist() == COUNTS
    reads_as(text, "123", header=len(extra) + 1)


def test_rows_that_nearly_add_up_to_100():
    cells = [[81.5, 9.2, 1.1], [5.4, 70.3, 8.8], [0.6, 7.7, 66.1]]
    assert refused(crosstab(LEVELS, cells), "row percentages").maybe_counts
    refused(crosstab(LEVELS, np.round(np.array(cells) / 100, 3)), "row percentages")


@pytest.mark.parametrize(
    "names",
    [
        ("PreScore", "PostScore"),
        ("prescore", "postscore"),
        ("Mood [Before]", "Mood [After]"),
        ("baseline", "outcome"),
        ("T1", "T2"),
        ("week 2", "week 10"),
        ("pain_6wk", "pain_3mo"),
        ("score", "score_fu"),
        ("Father's job", "Son's job"),
        ("vote2019", "vote2024"),
        ("Last term I liked it.", "Today I like it."),
        ("治療前", "治療後"),
    ],
    ids=str,
)
def test_the_earlier_occasion_gives_the_rows(names):
    assert reads_as(lines([names, *pairs()])).row_name == names[0]
    assert reads_as(lines(row[::-1] for row in [names, *pairs()])).row_name == names[0]


@pytest.mark.parametrize("names", [("actual", "prediction"), ("Q9", "Q4"), ("rater2", "rater1")])
def test_names_that_say_nothing_of_time_keep_their_order(names):
    assert reads_as(lines([names, *pairs()])).row_name == names[0]


def test_swapping():
    table = reads_as(lines([("x", "y"), *pairs()]), counts=np.transpose(COUNTS).tolist(), swap=True)
    assert (table.row_name, table.column_name) == ("y", "x")


@pytest.mark.parametrize("form", ["{}", "Grade {}"])
@pytest.mark.parametrize("steps", [(1, 2, 4), (4, 2, 1)])
def test_an_unused_step_can_be_kept(form, steps):
    text = crosstab([form.format(x) for x in steps])
    reading = read(text)
    assert noted(reading.tables[0], f"“{form.format(3)}”")
    kept = read(text, **reading.offers[0].options).tables[0]
    assert kept.labels == tuple(map(form.format, sorted([*steps, 3], reverse=steps[0] == 4)))
    assert kept.ordered
    assert kept.drop(form.format(3)).counts.tolist() == COUNTS


def test_even_steps_are_no_gap():
    assert not read(crosstab([10, 20, 30])).offers


@pytest.mark.parametrize("names", [("row", "column", "count"), ("origin_id", "dest_id", "n")])
def test_variables_named_like_ids(names):
    cells = [(i + 1, j + 1, n, min(i, j) * 3 + max(i, j)) for (i, j), n in np.ndenumerate(COUNTS)]
    reads_as(lines([(*names, "symm"), *cells]), "123")


def test_a_few_named_subjects():
    text = "Name,Marker A,Marker B\nAnn,1,2\nBob,2,2\nCy,3,3\n"
    reads_as(text, "123", [[0, 1, 0], [0, 1, 0], [0, 0, 1]])


def test_totals_by_occasion_are_not_cells():
    refused("time,answer,n\n1,1,20\n1,2,15\n2,1,25\n2,2,10\n", "“time” is not an answer")


def test_whole_row_percentages_that_were_rounded():
    assert refused(crosstab(LEVELS, [[70, 20, 9], [15, 71, 15], [5, 10, 84]]), "row").maybe_counts
