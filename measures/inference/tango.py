"""Tango's score interval for the difference of two shares of the same subjects.

Tango (1998), Statistics in Medicine 17, 891–908.
"""

import math

_HALVINGS = 90  # enough for a limit of 10⁻¹³, one subject in the largest table, to keep its digits


def score_limits(gain: float, loss: float, n: float, z: float) -> tuple[float, float]:
    """The limits of gain − loss, where those are the shares of n subjects who moved each way.

    They enclose every d with n (gain − loss − d)² ≤ z² (m − d²), where m is the likeliest share of
    movers if the true difference is d.
    """
    gain, loss, n = float(gain), float(loss), float(n)  # NumPy's scalars are several times slower
    return -_upper_limit(loss, gain, n, z), _upper_limit(gain, loss, n, z)


def _upper_limit(gain: float, loss: float, n: float, z: float) -> float:
    """By bisection."""
    net, moved = gain - loss, gain + loss
    low, high = net, 1.0
    for _ in range(_HALVINGS):
        change = (low + high) / 2
        if change in (low, high):
            break
        # The likeliest share of movers, given the change, solves m² − 2·half·m + constant = 0.
        half = (moved + change * net) / 2
        constant = change * net - (1 - moved) * change**2
        movers = half + math.sqrt(max(half**2 - constant, 0))
        if n * (change - net) ** 2 <= z**2 * (movers - change**2):
            low = change
        else:
            high = change
    return low
