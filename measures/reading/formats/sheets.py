"""A rectangle of text cells, whatever format it came from."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.reading import limits
from measures.reading.formats.columns import BLANK_MARKS, Column
from measures.reading.labels.spelling import clean, key

HEAD_ROWS = 1000
_WIDE = 100  # columns
Row = list[str]
NOTHING_TO_READ = "There is nothing to read. Paste a table, or choose a file with data."
SKIPPED = "Percentages and other figures beside the counts were ignored."

_FILLER = "\x01filler\x01"
_WIDEST_BYTES = 48  # a column with longer cells is read as strings

_BAD_QUOTES = (
    "A quotation mark opens a cell and is never closed, or the file is cut short. "
    "Correct the quotation marks, or save the file again."
)


@dataclass(frozen=True)
class TextSheet:
    """Delimited text. Its first rows decide the layout; pandas reads the rest of a long file.

    ``merged`` holds the top, left, bottom and right of each merged range, inclusive.
    """

    text: str
    delimiter: str
    notes: tuple[str, ...] = ()
    merged: tuple[tuple[int, int, int, int], ...] = ()
    is_workbook: bool = False

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]], notes: Iterable[str] = ()) -> "TextSheet":
        buffer = io.StringIO()
        csv.writer(buffer, delimiter="\t", lineterminator="\n").writerows(rows)
        return cls(buffer.getvalue(), "\t", tuple(notes))

    def _rows(self, text: str) -> Any:
        """A reader of the csv module, which also knows how many lines it has read."""
        return csv.reader(lines_of(text), delimiter=self.delimiter, skipinitialspace=True)

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, blank ones included, so that positions are line numbers."""
        rows = self._rows(self.text)
        head, cleaned = [], cache(clean)  # a wide file repeats a few values millions of times
        try:
            for row in islice(rows, HEAD_ROWS + 1):
                if any(row[limits.MAX_COLUMNS :]):
                    limits.check_shape(1, len(row))
                head.append(list(map(cleaned, row[: limits.MAX_COLUMNS])))
        except csv.Error:
            raise TableError(_BAD_QUOTES) from None
        if len(head) <= HEAD_ROWS:
            self._check_quotes()
        return head

    @property
    def complete(self) -> bool:
        """Whether the head is all there is."""
        return len(self.head) <= HEAD_ROWS

    def unmerged(self, start: int) -> "TextSheet":
        """With the value of each merged range from the row ``start`` on in all of its cells."""
        ranges = [area for area in self.merged if area[0] >= start]
        if not ranges:
            return self
        rows = list(csv.reader(lines_of(self.text), delimiter=self.delimiter))
        for top, left, bottom, right in ranges:
            value = cell_at(rows[top], left) if top < len(rows) else ""
            # A line with nothing else on it is a heading or a footnote.
            if value and (bottom > top or len(filled(rows[top])) > 1):
                for row in rows[top : bottom + 1]:
                    row += [""] * (right + 1 - len(row))
                    row[left : right + 1] = [value] * (right + 1 - left)
        return TextSheet.of(
            rows, [*self.notes, "Each merged cell was read in every cell it spans."]
        )

    def columns(
        self, positions: Sequence[int], start: int, kinds: Mapping[int, type], mark: str = "."
    ) -> list[Column]:
        """Whole columns from the row ``start`` on.

        ``kinds`` marks the columns of many values, to be read as ``float``, ``bytes`` or ``str``.
        """
        if self.complete:
            return [Column.of(cell_at(row, i) for row in self.head[start:]) for i in positions]
        numbers = [i for i in positions if kinds.get(i) is float]
        texts = self._text_types(start, kinds)
        # pandas spends milliseconds on each column's categories, and again for each chunk of rows.
        wide = len(positions) >= _WIDE
        usual = "object" if wide else "category"
        width = max(*positions, *map(len, self.head[start:])) + 1

        # A first row of text keeps pandas from turning the categories into numbers.
        first = ["0" if i in numbers else _FILLER for i in range(width)]
        top = "".join(self.delimiter.join(map(str, row)) + "\n" for row in (range(width), first))
        data = (top + self.text[self._offset(start) :]).encode()
        lines = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))
        limits.check_shape(int(lines), width - 1, limits.SPARE_ROWS)
        try:
            frame = pd.read_csv(
                io.BytesIO(data),
                sep=self.delimiter,
                usecols=list(positions),
                dtype={str(i): float if i in numbers else texts.get(i, usual) for i in positions},
                decimal=mark,
                index_col=False,
                low_memory=not wide,
                na_filter=bool(numbers),
                keep_default_na=False,
                na_values={str(i): list(BLANK_MARKS) for i in numbers},
                skip_blank_lines=False,
                # Slow, and needed only before a quotation mark: labels are trimmed later.
                skipinitialspace='"' in self.text and f"{self.delimiter} " in self.text,
            )
        except ValueError:
            if not numbers:
                raise TableError(_BAD_QUOTES) from None
            return self.columns(positions, start, dict.fromkeys(kinds, bytes))
        if any(_is_cut_short(frame[str(i)].to_numpy()) for i in kinds):
            return self.columns(positions, start, dict.fromkeys(kinds, str))
        return [_column(frame[str(i)]) for i in positions]

    def _text_types(self, start: int, kinds: Mapping[int, type]) -> dict[int, str]:
        """Bytes of a fixed width, with room to spare, are read much faster than strings."""
        sizes = {i: max(len(cell_at(row, i).encode()) for row in self.head[start:]) for i in kinds}
        types = dict.fromkeys(kinds, "object")
        for i, kind in kinds.items():
            if kind is bytes and sizes[i] < _WIDEST_BYTES:
                words = sizes[i] // 8 + 2  # of 8 bytes, as ``Column.of_bytes`` needs
                types[i] = f"S{8 * words}"
        return types

    def _offset(self, row: int) -> int:
        """Where a row begins in the text; a quoted cell can span lines."""
        rows = self._rows(self.text)
        list(islice(rows, row))
        return sum(map(len, islice(lines_of(self.text), rows.line_num)))

    def _check_quotes(self) -> None:
        """The csv module takes an unclosed quotation mark to run to the end, without a word."""
        if '"' in self.text:
            # A mark on a line of its own comes back alone, unless an open cell swallows it.
            try:
                *_, last = self._rows(self.text + "\n\0")
            except csv.Error:
                last = []
            if last != ["\0"]:
                raise TableError(_BAD_QUOTES)


