"""Rows and columns that summarise a table of counts: accuracy, class.error, net gain."""

import re
from collections.abc import Iterator

import numpy as np

from measures.reading.formats.sheets import Row
from measures.reading.labels.numerals import bare, is_number
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import MISSING, is_summary_name, is_total
from measures.reading.options import Options
from measures.reading.questions import Choice, Question
from measures.result import Floats

# These suggest that the cells are measurements, so they are never set aside unasked.
_AVERAGES = re.compile(r"mean|average|median|sd|p|p.value")
_ACCURACY = re.compile("accuracy|precision|recall|kappa")
_FRACTION = re.compile(r"%|^-\d|^\d*[.,]\d\d?$|^0?[.,]\d+$|[.,]\d{4}|e0$")


def find_summaries(
    texts: list[Row], rows: Row, columns: Row, options: Options
) -> tuple[list[int], list[int]]:
    """The positions of such rows and columns. Two signs set one aside; one sign is a question."""
    across = [list(column) for column in zip(*texts, strict=True)]
    ignored, kept = set(map(key, options.ignore)), set(map(key, options.keep))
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
                        Choice("Leave it out", {"ignore": [*options.ignore, own[i]]}),
                        Choice("It is a category", {"keep": [*options.keep, own[i]]}),
                    ],
                )
            aside += [i] * (len(signs) > 1)
        sides.append(aside)
    return sides[0], sides[1]


def _suspects(lines: list[Row], own: Row, other: Row) -> Iterator[tuple[int, list[str]]]:
    """The lines that have a sign against being a category."""
    places = {key(label): j for j, label in enumerate(other) if label and not is_total(label)}
    core = {i: places[key(label)] for i, label in enumerate(own) if key(label) in places}
    # A summary can stand on both sides, but then the two do not hold counts.
    core = {
        i: j
        for i, j in core.items()
        if not (
            is_summary_name(own[i])
            and _has_fractions([x for j, x in enumerate(lines[i]) if j in core.values()])
        )
    }
    if len(core) < 2:  # the labels may yet be matched, as “true no” is to “pred. no”
        sure = (i for i, label in enumerate(own) if _ACCURACY.search(key(label)))
        yield from ((i, ["is named like one", "measures accuracy"]) for i in sure)
        return
    inner = [[lines[i][j] for j in core.values()] for i in core]
    whole = not any(map(_has_fractions, inner))
    counts = np.nan_to_num([_values(line) for line in inner])
    totals = [i for i, label in enumerate(own) if is_total(label) and i > max(core)]
    for i, label in enumerate(own):
        if i in core or is_total(label) or (label and key(label) in MISSING):
            continue
        cells = [lines[i][j] for j in core.values()]
        signs = {
            "is named like one": is_summary_name(label) or _AVERAGES.fullmatch(key(label)),
            "holds fractions": whole and _has_fractions(lines[i]),
            "follows from the other cells": _follows(cells, counts, is_summary_name(label)),
            "stands beyond the totals": totals and i > totals[0],
            "measures accuracy": _ACCURACY.search(key(label)) or "%" in label,
            "is mostly empty": is_summary_name(label) and sum(map(is_number, cells)) < 2,
        }
        if against := [text for text, holds in signs.items() if holds]:
            yield i, against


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
    step = 10.0 ** -max(len(re.sub(r"^[^.,]*[.,]?|\D", "", bare(cell))) for cell in cells)
    # Two or three small whole numbers would match something by chance.
    if known.sum() < 2 or (
        step == 1 and not named and (len(set(values[known])) < 3 or np.nanmax(values) < 10)
    ):
        return False
    down, along = counts.sum(0), counts.sum(1)
    amounts = [hits, down - hits, along - hits, down - along, along - down]
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = [*np.nan_to_num([hits / down, hits / along, 2 * hits / (down + along)])]
        shares += [1 - share for share in shares] + [down / down.sum(), along / down.sum()]
    forms = (*amounts, *(100 * share for share in shares), *shares)
    return any((np.abs(form - values)[known] <= 0.51 * step).all() for form in forms)
