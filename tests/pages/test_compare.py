"""The Compare page, and the controls for designs."""

import numpy as np

from measures import Table, load_dataset
from measures.workspace import Workspace, from_json, to_json
from tests.apps import labelled, screen, visit
from tests.studies.data import COUNTRIES, survey


def test_one_click_opens_a_study_with_both_questions():
    app = visit("compare")
    labelled(app.button, "Respiratory trial: two arms, four visits").click().run()
    assert len(app.session_state["workspace"].selected) == 6
    assert app.title[0].value == "Did the groups change differently?"
    assert "Visit 1 to Visit 4" in screen(app) and "permutation p" in screen(app)
    app.session_state["workspace"] = app.session_state["workspace"].with_settings(question="waves")
    assert app.run().title[0].value == "How did it change over time?"


def test_the_first_study_is_the_insomnia_trial():
    app = visit("compare")
    first = next(button for button in app.button if ": " in button.label)
    assert "ended 0.4 of a category nearer “Under 20 min”" in screen(first.click().run())
    question = labelled(app.selectbox, "Assigned to the groups at random?")
    assert question.value == "random"
    assert "First comparison" in screen(question.set_value("not-random").run())
    assert load_dataset("insomnia-active").about.assigned == "random"  # a copy took the change
    assert "Your answer is kept on copies" in screen(app)
    labelled(app.selectbox, "Assigned to the groups at random?").set_value("random").run()
    restored = app.session_state["workspace"]
    assert not restored.own and restored.compared == ("insomnia-placebo",)


def test_the_answers_about_the_groups_are_stored_with_the_tables():
    app = visit("compare", Workspace().add(COUNTRIES).with_settings(calibrated=False))
    labelled(app.selectbox, "Assigned to the groups at random?").set_value("random").run()
    labelled(app.selectbox, "Compare each group with").set_value(COUNTRIES[1].name).run()
    stored = from_json(to_json(app.session_state["workspace"]))
    assert [x.name for x in stored.selected] == [x.name for x in COUNTRIES]
    assert [(x.about.assigned, x.about.role) for x in stored.selected] == [
        ("random", ""),
        ("random", "control"),
        ("random", ""),
    ]
    assert f"Each group is compared with “{COUNTRIES[1].name}”" in screen(app)


def test_the_page_quotes_the_reference_tests():
    text = screen(visit("compare", Workspace().add(COUNTRIES)))
    assert "χ²(8) = 1,660.67" in text and "χ²(2) = 255.43" in text and "G²(8) = 182.10" in text


def test_fifty_groups():
    rng = np.random.default_rng(0)
    tables = [Table(rng.poisson(9, (3, 3)), name=f"Site {k}") for k in range(50)]
    text = screen(visit("compare", Workspace().add(tables).with_settings(calibrated=False)))
    assert "Site 49" in text and "χ²(98)" in text


def test_other_categories_get_a_reason_and_one_measure():
    text = screen(visit("compare", Workspace().add([load_dataset("approval"), *COUNTRIES])))
    assert "does not have the same categories" in text
    assert "χ²(8) = 1,660.67" in text and "χ²(3) =" in text


def test_editing_a_survey_warns_first():
    app = visit("table", Workspace().add([survey("clusters")]))
    app.session_state["tool"] = "edit"
    assert "Changing a count" in screen(app.run()) and "40 clusters" in screen(app)
    assert not labelled(app.checkbox, "Let me change the counts").value


def test_typed_counts_take_a_design_effect():
    app = visit("table", Workspace().add([Table([[3100, 900], [400, 2600]])]))
    app.session_state["tool"] = "edit"
    labelled(app.run().number_input, "Subjects (n)").set_value(350).run()
    labelled(app.number_input, "Design effect").set_value(2.0).run()
    labelled(app.button, "Allow for the design").click().run()
    assert "N = 350, with a design effect of 2; effective size 175" in screen(app)


def test_the_effect_that_leads_is_chosen_and_stored():
    app = visit("compare", Workspace().showing("insomnia-active", ["insomnia-placebo"]))
    assert "2.5 times as high" in screen(
        labelled(app.selectbox, "Lead with").set_value("odds").run()
    )
    assert from_json(to_json(app.session_state["workspace"])).settings.effect == "odds"
    labelled(app.selectbox, "Assigned to the groups at random?").set_value("not-random").run()
    assert "Lead with" not in [box.label for box in app.selectbox]


def test_mobility_tables_are_asked_where_the_start_matters():
    workspace = Workspace().showing("mobility-us-1973", ["mobility-uk-1972"])
    app = visit("compare", workspace.with_settings(question="association"))
    assert app.title[0].value == "Where does the start matter most?"
    assert "Constant fluidity" in screen(app) and not app.exception
