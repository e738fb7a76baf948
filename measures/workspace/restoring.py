"""Tables and their samples from the JSON values of any version. ``records.py`` writes them."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from measures.errors import TableError
from measures.result import Floats
from measures.table import Table
from measures.table.about import About
from measures.table.account import KINDS, Account, Entry
from measures.table.design import Design
from measures.table.origin import Item, Origin
from measures.table.sample import MAX_LINKED_CELLS, Sample
from measures.table.texts import MAX_NAME, MAX_PYTHON, MAX_SENTENCE
from measures.workspace.capacity import MAX_TABLES, Size, check_size, sample_numbers
from measures.workspace.records import NAMES
from measures.workspace.values import damaged, entry, floats, integers, texts, unpacked

_MOST_SAMPLES = 2 * MAX_TABLES  # one a table, and one for its first and last waves
_LONGEST_TOKEN = 64
# Version 1 stored this note. It follows from the cells, and a table now words it in its own way.
_FORMER_WEIGHTED_NOTE = (
    "Some counts are not whole numbers. Errors and tests treat their total as a simple random "
    "sample of that size; with survey weights the real uncertainty is usually larger."
)


def tables_from(record: dict[str, Any], *, packing: bool) -> tuple[Table, ...]:
    """The tables in a file's or a link's record.

    Without ``packing``, as in a link, packed numbers are damage: they would inflate twice.
    """
    records = record.get("tables")
    if not isinstance(records, list) or len(records) > MAX_TABLES:
        raise TableError(f"It must hold a list of at most {MAX_TABLES} tables.")
    stored = entry(record, "samples", list)[:_MOST_SAMPLES] if "samples" in record else []
    _check_size(records, stored)
    samples = [_sample(one, packing) for one in stored]
    reader = _Reader(texts(record, "texts") if "texts" in record else [], samples)
    return tuple(map(reader.table, records))


def _check_size(tables: list[Any], samples: list[Any]) -> None:
    """Refuse too much, by the lengths of the lists, before anything is inflated or built."""
    cells = sum(len(entry(one, "counts", list)) ** 2 for one in tables)
    numbers = sum(sample_numbers(len(entry(x, "ids", list)), "covariance" in x) for x in samples)
    check_size(Size(cells, cells + numbers, characters=0))


class _Reader:
    def __init__(self, shared: list[str], samples: list[Sample]) -> None:
        self._shared = shared
        self._samples = {sample.token: sample for sample in samples}

    def table(self, record: dict[str, Any]) -> Table:
        parts = {
            "design": self._design,
            "about": self._about,
            "account": self._account,
            "origin": self._origin,
            "item": self._item,
        }
        given: dict[str, Any] = {key: self._text(record, key) for key in NAMES}
        given |= {
            key: read(entry(record, key, dict)) for key, read in parts.items() if key in record
        }
        notes = self._texts(record, "notes", MAX_SENTENCE)
        return Table(
            _counts(record),
            self._texts(record, "labels", MAX_NAME),
            ordered=entry(record, "ordered", bool),
            shares=entry(record, "shares", bool),
            notes=[note for note in notes if note != _FORMER_WEIGHTED_NOTE],
            **given,
        )

    def _about(self, record: dict[str, Any]) -> About:
        return About(**{key: self._text(record, key) for key in asdict(About()) if key in record})

    def _origin(self, record: dict[str, Any]) -> Origin:
        return Origin(self._text(record, "study"), self._text(record, "part"))

    def _item(self, record: dict[str, Any]) -> Item:
        return Item(
            **{key: self._text(record, key) for key in ("questionnaire", "name", "group")},
            text=self._text(record, "text", MAX_SENTENCE),
            reversed=entry(record, "reversed", bool),
            key=self._text(record, "key") if "key" in record else "",
            parts=tuple(self._texts(record, "parts", MAX_NAME)) if "parts" in record else (),
            alpha=_alpha(record) if "alpha" in record else None,
        )

    def _account(self, record: dict[str, Any]) -> Account:
        entries = tuple(map(self._entry, entry(record, "entries", list)))
        if not entries:
            raise damaged("account")
        steps = tuple(self._texts(record, "steps", MAX_SENTENCE))
        python = self._text(record, "python", MAX_PYTHON)
        return Account(entries, steps, python, self._text(record, "group"))

    def _entry(self, stored: object) -> Entry:
        match stored:
            case [str(kind), text, total, own] if kind in KINDS and text != "":
                numbers = floats({"account": [total, own]}, "account").tolist()
                return Entry(kind, self._resolved(text, "account", MAX_SENTENCE), *numbers)
        raise damaged("account")

    def _design(self, record: dict[str, Any]) -> Design:
        sample, df = self._samples.get(entry(record, "sample", str)), _df(record)
        waves = _waves(record)
        if sample is None or (df is None) != (sample.df is None):
            raise damaged("design")
        # A step joins two different waves, and needs the covariance that links it to the others.
        if waves and not (len(waves) == 2 and waves[0] != waves[1] and sample.linked):
            raise damaged("design")
        ids, rows, columns = (integers(record, key) for key in ("ids", "rows", "columns"))
        if len(np.unique(ids)) < len(ids):
            raise damaged("design")
        ends = None
        if waves and "ends" in record:
            stored = entry(record, "ends", dict)
            # Read without its waves, it can have no ends of its own and need not be linked.
            ends = replace(self._design(stored | {"waves": []}), waves=_waves(stored))
            if len(ends.waves) != 2:
                raise damaged("ends")
        return Design(sample, ids, rows, columns, df, waves, self._text(record, "group"), ends)

    def _text(self, record: dict[str, Any], key: str, most: int = MAX_NAME) -> str:
        return self._resolved(record.get(key), key, most)

    def _texts(self, record: dict[str, Any], key: str, most: int) -> list[str]:
        return [self._resolved(value, key, most) for value in entry(record, key, list)]

    def _resolved(self, value: object, key: str, most: int) -> str:
        """A text, whether it is written out or given by its place among the shared ones.

        A shared text was within its limit when it was written. One that is not would be shortened
        anew wherever it is used, which a small file could ask for a million times.
        """
        if type(value) is str:
            return value
        if type(value) is int and 0 <= value < len(self._shared):
            text = self._shared[value]
            if len(text) <= most:
                return text
        raise damaged(key)


def _counts(record: dict[str, Any]) -> list[Any]:
    """The rows of counts. None may be a text, or NumPy would make every cell as wide as that."""
    rows = entry(record, "counts", list)
    if not all(type(row) is list and set(map(type, row)) <= {int, float} for row in rows):
        raise damaged("counts")
    return rows


def _alpha(record: dict[str, Any]) -> tuple[float | None, float | None]:
    """Cronbach's alpha is at most 1, and has no lower limit."""
    stored = entry(record, "alpha", list)
    known = floats({"alpha": [x for x in stored if x is not None]}, "alpha")
    if len(stored) != 2 or not np.isfinite(known).all() or (known > 1 + 1e-9).any():
        raise damaged("alpha")
    return stored[0], stored[1]


