"""A test marked by its key, and items added into sums."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from measures import TableError, mean_change, read_tables
from measures.reading import read
from measures.table.covariance import check_comparable
from tests.reading.expect import account, noted, refused
from tests.reading.scores import (
    KEY,
    REFERENCE,
    SCORES,
    as_long,
    as_occasions,
    csv,
    frame,
    run_again,
)

QUIZ, CONFIDENCE = SCORES / "quiz.csv", SCORES / "confidence.csv"
TOTAL = {"items": "all", "sums": {"Total": "all"}}
TURNED = {**TOTAL, "reversed_items": ["doubt"]}
ITEMS = ["plan", "write", "speak", "doubt", "revise", "share"]
AGREE = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]


def assert_total(table, name):
    result = asdict(mean_change(table))
    expected = REFERENCE[name]["total"]
    assert {field: result[field] for field in expected} == pytest.approx(expected)
    assert table.item.alpha == pytest.approx(REFERENCE[name]["alpha"])


def points(data):
    """Each occasion's values, with “doubt” turned round, for those who gave them all."""
    forms = as_occasions(data.dropna())
    return [form[ITEMS].assign(doubt=6 - form.doubt) for form in forms]


def alpha(values):
    return 6 / 5 * (1 - values.var().sum() / values.sum(axis=1).var())


def worded(data, words):
    names = dict(enumerate(words, 1))
    return data.apply(lambda column: column if column.name == "id" else column.map(names))


def test_the_quiz_is_marked_and_added_up():
    *items, total = tables = read_tables(QUIZ, key=KEY, **TOTAL)
    assert [table.counts.tolist() for table in items] == REFERENCE["quiz"]["counts"]
    assert {table.item.name: table.item.key for table in items} == KEY
    assert items[0].labels == ("Wrong", "Right") and items[0].ordered
    assert (total.name, total.item.parts, total.about.score) == ("Total", tuple(KEY), "yes")
    assert_total(total, "quiz")
    assert run_again(total, QUIZ) == tables
    with pytest.raises(TableError):
        check_comparable([items[0], total])


def test_a_key_matches_whatever_the_case_and_leaves_other_items_alone():
    first, second, *_ = read_tables(QUIZ, items="all", key={" Q1": " b "})
    assert first.counts.tolist() == REFERENCE["quiz"]["counts"][0]
    assert second.labels == tuple("ABCD") and noted(second, "No right answer was given")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"key": {"q9": "A"}}, "no item “q9”"),
        ({"key": {"q1": "E"}}, "Nobody gave the answer “E”"),
        ({"key": {"q1": ""}}, "a right answer for “q1”"),
        ({"key": "BDCD"}, "must be a mapping"),
        ({"key": {"q1": "B", "Q1": "C"}}, "twice"),
        ({"key": KEY, "missing": ["B"]}, "counted as no answer"),
        ({"key": KEY, "reversed_items": ["q1"]}, "cannot be worded in reverse"),
        ({"blanks": "wrong"}, "Give its key"),
        ({"sums": {"Total": "all"}}, "give the right answers"),
        ({"key": {"q1": "B"}, "sums": {"Total": "all"}, "ordered": True}, "no right answer for"),
        ({"key": KEY, "sums": {"Total": ["q1"]}}, "at least two"),
        ({"key": KEY, "sums": {"Total": ["q1", "q1"]}}, "twice"),
        ({"key": KEY, "sums": {"Total": ["q1", "x"]}}, "no item “x”"),
        ({"key": KEY, "sums": {"Q1": "all"}}, "name of its own"),
        ({"key": KEY, "sums": ["q1", "q2"]}, "must be a mapping"),
        ({"key": KEY, "sums": {"a": "all", "b": "all"}, "bands": [4]}, "bands of its own"),
        ({"key": KEY, "items": None}, 'items="all"'),
        ({"key": KEY, "waves": ["a", "b", "c"]}, "two occasions"),
    ],
)
def test_a_bad_key_or_sum(options, words):
    refused(QUIZ, words, **{"items": "all", **options})


