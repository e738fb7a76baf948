"""The partition QS = GQS + EQS."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from measures.inference.arguments import Interval
from measures.inference.drivers import drivers
from measures.inference.estimate import Estimate, estimate
from measures.result import Result
from measures.table import Table, TableLike, as_table

PARTS = ("qs", "gqs", "eqs")


@dataclass(frozen=True, repr=False, eq=False)
class Decomposition(Result):
    """The partition QS = GQS + EQS, as ``decompose`` gives it.

    Attributes
    ----------
    qs, gqs, eqs : Estimate
        The departure from quasi-symmetry, the part that all triples share, and the rest.
    triples : DataFrame
        One row a triple of categories, with the chances of going round it each way.
    table : Table
        The table that they are of.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import decompose, load_dataset
    >>> found = decompose(load_dataset("japan-education-1955"))
    >>> print(f"{found.triples['contribution'].sum():.3f} {found.qs.value:.3f}")
    0.341 0.341
    """

    qs: Estimate
    gqs: Estimate
    eqs: Estimate
    table: Table
    notes: tuple[str, ...]

    @property
    def triples(self) -> pd.DataFrame:
        """One row a triple. Its ``contribution`` column adds up to ``qs``."""
        return triples(self.table)

    def to_frame(self) -> pd.DataFrame:
        parts = (self.qs, self.gqs, self.eqs)
        return pd.concat([part.to_frame() for part in parts], ignore_index=True)


def triples(table: TableLike) -> pd.DataFrame:
    """One row a triple i < j < k: the probabilities of going round it each way, and their ratio.

    ``forward`` is p_ij p_jk p_ki. The ``contribution`` column adds up to ``qs``.
    """
    table = as_table(table)
    frame = drivers(table, "qs")
    cube = (table.counts.sum() or 1.0) ** 3
    return pd.DataFrame(
        {
            "triple": frame["pair"],
            "forward": frame["a"] / cube,
            "backward": frame["b"] / cube,
            "ratio": frame["a"] / frame["b"],
            "weight": frame["weight"],
            "imbalance": frame["score"],
            "contribution": np.nan_to_num(frame["weight"] * frame["score"]),
        }
    )


def decompose(
    table: TableLike, *, level: float = 0.95, interval: Interval = "wald", seed: int = 0
) -> Decomposition:
    """Departure from quasi-symmetry and its two parts, each computed from its own definition.

    Parameters
    ----------
    table : Table or array_like
        Ordered, with at least three categories.
    level : float
        The confidence level.
    interval : {"wald", "calibrated"}
        The papers' method, or the simulated one of docs/intervals.md, which suits small counts too.
    seed : int
        For the calibrated method's draws.

    Returns
    -------
    Decomposition

    Notes
    -----
    Quasi-symmetry holds when p_ij p_jk p_ki = p_ji p_kj p_ik in every triple i < j < k. ``qs`` is
    the triples' mean imbalance, ``gqs`` the imbalance of their sums, and ``eqs`` their mean
    divergence from the split of those sums. Tahata et al. (2014) show that the last two add up to
    the first.

    Examples
    --------
    Table 2 of that paper:

    >>> from measures import decompose, load_dataset
    >>> found = decompose(load_dataset("japan-education-1955"))
    >>> [round(part.value, 3) for part in (found.qs, found.gqs, found.eqs)]
    [0.341, 0.311, 0.03]
    """
    table = as_table(table)
    qs, gqs, eqs = (
        estimate(table, name, level=level, interval=interval, seed=seed) for name in PARTS
    )
    notes = tuple(dict.fromkeys(qs.notes + gqs.notes + eqs.notes))
    if table.size == 3:
        notes += ("With three categories there is one triple, so EQS is always 0.",)
    return Decomposition(qs, gqs, eqs, table, notes)
