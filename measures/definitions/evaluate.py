"""Values and gradients of a measure, for a stack of tables and many λ at once."""

import numpy as np
from numpy.typing import ArrayLike

from measures.definitions.balance import ROUNDING, balance
from measures.definitions.catalogue import Measure
from measures.definitions.pairs import Pairs
from measures.result import Floats

BATCH = 200_000
"""Pair scores computed at a time, which bounds the memory whatever the stack's size."""
_NO_LAMBDA = np.zeros((1, 1))


def values(measure: Measure, cells: ArrayLike, lams: ArrayLike = (0.0,)) -> Floats:
    """The measure for tables (..., r, r) at L values of λ: shape (..., L), NaN where undefined."""
    return _evaluate(measure, cells, lams, slopes=False)[0]


def gradients(
    measure: Measure, cells: ArrayLike, lams: ArrayLike = (0.0,)
) -> tuple[Floats, Floats]:
    """The values, and their derivatives by each cell: shape (..., L, r, r).

    Derivatives by empty cells, which add nothing to a variance, are finite but meaningless. The
    others may be NaN where the value is 0.
    """
    return _evaluate(measure, cells, lams, slopes=True)


def _evaluate(
    measure: Measure, cells: ArrayLike, lams: ArrayLike, *, slopes: bool
) -> tuple[Floats, Floats]:
    tables = np.asarray(cells, dtype=float)
    stack, size = tables.shape[:-2], tables.shape[-1]
    powers = np.asarray(lams, dtype=float).reshape(-1, 1)
    distinct = powers if measure.takes_lambda else _NO_LAMBDA
    numbers_each = max(measure.pairs[0].count(size), size * size if slopes else size)
    value, gradient = _in_batches(
        measure, tables.reshape(-1, 1, size, size), distinct, slopes, numbers_each
    )
    if len(distinct) < len(powers):
        value, gradient = value.repeat(len(powers), 1), gradient.repeat(len(powers), 1)
    shape = (*stack, len(powers))
    if slopes:
        gradient = gradient.reshape(*shape, size, size)
    return value.reshape(shape), gradient


def _in_batches(
    measure: Measure, tables: Floats, lams: Floats, slopes: bool, numbers_each: int
) -> tuple[Floats, Floats]:
    """Halve the stack, then the λ, until a batch is small enough."""
    if len(tables) * len(lams) <= max(1, BATCH // numbers_each):
        return _one_batch(measure, tables, lams, slopes)
    if len(tables) > 1:
        axis, halves = 0, [(half, lams) for half in np.array_split(tables, 2)]
    else:
        axis, halves = 1, [(tables, half) for half in np.array_split(lams, 2)]
    parts = [_in_batches(measure, stack, powers, slopes, numbers_each) for stack, powers in halves]
    value, gradient = zip(*parts, strict=True)
    return np.concatenate(value, axis), np.concatenate(gradient, axis)


@np.errstate(divide="ignore", invalid="ignore", over="ignore")
def _one_batch(
    measure: Measure, tables: Floats, lams: Floats, slopes: bool
) -> tuple[Floats, Floats]:
    value, gradient = _one_mean(measure, measure.pairs[0], tables, lams, slopes)
    if len(measure.pairs) > 1:
        other_value, other_gradient = _one_mean(measure, measure.pairs[1], tables, lams, slopes)
        value, gradient = (value + other_value) / 2, (gradient + other_gradient) / 2
    return np.where(np.abs(value) > 1 - ROUNDING, np.sign(value), value), gradient


def _one_mean(
    measure: Measure, pairs: Pairs, cells: Floats, lams: Floats, slopes: bool
) -> tuple[Floats, Floats]:
    """The chain cells → pairs → scores → mean, and the chain rule back along it."""
    pair = balance(pairs.masses(cells))
    score, slope = measure.score(pair, lams, slopes)
    total = pair.mass.sum(-1, keepdims=True)
    weights = pair.mass / total
    value = measure.mean.of(score, weights)
    if slope is None:
        return value, np.empty((*value.shape, 0))
    mean = value[..., None]
    by_tilt = measure.mean.by_score(score, mean) * slope
    by_weight = measure.mean.by_weight(score, mean)
    # The tilt (b − a) / (a + b) has the slopes −(1 + tilt) / mass in a and (1 − tilt) / mass in b.
    by_a = (by_weight - by_tilt * pair.right) / total
    by_b = (by_weight + by_tilt * pair.left) / total
    return value, pairs.pull_back(cells, by_a, by_b)
