"""Pairs of masses (a, b), in the form that every score reads."""

from typing import NamedTuple

import numpy as np

from measures.result import Floats

ROUNDING = 1e-14
"""Masses this close, relative to their sum, differ by rounding alone and balance exactly."""


class Masses(NamedTuple):
    """The last axis runs over pairs. ``gap`` is b − a, computed without cancellation."""

    a: Floats
    b: Floats
    gap: Floats


class Balance(NamedTuple):
    """Each pair's ``mass`` a + b and ``tilt`` (b − a) / (a + b), with 1 ∓ tilt to full accuracy.

    An empty pair has mass 0 and reads as one-sided, so that no mean takes its score for a 0.
    """

    mass: Floats
    tilt: Floats
    left: Floats
    right: Floats


def zeros_as_ones(values: Floats) -> Floats:
    """For a divisor or a logarithm whose result does not matter where the value is 0."""
    return values + (values == 0)  # quicker than np.where, and this runs for every draw


def balance(masses: Masses) -> Balance:
    a, b, gap = masses
    mass = a + b
    empty = mass == 0
    divisor = mass + empty  # an empty pair is read as a = 0 and b = 1
    tilt = (gap + empty) / divisor
    tilt[np.abs(tilt) < ROUNDING] = 0.0
    return Balance(mass, tilt, 2 * a / divisor, 2 * (b + empty) / divisor)
