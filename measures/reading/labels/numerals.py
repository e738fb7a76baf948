"""Counts as people print them: 1,520 or 1.520, 20 (66.7%), a dash for zero."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.labels.spelling import clean, key, quoted
from measures.reading.labels.words import SPREADSHEET_ERRORS
from measures.reading.questions import Choice, Question
from measures.result import Floats

DECIMALS = {".": "Point (1,234.5)", ",": "Comma (1.234,5)"}
ZERO_MARKS = frozenset({"-", "--", "---", "–", "—", "−", "‐", "―", "ー", "－", ".", "·"})

LARGEST_COUNT = 1e15  # past this, a float no longer holds every whole number for certain
_TOO_LONG = 50  # characters; no count has so many, and the patterns need not be tried
# What a number looks like, by its decimal mark: with its thousands grouped, or plain.
_GRAMMARS = {
    decimal: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{marks} '’]\d{{3}})+(?:[{decimal}]\d*)?"
        rf"|(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?)",
        re.ASCII,
    )
    for decimal, marks in ((".", ","), (",", "."))
}
# Two figures in a cell, as in “20 (66.7%)” or “66.7 (20)”.
_ANNOTATED = re.compile(r"([^()\[\]]+?) ?[(\[] ?([\d.,]+ ?%?|%[\d.,]+|[-–—]) ?[)\]]")
# A word of spaced text. A quoted label, 20 (66.7%) and 12.5 % each count as one word.
WORD = re.compile(
    r'"[^"]*"(?!\S)|`[^`]*`(?!\S)|[\d.,]+%?\s{1,3}[(\[]\s*[\d.,]+\s?%?[)\]]|[\d.,]+\s%(?!\S)|\S+'
)
_FOOTNOTE_MARKS = "*†‡§ᵃᵇᶜᵈ¹²³"


class Numbers(NamedTuple):
    values: Floats
    percent: bool
    """Whether they carry percent signs."""
    last_digit: float
    """The unit of the last printed digit."""
    notes: tuple[str, ...] = ()


def bare(cell: str) -> str:
    """The count in a cell, without footnote marks or a percentage beside it."""
    cell = cell.rstrip(_FOOTNOTE_MARKS)
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if len(cell) < _TOO_LONG and (pair := _ANNOTATED.fullmatch(cell)):
        share_first = "%" in pair[1] or re.fullmatch(r"\d+[.,]\d\d?", pair[1])
        cell = pair[2] if share_first and pair[2].isdecimal() else pair[1]
    return cell.rstrip(_FOOTNOTE_MARKS)


def is_number(cell: str) -> bool:
    if cell.isascii() and cell.isalnum() and "e" not in cell.lower():
        return cell.isdecimal() and len(cell) < _TOO_LONG
    digits = bare(cell).strip("% ")
    return len(digits) < _TOO_LONG and any(
        grammar.fullmatch(digits) for grammar in _GRAMMARS.values()
    )


def number_of(cell: str, mark: str) -> float:
    """Return the number that a cell spells with this decimal mark, or NaN."""
    text = cell.strip("% ").replace("−", "-")
    if len(text) >= _TOO_LONG:
        return np.nan
    if _GRAMMARS[mark].fullmatch(text):
        text = text.translate(str.maketrans(mark, ".", " '’" + ("," if mark == "." else ".")))
    elif not (text.endswith("e0") and _GRAMMARS["."].fullmatch(text)):  # see ``cell_text``
        return np.nan
    return number if abs(number := float(text)) < LARGEST_COUNT else np.nan


def is_value(cell: str) -> bool:
    """Whether the cell is a number, or a dash that stands for 0."""
    return cell in ZERO_MARKS or is_number(cell)


def is_fraction(label: str) -> bool:
    """Whether it is a number that is not written as a plain whole one."""
    return is_number(label) and not label.lstrip("-").isdecimal()


def words_of(line: str) -> list[str]:
    return [x[1:-1] if len(x) > 1 and x[0] == x[-1] in '"`' else x for x in WORD.findall(line)]


def ends_in_counts(line: str) -> bool:
    words = words_of(line[-200:])[-2:]
    return len(words) == 2 and all(is_value(word) and word[-1] != "," for word in words)


def parse(
    cells: Sequence[str], place: Callable[[int], str], decimal: str | None, delimiter: str | None
) -> Numbers:
    """Read cells that share one convention. ``place`` names a cell for a message."""
    cells = [clean(cell) for cell in cells]
    texts = ["0" if not cell or cell in ZERO_MARKS else bare(cell) or cell for cell in cells]
    digits = [text.strip("% ") for text in texts]
    mark, notes = (decimal, []) if decimal else decimal_mark(digits, delimiter)
    _check_spelling(cells, digits, mark, place)
    dropped = str.maketrans(mark, ".", " '’" + ("," if mark == "." else "."))
    plain = [text.translate(dropped) for text in digits]
    values = np.array([float(text) for text in plain])
    signed = ["%" in text for text in texts]
    _check_values(cells, values, signed, place)
    if any(cell.endswith((")", "]")) for cell in cells):
        notes.append("Cells hold two figures: the counts were used, and the others ignored.")
    decimals = max((len(text.lower().split("e")[0].partition(".")[2]) for text in plain), default=0)
    return Numbers(values, any(signed), 10.0**-decimals, tuple(notes))


def _check_spelling(
    cells: Sequence[str], digits: Sequence[str], mark: str, place: Callable[[int], str]
) -> None:
    for i, text in enumerate(digits):
        if key(text) in SPREADSHEET_ERRORS:
            raise TableError(
                f"{place(i)} holds a spreadsheet error, or a formula without a value. Correct the "
                "formulas, or type the count."
            )
        if len(text) >= _TOO_LONG or not _GRAMMARS[mark].fullmatch(text):
            why = "whose decimal mark does not fit the rest" if is_number(text) else "not a number"
            raise TableError(f"{place(i)} holds {quoted([cells[i]])}, {why}. Correct it.")


def _check_values(
    cells: Sequence[str], values: Floats, signed: Sequence[bool], place: Callable[[int], str]
) -> None:
    """``signed`` marks the cells with a percent sign. Among those, only 0 may go without one."""
    if impossible := np.flatnonzero((values < 0) | (values > LARGEST_COUNT)).tolist():
        i = impossible[0]
        why = "cannot be negative" if values[i] < 0 else "cannot be that large"
        raise TableError(f"{place(i)} holds {quoted([cells[i]])}, but a count {why}. Correct it.")
    if any(signed) and (unsigned := np.flatnonzero(~np.array(signed) & (values > 0)).tolist()):
        i = unsigned[0]
        raise TableError(
            f"{place(i)} holds {quoted([cells[i]])}, while other cells hold percentages. "
            "Give counts throughout."
        )


def plain_decimal_mark(cells: Sequence[str], decimal: str | None) -> str | None:
    """The decimal mark, if these numbers leave no doubt of it and have no other marks."""
    for mark, other in ((".", ","), (",", ".")):
        plain = re.compile(rf"(?:-(?=\d))?\d*[{mark}]?\d*(?:[eE][-+]?\d+)?|NA|NaN")
        if decimal in (None, mark) and all(map(plain.fullmatch, cells)):
            sure = any(mark in x[:-1] and not _GRAMMARS[other].fullmatch(x) for x in cells)
            if decimal or sure:
                return mark
    return None


def decimal_mark(digits: list[str], delimiter: str | None) -> tuple[str, list[str]]:
    """The mark under which more of the numbers make sense, and a note if that was a guess."""
    marked = [text for text in digits if "." in text or "," in text]
    point, comma = (sum(1 for x in marked if _GRAMMARS[mark].fullmatch(x)) for mark in ".,")
    if point != comma or not point:
        return "," if comma > point else ".", []
    example = next((x for x in marked if all(g.fullmatch(x) for g in _GRAMMARS.values())), None)
    if example is None or point < len(marked):
        return ".", []
    return _ambiguous_mark(example, marked, digits, delimiter)


def _ambiguous_mark(
    example: str, marked: list[str], digits: list[str], delimiter: str | None
) -> tuple[str, list[str]]:
    """The decimal mark where every marked number is like 1.234: about one, or over a thousand."""
    mark, other = (".", ",") if "." in example else (",", ".")
    whole = [int(text) for text in digits if text.isdecimal() and len(text) < 16 and int(text)]
    grouping = _groups_thousands(mark, marked, whole, delimiter)
    if grouping is None or any(other in text for text in marked):
        raise Question(
            f"The number “{example}” can be read as {example.replace(mark, '')} or as a number "
            "with three decimals. That depends on the decimal mark.",
            (Choice(f"Decimal {x.lower()}", {"decimal": sign}) for sign, x in DECIMALS.items()),
        )
    note = (
        f"The {'point' if mark == '.' else 'comma'} in numbers was read as a "
        f"{'thousands' if grouping else 'decimal'} mark. If it is not, choose the decimal mark."
    )
    return other if grouping else mark, [note]


def _groups_thousands(
    mark: str, marked: list[str], whole: list[int], delimiter: str | None
) -> bool | None:
    """Whether the mark groups thousands, is a decimal mark (False), or cannot be told (None).

    ``marked`` are the numbers that have the mark, and ``whole`` the others, but for zeros.
    """
    if any(number >= 1000 for number in whole):  # thousands are not grouped elsewhere
        return None if mark == "," and delimiter != ";" else False
    # A program that prints 266 without decimals would not print 1.520 for 1.52.
    if whole and any(text.endswith("0") for text in marked):
        return True
    usual_decimal = {",": ".", ";": ","}.get(delimiter or "")
    if mark == usual_decimal:
        return None if len(whole) >= len(marked) else False
    if usual_decimal or (mark == "," and whole):
        return True
    return True if len(whole) >= len(marked) and max(whole) >= 100 else None
