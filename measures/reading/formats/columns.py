"""Data in columns, each held as its distinct texts and one small code a row."""

import math
import string
from collections import Counter
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from measures.errors import TableError
from measures.reading.formats.isolated.cells import cell_text
from measures.reading.labels.numerals import is_number, number_of
from measures.reading.labels.scales import scale_ranks
from measures.reading.labels.spelling import key, quoted, shown
from measures.reading.labels.words import MISSING
from measures.result import Floats
from measures.table import MAX_CATEGORIES
from measures.table.values import on_long_scale

Codes = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
# A category can be spelt in several ways; past this many texts a column is not categories.
MAX_SPELLINGS = 10 * MAX_CATEGORIES
# The same, judged from the first rows alone.
MAX_SPELLINGS_AT_START = 3 * MAX_CATEGORIES
# With more distinct texts than this, a column holds ids, which are too many to tidy one by one.
MOST_IDS_TIDIED = 20 * MAX_SPELLINGS
BLANK_MARKS = ("", "NA", "NaN", ".")
"""What R, pandas, SAS and Stata write for a missing number or id."""
EXACT_DIGITS = 15
"""A whole number with more digits may change when it is held as a float."""
_FEW_TEXTS = MAX_CATEGORIES // 5  # up to this many are taken for categories rather than ids
_MOSTLY_NUMBERS = 0.6  # of a column's distinct values
_MOST_LISTED = 20
_PLAIN_BYTES = (string.ascii_letters + string.digits + "-_@/").encode()


@dataclass(frozen=True, eq=False)
class EncodedTexts(Sequence[str]):
    """Texts that stay in an array of bytes, and are decoded one at a time when asked for.

    A long file may have a million ids, of which hardly any is ever needed as text.
    """

    cells: NDArray[np.bytes_]

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, place: Any) -> Any:
        cells = self.cells[place]
        return EncodedTexts(cells) if isinstance(place, slice) else cells.decode()

    @cached_property
    def are_plain(self) -> bool:
        """Whether each is shown as it is written, so that it need not be decoded to be judged."""
        raw = self.cells.tobytes().replace(b"\0", b"")
        return not raw.translate(None, _PLAIN_BYTES)


