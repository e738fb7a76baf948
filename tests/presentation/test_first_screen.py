"""What a student reads first: short, in the words of the study, and free of statistics."""

import re

import numpy as np
import pytest
from scipy import stats

from measures import Table, estimate, list_datasets, load_dataset
from measures.presentation.blocks import Aside, Row, Sheet, Text, flattened
from measures.presentation.charts import Chart
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare, influence, overview, quasi, regions, table
from measures.presentation.sections import sweep as sweeping
from measures.reading.suggestions import suggested
from measures.significance.agreement import specific_agreement
from measures.significance.odds import direction_odds
from measures.table.about import About
from tests.presentation.test_findings import JAPAN, story

PAIN = Table(
    [[10, 1, 0, 0], [6, 8, 2, 0], [2, 8, 6, 1], [1, 1, 5, 3]],
    ["None", "Mild", "Moderate", "Severe"],
    row_name="Before",
    column_name="After",
)
KINDS = ["approval", "neurologists-winnipeg", "canada-migration", "britain-votes-1966-1970"]
PAGES = [
    (table.section,),
    (overview.summary,),
    (sweeping.section, "mh"),
    (regions.section,),
    (influence.section, "mh"),
    (quasi.section,),
]


def blocks_of(one, section, *options):
    tables = one if isinstance(one, tuple) else (one,)
    return build(section, View(tables, interval="wald"), *options).blocks


def answer_of(one, section=overview.summary, *options):
    return blocks_of(one, section, *options)[0].text


def words_in(text):
    return len(text.split())


def test_equivalent_splits():
    assert estimate(JAPAN, "mh").split == pytest.approx(0.584, abs=5e-4)
    later = load_dataset("japan-occupation-1975")
    found = [estimate(later, "s", lam).split for lam in (-0.5, 0, 1, 3)]
    assert found == pytest.approx([0.866, 0.852, 0.837, 0.845], abs=5e-4)
    assert np.isnan(estimate(JAPAN, "psi").split)


@pytest.mark.parametrize("lam", [-0.9, 0, 1, 2.5])
def test_the_split_of_one_pair_is_that_pair(lam):
    assert estimate([[5, 70], [30, 5]], "s", lam).split == pytest.approx(0.7)


def test_the_odds_have_the_exact_binomial_interval():
    odds, exact = direction_odds(PAIN, 0.95), stats.binomtest(23, 27)
    assert (odds.ratio, odds.p_value) == pytest.approx((23 / 4, exact.pvalue))
    assert [odds.low, odds.high] == pytest.approx([p / (1 - p) for p in exact.proportion_ci()])


def test_agreement_by_category():
    assert specific_agreement(Table([[40, 9], [6, 45]])) == pytest.approx([80 / 95, 90 / 105])


def test_the_headline_uses_the_studys_words_or_neutral_ones():
    assert "23 moved towards “None”, 4 moved towards “Severe”" in answer_of(PAIN)
    told = PAIN.replace(about=About("change", "patients", "improved", "worsened"))
    assert answer_of(told) == (
        "Of the 54 patients, 23 improved, 4 worsened and 27 stayed the same. That difference is "
        "very unlikely to be chance."
    )
    for turned in (told.reverse(), told.reorder([3, 2, 1, 0]), told.transpose()):
        assert answer_of(turned) == answer_of(told)


def test_two_categories_get_one_test_the_change_and_the_odds():
    approval = load_dataset("approval")  # 150 against 86 of 1,600
    blocks = list(flattened(blocks_of(approval, overview.section)))
    (tests,) = (x for x in blocks if isinstance(x, Sheet) and x.title.startswith("Tests"))
    assert len(tests.rows) == 1
    assert "by 4.0 percentage points" in story(approval) and "1.74 times" in story(approval)


def test_raters_get_agreement_first():
    text = story(load_dataset("neurologists-winnipeg"))
    assert "agreed on 64 (43%)" in answer_of(load_dataset("neurologists-winnipeg"))
    assert text.index("kappa) is 0.21") < text.index("strictness") and "mislead" not in text
    skewed = Table([[118, 5], [2, 0]]).replace(about=About("raters"))
    assert "Kappa may mislead" in story(skewed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page[0].__module__)
def test_flows_have_no_stayers(page):
    text = story(load_dataset("canada-migration"), section=page[0], options=page[1:])
    assert text and not re.search("same category|stayed|agree", text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page[0].__module__)
def test_an_answer_is_short_and_plain_and_a_picture_follows(page):
    for one in [PAIN, JAPAN, Table(PAIN.counts), *map(load_dataset, KINDS)]:
        answer, *rest = blocks_of(one, *page)
        if answer.role == "caution":
            assert answer.example
            continue
        assert answer.role == "answer" and words_in(answer.text) <= 40, answer.text
        assert not re.search(r"χ|\bp [<=]|[ΛΨΩλ]|G²|\bCI\b|kappa", answer.text), answer.text
        assert any(isinstance(block, Chart | Row) for block in rest[:3])
        said = " ".join(x.text for x in flattened([answer, *rest]) if isinstance(x, Text))
        assert not re.search("(earlier|later) categories|(Row|Column) variable", said)


def test_the_trials_answers_are_short():
    names = [name for name in list_datasets() if name.startswith("respiratory")]
    for section in (compare.groups, compare.waves):
        assert words_in(answer_of(tuple(map(load_dataset, names)), section)) <= 40


def test_every_real_table_says_what_it_is():
    assert all(load_dataset(name).about.kind for name in list_datasets())


def test_the_statistics_are_one_step_behind():
    blocks = blocks_of(PAIN, overview.section)
    assert not any("p =" in x.text or "p <" in x.text for x in blocks if isinstance(x, Text))
    assert [x.title for x in blocks if isinstance(x, Aside)] == [overview.APA, overview.STATISTICS]


def test_a_column_has_one_number_of_decimals():
    for section, *options in [(overview.section,), (quasi.section,), (influence.section, "psi")]:
        for sheet in flattened(blocks_of(JAPAN, section, *options)):
            for column in zip(*sheet.shown(), strict=True) if isinstance(sheet, Sheet) else ():
                decimals = {
                    len(x[1]) for x in map(re.compile(r"−?\d+\.(\d+)").fullmatch, column) if x
                }
                assert len(decimals) <= 1, column


@pytest.mark.parametrize(
    ("names", "about"),
    [
        (("Before", "After"), About("change", down="improved", up="worsened")),
        (("Rater A", "Rater B"), About("raters")),
        (("Left eye", "Right eye"), About("pairs")),
        (("Sweden", "Norway"), About()),
    ],
)
def test_the_preview_suggests_what_a_table_is(names, about):
    assert suggested(PAIN.replace(row_name=names[0], column_name=names[1])) == about
