"""Where a table of counts lies among titles, headings and footnotes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from measures.errors import TableError
from measures.reading.formats.sheets import (
    NOTHING_TO_READ,
    FaultyTable,
    Row,
    TextSheet,
    cell_at,
    counts_up,
    extent,
    filled,
    several_tables,
)
from measures.reading.labels.numerals import is_number, is_value
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.labels.words import COUNTS, SHARES, is_caption, is_summary_name, is_total
from measures.table import MAX_CATEGORIES

_MOST_STUB_COLUMNS = 4
_MOST_HEADERS = 250
_MOST_CELLS = 6 * MAX_CATEGORIES**2  # the largest table, with several figures to a cell


@dataclass(frozen=True)
class CountsBlock:
    """A table, with the rows ``above`` it, ``between`` header and body, and ``below``.

    ``header`` is aligned with ``body``, whose labels are in column ``stub`` (−1 for none).
    """

    above: list[Row]
    header: Row | None
    between: list[Row]
    body: list[Row]
    stub: int
    below: list[Row]
    has_matching_labels: bool = False

    @property
    def width(self) -> int:
        return max(map(extent, [self.header or [], *self.body]))


def find_block(sheet: TextSheet, header: int | None) -> CountsBlock | None:
    """Find a table whose two sides' labels match or, failing that, any block of numbers."""
    if sheet.complete and not any(map(any, sheet.head)):
        raise TableError(NOTHING_TO_READ)
    if not sheet.complete or sum(len(row) - row.count("") for row in sheet.head) > _MOST_CELLS:
        return None
    rows = compact(sheet.head)
    if header is not False:
        for arranged in (realigned(rows), labels_first(rows)):
            if block := labelled_block(arranged, any_corner=header is True):
                return replace(block, has_matching_labels=True)
    block = plain_block(rows, header)
    if block and _is_one_square_under_another(block):
        raise several_tables()
    return block