def numbered(cells: NDArray[np.bytes_]) -> Codes:
    """One number for each distinct cell, told apart by a 64-bit hash of its 8-byte words."""
    hashes = np.zeros(len(cells), dtype=np.uint64)
    for word in cells.view(np.uint64).reshape(len(cells), cells.itemsize // 8).T:
        # Multiplicative hashing: the factor is 2⁶⁴ over the golden ratio, and the shift mixes the
        # high bits back into the low ones.
        hashes = (hashes ^ (hashes >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + word
    # NumPy sorts a million hashes several times faster than pandas looks them up.
    is_new = np.diff(np.sort(hashes)) != 0
    numbers = np.arange(len(cells), dtype=np.int32)
    if not is_new.all():
        numbers[np.argsort(hashes)] = np.concatenate([[0], np.cumsum(is_new)])
    return numbers


def code_type(texts: int) -> np.dtype[Any]:
    """The smallest signed integer type that can number so many texts, and one more."""
    return np.min_scalar_type(-texts - 1)


@dataclass(frozen=True, eq=False)
class Column:
    """One column of data: its distinct ``texts``, and in ``codes`` each row's place among them.

    ``ranks`` gives the file's own code for each text, where the file has value labels.

    A long column of weights or ids is held as ``numbers``. Its codes then only mark the blanks, and
    its ``texts`` and ``keys`` are stand-ins that say nothing of its values: use ``text``.
    """

    codes: Codes
    texts: Sequence[str]
    ranks: Sequence[float] | None = None
    numbers: Floats | None = None

    @classmethod
    def of(cls, cells: Iterable[str]) -> "Column":
        array = cells if isinstance(cells, np.ndarray) else np.array(list(cells), dtype=object)
        codes, texts = pd.factorize(array)
        return cls(codes.astype(code_type(len(texts))), texts.tolist())

    @classmethod
    def of_bytes(cls, cells: NDArray[np.bytes_]) -> "Column":
        """From an array of bytes whose width is a multiple of 8."""
        codes = numbered(cells)
        rows = np.zeros(codes.max(initial=-1) + 1, dtype=np.int32)
        if len(rows) == len(cells):
            return cls(codes, EncodedTexts(cells))
        rows[codes] = np.arange(len(cells))
        return cls(codes, EncodedTexts(cells.take(rows)))

    @classmethod
    def of_numbers(cls, numbers: Floats) -> "Column":
        return cls(np.isnan(numbers).view(np.int8), ["1", ""], numbers=numbers)

    @classmethod
    def of_places(cls, places: Codes, labels: Sequence[str]) -> "Column":
        """Make one from each row's place among some labels, with −1 for a blank."""
        codes = places.astype(code_type(len(labels) + 1)) + 1
        return cls(codes, ["", *labels]).without_unused_texts()

    def take(self, rows: Any) -> "Column":
        """Some rows, without the texts that they do not use."""
        if self.numbers is not None:
            return Column.of_numbers(self.numbers[rows])
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.texts)) > 0
        if used.all():
            return Column(codes, self.texts, self.ranks)
        kept = np.flatnonzero(used)
        renumbered = (np.cumsum(used) - 1).astype(codes.dtype).take(codes)
        if isinstance(self.texts, EncodedTexts):
            return Column(renumbered, EncodedTexts(self.texts.cells.take(kept)))
        ranks = None if self.ranks is None else [self.ranks[i] for i in kept.tolist()]
        return Column(renumbered, [self.texts[i] for i in kept.tolist()], ranks)

    def take_or_blank(self, rows: Codes) -> "Column":
        """Some rows, with a blank cell for each −1."""
        absent = rows < 0
        if not absent.any():
            return self.take(rows)
        if self.numbers is not None:
            return Column.of_numbers(np.where(absent, np.nan, self.numbers[rows]))
        texts, ranks = list(self.texts), self.ranks
        if "" not in texts:
            texts.append("")
            if ranks:
                ranks = [*ranks, np.nan]
        codes = np.where(absent, np.int32(texts.index("")), self.codes.take(rows))
        return Column(codes, texts, ranks).without_unused_texts()

    def without_unused_texts(self) -> "Column":
        return self.take(slice(None))

    def as_texts(self) -> "Column":
        """The same column with real texts, if it was held as numbers."""
        if self.numbers is None:
            return self
        codes, values = pd.factorize(self.numbers, use_na_sentinel=False)
        return Column(codes, ["" if math.isnan(x) else cell_text(x) for x in values.tolist()])

    def where(self, test: Callable[[str], object]) -> Mask:
        """Which rows hold a text that passes the test. Each distinct text is tested once."""
        holds = np.array([bool(test(text)) for text in self.texts], dtype=bool)
        if holds.all() or not holds.any():
            return np.full(len(self.codes), holds.any())
        return holds.take(self.codes)

    def answered(self, missing: Container[str] = MISSING) -> Mask:
        """The rows whose text does not have one of the ``missing`` keys."""
        return self.where(lambda text: key(text) not in missing)

    @cached_property
    def filled(self) -> Mask:
        """The rows that are not blank."""
        if isinstance(self.texts, EncodedTexts) and self.texts.are_plain:
            return (self.texts.cells != b"").take(self.codes)
        return self.where(str.strip)

    @cached_property
    def keys(self) -> frozenset[str]:
        """The ``key`` of each value that is not missing; of a sample, if there are too many."""
        return frozenset(map(key, self.texts[:MAX_SPELLINGS])) - MISSING

    @property
    def numerous(self) -> bool:
        """Whether it has too many values to be categories."""
        many = len(self.texts) > MAX_SPELLINGS or len(self.keys) > MAX_CATEGORIES
        return many or self.numbers is not None

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds numbers, give or take a typing slip."""
        return sum(map(is_number, self.keys)) > _MOSTLY_NUMBERS * len(self.keys)

    @cached_property
    def amounts(self) -> Floats:
        """List its distinct numbers, rising; of a sample, if there are too many."""
        if self.numbers is not None:
            values = self.numbers[:MAX_SPELLINGS]
        else:
            values = np.array([number_of(x, "," if "," in x[-3:] else ".") for x in self.keys])
        return np.unique(values[np.isfinite(values)])

    @cached_property
    def holds_scores(self) -> bool:
        """Tell whether it holds numbers from a scale that is longer than a rating's."""
        if self.numbers is None and not self.numeric:
            return False
        return on_long_scale(list(map(str, self.amounts.tolist()))) and not self.counts_up

    @cached_property
    def may_be_on_a_scale(self) -> bool:
        """Whether a well-known scale holds its labels, as far as they alone can tell."""
        return len(self.keys) < 2 or bool(scale_ranks(sorted(self.keys)))

    @cached_property
    def values(self) -> Codes:
        """A number from 0 for each row's value, and −1 where it is missing."""
        if self.numbers is not None:
            return _numbered_numbers(self.numbers)
        texts = self.texts
        if len(texts) > MOST_IDS_TIDIED:
            absent = _are_blank_marks(texts)
            return _numbered_unless(absent).take(self.codes) if absent.any() else self.codes
        if isinstance(texts, EncodedTexts) and len(texts) > MAX_CATEGORIES and texts.are_plain:
            absent = np.isin(np.strings.lower(texts.cells), [mark.encode() for mark in MISSING])
            return _numbered_unless(absent).astype(np.int16).take(self.codes)
        # Categories that differ in case are one, but ids that differ in case are two.
        identity = key if len(texts) <= _FEW_TEXTS else shown
        known = [None if key(text) in MISSING else identity(text) for text in texts]
        return pd.factorize(np.array(known, dtype=object))[0].astype(np.int16).take(self.codes)

    @cached_property
    def sizes(self) -> Codes:
        """The number of rows with each of the ``values``."""
        return np.bincount(self.values + 1, minlength=1)[1:]

    @property
    def counts_up(self) -> bool:
        """Whether it is a running number: its first rows go up by 1, and no value recurs."""
        if self.numbers is not None:
            first = self.numbers[:MAX_SPELLINGS]
            if not ((first % 1 == 0).all() and (np.diff(first) == 1).all()):
                return False
            return len(self.sizes) == len(self.codes)
        start = [self.texts[code].strip() for code in self.codes[:MAX_SPELLINGS]]
        if len(self.texts) < len(self.codes) or not all(x.isdecimal() for x in start):
            return False
        return bool((np.diff([int(text[:EXACT_DIGITS]) for text in start]) == 1).all())

    def text(self, row: int) -> str:
        """One row's value, as a label."""
        if self.numbers is not None:
            return "" if self.codes[row] else f"{self.numbers[row]:.15g}"
        return shown(self.texts[self.codes[row]])


def _numbered_numbers(numbers: Floats) -> Codes:
    """Equal numbers get one code, and NaN gets −1.

    Hashing is slow, so it is avoided for ids that are sorted, or whole and close together.
    """
    steps = np.diff(numbers)
    if (steps >= 0).all():
        return np.concatenate([[0], np.cumsum(steps > 0)])
    low = numbers.min()
    if numbers.max() - low < 4 * len(steps):
        whole = numbers.astype(int)
        if (whole == numbers).all():
            whole -= int(low)
            return (np.cumsum(np.bincount(whole) > 0) - 1).take(whole)
    return pd.factorize(numbers)[0]


def _numbered_unless(absent: NDArray[np.bool_]) -> Codes:
    """0, 1, 2… for the places that are not absent, and −1 for those that are."""
    return np.where(absent, -1, np.cumsum(~absent) - 1)


def _are_blank_marks(texts: Sequence[str]) -> Mask:
    if not isinstance(texts, EncodedTexts):
        return pd.Index(texts, dtype=object).isin(BLANK_MARKS)
    # Each mark is under 8 bytes long, so a cell's first 8 bytes are compared as one integer.
    starts = texts.cells.view(np.uint64)[:: texts.cells.itemsize // 8]
    return np.isin(starts, np.array(BLANK_MARKS, dtype="S8").view(np.uint64))


NamedColumns = dict[str, Column]


@dataclass(frozen=True)
class Records:
    """Named columns, loaded on demand: most of a large file is never needed.

    ``high_cardinality`` has the first values of each column that has too many for categories. The
    rest is what the file declares: ``aliases`` are other names for columns, ``questions`` are their
    longer descriptions, ``weight`` is the column that its rows are weighted by, and
    ``value_labels`` and ``missing_ranges`` say what each column's codes mean.
    """

    names: tuple[str, ...]
    load: Callable[[Sequence[str]], NamedColumns]
    high_cardinality: Mapping[str, Sequence[str]] = field(default_factory=dict)
    first_line: int = 1
    delimiter: str | None = None
    named: bool = True
    nominal: frozenset[str] = frozenset()
    aliases: Mapping[str, str] = field(default_factory=dict)
    questions: Mapping[str, str] = field(default_factory=dict)
    weight: str | None = None
    value_labels: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)
    missing_ranges: Mapping[str, Sequence[tuple[Any, Any]]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    stacked: tuple["Segment", ...] = ()
    """The files or sheets that lie one under another here, if there are several."""

    @property
    def short_codes(self) -> dict[str, str]:
        """For exports that name a column by its question: its short code, such as Q3_1."""
        return {name: code for code, name in self.aliases.items() if code and code != name}

    @property
    def spellings(self) -> dict[str, str]:
        """From each name and alias to the column that it means."""
        return {**self.aliases, **{name: name for name in self.names}}

    def question(self, name: str) -> str:
        """Return the question that a column holds the answers to, if the file says."""
        is_a_question = name in self.aliases.values() or name.count(" ") > 1
        return self.questions.get(name) or (name if is_a_question else "")

    def find(self, name: str) -> str | None:
        """The column that a user means by this name, whatever its case and spacing."""
        if name in self.names:
            return name
        known, wanted = self.spellings, key(name)
        alike = {column for other, column in known.items() if key(other) == wanted}
        return known.get(name) or (alike.pop() if len(alike) == 1 else None)

    def require(self, name: str) -> str:
        """As ``find``, but a name that is not found is an error that lists the columns."""
        if (found := self.find(name)) is None:
            raise no_column(name, self.names)
        return found

    def place(self, row: int) -> str:
        """Where the user will find a row, as in “row 12”."""
        for segment in self.stacked:
            if row < segment.rows.stop:
                own = segment.records.place(row - segment.rows.start)
                return f"{own} of {quoted([segment.title])}"
        return f"row {self.first_line + row}"


class Segment(NamedTuple):
    """One file or sheet in a stack of them. ``names`` are the stack's columns that it has."""

    title: str
    rows: slice
    records: Records
    names: frozenset[str]


class Form(NamedTuple):
    """A file or sheet under its title. Where there are several, each holds one occasion."""

    title: str
    records: Records


def no_column(name: str, names: Sequence[str]) -> TableError:
    """The error for an unknown column. Among many, it lists those with the most similar names."""
    offered = list(names)
    if len(names) > _MOST_LISTED:
        by_key = {key(other): other for other in names}
        close = get_close_matches(key(name[:200]), by_key, _MOST_LISTED // 2)
        offered = list(dict.fromkeys([*(by_key[x] for x in close), *names]))
    listed = quoted(offered, _MOST_LISTED)
    return TableError(f"There is no column {quoted([name])}. Choose from {listed}.")


def distinct_names(names: Iterable[str]) -> tuple[str, ...]:
    """A blank name becomes “Column 3”, and one that recurs gets “(column 3)” after it."""
    filled = [name or f"Column {i + 1}" for i, name in enumerate(names)]
    times = Counter(filled)
    return tuple(f"{x} (column {i + 1})" if times[x] > 1 else x for i, x in enumerate(filled))
