"""The delta method under multinomial sampling, for stacks of tables."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from measures.definitions import Measure, gradients
from measures.result import Floats


def z_value(level: float) -> float:
    return float(ndtri((1 + level) / 2))


def radius(level: float) -> float:
    """The square root of the χ² quantile with 2 degrees of freedom."""
    return math.sqrt(-2 * math.log1p(-level))


def covariance(counts: Floats, first: Floats, second: Floats) -> Floats:
    """Covariance of two measures from their gradients by the counts, each (..., L, r, r).

    The textbook's second term, (Σ p g)², vanishes because no measure depends on the table's scale.
    """
    return (counts[..., None, :, :] * first * second).sum((-2, -1))


def standard_error(measure: Measure, counts: Floats, value: Floats, gradient: Floats) -> Floats:
    """NaN wherever the delta method does not apply: at a boundary, or with no variance."""
    se = np.sqrt(covariance(counts, gradient, gradient))
    size = np.abs(value)
    se[(size == 1) | (se <= 1e-13 * size) | (value == measure.range[0])] = np.nan
    return se


def with_errors(measure: Measure, counts: Floats, lams: ArrayLike) -> tuple[Floats, Floats]:
    """Values and standard errors, each of shape (..., L), for counts of shape (..., r, r)."""
    value, gradient = gradients(measure, counts, lams)
    return value, standard_error(measure, counts, value, gradient)
