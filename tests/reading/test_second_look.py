"""Codes for no answer, and summaries that have the shape of paired data."""

from itertools import product

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from measures.reading import read, read_table
from tests.reading.expect import COUNTS, LEVELS, crosstab, lines, noted, pairs, reads_as, refused

TRADES = ["Baker", "Clerk", "Miner", "Smith"]


def scale_with(scale, codes=()):
    rows = [*product(scale, scale), *zip(scale, scale, strict=True)] * 2
    return lines([("before", "after"), *rows, *((code, scale[0]) for code in codes)])


@pytest.mark.parametrize(
    ("scale", "codes"),
    [
        ([1, 2, 3, 4, 5], [-9]),
        ([1, 2, 3, 4], [-9, -8, -2, -1]),
        ([0, 1], [-99]),
        (range(11), [77, 88, 99]),
        ([-2, -1, 0, 1, 2], [999]),
        (LEVELS, [-99]),
        (LEVELS, ["NI", "ASKU", "Unknown (UNK)"]),
        (TRADES, ["UNK", ".a"]),
    ],
    ids=str,
)
def test_codes_that_cannot_be_answers_are_left_out(scale, codes):
    text = scale_with(scale, codes)
    table = read_table(text)
    assert set(table.labels) == set(map(str, scale))
    assert all(noted(table, f"“{code}”") for code in codes)
    assert read_table(text, **read(text).offers[0].options).size == len(scale) + len(codes)


@pytest.mark.parametrize(
    ("scale", "codes"),
    [
        ([1, 2], [7, 9]),
        ([1, 2, 3, 4, 5], [8]),
        ([2, 3, 4, 5], [9]),
        (range(1, 8), [9]),
        ([1, 2, 3, 4, 5], [-1]),
        (range(11), [-1]),
        (range(-3, 4), [-9]),
        (range(-2, 3), [9]),
        (range(1, 8), [80]),
        ([0, 1, 2, 3, 4], [2.6435]),
        (["1. Yes", "2. No"], ["8. Sin dato"]),
    ],
    ids=str,
)
def test_codes_that_may_be_answers_are_asked_about(scale, codes):
    text = scale_with(scale, codes)
    without, kept = (x.tables[0] for x in refused(text, f"“{codes[0]}”", "missing").candidates)
    assert without.labels == tuple(map(str, scale))
    assert kept.n == without.n + len(codes)


@pytest.mark.parametrize(
    "scale",
    [
        [-1, 0, 1],
        [-1, 1],
        [-2, -1, 1, 2],
        [-1, 0, 1, 2, 3],
        range(1, 10),
        [1, 2, 3, 4, 5, 7],
        [1, 3, 5, 7, 9],
        [0, 1, 2, 3, 8, 10],
        [7, 8, 9],
        [11, 22, 33, 44, 55, 66],
        [0, 25, 50, 75, 99],
        [1, 1.5, 2, 3],
        ["ENG", "NI", "SCO"],
    ],
    ids=str,
)
def test_real_scales_keep_every_step(scale):
    assert read_table(scale_with(scale)).size == len(scale)


def test_a_table_of_counts_asks_about_its_codes():
    counts = np.pad(COUNTS, (0, 1), constant_values=1).tolist()
    asked = refused(crosstab([1, 2, 3, 9], counts), "“9”", "missing")
    assert asked.candidates[0].tables[0].counts.tolist() == COUNTS


def test_labelled_codes(tmp_path):
    frame = pd.DataFrame([*pairs([1, 2, 3]), (8, 1), (2, -1)], columns=["before", "after"])
    labels = {1: "Pear", 2: "Apple", 3: "Fig", 8: "Don't know", -1: "Inapplicable"}
    pyreadstat.write_dta(frame, tmp_path / "x", variable_value_labels=dict.fromkeys(frame, labels))
    assert reads_as(tmp_path / "x", ["Pear", "Apple", "Fig"]).ordered


def cells(share=1.0, diagonal=True):
    rng = np.random.default_rng(3)
    rows = product(TRADES, TRADES, ["East", "West", "North"], ["Old", "Young"], [1990, 2000])
    rows = [(*x, rng.integers(1, 500)) for x in rows if diagonal or x[0] != x[1]]
    frame = pd.DataFrame(rows, columns=["origin", "destination", "area", "band", "census", "flow"])
    return frame.sample(frac=share, random_state=0)


