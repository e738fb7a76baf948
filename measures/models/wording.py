"""Fitted ratios as plain sentences."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from measures.models.linear import LinearFit
from measures.models.ratio_limits import ratios
from measures.models.solution import Parameter

AT_LIMIT = (
    "Empty cells push the best fit to a limit, where they are fitted as exactly 0 and a ratio can "
    "be 0 or infinite. That limit is shown. The p-value then tends to be too large."
)
OPEN = "The data do not determine some ratios, so those have no estimate."
NO_LIMIT = "A one-sided limit could not be computed for some ratios at 0 or infinity."


class Ratio(NamedTuple):
    """A column of the design, whose exp θ says how much likelier ``event`` is than ``other``."""

    column: int
    name: str
    event: str
    other: str
    ending: str = ""
    of_counts: bool = False
    """Whether it compares two cells' numbers of subjects, which is no one subject's chance."""


def describe(
    fit: LinearFit, wanted: Sequence[Ratio], level: float
) -> tuple[tuple[Parameter, ...], tuple[str, ...]]:
    """The parameters of a fit, and the notes that they need."""
    values = ratios(fit, [ratio.column for ratio in wanted], level)
    parameters = tuple(
        Parameter(ratio.name, value, low, high, _sentence(ratio, value))
        for ratio, (value, low, high) in zip(wanted, values.tolist(), strict=True)
    )
    no_estimate, incomplete = np.isnan(values[:, 0]), np.isnan(values).any(axis=1)
    notes = []
    if not fit.face.all():
        notes.append(AT_LIMIT)
    if no_estimate.any():
        notes.append(OPEN)
    if (incomplete & ~no_estimate).any():
        notes.append(NO_LIMIT)
    return parameters, tuple(notes)


def _sentence(ratio: Ratio, value: float) -> str:
    event, other = ratio.event, ratio.other + ratio.ending
    if math.isnan(value):
        return f"The data cannot say how common {event} is compared with {other}."
    event = event[0].upper() + event[1:]
    if value in (0, math.inf):
        side, limit = ("more", "beyond any bound") if value else ("less", "to 0")
        return (
            f"{event} is estimated to be {side} common than {other}, and empty cells push the "
            f"ratio {limit}."
        )
    if ratio.of_counts:
        return f"{event} is made by {_number(value)} times as many subjects as {other}."
    return f"{event} is {_number(value)} times as likely as {other}."


def _number(value: float) -> str:
    """Two significant digits, or three just above 1, where two would hide the difference."""
    if value >= 100:
        return f"{value:,.0f}"
    if 0.995 <= value < 1.5:
        return f"{value:.2f}"
    return f"{value:.{max(0, 1 - math.floor(math.log10(value)))}f}"
