"""A questionnaire's keys, sums and scores, and the columns that a reviewer expects."""

import json
from dataclasses import replace
from io import BytesIO
from itertools import combinations
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.multitest import multipletests

import measures
from measures.presentation.blocks import Sheet, Text, findings_in, flattened
from measures.presentation.charts import Chart
from measures.presentation.finding import Kind
from measures.presentation.results.questionnaire import COMPARED, EVERYONE, Questionnaire
from measures.presentation.results.view import Among, View, build
from measures.presentation.sections import items, overview
from measures.presentation.sections.items.statistics import CHOICES
from measures.presentation.verdicts.among import among
from measures.reports import report_bytes
from measures.workspace import Workspace
from tests.presentation.test_study_snippets import check

TESTS = Path(__file__).parents[1]
REFERENCE = json.loads((TESTS / "reference" / "scores.json").read_text("utf-8"))
QUIZ, CONFIDENCE = (
    pd.read_csv(TESTS / "reading" / "inputs" / "scores" / f"{name}.csv")
    for name in ("quiz", "confidence")
)
KEY = REFERENCE["quiz"]["key"]
RATINGS = ["plan", "write", "speak", "doubt", "revise", "share"]
EVERY_COLUMN = tuple(CHOICES)


def read(frame, **options):
    pairs = {x[:-4]: (x, f"{x[:-4]}_post") for x in frame if x.endswith("_pre")}
    return tuple(measures.read_tables(frame, items=pairs, **options))


def quiz(frame=QUIZ, **options):
    return read(frame, **{"key": KEY, "sums": {"Total": "all"}} | options)


def confidence(**options):
    return read(CONFIDENCE, **{"reversed_items": ["doubt"], "sums": {"Total": "all"}} | options)


def _mixed_rows():
    """Hold a test, ratings, a mark that rose, and one whose mean fell though most people rose."""
    rng, n = np.random.default_rng(1), len(QUIZ)
    mark, essay = rng.integers(5, 45, n), rng.integers(30, 59, n)
    return pd.concat([QUIZ, CONFIDENCE.drop(columns="id")[:n]], axis=1).assign(
        mark_pre=mark,
        mark_post=mark + rng.integers(-5, 15, n),
        essay_pre=essay,
        essay_post=essay + np.where(np.arange(n) % 4, 1, -25),
        arm=["Control", "Taught"] * (n // 2),
        w=rng.uniform(1, 3, n),
    )


MIXED = _mixed_rows()


def mixed(**options):
    sums = {"Writing": ["plan", "write"], "Test": list(KEY), "Confidence": RATINGS}
    return read(MIXED, key=KEY, sums=sums, reversed_items=["doubt"], **options)


def assigned(tables, how):
    return tuple(x.replace(about=replace(x.about, assigned=how)) for x in tables)


def page(tables, audience=EVERYONE, picture="ranked", extras=()):
    view = View(tables, interval="wald")
    summary = build(items.summary, view, audience, picture).blocks
    return [*summary, *build(items.numbers, view, audience, "", extras).blocks]


def rows_of(blocks, title):
    """Give a table's rows by their names. Of two columns with one heading, the later is kept."""
    (sheet,) = (x for x in flattened(blocks) if isinstance(x, Sheet) and x.title == title)
    return {row[0]: dict(zip(sheet.columns, row, strict=True)) for row in sheet.rows}


def said(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Text))


def charts(blocks):
    return [block for block in blocks if isinstance(block, Chart)]


@pytest.mark.parametrize(("tables", "left_out"), [(quiz, 0), (confidence, 17)])
def test_a_sum_has_the_reference_figures(tables, left_out):
    expected = REFERENCE[tables.__name__]
    total, row = expected["total"], rows_of(page(tables()), "The sums")["Total"]
    shown = [row[x] for x in ("Mean, pre", "Mean, post", "Change", "Lower", "Upper")]
    assert shown == pytest.approx([total[x] for x in ("before", "after", "value", "low", "high")])
    assert [row["Alpha, pre"], row["Alpha, post"]] == pytest.approx(expected["alpha"])
    assert (row["n"], row["Left out"]) == (total["df"] + 1, left_out)


