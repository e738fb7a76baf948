"""The import page: the rows, the steps, and the result."""

import random
from pathlib import Path

import pandas as pd
import pytest

from measures import TableError
from measures.reading import DELIMITERS, LAYOUTS
from measures.table.covariance import check_comparable
from measures.workspace import to_json
from tests.apps import go, labelled, screen, visit
from tests.reading.expect import COUNTS, lines, pairs
from tests.reading.test_formats import GRID, workbook
from tests.studies.data import rows_of

INPUTS = Path(__file__).parents[1] / "reading" / "inputs"
ROWS, COLUMNS = "Row variable: the first answer", "Column variable: the second answer"


def pasted(text):
    return visit("import").text_area[0].set_value(text).run()


def uploaded(*names):
    files = [(Path(name).name, (INPUTS / name).read_bytes(), "text/csv") for name in names]
    return visit("import").file_uploader[0].set_value(files).run()


def choose(app, label, value, place=0):
    widgets = [*app.selectbox, *app.multiselect, *app.radio, *app.checkbox, *app.toggle]
    return [x for x in widgets if x.label.replace("\\", "") == label][place].set_value(value).run()


def click(app, label):
    (button,) = (x for x in app.button if x.label.replace("\\", "").startswith(label))
    return button.click().run()


def rows_shown(app):
    return "".join(x.proto.body for x in app.get("html") if 'class="rows"' in x.proto.body)


def used(app):
    return click(app, "Use th").session_state["workspace"].table


def test_a_paste_is_previewed_before_it_is_used_and_a_guessed_order_confirmed():
    app = pasted("a,b\nOak,Elm\nElm,Ash\nAsh,Ash\nOak,Oak\nOak,\n")
    assert "nominal" in screen(app) and "With no second answer" in screen(app)
    assert not app.session_state["workspace"].own
    choose(app, "These categories have an order", True)
    table = used(choose(app, "To change it, pick them from first to last", ["Elm", "Oak"]))
    assert table.ordered and table.labels == ("Elm", "Oak", "Ash")
    assert not any("confirm" in note for note in table.notes)


def test_a_table_of_counts_has_no_column_pickers_and_can_be_swapped():
    app = pasted("Before \\ After,None,Mild\nNone,9,1\nMild,6,8")
    assert "24 subjects; rows are “Before”, columns are “After”" in screen(app)
    assert not {ROWS, "Weight"} & {box.label for box in app.selectbox}
    table = used(click(app, "Swap rows and columns"))
    assert (table.row_name, table.counts.tolist()) == ("After", [[9, 6], [1, 8]])


def test_a_doubt_is_settled_by_choosing_a_small_table():
    app = pasted(",None,Mld\nNone,9,1\nMild,6,8")
    assert "3 nominal categories" in screen(click(app, "Two categories"))
    click(app, "Forget my choices")
    assert used(click(app, "The same category")).counts.tolist() == [[9, 1], [6, 8]]


def test_an_unused_step_is_offered():
    app = pasted("before,after\n1,2\n2,4\n4,4\n1,1\n2,4")
    assert used(click(app, "Keep “3” as empty")).labels == ("1", "2", "3", "4")


def test_a_grouping_column_makes_tables_to_compare():
    cells = (("Low", "High", 5), ("High", "Low", 2))
    app = pasted(
        lines([("arm", "before", "after", "count"), *((x, *y) for x in "XY" for y in cells)])
    )
    for label, column in ((ROWS, "before"), (COLUMNS, "after"), ("One table for each", "arm")):
        choose(app, label, column)
    tables = click(app, "Use these tables").session_state["workspace"].in_view
    assert [table.counts.tolist() for table in tables] == [[[0, 5], [2, 0]]] * 2


def test_pasted_text_is_never_opened_as_a_path(tmp_path):
    (tmp_path / "private.csv").write_text(",Secret,B\nSecret,1,2\nB,3,4\n")
    app = pasted(str(tmp_path / "private.csv"))
    assert app.error and "Secret" not in screen(app)


