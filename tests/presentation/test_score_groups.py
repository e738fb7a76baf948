"""Compare, and its reports, tell groups and waves of scores in points."""

import re
from dataclasses import replace

import pandas as pd
import pytest
from scipy import stats

from measures import read_tables
from measures.presentation.blocks import Text, findings_in, flattened
from measures.presentation.charts import Chart
from measures.presentation.finding import Case, Kind
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare
from measures.reports.brief import brief
from measures.reports.full import full_report
from measures.studies import adjusted
from measures.workspace import Workspace
from tests.presentation.test_study_snippets import check
from tests.reference import reference
from tests.studies.test_adjusted_values import INPUTS, score_rows, table_of
from tests.studies.test_means import VISITS, visit_rows

TRIAL = reference("scores")["trial"]
ROWS = pd.read_csv(INPUTS / TRIAL["file"]).dropna()


def assigned(tables, how):
    return tuple(x.replace(about=replace(x.about, assigned=how)) for x in tables)


def trial(how="random", rows=ROWS, **more):
    tables = read_tables(rows, rows="score_baseline", columns="score_final", group="arm", **more)
    return assigned(tables, how)


def page(tables, section=compare.groups):
    return build(section, View(tuple(tables))).blocks


def prose(blocks):
    return " ".join(block.text for block in flattened(blocks) if isinstance(block, Text))


def methods(report):
    return prose(next(part for part in report.parts if part.title == "Methods").items)


def test_a_trial_leads_with_the_adjusted_difference_in_points():
    answer = page(trial())[0]
    assert "“Therapy” ended 3.0 points lower" in answer.text
    assert "(between 0.2 and 5.8). That is unlikely to be chance." in answer.text
    (gap,), keys = answer.findings, ("value", "low", "high", "p_value")
    assert [getattr(gap, x) for x in keys] == pytest.approx([TRIAL["adjusted"][x] for x in keys])


@pytest.mark.parametrize("how", ["random", "random-earlier", ""])
@pytest.mark.parametrize("arms", [2, 3])
def test_scores_have_one_answer_in_points_whichever_way_they_are_listed(how, arms):
    rows = ROWS if arms == 2 else ROWS.assign(arm=ROWS["arm"].where(ROWS.index % 3 > 0, "Book"))
    tables = [table.replace(notes=()) for table in trial(how, rows)]  # which the reader words
    blocks = page(tables)
    assert [x.role for x in blocks if isinstance(x, Text)].count("answer") == 1
    assert "points" in blocks[0].text and not re.search("categor|step|nearer", prose(blocks))
    assert all(len(x.legend) <= 2 for x in flattened(blocks) if isinstance(x, Chart))
    assert not {Kind.SHARES_GAP, Kind.ENDS_GAP} & {x.kind for x in findings_in(blocks)}
    assert page([x.reverse() for x in tables])[0].text == blocks[0].text


def test_groups_not_assigned_at_random_are_compared_in_two_ways():
    change = ROWS["score_final"] - ROWS["score_baseline"]
    changes = [change[ROWS["arm"] == TRIAL[key]] for key in "ab"]
    gaps = {finding.kind: finding for finding in findings_in(page(trial("")))}
    assert gaps[Kind.CHANGE_GAP].pair == pytest.approx([own.mean() for own in changes])
    welch = stats.ttest_ind(*changes, equal_var=False)
    assert gaps[Kind.CHANGE_GAP].p_value == pytest.approx(welch.pvalue)
    assert gaps[Kind.ADJUSTED_GAP].value == pytest.approx(TRIAL["adjusted"]["value"])


def apart(rows):
    return [table_of(own, name=f"Arm {arm}") for arm, own in rows.groupby("arm")]


def test_scores_from_separate_files_are_compared_by_value():
    blocks = page(assigned(apart(score_rows(0)), "random"))
    assert "points higher" in blocks[0].text and "taken for one scale" in prose(blocks)


