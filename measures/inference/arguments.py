"""Checks on the arguments that the inference functions share.

Each returns its argument as a plain Python value, so that a NumPy scalar goes no further: a float32
level would cost digits, and a NumPy type would show in the result.
"""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Literal, TypeVar, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from measures.errors import TableError
from measures.result import Floats

Name = TypeVar("Name", bound=str)

MAX_LAMBDA = 100.0
Interval = Literal["wald", "calibrated"]
"""The papers' estimate ± z × error, or this project's method of docs/intervals.md."""
INTERVALS: tuple[Interval, ...] = get_args(Interval)


def checked_lams(lams: ArrayLike) -> Floats:
    try:
        array = np.array(lams, float).ravel()
    except (TypeError, ValueError):
        raise TableError("λ must be a number greater than −1, such as 0 or 1.") from None
    if not array.size:
        raise TableError("Give at least one value of λ.")
    allowed = (array > -1) & (array <= MAX_LAMBDA)
    if not allowed.all():
        raise TableError(
            f"λ must be greater than −1, where the measures stop being defined, and at most "
            f"{MAX_LAMBDA:g}; it is {array[~allowed][0]:g}. The papers use −0.5 to 3."
        )
    return array


def checked_lam(lam: float) -> Floats:
    """One value of λ, as an array of length 1."""
    if isinstance(lam, float | int) and -1 < lam <= MAX_LAMBDA:
        return np.array([lam], float)
    array = checked_lams(lam)
    if array.size > 1:
        raise TableError("Give one value of λ here, or use sweep for several.")
    return array


def check_level(level: float) -> float:
    if not isinstance(level, Real) or not 0 < level < 1:
        raise TableError(f"The confidence level must lie between 0 and 1, like 0.95, not {level}.")
    return float(level)


def check_interval(interval: str) -> Interval:
    if interval not in INTERVALS:
        raise TableError(f"There is no interval “{interval}”. Choose “wald” or “calibrated”.")
    return cast(Interval, str(interval))


def check_seed(seed: int) -> int:
    if not isinstance(seed, Integral) or seed < 0:
        raise TableError(f"The seed must be a whole number, 0 or more, not {seed}.")
    return int(seed)


def check_name(name: str, names: Collection[Name], kind: str) -> Name:
    """One of the ``names`` of a ``kind`` of thing, such as a model."""
    if not isinstance(name, str) or name not in names:
        raise TableError(f"There is no {kind} “{name}”. Choose one of: {', '.join(names)}.")
    return cast(Name, str(name))
