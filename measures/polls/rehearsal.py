"""Simulated students, with whom a teacher can try a poll alone. They vote as phones do."""

import random

from measures.polls.database import Database
from measures.polls.poll import Poll, Question, Tally
from measures.polls.voting import Ballot, cast

STUDENTS = 40
_LATECOMERS, _LEAVERS = 2, 3
_AT_A_TIME = 10
_PERSUADED, _CONFUSED = 0.45, 0.1  # the chances of moving the favoured way, and of moving anywhere


def let_some_answer(database: Database, poll: Poll, tally: Tally) -> None:
    """Cast the ballots of a few more than have answered, so that the table forms in view."""
    if poll.is_rehearsal and poll.stage.is_open:
        cast(database, _ballots(poll)[: tally.voters(poll.stage.round) + _AT_A_TIME])


def _ballots(poll: Poll) -> list[Ballot]:
    """List the open round's ballots. They are the same at every call, so none counts twice."""
    rng, round = random.Random(f"{poll.study} {poll.current}"), poll.stage.round
    students = [_two_answers(poll.question, rng) for _ in range(STUDENTS)]
    present = range(_LATECOMERS, STUDENTS) if round == 1 else range(STUDENTS - _LEAVERS)
    return [
        Ballot(poll.long_code, f"simulated {k}", poll.current, round, students[k][round - 1])
        for k in present
    ]


def _two_answers(question: Question, rng: random.Random) -> tuple[int, int]:
    """Draw a student who may move to the right answer, or else up the scale or to the last."""
    size = len(question.answers)
    first, chance = rng.randrange(size), rng.random()
    if chance < _CONFUSED:
        return first, rng.randrange(size)
    if chance > _CONFUSED + _PERSUADED:
        return first, first
    if question.right is not None:
        return first, question.right
    return first, min(first + 1, size - 1) if question.ordered else size - 1
