"""A poll, its questions, their rounds and their votes, as values, and the limits on them."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from measures.errors import TableError

LETTERS = "ABCDEFGH"
"""One for each answer, so there are at most eight."""
MAX_QUESTION, MAX_ANSWER = 300, 100  # characters
MAX_QUESTIONS = 50  # in a poll
MAX_VOTERS = 5_000  # in a round
MAX_POLLS = 2_000  # in a store
DAYS_KEPT = 30  # after a poll's last use


class PollError(TableError):
    """A refusal. The message is plain text for a teacher or a student."""


class Stage(StrEnum):
    """How far a question has come. The values are stored."""

    READY = "ready"
    FIRST = "first"
    BETWEEN = "between"
    SECOND = "second"
    DONE = "done"

    @property
    def is_open(self) -> bool:
        return self in (Stage.FIRST, Stage.SECOND)

    @property
    def round(self) -> int:
        """The round that is open or was the last to be: 1 or 2, or 0 before the first."""
        if self is Stage.READY:
            return 0
        return 1 if self in (Stage.FIRST, Stage.BETWEEN) else 2


@dataclass(frozen=True)
class Question:
    """``right`` is the position of the right answer, if there is one."""

    text: str
    answers: tuple[str, ...]
    ordered: bool = False
    right: int | None = None
    stage: Stage = Stage.READY

    @property
    def right_answer(self) -> str | None:
        """The right answer's text, if there is one."""
        return None if self.right is None else self.answers[self.right]

    @property
    def letters(self) -> tuple[str, ...]:
        """A short name for each answer: a letter, unless the answers are as short themselves."""
        lengths = list(map(len, self.answers))
        if max(lengths) <= 2 or (len(lengths) == 2 and max(lengths) <= len("Wrong")):
            return self.answers
        return tuple(LETTERS[: len(self.answers)])


SCALES = {
    "Confidence": Question(
        "", ("Not at all confident", "Slightly", "Fairly", "Very confident"), ordered=True
    ),
    "Agreement": Question(
        "", ("Strongly disagree", "Disagree", "Neither", "Agree", "Strongly agree"), ordered=True
    ),
    "No or yes": Question("", ("No", "Yes"), ordered=True),
    "1 to 5": Question("", tuple("12345"), ordered=True),
    "A to D": Question("", tuple("ABCD")),
}


def answers_in(lines: Iterable[str]) -> tuple[str, ...]:
    """List the answers among some typed lines, leaving out the blank ones."""
    return tuple(filter(None, map(_tidy, lines)))


def checked(question: Question) -> Question:
    """Return the question with its spacing tidied and no round begun, or say what to change."""
    text, answers = _tidy(question.text), tuple(map(_tidy, question.answers))
    if not text:
        raise PollError("Type the question.")
    if len(text) > MAX_QUESTION:
        raise PollError(f"The question has {len(text):,} characters. Shorten it to {MAX_QUESTION}.")
    if not 2 <= len(answers) <= len(LETTERS) or not all(answers):
        given = len(answers_in(answers))
        raise PollError(f"Give two to eight answers, one on each line. You have {given}.")
    for letter, answer in zip(LETTERS, answers, strict=False):
        if len(answer) > MAX_ANSWER:
            raise PollError(
                f"Answer {letter} has {len(answer):,} characters. Shorten it to {MAX_ANSWER}."
            )
    commonest, times = Counter(answers).most_common(1)[0]
    if times > 1:
        raise PollError(f"“{commonest}” is there more than once. Make the answers differ.")
    if question.right is not None and question.right not in range(len(answers)):
        raise PollError("The right answer is not among the answers. Choose it again.")
    return replace(question, text=text, answers=answers, stage=Stage.READY)


def _tidy(text: str) -> str:
    """Put a text on one line, in one spelling, so that texts which look alike are equal."""
    shown = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    line = " ".join(unicodedata.normalize("NFC", "".join(shown)).split())
    is_invisible = all(unicodedata.category(c) in ("Cf", "Zs") for c in line)
    return "" if is_invisible else line


@dataclass(frozen=True)
class Poll:
    """A class's questions. Only the current one can have a round open."""

    id: int
    long_code: str
    """What the QR code holds: the short code, and enough more that it cannot be guessed."""
    code: str
    """The short code, to type."""
    study: str
    """A random token, by which its tables are known to come from the same people."""
    is_rehearsal: bool
    questions: tuple[Question, ...]
    current: int
    """The position of the question that the projector and the phones show."""
    link: str
    """The page and query that the phones are offered, or nothing."""

    @property
    def question(self) -> Question:
        return self.questions[self.current]

    @property
    def stage(self) -> Stage:
        return self.question.stage

    @property
    def finished(self) -> list[int]:
        """The positions of the questions that have had both rounds."""
        return [k for k, question in enumerate(self.questions) if question.stage is Stage.DONE]


@dataclass(frozen=True, eq=False)
class Tally:
    """Voters by first answer (rows) and second. A last row and column are for no answer."""

    counts: NDArray[np.int_]

    @property
    def pairs(self) -> NDArray[np.int_]:
        """The square table of those who answered both times."""
        return self.counts[:-1, :-1]

    @property
    def first_only(self) -> int:
        return int(self.counts[:-1, -1].sum())

    @property
    def second_only(self) -> int:
        return int(self.counts[-1, :-1].sum())

    def in_round(self, round: int) -> NDArray[np.int_]:
        """Count each answer in round 1 or 2, whether or not its voter was in the other."""
        return self.counts[:-1].sum(1) if round == 1 else self.counts[:, :-1].sum(0)

    def voters(self, round: int) -> int:
        """Count those who answered in round 1 or 2."""
        return int(self.in_round(round).sum())
