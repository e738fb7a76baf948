"""What ``read`` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from measures.reading.questions import Assumption, Choice
from measures.result import Result, for_console
from measures.table import Table


class Candidate(NamedTuple):
    """One answer to a question. ``tables`` is empty if it leads to a further ``question``."""

    title: str
    options: Mapping[str, Any]
    reasons: tuple[str, ...]
    tables: tuple[Table, ...]
    question: str | None

    @property
    def doubted(self) -> bool:
        return any(reason.startswith("Against") for reason in self.reasons)

    @property
    def sensible(self) -> bool:
        """Whether it gives a table against which nothing speaks."""
        return bool(self.tables) and not self.doubted


@dataclass(frozen=True, repr=False)
class Reading(Result):
    """The tables as understood, with what was chosen and what can be chosen.

    After a ``problem`` there are no tables, and the other fields hold what was learnt before it.
    If the problem is a doubt, ``question`` states it and ``candidates`` would settle it.
    ``offers`` are changes to an accepted reading that the user may want.
    """

    tables: tuple[Table, ...] = ()
    problem: str | None = None
    layout: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    column_names: tuple[str, ...] = ()
    rows: str | None = None
    columns: str | None = None
    weight: str | None = None
    group: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    order_guessed: bool = False
    maybe_counts: bool = False
    notes: tuple[str, ...] = ()
    subject: str | list[Any] | None = None
    occasion: str | None = None
    answer: str | list[str] | None = None
    item: str | None = field(default=None, kw_only=True)
    occasions: tuple[str, ...] = ()
    question: str | None = None
    candidates: tuple[Candidate, ...] = ()
    offers: tuple[Choice, ...] = ()
    weight_kind: str | None = None
    """None if there are no weights, or if whole ones may be sampling weights."""
    doubts: tuple[str, ...] = ()
    """What speaks against a reading that was followed all the same. Each is in the notes too."""
    private_filters: tuple[str, ...] = ()
    """The columns of ``where`` whose values too few subjects share for them to be stored."""
    assumptions: tuple[Assumption, ...] = ()
    """The guesses behind the tables that would change the result. Each change is an offer too."""

    @property
    def needs_n(self) -> bool:
        """Whether the cells are proportions or percentages whose sample size is unknown."""
        return any(table.n is None for table in self.tables)

    def to_frame(self) -> pd.DataFrame:
        rows = [(table.name, table.size, table.n, table.ordered) for table in self.tables]
        return pd.DataFrame(rows, columns=["table", "categories", "n", "ordered"])

    def __repr__(self) -> str:
        return for_console(f"Problem: {self.problem}") if self.problem else super().__repr__()
