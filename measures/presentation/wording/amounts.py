"""Everyday figures, with as few digits as will keep them from misleading."""

import math
from collections.abc import Sequence
from itertools import combinations

_MOST_DECIMALS = 13  # one subject in the largest table that is allowed
_ROUNDING = 1e-12  # relative; figures closer than this are the same figure


def _differ(a: float, b: float) -> bool:
    return not math.isclose(a, b, rel_tol=_ROUNDING, abs_tol=_ROUNDING / 100)


def told_apart(values: Sequence[float], decimals: int = 0, ends: Sequence[float] = ()) -> list[str]:
    """With at least so many decimals, and more until no two that differ print alike.

    One that would still pass for 0, or for one of the scale's ``ends``, gets more by itself.
    """

    def enough(pairs: list[tuple[float, float]], least: int) -> int:
        different = [(a, b) for a, b in pairs if _differ(a, b)]
        options = range(least, _MOST_DECIMALS)
        apart = (d for d in options if all(round(a, d) != round(b, d) for a, b in different))
        return next(apart, _MOST_DECIMALS)

    shared, texts = enough(list(combinations(values, 2)), decimals), []
    for value in values:
        own = enough([(value, mark) for mark in (0, *ends)], shared)
        text = f"{round(value, own) + 0.0:,.{own}f}" if _differ(value, 0) else "0"
        texts.append(text.replace("-", "−"))
    return texts


def between(low: str, high: str) -> str:
    return f"(between {low} and {high})"


def in_every(values: Sequence[float], decimals: int = 0) -> tuple[list[str], str]:
    """Shares as so many “in every 100”, or in every 1,000 and so on if all are under 1 in 100."""
    base, largest = 100, max(map(abs, values))
    while _ROUNDING / 100 < largest < 1 / base:
        base *= 10
    texts = told_apart([base * value for value in values], decimals, ends=(-base, base))
    return texts, f"in every {base:,}"


def two_shares(first: float, second: float, decimals: int = 0) -> tuple[str, str]:
    """As percentages, with digits fine enough that rounding does not make their difference."""
    if _differ(first, second):
        decimals = max(decimals, -math.floor(math.log10(100 * abs(first - second)) + 1e-9))
    one, other = told_apart([100 * first, 100 * second], decimals, ends=(100,))
    return f"{one}%", f"{other}%"
