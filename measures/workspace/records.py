"""Tables and their samples as JSON values, for the file and the link. See docs/formats.md."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from measures.result import Floats
from measures.table import Table
from measures.table.about import About
from measures.table.account import Account
from measures.table.design import Design
from measures.table.origin import Item
from measures.table.sample import Sample
from measures.workspace.capacity import SHARED_FROM, designs_in
from measures.workspace.stored import as_stored
from measures.workspace.values import as_list, packed

NAMES = ("name", "row_name", "column_name")
_PACKED_FROM = 2_000  # numbers; a shorter list stays legible


def records_of(tables: Sequence[Table], *, packing: bool) -> dict[str, Any]:
    """The entries ``tables``, ``samples`` and ``texts`` of a file or a link.

    ``packing`` is for files. A link is compressed as a whole, which suits digits better.
    """
    tables, writer = as_stored(tables), _Writer(packing)
    samples = {x.sample.token: x.sample for table in tables for x in designs_in(table)}
    record: dict[str, Any] = {
        "tables": list(map(writer.table, tables)),
        "samples": list(map(writer.sample, samples.values())),
    }
    if writer.shared:
        record["texts"] = list(writer.shared)
    return record


class _Writer:
    """It gathers the long texts in ``shared`` as it writes, so that each is stored once."""

    def __init__(self, packing: bool) -> None:
        self._packing = packing
        self.shared: dict[str, int] = {}

    def table(self, table: Table) -> dict[str, Any]:
        record: dict[str, Any] = {key: self._text(getattr(table, key)) for key in NAMES}
        record["labels"] = list(map(self._text, table.labels))
        record["ordered"] = table.ordered
        record["notes"] = list(map(self._text, table.notes))
        record["shares"] = table.n is None
        record["counts"] = list(map(as_list, table.counts))
        if table.about != About():
            record["about"] = self._fields(table.about)
        if table.account:
            record["account"] = self._account(table.account)
        if table.origin:
            record["origin"] = self._fields(table.origin)
        if table.item:
            record["item"] = self._item(table.item)
        if table.design:
            record["design"] = self._design(table.design)
        return record

    def sample(self, sample: Sample) -> dict[str, Any]:
        record = {key: getattr(sample, key) for key in ("token", "weighted", "strata", "clusters")}
        record |= {"df": _df(sample.df), "ids": sample.ids.tolist()}
        record["totals"] = self._numbers(sample.totals)
        record["subjects"] = self._numbers(sample.subjects)
        if sample.study:
            record["study"] = sample.study
        if sample.linked:
            record["covariance"] = self._numbers(sample.spread[np.triu_indices(len(sample.ids))])
        else:
            record["variances"] = self._numbers(sample.spread)
        return record

    def _design(self, design: Design) -> dict[str, Any]:
        record = {
            "sample": design.sample.token,
            **{key: getattr(design, key).tolist() for key in ("ids", "rows", "columns")},
            **{"df": _df(design.df), "waves": design.waves, "group": self._text(design.group)},
        }
        if design.ends:
            record["ends"] = self._design(design.ends)
        return record

    def _account(self, account: Account) -> dict[str, Any]:
        return {
            "entries": [
                [x.kind, self._text(x.text), *as_list(np.array([x.total, x.own], dtype=float))]
                for x in account.entries
            ],
            "steps": list(map(self._text, account.steps)),
            "python": self._text(account.python),
            "group": self._text(account.group),
        }

    def _item(self, item: Item) -> dict[str, Any]:
        """Leave out what only a marked item or a sum has, so that other items stay short."""
        record = self._fields(item) | {"parts": list(map(self._text, item.parts))}
        unused = [key for key in ("key", "parts", "alpha") if not getattr(item, key)]
        return {key: value for key, value in record.items() if key not in unused}

    def _fields(self, part: Any) -> dict[str, Any]:
        return {key: self._text(x) if isinstance(x, str) else x for key, x in asdict(part).items()}

    def _text(self, text: str) -> str | int:
        """A short text as it is, and a long one as its place among the shared texts."""
        return text if len(text) < SHARED_FROM else self.shared.setdefault(text, len(self.shared))

    def _numbers(self, array: Floats) -> list[Any] | str:
        return packed(array) if self._packing and len(array) >= _PACKED_FROM else as_list(array)


def _df(df: float | None) -> float | str | None:
    """JSON has no infinity, so that is written as a word."""
    if df == np.inf:
        return "infinite"
    return None if df is None else float(df)
