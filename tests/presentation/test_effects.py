"""A trial's effects and shift table, and the strength of association, on Compare and in reports."""

from dataclasses import replace
from io import BytesIO

import docx
import numpy as np
import openpyxl
import pytest

from measures import Table, load_dataset
from measures.presentation.blocks import Code, Sheet, Text, findings_in, flattened
from measures.presentation.charts import Chart
from measures.presentation.finding import Kind
from measures.presentation.results.study import Study
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare, overview
from measures.reports import report_bytes
from measures.reports.sheets import latex_text
from measures.table.about import About
from tests.studies.test_arms import ends
from tests.studies.test_association import truths

DRUG, PLACEBO = load_dataset("insomnia-active"), load_dataset("insomnia-placebo")
COUNTRIES = [load_dataset(f"mobility-{x}") for x in ("us-1973", "uk-1972", "japan-1975")]
JAPAN = [load_dataset(f"japan-occupation-{year}") for year in (1955, 1975)]


def blocks_of(*tables, effect="difference", section=compare.groups):
    return build(section, View(tables, interval="wald", effect=effect)).blocks


def in_view(*tables, **options):
    return " ".join(x.text for x in blocks_of(*tables, **options) if isinstance(x, Text))


def arms(*tables, **about):
    about = About("change", assigned="random", **about)
    names = ("Thrombectomy", "Usual care", "High dose")
    return [x.replace(name=name, about=about) for x, name in zip(tables, names, strict=False)]


def shift_table(*tables):
    return next(
        x for x in flattened(blocks_of(*tables)) if getattr(x, "title", "") == "Shift table"
    )


@pytest.mark.parametrize("tables", [(DRUG, PLACEBO), (PLACEBO.reverse(), DRUG.reverse())])
def test_effects_count_towards_the_better_end_whichever_way_the_scale_runs(tables):
    # The reference has 0.402 (0.247 to 0.655) and 0.385 towards the worse end.
    odds = blocks_of(*tables, effect="odds")[0].text
    assert (
        "nearer “Under 20 min” (the better end) were 2.5 times as high in “Insomnia trial, a"
        in odds
    )
    assert "(between 1.5 and 4.0)" in odds
    assert "ends better 61% of the time" in blocks_of(*tables, effect="win")[0].text


def test_with_no_better_end_the_last_category_is_named():
    said = blocks_of(*arms(DRUG, PLACEBO, down="fell", up="rose"), effect="odds")[0].text
    assert "nearer “Over 60 min” were 0.40 times" in said and "better" not in said


@pytest.mark.parametrize(
    ("effect", "kind"),
    [("difference", Kind.ADJUSTED_GAP), ("odds", Kind.ODDS_RATIO), ("win", Kind.WIN)],
)
def test_one_effect_leads_here_and_on_other_pages_and_the_others_are_only_figures(effect, kind):
    blocks = blocks_of(DRUG, PLACEBO, effect=effect)
    three = {Kind.ADJUSTED_GAP, Kind.ODDS_RATIO, Kind.WIN}
    stated = [x for x in findings_in(blocks) if x.kind in three]
    assert {x.kind for x in stated} == three and {x.kind for x in stated if x.tested} == {kind}
    assert blocks[0].text in in_view(DRUG, PLACEBO, effect=effect, section=overview.section)


def test_with_no_baseline_the_odds_ratio_is_unadjusted():
    later = [x.replace(about=replace(x.about, assigned="random-earlier")) for x in (DRUG, PLACEBO)]
    said = blocks_of(*later, effect="odds")[0].text
    assert "2.1 times" in said and "started alike" not in said  # 1 / 0.467


def test_an_infinite_odds_ratio_says_why_and_gives_way():
    blocks = blocks_of(*arms(ends(0, 0, 10, 10), ends(10, 10, 0, 0)), effect="odds")
    assert blocks[0].findings[0].kind is Kind.ADJUSTED_GAP
    assert any("no finite estimate" in x.text for x in blocks if isinstance(x, Text))


def test_unequal_cuts_are_cautioned_where_the_odds_ratio_leads():
    tables = arms(ends(40, 20, 40), ends(15, 70, 15))
    assert "plainly differs" in in_view(*tables, effect="odds")
    assert "plainly differs" not in in_view(*tables)
    assert in_view(*tables, effect="win").startswith("They differ, though not clearly in one")


def test_several_arms_get_wider_intervals_and_a_picture():
    blocks = blocks_of(*arms(DRUG, PLACEBO, DRUG.plus(1)), effect="odds")
    gap = next(
        x for x in findings_in(blocks) if x.names[0] == "Thrombectomy" and x.kind is Kind.ODDS_RATIO
    )
    assert gap.high - gap.value == pytest.approx(
        2.2414 * np.log(0.654706 / 0.402190) / 1.95996, 1e-4
    )
    assert any(isinstance(x, Chart) and x.title == "Each group against Usual care" for x in blocks)


