"""Where data with one row a subject or a cell begin, and what their columns are called."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import takewhile, zip_longest
from statistics import mode
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading import limits
from measures.reading.formats.columns import (
    EXACT_DIGITS,
    MAX_SPELLINGS_AT_START,
    Column,
    Form,
    NamedColumns,
    Records,
    distinct_names,
)
from measures.reading.formats.parts import FilePart
from measures.reading.formats.sheets import Row, TextSheet, cell_at, extent, filled
from measures.reading.formats.surveys import survey_header, with_arms
from measures.reading.labels.numerals import is_number, plain_decimal_mark
from measures.reading.labels.scales import on_one_scale
from measures.reading.labels.spelling import key, shown
from measures.reading.labels.words import is_missing, is_total, is_variable_name
from measures.reading.questions import Choice, Question, error_in

_SAMPLE_CELLS = 20_000
_SAMPLE_COLUMNS = 300
_SAMPLE_ROWS = 30  # the least that a sample has, and those under a row that it is compared with
_LINES_FOR_WIDTH = 200
_MOST_TITLES = 8
_MOST_FURTHER_HEADINGS = 3
_ROWS_TO_SHOW_REPEATS = 20  # among fewer, a value that never recurs is no surprise
_EXACT_WHOLE = re.compile(rf"\d{{0,{EXACT_DIGITS}}}")


class Header(NamedTuple):
    """The columns' ``names``, if they have any, and the row at which the data ``start``."""

    names: Row | None
    start: int
    width: int
    titled: bool = False
    """Whether there is text above the names."""
    doubtful: int = 0
    """How many of the first rows of data may be headings after all."""
    codes: Row | None = None
    """A survey's short names for its columns."""


def column_names(sheet: TextSheet, headings: int | None) -> tuple[str, ...]:
    return tuple(_positions(sheet, _header(sheet.head, headings)))


def records_of(part: FilePart, headings: int | None, decimal: str | None) -> Records:
    """Return a file or sheet as named columns. What is parsed is kept until the options change."""
    if isinstance(part.data, TableError):
        raise part.data
    if (headings, decimal) not in part.parsed:
        records = part.data
        if isinstance(records, TextSheet):
            records = _sheet_records(records, headings, decimal)
            with suppress(TableError):  # it is raised again when a column is needed
                records.load(records.names if part.all_columns else ())
        part.parsed.clear()
        part.parsed[headings, decimal] = with_arms(records)
    return part.parsed[headings, decimal]


def forms_of(
    parts: Sequence[tuple[str, FilePart]], headings: int | None, decimal: str | None
) -> list[Form]:
    """Return each file or sheet as named columns. Among several, a fault says which it is in."""
    forms = []
    for title, part in parts:
        try:
            forms.append(Form(title, records_of(part, headings, decimal)))
        except TableError as error:
            raise (error_in(title, error) if len(parts) > 1 else error) from None
    return forms


def _sheet_records(sheet: TextSheet, headings: int | None, decimal: str | None) -> Records:
    """Return the sheet as named columns, each of which is parsed when it is first asked for."""
    header = _header(sheet.head, headings)
    positions = _positions(sheet, header)
    _check_header(header, len(positions))
    whole = sheet.unmerged(header.start)
    notes = [*whole.notes]
    if header.titled:
        notes.append("Text above the data was ignored.")
    if header.names is None:
        notes.append("The first row was read as data, not as column names.")
    if header.codes is not None:
        notes.append("The survey's questions name the columns.")
    high_cardinality = (
        {} if sheet.complete else _high_cardinality(sheet.head[header.start :], positions)
    )
    loaded: NamedColumns = {}

    def load(names: Sequence[str]) -> NamedColumns:
        if new := [name for name in names if name not in loaded]:
            many = {
                positions[name]: high_cardinality[name] for name in new if name in high_cardinality
            }
            # One column past the last shows the rows that have too many cells.
            wanted = [*(positions[name] for name in new), header.width]
            kinds, mark = _kinds(many, decimal, sheet.delimiter)
            *columns, beyond = whole.columns(wanted, header.start, kinds, mark)
            limits.check_shape(len(beyond.codes), 1)
            if not sheet.is_workbook:  # whose cells cannot slip into another column
                _check_width(beyond, header.start)
            loaded.update(zip(new, columns, strict=True))
        return {name: loaded[name] for name in names}

    return Records(
        tuple(positions),
        load,
        high_cardinality,
        first_line=header.start + 1,
        delimiter=sheet.delimiter,
        named=header.names is not None,
        aliases={cell_at(header.codes, i): x for x, i in positions.items()} if header.codes else {},
        notes=tuple(notes),
    )


def _high_cardinality(first_rows: list[Row], positions: Mapping[str, int]) -> dict[str, Row]:
    """The first cells of each column that already has too many values to be categories."""
    down = list(zip_longest(*first_rows, fillvalue=""))
    first = {name: list(down[i]) for name, i in positions.items() if i < len(down)}
    return {
        name: cells for name, cells in first.items() if len(set(cells)) > MAX_SPELLINGS_AT_START
    }


