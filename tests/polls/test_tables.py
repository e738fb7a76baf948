"""From votes to ordinary tables."""

import pytest

from measures import TableError, adjusted_difference, write_report
from measures.polls import tables
from measures.polls.poll import PollError
from measures.presentation.results.questionnaire import Form, form_of, questionnaires_in
from measures.presentation.wording.items import SIMULATED, TALKED
from measures.workspace import from_link, to_json
from tests.polls.classroom import KEY, MOOD, QUIZ

ANSWERS = [(0, 1), (0, 1), (2, 1), (1, 1), (1, 0), (2, 0), (None, 2), (1, None), (0, None)]


def ask_all(room, *answers):
    for position, own in enumerate(answers):
        room.store.select(room.poll, position)
        room.ask_twice(own)
    return {k: room.store.tally(room.poll, k) for k in room.poll.finished}


def test_the_table_accounts_for_those_who_answered_once(room):
    poll = room.start()
    table = tables.table_of(poll, 0, room.ask_twice(ANSWERS))
    assert table.counts.tolist() == [[0, 2, 0], [1, 1, 0], [1, 1, 0]]
    assert (table.name, table.labels, table.ordered) == (MOOD.text, MOOD.answers, True)
    assert [(entry.text, entry.own) for entry in table.account.entries] == [
        ("Answered at least once", 9),
        ("Answered only the second round", 1),
        ("Answered only the first round", 2),
        ("Analysed", 6),
    ]
    left_out = "2 answered only the first round, and 1 answered only the second round."
    assert table.notes == (TALKED, f"Not in the table: {left_out}")


def test_a_right_answer_can_make_it_wrong_and_right(room):
    poll, tally = room.start(QUIZ), room.ask_twice(ANSWERS)
    assert not tables.table_of(poll, 0, tally).ordered
    marks = tables.table_of(poll, 0, tally, as_marks=True)
    assert (marks.labels, marks.counts.tolist()) == (("Wrong", "Right"), [[1, 3], [1, 1]])
    assert tables.marked(QUIZ, tally)[0].letters == marks.labels  # “B” would be another answer
    assert marks.about.up == "learnt it" and marks.account.number("no-later") == 2


def test_with_nobody_in_both_rounds_there_is_no_table(room):
    poll = room.start()
    with pytest.raises(PollError, match="Nobody has answered this question in both rounds"):
        tables.table_of(poll, 0, room.ask_twice([(0, None), (None, 1)]))


def test_a_rehearsal_says_so_in_a_report(room, tmp_path):
    poll = room.start(is_rehearsal=True)
    write_report(tables.table_of(poll, 0, room.ask_twice(ANSWERS)), tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text("utf-8")
    assert f"Rehearsal: {MOOD.text}" in report and SIMULATED in report


def test_two_questions_of_one_class_are_not_independent_groups(room):
    poll = room.start(MOOD, MOOD)
    first, second = (tables.table_of(poll, *one) for one in ask_all(room, ANSWERS, ANSWERS).items())
    with pytest.raises(TableError, match="same"):
        adjusted_difference(first, second)


def test_several_questions_are_a_questionnaire(room):
    room.start(MOOD, QUIZ, MOOD, QUIZ)
    tallies = ask_all(room, ANSWERS, ANSWERS, ANSWERS[:3], [(0, None)])
    made = tables.questionnaire_of(room.poll, tallies)
    assert [(table.name, table.n, form_of(table)) for table in made] == [
        ("How do you feel? (question 1)", 6, Form.RATED),
        ("Which is prime? (question 2)", 6, Form.KEYED),
        ("How do you feel? (question 3)", 3, Form.RATED),
    ]
    assert made[1].item.key == "Seven"
    assert "Question 4 is left out: nobody answered it in both rounds." in made[0].notes
    earlier = tables.questionnaire_of(room.poll, {0: tallies[0], 1: tallies[1]})
    assert [len(one.tables) for one in questionnaires_in([*earlier, *made])] == [2, 3]
    with pytest.raises(PollError, match="needs two questions"):
        tables.questionnaire_of(room.poll, {0: tallies[0], 3: tallies[3]})


def test_a_link_holds_the_table_and_no_way_into_the_poll(room):
    poll = room.start()
    table = tables.table_of(poll, 0, room.ask_twice(ANSWERS))
    link = tables.link_to([table])
    assert link.startswith("overview?") and from_link(link).own == (table,)
    opened = to_json(from_link(link))
    assert KEY not in opened and poll.code not in opened
