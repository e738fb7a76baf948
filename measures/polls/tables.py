"""A poll's votes as ordinary tables, each with an account of those who answered only once."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from measures.polls.poll import Poll, PollError, Question, Tally
from measures.presentation.wording.items import SIMULATED, TALKED
from measures.reading.count.scores.marking import LEARNING, MARKS
from measures.table import Table
from measures.table.about import About
from measures.table.account import Account, Entry, EntryKind
from measures.table.origin import Item, Origin
from measures.table.sample import token_of
from measures.workspace import Workspace, to_link

_STEPS = (
    "The class was asked twice, and each browser’s last answer in a round counted. Answers were "
    "paired by browser, so one person with two browsers counts twice.",
)


def marked(question: Question, tally: Tally) -> tuple[Question, Tally]:
    """Merge a question's answers into Wrong and Right.

    The counts N become M′N M, where M puts each answer in Wrong (0) or Right (1), and the tally's
    last row and column, for no answer, in a last place of their own (2).
    """
    size = len(question.answers)
    places = [int(k == question.right) for k in range(size)] + [2]
    membership = np.eye(3, dtype=int)[places]
    merged = Tally(membership.T @ tally.counts @ membership)
    return replace(question, answers=MARKS, ordered=True, right=1), merged


def table_of(poll: Poll, position: int, tally: Tally, *, as_marks: bool = False) -> Table:
    """Make one question's table, of its answers or, with ``as_marks``, of Wrong and Right."""
    if not tally.pairs.any():
        raise PollError(
            "Nobody has answered this question in both rounds, so it has no table. Reopen the "
            "second round, and have students use the browser that they used in the first."
        )
    question, about = poll.questions[position], About("change", "students")
    notes = [SIMULATED if poll.is_rehearsal else TALKED]
    if question.right_answer:
        notes.append(f"The right answer is “{question.right_answer}”.")
    name = _names(poll)[position]
    if as_marks:
        question, tally = marked(question, tally)
        about = replace(about, down=LEARNING.down, up=LEARNING.up)
    if left_out := answered_once(tally):
        notes.append(left_out)
    return Table(
        tally.pairs,
        question.answers,
        ordered=question.ordered or len(question.answers) == 2,
        name=name,
        row_name="First round",
        column_name="Second round",
        notes=notes,
        about=about,
        account=_account(tally),
        # The same students are in all of a poll's tables, so none is an independent group.
        origin=Origin(poll.study, f"{position}{'-marked' if as_marks else ''}"),
    )


def questionnaire_of(poll: Poll, tallies: Mapping[int, Tally]) -> list[Table]:
    """Make a questionnaire of the questions at these positions. A right answer is its key."""
    empty = [position + 1 for position, tally in tallies.items() if not tally.pairs.any()]
    if len(tallies) - len(empty) < 2:
        raise PollError("A questionnaire needs two questions that someone answered in both rounds.")
    left_out = [f"Question {k} is left out: nobody answered it in both rounds." for k in empty]
    # One that is made again with more questions or votes must not mix with this in a workspace.
    token = token_of(poll.study, *tallies, *(tally.counts for tally in tallies.values()))
    tables = []
    for position, tally in tallies.items():
        if tally.pairs.any():
            key = poll.questions[position].right_answer or ""
            table = table_of(poll, position, tally, as_marks=bool(key))
            item = Item(token, table.name, key=key)
            tables.append(table.replace(item=item, notes=[*table.notes, *left_out]))
    return tables


def page_for(tables: Sequence[Table]) -> str:
    """Name the page on which to start with these tables."""
    return "questions" if len(tables) > 1 else "overview"


def link_to(tables: Sequence[Table]) -> str:
    """Make the page and query that open these tables, and nothing else of the teacher's."""
    return to_link(Workspace().add(tables), page_for(tables))


def answered_once(tally: Tally) -> str:
    """Say who is not in the table, or nothing if everyone is."""
    numbers = {"first": tally.first_only, "second": tally.second_only}
    parts = [f"{n:,} answered only the {which} round" for which, n in numbers.items() if n]
    return f"Not in the table: {', and '.join(parts)}." if parts else ""


def _names(poll: Poll) -> list[str]:
    """Name each question's table by its text, and by its number too if the text is repeated."""
    times = Counter(question.text for question in poll.questions)
    label = "Rehearsal: " if poll.is_rehearsal else ""
    return [
        label + question.text + (f" (question {k + 1})" if times[question.text] > 1 else "")
        for k, question in enumerate(poll.questions)
    ]


def _account(tally: Tally) -> Account:
    lines: list[tuple[EntryKind, str, int]] = [
        ("subjects", "Answered at least once", tally.counts.sum()),
        ("no-first", "Answered only the second round", tally.second_only),
        ("no-later", "Answered only the first round", tally.first_only),
        ("analysed", "Analysed", tally.pairs.sum()),
    ]
    return Account(
        tuple(Entry(kind, text, float(n), float(n)) for kind, text, n in lines if n), _STEPS
    )
