"""Whether a block of numbers is a table of counts.

If its two sides' labels do not match, it may as well hold one row a subject or a cell. Those
readings have evidence of their own, so a bare square under some names is given little.
"""

from measures.reading.count.crosstab.locating import CountsBlock
from measures.reading.formats.sheets import Row, cell_at, filled
from measures.reading.guess.ranking import Guess
from measures.reading.labels.numerals import is_value
from measures.reading.labels.respelling import respelt
from measures.reading.labels.scales import scale_ranks
from measures.reading.labels.spelling import key
from measures.reading.labels.words import is_summary_name, is_variable_name
from measures.reading.questions import Evidence, from_data, from_names

BEYOND_DOUBT = 10
"""Points: a table that has so many is not searched for columns of subjects."""


def guess_counts(block: CountsBlock) -> Guess:
    matching = Evidence(BEYOND_DOUBT, "the column labels come back as the row labels")
    evidence = [matching] if block.has_matching_labels else _evidence(block)
    return Guess("A table of counts", {"layout": "counts"}, evidence)


def _evidence(block: CountsBlock) -> list[Evidence]:
    first, height = block.stub + 1, len(block.body)
    names = filled((block.header or [])[first:])
    labels = filled([row[0] for row in block.body]) if block.stub == 0 else []
    cells = (filled([cell_at(row, i) for row in block.body]) for i in range(first, block.width))
    columns = list(filter(None, cells))
    square = height <= len(columns) + 1  # one row to spare may be the totals
    plainly = labels or (not names and height <= len(columns))
    barely = not names or height <= len(columns)
    scale = len(names) > 1 and scale_ranks(names) and (labels or square)
    tall = not scale and (height > 2 * len(columns) + 2 or not (labels or barely))
    variables = sum(map(is_variable_name, names)) >= 2 and not all(" " in x for x in names)
    # “Before.yes” down the side and “After.yes” along the top are labels after all.
    variables = variables and not (labels and respelt(labels, names))
    return from_data(
        (square and (plainly or barely), 8 if plainly else 1, "the numbers form a square"),
        (scale, 8, "the column labels are a known scale"),
        (square and _sides_differ(labels, names), -6, "the row and column labels differ"),
        (any(sum(map(is_value, x)) < len(x) / 2 for x in columns), -20, "a column holds words"),
        (len(set(labels)) < 0.7 * len(labels), -20, "the row labels repeat"),
        (tall, -8, "there are more rows than columns"),
    ) + from_names((variables, -20, "the columns are named like variables"))


def _sides_differ(labels: Row, names: Row) -> bool:
    """Tell whether both sides have labels, in words, and no respelling makes them agree."""
    down, across = ([x for x in side if not is_summary_name(x)] for side in (labels, names))
    if not down or not across or any(map(is_value, down)) or respelt(down, across):
        return False
    return set(map(key, labels)).isdisjoint(map(key, names))