@pytest.mark.parametrize(
    "frame",
    [cells(), cells(0.6), cells(diagonal=False), cells().reset_index(names="id")],
    ids=range(4),
)
def test_the_cells_of_a_larger_table_are_not_subjects(frame):
    asked = refused(frame.to_csv(index=False), "“flow”")
    sums = frame.pivot_table("flow", "origin", "destination", "sum", fill_value=0)
    (table,) = asked.candidates[0].tables
    assert table.reorder(TRADES).counts.tolist() == sums.to_numpy().tolist()
    assert [x.sensible for x in asked.candidates][-1] is False
    insisted = read(frame, layout="records", rows="origin", columns="destination")
    assert insisted.tables[0].n == len(frame) and insisted.doubts


def test_subjects_with_a_score_beside_them_are_still_subjects():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        frame = pd.DataFrame(rng.choice(TRADES, (rng.integers(20, 90), 2)), columns=["pre", "post"])
        frame["income"] = rng.integers(100, 900, len(frame))
        frame["area"] = rng.choice(["East", "West"], len(frame))
        assert read_table(frame, rows="pre", columns="post").n == len(frame)


@pytest.mark.parametrize("name", ["k", "weight"])
def test_a_rows_size_beside_each_of_its_cells_is_not_the_count(name):
    rows = [
        (a, b, COUNTS[i][j], sum(COUNTS[i]))
        for (i, a), (j, b) in product(enumerate(LEVELS), repeat=2)
    ]
    asked = refused(lines([("from", "to", name, "n"), *rows]), f"“{name}”")
    assert asked.candidates[0].tables[0].counts.tolist() == COUNTS


def test_totals_of_another_column_are_not_added_to_their_parts():
    rows = [
        (sex, a, b, COUNTS[i][j] * times)
        for sex, times in (("Men", 1), ("Women", 2), ("Total", 3))
        for (i, a), (j, b) in product(enumerate(LEVELS), repeat=2)
    ]
    asked = refused(lines([("sex", "from", "to", "n"), *rows]), "twice")
    assert asked.candidates[0].tables[0].n == 3 * 72


@pytest.mark.parametrize("names", [("Item", "Pre", "Post"), ("Q", "n before", "n after")])
def test_one_row_a_question(names):
    figures = np.random.default_rng(0).integers(14, 20, (40, 2)).tolist()
    rows = [(f"Can you name part {k} of it?", *x) for k, x in enumerate(figures)]
    refused(lines([names, *rows]), "one row for each")


def test_items_that_two_raters_scored_are_subjects():
    rows = [(f"Can you name part {k} of it?", *x) for k, x in enumerate(pairs([1, 2, 3]))]
    reads_as(lines([("Item", "Rater 1", "Rater 2"), *rows]), "123")
    reads_as(lines([("Item", "Pre", "Post"), *rows]), "123")


@pytest.mark.parametrize(
    "text",
    [
        "Pre 30 20\nPost 35 12\n",
        "Week 0,10,20,30\nWeek 4,15,25,20\nWeek 8,30,20,10\n",
        ",Yes,No\nBefore,41,27\nAfter,52,16\n",
        "Rater A\t41\t27\nRater B\t52\t16\n",
    ],
)
def test_margins_without_their_pairs(text):
    assert not any(x.sensible for x in refused(text, "pair").candidates)


def test_categories_that_sound_like_occasions():
    reads_as("Old 41 27\nNew 5 16\n", ["Old", "New"], [[41, 27], [5, 16]])
    reads_as("Left 41 27\nRight 52 16\n", ["Left", "Right"], [[41, 27], [52, 16]])


@pytest.mark.parametrize(
    "text",
    [
        ",A,B,C,Base\nA,90,8,2,412\nB,10,85,5,97\nC,5,25,70,60\n",
        ",Firms,A,B\nA,412,0.91,0.09\nB,97,0.25,0.75\n",
        ",A,B\nSample,412,97\nA,91.5,25.1\nB,8.5,74.9\n",
    ],
)
def test_percentages_beside_their_base(text):
    refused(text, "percentages")


def test_two_tables_without_headings():
    square = [[x, *(k + 2 * j + 0.5 for j in range(4))] for k, x in enumerate(TRADES)]
    refused(lines([*square, (), *square]), "several tables")
