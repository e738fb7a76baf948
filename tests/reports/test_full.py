import re

import numpy as np
import pytest

from measures import Table, estimate, load_dataset
from measures.presentation.blocks import Code, Sheet, Text, flattened
from measures.presentation.charts import PALETTE, Chart
from measures.presentation.results.view import View, build
from measures.presentation.sections import (
    influence,
    models,
    overview,
    quasi,
    regions,
    statistics,
    sweep,
)
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.reports import analyses
from measures.reports.brief import brief
from measures.reports.document import Listing, Reference
from measures.reports.full import full_report
from measures.reports.text import Italics
from tests.reports.examples import COUNTS, charts, items, prose, report_on, sheets

EARLY, LATE = load_dataset("japan-occupation-1955"), load_dataset("japan-occupation-1975")
SMALL = Table(COUNTS, name="Small")


def test_a_report_holds_every_block_of_the_pages():
    report, view = report_on(EARLY), View((EARLY,), interval="wald")
    calls = [(overview.section,), (statistics.other_measures,), (sweep.section, "mh-ordinal")]
    calls += [(regions.section,), (influence.section, "psi"), (quasi.section,)]
    calls += [(models.section,), (models.detail, "qs")]
    drawn = [chart.layers for chart in charts(report)]
    for section, *options in calls:
        for block in flattened(build(section, view, *options).blocks):
            assert not isinstance(block, Text) or block in items(report, Text)
            assert not isinstance(block, Sheet) or block in sheets(report)
            assert not isinstance(block, Chart) or block.layers in drawn
    asked = ("table", "overview", "sweep", "regions", "leave-one-out", "quasi-symmetry", "models")
    assert {PAGE_HEADINGS[place].question for place in asked} <= {
        part.title for part in report.parts
    }


def test_findings_come_first_and_long_tables_last():
    report = report_on(EARLY)
    assert report.parts[0].name == "Findings"
    assert "χ²(6, N = 1,866) = 191.11, p < .001" in prose(report, "Findings")
    assert "Tominaga (1979, p. 131)" in prose(report, "Data")
    assert "ando-vector" not in prose(report)
    long = items(report, Listing, "Long tables")
    assert long == [one for one in items(report, Listing) if len(one.sheet.rows) > 15] != []
    assert all(f"Table {one.number} " in prose(report) for one in long)


def test_an_edited_table_does_not_claim_the_source():
    assert "Source:" not in prose(report_on(EARLY.replace(counts=EARLY.counts + np.eye(4))))


def test_several_tables_have_their_own_findings_and_one_comparison():
    report = report_on(EARLY, LATE)
    for table in (EARLY, LATE):
        for text in items(report_on(table), Text):
            if text.role in ("answer", "note") and not text.text.startswith("See Table"):
                assert text.text in prose(report)
    assert prose(report, "Findings").count("The shift is smaller") == 1
    assert prose(report).count("Removing a category removes its row") == 1
    plots = charts(report, PAGE_HEADINGS["regions"].title)
    assert len(plots) == 3
    assert plots[0].legend == {EARLY.name: PALETTE[0], LATE.name: PALETTE[1]}
    second = charts(report, PAGE_HEADINGS["leave-one-out"].title)[-1]
    assert {layer.colour for layer in second.layers} & set(PALETTE[:2]) == {PALETTE[1]}


def test_a_first_table_that_does_not_suit_hides_nothing_of_the_others():
    empty, nominal = Table(np.zeros((3, 3))), SMALL.replace(ordered=False)
    report = report_on(empty, nominal, EARLY, LATE)
    assert len(charts(report, PAGE_HEADINGS["regions"].title)) == 3
    cells = [cell for one in sheets(report) for row in one.rows for cell in row]
    for table, measure in ((nominal, "mh"), (EARLY, "psi"), (LATE, "gqs")):
        assert pytest.approx(estimate(table, measure).value, rel=1e-9) in cells


