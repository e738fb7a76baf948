"""One standard arrangement of a table, so that random draws do not depend on how it was typed.

Swapping the variables, reversing a scale or permuting categories then moves no simulated limit or
p-value at all, and so cannot tip a verdict that is close.
"""

from typing import Any, NamedTuple

import numpy as np

from measures.definitions import MEASURES, Measure
from measures.result import Floats


class Oriented(NamedTuple):
    """``sign`` times this measure of these counts is the original measure of the original table."""

    counts: Floats
    measure: Measure
    sign: int


def oriented(counts: Floats, measure: Measure) -> Oriented:
    """Of the arrangements that leave the measure's meaning alone, the first in dictionary order."""
    if not measure.needs_order:
        return Oriented(arranged(counts, ordered=False), measure, 1)
    ways = ordered_arrangements(counts, measure)
    return Oriented(*min(ways, key=lambda way: (way[0].tolist(), way[1].name)))


def arranged(counts: Floats, *, ordered: bool) -> Floats:
    """The same array for every arrangement of the counts that keeps what ``ordered`` asks."""
    ways = _swapped_and_reversed(counts) if ordered else (_sorted(counts), _sorted(counts.T))
    return min(ways, key=np.ndarray.tolist)


def ordered_arrangements(cells: np.ndarray, measure: Measure) -> list[tuple[Any, Measure, int]]:
    """The four ways to write an ordered table, each with the measure and sign that undo it."""
    as_given, swapped, backwards, both = _swapped_and_reversed(cells)
    mirror = MEASURES[measure.mirror or measure.name]
    flip = -1 if measure.signed else 1
    return [
        (as_given, measure, 1),
        (swapped, measure, flip),
        (backwards, mirror, flip),
        (both, mirror, 1),
    ]


def category_keys(cells: Floats) -> list[list[Any]]:
    """What tells categories apart whatever their order: the diagonal cell, then row and column."""
    out, into = cells.tolist(), cells.T.tolist()
    return [[out[k][k], sorted(zip(out[k], into[k], strict=True))] for k in range(len(cells))]


def _swapped_and_reversed(cells: np.ndarray) -> list[np.ndarray]:
    backwards = cells[::-1, ::-1]
    return [np.ascontiguousarray(way) for way in (cells, cells.T, backwards, backwards.T)]


def _sorted(counts: Floats) -> Floats:
    """Categories by their own counts; ties by their moves to and from those already placed."""
    out, into = counts.tolist(), counts.T.tolist()
    waiting = dict(enumerate(category_keys(counts)))
    order = []
    while waiting:
        placed = min(waiting, key=waiting.__getitem__)
        order.append(placed)
        del waiting[placed]
        for category, key in waiting.items():
            key.extend([out[placed][category], into[placed][category]])
    return counts[np.ix_(order, order)]
