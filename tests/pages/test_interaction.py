import numpy as np
import pytest

from measures import Table, load_dataset
from measures.presentation.wording.papers import PAPERS
from measures.presentation.wording.places import PLACES
from measures.ui import analysis
from measures.ui.editor import edited
from measures.workspace import Settings, Workspace
from measures.workspace.link import to_query
from tests.apps import go, labelled, screen, visit


def current(app):
    return app.session_state["workspace"].table


def test_choices_carry_over_from_page_to_page():
    app = visit("sweep")
    labelled(app.selectbox, "Table").set_value("japan-education-1955").run()
    labelled(app.multiselect, "Compare with").set_value(["japan-education-1975"]).run()
    labelled(app.selectbox, "Confidence").set_value(0.9).run()
    labelled(app.toggle, "Calibrated intervals").set_value(False).run()
    app.slider[0].set_value(1.0).run()
    text = screen(go(app, "quasi-symmetry"))
    assert "0.341 (90% Wald interval 0.0961 to 0.585)" in text and "Japan 1975, education" in text
    assert "at λ = 1" in screen(go(app, "overview"))


def test_shaping_and_undo():
    app = visit("table", Workspace(current="japan-occupation8-1955"))
    app.session_state["tool"] = "shape"
    for group in ([6, 5, 4], [2, 3], [0, 1]):
        labels = [current(app).labels[k] for k in group]
        labelled(app.run().multiselect, "Categories to merge, drop or rename").set_value(
            labels
        ).run()
        labelled(app.button, "Merge").click().run()
    assert current(app).counts.tolist() == load_dataset("japan-occupation-1955").counts.tolist()
    for _ in range(3):
        labelled(app.button, "Undo").click().run()
    assert current(app) == load_dataset("japan-occupation8-1955")


def test_a_refused_change_is_explained_and_changes_nothing():
    app = visit("table", Workspace().add([Table([[1, 2], [3, 4]])]))
    app.session_state["tool"] = "shape"
    app.run().multiselect[0].set_value(["1"]).run()
    assert "must remain" in screen(labelled(app.button, "Drop").click().run())
    assert current(app).size == 2


def test_typing_a_table_of_any_size():
    app = labelled(visit("table").button, "Type a new table").click().run()
    labelled(app.number_input, "Categories").set_value(5).run()
    labelled(app.text_input, "Row variable").set_value("Before").run()
    assert (current(app).labels, current(app).row_name) == (("A", "B", "C", "4", "5"), "Before")


@pytest.mark.parametrize("typed", ["1,5", "-3", "1S", "1.520", "nan", "٣"])
def test_the_grid_never_guesses_at_a_cell(typed):
    start = Table([[1, 2], [3, 4]])
    table, (problem,) = edited(start, start, {0: {"1": typed}, 1: {"0": "77"}})
    assert f"column “2” holds “{typed}”" in problem
    assert table.counts.tolist() == [[1, 2], [77, 4]]


def test_giving_n_turns_proportions_into_counts():
    app = visit("table", Workspace(current="saito-1b"))
    app.number_input[0].set_value(100).run()
    assert current(app).counts[0].tolist() == [16, 12, 5, 3]


def test_a_paste_is_previewed_before_it_is_used_and_a_guessed_order_confirmed():
    app = visit("import")
    app.text_area[0].set_value("a,b\nOak,Elm\nElm,Ash\nAsh,Ash\nOak,Oak\nOak,\n").run()
    assert "nominal" in screen(app) and "incomplete" in screen(app)
    assert not app.session_state["workspace"].own
    app.checkbox[0].check().run()
    app.multiselect[0].set_value(["Elm", "Oak"]).run()
    labelled(app.button, "Use this table").click().run()
    assert current(app).ordered and current(app).labels == ("Elm", "Oak", "Ash")
    assert not any("confirm" in note for note in current(app).notes)


def test_a_table_of_counts_has_no_column_pickers_and_can_be_swapped():
    app = visit("import")
    app.text_area[0].set_value("Before \\ After,None,Mild\nNone,9,1\nMild,6,8").run()
    assert "24 subjects; rows are “Before”, columns are “After”" in screen(app)
    assert not {"Row variable", "Weight"} & {box.label for box in app.selectbox}
    labelled(app.button, "Swap rows and columns").click().run()
    labelled(app.button, "Use this table").click().run()
    assert (current(app).row_name, current(app).counts.tolist()) == ("After", [[9, 6], [1, 8]])


def test_a_doubt_is_settled_by_choosing_a_small_table():
    app = visit("import")
    app.text_area[0].set_value(",None,Mld\nNone,9,1\nMild,6,8").run()
    assert "The same category" in screen(app) and "Two categories" in screen(app)
    app.button(key="candidate-1").click().run()
    assert "3 nominal categories" in screen(app)
    labelled(app.button, "Forget my choices").click().run()
    app.button(key="candidate-0").click().run()
    labelled(app.button, "Use this table").click().run()
    assert current(app).counts.tolist() == [[9, 1], [6, 8]]


