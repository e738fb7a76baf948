"""A test's right answers, from the text in which a teacher has them."""

import csv
import re
from collections.abc import Sequence

from measures.errors import TableError
from measures.reading.labels.spelling import key, quoted
from measures.reading.plan import Item

_NAME_AND_ANSWER = re.compile(r"(.+?)(?:\s*[:=]\s*|[.)]\s+)(.+)|(\S+)\s+(.+)")


def key_in(text: str, items: Sequence[Item]) -> dict[str, str]:
    """Read lines of a question and its answer, a row of each, or only the answers in order."""
    names = {
        key(x): item.name for item in items for x in (*item.columns, item.text, item.name) if x
    }
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    rows = list(map(_cells, lines))
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) and all(key(x) in names for x in rows[0]):
        return _by_name(list(zip(*rows, strict=True)), names)
    if len(lines) == 1 and len(rows[0]) > 1 and all(_named(x, names) for x in rows[0]):
        lines = rows[0]  # q1=B, q2=D
    pairs = [_pair(line) for line in lines]
    if any(key(name) in names and answer for name, answer in pairs):
        has_heading = key(pairs[0][0]) not in names and not re.search(r"\d", pairs[0][0])
        return _by_name(pairs[has_heading:], names)
    numbered = [pair for pair in pairs if pair[0].isdecimal() and pair[1]]
    if len(numbered) > 1 and [int(x) for x, _ in numbered] == [*range(1, len(numbered) + 1)]:
        return _in_order([answer for _, answer in numbered], items)
    if len(lines) != 1 or len(items) == 1:
        return _in_order(lines, items) if lines else {}
    answers = rows[0] if len(rows[0]) > 1 else lines[0].split()
    return _in_order(answers if len(answers) > 1 else list(lines[0]), items)


def _cells(line: str) -> list[str]:
    delimiter = next((x for x in "\t;," if x in line), ",")
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]


def _named(text: str, names: dict[str, str]) -> bool:
    name, answer = _pair(text)
    return bool(answer) and key(name) in names


def _pair(line: str) -> tuple[str, str]:
    """Part a line into a question and its answer, which is blank if there is only one part."""
    if len(cells := _cells(line)) > 1:
        return cells[0], cells[1] if len(list(filter(None, cells))) <= 2 else ""
    parts = _NAME_AND_ANSWER.fullmatch(line)
    return (parts[1] or parts[3], parts[2] or parts[4]) if parts else (line, "")


def _by_name(pairs: Sequence[tuple[str, str]], names: dict[str, str]) -> dict[str, str]:
    right: dict[str, str] = {}
    for name, answer in pairs:
        if key(name) not in names:
            raise TableError(
                f"There is no question {quoted([name])}. The questions are "
                f"{quoted(dict.fromkeys(names.values()), 12)}."
            )
        if not answer or right.setdefault(names[key(name)], answer) != answer:
            raise TableError(f"Give one right answer for {quoted([name])}.")
    return right


def _in_order(answers: Sequence[str], items: Sequence[Item]) -> dict[str, str]:
    if len(answers) != len(items):
        raise TableError(
            f"There are {len(items)} questions, and the key has answers for {len(answers)}. Give "
            f"one for each, or name the question on each line, as in “{items[0].name}, B”."
        )
    return {item.name: answer for item, answer in zip(items, answers, strict=True) if answer}
