"""Scores and measurements: as they are, and cut into bands."""

import numpy as np
import pandas as pd
import pytest

from measures import TableError, mean_change, read_table, read_tables
from measures.reading import read
from tests.reading import studies
from tests.reading.expect import answers, lines, noted, refused
from tests.reading.scores import REFERENCE, SCORES, as_long, as_occasions, csv, frame, run_again

CUTS, COUNTS = (REFERENCE["measurements"][name] for name in ("bands", "counts"))
WHEN = ("before", "after")


def by_pandas(before, after, cuts, weights=None):
    edges = [-np.inf, *cuts, np.inf]
    bands = [pd.cut(x, edges, right=False) for x in (before, after)]
    weights = pd.Series(1.0, before.index) if weights is None else weights
    return weights.groupby(bands, observed=False).sum().unstack().to_numpy()


def with_cells(name, column, *cells):
    data = frame(name).astype({column: object})
    data.loc[: len(cells) - 1, column] = cells
    return csv(data)


def test_marks_are_read_with_no_option_and_no_doubt():
    reading = read(SCORES / "marks.csv")
    assert not reading.doubts and not reading.assumptions
    expected = REFERENCE["marks"]["mean_change"]["value"]
    assert mean_change(reading.tables[0]).value == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("layout", ["wide", "long", "files"])
def test_a_small_class_whose_marks_hardly_recur(layout, seed):
    rng = np.random.default_rng(seed)
    before = rng.choice(np.arange(20, 75), 15, replace=False)
    data = pd.DataFrame({"student": [f"S{k}" for k in range(15)], "mark_pre": before})
    data["mark_post"] = before + rng.integers(-3, 20, 15)
    source = {"wide": [data], "long": [as_long(data)], "files": as_occasions(data)}[layout]
    table = read_table(list(map(csv, source)))
    assert mean_change(table).value == pytest.approx((data.mark_post - before).mean())


def test_scores_under_other_names_are_read_once_they_are_chosen():
    text = csv(frame("marks").head(15).set_axis(["who", "essay", "exam"], axis=1))
    assert not read(text, rows="essay", columns="exam").doubts


@pytest.mark.parametrize("bands", [None, [20]])
@pytest.mark.parametrize("name", ["patient", "k"])
def test_an_id_is_no_score(name, bands):
    data = frame("marks").assign(**{name: np.random.default_rng(0).permutation(48) + 1})
    refused(csv(data), "an id", layout="records", rows=name, columns="mark_post", bands=bands)


def test_the_trial_in_bands_by_arm():
    trial = REFERENCE["trial"]
    tables = read_tables(SCORES / trial["file"], group="arm", bands=trial["bands"])
    assert {table.name: table.counts.tolist() for table in tables} == trial["counts"]
    assert tables[0].labels == ("Under 14", "14 to 19", "20 to 28", "29 and over")
    assert tables[0].about.score == "banded" and tables[0].ordered
    assert noted(tables[0], "cut into bands at 14, 20, 29")
    assert "cut into bands at 14, 20, 29" in tables[0].account.steps[-1]
    assert run_again(tables[0], SCORES / trial["file"]) == tables


def test_bands_have_names_and_an_empty_one_is_kept():
    named = {"Low": None, "High": 20, "Beyond": 100}
    table = read_table(SCORES / "marks.csv", bands=named)
    assert table.labels == ("Low (under 20)", "High (20 to 99)", "Beyond (100 and over)")
    assert run_again(table, SCORES / "marks.csv") == [table]


def test_measurements_need_bands():
    refused(SCORES / "measurements.csv", "more than 100 different values", "bands")


@pytest.mark.parametrize("copies", [1, 4])  # a longer file is parsed another way
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}, {"decimal": ","}])
@pytest.mark.parametrize("layout", ["wide", "long", "files"])
def test_measurements_in_every_layout(layout, style, copies):
    data = pd.concat([frame("measurements")] * copies, ignore_index=True)
    data["id"] = [f"G-{k}" for k in range(len(data))]
    source = {"wide": [data], "long": [as_long(data, WHEN)], "files": as_occasions(data, WHEN)}
    files = [csv(one, **style) for one in source[layout]]
    table = read_table(files, bands=CUTS)
    assert (table.counts == np.multiply(COUNTS, copies)).all()
    assert (run_again(table, *files)[0].counts == table.counts).all()


def test_a_value_held_in_four_bytes_stays_on_its_cut():
    data = frame("measurements").set_index("id").astype("float32").astype(float)
    assert read_table(data.reset_index(), bands=CUTS).counts.tolist() == COUNTS


@pytest.mark.parametrize("stray", [None, "n/a"])
def test_many_thousands_of_values_on_both_sides_of_zero(stray):
    rng = np.random.default_rng(1)
    data = pd.DataFrame(rng.normal(size=(8000, 2)).round(5), columns=["z_pre", "z_post"])
    expected = by_pandas(data.z_pre[:-1], data.z_post[:-1], [-1, 0, 1])
    data = data.astype(object)
    data.iloc[-1, 0] = stray
    reading = read(csv(data), bands=[-1, 0, 1])
    assert (reading.tables[0].counts == expected).all() and not reading.doubts