def _kinds(
    first_cells: Mapping[int, Row], decimal: str | None, delimiter: str
) -> tuple[dict[int, type], str]:
    """Which columns of many values hold plain numbers, and their decimal mark."""
    marks = {i: plain_decimal_mark(cells, decimal) for i, cells in first_cells.items()}
    mark = next((x for x in marks.values() if x and x != delimiter), ".")
    whole = {i for i, cells in first_cells.items() if all(map(_EXACT_WHOLE.fullmatch, cells))}
    return {i: float if marks[i] == mark or i in whole else bytes for i in marks}, mark


def _check_header(header: Header, columns: int) -> None:
    if columns < 2:
        raise TableError(
            "Only one column was found, and paired data need two. Separate the cells of each row "
            "with tabs or commas, or choose the separator."
        )
    if header.names is not None and len(header.names) < header.width:
        raise TableError(
            f"There are {header.width} columns but {len(header.names)} column names, so they "
            "cannot be matched. Name every column, and separate the names with tabs or commas."
        )
    if header.doubtful and header.names is None:
        raise Question(
            "The first row, “A” and “B”, may be a header or a subject.",
            [Choice("It holds names", {"header": True}), Choice("It is data", {"header": False})],
        )
    if header.doubtful:
        raise more_headings(
            f"Lines {header.start} and {header.start + 1} both look like column names.",
            header.doubtful,
        )


def more_headings(doubt: str, rows: int) -> Question:
    """The question whether so many rows under the column names are headings too."""
    return Question(
        doubt,
        [
            Choice(f"The first {rows + 1} rows are headings", {"header": rows + 1}),
            Choice("Only the first row is a heading", {"header": True}),
        ],
    )


def _check_width(beyond: Column, start: int) -> None:
    too_long = np.flatnonzero(beyond.where(str.strip))
    if too_long.size:
        line = too_long[0]
        raise TableError(
            f"Line {start + line + 1} has more cells than the other lines, so its values may be in "
            "the wrong columns. Put quotation marks around labels that hold a separator, or "
            "remove the extra cells."
        )


def _positions(sheet: TextSheet, header: Header) -> dict[str, int]:
    """Each column's position, by its name. One with neither a name nor a value is left out."""
    body = sheet.head[header.start :]
    names = [shown(cell_at(header.names or [], i)) for i in range(header.width)]
    used = [i for i, name in enumerate(names) if name or any(cell_at(row, i) for row in body)]
    return dict(zip(distinct_names(names[i] for i in used), used, strict=True))


