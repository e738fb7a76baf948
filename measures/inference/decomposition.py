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
    qs: Estimate
    gqs: Estimate
    eqs: Estimate
    table: Table
    notes: tuple[str, ...]

    @property
    def triples(self) -> pd.DataFrame:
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
    """Departure from quasi-symmetry and its two parts, each computed from its own definition."""
    table = as_table(table)
    qs, gqs, eqs = (
        estimate(table, name, level=level, interval=interval, seed=seed) for name in PARTS
    )
    notes = tuple(dict.fromkeys(qs.notes + gqs.notes + eqs.notes))
    if table.size == 3:
        notes += ("With three categories there is one triple, so EQS is always 0.",)
    return Decomposition(qs, gqs, eqs, table, notes)