def test_a_sum_leads_and_stands_outside_the_ranking_and_the_adjustment():
    tables = confidence()
    blocks = page(tables)
    assert blocks[0].text == (
        "On “Total”, the mean rose from 18.5 to 21.1, by 2.7 points (between 1.6 and 3.7)."
    )
    assert [x.role for x in blocks if isinstance(x, Text)].count("answer") == 1
    assert "Of the 6 questions" in said(blocks) and len(said(blocks).split()) < 130
    assert sorted(charts(blocks)[0].picks) == sorted(RATINGS)
    changes = measures.item_changes(tables)
    holm = multipletests(changes["p_value"][:6], method="holm")[1]
    assert list(changes["p_holm"][:6]) == pytest.approx(holm) and np.isnan(changes["p_holm"][6])
    shown = [row["p (Holm)"] for row in rows_of(blocks, "The questions in numbers").values()]
    assert sorted(shown) == pytest.approx(sorted(holm))
    judged = [among(Questionnaire(tables), table, 0.95) for table in tables]
    assert judged[-1] == Among() and {x.questions for x in judged if x.net} == {6}


def test_subscales_are_adjusted_among_themselves_and_the_broadest_leads():
    blocks = page(mixed())
    rows = rows_of(blocks, "The sums")
    assert list(rows) == ["Test", "Confidence", "Writing"] and "On “Test”" in blocks[0].text
    answers = MIXED.assign(doubt_pre=6 - MIXED.doubt_pre, doubt_post=6 - MIXED.doubt_post)
    for name, right in KEY.items():
        for column in (f"{name}_pre", f"{name}_post"):
            answers[column] = answers[column] == right
    p_values = []
    for parts in (KEY, RATINGS, ["plan", "write"]):
        sums = (
            answers[[f"{x}_{when}" for x in parts]].sum(axis=1, skipna=False)
            for when in ("pre", "post")
        )
        p_values.append(stats.ttest_rel(*sums, nan_policy="omit").pvalue)
    holm = multipletests(p_values, method="holm")[1]
    assert [row["p (Holm)"] for row in rows.values()] == pytest.approx(holm)


def test_a_dozen_subscales_do_not_crowd_the_page():
    sums = {f"{a} and {b}": [a, b] for a, b in list(combinations(RATINGS, 2))[:12]}
    tables = confidence(sums=sums, reversed_items=[])
    of_sums, _ = items.in_two(page(tables))
    assert not any(isinstance(x, Sheet) for x in of_sums) and len(said(of_sums).split()) < 110
    assert len(rows_of(of_sums, "The sums")) == 12
    assert b"Alpha, pre" in report_bytes(View(tables, interval="wald"), ".html")


def test_an_item_that_runs_against_its_sum_is_cautioned_once():
    def cautions(tables):
        return [x.text for x in page(tables) if isinstance(x, Text) and x.role == "caution"]

    (caution,) = cautions(confidence(reversed_items=[]))
    assert caution.startswith("Check “Total”: “doubt” runs against the rest")
    assert not cautions(confidence())


def test_a_trial_compares_a_sum_by_the_analysis_of_covariance():
    tables = assigned(mixed(group="arm"), "random")
    blocks = page(tables, COMPARED)
    totals = {
        when: sum((MIXED[f"{name}_{when}"] == right).astype(int) for name, right in KEY.items())
        for when in ("pre", "post")
    }
    model = smf.ols("post ~ arm + pre", MIXED.assign(**totals)).fit(cov_type="HC1", use_t=True)
    rows = rows_of(blocks, "The sums")
    shown = [rows["Test: Taught"][x] for x in ("Difference", "Lower", "Upper")]
    name = "arm[T.Taught]"
    assert shown == pytest.approx([model.params[name], *model.conf_int().loc[name]])
    assert f"ended {abs(model.params[name]):.1f} points lower than “Control”" in blocks[0].text
    gains = (totals["post"] - totals["pre"]).groupby(MIXED.arm).mean()
    assert [rows[f"Test: {arm}"]["Change"] for arm in gains.index] == pytest.approx(list(gains))
    mark = smf.ols("mark_post ~ arm + mark_pre", MIXED).fit().params[name]
    assert rows_of(blocks, "The scores in numbers")["mark"]["Difference"] == pytest.approx(mark)