def test_an_unused_step_is_offered():
    app = visit("import")
    app.text_area[0].set_value("before,after\n1,2\n2,4\n4,4\n1,1\n2,4").run()
    labelled(app.button, "Keep “3” as empty").click().run()
    labelled(app.button, "Use this table").click().run()
    assert current(app).labels == ("1", "2", "3", "4")


def test_a_grouping_column_makes_tables_to_compare():
    app = visit("import")
    rows = [
        f"{arm},{a},{b},{n}" for arm in "XY" for a, b, n in (("Low", "High", 5), ("High", "Low", 2))
    ]
    app.text_area[0].set_value("\n".join(["arm,before,after,count", *rows])).run()
    for label, column in (
        ("Row variable", "before"),
        ("Column variable", "after"),
        ("One table for each", "arm"),
    ):
        labelled(app.selectbox, label).set_value(column).run()
    labelled(app.button, "Use these tables").click().run()
    assert [t.counts.tolist() for t in app.session_state["workspace"].in_view] == [
        [[0, 5], [2, 0]]
    ] * 2


def test_pasted_text_is_never_opened_as_a_path(tmp_path):
    (tmp_path / "private.csv").write_text(",Secret,B\nSecret,1,2\nB,3,4\n")
    app = visit("import")
    app.text_area[0].set_value(str(tmp_path / "private.csv")).run()
    assert app.error and "Secret" not in screen(app)


def test_a_damaged_link_leaves_the_work_intact():
    workspace = Workspace().add([Table([[1, 2], [3, 4]])])
    app = visit("save", workspace)
    app.text_input[0].set_value("http://localhost/?v=1&own=eJy&table=own-1").run()
    assert "damaged" in screen(app) and app.session_state["workspace"] == workspace


def test_slow_calibration_waits_behind_a_button(monkeypatch):
    monkeypatch.setattr(analysis, "QUICK_SECONDS", 0.0)
    app = visit("quasi-symmetry", Workspace().add([Table(np.arange(16).reshape(4, 4))]))
    assert "Wald interval" in app.warning[0].value and "95% calibrated" not in screen(app)
    labelled(app.button, "Calibrate the intervals").click().run()
    assert "95% calibrated interval" in screen(app.run()) and not app.warning


@pytest.mark.parametrize(
    ("experiment", "words"),
    [
        ("draw", "calibrated intervals caught it"),
        ("sizes", "coverage ran from"),
        ("width", "subjects give"),
        ("saito", "The paper reports 85.1% to 96.5%"),
    ],
)
def test_each_experiment_runs_within_its_bound(experiment, words, monkeypatch):
    monkeypatch.setattr("measures.presentation.teaching.experiments.SECONDS", 0.5)
    workspace = Workspace().with_settings(lab=experiment, calibrated=False, lab_width=0.5)
    app = visit("sampling-lab", workspace)
    assert words in screen(app.button[0].click().run())
    assert words in screen(app.run())


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_example_opens_on_its_page(paper):
    app = visit("papers", Workspace().with_settings(paper=paper))
    app.button[0].click().run()
    assert current(app) == load_dataset(PAPERS[paper].tables[0])
    assert app.title[0].value == PLACES[PAPERS[paper].page].question


def test_a_lesson_asks_for_a_prediction_first():
    app = visit("learn", Workspace().with_settings(topic="triple"))
    assert not app.select_slider
    app.radio[0].set_value("It stays at 2").run()
    app.select_slider[0].set_value(3).run()
    assert "You predicted it" in app.success[0].value


def test_the_guide_opens_the_measure_that_it_recommends():
    app = visit("learn")
    labelled(app.button, "Leave one out: Which category matters most?").click().run()
    assert labelled(app.selectbox, "Measure").value == "upsilon"


def test_the_model_in_detail_starts_as_the_preferred_one():
    assert (
        labelled(visit("models", Workspace(current="tahata-3a")).selectbox, "Model").value == "eqs"
    )


def test_tables_that_a_link_or_reload_restored_cannot_be_undone_away():
    workspace = Workspace().add([Table([[1, 2], [3, 4]])])
    app = visit("table", **to_query(workspace))
    assert app.session_state["workspace"] == workspace
    assert labelled(app.button, "Undo").disabled


def test_regions_follow_the_switch_and_can_be_tried_in_the_lab():
    app = visit("regions", Workspace(settings=Settings(lab="regions", lab_samples=100)))
    assert "95% calibrated region" in screen(app)
    text = screen(labelled(app.toggle, "Calibrated intervals").set_value(False).run())
    assert "95% delta-method ellipse" in text and "calibrated region" not in text
    text = screen(labelled(go(app, "sampling-lab").button, "Draw samples").click().run())
    assert "In 100 samples of 200 subjects" in text and "calibrated region caught it" in text


def test_labels_that_look_like_vegas_own_names_reach_the_chart_unchanged():
    app = visit("table", Workspace().add([Table([[5, 2], [8, 9]], ["view_7", "param_9"])]))
    chart = app.get("vega_lite_chart")[0].proto.spec
    assert '"view_7"' in chart and '"param_9"' in chart
