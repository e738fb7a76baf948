"""The labels, names and cells of a located table, without its sub-rows of percentages."""

import re
from typing import NamedTuple

from measures.errors import TableError
from measures.reading.count.crosstab.locating import CountsBlock
from measures.reading.count.crosstab.summaries import find_summaries
from measures.reading.formats.sheets import (
    SKIPPED,
    Row,
    cell_at,
    counts_up,
    extent,
    filled,
    several_tables,
)
from measures.reading.labels.numerals import is_number, is_value
from measures.reading.labels.spelling import key, loose_key, quoted, shown
from measures.reading.labels.words import COUNTS, SHARES, is_caption, is_total
from measures.reading.plan import Plan
from measures.reading.questions import Choice, Question

# A size after a label, as in “Drug (n = 40)” or “Yes, n (%)”.
_SIZE = re.compile(r"(?<=\S),? (?:\(?[nN] ?= ?[\d,. ]+\)?|(?:[nN]|No\.) ?\(%\))$")


class Cells(NamedTuple):
    """A label is blank where the table has none."""

    texts: list[Row]
    rows: Row
    columns: Row
    notes: list[str]


def cells_of(block: CountsBlock, plan: Plan) -> Cells:
    kept, columns, skipped = _counts_alone(block)
    notes = [SKIPPED] if skipped else []
    remarks = _remarks(columns, kept)
    notes += [
        f"The column of text {quoted([columns[j] or str(j + 1)])} was ignored." for j in remarks
    ]
    columns = {j: shown(_SIZE.sub("", x)) for j, x in columns.items() if j not in remarks}
    kept = [(shown(_SIZE.sub("", label)), row) for label, row in kept]
    cells = _cells(kept, columns, notes)
    down, across = find_summaries(cells.texts, cells.rows, cells.columns, plan)
    if aside := [*(cells.columns[j] for j in across), *(cells.rows[i] for i in down)]:
        titles = dict.fromkeys(label or "(no label)" for label in aside)
        notes.append(f"Left out as summaries, not categories: {quoted(titles)}.")
    kept = [row for i, row in enumerate(kept) if i not in down]
    columns = dict(x for j, x in enumerate(columns.items()) if j not in across)
    if not columns or not kept:
        raise TableError("The table has no column of counts. Give counts, not only percentages.")
    _check_lengths(kept, max(columns) + 1)
    cells = _cells(kept, columns, notes)
    unlabelled = block.header is None and block.stub < 0
    return _numbered(cells, plan.header) if unlabelled else cells


def _counts_alone(block: CountsBlock) -> tuple[list[tuple[str, Row]], dict[int, str], bool]:
    """The labelled rows and columns that hold counts, and whether any others were skipped."""
    first = block.stub + 1
    rows = [(_label(row, block.stub), row) for row in block.body]
    # SPSS names each row's statistic, such as Count, in a column with no heading.
    statistics = [cell_at(row, first) for row in block.body]
    unheaded = not cell_at(block.header or [], first)
    if unheaded and any(statistics) and not any(map(is_value, statistics)):
        kept = _count_rows(rows, statistics)
        first += 1
    else:
        kept = _main_rows(rows, first)
    columns, skipped = _count_columns(block, first)
    return kept, columns, skipped or len(kept) < len(rows)


def _cells(rows: list[tuple[str, Row]], columns: dict[int, str], notes: list[str]) -> Cells:
    texts = [[cell_at(row, j) for j in columns] for _, row in rows]
    return Cells(texts, [label for label, _ in rows], list(columns.values()), notes)


def variable_names(block: CountsBlock) -> tuple[str | None, str | None]:
    """The names of the row and column variables, from in or around the corner cell."""
    if block.header is None:
        return None, None
    corner = " ".join(filled(block.header[: block.stub + 1]))
    lone_labels = block.between if block.stub >= 0 else []
    below = [row[block.stub] for row in lone_labels if extent(row) == block.stub + 1]
    beside = [x for x in filled(block.body[0][: max(block.stub, 0)]) if x not in ("0", "1")]
    over = [cell for row in block.above[-1:] for cell in filled(row[1:]) if not is_total(cell)]
    halves = re.split(r" ?\\ ?| / |(?<=\w\w)/(?=\w\w)", corner)
    if below:  # pandas and R's ftable put the column variable in the corner
        names = [below[0], corner]
    elif len(halves) == 2:
        names = halves
    else:
        names = [beside[0] if beside else corner, over[0] if len(over) == 1 else ""]
    row, column = (x if x and len(x) <= 80 and not is_caption(x) else None for x in names)
    return row, column


def _label(row: Row, stub: int) -> str:
    """SPSS prints “Total” to the left of the labels."""
    return cell_at(row, stub) or next(filter(is_total, row[: max(stub, 0)]), "")