def test_other_groups_sums_are_described_and_no_group_lends_its_alpha_to_all():
    tables = mixed(group="arm")
    assert not page(tables, COMPARED)[0].findings
    together = rows_of(page(tables), "The sums")["Test"]
    assert together["Change"] == pytest.approx(REFERENCE["quiz"]["total"]["value"])
    assert "Alpha, pre" not in together
    assert "Alpha, pre" in rows_of(page(tables, "group-1"), "The sums")["Test"]


def test_a_keyed_question_shows_who_was_right_and_who_learnt():
    blocks = page(quiz())
    rows, (chart,) = rows_of(blocks, "The questions in numbers"), charts(blocks)
    for (name, right), counts in zip(KEY.items(), REFERENCE["quiz"]["counts"], strict=True):
        (_, learnt), (unlearnt, both) = counts
        row = rows[name]
        assert (row["Right answer"], row["Learnt"], row["Unlearnt"]) == (right, learnt, unlearnt)
        shares = [(unlearnt + both) / 70, (learnt + both) / 70]
        assert [row["Right, pre"], row["Right, post"]] == pytest.approx(shares)
        assert f"{learnt} learnt, {unlearnt} unlearnt" in str(chart.layers)
    assert "“D”, rose from 30% to 67%: 27 learnt it and 1 unlearnt it" in said(blocks)
    assert "1. q4 (right: D)" in str(chart.layers) and "blank" not in said(blocks)


@pytest.mark.parametrize(
    ("blanks", "note"), [("missing", "was left out"), ("wrong", "was counted as a wrong answer")]
)
def test_the_page_says_how_blanks_were_counted(blanks, note):
    gaps = QUIZ.assign(q1_pre=QUIZ.q1_pre[1:], q2_post=QUIZ.q2_post[2:])
    assert said(page(quiz(gaps, blanks=blanks))).count(f"A blank {note}") == 1


def test_a_right_answer_that_nobody_gave_is_cautioned():
    never = QUIZ.replace({"q1_pre": {"B": "A"}, "q1_post": {"B": "A"}})
    assert "Check the key: nobody gave “B” to “q1”." in said(page(quiz(never)))


@pytest.mark.parametrize("turn", [False, True])
def test_a_score_is_judged_by_its_mean_as_on_its_overview(turn):
    tables = tuple(x.reverse() if turn and x.name == "essay" else x for x in mixed())
    blocks = page(tables)
    (found,) = (x for x in findings_in(blocks) if x.names == ("essay",))
    test = stats.ttest_rel(MIXED.essay_post, MIXED.essay_pre)
    assert (found.kind, found.clear, found.sign) == (Kind.MEAN_CHANGE, True, -1)
    assert (found.low, found.high) == pytest.approx(tuple(test.confidence_interval()))
    rose = (MIXED.essay_post > MIXED.essay_pre).mean()
    assert rows_of(blocks, "The scores in numbers")["essay"]["Rose"] == pytest.approx(rose)
    own = View((next(x for x in tables if x.name == "essay"),), interval="wald")
    assert build(overview.summary, own).blocks[0].text.startswith("The mean fell")


@pytest.mark.parametrize(("n", "clear"), [(3, False), (70, True)])
def test_a_change_that_everyone_shares_is_clear_only_among_enough_people(n, clear):
    pair = [x for x in mixed() if x.name in ("mark", "plan")]
    counts = np.zeros_like(pair[1].counts)
    counts[0, 1] = n
    blocks = page((pair[0], pair[1].replace(counts=counts, account=None)))
    (found,) = (x for x in blocks[0].findings if x.names == ("mark",))
    assert found.kind is Kind.MEAN_CHANGE and found.stands == clear


@pytest.mark.parametrize("picture", ["ranked", "answers"])
def test_no_picture_gives_a_score_a_colour_a_value(picture):
    drawn = charts(page(mixed(), picture=picture))
    assert max(len(chart.legend) for chart in drawn) <= 5
    assert sorted(name for x in drawn for name in x.picks) == sorted(
        [*KEY, *RATINGS, "mark", "essay"]
    )


