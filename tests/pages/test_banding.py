"""Cutting scores into bands, and calling a table a score, after it has been read."""

import pytest

from measures import read_tables
from measures.workspace import Workspace
from tests.apps import go, labelled, screen, visit
from tests.inference.test_mean_change import FILES, SCORES

ARMS = read_tables(
    FILES / "trial-scores.csv", rows="score_baseline", columns="score_final", group="arm"
)
CUTS = "Each band after the first starts at"


def with_tool(workspace, tool):
    app = visit("table", workspace)
    app.session_state["tool"] = tool
    return app.run()


def test_both_arms_are_banded_alike_and_their_scores_are_kept():
    app = with_tool(Workspace().add(ARMS), "bands")
    labelled(app.text_input, CUTS).set_value("14, 20, 29")
    labelled(app.text_input, "Names, if wanted").set_value("Minimal, Mild, Moderate, Severe")
    labelled(app.button, "Cut into bands").click().run()
    workspace = app.session_state["workspace"]
    assert [x.counts.tolist() for x in workspace.selected] == [*SCORES["trial"]["counts"].values()]
    assert workspace.table.labels[1] == "Mild (14 to 19)"
    assert list(workspace.own[:2]) == ARMS


def test_cuts_out_of_order_change_nothing_and_stay_typed():
    app = with_tool(Workspace().add(ARMS), "bands")
    labelled(app.text_input, CUTS).set_value("20, 14")
    labelled(app.button, "Cut into bands").click().run()
    assert "must rise" in app.error[0].value and len(app.session_state["workspace"].own) == 2
    assert labelled(app.text_input, CUTS).value == "20, 14"


@pytest.mark.parametrize("page", ["sweep", "regions", "leave-one-out", "quasi-symmetry", "models"])
def test_the_papers_pages_offer_bands_until_they_are_cut(page, asides_closed):
    app = visit(page, Workspace(current="marks-simulated").with_settings(calibrated=False))
    assert "too thin" in screen(app)
    labelled(app.button, "Cut into bands").click().run()
    assert "too thin" not in screen(app) and app.session_state["workspace"].table.size <= 6


def test_a_rating_can_be_called_a_score_in_every_arm():
    app = with_tool(Workspace().showing("insomnia-active", ["insomnia-placebo"]), "edit")
    labelled(app.toggle, "It is a score: lead with the change in the mean").set_value(True).run()
    assert [x.about.score for x in app.session_state["workspace"].selected] == ["yes", "yes"]
    go(app, "overview")
    assert "The mean fell from 3.0 to 2.0, by 1.0 points" in screen(app)  # 361 / 119 and 239 / 119