def test_bands_with_a_design_and_with_waves():
    rng = np.random.default_rng(2)
    data = frame("measurements").assign(w=rng.uniform(1, 3, 400), school=np.arange(400) % 20)
    table = read_table(data, bands=CUTS, weight="w", cluster="school")
    expected = by_pandas(data.glucose_before, data.glucose_after, CUTS, data.w)
    assert table.survey and table.proportions == pytest.approx(expected / expected.sum())
    data["later"] = data.glucose_after + 0.5
    steps = read_tables(data, bands=CUTS, waves=["glucose_before", "glucose_after", "later"])
    assert steps[0].counts.tolist() == COUNTS
    assert (steps[1].counts == by_pandas(data.glucose_after, data.later, CUTS)).all()


def test_counts_and_lists_of_cells_are_banded_too():
    counts = ",10,15,20\n10,5,2,1\n15,3,6,2\n20,0,4,7"
    assert read_table(counts, bands=[20]).counts.tolist() == [[16, 3], [4, 7]]
    cells = lines([("pre", "post", "n"), (10, 15, 2), (15, 15, 6), (15, 20, 2), (20, 10, 4)])
    assert read_table(cells, weight="n", bands=[20]).counts.tolist() == [[8, 2], [4, 0]]


@pytest.mark.parametrize("cell", ["absent", "999", "-9", "99", "5..6", "inf", "<6"])
def test_text_and_codes_are_never_banded_unasked(cell):
    text = with_cells("measurements", "glucose_after", cell)
    (table,) = answers(text, bands=CUTS)[:1]
    assert f"“{cell}”" in read(text, bands=CUTS).question
    assert table.n == 399


def test_a_code_can_be_kept_as_a_value():
    text = with_cells("measurements", "glucose_after", "99")
    assert read_table(text, bands=CUTS, keep=[99]).n == 400


def test_a_limit_of_detection_can_go_in_the_band_that_holds_it():
    text = with_cells("measurements", "glucose_after", "<0.5")
    kept, dropped = answers(text, bands=CUTS)
    assert (kept.counts.tolist(), dropped.n) == (COUNTS, 399)
    assert read_table(text, bands=CUTS, same={"<0.5": "0.25"}).counts.tolist() == COUNTS


@pytest.mark.parametrize("cell", ["absent", "99", "-99", "-1"])
def test_text_and_codes_among_plain_scores_are_asked_about(cell):
    text = with_cells("trial-scores", "score_final", cell)
    assert f"“{cell}”" in refused(text).question
    assert read_table(text, missing=[cell]).n == 89


def test_a_mark_of_99_among_its_like_is_a_mark():
    data = frame("marks").assign(
        mark_pre=lambda x: x.mark_pre * 3, mark_post=lambda x: x.mark_post + 65
    )
    assert 99 in data.mark_post.tolist()
    assert read_table(csv(data), bands=[50]).n == read_table(csv(data)).n == 48


def test_one_number_in_two_spellings():
    assert read_table(with_cells("trial-scores", "score_final", "-0.0")).labels[:2] == ("0", "1")
    scores, codes = answers(with_cells("marks", "mark_post", "20.5", "20.50"))
    assert scores.ordered and scores.size == codes.size - 1


def test_a_row_of_means_is_no_student():
    table = read_table(csv(frame("marks")) + "Average,19,25\nSD,6,5\n")
    assert table.n == 48 and noted(table, "summaries")


@pytest.mark.parametrize(
    ("bands", "words"),
    [([20, 14], "must rise"), (["a"], "not a number"), ("14", "list of numbers"), ([], "from 1")],
)
def test_bad_cut_points(bands, words):
    refused(SCORES / "marks.csv", words, bands=bands)


def test_words_cannot_be_banded():
    refused(SCORES / "quiz.csv", "Only numbers", rows="q1_pre", columns="q1_post", bands=[2])


def test_bands_choose_the_numbers_over_the_categories():
    data = frame("measurements").assign(pain_pre=["No", "Yes"] * 200, pain_post=["No", "Yes"] * 200)
    assert read_table(csv(data), bands=CUTS).counts.tolist() == COUNTS


def test_two_columns_that_only_together_have_too_many_values_ask_for_bands():
    frame = pd.DataFrame({"pre": np.arange(70) + 0.5, "post": np.arange(70) + 2.25})
    with pytest.raises(TableError, match=r"140 different values.*bands"):
        read_table(frame, rows="pre", columns="post")


@pytest.mark.parametrize(
    "study",
    [
        ("matched", 20118, "shuffled"),  # ages, the same in both files, are headed “Response”
        ("matched", 20118, "misleading"),  # unrelated weights are headed “wave”
        ("records", 20260, "misleading"),  # weights and ratings are headed “pre” and “after”
        ("occasions", 20049, "misleading"),  # and so are weights and ages
    ],
)
def test_a_name_alone_does_not_make_measurements_the_answers(study):
    known = studies.study(*study)
    assert studies.outcome(read(known.text), known) == "asked"
