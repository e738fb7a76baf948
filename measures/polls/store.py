"""What a teacher does with polls.

A poll is found by its key, of which only a hash is stored. A personal copy's polls have none: they
belong to its owner. A change takes the poll as the teacher saw it, and is refused if another tab
has moved it on since.
"""

import hashlib
import json
import secrets
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import numpy as np

from measures.polls.database import CODE_CHARACTERS, Database, StorageError
from measures.polls.poll import (
    DAYS_KEPT,
    MAX_POLLS,
    MAX_QUESTIONS,
    Poll,
    PollError,
    Question,
    Stage,
    Tally,
    checked,
)
from measures.table.sample import random_token

CODE_LENGTH, LONG_CODE_LENGTH = 6, 16
GONE = "This poll has been deleted."
_MOVED_ON = "This poll has moved on in another tab, so nothing was changed. This is it now."
_CLOSE_FIRST = "A round is open. Close it first."
# The last round can be opened again, since one click closes it. Nothing goes back further.
_MOVES = {
    Stage.READY: (Stage.FIRST,),
    Stage.FIRST: (Stage.BETWEEN,),
    Stage.BETWEEN: (Stage.SECOND, Stage.FIRST),
    Stage.SECOND: (Stage.DONE,),
    Stage.DONE: (Stage.SECOND,),
}


def new_key() -> str:
    return secrets.token_hex(16)


class Store:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(
        self, questions: Sequence[Question], key: str | None, *, is_rehearsal: bool = False
    ) -> Poll:
        """Make a poll with these questions, none of them yet asked."""
        questions = [checked(question) for question in questions]
        if not questions:
            raise PollError("A poll needs a question.")
        with self._database.writing(create=True) as connection:
            self._delete_expired(connection)
            taken = {code for (code,) in connection.execute("SELECT code FROM polls")}
            if len(taken) >= MAX_POLLS:
                raise PollError(
                    f"This copy holds {MAX_POLLS:,} polls, which is its limit. Delete one of "
                    f"yours, or wait: each goes {DAYS_KEPT} days after its last use."
                )
            while (code := _random_code(self._database.code_prefix, CODE_LENGTH)) in taken:
                pass
            long_code = _random_code(code, LONG_CODE_LENGTH)
            connection.execute(
                "INSERT INTO polls (code, long_code, key_hash, study, is_rehearsal, last_used) "
                "VALUES (?, ?, ?, ?, ?, ?)",
                (code, long_code, key and _hash(key), random_token(), is_rehearsal, self._today),
            )
            (poll_id,) = connection.execute("SELECT last_insert_rowid()").fetchone()
            for position, question in enumerate(questions):
                _put_question(connection, poll_id, position, question)
            return self._reload(connection, poll_id)

    def with_keys(self, keys: Sequence[str]) -> dict[str, Poll]:
        """Find the polls that these keys open, by key."""
        with self._database.reading() as connection:
            found = {key: self._find(connection, "key_hash = ?", _hash(key)) for key in keys}
        return {key: polls[0] for key, polls in found.items() if polls}

    def without_keys(self) -> list[Poll]:
        """List the polls of a personal copy's owner, the last seen first."""
        with self._database.reading() as connection:
            return self._find(connection, "key_hash IS NULL")

    def reload(self, poll: Poll) -> Poll:
        with self._database.reading() as connection:
            return self._reload(connection, poll.id)

    def tally(self, poll: Poll, position: int) -> Tally:
        """Count the voters on one question by their first and second answers."""
        absent = len(poll.questions[position].answers)
        counts = np.zeros((absent + 1, absent + 1), dtype=int)
        with self._database.reading() as connection:
            if self._reload(connection, poll.id).questions[position] != poll.questions[position]:
                raise PollError(_MOVED_ON)
            cells = connection.execute(
                """SELECT coalesce(first, :absent), coalesce(second, :absent), count(*) FROM (
                    SELECT max(CASE round WHEN 1 THEN answer END) AS first,
                           max(CASE round WHEN 2 THEN answer END) AS second
                    FROM votes WHERE poll = :poll AND question = :question GROUP BY token
                ) GROUP BY first, second""",
                {"absent": absent, "poll": poll.id, "question": position},
            )
            for first, second, voters in cells:
                counts[first, second] = voters
        return Tally(counts)

    def move(self, poll: Poll, stage: Stage) -> None:
        """Open or close a round of the current question."""
        if stage not in _MOVES[poll.stage]:
            raise PollError("The rounds go in order: open the first, close it, then the second.")
        with self._changing(poll) as connection:
            connection.execute(
                "UPDATE questions SET stage = ? WHERE poll = ? AND position = ?",
                (stage, poll.id, poll.current),
            )
            # The link leads to a verdict, which no phone is offered during a round.
            connection.execute("UPDATE polls SET link = '' WHERE id = ?", (poll.id,))

    def add_question(self, poll: Poll, question: Question) -> None:
        """Add a question, and make it the current one. The phones stay joined."""
        with self._changing(poll, between_rounds=True) as connection:
            _put_question(connection, poll.id, len(poll.questions), checked(question))
            _select(connection, poll, len(poll.questions))

    def replace_question(self, poll: Poll, question: Question) -> None:
        if poll.stage is not Stage.READY:
            raise PollError("This question has been asked, so it stays as it is. Add another.")
        with self._changing(poll) as connection:
            _put_question(connection, poll.id, poll.current, checked(question))

    def select(self, poll: Poll, position: int) -> None:
        """Make another question the current one."""
        if position not in range(len(poll.questions)):
            raise PollError("This poll has no such question.")
        with self._changing(poll, between_rounds=True) as connection:
            _select(connection, poll, position)

    def offer_link(self, poll: Poll, link: str) -> None:
        """Show the phones a link, until the poll moves on. An empty one takes it back."""
        with self._changing(poll, between_rounds=True) as connection:
            connection.execute("UPDATE polls SET link = ? WHERE id = ?", (link, poll.id))

    def note_use(self, poll: Poll) -> None:
        """Count a look as use. On a disk that cannot be written to, the teacher may still look."""
        with suppress(StorageError), self._database.writing() as connection:
            mark_used(connection, self._database, poll)
            connection.execute(
                "UPDATE polls SET recency = 1 + (SELECT max(recency) FROM polls) WHERE id = ?",
                (poll.id,),
            )

    def delete(self, poll: Poll) -> None:
        with self._database.writing() as connection:
            connection.execute("DELETE FROM polls WHERE id = ?", (poll.id,))

    def delete_expired(self) -> None:
        with self._database.writing() as connection:
            self._delete_expired(connection)

    @property
    def _today(self) -> str:
        return self._database.today().isoformat()

    def _delete_expired(self, connection: sqlite3.Connection) -> None:
        connection.execute("DELETE FROM polls WHERE last_used < ?", (self._database.oldest_day,))

    def _find(self, connection: sqlite3.Connection, condition: str, *values: object) -> list[Poll]:
        return find_polls(connection, self._database, condition, *values)

    def _reload(self, connection: sqlite3.Connection, poll_id: int) -> Poll:
        if polls := self._find(connection, "id = ?", poll_id):
            return polls[0]
        raise PollError(GONE)

    @contextmanager
    def _changing(self, poll: Poll, between_rounds: bool = False) -> Iterator[sqlite3.Connection]:
        with self._database.writing() as connection:
            if self._reload(connection, poll.id) != poll:
                raise PollError(_MOVED_ON)
            if between_rounds and poll.stage.is_open:
                raise PollError(_CLOSE_FIRST)
            yield connection
            mark_used(connection, self._database, poll)


