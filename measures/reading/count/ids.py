"""When two rows belong to one subject."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from measures.errors import TableError
from measures.reading.formats.columns import Codes, Column, EncodedTexts, numbered
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import MISSING
from measures.reading.plan import ID_JOINER

_NO_ID = MISSING | {"-", "--"}


class Ids(NamedTuple):
    """``numbers`` gives each row's subject, from 0, or −1 where the id is blank.

    ``sources`` holds, for each file in turn, the columns that make up the id.
    """

    numbers: Codes
    sources: Sequence[Sequence[Column]]

    def text(self, row: int) -> str:
        """The id as it is written in that row."""
        for columns in self.sources:
            if row < len(columns[0].codes):
                return ID_JOINER.join(column.text(row) for column in columns)
            row -= len(columns[0].codes)
        raise IndexError(row)


def as_column(numbers: Codes) -> Column:
    """Subjects' or occasions' numbers, for the checks that compare columns."""
    return Column.of_numbers(np.where(numbers < 0, np.nan, numbers))


def id_key(text: str) -> str:
    """What is left of an id when case, spacing, width and zeros in front are set aside."""
    text = key(text)
    if text in _NO_ID:
        return ""
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def subject_ids(sources: Sequence[Sequence[Column]], same: Mapping[str, str] | None = None) -> Ids:
    """Number each row's subject. ``same`` pairs a mistyped id with the one that it stands for."""
    rows, width = sum(len(columns[0].codes) for columns in sources), len(sources[0])
    typed = [text for pair in (same or {}).items() for text in pair]
    # The typed ids go under the files' own, so that they are matched by the same rules.
    everything = [*sources, _typed_columns(typed, width)] if typed else sources
    numbers = _matched([columns[0] for columns in everything])
    for k in range(1, width):
        numbers = crossed(numbers, _matched([columns[k] for columns in everything]))
    if not typed:
        return Ids(numbers, sources)
    own, named = numbers[:rows], numbers[rows:]
    for text, number in zip(typed, named, strict=True):
        if number < 0 or number not in own:
            raise TableError(f"No subject has the id {quoted([text])}. Check how it is written.")
    # The number that each subject is to have. The −1 at the end keeps a blank id blank.
    meant = np.append(np.arange(numbers.max() + 1), -1)
    for mistyped, right in named.reshape(-1, 2):
        meant[meant == meant[mistyped]] = meant[right]
    return Ids(meant[own], sources)


def crossed(first: Codes, second: Codes) -> Codes:
    """One number for each combination of two, or −1 where either is −1."""
    known = (first >= 0) & (second >= 0)
    numbers = np.full(len(first), -1, dtype=np.int32)
    combined = first[known].astype(np.int64) * (int(second.max()) + 1) + second[known]
    numbers[known] = pd.factorize(combined)[0]
    return numbers


def split_by_case(ids: Ids, occasions: Column) -> Ids:
    """With “ab” and “AB” as two subjects, where both were seen on two or more same occasions.

    Ids that a program made can differ in case alone. Those that people type never do that twice.
    """
    (columns,) = ids.sources
    if len(columns) > 1 or columns[0].numbers is not None:
        return ids
    spellings = columns[0].values
    if spellings.max() <= ids.numbers.max():
        return ids
    rows = pd.DataFrame({"id": ids.numbers, "spelling": spellings, "when": occasions.values})
    rows = rows[(rows >= 0).all(axis="columns")].drop_duplicates()
    together = rows[rows.duplicated(["id", "when"])].drop_duplicates(["id", "when"])["id"]
    distinct = np.isin(ids.numbers, together[together.duplicated()])
    fresh = ids.numbers.max() + 1 + spellings.astype(np.int32)
    return ids._replace(numbers=np.where(distinct, fresh, ids.numbers))


def _typed_columns(texts: Sequence[str], width: int) -> list[Column]:
    parts = [text.split(ID_JOINER, width - 1) + [""] * width for text in texts]
    return [Column.of(part[k] for part in parts) for k in range(width)]


def _matched(columns: Sequence[Column]) -> Codes:
    """A number for each row of these columns, one under another."""
    if len(columns) == 1 and _has_one_spelling_each(columns[0]):
        return columns[0].values if columns[0].numbers is not None else columns[0].codes
    if all(column.numbers is not None for column in columns):
        return Column.of_numbers(np.concatenate([column.numbers for column in columns])).values
    columns = [column.as_texts() for column in columns]
    if any(isinstance(column.texts, EncodedTexts) for column in columns):
        cells = np.concatenate([_encoded_keys(column.texts) for column in columns])
        cells = cells.astype(f"S{8 * math.ceil(cells.itemsize / 8)}", copy=False)
        blank = cells.view(np.uint8)[:: cells.itemsize] == 0
        numbers = np.where(blank, -1, numbered(cells))
    else:
        keys = [id_key(text) or None for column in columns for text in column.texts]
        numbers = pd.factorize(np.array(keys, dtype=object))[0].astype(np.int32)
    starts = accumulate((len(column.texts) for column in columns), initial=0)
    return np.concatenate(
        [numbers[start:].take(x.codes) for x, start in zip(columns, starts, strict=False)]
    )


def _has_one_spelling_each(column: Column) -> bool:
    """A quick test for a long column, which spares numbering its ids a second time."""
    if not isinstance(column.texts, EncodedTexts):
        return column.numbers is not None
    raw = column.texts.cells.tobytes()
    in_one_case = raw == raw.upper() or raw == raw.lower()
    return in_one_case and not _unusual(_in_lower_case(column.texts)).any()


def _encoded_keys(texts: Sequence[str]) -> NDArray[np.bytes_]:
    """``id_key`` of each text. Most of a million ids need only lower case, done all at once."""
    if not isinstance(texts, EncodedTexts):
        return np.array([id_key(text).encode() for text in texts], dtype=bytes)
    cells = _in_lower_case(texts)
    places = np.flatnonzero(_unusual(cells))
    if not len(places):
        return cells
    keys = np.array([id_key(texts[k]).encode() for k in places.tolist()], dtype=bytes)
    cells = cells.astype(max(cells.dtype, keys.dtype, key=lambda kind: kind.itemsize))
    cells[places] = keys
    return cells


def _in_lower_case(texts: EncodedTexts) -> NDArray[np.bytes_]:
    return np.frombuffer(texts.cells.tobytes().lower(), texts.cells.dtype)


def _unusual(cells: NDArray[np.bytes_]) -> NDArray[np.bool_]:
    """Which of these lower-case ids ``id_key`` might change further."""
    letters = cells.view(np.uint8).reshape(len(cells), cells.itemsize)
    unusual = letters[:, 0] <= ord("0")  # a blank, a space, a sign or a zero in front
    first_words = cells.view(np.uint64)[:: cells.itemsize // 8]
    marks = np.array([mark.encode()[:8] for mark in _NO_ID], dtype="S8").view(np.uint64)
    unusual |= pd.Index(first_words).isin(marks)
    raw = cells.tobytes()
    if not raw.isascii():
        unusual |= (letters > 127).any(axis=1)
    for piece in (b" ", b"\t", b".0", b",0"):
        if piece[:1] in raw:
            unusual |= np.strings.find(cells, piece) >= 0
    return unusual