def test_groups_that_are_no_trial_get_none_of_it():
    kinds = {x.kind for x in findings_in(blocks_of(*JAPAN, effect="odds"))}
    assert Kind.NET_GAP in kinds and not kinds & {Kind.ODDS_RATIO, Kind.WIN}


def test_the_bars_have_their_percentages_and_joining_lines():
    chart = next(x for x in blocks_of(DRUG, PLACEBO) if isinstance(x, Chart))
    rows = {
        kind: [x for y in chart.layers if y.kind == kind for x in y.rows]
        for kind in ("text", "segment")
    }
    assert [x["text"] for x in rows["text"]][:2] == ["34%", "26%"]  # 40 of 119, 31 of 120
    assert [x["x2"] for x in rows["segment"]] == pytest.approx([31 / 120, 60 / 120, 95 / 120])


def test_the_shift_table_has_the_arms_side_by_side_with_totals():
    found = shift_table(DRUG, PLACEBO)
    assert found.columns[1::5] == ("active: Under 20 min", "placebo: Under 20 min")
    assert found.rows[0][:2] == ("Under 20 min", "7 (5.9)")
    assert found.rows[-1][::5] == ("Total", "119 (100.0)", "120 (100.0)")
    assert latex_text(found).count(r"\begin{tabular}") == 1


@pytest.mark.parametrize("size", [0, 2, 3, 4, 5, 7])
def test_the_shift_table_is_one_table_in_word_and_excel(size):
    counts = np.random.default_rng(size).poisson(20, (2, size, size))
    tables = tuple(arms(*map(Table, counts))) if size else (DRUG, PLACEBO)
    expected, view = shift_table(*tables), View(tables, interval="wald", effect="odds")
    report = docx.Document(BytesIO(report_bytes(view, ".docx", "brief")))
    texts = [[tuple(cell.text for cell in row.cells) for row in x.rows] for x in report.tables]
    assert [expected.columns, *expected.rows] in texts
    assert "proportional-odds model" in " ".join(x.text for x in report.paragraphs)
    if size == 7:
        book = openpyxl.load_workbook(BytesIO(report_bytes(view, ".xlsx", sections=("compare",))))
        rows = [row[:4] for page in book for row in page.iter_rows(values_only=True)]
        assert all(row in rows for row in expected.rows)


def test_only_related_pairs_are_asked_where_the_start_matters():
    assert "association" in Study(tuple(COUNTRIES)).questions
    assert "association" not in Study((DRUG, PLACEBO)).questions
    assert "association" not in Study((COUNTRIES[0], JAPAN[0])).questions


@pytest.mark.parametrize("tables", [COUNTRIES, COUNTRIES[::-1]])
def test_the_start_matters_most_in_britain_whichever_table_is_first(tables):
    said = in_view(*tables, section=compare.association)
    assert said.startswith("In “United Kingdom 1972") and "1.30 times" in said  # 1.2064 / 0.9307
    assert "differ in pattern" in said and "1.5% of the sons" in said


def test_japans_years_differ_in_pattern_but_not_clearly_in_strength():
    said = in_view(*JAPAN, section=compare.association)
    assert said.startswith("Not clearly") and "1.10 times" in said and "differ in pattern" in said


def test_tables_that_follow_one_pattern_are_not_said_to_differ_in_it():
    counts = np.round(3000 * truths([1, 1.5], 5, np.random.default_rng(0)))
    said = in_view(
        *(Table(x, name=y) for x, y in zip(counts, "AB", strict=True)), section=compare.association
    )
    assert said.startswith("In “B”") and "pattern" not in said


def test_a_fit_that_failed_shows_no_strength():
    tables = Table(np.eye(3) * 10, name="A"), Table([[10, 5, 2], [4, 10, 5], [2, 6, 10]], name="B")
    blocks = blocks_of(*tables, section=compare.association)
    assert "did not converge" in blocks[1].text and not any(isinstance(x, Chart) for x in blocks)
    models = next(x for x in flattened(blocks) if isinstance(x, Sheet))
    assert models.shown()[2][1] == "–"


@pytest.mark.parametrize(
    ("tables", "section", "figure"),
    [((DRUG, PLACEBO), compare.groups, "2.486"), (COUNTRIES, compare.association, "1.206")],
)
def test_the_python_gives_the_pages_figures(tables, section, figure, capsys):
    (code,) = (x for x in blocks_of(*tables, section=section) if isinstance(x, Code))
    exec(code.source, {})
    assert figure in capsys.readouterr().out
