"""A table of counts."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from measures.errors import TableError
from measures.reading.formats.sheets import Row, Sheet, cell_at, filled, several_tables
from measures.reading.labels.numerals import is_value
from measures.reading.labels.respelling import respelt
from measures.reading.labels.scales import scale_ranks
from measures.reading.labels.spelling import key
from measures.reading.labels.timing import are_linked
from measures.reading.labels.words import (
    is_count_name,
    is_id_name,
    is_summary_name,
    is_total,
    is_variable_name,
)
from measures.reading.layouts.counts.grid import answers_in_table, tally_counts
from measures.reading.layouts.counts.locating import (
    Block,
    compact,
    labelled_block,
    labels_first,
    plain_block,
    unmerged,
)
from measures.reading.options import Options
from measures.reading.proposals import Proposal, Sign, found
from measures.table import MAX_CATEGORIES

# The largest table, with several figures to a cell.
_MOST_CELLS = 6 * MAX_CATEGORIES**2
_LABELLED = Sign(10, "the column labels come back as the row labels")


def propose(sheet: Sheet, options: Options) -> list[Proposal]:
    if sheet.complete and not any(map(any, sheet.head)):
        raise TableError("There is nothing to read. Paste a table, or choose a file with data.")
    if not options.allows("counts"):
        return []
    if options.roles or options.waves or options.where:
        raise TableError(
            "A table of counts has no columns or rows to choose. Leave out the filter and the row, "
            "column, weight and group columns, or choose another layout."
        )
    small = sheet.complete and sum(len(row) - row.count("") for row in sheet.head) <= _MOST_CELLS
    rows = compact(sheet.head) if small else []
    try:
        block, signs = next(_blocks(rows, options.header) if small else iter([]), (None, []))
    except TableError as error:
        return [Proposal.failed("counts", error, _LABELLED.points)]
    if block is None and options.layout:
        raise TableError(
            "No single table of counts was found: that needs rows of numbers, for at most "
            f"{MAX_CATEGORIES} categories. Keep one table only, or choose another layout."
        )
    if block is None:
        return []
    tally = partial(tally_counts, block, sheet, options)
    answers = partial(answers_in_table, block, sheet, options)
    signs = [] if options.layout else signs
    return [Proposal("counts", "A table of counts", signs, tally, answers=answers)]


def _blocks(rows: list[Row], header: int | None) -> Iterator[tuple[Block, list[Sign]]]:
    for arranged in (unmerged(rows), labels_first(rows)) if header is not False else ():
        if block := labelled_block(arranged, any_corner=header is True):
            yield block, [_LABELLED]
    if block := plain_block(rows, header):
        if _is_one_square_under_another(block):
            raise several_tables()
        yield block, _signs(block)


def _is_one_square_under_another(block: Block) -> bool:
    """With no headings, only the labels down the side show where the second begins."""
    if block.header or block.stub != 0:
        return False
    labels = [row[0] for row in block.body]
    size = len(set(labels))
    numbers = all(is_value(cell) for row in block.body for cell in filled(row[1:]))
    repeats = size < len(labels) and labels == labels[:size] * (len(labels) // size)
    return numbers and repeats and 3 < size <= block.width - 1 <= size + 2


def _signs(block: Block) -> list[Sign]:
    """Numbers without matching labels may as well be subjects or cells."""
    span = range(block.stub + 1, block.width)
    columns = [[cell_at(row, i) for row in block.body] for i in span]
    columns = [column for column in columns if any(column)]
    height, names = len(block.body), filled((block.header or [])[block.stub + 1 :])
    labels = filled([row[0] for row in block.body]) if block.stub == 0 else []
    square = height <= len(columns) + 1
    scale = len(names) > 1 and bool(scale_ranks(names)) and bool(labels or square)
    # Under names and without row labels, a small square may be a few rows of data.
    few = names and not labels and len(columns) <= 4
    suspects = [x for x in columns[:30] if not square or (few and "0" not in x)]
    paired = any(_are_paired(a, b) for a, b in combinations(suspects, 2))
    wordy = any(sum(map(is_value, filled(x))) < len(filled(x)) / 2 for x in columns)
    variables = sum(map(is_variable_name, names)) >= 2 and not all(" " in x for x in names)
    variables = variables or (not square and len(names) == 2 and are_linked(*names))
    # “Before.yes” down the side and “After.yes” along the top are labels after all.
    variables = variables and not (labels and names and respelt(labels, names))
    amounts = [x for x in names[2:] if is_count_name(x) and (len(x) > 1 or x == names[-1])]
    counted = not all(map(is_total, amounts))
    named = not scale and any(map(is_id_name, filled(block.header or [])))
    grid = height == 4 and not scale and any(_is_grid(*x) for x in combinations(columns, 2))
    down, across = ([x for x in side if not is_summary_name(x)] for side in (labels, names))
    unlike = down and across and not any(map(is_value, down)) and not respelt(down, across)
    unlike = unlike and not set(map(key, labels)) & set(map(key, names))
    return found(
        (square, 8, "the numbers form a square"),
        (scale, 8, "the column labels are a known scale"),
        (unlike and square, -6, "the row and column labels differ"),
        (wordy, -20, "a column holds words"),
        (len(set(labels)) < 0.7 * len(labels), -20, "the row labels repeat"),
        (variables, -20, "the columns are named like variables"),
        (named or (counted and not labels and not scale), -12, "a column is an id or a count"),
        (
            grid and (names or len(columns) == 3),
            -12 if len(columns) == 3 else -5,
            "the rows list cells",
        ),
        (paired and not scale, -4, "the columns repeat a few values"),
        (height > 2 * len(columns) + 2 and not scale, -8, "there are many more rows than columns"),
    )


def _are_paired(first: list[str], second: list[str]) -> bool:
    a, b = set(first), set(second)
    return max(len(a), len(b)) < len(first) and len(a & b) >= max(len(a), len(b)) / 2


def _is_grid(first: list[str], second: list[str]) -> bool:
    pairs = set(zip(first, second, strict=True))
    return set(first) == set(second) and len(pairs) == len(set(first)) ** 2 == len(first)