def _is_cut_short(cells: np.ndarray) -> bool:
    """Whether some cell of a fixed width is full to its last byte."""
    if cells.dtype.kind != "S":
        return False
    return bool(cells.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize].any())


def _column(cells: pd.Series) -> Column:
    """The column that pandas has read, without its first row, which is filler."""
    if cells.dtype == float:
        return Column.of_numbers(cells.to_numpy()[1:])
    if cells.dtype.kind == "S":
        return Column.of_bytes(cells.to_numpy()[1:])
    if cells.dtype == object:
        return Column.of(cells.to_numpy()[1:])
    codes, texts = cells.cat.codes.to_numpy(), cells.cat.categories.tolist()
    filler, codes = codes[0], codes[1:]
    del texts[filler]
    # Every code above the filler's moves down by one. Subtracting the mask is the quick way.
    return Column(codes - (codes > filler), texts)


def lines_of(text: str) -> Iterator[str]:
    """Each line with its line break, without splitting all of a long text at once."""
    return (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def cell_at(row: Row, position: int) -> str:
    return row[position] if 0 <= position < len(row) else ""


def filled(row: Sequence[str]) -> Row:
    return [cell for cell in row if cell]


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2… or 1, 2, 3…"""
    return any(list(map(key, cells)) == [str(i + x) for i in range(len(cells))] for x in (0, 1))


class FaultyTable(TableError):
    """The sheet does have a table of counts, but not one that can be read."""


def several_tables() -> TableError:
    return FaultyTable(
        "There are several tables here, or one table printed in parts. Keep only one, in one "
        "piece. To compare groups, give one row a subject or a cell, with a column for the group."
    )


def extent(row: Row) -> int:
    """The row's length without its trailing blanks."""
    return next((i for i in range(len(row), 0, -1) if row[i - 1]), 0)
