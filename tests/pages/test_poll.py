"""The teacher's page, where it needs no phones."""

from datetime import date

import pytest

from measures.polls.poll import Question, Stage
from measures.ui.server.personal import owner
from tests.apps import go, labelled, screen, visit
from tests.polls.classroom import KEY, MOOD, QUIZ, Classroom


@pytest.fixture
def room(tmp_path, monkeypatch):
    monkeypatch.setenv("OFFDIAGONAL_POLL_FOLDER", str(tmp_path / "polls"))
    room = Classroom(tmp_path / "polls" / "polls.sqlite")
    room.day = date.today()
    return room


def as_teacher():
    app = visit("table")
    app.session_state["poll-keys"] = [KEY]
    return go(app, "poll")


def press(app, label):
    return labelled(app.button, label).click().run()


def test_a_refused_question_keeps_what_was_typed_and_writes_nothing(room):
    app = visit("poll")
    labelled(app.text_input, "Question").set_value("Which?")
    app.text_area[0].set_value("Same\nSame").run()
    assert "“Same” is there more than once" in screen(press(app, "Start the poll"))
    go(go(app, "learn"), "poll")
    assert (app.text_input[0].value, app.text_area[0].value) == ("Which?", "Same\nSame")
    assert not room.database.path.parent.exists()


def test_a_ready_scale_costs_nothing_that_was_typed_and_lends_no_order(room):
    app = visit("poll")

    def answers():
        return app.text_area[0].value, app.checkbox[0].value

    app.text_area[0].set_value("Apple\nPear").run()
    for scale in ("1 to 5", "No or yes"):
        app.pills[0].set_value(scale).run()
    assert answers() == ("No\nYes", True)
    app.pills[0].set_value(None).run()
    assert answers() == ("Apple\nPear", False)
    app.pills[0].set_value("1 to 5").run()
    app.text_area[0].set_value("Plum\nFig\nDate").run()
    assert answers() == ("Plum\nFig\nDate", False)


def test_a_right_answer_follows_its_line_and_is_never_dropped_in_silence(room):
    room.start(QUIZ)
    app = press(as_teacher(), "Change this question")
    app.text_area[0].set_value("Nine\n7\nEight").run()
    assert "Choose it again" in screen(press(app, "Keep the changes"))
    app.text_area[0].set_value("Nine\n\nEight\nSeven").run()
    press(app, "Keep the changes")
    assert room.poll.question == Question(QUIZ.text, ("Nine", "Eight", "Seven"), right=2)


def test_a_second_click_does_not_add_the_table_again(room):
    room.start(QUIZ)
    room.ask_twice([(0, 1), (2, 1), (1, 1)])
    app = press(as_teacher(), "Analyse this table")
    press(go(app, "poll"), "Analyse this table")
    labelled(go(app, "poll").toggle, "Show the results").set_value(True).run()
    labelled(app.toggle, "As right or wrong").set_value(True).run()
    answers, marks = press(app, "Analyse this table").session_state["workspace"].own
    assert (answers.labels, marks.counts.tolist()) == (QUIZ.answers, [[0, 2], [0, 1]])


def test_phones_that_cannot_be_paired_are_noticed(room):
    room.start()
    room.ask_twice([(0, None), (None, 1)] * 6)
    app = as_teacher()
    assert "their answers cannot be paired" in screen(app)
    assert "Nobody has answered this question in both" in screen(press(app, "Analyse this table"))


def test_a_rehearsals_questions_go_to_a_class_without_its_votes(room):
    room.start(MOOD, QUIZ, is_rehearsal=True)
    room.ask_twice([(0, 1)])
    app = press(as_teacher(), "Ask a real class these questions")
    room.made, _ = room.store.with_keys(app.session_state["poll-keys"]).values()
    assert room.poll.questions == (MOOD, QUIZ) and not room.poll.is_rehearsal
    assert not room.tally.counts.any() and "Rehearsal: simulated" not in screen(app)


def test_a_round_that_another_tab_closed_is_not_acted_on(room):
    room.start()
    app = as_teacher()
    room.move(Stage.FIRST, Stage.BETWEEN)
    assert "moved on in another tab" in screen(press(app, "Open the first round"))
    assert room.poll.stage is Stage.BETWEEN


def test_a_damaged_file_is_an_error_and_not_a_traceback(room):
    room.start()
    room.database.path.write_text("Not a database. " * 100)
    assert "The file of polls is damaged" in screen(as_teacher())


def test_a_guest_and_a_copy_without_polls_get_no_form(room, monkeypatch):
    monkeypatch.setattr(owner, "is_guest", lambda: True)
    assert "Only the person who started this copy" in screen(app := visit("poll"))
    monkeypatch.setenv("OFFDIAGONAL_POLLS", "off")
    assert "turned off" in screen(app.run()) and not app.text_input
