"""Whether a block of numbers is a table of counts, when its two sides' labels do not match.

Such a block may as well hold one row a subject, or one row a cell.
"""

from itertools import combinations
from typing import NamedTuple

from measures.reading.count.crosstab.locating import CountsBlock
from measures.reading.formats.sheets import Row, cell_at, filled
from measures.reading.guess.ranking import Guess
from measures.reading.labels.names import are_linked
from measures.reading.labels.numerals import is_value
from measures.reading.labels.respelling import respelt
from measures.reading.labels.scales import scale_ranks
from measures.reading.labels.spelling import key
from measures.reading.labels.words import (
    is_count_name,
    is_id_name,
    is_summary_name,
    is_total,
    is_variable_name,
)
from measures.reading.questions import Evidence, from_data, from_names

_MOST_COMPARED = 30  # columns, each with every other
BEYOND_DOUBT = 10
"""Points: a table that has so many is not searched for columns of subjects."""


class _BlockContents(NamedTuple):
    """A block's ``names`` along the top, ``labels`` down the side, and ``columns`` of cells."""

    names: Row
    labels: Row
    columns: list[Row]
    height: int

    @property
    def square(self) -> bool:
        """Wider than high will do, and one row to spare may be the totals."""
        return self.height <= len(self.columns) + 1


def guess_counts(block: CountsBlock) -> Guess:
    matching = Evidence(BEYOND_DOUBT, "the column labels come back as the row labels")
    evidence = [matching] if block.has_matching_labels else _evidence(block)
    return Guess("A table of counts", {"layout": "counts"}, evidence)


def _evidence(block: CountsBlock) -> list[Evidence]:
    """Weigh a block. A known scale along the top outweighs the evidence of small numbers."""
    contents = _contents(block)
    _, labels, columns, height = contents
    square, scale = contents.square, _is_headed_by_a_scale(contents)
    evidence = from_data(
        (square, 8, "the numbers form a square"),
        (scale, 8, "the column labels are a known scale"),
        (square and _sides_differ(contents), -6, "the row and column labels differ"),
        (any(map(_is_mostly_words, columns)), -20, "a column holds words"),
        (len(set(labels)) < 0.7 * len(labels), -20, "the row labels repeat"),
    ) + from_names((_is_headed_by_variables(contents), -20, "the columns are named like variables"))
    if scale:
        return evidence
    has_ids = any(map(is_id_name, filled(block.header or [])))
    evidence += from_names(
        (has_ids or _has_a_count_column(contents), -12, "a column is an id or a count")
    )
    return evidence + from_data(
        (_lists_four_cells(contents), -12 if len(columns) == 3 else -5, "the rows list cells"),
        (_has_paired_columns(contents), -4, "the columns repeat a few values"),
        (height > 2 * len(columns) + 2, -8, "there are many more rows than columns"),
    )


def _contents(block: CountsBlock) -> _BlockContents:
    first = block.stub + 1
    columns = ([cell_at(row, i) for row in block.body] for i in range(first, block.width))
    return _BlockContents(
        names=filled((block.header or [])[first:]),
        labels=filled([row[0] for row in block.body]) if block.stub == 0 else [],
        columns=[column for column in columns if any(column)],
        height=len(block.body),
    )


def _is_headed_by_a_scale(contents: _BlockContents) -> bool:
    may_be_a_table = bool(contents.labels) or contents.square
    return len(contents.names) > 1 and bool(scale_ranks(contents.names)) and may_be_a_table


def _sides_differ(contents: _BlockContents) -> bool:
    """Tell whether both sides have labels, in words, and no respelling makes them agree."""
    down = [label for label in contents.labels if not is_summary_name(label)]
    across = [name for name in contents.names if not is_summary_name(name)]
    if not down or not across or any(map(is_value, down)) or respelt(down, across):
        return False
    return set(map(key, contents.labels)).isdisjoint(map(key, contents.names))


def _is_mostly_words(column: Row) -> bool:
    cells = filled(column)
    return sum(map(is_value, cells)) < len(cells) / 2


def _is_headed_by_variables(contents: _BlockContents) -> bool:
    names, labels = contents.names, contents.labels
    known = sum(map(is_variable_name, names)) >= 2 and not all(" " in name for name in names)
    linked = not contents.square and len(names) == 2 and are_linked(*names)
    # “Before.yes” down the side and “After.yes” along the top are labels after all.
    return (known or linked) and not (labels and respelt(labels, names))


def _has_a_count_column(contents: _BlockContents) -> bool:
    """A count would follow two variables. A single letter, such as n, tells only at the end."""
    names = contents.names
    counts = [x for x in names[2:] if is_count_name(x) and (len(x) > 1 or x == names[-1])]
    return not contents.labels and not all(map(is_total, counts))


def _lists_four_cells(contents: _BlockContents) -> bool:
    """The list of a 2 × 2 table's cells is the only one short enough to pass for a square."""
    if contents.height != 4 or not (contents.names or len(contents.columns) == 3):
        return False
    return any(_cross_fully(a, b) for a, b in combinations(contents.columns, 2))


def _cross_fully(first: Row, second: Row) -> bool:
    pairs = set(zip(first, second, strict=True))
    return set(first) == set(second) and len(pairs) == len(set(first)) ** 2 == len(first)


def _has_paired_columns(contents: _BlockContents) -> bool:
    suspects = contents.columns[:_MOST_COMPARED]
    if contents.square:
        # Under names and without row labels, a small square may be a few rows of data.
        if not contents.names or contents.labels or len(contents.columns) > 4:
            return False
        suspects = [column for column in suspects if "0" not in column]
    return any(_repeat_the_same_values(a, b) for a, b in combinations(suspects, 2))


def _repeat_the_same_values(first: Row, second: Row) -> bool:
    a, b = set(first), set(second)
    return max(len(a), len(b)) < len(first) and len(a & b) >= max(len(a), len(b)) / 2
