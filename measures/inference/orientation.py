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
    if not measure.needs_order:
        return Oriented(arranged(counts, ordered=False), measure, 1)
    mirror, flip = MEASURES[measure.mirror or measure.name], -1 if measure.signed else 1
    ways = zip(_turns(counts), (measure, measure, mirror, mirror), (1, flip, flip, 1), strict=True)
    return Oriented(*min(ways, key=lambda way: (way[0].tolist(), way[1].name)))


def arranged(counts: Floats, *, ordered: bool) -> Floats:
    """The same array for every arrangement of the counts that keeps what ``ordered`` asks."""
    ways = _turns(counts) if ordered else (_sorted(counts), _sorted(counts.T))
    return min(ways, key=np.ndarray.tolist)


def _turns(counts: Floats) -> list[Floats]:
    backwards = counts[::-1, ::-1]
    return [np.ascontiguousarray(way) for way in (counts, counts.T, backwards, backwards.T)]


def _sorted(counts: Floats) -> Floats:
    """Categories by their own counts; ties by their moves to and from those already placed."""
    out, into = counts.tolist(), counts.T.tolist()
    keys: dict[int, list[Any]] = {
        k: [out[k][k], sorted(zip(out[k], into[k], strict=True))] for k in range(len(counts))
    }
    order = []
    while keys:
        order.append(placed := min(keys, key=keys.__getitem__))
        del keys[placed]
        for k, key in keys.items():
            key += out[placed][k], into[placed][k]
    return counts[np.ix_(order, order)]
