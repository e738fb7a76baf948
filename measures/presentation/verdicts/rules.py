"""How a p-value or an interval becomes evidence."""

import math
from typing import Any

from measures.inference.change import Change
from measures.presentation.finding import Evidence, Finding, Kind


def rejects(p_value: float, level: float) -> bool:
    """Whether a test, taken by itself, rejects. A p-value of NaN does not."""
    return bool(p_value < 1 - level)


def by_test(p_value: float, level: float) -> Evidence:
    return Evidence.CLEAR if rejects(p_value, level) else Evidence.UNCLEAR


def second_look(p_value: float, level: float, part: float, *, found: bool) -> Evidence:
    """For a test that follows a page's main one, and so gives chance another try.

    Until something has been ``found`` it is read at only a ``part`` of the level.
    """
    if not rejects(p_value, level):
        return Evidence.UNCLEAR
    return Evidence.CLEAR if found or p_value < part * (1 - level) else Evidence.MIXED


def by_both(first: bool, second: bool) -> Evidence:
    """For two procedures that look for the same thing."""
    if first and second:
        return Evidence.CLEAR
    return Evidence.MIXED if first or second else Evidence.UNCLEAR


def side(low: float, high: float) -> int:
    """1 or −1 if the limits lie wholly on that side of 0, and otherwise 0."""
    if low > 0:
        return 1
    return -1 if high < 0 else 0


def from_change(kind: Kind, change: Change, **more: Any) -> Finding:
    """The verdict is the interval's own."""
    if math.isnan(change.low):
        evidence = Evidence.DESCRIBED
    else:
        evidence = Evidence.CLEAR if side(change.low, change.high) else Evidence.UNCLEAR
    return Finding(kind, evidence, change.value, change.low, change.high, change.p_value, **more)
