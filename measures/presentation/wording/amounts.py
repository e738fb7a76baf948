"""Everyday figures, with as few digits as will keep them from misleading."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

_MOST_DECIMALS = 13  # one subject in the largest table that is allowed
_ROUNDING = 1e-12  # relative; figures closer than this are the same figure
_NEAR_ZERO = _ROUNDING / 100  # absolute


def _differ(a: float, b: float) -> bool:
    return not math.isclose(a, b, rel_tol=_ROUNDING, abs_tol=_NEAR_ZERO)


def _decimals_needed(pairs: Iterable[tuple[float, float]], least: int) -> int:
    """The fewest, from ``least`` up, at which no two that differ are rounded to the same figure."""
    different = [(a, b) for a, b in pairs if _differ(a, b)]
    for decimals in range(least, _MOST_DECIMALS):
        if all(round(a, decimals) != round(b, decimals) for a, b in different):
            return decimals
    return _MOST_DECIMALS


def told_apart(values: Sequence[float], decimals: int = 0, ends: Sequence[float] = ()) -> list[str]:
    """The values with at least so many decimals, and more until no two that differ print alike.

    One that would still pass for 0, or for one of the scale's ``ends``, gets more by itself.
    """
    shared = _decimals_needed(combinations(values, 2), decimals)
    texts = []
    for value in values:
        own = _decimals_needed(((value, mark) for mark in (0, *ends)), shared)
        text = f"{round(value, own) + 0.0:,.{own}f}" if _differ(value, 0) else "0"
        texts.append(text.replace("-", "−"))
    return texts


def decimals_for(figures: Sequence[float]) -> int:
    """Give the decimals that show two digits of the largest figure, and at least one."""
    largest = max(map(abs, figures))
    return max(1, 1 - math.floor(math.log10(largest))) if largest else 1


def between(low: str, high: str) -> str:
    return f"(between {low} and {high})"


def in_every(values: Sequence[float], decimals: int = 0) -> tuple[list[str], str]:
    """Shares as so many “in every 100”, or in every 1,000 and so on if all are under 1 in 100."""
    base, largest = 100, max(map(abs, values))
    while _NEAR_ZERO < largest < 1 / base:
        base *= 10
    texts = told_apart([base * value for value in values], decimals, ends=(-base, base))
    return texts, f"in every {base:,}"


def two_shares(first: float, second: float, decimals: int = 0) -> tuple[str, str]:
    """Two shares as percentages, with digits enough that rounding does not make their gap."""
    if _differ(first, second):
        points = 100 * abs(first - second)
        first_digit = -math.floor(math.log10(points) + 1e-9)  # 0.0999… counts as 0.1
        decimals = max(decimals, first_digit)
    one, other = told_apart([100 * first, 100 * second], decimals, ends=(100,))
    return f"{one}%", f"{other}%"