def test_the_page_asks_what_whole_weights_are():
    app = choose(pasted(rows_of("weights").round().to_csv(index=False)), "Weight", "pw")
    assert labelled(app.button, "Use this table").disabled
    choose(app, "What does “pw” hold? The errors depend on it.", "sampling")
    assert "200 subjects (effective size" in screen(app)
    assert used(app).survey


@pytest.mark.parametrize(
    "text",
    [
        "id,a,b\n1,MARK,x\n2,x,y,z,z\n3,x,x\n",
        'a,b\nMARK,"x\ny,y\n',
        "MARK\nx\ny\n",
        "sex,smokes\nMARK,yes\nM,no\nM,no\n",
        "a,b\nMARK,\0\n",
    ],
    ids=range(5),
)
def test_the_rows_are_shown_whatever_else_fails(text):
    app = pasted(text)
    assert "MARK" in rows_shown(app)
    assert not [x for x in app.button if x.label.startswith("Use th")]


@pytest.mark.parametrize("name", ["question-summary.csv", "two-margins.tsv", "laboratory.csv"])
def test_no_candidate_is_offered_without_a_sensible_table(name):
    app = uploaded(f"studies/{name}")
    assert app.warning and not [x for x in app.button if x.key]
    assert app.expander[0].proto.expanded


def test_a_doubtful_reading_can_be_insisted_on():
    app = click(uploaded("studies/crossed-cells.csv"), "I have checked")
    assert "Check this reading" in app.warning[0].value and used(app).n == 1024


def test_pickers_show_the_question_and_some_values():
    options = labelled(uploaded("studies/qualtrics-previews.csv").selectbox, ROWS).options
    assert "Q1 · Before the course I could read a map  [Agree, Disagree, Neutral]" in options


def test_answers_are_marked_merged_and_renamed():
    app = choose(uploaded("studies/no-answer-codes.csv"), "Count as no answer", ["8", "9"])
    for values, name, button in ((["1", "2"], "Low", "Merge"), (["3"], "Medium", "Rename")):
        choose(app, "Rename one, or merge several", values)
        labelled(app.text_input, "New name").set_value(name)
        click(app, button)
    choose(app, "Rename one, or merge several", ["4", "5"])
    labelled(app.text_input, "New name").set_value("High")
    table = used(click(app, "Merge"))
    assert table.labels == ("Low", "Medium", "High")
    assert table.counts.tolist() == [[14, 6, 2], [2, 9, 7], [1, 3, 18]]


def test_a_second_table_from_the_same_file():
    app = choose(uploaded("studies/several-values.csv"), "Keep only the rows where", "term")
    click(choose(app, "is one of", ["Autumn", "Spring"]), "Add, and take another")
    assert labelled(app.button, "Finish")
    click(choose(app, "is one of", ["Spring", "Summer"]), "Use this table")
    sizes = {table.name: table.n for table in app.session_state["workspace"].own}
    later = pd.read_csv(INPUTS / "studies/several-values.csv").query("term != 'Autumn'")
    assert sizes == {"skill_post, Autumn, Spring": 50, "skill_post, Spring, Summer": len(later)}


def test_two_forms_a_repeat_and_a_mistyped_id():
    app = uploaded("studies/form-after-twice.csv", "studies/form-before.csv")
    choose(app, "The answer in “form-before”", "I can plan a project")
    assert "“AK10”" in screen(app)
    click(app, "Take each subject's last answer")
    assert "50 subjects; rows are “form-before”" in screen(app)
    choose(app, "This id at “form-before”", "EK110")
    table = used(click(choose(app, "is the same subject as", "AK210"), "Pair them"))
    assert table.n == 51


def test_sheets_are_matched():
    app = uploaded("studies/two-sheets.xlsx")
    table = used(click(app, "Match the sheets “Intake” and “Discharge”"))
    assert (table.row_name, table.counts.tolist()) == ("Intake", [[9, 6, 2], [3, 12, 7], [1, 2, 8]])


def test_waves_are_picked_one_by_one():
    app = pasted(lines([("x", "y", "z"), *((a, b, a) for a, b in pairs())]))
    choose(app, "More than two waves or raters", True)
    for waves in (["x"], ["x", "y"], ["x", "y", "z"]):
        choose(app, "Waves or raters, from first to last", waves)
    assert "3 waves" in screen(app) and used(app).counts.tolist() == COUNTS


