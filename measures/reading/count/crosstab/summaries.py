"""Rows and columns that summarise a table of counts: accuracy, class.error, net gain."""

import re
from collections.abc import Iterator

import numpy as np

from measures.reading.formats.sheets import Row
from measures.reading.labels.numerals import bare, is_number
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import MISSING, is_summary_name, is_total
from measures.reading.plan import Plan
from measures.reading.questions import Choice, Question
from measures.result import Floats

# These suggest that the cells are measurements, so they are never set aside unasked.
_AVERAGES = re.compile(r"mean|average|median|sd|p|p.value")
_ACCURACY = re.compile("accuracy|precision|recall|kappa")
_FRACTION = re.compile(r"%|^-\d|^\d*[.,]\d\d?$|^0?[.,]\d+$|[.,]\d{4}|e0$")


def find_summaries(
    texts: list[Row], rows: Row, columns: Row, plan: Plan
) -> tuple[list[int], list[int]]:
    """The positions of such rows and columns. Two signs set one aside; one sign is a question."""
    across = [list(column) for column in zip(*texts, strict=True)]
    ignored, kept = set(map(key, plan.ignore)), set(map(key, plan.scale.keep))
    sides = []
    for lines, own, other in ((texts, rows, columns), (across, columns, rows)):
        aside = [i for i, label in enumerate(own) if key(label) in ignored]
        for i, signs in _suspects(lines, own, other):
            if i in aside or key(own[i]) in kept:
                continue
            if own[i] and (len(signs) == 1 or _AVERAGES.fullmatch(key(own[i]))):
                raise Question(
                    f"{quoted([own[i]])} may be a summary rather than a category: it is on one "
                    f"side of the table only, and {' and '.join(signs)}.",
                    [
                        Choice("Leave it out", {"ignore": [*plan.ignore, own[i]]}),
                        Choice("It is a category", {"keep": [*plan.scale.keep, own[i]]}),
                    ],
                )
            if len(signs) > 1:
                aside.append(i)
        sides.append(aside)
    return sides[0], sides[1]


def _suspects(lines: list[Row], own: Row, other: Row) -> Iterator[tuple[int, list[str]]]:
    """The lines that have a sign against being a category."""
    core = _core(lines, own, other)
    if len(core) < 2:  # the labels may yet be matched, as “true no” is to “pred. no”
        yield from _named_for_accuracy(own)
        return
    under_core = [[line[j] for j in core.values()] for line in lines]
    inner = [under_core[i] for i in core]
    whole = not any(map(_has_fractions, inner))
    counts = np.nan_to_num(list(map(_values, inner)))
    first_total = next((i for i in range(max(core) + 1, len(own)) if is_total(own[i])), len(own))
    for i, (label, cells) in enumerate(zip(own, under_core, strict=True)):
        if i in core or _is_total_or_missing(label):
            continue
        named = is_summary_name(label)
        signs = {
            "is named like one": named or _AVERAGES.fullmatch(key(label)),
            "holds fractions": whole and _has_fractions(lines[i]),
            "follows from the other cells": _follows(cells, counts, named),
            "stands beyond the totals": i > first_total,
            "measures accuracy": _ACCURACY.search(key(label)) or "%" in label,
            "is mostly empty": named and sum(map(is_number, cells)) < 2,
        }
        if against := [text for text, holds in signs.items() if holds]:
            yield i, against


def _core(lines: list[Row], own: Row, other: Row) -> dict[int, int]:
    """The categories that both sides have: each one's position here, and on the other side."""
    places = {key(label): j for j, label in enumerate(other) if label and not is_total(label)}
    shared = {i: places[key(label)] for i, label in enumerate(own) if key(label) in places}

    def is_summary(i: int) -> bool:
        """A summary can stand on both sides, but then the two do not hold counts."""
        return is_summary_name(own[i]) and _has_fractions([lines[i][j] for j in shared.values()])

    return {i: j for i, j in shared.items() if not is_summary(i)}


def _named_for_accuracy(labels: Row) -> Iterator[tuple[int, list[str]]]:
    for i, label in enumerate(labels):
        if _ACCURACY.search(key(label)):
            yield i, ["is named like one", "measures accuracy"]


def _is_total_or_missing(label: str) -> bool:
    """These are dropped by later steps, with notes of their own."""
    return is_total(label) or (bool(label) and key(label) in MISSING)


def _has_fractions(cells: Row) -> bool:
    return any(is_number(x) and _FRACTION.search(re.sub(r"[.,]00?$", "", bare(x))) for x in cells)


def _values(cells: Row) -> Floats:
    """Roughly, since the table's decimal mark is not yet known."""
    texts = (re.sub(r"[% ]|(?<=[1-9]),(?=\d{3}$)", "", bare(x)).replace(",", ".") for x in cells)
    return np.array([float(x) if re.fullmatch(r"-?\d*\.?\d+(e0)?", x) else np.nan for x in texts])


def _follows(cells: Row, counts: Floats, named: bool) -> bool:
    """Whether a line holds, for each category, its hits, misses or gains, or their shares."""
    values, hits = _values(cells), np.diag(counts)
    known = np.isfinite(values)
    if known.sum() < 2:
        return False
    last_digit = 10.0 ** -max(len(re.sub(r"^[^.,]*[.,]?|\D", "", bare(cell))) for cell in cells)
    # Two or three small whole numbers would match something by chance.
    if last_digit == 1 and not named and (len(set(values[known])) < 3 or np.nanmax(values) < 10):
        return False
    down, along = counts.sum(0), counts.sum(1)
    amounts = [hits, down - hits, along - hits, down - along, along - down]
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = [*np.nan_to_num([hits / down, hits / along, 2 * hits / (down + along)])]
        shares += [1 - share for share in shares] + [down / down.sum(), along / down.sum()]
    # A printed figure is within half its last digit of the true one.
    forms = (*amounts, *(100 * share for share in shares), *shares)
    return any((np.abs(form - values)[known] <= 0.51 * last_digit).all() for form in forms)
