"""What a questionnaire's page finds, and what its report holds."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from statsmodels.stats.inter_rater import cohens_kappa
from statsmodels.stats.multitest import multipletests

import measures
from benchmarks.questionnaires.samples import LABELS, answers, latent
from measures.presentation.blocks import Sheet, Text, findings_in, flattened
from measures.presentation.charts import Chart
from measures.presentation.finding import Kind
from measures.presentation.results.questionnaire import (
    COMPARED,
    EVERYONE,
    Questionnaire,
    questionnaires_in,
    turned,
)
from measures.presentation.results.view import View, build
from measures.presentation.sections import items, overview, regions
from measures.presentation.teaching import questionnaire as example
from measures.reports import ItemChoices, report_bytes
from measures.workspace import Workspace, from_json, to_json

FILE = Path(__file__).parents[1] / "reading" / "inputs" / "studies" / "questionnaire.csv"


def simulated(number, n, groups=1, effect=0.0, seed=0, marks=("pre", "post")):
    """The first item rises by ``effect`` in the group “a”."""
    first, second = latent(np.random.default_rng(seed), n, number, 0.3, 0.6)
    arm = np.array(list("abc"))[np.arange(n) % groups]
    second[arm == "a", 0] += effect
    given = LABELS[answers(np.array([first, second]))]
    data = {f"Q{k}_{x}": given[j, :, k] for j, x in enumerate(marks) for k in range(number)}
    group = "arm" if groups > 1 else None
    return tuple(measures.read_tables(pd.DataFrame(data | {"arm": arm}), items="all", group=group))


def page(tables, audience=EVERYONE, picture="ranked", measure=""):
    view = View(tuple(tables), interval="wald")
    summary = build(items.summary, view, audience, picture).blocks
    return [*summary, *build(items.numbers, view, audience, measure).blocks]


def first(blocks, kind):
    return next(block for block in flattened(blocks) if isinstance(block, kind))


def test_the_reference_questionnaire_is_ranked_and_judged_by_holm():
    blocks = page(measures.read_tables(FILE, items="all"))
    assert first(blocks, Chart).picks == (
        "plan",
        "measure",
        "present",
        "graph",
        "record",
        "explain",
    )
    assert {x.names[0] for x in blocks[0].findings if x.clear} == {"plan", "measure", "explain"}
    assert "2 clearly moved up and 1 clearly moved down" in blocks[0].text
    assert "“plan”, where a net 60 in every 100 moved up (between 44 and 73)" in blocks[0].text
    (room,) = (x for x in findings_in(blocks) if x.kind is Kind.LITTLE_ROOM)
    assert room.names == ("graph", "Strongly agree") and room.value == pytest.approx(55 / 59)


def test_the_example_has_a_false_alarm_and_a_split():
    tables = example.tables()
    assert len(tables) == 20 and all(example.SIMULATED in table.notes for table in tables)
    found = findings_in(page(tables, measure="mh"))
    assert {x.names[0] for x in found if x.clear and x.kind is Kind.NET_CHANGE} == {
        table.name for table in tables[:4]
    }
    assert [x.names for x in found if x.kind is Kind.SPREAD] == [("I like working in a group",)]
    assert "1 would be called changed at p < .05, and none" in next(example.many_tests(15)).text


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_every_interval_that_leaves_out_0_is_called_clear_or_explained(seed):
    blocks = page(simulated(30, 40, effect=1.5, seed=seed))
    explained = findings_in(blocks[1:])
    assert len(blocks[0].text.split()) <= 40
    for finding in blocks[0].findings:
        assert finding.excludes_zero == (finding.clear or finding in explained)


def test_turning_an_item_round_mirrors_it_and_leaves_its_answers_as_asked():
    tables = list(simulated(3, 90, effect=1.0))
    mirrored = [turned(tables[0]), *tables[1:]]
    before, after = (first(page(x), Sheet).rows for x in (tables, mirrored))
    assert (before[0][0], after[-1][0]) == ("Q0", "Q0 (reversed)")
    assert before[0][5] == -after[-1][5] > 0
    ranked = first(page(mirrored), Chart)
    assert "3. Q0 (reversed)" in str(ranked.layers) and ranked.picks[-1] == "Q0"
    charts = [x for x in page(mirrored, picture="answers") if isinstance(x, Chart)]
    assert [list(chart.legend) for chart in charts] == [list(LABELS)]
    assert turned(mirrored[0]) == tables[0]


def test_a_trial_is_ranked_by_the_adjusted_difference():
    tables = simulated(4, 240, groups=3, effect=1.2)
    tables = [x.replace(about=replace(x.about, assigned="random")) for x in tables]
    found = {x.names: x for x in page(tables, COMPARED)[0].findings}
    by_name = {table.name: table for table in tables}
    expected = [
        measures.adjusted_difference(by_name[f"{q}: {g}"], by_name[f"{q}: c"]) for q, g in found
    ]
    assert [x.value for x in found.values()] == [x.value for x in expected]
    holm = multipletests([x.p_value for x in expected], method="holm")[1]
    assert [x.p_value for x in found.values()] == pytest.approx(holm)
    assert [names for names, x in found.items() if x.clear] == [("Q0", "a")] == list(found)[:1]


def test_other_groups_are_ranked_by_their_net_changes_and_can_be_added():
    tables = simulated(3, 200, groups=2, effect=1.2)
    lead = page(tables, COMPARED)[0].findings[0]
    nets = [measures.net_change(table).value for table in tables[:2]]
    assert (lead.kind, lead.value) == (Kind.NET_GAP, pytest.approx(nets[0] - nets[1]))
    together = Questionnaire(tables).of(EVERYONE)
    assert (together[0].counts == tables[0].counts + tables[1].counts).all()


def test_raters_are_ranked_by_agreement():
    tables = simulated(4, 80, effect=2.0, marks=("rater1", "rater2"))
    kappas = {table.name: cohens_kappa(table.counts).kappa for table in tables}
    blocks = page(tables)
    assert list(first(blocks, Chart).picks) == sorted(kappas, key=kappas.get, reverse=True)
    assert [x.names for x in findings_in(blocks[1:]) if x.clear] == [("Q0",)]


@pytest.mark.parametrize(
    ("section", "options"), [(overview.section, ()), (regions.section, (False,))]
)
def test_a_page_says_why_two_items_are_not_compared(section, options):
    blocks = build(section, View(simulated(2, 50), interval="wald"), *options).blocks
    cautions = [x for x in flattened(blocks) if isinstance(x, Text) and x.role == "caution"]
    assert any("same people" in text.text for text in cautions)
    assert blocks[-1] not in cautions  # the rest of the page still comes


def test_100_items_in_three_groups_are_saved_and_opened():
    workspace = Workspace().add(simulated(100, 45, groups=3))
    assert [table.name for table in workspace.selected] == ["Q0: a", "Q0: b", "Q0: c"]
    opened = from_json(to_json(workspace))
    assert opened.own == workspace.own
    assert [len(whole.items) for whole in questionnaires_in(opened.own)] == [100]
    with pytest.raises(measures.TableError, match="at most 400 tables"):
        workspace.add(workspace.own)


def test_the_report_is_a_picture_two_tables_the_account_and_methods(tmp_path):
    tables = example.tables()
    report = docx.Document(measures.write_report(tables, tmp_path / "report.docx"))
    numbers, means, account = report.tables
    assert len(report.inline_shapes) == 1 and len(numbers.rows) == len(means.rows) == 21
    assert account.rows[1].cells[1].text == "80"
    text = " ".join(paragraph.text for paragraph in report.paragraphs)
    assert "Holm" in text and example.SIMULATED in text and len(text.split()) < 400
    with pytest.raises(measures.TableError, match="no item “Q”"):
        measures.write_report(tables, tmp_path / "report.html", items=["Q"])


def test_excel_has_a_row_an_item_and_sections_are_by_choice():
    view = View(simulated(3, 60, groups=2), interval="wald")
    content = report_bytes(view, ".xlsx", items=ItemChoices(("Q1",), "mh"))
    book = openpyxl.load_workbook(BytesIO(content))
    rows = list(book["The questions in numbers"].values)
    assert sorted(row[0] for row in rows[2:5]) == ["Q0", "Q1", "Q2"]
    assert rows[2][1] == 30 and "Measure, a" in rows[1] and "Question 1" in book.sheetnames
