"""Questions, rounds and ballots."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from measures.polls import rehearsal, voting
from measures.polls.poll import SCALES, PollError, Question, Stage, checked
from measures.polls.store import Store
from measures.polls.voting import NoSuchPoll, Visit
from tests.polls.classroom import KEY, MOOD, QUIZ, Classroom


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"text": " \u200b\n"}, "Type the question"),
        ({"text": "x" * 301}, "301 characters. Shorten it to 300"),
        ({"answers": ("Yes",)}, "two to eight answers.* You have 1"),
        ({"answers": tuple("123456789")}, "You have 9"),
        ({"answers": ("Yes", " ")}, "You have 1"),
        ({"answers": ("Yes", "y" * 101)}, "Answer B has 101 characters"),
        ({"answers": ("caf\u00e9", "cafe\u0301 ")}, "“café” is there more than once"),
        ({"right": 3}, "not among the answers"),
    ],
)
def test_a_bad_question_is_refused_with_its_remedy(room, changes, said):
    with pytest.raises(PollError, match=said):
        room.start(replace(MOOD, **changes))
    assert not room.database.path.parent.exists()


def test_text_is_stored_as_typed_but_for_its_spacing(room):
    answers = ("AA", "Aa", "'); DROP TABLE votes;--", "<b>نعم</b>", "👩‍🔬", "x" * 100)
    room.start(Question("  Which\tone?\x00", answers))
    assert room.poll.question == Question("Which one?", answers)


@pytest.mark.parametrize("name", SCALES)
def test_a_ready_scale_needs_only_a_question(name):
    assert checked(replace(SCALES[name], text="Well?")).answers == SCALES[name].answers


def test_answers_are_paired_by_browser(room):
    room.start()
    tally = room.ask_twice([(0, 1), (0, 1), (2, 2), (1, 0), (None, 2), (1, None), (0, None)])
    assert tally.pairs.tolist() == [[0, 2, 0], [1, 0, 0], [0, 0, 1]]
    assert (tally.first_only, tally.second_only) == (2, 1)
    assert (tally.in_round(1).tolist(), tally.in_round(2).tolist()) == ([3, 2, 1], [1, 2, 2])


def test_an_answer_can_be_changed_only_while_its_round_is_open(room):
    room.start()
    assert "closed" in room.vote("Ann", 0, round=1).refusal
    room.move(Stage.FIRST)
    assert room.vote("Ann", 0).answer == 0
    assert room.vote("Ann", 2, replaces=0).answer == 2
    room.move(Stage.BETWEEN)
    late = room.vote("Ann", 1, replaces=2)
    assert "closed" in late.refusal and late.answer == 2
    room.move(Stage.SECOND)
    assert "closed" in room.vote("Ann", 1, round=1, replaces=2).refusal
    assert room.tally.in_round(1).tolist() == [0, 0, 1] and not room.tally.in_round(2).any()


def test_a_ballot_that_is_sent_again_is_confirmed_and_counts_once(room):
    room.start()
    room.move(Stage.FIRST)
    ballot = room.ballot("Ann", 1)
    for stage in (None, None, Stage.BETWEEN, Stage.SECOND):
        room.move(*filter(None, [stage]))
        assert [x.refusal for x in voting.cast(room.database, [ballot, ballot])] == ["", ""]
    assert room.tally.counts.sum() == room.tally.first_only == 1


def test_a_ballot_that_was_overtaken_does_not_undo_the_change_of_mind(room):
    room.start()
    room.move(Stage.FIRST)
    held_up = room.ballot("Ann", 0)
    room.vote("Ann", 2)
    assert voting.cast(room.database, [held_up])[0].answer == 2
    assert room.tally.in_round(1).tolist() == [0, 0, 1]


def test_a_ballot_for_the_last_question_is_not_counted_for_this_one(room):
    room.start(MOOD, QUIZ)
    room.move(Stage.FIRST)
    late = room.ballot("Ann", 0)
    room.move(Stage.BETWEEN)
    room.store.select(room.poll, 1)
    room.move(Stage.FIRST)
    assert "closed" in voting.cast(room.database, [late])[0].refusal
    assert not room.tally.counts.any()


def test_one_bad_ballot_does_not_cost_the_others(room):
    room.start()
    room.move(Stage.FIRST)
    by_short_code = room.ballot("Cy", 0, long_code=room.poll.code)
    ballots = [room.ballot("Ann", 3), by_short_code, room.ballot("Bo", 2)]
    no_answer, no_poll, good = voting.cast(room.database, ballots)
    assert "not one of the answers" in no_answer.refusal and isinstance(no_poll, NoSuchPoll)
    assert good.answer == 2 and room.tally.counts.sum() == 1


def test_a_phone_sees_its_own_answer_by_either_code(room):
    poll = room.start()
    room.move(Stage.FIRST)
    room.vote("Ann", 1)
    typed = voting.tidy_code(f" {poll.code[:3].lower()}-{poll.code[3:]}")
    visits = [Visit(typed, "Ann"), Visit(poll.long_code, "Bo"), Visit(poll.code + "B" * 10, "Bo")]
    ann, bo, guess = voting.look(room.database, visits)
    assert (ann.answer, bo.answer, type(guess)) == (1, None, NoSuchPoll)
    again = Visit(poll.long_code, "Ann", voting.version(ann.poll))
    assert voting.look(room.database, [again])[0].was_seen
    room.move(Stage.BETWEEN)
    assert not voting.look(room.database, [again])[0].was_seen


def test_the_rounds_go_in_order_and_a_stale_tab_changes_nothing(room):
    stale = room.start(MOOD, QUIZ)
    with pytest.raises(PollError, match="in order"):
        room.move(Stage.SECOND)
    room.move(Stage.FIRST)
    for between_rounds in (
        lambda: room.store.select(room.poll, 1),
        lambda: room.store.add_question(room.poll, QUIZ),
        lambda: room.store.offer_link(room.poll, "overview?v=4"),
    ):
        with pytest.raises(PollError, match="Close it first"):
            between_rounds()
    room.move(Stage.BETWEEN)
    with pytest.raises(PollError, match="another tab"):
        room.store.move(stale, Stage.FIRST)
    with pytest.raises(PollError, match="another tab"):
        room.store.replace_question(stale, QUIZ)
    with pytest.raises(PollError, match="has been asked"):
        room.store.replace_question(room.poll, QUIZ)
    assert room.poll.question == replace(MOOD, stage=Stage.BETWEEN)


@pytest.mark.parametrize(
    "move_on",
    [lambda room: room.move(Stage.SECOND), lambda room: room.store.add_question(room.poll, QUIZ)],
)
def test_a_link_leaves_the_phones_when_the_poll_moves_on(room, move_on):
    room.start()
    room.ask_twice([(0, 1)])
    room.store.offer_link(room.poll, "overview?v=4")
    assert room.poll.link == "overview?v=4"
    move_on(room)
    assert room.poll.link == ""


def test_the_owners_poll_that_was_last_seen_comes_first(room):
    first, second = room.start(key=None), room.start(QUIZ, key=None)
    room.move(Stage.FIRST)
    for poll in (first, second, first):
        room.store.note_use(poll)
        assert room.store.without_keys()[0].id == poll.id


def test_only_its_key_finds_a_poll(room):
    hosted, personal = room.start(), room.start(QUIZ, key=None)
    public = [hosted.code, hosted.long_code, hosted.study, "", KEY[:-1]]
    assert room.store.with_keys([*public, KEY]) == {KEY: hosted}
    assert room.store.without_keys() == [personal]


def test_past_the_limit_of_voters_earlier_ones_stand_and_may_still_change(room):
    room.start()
    room.move(Stage.FIRST)
    ballot = room.ballot("", 0)
    screens = voting.cast(room.database, [replace(ballot, browser=str(k)) for k in range(5001)])
    assert [bool(x.refusal) for x in screens] == [False] * 5000 + [True]
    assert "limit of 5,000" in room.vote("one more", 0).refusal
    assert room.vote("7", 1, replaces=0).answer == 1
    assert room.tally.in_round(1).tolist() == [4999, 1, 0]


def test_the_limits_of_questions_and_polls(room, monkeypatch):
    room.start(*[MOOD] * 50)
    with pytest.raises(PollError, match="holds 50 questions"):
        room.store.add_question(room.poll, QUIZ)
    monkeypatch.setattr("measures.polls.store.MAX_POLLS", 1)
    with pytest.raises(PollError, match="its limit"):
        room.start(key=None)
    room.wait(31)
    assert room.start(QUIZ).questions == (QUIZ,)


def test_replicas_that_write_at_once_lose_nothing(room):
    room.start()
    room.move(Stage.FIRST)
    ballots = [room.ballot(f"student {k}", k % 3) for k in range(60)]
    replicas = [Classroom(room.database.path).database for _ in range(2)]
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda k: voting.cast(replicas[k % 2], ballots[k::12]), range(12)))
    assert Store(replicas[0]).tally(room.poll, 0).in_round(1).tolist() == [20, 20, 20]


@given(st.lists(st.one_of(st.none(), st.tuples(st.sampled_from("abcd"), st.integers(0, 2)))))
def test_the_table_is_each_students_last_answer_in_each_open_round(tmp_path_factory, events):
    """None moves the poll on a stage."""
    room = Classroom(tmp_path_factory.mktemp("polls") / "polls.sqlite")
    room.start()
    stages, step, last = list(Stage), 0, {}
    for event in events:
        if event is None and step < 4:
            room.move(stages[step := step + 1])
        elif event:
            room.vote(*event, replaces=last.get((event[0], step)))
            last[event[0], step] = event[1]
    cells = Counter((last.get((x, 1), 3), last.get((x, 3), 3)) for x in "abcd")
    cells[3, 3] = 0
    assert room.tally.counts.tolist() == [[cells[i, j] for j in range(4)] for i in range(4)]


@pytest.mark.parametrize("is_rehearsal", [True, False])
def test_simulated_students_come_by_degrees_and_only_to_a_rehearsal(room, is_rehearsal):
    room.start(QUIZ, is_rehearsal=is_rehearsal)
    seen = []
    for stage in list(Stage)[1:]:
        room.move(stage)
        for _ in range(5):
            rehearsal.let_some_answer(room.database, room.poll, room.tally)
            seen.append(room.tally.in_round(stage.round).sum())
    expected = [10, 20, 30, *[38] * 7, 10, 20, 30, *[37] * 7]
    assert seen == (expected if is_rehearsal else [0] * 20)
    assert room.tally.pairs.sum() == 35 * is_rehearsal