def test_a_right_answer_that_nobody_gave_to_one_item_is_noted():
    data = frame("quiz").replace({"q1_pre": {"B": "A"}, "q1_post": {"B": "A"}})
    first = read_tables(data, items="all", key=KEY)[0]
    assert first.counts.tolist() == [[70, 0], [0, 0]] and noted(first, "nobody gave “B”")


def test_a_right_answer_that_looks_like_a_code():
    data = frame("quiz").replace({"A": "1", "C": "2", "D": "3", "B": "99"})
    first = read_tables(data, items="all", key={"q1": 99})[0]
    assert first.counts.tolist() == REFERENCE["quiz"]["counts"][0]


def test_blanks_are_left_out_or_wrong_but_a_missed_test_is_never_a_zero():
    data = frame("quiz")
    data.loc[0, "q1_pre"] = None  # it was right, and stays right
    data.loc[1, data.columns.str.endswith("post")] = None
    first, *_, total = read_tables(data, key=KEY, **TOTAL)
    assert (first.n, total.n) == (68, 68) and noted(first, "A blank was left out")
    first, *_, total = read_tables(data, key=KEY, blanks="wrong", **TOTAL)
    assert first.counts.tolist() == [[7, 22], [2, 38]] and total.n == 69
    assert noted(total, "counted as a wrong answer") and noted(first, "none of the test")
    assert "blanks counted as wrong" in first.account.steps[-1]


def test_confidence_is_added_up_with_one_item_turned_round():
    total = read_tables(CONFIDENCE, **TURNED)[-1]
    assert total.n == REFERENCE["confidence"]["n"]
    assert_total(total, "confidence")
    assert not noted(total, "Check this sum")
    lacking = frame("confidence").filter(like="_pre").isna().any(axis=1).sum()
    assert account(total)["With a question of the sum unanswered the first time"] == lacking


def test_an_item_that_runs_against_the_rest_is_named():
    (caution,) = (x for x in read_tables(CONFIDENCE, **TOTAL)[-1].notes if "Check this sum" in x)
    assert "“doubt”" in caution and "worded in reverse" in caution


@pytest.mark.parametrize("layout", ["long", "files", "a row an item", "a row an answer"])
@pytest.mark.parametrize(
    ("name", "options"), [("confidence", TURNED), ("quiz", {**TOTAL, "key": KEY})]
)
def test_every_layout_gives_the_same_sum(layout, name, options):
    data = frame(name)
    answers = as_long(data).melt(["id", "time"], var_name="item", value_name="answer").dropna()
    by_item = answers.pivot(index=["id", "item"], columns="time", values="answer").reset_index()
    source, more = {
        "long": (as_long(data), {}),
        "files": ([x.sample(frac=1, random_state=k) for k, x in enumerate(as_occasions(data))], {}),
        "a row an item": (by_item, {"subject": "id", "rows": "pre", "columns": "post"}),
        "a row an answer": (answers, {}),
    }[layout]
    total = read_tables(source, **options, **more)[-1]
    assert_total(total, name)
    assert account(total)["Subjects in the remaining rows"] == len(data)


def test_subscales_by_group_have_each_groups_alpha():
    data = frame("confidence").assign(arm=lambda x: np.where(x.index % 2, "B", "A"))
    sums = {"Total": "all", "Writing": ["plan", "revise"]}
    tables = read_tables(data, **{**TURNED, "sums": sums}, group="arm")[-4:]
    assert [x.name for x in tables] == ["Total: A", "Total: B", "Writing: A", "Writing: B"]
    for table, (_, own) in zip(tables, data.groupby("arm"), strict=False):
        assert table.item.alpha == pytest.approx([alpha(x) for x in points(own)])
    writing = data[data.arm == "A"].filter(regex="plan|revise").dropna()
    assert mean_change(tables[2]).after == pytest.approx(
        writing.filter(like="post").sum(axis=1).mean()
    )