def test_groups_with_no_start_in_common_are_not_compared_like_with_like():
    rows = score_rows(0).assign(arm=lambda x: (x["before"] > 25) * 1)
    gap = next(x for x in findings_in(page(apart(rows))) if x.kind is Kind.ADJUSTED_GAP)
    assert gap.case is Case.TOO_FEW and not gap.has_interval


@pytest.mark.parametrize("how", ["random", ""])
def test_a_small_group_gets_a_caution_and_a_tiny_one_no_verdict(how):
    therapy = ROWS.index[ROWS["arm"] == "Therapy"]
    assert adjusted.UNEVEN in prose(page(trial(how, ROWS.drop(therapy[15:]))))
    blocks = page(trial(how, ROWS.drop(therapy[2:])))
    assert "no telling" in blocks[0].text and not any(x.clear for x in findings_in(blocks))


def test_the_papers_measures_ask_for_bands():
    (note,) = build(compare.groups_measure, View(trial()), "psi").blocks
    assert note.page == "table" and not note.findings


def test_bands_claim_no_points_and_methods_record_their_cuts():
    view = View(tuple(x.band(TRIAL["bands"]) for x in trial()), interval="wald")
    assert "points" not in prose(page(view.tables))
    for report in (brief(view), full_report(view, ["compare"])):
        assert methods(report).count("cut into bands at 14, 20, 29.") == 1
        assert "starting category" in methods(report) and "mean change" not in methods(report)


def test_methods_describe_what_was_done_in_points():
    view = View(trial(""), interval="wald")
    for report in (brief(view), full_report(view, ["compare"])):
        text = methods(report)
        assert all(x in text for x in ("straight line", "Welch", "paired t", "rank-biserial"))
        assert "scored in steps" not in text and "Further tests" not in text


def waves(shifts):
    return page(read_tables(visit_rows(shifts)[VISITS], waves=VISITS), compare.waves)


def test_waves_lead_with_the_first_against_the_last():
    rows, answer = visit_rows((0, 3, 6)), waves((0, 3, 6))[0]
    first, last = rows["week0"].mean(), rows["week8"].mean()
    assert f"rose from {first:.1f} at “week0” to {last:.1f} at “week8”" in answer.text
    limits = stats.ttest_rel(rows["week8"], rows["week0"]).confidence_interval(1 - 0.05 / 3)
    assert (answer.findings[0].low, answer.findings[0].high) == pytest.approx(limits)


def test_waves_tell_a_rise_that_did_not_last():
    text = waves((0, 8, 1))[0].text
    assert "rose" in text and "fell" in text


def test_a_step_that_its_overview_finds_clear_is_at_least_borderline():
    rows = visit_rows((0, 0, 0))
    error = stats.sem(rows["week4"] - rows["week0"])
    # Enough subjects gain a point to put the first step's p-value between .05 / 3 and .05.
    gained = round(len(rows) * (2.2 * error - (rows["week4"] - rows["week0"]).mean()))
    rows["week4"] += gained // len(rows) + (rows.index < gained % len(rows))
    rows["week8"] = rows["week4"]
    assert 0.05 / 3 < stats.ttest_rel(rows["week4"], rows["week0"]).pvalue < 0.05
    answer = page(read_tables(rows[VISITS], waves=VISITS), compare.waves)[0]
    assert answer.findings[0].mixed and "borderline" in answer.text


@pytest.mark.parametrize("design", [{}, {"weight": "w", "cluster": "site"}])
@pytest.mark.parametrize("how", ["random", "random-earlier", ""])
def test_the_python_gives_the_pages_figures(how, design, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = visit_rows()[[*VISITS, "arm", *design.values()]]
    tables = read_tables(rows, waves=VISITS, group="arm", **design)
    workspace = Workspace().add(assigned(tables, how))
    for section in (compare.groups, compare.waves):
        assert not check(workspace, page(workspace.own, section))