def test_leaving_the_page_closes_the_files_and_forgets_their_ids():
    app = choose(uploaded("records.csv"), "Keep only the rows where", "id")
    held = ("opened", "reading-options")
    assert all(key in app.session_state for key in held)
    assert not any(key in go(app, "save").session_state for key in held)


def test_labels_of_no_known_scale_have_no_order_until_the_user_says():
    app = uploaded("guesses/land-cover-matrix.csv")
    assert "Do these have an order?" in screen(app) and "4 nominal" in screen(app)
    for label in ("Lake", "Woodland", "Pasture"):
        assert "4 nominal" in screen(app)
        click(app, label)
    table = used(app)
    assert table.ordered and table.labels == ("Lake", "Woodland", "Pasture", "Town")
    assert not used(uploaded("guesses/land-cover-matrix.csv")).ordered
    assert used(click(uploaded("guesses/land-cover-matrix.csv"), "Yes, as listed")).ordered


@pytest.mark.parametrize("name", ["clean.csv", "records.csv", "guesses/acuerdo.csv"])
def test_a_known_scale_takes_one_click(name):
    app = uploaded(name)
    assert "?**" not in screen(app) and used(app).ordered


def test_a_guess_that_changes_the_result_is_a_question_until_it_is_answered():
    text = lines([("before", "after"), *pairs([1, 2, 3]), (99, 1)])
    app = pasted(text)
    assert "mean no answer?" in screen(app)
    assert "mean no answer?" not in screen(click(app, "Yes")) and used(app).n == 72
    assert used(click(pasted(text), "Keep “99”")).n == 73


def test_the_user_pairs_labels_that_differ():
    short = {"Low": "x", "Medium": "y", "High": "z"}
    app = pasted(lines([("before", "after"), *((a, short[b]) for a, b in pairs())]))
    assert not [x for x in app.button if x.label.startswith("The same")]
    for label, initial in short.items():
        choose(app, f"“{initial}” is the same as", label)
    assert used(click(app, "Pair these labels")).counts.tolist() == COUNTS


def test_blanks_are_listed_and_can_be_named():
    rows = ((k, *x) for k, x in enumerate(pairs(["L", "", "H"])))
    app = pasted(lines([("id", "flag_before", "flag_after"), *rows]))
    assert "(blank)" in screen(app) and "Many cells are blank" in screen(app)
    choose(app, "Rename one, or merge several", [""])
    labelled(app.text_input, "New name").set_value("Normal")
    table = used(click(app, "Rename"))
    assert (table.labels, table.counts.tolist()) == (("L", "Normal", "H"), COUNTS)


def two_questions():
    rows = ((f"P{k}", "AB"[k % 2], *x, *x[::-1]) for k, x in enumerate(pairs()))
    app = pasted(lines([("id", "arm", "a_pre", "a_post", "b_pre", "b_post"), *rows]))
    return click(app, "From “a_pre”")


def test_a_second_question_starts_afresh_and_is_known_to_be_of_the_same_people():
    app = click(choose(two_questions(), "Count as no answer", ["Medium"]), "Reverse the order")
    click(app, "Add, and take another")
    click(choose(choose(app, ROWS, "b_pre"), COLUMNS, "b_post"), "Use this table")
    first, second = app.session_state["workspace"].own
    assert (first.labels, second.labels) == (("High", "Low"), ("Low", "Medium", "High"))
    with pytest.raises(TableError, match="same people"):
        check_comparable([first, second])


def test_other_rows_of_one_file_are_other_people():
    app = choose(two_questions(), "Keep only the rows where", "arm")
    click(choose(choose(app, "is one of", ["A"]), "Count as no answer", ["Medium"]), "Add, and")
    click(choose(app, "is one of", ["B"]), "Use this table")
    first, second = app.session_state["workspace"].own
    assert (first.size, second.size) == (2, 3) and first.origin == second.origin