def test_weights_count_in_the_sum_and_its_alpha():
    data = frame("confidence").assign(w=lambda x: x.index % 3, school=lambda x: x.index % 10)
    expanded = read_tables(
        data.loc[data.index.repeat(data.w)].drop(columns=["w", "school"]), **TURNED
    )[-1]
    for design in ({"weight_kind": "counts"}, {"weight_kind": "sampling", "cluster": "school"}):
        total = read_tables(data, **TURNED, weight="w", **design)[-1]
        assert total.item.alpha == pytest.approx(expanded.item.alpha)
        assert mean_change(total).value == pytest.approx(mean_change(expanded).value)
    assert total.survey


def test_a_swap_swaps_the_alphas():
    total = read_tables(CONFIDENCE, **TURNED, swap=True)[-1]
    assert total.item.alpha[::-1] == pytest.approx(REFERENCE["confidence"]["alpha"])
    assert mean_change(total).value < 0


@pytest.mark.parametrize("unused", [{}, {1: 2}, {2: 1}, {4: 3}, {5: 4}])
def test_words_count_by_their_place_on_the_whole_scale(unused):
    data = frame("confidence").replace({"plan_pre": {3: 2}, "plan_post": {3: 2}}).replace(unused)
    reading = read(worded(data, AGREE), **TURNED)
    result, (before, after) = mean_change(reading.tables[-1]), points(data)
    assert (result.before, result.after) == pytest.approx(
        [x.sum(axis=1).mean() for x in (before, after)]
    )
    assert bool(reading.assumptions) == bool(unused)


@pytest.mark.parametrize("words", [AGREE, ["Never", "Rarely", "Sometimes", "Often", "Always"]])
def test_a_step_that_the_scale_may_lack_is_asked_about(words):
    data = frame("confidence").replace({3: 2})
    reading = read(worded(data, words), **TURNED)
    change = reading.assumptions[0].change if reading.tables else reading.candidates[0]
    total = read_tables(worded(data, words), **TURNED, **change.options)[-1]
    assert mean_change(total).after == pytest.approx(points(data)[1].sum(axis=1).mean())


def test_a_categorical_keeps_its_unused_steps():
    data, words = frame("confidence").replace({2: 1}), list("vwxyz")
    kind = pd.CategoricalDtype(words, ordered=True)
    source = worded(data, words).astype(dict.fromkeys(data.columns[1:], kind))
    total = read_tables(source, **TURNED, ordered=True)[-1]
    assert mean_change(total).after == pytest.approx(points(data)[1].sum(axis=1).mean())


def test_true_and_false_without_a_key_are_cautioned():
    data = frame("quiz").replace({"A": "True", "B": "False", "C": "True", "D": "False"})
    assert noted(read_tables(data, **TOTAL)[-1], "give its key")


def test_dont_know_is_not_added():
    data = worded(frame("confidence"), AGREE)
    data.loc[:5, "plan_pre"] = "Don't know"
    (answer,) = refused(data, "no place on the scale", **TURNED).candidates
    assert answer.tables[-1].n == len(data[6:].dropna())


def test_a_sum_with_many_values_needs_bands():
    rng = np.random.default_rng(0)
    names = [f"q{k}_{when}" for when in ("pre", "post") for k in range(30)]
    values = np.clip(rng.integers(0, 11, (600, 1)) + rng.integers(-2, 3, (600, 60)), 0, 10)
    data = pd.DataFrame(values, columns=names)
    refused(csv(data), "In “Total”", "cut points", **TOTAL)
    first, *_, total = tables = read_tables(data, **TOTAL, bands=[150])
    expected = pd.crosstab(values[:, :30].sum(1) >= 150, values[:, 30:].sum(1) >= 150)
    assert (total.counts == expected.to_numpy()).all()
    assert (first.size, total.about.score) == (11, "banded")
    assert read_tables(data, **TOTAL, bands={"Total": [150]}) == tables == run_again(total, data)


def test_an_item_can_have_bands_of_its_own():
    plan, write, *_ = read_tables(CONFIDENCE, items="all", bands={"plan": {"No": None, "Yes": 4}})
    assert (plan.labels, write.size) == (("No (under 4)", "Yes (4 and over)"), 5)
    refused(CONFIDENCE, "bands cannot be added", **TOTAL, bands={"plan": [4]})