@pytest.mark.parametrize(
    ("table", "reason", "unsaid"),
    [
        (SMALL.replace(ordered=False), "this table is nominal", "Nakagawa"),
        (Table([[5, 2], [9, 7]]), "has only 2", "Tahata"),
        (Table(np.array(COUNTS) / 72), "need the sample size", "Bowker"),
        (Table(np.zeros((3, 3))), "is empty", "Offdiagonal"),
        (Table(np.eye(3) * 5), "No pair disagrees", "Monte Carlo"),
    ],
)
def test_what_does_not_apply_says_why_and_is_not_claimed(table, reason, unsaid):
    report = report_on(table)
    assert reason in prose(report)
    assert unsaid not in prose(report, "Methods")


def test_the_methods_say_what_was_done():
    large = prose(report_on(EARLY, lam=1.5, level=0.9), "Methods")
    assert all(words in large for words in ("90% Wald", "λ = 1.5", "chi-squared approximation"))
    assert "calibrat" not in large and "xact" not in large
    small = prose(report_on(SMALL, interval="calibrated"), "Methods")
    assert all(words in small for words in ("are exact", "Offdiagonal’s own", "by simulation"))
    assert "Bhapkar" not in small


def test_citations_and_references_match():
    report = report_on(EARLY)
    text = prose(report, "Methods") + prose(report, "Data")
    cited = set(re.findall(r"([A-Z]\w+)(?: et al\.| and [A-Z]\w+)?(?:, | \()(\d{4})\b", text))
    entries = [re.match(r"(\w+),.*?\((\d{4})\)", one.text) for one in items(report, Reference)]
    assert cited == {entry.groups() for entry in entries if entry}
    assert len(cited) > 10


def test_past_the_budget_intervals_are_walds_and_say_so(monkeypatch):
    first = build(overview.section, View((SMALL,), interval="wald")).seconds
    monkeypatch.setattr(analyses, "BUDGET", 1.001 * first)
    report = report_on(SMALL, interval="calibrated")
    assert "calibrated interval" in prose(report, "Findings")
    assert "These are Wald intervals" in prose(report, "Other measures")
    assert "Wald" in charts(report, "Other measures")[0].caption
    assert "Wald intervals were used instead" in prose(report, "Methods")
    monkeypatch.setattr(analyses, "BUDGET", 0)
    report = report_on(SMALL, interval="calibrated")
    assert "These are Wald intervals" in prose(report, "Findings")
    assert "Offdiagonal’s own" not in prose(report, "Methods")


def test_the_python_appendix_runs(capsys):
    (code,) = items(report_on(SMALL), Code)
    assert code.source.count("import measures") == 1
    exec(code.source, {})
    assert "Bowker" in capsys.readouterr().out


def test_only_our_own_symbols_are_in_italics():
    italics = Italics([Table(COUNTS, ["p", "a p < .05", "G² class"])])
    text = "“p”, “a p < .05” and “G² class”: χ²(2, N = 72) = 5.89, G²(1) = 0.38, p = .052"
    runs = italics.sentence(text)
    assert "".join(part for part, _ in runs) == text
    assert [part for part, italic in runs if italic] == ["N", "G", "p"]
    assert runs[0][0].endswith("χ²(2, ")
    assert italics.header("p") == [("p", False)]
    assert italics.header("df") == [("df", True)]


def test_how_a_table_was_read_is_said_once():
    table = Table([[20, 7], [4, 15]], notes=["Dropped a totals row."])
    report = report_on(table, load_dataset("vision-women"))
    assert prose(report).count("Dropped a totals row.") == 1
    assert "independent samples" in prose(report, "Findings")


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ("sweep", "traced across λ"),
        ("regions", "confidence regions"),
        ("leave-one-out", "removed in turn"),
        ("quasi-symmetry", "split in two"),
        ("models", "lowest AIC"),
    ],
)
def test_the_methods_describe_only_the_sections_that_are_there(section, words):
    view = View((EARLY,), interval="wald")
    assert words in prose(full_report(view, [section]), "Methods")
    assert words not in prose(full_report(view, []), "Methods")


def test_the_methods_describe_only_the_comparisons_that_were_made():
    trial = tuple(map(load_dataset, ("insomnia-active", "insomnia-placebo")))
    for report in (report_on(*trial), brief(View(trial, interval="wald"))):
        text = prose(report, "Methods")
        assert "adjusted difference" in text and "Tango (1998)" in text
        assert not re.search("difference in net change|Drop-out|Madansky|split is", text)
    assert "net change" not in prose(report_on(SMALL.replace(ordered=False)), "Methods")