def _waves(record: dict[str, Any]) -> tuple[int, ...]:
    return tuple(integers(record, "waves").tolist())


def _sample(record: dict[str, Any], packing: bool) -> Sample:
    ids = integers(record, "ids")
    size = len(ids)

    def numbers(key: str, length: int) -> Floats:
        is_packed = packing and isinstance(record.get(key), str)
        found = unpacked(record, key, length) if is_packed else floats(record, key)
        if len(found) != length or not np.isfinite(found).all():
            raise damaged(key)
        return found

    if "covariance" not in record:
        spread = numbers("variances", size)
    elif size > MAX_LINKED_CELLS:
        raise damaged("covariance")
    else:
        upper, spread = np.triu_indices(size), np.zeros((size, size))
        spread[upper] = spread.T[upper] = numbers("covariance", len(upper[0]))
    variances = spread if spread.ndim == 1 else spread.diagonal()
    if (variances < 0).any():
        raise damaged("covariance")
    return Sample(
        _token(record, "token"),
        ids,
        numbers("totals", size),
        numbers("subjects", size),
        spread,
        _df(record),
        entry(record, "weighted", bool),
        _count(record, "strata"),
        _count(record, "clusters"),
        _token(record, "study") if "study" in record else "",
    )


def _token(record: dict[str, Any], key: str) -> str:
    if len(token := entry(record, key, str)) > _LONGEST_TOKEN:
        raise damaged(key)
    return token


def _count(record: dict[str, Any], key: str) -> int:
    return int(integers({key: [record.get(key)]}, key)[0])


def _df(record: dict[str, Any]) -> float | None:
    df = record.get("df", "")
    if df is None:
        return None
    if df == "infinite":
        return np.inf
    if type(df) not in (int, float) or not 1 <= df < 1e15:
        raise damaged("df")
    return float(df)