@pytest.mark.parametrize("name", ["plan", "doubt (reversed)"])
def test_a_reviewers_columns_agree_with_scipy(name):
    blocks = page(confidence(), extras=EVERY_COLUMN)
    row = rows_of(blocks, "The questions in numbers")[name]
    pairs = CONFIDENCE[[f"{name.split()[0]}_{when}" for when in ("pre", "post")]].dropna()
    before, after = (6 - pairs if "reversed" in name else pairs).to_numpy().T
    t = stats.ttest_rel(after, before)
    rises = stats.wilcoxon(after, before, alternative="greater", method="approx").statistic
    moved = (after != before).sum()
    expected = {
        "Mean, pre": before.mean(),
        "SD, post": after.std(ddof=1),
        "Median, post": np.median(after),
        "Paired t": t.statistic,
        "df": t.df,
        "p of t (unadj.)": t.pvalue,
        "V": rises,
        "p of V (unadj.)": stats.wilcoxon(after, before, method="approx").pvalue,
        "Effect r": 4 * rises / (moved * (moved + 1)) - 1,
    }
    assert {column: row[column] for column in expected} == pytest.approx(expected)
    assert findings_in(blocks) == findings_in(page(confidence()))


def test_what_does_not_apply_is_left_out():
    plan, write, *others = confidence(sums={"Total": "all"}, bands=[15, 22])
    blocks = page((plan.replace(ordered=False), write, *others), extras=EVERY_COLUMN)
    nominal = rows_of(blocks, "The questions in numbers")["plan"]
    assert np.isnan([nominal[x] for x in ("Mean, pre", "Paired t", "V")]).all()
    banded = {**rows_of(blocks, "The sums"), **rows_of(blocks, "The sums in more numbers")}
    assert not {"Mean, pre", "Change", "Paired t"} & {
        *banded["Total"],
        *rows_of(blocks, "The sums")["Total"],
    }
    assert "points" not in said(blocks)
    survey = page(mixed(weight="w"), extras=EVERY_COLUMN)
    assert {"Paired t", "V"} & rows_of(survey, "The questions in numbers")["plan"].keys() == {
        "Paired t"
    }
    assert 0 < rows_of(survey, "The test in numbers")["q4"]["Learnt"] < 1  # a share, not people


def test_sums_whose_questions_were_removed_still_have_a_page_and_a_report():
    sums = mixed()[-3:]
    assert not charts(page(sums)) and "On “Test”" in said(page(sums))
    assert b"Cronbach" in report_bytes(View(sums, interval="wald"), ".html")


@pytest.mark.parametrize("how", ["random", "random-earlier", "not-random"])
def test_the_python_reproduces_the_sums_and_scores(how, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sums = {"Both": ["mark", "essay"]}
    rows = MIXED[["mark_pre", "mark_post", "essay_pre", "essay_post", "arm"]]
    workspace = Workspace().add(assigned(read(rows, sums=sums, group="arm"), how))
    for audience in (COMPARED, EVERYONE):
        blocks = page(workspace.own, audience)
        found = [x.value for x in findings_in(blocks)]
        unseen = check(workspace, [x for x in blocks if not isinstance(x, Sheet | Text)])
        assert all(np.isclose(unseen, value).any() for value in found)


def test_the_reports_have_the_sums_the_columns_and_their_methods():
    view = View(confidence(reversed_items=[]), interval="wald")
    report = docx.Document(BytesIO(report_bytes(view, ".docx")))
    text = " ".join(paragraph.text for paragraph in report.paragraphs)
    assert text.startswith("6 questions") and text.count("runs against the rest") == 1
    assert all(x in text for x in ("Cronbach’s alpha is of", "paired t interval", "Wilcoxon"))
    assert [cell.text for cell in report.tables[0].rows[1].cells][:4] == ["Total", "6", "68", "17"]
    book = openpyxl.load_workbook(BytesIO(report_bytes(View(quiz(), interval="wald"), ".xlsx")))
    _, headings, total, *_ = book[items.FOR_A_REVIEWER].values
    assert total[headings.index("SD, pre")] == pytest.approx(
        REFERENCE["quiz"]["total"]["sd_before"]
    )
    assert "marked against its key" in str(list(book["Methods"].values))
