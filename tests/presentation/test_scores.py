"""What the Overview says of a score, and what it keeps from a short scale and from bands."""

import numpy as np
import pandas as pd
import pytest

from measures import Table, load_dataset
from measures.presentation.blocks import Aside, Sheet, Text, findings_in, flattened
from measures.presentation.charts import Chart
from measures.presentation.finding import Kind
from measures.presentation.results.view import View, build
from measures.presentation.sections import overview
from measures.presentation.verdicts.models import preferred
from measures.presentation.verdicts.table import pattern
from measures.table.about import About
from tests.inference.test_mean_change import FILES, SCORES, marks, table_of

RATINGS = Table(SCORES["ratings"]["counts"], ["None", "Mild", "Moderate", "Severe"])


def blocks_of(table):
    return build(overview.section, View((table,), interval="wald", folded=False)).blocks


def in_view(table):
    return " ".join(block.text for block in blocks_of(table) if isinstance(block, Text))


def for_a_paper(table):
    (aside,) = (x for x in blocks_of(table) if isinstance(x, Aside) and x.id == overview.APA)
    return " ".join(block.text for block in aside.blocks)


@pytest.mark.parametrize("table", [marks(), marks().reverse()])
def test_marks_lead_with_their_means_in_points(table):
    said = in_view(table)
    assert said.startswith("The mean rose from 19.2 to 24.9, by 5.7 points (between 4.3 and 7.1).")
    gains = pd.read_csv(FILES / "marks.csv").eval("mark_post - mark_pre")
    assert f"{(gains > 0).sum()} rose, {(gains < 0).sum()} fell" in said
    assert not any(
        word in said for word in ("net change", "step", "categor", "towards", "Wilcoxon")
    )


def test_swapped_marks_fell():
    assert "fell from 24.9 to 19.2, by 5.7 points (between 4.3 and 7.1)" in in_view(
        marks().transpose()
    )


def test_a_paper_gets_the_t_and_the_signed_rank_test():
    said = for_a_paper(marks())
    assert "19.23 (SD = 5.60)" in said and "24.90 (SD = 4.98)" in said
    assert "5.67 points, 95% CI [4.27, 7.07], paired t(47) = 8.14, p < .001" in said
    assert "V = 1,078" in said and "rank-biserial r = 0.91" in said


def test_a_short_scale_keeps_its_net_change_and_folds_the_means():
    said = in_view(RATINGS)
    assert "The net change is 35 in every 100" in said and "2.48" not in said
    assert "2.48 (SD = 1.02) and 2.04 (SD = 0.95), paired t(53) = −4.12" in for_a_paper(RATINGS)
    titles = [x.title for x in flattened(blocks_of(RATINGS)) if isinstance(x, Sheet)]
    assert "Wilcoxon's signed-rank test" in titles
    assert Kind.MEAN_CHANGE not in {x.kind for x in findings_in(blocks_of(RATINGS))}


def test_the_user_decides_what_is_a_score():
    called = in_view(RATINGS.replace(about=About(score="yes")))
    assert called.startswith(
        "The mean fell from 2.48 to 2.04, by 0.44 points (between 0.23 and 0.66)"
    )
    assert "net change" not in called
    assert "The net change is" in in_view(marks().replace(about=About(score="no")))


def test_bands_claim_no_mean_in_points():
    blocks = flattened(blocks_of(marks().band([15, 20, 25])))
    said = " ".join(x.text if isinstance(x, Text) else getattr(x, "title", "") for x in blocks)
    assert "The net change is" in said
    assert " points" not in said and "paired t" not in said


def test_a_score_that_nobody_kept_is_not_taken_for_flows():
    before = np.arange(40)
    assert in_view(table_of(before, before + 1 + before % 3)).startswith("The mean rose from 19.5")


def test_five_who_rose_are_borderline_whatever_t_says():
    before = np.arange(60) % 20
    found = pattern(table_of(before, before + (np.arange(60) < 5)), 0.95).points
    assert found.excludes_zero and found.mixed  # all five go one way with probability 1 / 16


def test_a_few_large_falls_against_many_small_rises_are_both_told():
    before = np.arange(200) % 30 + 30
    said = in_view(table_of(before, before + np.where(np.arange(200) % 4, 1, -12)))
    assert said.startswith("The mean fell") and "Yet more rose than fell" in said


@pytest.mark.parametrize("n", [15, 300, 20_000])
def test_the_picture_stays_small_and_holds_everyone(n):
    rng = np.random.default_rng(n)
    before = rng.integers(0, 60, n)
    table = table_of(before, np.clip(before + rng.integers(-20, 25, n), 0, 59))
    (chart,) = (x for x in blocks_of(table) if isinstance(x, Chart))
    assert sum(len(layer.rows) for layer in chart.layers) < 500
    for kind, times in (("ribbon", 1), ("box", 2)):
        hovers = (x["hover"] for layer in chart.layers if layer.kind == kind for x in layer.rows)
        assert sum(int(x.split(": ")[-1].replace(",", "")) for x in hovers) == times * n


def test_the_example_is_a_score():
    assert in_view(load_dataset("marks-simulated")).startswith("The mean rose")


def test_closely_tied_scores_are_never_called_independent():
    assert marks().counts.max() < 5  # so thin that G² rejects nothing
    assert preferred(marks(), 0.95).names[0] not in ("independence", "qi")
