"""Tango's score interval for the difference of two shares of the same subjects.

Tango (1998), Statistics in Medicine 17, 891–908.
"""

import numpy as np
from numpy.typing import ArrayLike

from measures.result import Floats

_HALVINGS = 90  # enough for a limit of 10⁻¹³, one subject in the largest table, to keep its digits


def score_limits(gain: ArrayLike, loss: ArrayLike, n: ArrayLike, z: float) -> tuple[Floats, Floats]:
    """The limits of gain − loss, where those are the shares of n subjects who moved each way.

    They enclose every d with n (gain − loss − d)² ≤ z² (m − d²), where m is the likeliest share of
    movers if the true difference is d.
    """
    ways = np.array([loss, gain], dtype=float)
    below, above = _upper_limit(ways, ways[::-1], np.asarray(n), z)
    return -below, above


def _upper_limit(gain: Floats, loss: Floats, n: Floats, z: float) -> Floats:
    """By bisection."""
    net, moved = gain - loss, gain + loss
    low, high = net, np.ones_like(gain)
    for _ in range(_HALVINGS):
        change = (low + high) / 2
        # The likeliest share of movers, given the change, solves m² − 2·half·m + constant = 0.
        half = (moved + change * net) / 2
        constant = change * net - (1 - moved) * change**2
        movers = half + np.sqrt(np.maximum(half**2 - constant, 0))
        accepted = n * (change - net) ** 2 <= z**2 * (movers - change**2)
        low, high = np.where(accepted, change, low), np.where(accepted, high, change)
    return low
