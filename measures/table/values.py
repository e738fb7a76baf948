"""The numbers that categories stand for, and whether a table is of a score."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from measures.result import Floats

if TYPE_CHECKING:
    from measures.table.table import Table

LONGEST_RATING = 11
"""The categories of a scale from 0 to 10. Numbers on a longer scale are taken for a score."""
_FEWEST_SCORES = 7
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,(\d{1,2}|\d{4,})", re.ASCII)  # 1,500 could be either
_LARGEST = 1e30  # no score is larger, and powers of a larger number overflow


def number_in(label: str) -> float | None:
    """Give the number that a label spells, with a decimal point or comma, or None."""
    text = label.strip().replace("−", "-")
    if _DECIMAL_COMMA.fullmatch(text):
        text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text)
    return number if abs(number) < _LARGEST else None


def numbers_in(labels: Sequence[str]) -> Floats | None:
    """Give the labels as numbers, or None unless each is a number of its own."""
    numbers = [number_in(label) for label in labels]
    if None in numbers or len(set(numbers)) < len(numbers):
        return None
    return np.array(numbers, dtype=float)


def values_of(table: "Table") -> Floats:
    """Give each category's value: its label if all are numbers, or else its position from 1."""
    numbers = numbers_in(table.labels)
    return np.arange(1.0, table.size + 1) if numbers is None else numbers


def changes_of(table: "Table") -> Floats:
    """Give each cell's column value minus its row value.

    They are rounded to 12 digits of the largest value, so that 5.7 − 5.6 ties with 4.7 − 4.6.
    """
    values = values_of(table)
    decimals = 12 - int(np.ceil(np.log10(np.abs(values).max())))
    return np.round(values - values[:, None], decimals)


def may_be_score(table: "Table") -> bool:
    """Tell whether a mean of its values could describe it: they run one way, and are no bands."""
    if not table.ordered or table.size == 2 or table.about.score == "banded":
        return False
    steps = np.diff(values_of(table))
    return bool((steps > 0).all() or (steps < 0).all())


def is_score(table: "Table") -> bool:
    """Tell whether it is told in points: the user says so, or its labels are on a long scale."""
    if not may_be_score(table) or table.about.kind in ("raters", "flows"):
        return False
    if table.about.score:
        return table.about.score == "yes"
    return on_long_scale(table.labels)


def on_long_scale(labels: Sequence[str]) -> bool:
    """Tell whether the labels are numbers from a scale of more than ``LONGEST_RATING`` steps.

    A small class uses few of a scale's values, so the gaps between them count as steps too. The
    widest gap does not: it may lead to a code for no answer.
    """
    numbers = numbers_in(labels)
    if numbers is None or len(numbers) < _FEWEST_SCORES:
        return False
    gaps = np.sort(np.diff(np.sort(numbers)))
    steps = gaps[:-1].sum() / gaps[0] + 1
    return bool(steps > LONGEST_RATING - 0.5)
