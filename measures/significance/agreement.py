"""Agreement beyond chance: Cohen's kappa and its relatives."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.inference.delta import z_value
from measures.inference.effective import effective
from measures.result import Floats, Result
from measures.significance.pairs import in_use, off_diagonal
from measures.table import Table, TableLike, as_table
from measures.table.covariance import variance

FEW = 25
FEW_LARGE = 8
POWERS = {"plain": 0, "linear": 1, "quadratic": 2}
UNDEFINED = (
    "Kappa does not exist here: everybody is in one category on both variables, so chance alone "
    "explains the agreement."
)
NO_ERROR = (
    "The usual standard error is 0 here, as when agreement is perfect or one variable never "
    "varies. That does not make kappa certain, so no standard error is given."
)
ADJUSTED = (
    "The usual interval would be too narrow on these counts. This one also allows for a few "
    "unseen subjects; kappa itself uses the counts as they are."
)


class Coefficient(NamedTuple):
    """1 − observed / chance disagreement. ``chance`` gives the latter, and its gradient."""

    title: str
    chance: Callable[[Floats, Floats], tuple[float, Floats]]


def _cohen(p: Floats, penalties: Floats) -> tuple[float, Floats]:
    rows, columns = p.sum(axis=1), p.sum(axis=0)
    return rows @ penalties @ columns, (penalties @ columns)[:, None] + rows @ penalties


def _scott(p: Floats, penalties: Floats) -> tuple[float, Floats]:
    return _cohen((p + p.T) / 2, penalties)


def _gwet(p: Floats, penalties: Floats) -> tuple[float, Floats]:
    mean, factor = (p.sum(0) + p.sum(1)) / 2, (1 - penalties).sum() / (len(p) * (len(p) - 1))
    return 1 - factor * mean @ (1 - mean), factor * (mean + mean[:, None])


COEFFICIENTS: Mapping[str, Coefficient] = MappingProxyType(
    {
        "percent": Coefficient("Share in agreement", lambda p, _: (1.0, np.zeros_like(p))),
        "cohen": Coefficient("Cohen’s kappa", _cohen),
        "scott": Coefficient("Scott’s π", _scott),
        "gwet": Coefficient("Gwet’s AC1", _gwet),
        "krippendorff": Coefficient("Krippendorff’s α", _scott),
    }
)


@dataclass(frozen=True, repr=False)
class Kappa(Result):
    weights: str
    value: float
    se: float
    low: float
    high: float
    level: float
    method: str
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([asdict(self)]).drop(columns="notes")


@dataclass(frozen=True, repr=False)
class Agreement(Kappa):
    coefficient: str

    @property
    def title(self) -> str:
        title = COEFFICIENTS[self.coefficient].title
        return title if self.weights == "plain" else title.replace("AC1", "AC2")


def kappa(table: TableLike, weights: str = "plain", *, level: float = 0.95) -> Kappa:
    """Kappa with its large-sample error (Fleiss, Cohen and Everitt 1969) and an interval."""
    found = asdict(agreement(table, "cohen", weights, level=level))
    return Kappa(**{name: value for name, value in found.items() if name != "coefficient"})


def agreement(
    table: TableLike, coefficient: str, weights: str = "plain", *, level: float = 0.95
) -> Agreement:
    """One of ``COEFFICIENTS``, with its delta-method error and an interval."""
    table = as_table(table)
    _check(table, coefficient, weights, level)
    nan, notes = math.nan, table.notes

    def result(value: float, *rest: float, method: str = "none") -> Agreement:
        se, low, high = rest or (nan, nan, nan)
        own = [x if x in table.notes or coefficient == "cohen" else _renamed(x) for x in notes]
        return Agreement(weights, value, se, low, high, level, method, tuple(own), coefficient)

    steps = np.abs(np.arange(table.size) - np.arange(table.size)[:, None]) / (table.size - 1)
    penalties, used = off_diagonal(steps ** POWERS[weights]), in_use(table.counts)
    if used.size == 1 and coefficient not in ("percent", "gwet"):
        notes += (UNDEFINED,)
        return result(nan)
    value, se = _with_error(table, coefficient, penalties)
    # Krippendorff's α is Scott's π for a finite number of ratings, and takes its error.
    shift = (1 - value) / (2 * table.n) if coefficient == "krippendorff" and table.n else 0.0
    if table.n is None:
        return result(value)
    z, method, plain = z_value(level, table.df), "Wald", effective(table)
    low, high = value - z * se, value + z * se
    # Unseen subjects go to the categories in use, or to all if there is only one.
    seen = np.isin(np.arange(table.size), used) | (used.size == 1)
    counts, among = plain.counts, np.where(np.outer(seen, seen), penalties, np.nan)
    few = min(counts.trace() - counts.diagonal().max(), off_diagonal(counts).sum()) < FEW
    # All the disagreements together add as much variance as this many of the largest kind would.
    large = (counts * (penalties / np.nanmax(among)) ** 2).sum()
    if not se or few or large < FEW_LARGE:
        fuller = Table(counts + _unseen(among, z), shares=False)
        centre, spread = _with_error(fuller, coefficient, penalties)
        low, high = min(low, centre - z * spread), max(high, centre + z * spread)
        method, notes = "adjusted Wald", notes + (NO_ERROR,) * (not se) + (ADJUSTED,)
    least = 0.0 if coefficient == "percent" else min(-1.0, value)
    return result(
        value + shift, se or nan, max(low + shift, least), min(high + shift, 1.0), method=method
    )


def specific_agreement(table: TableLike) -> Floats:
    """For each category, how often the other rater agrees when one of them chooses it."""
    counts = as_table(table).counts
    with np.errstate(invalid="ignore"):
        return 2 * counts.diagonal() / (counts.sum(0) + counts.sum(1))


def _check(table: Table, coefficient: str, weights: str, level: float) -> None:
    check_level(level)
    if not isinstance(coefficient, str) or coefficient not in COEFFICIENTS:
        raise TableError(
            f"There is no coefficient “{coefficient}”. Choose one of: {', '.join(COEFFICIENTS)}."
        )
    if not isinstance(weights, str) or weights not in POWERS:
        raise TableError(f"There are no weights “{weights}”. Choose one of: {', '.join(POWERS)}.")
    if weights != "plain":
        table.require_order("Weighted kappa" if coefficient == "cohen" else "Weighted agreement")
    if not table.counts.any():
        raise TableError("Agreement needs data, and every count is 0. Enter the counts.")


def _renamed(note: str) -> str:
    return note.replace("Kappa", "The coefficient").replace("kappa", "the coefficient")


def _with_error(table: Table, coefficient: str, penalties: Floats) -> tuple[float, float]:
    """The error is 0 if it is only rounding."""
    p = table.proportions
    chance, slope = COEFFICIENTS[coefficient].chance(p, penalties)
    ratio = (p * penalties).sum() / chance
    spread = float(variance(table, (ratio * slope - penalties) / table.counts.sum()))
    if spread * (table.n or 1) <= 1e-28 * (p * penalties**2).sum():
        spread = 0.0
    return float(1 - ratio), math.sqrt(spread) / float(chance)


def _unseen(penalties: Floats, z: float) -> Floats:
    """z² subjects, as Agresti and Coull add to a proportion: half agree, half disagree the most."""
    agreeing, worst = penalties == 0, penalties == np.nanmax(penalties)
    return z**2 / 2 * (agreeing / agreeing.sum() + worst / worst.sum())