def _header(rows: list[Row], wanted: int | None) -> Header:
    """``wanted`` is the option ``header``: None, False, True or a number of rows."""
    if wanted is not False and (survey := survey_header(rows)):
        return Header(survey.questions, survey.start, len(survey.questions), codes=survey.codes)
    lines, width = _full_lines(rows)
    if not lines:
        return Header(None, 0, 1)
    sample = _Sample([rows[i] for i in lines[: max(_SAMPLE_ROWS, _SAMPLE_CELLS // width)]], width)
    place = 0 if wanted is False else _past_titles(sample, lines)
    top, line = rows[lines[place]], lines[place]
    has_names = sample.is_names(place) if wanted is None else wanted
    if not has_names:
        start = _first_subject(rows, line, sample)
        width = max(width, mode(len(rows[i]) for i in lines))
        # “A” and “B” are as likely to be two raters' names as one subject's grades.
        unsure = wanted is None and list(map(key, filled(top))) == ["a", "b"] and sample.repeats
        return Header(None, start, width, titled=_has_text(rows[:start]), doubtful=int(unsure))
    if extent(top) == width - 1 and top[0] and sample.has_index(place):
        top = ["", *top]  # R and pandas print no name over the row names
    under = range(place + 1, len(lines))[:_MOST_FURTHER_HEADINGS]
    doubtful = len(list(takewhile(sample.is_heading, under))) if wanted is None else 0
    start, width = line + (wanted or 1), max(width, extent(top))
    return Header(top, start, width, titled=_has_text(rows[:line]), doubtful=doubtful)


def _has_text(rows: list[Row]) -> bool:
    return any(map(any, rows))


def _full_lines(rows: list[Row]) -> tuple[list[int], int]:
    """The lines of several cells, from the first that is about as full as most; and their width."""
    lines = [i for i, row in enumerate(rows) if len(row) - row.count("") > 1 and row[0][:2] != "# "]
    if not lines:
        return [], 0
    usual = mode(len(filled(rows[i])) for i in lines[:_LINES_FOR_WIDTH])
    width = mode(extent(rows[i]) for i in lines[:_LINES_FOR_WIDTH])
    first = next(n for n, i in enumerate(lines) if len(filled(rows[i])) >= usual - 1)
    return lines[first:], width


def _past_titles(sample: "_Sample", lines: list[int]) -> int:
    """The place in the sample of the first row that is no title."""
    place = 0
    while place < min(_MOST_TITLES, len(lines) - 2):
        if not sample.is_title(place, apart=lines[place + 1] > lines[place] + 1):
            break
        place += 1
    return place


def _first_subject(rows: list[Row], line: int, sample: "_Sample") -> int:
    """Going back from ``line``: a first subject with a missing value is not a title."""
    while line and any(sample.recurs(cell) for cell in filled(rows[line - 1])):
        line -= 1
    return line


class _Sample:
    """The first rows, for judging whether one of them is like the others.

    ``times`` counts each value, but not in later copies of the first row, which may be repeated
    names. ``repeats`` says that some column has few values, so that a new value stands out.
    """

    def __init__(self, rows: list[Row], width: int) -> None:
        self.rows, self.width = rows, width
        self.times = Counter(map(key, filled(rows[0])))
        for cell, times in Counter(x for row in rows if row != rows[0] for x in row if x).items():
            self.times[key(cell)] += times
        enough = len(rows) >= _ROWS_TO_SHOW_REPEATS
        self.repeats = enough and any(self._few_values(i) for i in range(width))

    def _few_values(self, position: int) -> bool:
        return len({cell_at(row, position) for row in self.rows}) <= len(self.rows) / 4

    def recurs(self, cell: str) -> bool:
        return self.times[key(cell)] > 1

    def is_new(self, place: int) -> bool:
        """Whether no cell of this row is a category seen elsewhere."""
        own = Counter(map(key, filled(self.rows[place])))
        following = filled(self.rows[-1])[:20]
        alike = any(on_one_scale(x, y) for x in list(own)[:20] for y in following)
        if alike or any(map(is_missing, own)):
            return False
        return (len(own) > 1 or self.repeats) and all(self.times[x] <= n for x, n in own.items())

    def is_heading(self, place: int) -> bool:
        """Whether a row under the column names looks like more of them."""
        if place >= len(self.rows) or any(map(is_number, self.rows[place])):
            return False
        return self.is_new(place) and (self.repeats or self.over_numbers(place) > 1)

    def is_title(self, place: int, apart: bool) -> bool:
        """Whether this row is a caption or export details, with the column names still to come."""
        top, following = filled(self.rows[place]), filled(self.rows[place + 1])
        if any(map(self.recurs, top)) or sum(map(is_variable_name, top)) >= 2:
            return False
        if top[0].endswith(":") or self._names_variables(place + 1):
            return True
        named = self.is_new(place + 1) and not any(map(is_number, following))
        sure = self.over_numbers(place + 1) or self.repeats
        return bool(named and sure and (apart or len(top) < len(following)))

    def _names_variables(self, place: int) -> bool:
        """Whether this row has two names such as “before” that are not values in other rows."""
        names = {key(cell) for cell in self.rows[place] if is_variable_name(cell)}
        others = (cell for row in self.rows if row != self.rows[place] for cell in row)
        return len(names) >= 2 and len(names.difference(map(key, others))) >= 2

    def over_numbers(self, place: int) -> int:
        """How many of this row's words stand over columns of numbers."""
        count = 0
        for i, cell in enumerate(self.rows[place][: min(self.width, _SAMPLE_COLUMNS)]):
            below = [cell_at(row, i) for row in self.rows[place + 1 : place + _SAMPLE_ROWS]]
            below = [text for text in below if not is_missing(text) and not is_total(text)]
            if not is_missing(cell) and not is_number(cell) and not self.recurs(cell):
                count += sum(map(is_number, below)) > 0.8 * len(below)
        return count

    def is_names(self, place: int) -> bool:
        """Whether this row holds the columns' names rather than a first subject."""
        row = self.rows[place]
        if self.over_numbers(place) or sum(map(is_variable_name, row[:_SAMPLE_COLUMNS])) >= 2:
            return True
        if not row[0] and all(row[1:]) and self.has_index(place):
            return True
        below = self.rows[place + 1 : place + _SAMPLE_ROWS]
        if all(map(is_number, filled(row))):  # years over small codes, or numbers over words
            years = all(len(x) == 4 for x in filled(row)) and self.repeats
            worded = not any(is_number(x) for other in below for x in other)
            return self.is_new(place) and (years or worded)
        # “P01” over “P02” and “P03” is the first id, though it never recurs.
        shapes = {re.sub(r"\d+", "0", other[0]) for other in below}
        has_an_id = re.search(r"\d", row[0]) and shapes == {re.sub(r"\d+", "0", row[0])}
        has_a_code = any(cell.isdecimal() and len(cell) < 4 for cell in row)
        return self.is_new(place) and not has_an_id and not has_a_code

    def has_index(self, place: int) -> bool:
        """Whether the rows under this one each begin with a name or number of their own."""
        first = [row[0] for row in self.rows[place + 1 :]]
        return len(set(first)) == len(first) > 1 and all(first)
