"""A file as its owner knows it: its first rows, and a line on each column."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import Column, Mask, Records
from measures.reading.formats.sheets import HEAD_ROWS, TextSheet, extent, lines_of
from measures.reading.labels.spelling import shortened, shown
from measures.reading.labels.words import is_missing

MOST_ROWS, MOST_COLUMNS = 100, 200
_MOST_CELLS = 5000
_ON_SCREEN = 8  # columns
_FIRST_ROWS = 4  # shown even if a filter leaves them out
_EXAMPLES = 4
_MOST_CHARACTERS = 100_000  # of a text that is shown as it is written


class PreviewLine(NamedTuple):
    number: int
    cells: Sequence[str]
    kept: bool = True


class Preview(NamedTuple):
    """``names`` is empty if the cells are shown as they lie. ``size`` is None if not yet known."""

    names: Sequence[str]
    lines: Sequence[PreviewLine]
    size: int | None
    width: int


def of_records(records: Records, in_use: Sequence[str], kept: Mask | None) -> Preview:
    """The first rows that are kept. In a wide file, the columns in use come first."""
    first = in_use if len(records.names) > _ON_SCREEN else ()
    names = list(dict.fromkeys([*first, *records.names[:MOST_COLUMNS]]))[:MOST_COLUMNS]
    columns = list(records.load(names).values())
    size = len(columns[0].codes)
    kept = np.ones(size, dtype=bool) if kept is None else kept
    rows = np.union1d(np.arange(min(size, _FIRST_ROWS)), np.flatnonzero(kept)[:MOST_ROWS])
    lines = [
        PreviewLine(
            records.first_line + row, [column.text(row) for column in columns], bool(kept[row])
        )
        for row in rows[: _height(len(names))].tolist()
    ]
    return Preview(names, lines, size, len(records.names))


def of_sheet(sheet: TextSheet) -> Preview | None:
    try:
        rows = sheet.head
    except TableError:
        return of_text(sheet.text)
    width = max(map(extent, rows), default=0)
    across = min(width, MOST_COLUMNS)
    lines = [PreviewLine(k + 1, row[:across]) for k, row in enumerate(rows[: _height(across)])]
    return Preview((), lines, len(rows) if len(rows) <= HEAD_ROWS else None, width)


def _height(columns: int) -> int:
    return min(MOST_ROWS, _MOST_CELLS // max(columns, 1))


def of_text(content: object) -> Preview | None:
    """For text that could not be split into cells, or decoded. Other files show nothing."""
    if isinstance(content, bytes) and b"\0" not in content[:4096]:
        content = content[:_MOST_CHARACTERS].decode(errors="replace")
    if not isinstance(content, str) or not content.strip():
        return None
    first = islice(
        lines_of(content[:_MOST_CHARACTERS].encode(errors="replace").decode()), MOST_ROWS
    )
    return Preview(
        (), [PreviewLine(k + 1, [text.rstrip()]) for k, text in enumerate(first)], None, 1
    )


def column_titles(records: Records) -> dict[str, str]:
    """For each column: its name, its question or code if it has one, and a few of its values."""
    codes = records.short_codes
    try:
        columns = records.load(records.names)
    except TableError:
        columns = {}
    titles = {}
    for name in records.names:
        about = (codes.get(name), name, records.questions.get(name))
        title = " · ".join(shortened(text, 90) for text in about if text)
        titles[name] = f"{title}  [{_examples(columns[name])}]" if name in columns else title
    return titles


def _examples(column: Column) -> str:
    if column.numbers is None:
        texts = [shown(text) for text in column.texts[: 2 * _EXAMPLES]]
    else:
        texts = [column.text(row) for row in np.flatnonzero(column.codes == 0)[: 2 * _EXAMPLES]]
    values = [text for text in dict.fromkeys(texts) if not is_missing(text)]
    listed = [shortened(text, 24) for text in values[:_EXAMPLES]]
    return ", ".join([*listed, "…"] if len(values) > _EXAMPLES else listed) or "empty"
