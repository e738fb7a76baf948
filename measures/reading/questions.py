"""What the reader says when it is unsure: a doubt, and the options that would settle it."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from measures.errors import TableError
from measures.reading.labels.spelling import quoted

MOST_CHOICES = 6
PAIRED = (
    "A paired table needs each subject's two answers on one scale: say which columns hold them."
)


class Choice(NamedTuple):
    """One way to read the data. ``options`` pick it, on top of those already given."""

    title: str
    options: Mapping[str, Any]
    reasons: tuple[str, ...] = ()

    def __str__(self) -> str:
        arguments = ", ".join(f"{name}={_as_python(x)}" for name, x in self.options.items())
        return f"{self.title} ({arguments})"


class Evidence(NamedTuple):
    """A clause for a reading or, with negative points, against it.

    The points are a judgement, not a probability. Read them against the limits in
    ``guess/ranking.py``: 1 or 2 is a hint, 3 or 4 can decide between two readings, and 8 or more
    outweighs most else. ``python -m benchmarks.refusals`` shows what a change to them does.
    """

    points: int
    text: str
    is_from_names: bool = False


def from_data(*clauses: tuple[object, int, str]) -> list[Evidence]:
    """Return the evidence of each condition, with its points and its clause, that is true."""
    return [Evidence(points, text) for holds, points, text in clauses if holds]


def points_of(evidence: Iterable[Evidence], names_too: bool = True) -> int:
    """Add up the points: all of them, or those from the data alone."""
    return sum(x.points for x in evidence if names_too or not x.is_from_names)


def from_names(*clauses: tuple[object, int, str]) -> list[Evidence]:
    """Do the same for conditions that rest on what the columns are called."""
    return [evidence._replace(is_from_names=True) for evidence in from_data(*clauses)]


class Assumption(NamedTuple):
    """A guess that was followed, and that the file's owner can settle in one click.

    The ``question`` is answered either by the words ``as_read``, or by a ``change``.
    """

    question: str
    as_read: str
    change: Choice


class Question(TableError):
    """An error that the user can settle. Its message is the ``doubt``, then the ``choices``."""

    def __init__(self, doubt: str, choices: Iterable[Choice]) -> None:
        self.doubt, self.choices = doubt, tuple(choices)
        listed = "; or ".join(map(str, self.choices[:MOST_CHOICES]))
        more = len(self.choices) - MOST_CHOICES
        if more > 0:
            listed += f"; or one of {more} more"
        super().__init__(f"{doubt} Choose: {listed}." if listed else doubt)


def error_in(title: str, error: TableError) -> TableError:
    """Return the same fault or question, saying which file, sheet or item it is in."""
    if isinstance(error, Question):
        return Question(f"In “{title}”: {error.doubt}", error.choices)
    return TableError(f"In “{title}”: {error}")


def occasion_pairs(names: Sequence[str]) -> list[tuple[str, str]]:
    """List every two occasions, with the first and the last in front as the likeliest."""
    return list(dict.fromkeys([(names[0], names[-1]), *combinations(names, 2)]))


def which_two(whose: str, names: Sequence[str]) -> Question:
    """Ask which two occasions a questionnaire compares. ``whose`` begins the sentence."""
    named = [name for name in names if name]
    return Question(
        f"{whose} {len(names)} occasions, {quoted(named, 8)}, and items compare two.",
        (
            Choice(f"From {quoted([a])} to {quoted([b])}", {"rows": a, "columns": b})
            for a, b in occasion_pairs(named)
        ),
    )


def _as_python(value: object) -> str:
    plain = value is None or isinstance(value, bool)
    return str(value) if plain else json.dumps(value, ensure_ascii=False)