def _count_rows(rows: list[tuple[str, Row]], statistics: Row) -> list[tuple[str, Row]]:
    """Of SPSS's rows for each category, those called Count."""
    kept, current = [], ""
    for (label, row), statistic in zip(rows, statistics, strict=True):
        current = label or current
        if loose_key(statistic) in COUNTS:
            kept.append((current, row))
    if not kept and len(set(filled(statistics))) == 1:
        return rows
    if not kept:
        raise TableError(
            f"The rows hold {quoted(dict.fromkeys(filled(statistics)), 3)}, but none is called "
            "Count. Make the table again with the observed counts only."
        )
    return kept


def _main_rows(rows: list[tuple[str, Row]], first: int) -> list[tuple[str, Row]]:
    """Without the lines of percentages that Stata, SAS and papers put under each row."""
    main = [(label, row) for label, row in rows if label and loose_key(label) not in SHARES]
    extra = [x for pair in rows if pair not in main for x in filled(pair[1][first:])]
    if len(rows) - len(main) < max(2, len(main) - 1) or not main or rows[0] != main[0]:
        return rows
    counts = [cell for _, row in main for cell in filled(row[first:])]
    decimals = re.compile(r"%|[.,]\d\d?\)?$|^\(")
    are_shares = any(map(decimals.search, extra)) and not any(map(decimals.search, counts))
    return main if are_shares else rows


def _count_columns(block: CountsBlock, first: int) -> tuple[dict[int, str], bool]:
    """The label of each column of counts, by position, and whether there are others."""
    header = block.header or []
    columns = {
        j: cell_at(header, j) or _total_above(block, j)
        for j in range(first, block.width)
        if cell_at(header, j) or any(cell_at(row, j) for row in block.body) or not header
    }
    for row in block.between:
        kinds = {j: loose_key(cell_at(row, j)).strip("()") for j in columns}
        if set(kinds.values()) & COUNTS and set(kinds.values()) & SHARES:
            return {j: columns[j] for j, kind in kinds.items() if kind in COUNTS}, True
    labels = {key(cell_at(row, block.stub)) for row in block.body}
    shares = [j for j, name in columns.items() if key(name) in SHARES and key(name) not in labels]
    return {j: name for j, name in columns.items() if j not in shares}, bool(shares)


def _remarks(columns: dict[int, str], rows: list[tuple[str, Row]]) -> list[int]:
    """The columns of words under a name that is no category."""
    labels = {key(label) for label, _ in rows}
    remarks = []
    for j, name in columns.items():
        cells = filled([cell_at(row, j) for _, row in rows])
        if not cells or any(map(is_value, cells)) or (name and key(name) in labels):
            continue
        beyond = {key(label) for i, label in columns.items() if i > j}
        if len(beyond & set(map(key, cells))) > 1:
            raise several_tables()
        if len(labels & set(map(key, columns.values())) - {""}) > 1:
            remarks.append(j)
    return remarks


def _total_above(block: CountsBlock, position: int) -> str:
    return next(filter(is_total, (cell_at(row, position) for row in block.above[-2:])), "")


def _check_lengths(rows: list[tuple[str, Row]], width: int) -> None:
    """A row that stops early has lost a cell, and nothing says which."""
    longest = min(width, max(len(row) for _, row in rows))
    for i, (label, row) in enumerate(rows):
        if len(row) < longest and not (is_total(label) and len(row) == longest - 1):
            raise TableError(
                f"The row {quoted([label or str(i + 1)])} has fewer cells than the longest row. "
                "Type 0 for an empty cell, and look for a stray separator in the other rows."
            )
    if longest < width:
        raise TableError(
            "There are more column labels than counts in a row. Type 0 for an empty cell, and "
            "separate the cells with tabs or commas."
        )


def _numbered(cells: Cells, header: int | None) -> Cells:
    """Find labels 1, 2, 3 along the edge of a table that is all numbers."""
    top, left = cells.texts[0], [row[0] for row in cells.texts]
    if header is False:
        return cells
    if len(left) == len(top) + 1 and counts_up(top):
        notes = [*cells.notes, "The first row was read as labels."]
        return Cells(cells.texts[1:], cells.rows[1:], top, notes)
    if len(top) == len(left) + 1 and counts_up(left):
        notes = [*cells.notes, "The first column was read as labels."]
        return Cells([row[1:] for row in cells.texts], left, cells.columns[1:], notes)
    if len(top) > 3 and top[1:] == left[1:] and counts_up(top[1:]) and is_number(top[0]):
        raise Question(
            "The corner cell holds a number, so the first row and column may be labels or counts.",
            [Choice("Labels", {"header": True}), Choice("Counts", {"header": False})],
        )
    return cells
