"""Cohen's kappa: agreement beyond chance."""

import math
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.inference.delta import z_value
from measures.result import Floats, Result
from measures.significance.pairs import in_use, off_diagonal
from measures.table import TableLike, as_table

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


def kappa(table: TableLike, weights: str = "plain", *, level: float = 0.95) -> Kappa:
    """Kappa with its large-sample error (Fleiss, Cohen and Everitt 1969) and an interval."""
    table = as_table(table)
    check_level(level)
    if not isinstance(weights, str) or weights not in POWERS:
        raise TableError(f"There are no weights “{weights}”. Choose one of: {', '.join(POWERS)}.")
    if weights != "plain":
        table.require_order("Weighted kappa")
    used = in_use(table.counts)
    if not used.size:
        raise TableError("Kappa needs data, and every count is 0. Enter the counts.")
    nan = math.nan
    if used.size == 1:
        return Kappa(weights, nan, nan, nan, nan, level, "none", (*table.notes, UNDEFINED))
    counts = table.counts[np.ix_(used, used)]
    penalties = off_diagonal(np.abs(used - used[:, None]).astype(float) ** POWERS[weights])
    value, se = _with_error(counts, penalties)
    if table.n is None:
        return Kappa(weights, value, nan, nan, nan, level, "none", table.notes)
    z, method, notes = z_value(level), "Wald", table.notes
    low, high = value - z * se, value + z * se
    rarer_agreements = counts.trace() - counts.diagonal().max()
    few = min(rarer_agreements, off_diagonal(counts).sum()) < FEW
    # All the disagreements together add as much variance as this many of the largest kind would.
    large = (counts * (penalties / penalties.max()) ** 2).sum()
    if not se or few or large < FEW_LARGE:
        centre, spread = _with_error(counts + _unseen(penalties, z), penalties)
        low, high = min(low, centre - z * spread), max(high, centre + z * spread)
        method, notes = "adjusted Wald", notes + (NO_ERROR,) * (not se) + (ADJUSTED,)
    return Kappa(weights, value, se or nan, max(low, -1.0), min(high, 1.0), level, method, notes)


def _with_error(counts: Floats, penalties: Floats) -> tuple[float, float]:
    """1 − observed / chance disagreement, and its delta-method error (0 if only rounding)."""
    p = counts / counts.sum()
    rows, columns = p.sum(axis=1), p.sum(axis=0)
    chance = rows @ penalties @ columns
    ratio = (p * penalties).sum() / chance
    pull = ratio * ((penalties @ columns)[:, None] + rows @ penalties - chance)
    variance = (p * (pull - penalties) ** 2).sum()
    if variance <= 1e-28 * (p * penalties**2).sum():
        variance = 0.0
    return float(1 - ratio), float(math.sqrt(variance / counts.sum()) / chance)


def _unseen(penalties: Floats, z: float) -> Floats:
    """z² subjects, as Agresti and Coull add to a proportion: half agree, half disagree the most."""
    agreeing, worst = penalties == 0, penalties == penalties.max()
    return z**2 / 2 * (agreeing / agreeing.sum() + worst / worst.sum())
