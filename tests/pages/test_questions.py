"""A questionnaire, from the import page to its own page and the others."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from measures import read_tables
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.workspace import Workspace
from tests.apps import go, labelled, screen, visit
from tests.pages.test_every_page import check
from tests.pages.test_import import choose, click, uploaded
from tests.presentation.test_item_scores import confidence, mixed, quiz
from tests.presentation.test_items import simulated
from tests.reading.test_items import AGREE, OFTEN, N, crossed, frame

FILE = Path(__file__).parents[1] / "reading" / "inputs" / "studies" / "questionnaire.csv"


def own(app):
    return app.session_state["workspace"].own


def test_two_clicks_read_a_questionnaire():
    app = click(click(uploaded("studies/questionnaire.csv"), "Read all 6"), "Use these 6")
    assert [table.counts.tolist() for table in own(app)] == [
        table.counts.tolist() for table in read_tables(FILE, items="all")
    ]
    assert app.title[0].value == "Which questions moved?"


def test_a_block_is_paired_with_another_and_a_scale_has_its_own_choices():
    coded = [1, 2, 3, 4, 5, 9]
    before = frame(Q1=coded, Q9_1=OFTEN, Q10_1=AGREE, Q10_2=AGREE).assign(id=range(100, 100 + N))
    after = frame(Q9_1=AGREE, Q9_2=AGREE, Q10_1=OFTEN, Q1=coded).assign(id=before.id)
    files = [
        (f"{k}.csv", x.to_csv(index=False).encode(), "") for k, x in enumerate((before, after))
    ]
    app = click(visit("import").file_uploader[0].set_value(files).run(), "Read all")
    assert "may have been renumbered" in screen(app)
    click(app, "I have checked")  # that the ids, which count up, do name the subjects
    choose(app, "To add a pair, or pair a block otherwise: this column", "Q10_1")
    click(choose(app, "goes with", "Q9_1"), "Pair all 2")
    click(app, "Count “9” as no answer")
    choose(app, "To change it, pick them from first to last", AGREE[::-1], place=1)
    tables = {table.name: table for table in own(click(app, "Use these 3"))}
    assert tables["Q1"].labels == tuple("12345")
    assert (tables["Q10_2"].counts == crossed(before.Q10_2, after.Q9_2, AGREE[::-1])).all()


def test_the_tests_of_a_laboratory_file_by_arm():
    app = click(
        click(uploaded("studies/laboratory.csv"), "Read all 3"), "From “Baseline” to “Week 8"
    )
    click(click(app, "One table for each “TRTA”"), "Use these 3")
    assert [table.name for table in own(app)][:2] == ["ALT: Active", "ALT: Placebo"]
    assert app.title[0].value == "Where did the groups differ?"


def test_an_item_opens_with_its_groups_and_the_picker_stays_short():
    app = visit("questions", Workspace().add(simulated(40, 45, groups=3)))
    choose(app, "Assigned to the groups at random?", "random")
    choose(app, "Compare each group with", "a")
    assert "minus a" in screen(app) and {x.about.assigned for x in own(app)} == {"random"}
    choose(app, "Open one question on the other pages, or click its row in the picture", "Q7")
    go(app, "overview")
    yours = [x for x in labelled(app.selectbox, "Table").options if x.startswith("Yours")]
    assert yours == [f"Yours · Q7: {group}" for group in "abc"]
    selected = choose(app, "Question", "Q9").session_state["workspace"].selected
    assert [table.name for table in selected] == ["Q9: a", "Q9: b", "Q9: c"]


def test_a_question_can_be_turned_round_on_the_page():
    app = visit("questions", Workspace().add(read_tables(FILE, items="all")))
    assert "3 clearly moved up" in screen(
        choose(app, "Questions that are worded in reverse", ["explain"])
    )


def awkward():
    """Markup for names, no order, an empty table, proportions, and a group that lacks an item."""
    first, second, third, fourth, fifth, _, seventh, eighth = simulated(4, 8, groups=2)
    tables = [
        first.replace(ordered=False),
        second,
        third.replace(counts=np.zeros((third.size,) * 2)),
        fourth.replace(shares=True, counts=fourth.proportions),
        fifth,
        seventh.drop(0),
        eighth,
    ]
    return [x.replace(item=replace(x.item, name=f"<b>*{x.item.name}*")) for x in tables]


def surveyed():
    data = pd.read_csv(FILE).assign(w=lambda x: 1.5 + x.index % 3, c=lambda x: x.index % 9)
    return read_tables(data, items=["plan", "graph"], weight="w", cluster="c", group="class")


def scored():
    return mixed(group="arm")


@pytest.mark.parametrize("tables", [awkward, surveyed, scored])
def test_every_view_of_awkward_questionnaires(tables):
    workspace = Workspace().add(tables())
    app = visit("questions", workspace)
    for audience in ("compared", "everyone", "group-1", "group-2"):
        for picture, measure in (("ranked", "none"), ("answers", "psi")):
            settings = {"audience": audience, "items_picture": picture, "items_measure": measure}
            app.session_state["workspace"] = workspace.with_settings(calibrated=False, **settings)
            check(app.run())


def test_every_page_with_two_items_in_view():
    workspace = Workspace().add(read_tables(FILE, items="all")).showing("own-1", ["own-2"])
    app = visit("table", workspace.with_settings(calibrated=False))
    for address in PAGE_HEADINGS.keys() - {"import", "learn", "papers"}:
        check(go(app, address))
        assert ("same people" in screen(app)) == (address in ("overview", "regions", "compare"))


def test_without_a_questionnaire_the_page_offers_the_example():
    app = click(visit("questions"), "Open an example")
    assert len(own(app)) == 20 and "3 clearly moved up" in screen(app)
    assert "These answers are simulated" in screen(app)


def test_a_sum_opens_its_own_pages_and_is_not_counted_as_a_question():
    app = visit("questions", Workspace().add(quiz()))
    assert "the mean rose from 2.9 to 5.1" in screen(app) and "simulated" not in screen(app)
    workspace = click(app, "Open “Total”").session_state["workspace"]
    assert workspace.table.name == "Total"
    assert "It adds up “q1”, “q2”" in screen(go(app, "overview"))


def test_a_reviewers_columns_are_off_until_they_are_asked_for():
    app = visit("questions", Workspace().add(confidence()))
    assert "unadj" not in screen(app)
    labelled(app.pills, "Add the figures that a reviewer may ask for").set_value(["t"]).run()
    assert "p of t (unadj.)" in screen(app) and "SD, pre" not in screen(app)


def test_a_question_in_a_sum_cannot_be_turned_without_the_sum():
    tables = confidence(sums={"Nerve": ["speak", "doubt"]})
    app = visit("questions", Workspace().add(tables))
    label = "Questions that are worded in reverse"
    assert labelled(app.multiselect, label).options == ["plan", "write", "revise", "share"]
    turned = {x.name for x in own(choose(app, label, ["plan"])) if x.item.reversed}
    assert turned == {"plan", "doubt"}
