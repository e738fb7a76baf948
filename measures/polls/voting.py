"""What a phone does: see the current question, and answer it.

Both take many phones at once, in one transaction, because a class answers faster than a slow disk
can commit. Each phone gets a result or a refusal of its own.
"""

import hashlib
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass

from measures.polls.database import Database
from measures.polls.poll import MAX_VOTERS, Poll, PollError
from measures.polls.store import CODE_LENGTH, find_polls, mark_used
from measures.table.sample import token_of

_CLOSED = "That round has closed, so this answer was not counted."
_NOT_AN_ANSWER = "That is not one of the answers. Reload the page."
_FULL = f"This round has its limit of {MAX_VOTERS:,} answers, so yours was not counted."


class NoSuchPoll(PollError):
    def __init__(self) -> None:
        super().__init__("No poll has that code. Check it against the screen.")


@dataclass(frozen=True)
class Visit:
    code: str
    """Short or long."""
    browser: str
    """A random secret that the phone keeps. It is never stored."""
    seen: str = ""
    """The ``version`` that the phone shows already."""


@dataclass(frozen=True)
class Ballot:
    long_code: str
    browser: str
    question: int
    round: int
    answer: int
    replaces: int | None = None
    """The answer that the phone knows to be stored. A ballot that was held up on its way, and was
    overtaken by a change of mind, names the wrong one and is ignored."""


@dataclass(frozen=True)
class Screen:
    """What one phone may be shown of a poll."""

    poll: Poll
    answer: int | None
    """Its stored answer in the latest round of the current question."""
    refusal: str = ""
    was_seen: bool = False
    """Whether the phone shows this already, in which case its answer was not looked up."""


def version(poll: Poll) -> str:
    """Return a text that changes whenever the phones should show something else."""
    return token_of(poll.current, poll.stage.value, poll.link)


def is_short(code: str) -> bool:
    return len(code) <= CODE_LENGTH


def tidy_code(typed: str) -> str:
    """Drop spaces and dashes, and use capitals."""
    return "".join(filter(str.isalnum, typed)).upper()


def look(database: Database, visits: Sequence[Visit]) -> list[Screen | NoSuchPoll]:
    """Give each phone its screen."""
    screens: list[Screen | NoSuchPoll] = []
    with database.reading() as connection:
        polls = {code: _find(connection, database, code) for code in {x.code for x in visits}}
        for visit in visits:
            if (poll := polls[visit.code]) is None:
                screens.append(NoSuchPoll())
            elif visit.seen == version(poll):
                screens.append(Screen(poll, None, was_seen=True))
            else:
                screens.append(_screen(connection, poll, visit.browser))
    return screens


def cast(database: Database, ballots: Sequence[Ballot]) -> list[Screen | NoSuchPoll]:
    """Store the ballots that are in time. When this returns, they are on the disk."""
    screens: list[Screen | NoSuchPoll] = []
    with database.writing() as connection:
        # A short code could be guessed, and only the guesses at a screen are rationed.
        codes = {ballot.long_code for ballot in ballots if not is_short(ballot.long_code)}
        polls = {code: _find(connection, database, code) for code in codes}
        rounds = {code: _Round(connection, poll) for code, poll in polls.items() if poll}
        for ballot in ballots:
            latest = rounds.get(ballot.long_code)
            screens.append(latest.take(ballot) if latest else NoSuchPoll())
        for latest in rounds.values():
            if latest.poll.stage.is_open:
                mark_used(connection, database, latest.poll)
    return screens


class _Round:
    """The latest round of a poll's current question, within one transaction."""

    def __init__(self, connection: sqlite3.Connection, poll: Poll) -> None:
        self.poll, self._connection = poll, connection
        self._place = (poll.id, poll.current, poll.stage.round)
        (self._voters,) = connection.execute(
            "SELECT count(*) FROM votes WHERE poll = ? AND question = ? AND round = ?", self._place
        ).fetchone()

    def take(self, ballot: Ballot) -> Screen:
        poll, connection = self.poll, self._connection
        token = _token(poll, ballot.browser)
        stored = _answer(connection, (*self._place, token))
        if (ballot.question, ballot.round) != (poll.current, poll.stage.round):
            # A phone that never heard its confirmation sends the ballot again, however late.
            earlier = _answer(connection, (poll.id, ballot.question, ballot.round, token))
            return Screen(poll, stored, "" if earlier == ballot.answer else _CLOSED)
        if ballot.answer == stored:
            return Screen(poll, stored)
        if not poll.stage.is_open:
            return Screen(poll, stored, _CLOSED)
        if ballot.answer not in range(len(poll.question.answers)):
            return Screen(poll, stored, _NOT_AN_ANSWER)
        if stored is None and self._voters >= MAX_VOTERS:
            return Screen(poll, stored, _FULL)
        if stored is not None and ballot.replaces != stored:
            return Screen(poll, stored)
        connection.execute(
            "INSERT OR REPLACE INTO votes VALUES (?, ?, ?, ?, ?)",
            (*self._place, token, ballot.answer),
        )
        self._voters += stored is None
        return Screen(poll, ballot.answer)


def _find(connection: sqlite3.Connection, database: Database, code: str) -> Poll | None:
    condition = "code = ?" if is_short(code) else "long_code = ?"
    return next(iter(find_polls(connection, database, condition, code)), None)


def _screen(connection: sqlite3.Connection, poll: Poll, browser: str) -> Screen:
    place = (poll.id, poll.current, poll.stage.round, _token(poll, browser))
    return Screen(poll, _answer(connection, place))


def _answer(connection: sqlite3.Connection, place: tuple[int, int, int, str]) -> int | None:
    row = connection.execute(
        "SELECT answer FROM votes WHERE poll = ? AND question = ? AND round = ? AND token = ?",
        place,
    ).fetchone()
    return row[0] if row else None


def _token(poll: Poll, browser: str) -> str:
    """Derive a voter's token. It differs from poll to poll, so the file cannot join them."""
    return hashlib.sha256(f"{poll.study} {browser}".encode()).hexdigest()[:20]
