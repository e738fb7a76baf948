"""The import page: cut points, a test's key, and sums."""

import pytest

from measures import TableError
from measures.reading.plan import Item
from measures.ui.importing.pasted_key import key_in
from tests.apps import screen
from tests.pages.test_import import choose, click, pasted, uploaded, used
from tests.reading.scores import KEY, REFERENCE, SCORES, csv, frame

CUTS, NAMES, PASTE = "Cut points", "Names for the bands", "Paste the right answers"
ITEMS = [Item(f"q{k}", (f"q{k}_pre", f"q{k}_post")) for k in (1, 2, 3)]


def box(app, label):
    return next(x for x in (*app.text_input, *app.text_area) if x.label.startswith(label))


def typed(app, label, text):
    return box(app, label).set_value(text).run()


def accepted(app):
    return click(app, "Use th").session_state["workspace"].own


def can_accept(app):
    return any(x.label.startswith("Use th") and not x.disabled for x in app.button)


def test_measurements_lead_to_cut_points():
    app = uploaded("scores/measurements.csv")
    assert "give cut points" in screen(app) and not app.error and not can_accept(app)
    typed(typed(app, CUTS, "5,6; 7"), NAMES, "Normal, Raised, High")
    table = used(app)
    assert table.counts.tolist() == REFERENCE["measurements"]["counts"]
    assert (table.labels[1], table.about.score) == ("Raised (5.6 to under 7)", "banded")


def test_a_slip_in_the_cut_points_is_kept_and_blocks_the_button():
    app = typed(uploaded("scores/marks.csv"), CUTS, "20, 14")
    assert "must rise" in screen(app) and box(app, CUTS).value == "20, 14" and not can_accept(app)
    assert can_accept(click(app, "Quartiles")) and "4 ordered categories" in screen(app)
    assert used(typed(app, CUTS, "")).size == 24


def test_a_code_among_measurements_is_one_click_and_keeps_the_cuts():
    app = typed(pasted(csv(frame("measurements")) + "G-x,999,5\n"), CUTS, "5.6, 7")
    table = used(click(app, "Count “999” as no answer"))
    assert table.counts.tolist() == REFERENCE["measurements"]["counts"]


def test_a_rating_has_no_cut_points():
    app = pasted("before,after\n1,2\n2,3\n3,3\n1,1\n2,3")
    assert not any(x.label.startswith(CUTS) for x in app.text_input)


def test_a_quiz_with_its_pasted_key_and_a_total():
    app = click(click(uploaded("scores/quiz.csv"), "Read all 8"), "No: one is right")
    typed(app, PASTE, "B D C")
    assert "There are 8 questions" in screen(app) and not can_accept(app)
    typed(app, PASTE, (SCORES / "quiz-key.csv").read_text("utf-8"))
    *items, total = accepted(click(app, "Add up a total"))
    assert [table.counts.tolist() for table in items] == REFERENCE["quiz"]["counts"]
    assert (items[0].about.up, total.about.up, total.about.score) == ("learnt it", "", "yes")
    assert total.item.alpha == pytest.approx(REFERENCE["quiz"]["alpha"])


def test_answers_are_picked_and_blanks_chosen():
    data = frame("quiz")
    data.loc[0, "q1_pre"] = None
    app = choose(click(pasted(csv(data)), "Read all 8"), "It is a test, with right answers", True)
    for name in ("q1", "q2"):
        choose(app, name, KEY[name])
    first, _, third, *_ = accepted(choose(app, "If somebody left a question blank", "wrong"))
    assert (first.n, first.item.key, third.size) == (70, "B", 4)


def test_a_subscale_is_named_and_cautioned():
    app = click(click(uploaded("scores/confidence.csv"), "Read all 6"), "Add a subscale")
    choose(typed(app, "Name of the sum", "Writing"), "Its questions", ["plan", "write", "doubt"])
    assert "“doubt” runs against the rest" in screen(app)
    total = accepted(choose(app, "Its questions", ["plan", "write"]))[-1]
    assert (total.name, total.item.parts) == ("Writing", ("plan", "write"))


def test_a_total_of_unmarked_answers_says_what_it_needs():
    app = click(click(uploaded("scores/quiz.csv"), "Read all 8"), "Add up a total")
    assert "give the right answers" in screen(app)
    typed(choose(app, "It is a test, with right answers", True), PASTE, "".join(KEY.values()))
    assert accepted(app)[-1].name == "Total"


@pytest.mark.parametrize(
    "text",
    [
        *("BDC", "B D C", "B, D, C", "B\nD\nC\n", "B\tD\tC", "1. B\n2. D\n3. C"),
        *("item,right\nq3,C\nQ1,B\nq2,D", "q1: B\nq2: D\nq3: C", "q1 B\nq2 D\nq3 C"),
        *("q1=B, q2=D, q3=C", "q1\tq2\tq3\nB\tD\tC", "q1_pre;B\nq2_pre;D\nq3_pre;C"),
    ],
)
def test_a_key_as_people_write_it(text):
    assert key_in(text, ITEMS) == {"q1": "B", "q2": "D", "q3": "C"}


@pytest.mark.parametrize("text", ["BD", "q1,B\nq9,C", "q1,B\nq1,C", "q1,B\nq2", "q1,B,C\nq2,D"])
def test_a_faulty_key(text):
    with pytest.raises(TableError):
        key_in(text, ITEMS)
