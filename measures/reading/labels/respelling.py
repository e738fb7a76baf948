"""Undoing what programs and people do to one side's labels, where that makes the sides agree."""

import re
from itertools import takewhile

from measures.reading.labels.names import are_linked
from measures.reading.labels.spelling import key, loose_key

_SHORTEST_CUT = 8  # characters; a shorter label may begin another by chance
_CODED = re.compile(r"^\(?\d+[.):]? |\(\d+\)$")


def respelt(rows: list[str], columns: list[str]) -> tuple[list[str], list[str]] | None:
    """Both sides' labels in one spelling, or None if they agree already or cannot be made to."""
    if set(map(key, columns)) <= set(map(key, rows)):
        return None
    if len(rows) == len(columns) and (matched := _as_row_labels(rows, columns)) is not None:
        return rows, matched
    (first, down), (second, across) = _without_affix(rows), _without_affix(columns)
    # “Wave 1” and “Q 1” share a number by chance; “Actual 1” and “Predicted 1” do not.
    if first and second and first != second and are_linked(first, second):
        fits = len(set(map(key, down)) & set(map(key, across))) > 1
    else:
        fits = set(map(key, down)) == set(map(key, across)) and not any(map(str.isdecimal, down))
    return (down, across) if fits else None


def _as_row_labels(rows: list[str], columns: list[str]) -> list[str] | None:
    """The row label that each column stands for, if all were mangled or shortened in one way."""
    names = {loose_key(label): label for label in rows}
    names |= {re.sub(r"\W", ".", key(x if x[0].isalpha() else "X" + x)): x for x in rows}  # R
    matched = [names.get(key(label)) or names.get(loose_key(label), "") for label in columns]
    if sorted(matched) == sorted(rows):
        return matched
    if all(map(_is_cut_short, rows, columns)) or all(map(_is_headed_by_code, rows, columns)):
        return rows
    return None


def _is_cut_short(row: str, column: str) -> bool:
    """Whether the column has the row's label, whole or cut short as Stata cuts it."""
    return key(row) == key(column) or (
        len(column) >= _SHORTEST_CUT and row.startswith(column.rstrip(".…~"))
    )


def _is_headed_by_code(row: str, column: str) -> bool:
    """Papers head the column of “(1) Upper” with “(1)”."""
    return re.findall(r"\d+", row) == [column.strip("().")] and bool(_CODED.search(row))


def _without_affix(labels: list[str]) -> tuple[str, list[str]]:
    """“Before: yes” and “Before: no” become “yes” and “no”, under the name “Before: ”."""
    start = _common_start(labels)
    if not all(label[len(start) :].isdecimal() for label in labels) or start[-1:].isdecimal():
        start = start[: max(map(start.rfind, " _:=.")) + 1]
    end = _common_start([label[::-1] for label in labels])
    end = end[: max(map(end.rfind, " _")) + 1]
    stripped = [label[len(start) : len(label) - len(end)] for label in labels]
    return (start + end[::-1], stripped) if all(stripped) else ("", labels)


def _common_start(texts: list[str]) -> str:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in shared)