def test_names_typed_before_finish_are_kept():
    app = click(two_questions(), "Add, and take another")
    labelled(app.text_input, "Call the rows").set_value("Entry")
    labelled(app.text_input, "Call the table").set_value("Mood")
    (table,) = click(app, "Finish").session_state["workspace"].own
    assert (table.name, table.row_name) == ("Mood", "Entry")


def test_another_sheet_replaces_the_first():
    data = workbook(First=GRID, Second=[[None, "No", "Yes"], ["No", 1, 2], ["Yes", 3, 4]])
    app = visit("import").file_uploader[0].set_value([("two.xlsx", data, "")]).run()
    assert used(choose(app, "The sheet to read", "Second")).n == 10


def test_the_last_pairing_of_ids_can_be_undone():
    forms = ["id,q\nAnn,No\nBob,No\nCy,Yes\nDi,No\n", "id,q\nAnn,Yes\nBob,No\nCy,Yes\nDy,No\n"]
    files = [(f"{k}.csv", text.encode(), "") for k, text in enumerate(forms)]
    app = choose(visit("import").file_uploader[0].set_value(files).run(), "This id at “0”", "Di")
    click(choose(app, "is the same subject as", "Dy"), "Pair them")
    assert "4 subjects" in screen(app)
    assert used(click(app, "Undo the last pairing")).n == 3


def wander(app, rng, moves):
    """Any control, set to anything that it offers."""
    for _ in range(moves):
        buttons = [
            x for x in app.button if not x.label.startswith(("Use th", "Finish", "Read the"))
        ]
        boxes = [*app.main.selectbox, *app.main.multiselect, *app.radio, *app.checkbox, *app.toggle]
        widget = rng.choice([x for x in (*buttons, *boxes) if not x.disabled])
        if widget.type == "button":
            widget.click()
        elif widget.type in ("checkbox", "toggle"):
            widget.set_value(not widget.value)
        else:
            titles = {widget.format_func(x): x for x in offered(app) if has_title(widget, x)}
            values = [titles[title] for title in widget.options if title in titles]
            some = rng.sample(values, min(len(values), rng.randint(0, 3)))
            widget.set_value(some if widget.type == "multiselect" else next(iter(some), None))
        app.run()
        assert not app.exception, widget.label
        assert app.expander and rows_shown(app), widget.label


def offered(app):
    """The values behind the pickers' titles."""
    found = app.session_state["opened"].inspector._last[1]
    values = [*LAYOUTS, *DELIMITERS, True, False, "first", "last", "counts", "sampling"]
    for source in (x for x in found.sources if x.columns):
        for name in source.columns.titles:
            values += [name, *list(source.columns.values(name))[:9]]
    return [*values, *found.reading.occasions, *found.reading.sheets]


def has_title(widget, value):
    try:
        return isinstance(widget.format_func(value), str)
    except KeyError:
        return False


@pytest.mark.slow
@pytest.mark.parametrize(
    "names",
    [["laboratory.csv"], ["rounds.csv"], ["form-before.csv", "form-after-twice.csv"]],
    ids=str,
)
def test_no_run_of_choices_loses_the_rows_or_the_steps(names):
    wander(uploaded(*(f"studies/{name}" for name in names)), random.Random(0), 12)


def test_a_workbook_is_opened_by_a_job_that_can_be_stopped():
    app = visit("import")
    app.session_state["stop-reading-1"] = True
    app.file_uploader[0].set_value([("book.xlsx", workbook(A=GRID, B=GRID), "")]).run()
    assert "You stopped this" in screen(app) and not rows_shown(app)
    app.session_state["stop-reading-1"] = False
    table = used(click(app, "Open the file again"))
    assert table.counts.tolist() == COUNTS and "one of 2" in table.notes[0]


def test_a_table_is_not_named_after_the_people_that_a_filter_keeps():
    rows = [(f"home-{k // 4}", *pair) for k, pair in enumerate(pairs())]
    app = choose(
        pasted(lines([("home", "before", "after"), *rows])), "Keep only the rows where", "home"
    )
    choose(app, "is one of", ["home-0", "home-9", "home-17"])
    assert "“home-9”" in screen(app)
    workspace = click(app, "Add, and take another").session_state["workspace"]
    assert workspace.table.n == 12 and "home-" not in to_json(workspace)