def find_polls(
    connection: sqlite3.Connection, database: Database, condition: str, *values: object
) -> list[Poll]:
    """List the unexpired polls that meet a condition in SQL, the last seen first."""
    rows = connection.execute(
        "SELECT id, long_code, code, study, is_rehearsal, current, link FROM polls "
        f"WHERE {condition} AND last_used >= ? ORDER BY recency DESC, id DESC",
        (*values, database.oldest_day),
    ).fetchall()
    return [
        Poll(id, long_code, code, study, bool(rehearsal), _questions(connection, id), current, link)
        for id, long_code, code, study, rehearsal, current, link in rows
    ]


def mark_used(connection: sqlite3.Connection, database: Database, poll: Poll) -> None:
    """Keep a poll for its full time from today. The day is all that is recorded."""
    connection.execute(
        "UPDATE polls SET last_used = :today WHERE id = :id AND last_used < :today",
        {"today": database.today().isoformat(), "id": poll.id},
    )


def _questions(connection: sqlite3.Connection, poll_id: int) -> tuple[Question, ...]:
    rows = connection.execute(
        "SELECT text, answers, ordered, right_answer, stage FROM questions WHERE poll = ? "
        "ORDER BY position",
        (poll_id,),
    )
    return tuple(
        Question(text, tuple(json.loads(answers)), bool(ordered), right, Stage(stage))
        for text, answers, ordered, right, stage in rows
    )


def _put_question(
    connection: sqlite3.Connection, poll_id: int, position: int, question: Question
) -> None:
    if position >= MAX_QUESTIONS:
        raise PollError(f"A poll holds {MAX_QUESTIONS} questions. Start a new poll for more.")
    answers = json.dumps(question.answers, ensure_ascii=False)
    connection.execute(
        "INSERT OR REPLACE INTO questions VALUES (?, ?, ?, ?, ?, ?, ?)",
        (poll_id, position, question.text, answers, question.ordered, question.right, Stage.READY),
    )


def _select(connection: sqlite3.Connection, poll: Poll, position: int) -> None:
    connection.execute("UPDATE polls SET current = ?, link = '' WHERE id = ?", (position, poll.id))


def _random_code(start: str, length: int) -> str:
    return start + "".join(secrets.choice(CODE_CHARACTERS) for _ in range(length - len(start)))


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
