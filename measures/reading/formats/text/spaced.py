"""Text whose cells are separated only by spaces, which labels hold too."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain, islice, pairwise

from measures.errors import TableError
from measures.reading.formats.sheets import HEAD_ROWS, Row, TextSheet
from measures.reading.formats.text.spaced_counts import split_counts, stub_length, wide_cells
from measures.reading.labels.numerals import ends_in_counts, is_value, words_of

Way = Callable[[str], Row]
"""One way to split a line into cells."""
LONGEST_LINE = 20_000  # characters
_REMARK = re.compile(r"\s*(?:#|(?:table|notes?|source)[ :.]|n ?=)", re.IGNORECASE)


def split_spaced(lines: Iterable[str]) -> TextSheet:
    """Split a table of counts by its labels, and other text in the way that gives even rows."""
    lines = iter(lines)
    head = list(islice(lines, HEAD_ROWS))
    if any(len(line) > LONGEST_LINE for line in head):
        raise TableError("A line is too long to be a row of a table. Choose the separator.")
    if len(head) < HEAD_ROWS and (table := split_counts(head)):
        return table
    remarks = _remarks(head)
    sample = [line for line in head if line.strip() and line not in remarks]
    ways = [words_of, wide_cells, *_by_position(sample), _label_and_counts]
    way = max(ways, key=lambda way: _evenness(sample, way)[0])
    width = _evenness(sample, way)[1]
    first_full = next((i for i, line in enumerate(sample) if len(way(line)) == width), 0)
    titles = set(sample[:first_full])

    def split(line: str) -> Row:
        if line in remarks or not line:
            return [line]
        cells = way(line)
        if len(cells) == width:
            return cells
        if line not in titles or ends_in_counts(line):
            return [line] if _REMARK.match(line) else words_of(line)
        return _heading(line, width) or [line]

    return TextSheet.of(map(split, chain(head, lines)))


def _remarks(lines: list[str]) -> set[str]:
    """Lines of prose at either end, known by their first word or by a blank line beside them."""
    used = [i for i, line in enumerate(lines) if line.strip()]
    remarks = {lines[i] for i in used[:3] + used[-3:] if _REMARK.match(lines[i])}
    gaps = [n for n in range(1, len(used)) if used[n] > used[n - 1] + 1]
    if len(used) > 2 and len(gaps) <= 2:
        ends = [lines[used[0]]] if 1 in gaps else []
        if len(used) - 1 in gaps:
            ends.append(lines[used[-1]])
        prose = (x for x in ends if len(wide_cells(x)) == 1 and not ends_in_counts(x))
        remarks.update(x for x in prose if len(words_of(x)) > 2)
    return remarks


def _evenness(lines: list[str], way: Way) -> tuple[int, int]:
    """How many lines this way of splitting gives one width, and that width."""
    rows = [way(line) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, 1
    agreeing, width = max((times, size) for size, times in widths.items())
    cells = {cell for row in rows if len(row) == width for cell in row if " " in cell}
    if any(ends_in_counts(cell) and all(map(is_value, cell.split())) for cell in cells):
        return 0, width  # right-aligned numbers can be one space apart
    first = next(i for i, row in enumerate(rows) if len(row) == width)
    if first and _heading(lines[first - 1], width):
        agreeing += 1
    return agreeing, width


def _label_and_counts(line: str) -> Row:
    return label_and_numbers(line) if ends_in_counts(line) else []


def _heading(line: str, width: int) -> Row | None:
    """Names for rows of this width, where the first column may go without one."""
    fitting = (x for x in (wide_cells(line), words_of(line)) if len(x) in (width, width - 1))
    return next((cells for cells in fitting if len(cells) > 1), None)


def _by_position(lines: list[str]) -> list[Way]:
    """Split fixed-width text at the gutters that run through every line, if it has any."""
    used = {i for line in lines for i, character in enumerate(line) if not character.isspace()}
    starts = sorted(i for i in used if i - 1 not in used)
    if len(starts) < 2 or not any("  " in line for line in lines):
        return []

    has_names = len(lines[0].split()) > 1
    for left, right in list(pairwise(starts)) if has_names else []:
        # “Grade 1” under a short, right-aligned name has a gutter of its own.
        numbered = all(line[left:right].strip().isdecimal() for line in lines[1:])
        if right - 2 in used and not lines[0][left:right].strip() and not numbered:
            starts.remove(right)

    def split(line: str) -> Row:
        if any(line[start - 1 : start].strip() for start in starts[1:]):
            return []
        bounds = zip([0, *starts[1:]], [*starts[1:], len(line)], strict=True)
        return [line[start:end].strip().strip('"') for start, end in bounds]

    return [split]


def label_and_numbers(line: str) -> Row:
    words = words_of(line)
    stub = stub_length(words)
    return [" ".join(words[:stub]), *words[stub:]] if stub else words
