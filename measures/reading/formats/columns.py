"""Data in columns, each held as its distinct texts and one small code a row."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from measures.reading.labels.numerals import is_number
from measures.reading.labels.spelling import key, shown
from measures.reading.labels.words import MISSING
from measures.result import Floats
from measures.table import MAX_CATEGORIES

Codes = NDArray[np.integer[Any]]
# A category can be spelt in several ways; past this many texts a column is not categories.
MAX_SPELLINGS = 10 * MAX_CATEGORIES
# The same, judged from the first rows alone.
MAX_SPELLINGS_AT_START = 3 * MAX_CATEGORIES


@dataclass(frozen=True, eq=False)
class _Decoded(Sequence[str]):
    """A million ids, of which hardly any is ever needed as text."""

    cells: NDArray[np.bytes_]

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, place: Any) -> Any:
        cells = self.cells[place]
        return _Decoded(cells) if isinstance(place, slice) else cells.decode()


@dataclass(frozen=True, eq=False)
class Column:
    """``ranks`` gives the file's own code for each text, where the file has codes.

    A long column of weights or ids is held as ``numbers``; its codes then only mark the blanks.
    """

    codes: Codes
    texts: Sequence[str]
    ranks: Sequence[float] | None = None
    numbers: Floats | None = None

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Column":
        array = cells if isinstance(cells, np.ndarray) else np.array(list(cells), dtype=object)
        codes, texts = pd.factorize(array)
        return cls(codes, texts.tolist())

    @classmethod
    def of_bytes(cls, cells: NDArray[np.bytes_]) -> "Column":
        """Cells whose width is a multiple of 8, told apart by a 64-bit hash."""
        hashes = np.zeros(len(cells), dtype=np.uint64)
        for word in cells.view(np.uint64).reshape(len(cells), -1).T:
            hashes = (hashes ^ hashes >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15) + word
        codes, distinct = pd.factorize(hashes, size_hint=len(cells) // 2)
        codes, rows = codes.astype(np.int32), np.zeros(len(distinct), dtype=np.int32)
        rows[codes] = np.arange(len(cells))
        return cls(codes, _Decoded(cells.take(rows)))

    @classmethod
    def of_numbers(cls, numbers: Floats) -> "Column":
        return cls(np.isnan(numbers).view(np.int8), ["1", ""], numbers=numbers)

    def take(self, rows: Any) -> "Column":
        """Some rows, without the texts that they do not use."""
        if self.numbers is not None:
            return Column.of_numbers(self.numbers[rows])
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.texts)) > 0
        if used.all():
            return Column(codes, self.texts, self.ranks)
        kept = np.flatnonzero(used).tolist()
        ranks = None if self.ranks is None else [self.ranks[i] for i in kept]
        renumbered = (np.cumsum(used) - 1).astype(codes.dtype)
        return Column(renumbered.take(codes), [self.texts[i] for i in kept], ranks)

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        holds = np.array([bool(test(text)) for text in self.texts], dtype=bool)
        if holds.all() or not holds.any():
            return np.full(len(self.codes), holds.any())
        return holds.take(self.codes)

    @cached_property
    def keys(self) -> frozenset[str]:
        """The categories, of which only a sample when there are far too many."""
        return frozenset(map(key, self.texts[:MAX_SPELLINGS])) - MISSING

    @property
    def numerous(self) -> bool:
        """Whether it has too many values to be categories."""
        many = len(self.texts) > MAX_SPELLINGS or len(self.keys) > MAX_CATEGORIES
        return many or self.numbers is not None

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds numbers, give or take a typing slip."""
        return sum(map(is_number, self.keys)) > 0.6 * len(self.keys)

    @cached_property
    def values(self) -> Codes:
        """A number from 0 for each row's value, and −1 where it is missing."""
        if self.numbers is not None:
            steps = np.diff(self.numbers)
            if (steps >= 0).all():  # hashing is slow, and most ids are sorted or close together
                return np.concatenate([[0], np.cumsum(steps > 0)])
            low, high = self.numbers.min(), self.numbers.max()
            if (
                high - low < 4 * len(steps)
                and ((whole := self.numbers.astype(int)) == self.numbers).all()
            ):
                whole -= int(low)
                return (np.cumsum(np.bincount(whole) > 0) - 1).take(whole)
            return pd.factorize(self.numbers)[0]
        if len(self.texts) > 20 * MAX_SPELLINGS:
            marks = ["", "NA", "NaN", "."]
            if isinstance(self.texts, _Decoded):
                starts = self.texts.cells.view(np.uint64)[:: self.texts.cells.itemsize // 8]
                absent = np.isin(starts, np.array(marks, dtype="S8").view(np.uint64))
            else:
                absent = pd.Index(self.texts, dtype=object).isin(marks)
            if not absent.any():
                return self.codes
            return np.where(absent, -1, np.cumsum(~absent) - 1).take(self.codes)
        # Ids that differ in case are different ids.
        identity = key if len(self.texts) <= MAX_CATEGORIES / 5 else shown
        known = [None if key(text) in MISSING else identity(text) for text in self.texts]
        return pd.factorize(np.array(known, dtype=object))[0].astype(np.int16).take(self.codes)

    @cached_property
    def sizes(self) -> Codes:
        """The number of rows with each of the ``values``."""
        return np.bincount(self.values + 1, minlength=1)[1:]

    @property
    def counts_up(self) -> bool:
        """Whether it is a running number."""
        start = [self.texts[code].strip() for code in self.codes[:MAX_SPELLINGS]]
        if len(self.texts) < len(self.codes) or not all(x.isdecimal() for x in start):
            return False
        return bool((np.diff([int(text[:15]) for text in start]) == 1).all())

    def text(self, row: int) -> str:
        if self.numbers is not None:
            return f"{self.numbers[row]:.15g}"
        return shown(self.texts[self.codes[row]])


Columns = dict[str, Column]


@dataclass(frozen=True)
class Records:
    """Named columns, loaded on demand: most of a large file is never needed.

    ``unwieldy`` has the first values of each column that has too many for categories. The rest is
    what the file declares: ``aliases`` are other names for columns, and ``weight`` is the column
    that its rows are weighted by.
    """

    names: tuple[str, ...]
    load: Callable[[Sequence[str]], Columns]
    unwieldy: Mapping[str, Sequence[str]] = field(default_factory=dict)
    first_line: int = 1
    delimiter: str | None = None
    named: bool = True
    nominal: frozenset[str] = frozenset()
    aliases: Mapping[str, str] = field(default_factory=dict)
    weight: str | None = None
    notes: tuple[str, ...] = ()


def distinct_names(names: Iterable[str]) -> tuple[str, ...]:
    filled = [name or f"Column {i + 1}" for i, name in enumerate(names)]
    times = Counter(filled)
    return tuple(f"{x} (column {i + 1})" if times[x] > 1 else x for i, x in enumerate(filled))