def _is_one_square_under_another(block: CountsBlock) -> bool:
    """Tell whether the labels down the side start again, in a block with no headings."""
    if block.header or block.stub != 0:
        return False
    labels = [row[0] for row in block.body]
    size = len(set(labels))
    numbers = all(is_value(cell) for row in block.body for cell in filled(row[1:]))
    repeats = size < len(labels) and labels == labels[:size] * (len(labels) // size)
    square = size <= block.width - 1 <= size + 2  # with up to two columns of totals
    return numbers and repeats and size > 3 and square


def compact(rows: list[Row]) -> list[Row]:
    """Without empty rows, and without empty columns in front."""
    rows = [row for row in rows if any(row)]
    indent = min((next(i for i, cell in enumerate(row) if cell) for row in rows), default=0)
    return [row[indent:] for row in rows]


def labels_first(rows: list[Row]) -> list[Row]:
    """With the last column moved to the front, for a table labelled on the right."""
    last = max(map(extent, rows), default=1) - 1
    return [[cell_at(row, last), *row[:last]] for row in rows]


def realigned(rows: list[Row]) -> list[Row]:
    """With the rows lined up, where a web page's paste has a name in the first row only."""
    shapes = [(len(row), next((i for i, x in enumerate(row) if is_value(x)), 0)) for row in rows]
    for i, ((size, first), following) in enumerate(pairwise(shapes)):
        if first == 2 and size > 3 and rows[i][0] and following == (size - 1, 1):
            moved = (
                ["", *row] if shape == following else row
                for shape, row in zip(shapes, rows, strict=True)
            )
            return rows[: i + 1] + list(moved)[i + 1 :]
    return rows


def labelled_block(rows: list[Row], any_corner: bool) -> CountsBlock | None:
    """The table whose column labels come back as its row labels, if there is one."""
    block = next(_labelled_blocks(rows, any_corner), None)
    if block is None:
        return None
    if next(_labelled_blocks(block.below, False), None):
        raise several_tables()
    labels = {key(cell) for cell in filled(block.header or []) if not is_total(cell)}
    labels = {label for label in labels if not is_summary_name(label)}
    for row in block.below:
        if key(cell_at(row, block.stub)) in labels and _has_values(row, block.stub):
            raise FaultyTable(
                f"The row {quoted([row[block.stub]])} stands apart from the table, after text or "
                "totals. Remove what is between, or, if there are several tables, keep only one."
            )
    return block


def plain_block(rows: list[Row], header: int | None) -> CountsBlock | None:
    """The longest run of rows of numbers, with whatever labels it has."""
    run = _longest_run(rows)
    if run is None:
        return None
    start, end = run[0], run[-1] + 1
    if (header is True and start == 0) or (header is None and _starts_with_labels(rows, run)):
        start += 1
    body = rows[start:end]
    width, stub = max(map(extent, body)), _stub_of(body)
    top = start - 1
    if stub == 0 and top > 0 and extent(rows[top]) == 1:
        top -= 1  # the row variable's name has a line of its own, under the column labels
    names = rows[top] if top >= 0 and header is not False else []
    if not names or len(filled(names)) < max(min(2, width - 1), width - stub - 2):
        return CountsBlock(rows[:start], None, [], body, stub, rows[end:])
    names, stub = _aligned(names, body, stub)
    return CountsBlock(rows[:top], names, rows[top + 1 : start], body, stub, rows[end:])


def _longest_run(rows: list[Row]) -> list[int] | None:
    """The positions of its rows. There is none if another run is as wide: that may be a table."""
    runs: list[list[int]] = []
    for i, row in enumerate(rows):
        if _has_values(row, 0) or (is_value(row[0]) and len(row) > 1):
            if not runs or runs[-1][-1] != i - 1:
                runs.append([])
            runs[-1].append(i)
    run = max(runs, key=len, default=[])
    if len(run) < 2:
        return None
    if any(len(x) > 1 and extent(rows[x[0]]) == extent(rows[run[0]]) for x in runs if x != run):
        return None
    return run


def _starts_with_labels(rows: list[Row], run: list[int]) -> bool:
    """Whether the first row of numbers, such as 1, 2, 3, heads rows that are labelled in words."""
    first, *others = (rows[i] for i in run)
    if len(others) < 2 or not all(row[0] and not is_value(row[0]) for row in others):
        return False
    completes_a_square = len(others) == len(first) - 2
    has_a_heading = run[0] > 0 and len(filled(rows[run[0] - 1])) == len(first)
    return (not first[0] or counts_up(first[1:])) and not completes_a_square and not has_a_heading


def _stub_of(body: list[Row]) -> int:
    """0 if the first column is mostly words or is empty, and −1 if it holds counts."""
    cells = filled(_column(body, 0))
    words = [cell for cell in cells if not is_value(cell)]
    return 0 if len(words) > len(body) / 2 or not cells else -1


def _aligned(names: Row, body: list[Row], stub: int) -> tuple[Row, int]:
    """The header and the stub. A corner that is blank or left out shows a column of labels."""
    width = max(map(extent, body))
    lacks_a_corner = names[0] and extent(names) == width - 1
    if lacks_a_corner and (stub == 0 or counts_up(_column(body, 0))):
        return ["", *names], 0
    if not names[0] and extent(names) == width:
        return names, 0
    return names, stub


def _column(rows: list[Row], position: int) -> Row:
    return [cell_at(row, position) for row in rows]


def _has_values(row: Row, stub: int) -> bool:
    return any(is_value(cell) for cell in row[stub + 1 :] if cell)


def _labelled_blocks(rows: list[Row], any_corner: bool) -> Iterator[CountsBlock]:
    """Each block under a row whose cells come back down one of the first columns."""
    margins = [[key(cell) for cell in _column(rows, i)] for i in range(_MOST_STUB_COLUMNS)]
    kinds = [[x and is_value(x) for x in row[:12]] for row in rows[: _MOST_HEADERS + 1]]
    for top, row in enumerate(rows[:_MOST_HEADERS]):
        if top and kinds[top - 1 : top + 2] == [kinds[top]] * 3:
            continue  # one of many rows alike
        if top and _goes_on_with_numbers(row, rows[top - 1]):
            continue
        keys = {key(cell) for cell in filled(row)}
        scored = [
            (score, block)
            for stub, margin in enumerate(margins)
            if len(keys.intersection(margin[top + 1 : top + 500])) >= 2
            for block in _candidates(rows, top, stub)
            if (score := _matches(block, any_corner))
        ]
        if scored:
            # Of two columns that could be the labels, the first is a data frame's index.
            yield max(scored, key=lambda one: (one[0], one[1].stub))[1]


def _goes_on_with_numbers(row: Row, above: Row) -> bool:
    """Whether it is a row of numbers under one at least as full, and so no header."""
    if not _has_values(above, 0) or not 2 < len(filled(row)) <= len(filled(above)):
        return False
    return all(map(is_value, filled(row[1:])))


def _candidates(rows: list[Row], top: int, stub: int) -> Iterator[CountsBlock]:
    """The block under this header as it stands, and moved right if it has no corner cell."""
    header = rows[top]
    start, end = _body_under(rows, top, stub)
    body = rows[start:end]
    if len(body) < 2:
        return
    parts = (rows[top + 1 : start], body, stub, rows[end:])
    yield CountsBlock(rows[:top], header, *parts)
    width = max(map(extent, body))
    first = next((i for i in range(stub + 1, width) if any(map(is_value, _column(body, i)))), 0)
    indent = next(i for i, cell in enumerate(header) if cell)
    if indent < first and extent(header) - indent <= width - first:
        yield CountsBlock(rows[:top], [""] * first + header[indent:], *parts)
    if stub == 1 and extent(header) == width - 1 and counts_up(_column(body, 0)):
        yield CountsBlock(rows[:top], ["", *header], *parts)  # R and pandas give the index no name


def _body_under(rows: list[Row], top: int, stub: int) -> tuple[int, int]:
    """Where the rows of counts start and end. After the totals, only a known label goes on."""
    header = rows[top]
    labels = {key(cell) for cell in filled(header)}
    start = top + 1
    while start < min(top + 4, len(rows)) and not _is_row(rows[start], stub, labels):
        start += 1
    end, past_totals = start, False
    while end < len(rows) and rows[end] != header and _is_row(rows[end], stub, labels):
        label = cell_at(rows[end], stub) or "".join(rows[end][:stub])
        if past_totals and label and key(label) not in labels:
            break
        past_totals = past_totals or (end > start and is_total(label))
        end += 1
    return start, end


def _is_row(row: Row, stub: int, labels: set[str]) -> bool:
    label = key(cell_at(row, stub))
    if _has_values(row, stub) or (label in labels and not is_caption(label)):
        return True
    # Short words where the counts should be are a fault to report, not a remark to skip.
    cells = [loose_key(cell).strip("()") for cell in row[stub + 1 :]]
    short = all(0 < len(cell) <= 6 and cell not in COUNTS | SHARES for cell in cells)
    return bool(label) and short and len(cells) >= max(2, len(labels) - 1)


def _matches(block: CountsBlock, any_corner: bool) -> int:
    """How many column labels are also row labels, or 0 if that looks like chance."""
    header, stub = block.header or [], block.stub
    down = [key(cell) for cell in filled(_column(block.body, stub))]
    across = [(i, key(cell)) for i, cell in enumerate(header) if i > stub and cell]
    shared = [(i, label) for i, label in across if label in down and not is_total(label)]
    if len({label for _, label in shared}) < 2 or not _hold_counts(block, [i for i, _ in shared]):
        return 0
    if any(is_number(label) for _, label in shared):
        names = [label for _, label in across if not is_total(label)]
        if is_number(cell_at(header, stub)) and not any_corner:
            return 0
        if not _numbers_are_labels(down, names, len(shared)):
            return 0
    return len(shared)


def _hold_counts(block: CountsBlock, positions: list[int]) -> bool:
    """Most cells will do, so that a typing slip is reported and does not hide the table."""
    columns = [[is_value(cell) for cell in filled(_column(block.body, i))] for i in positions]
    has_words = any(len(column) > 2 and not any(column) for column in columns)
    return sum(map(sum, columns)) > sum(map(len, columns)) / 2 and not has_words


def _numbers_are_labels(down: Row, across: Row, shared: int) -> bool:
    """Small numbers recur by chance, so as labels they must be distinct and mostly shared."""
    distinct = len(set(across)) == len(across) and len(set(down)) >= 0.6 * len(down)
    near_square = len(set(down)) <= 2 * len(across) + 2
    return distinct and near_square and shared >= 0.6 * min(len(across), len(down))
