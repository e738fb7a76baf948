"""The difference between two tables' net changes."""

import math

import numpy as np

from measures.inference.change import move_signs, net_change
from measures.table import Table
from measures.table.covariance import are_related, check_comparable, covariance


def net_difference(a: Table, b: Table, level: float = 0.95) -> tuple[float, float, float]:
    """The net change in ``a`` minus that in ``b``, with its limits.

    Each limit combines the distances x and y from the two estimates to their own limits on that
    side, as √(x² + y² − 2ρxy) with ρ their correlation. So it inherits the score interval's good
    behaviour when few subjects move. This is the MOVER rule of Zou and Donner (2008).
    """
    check_comparable([a, b])
    first, second, together = net_change(a, level), net_change(b, level), _correlation(a, b)

    def reach(x: float, y: float) -> float:
        return math.sqrt(max(x**2 + y**2 - 2 * together * x * y, 0.0))

    value = first.value - second.value
    below = reach(first.value - first.low, second.high - second.value)
    above = reach(first.high - first.value, second.value - second.low)
    return value, value - below, value + above


def _correlation(a: Table, b: Table) -> float:
    """0 unless the two share subjects, clusters or strata."""
    if not are_related([a, b]):
        return 0.0
    slopes = (own[:, None, None] * move_signs(a.size) for own in np.eye(2))
    (first, both), (_, second) = covariance(zip((a, b), slopes, strict=True))
    return float(both / math.sqrt(first * second)) if min(first, second) > 1e-9 else 0.0
