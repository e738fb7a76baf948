"""What the values of columns say of each other, whatever the columns are called."""

import math
import re
from collections.abc import Sequence

import numpy as np

from measures.reading.formats.columns import MAX_SPELLINGS, Codes, Column
from measures.reading.labels.numerals import is_fraction
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.scales import LONGEST_SCALE, scale_ranks
from measures.reading.labels.spelling import key
from measures.reading.labels.words import is_date, may_name_subjects
from measures.result import Floats

_ROWS_TO_RANK = 5_000
MOST_CELLS = 50_000
"""Rows: a longer file is not taken for a list of cells."""
_ROWS_FOR_ASSOCIATION = 5000
_FEWEST_IDS = 10


def is_measured(column: Column) -> bool:
    """Tell whether its values are amounts, dates or times rather than categories."""
    size = len(column.keys)
    if any(is_date(x) or re.fullmatch(r"\d\d?:\d\d.*", x) for x in column.keys):
        return True
    most_steps = LONGEST_SCALE // 2 if any(map(is_fraction, column.keys)) else LONGEST_SCALE
    return column.numeric and size > most_steps and size > column.sizes.sum() / 6


def may_be_ids(name: str, column: Column) -> bool:
    """Tell whether numbers may name the rows: by their column's name, or by filling their range."""
    if len(column.codes) < _FEWEST_IDS:
        return may_name_subjects(name)
    first = column.take(slice(MAX_SPELLINGS))
    values, rows = first.amounts, int(first.filled.sum())
    if len(values) <= 0.8 * rows or (values % 1).any():
        return False
    in_a_run = len(values) == rows and np.ptp(values) < 1.1 * rows if rows else False
    return bool(may_name_subjects(name) or in_a_run)


def are_scores(names: Sequence[str], first: Column, second: Column) -> bool:
    """Tell whether two columns may be one score or measurement. One may be bunched at an end."""
    if not (first.holds_scores or second.holds_scores):
        return False
    pairs = zip(names, (first, second), strict=True)
    return all(x.numeric and len(x.amounts) and not may_be_ids(name, x) for name, x in pairs)


def ranges_overlap(first: Column, second: Column) -> bool:
    """Tell whether neither column's numbers all lie above the other's."""
    a, b = first.amounts, second.amounts
    return bool(a[0] <= b[-1] and b[0] <= a[-1])


def rise_together(first: Column, second: Column) -> bool:
    """Tell whether two columns' ranks have a correlation r with r √(n − 1) > 1.645.

    That is a one-sided test at 5%. Ranks are not thrown by a code such as 999.
    """
    pairs = _pairs_of_numbers(first, second)
    if pairs.shape[1] < 3 or not np.ptp(pairs, axis=1).all():
        return False
    ranks = [np.searchsorted(np.sort(own), own) for own in pairs]
    return bool(np.corrcoef(ranks)[0, 1] * np.sqrt(pairs.shape[1] - 1) > 1.645)


def spread_alike(first: Column, second: Column) -> bool:
    """Tell whether each one's median is in the other's middle 90%, and both or neither is whole."""
    pairs = _pairs_of_numbers(first, second)
    if not pairs.size:
        return False
    low, middle, high = np.quantile(pairs, [0.05, 0.5, 0.95], axis=1)
    has_fractions = [bool((own % 1).any()) for own in pairs]
    within = ((low <= middle[::-1]) & (middle[::-1] <= high)).all()
    return bool(within and has_fractions[0] == has_fractions[1])


def _pairs_of_numbers(first: Column, second: Column) -> Floats:
    pairs = np.array([numbers_in(first), numbers_in(second)])
    return pairs[:, np.isfinite(pairs).all(axis=0)][:, :_ROWS_TO_RANK]


def numbers_in(column: Column) -> Floats:
    """Return each row's number, or NaN where it has something else."""
    if column.numbers is not None:
        return column.numbers
    texts = (key(text).replace(",", ".") for text in column.texts)
    values = [float(x) if re.fullmatch(r"-?\d{1,15}(?:\.\d+)?", x) else np.nan for x in texts]
    return np.array(values).take(column.codes)


def share_categories(first: Column, second: Column) -> bool:
    """Tell whether most of the values that either column has are in both."""
    shared = first.keys & second.keys
    return bool(shared) and len(shared) >= 0.7 * len(first.keys | second.keys)


def may_share_a_scale(first: Column, second: Column) -> bool:
    """Tell whether two columns have half their categories in common, or lie on one known scale."""
    shared, every = first.keys & second.keys, first.keys | second.keys
    if len(shared) >= len(every) / 2:
        return True
    # Among many categories, rare ones are often on one side only.
    common = min(x.where(lambda text: key(text) in shared).mean() for x in (first, second))
    on_a_scale = len(every) <= LONGEST_SCALE and bool(scale_ranks(sorted(every)))
    return on_a_scale or (len(every) > 6 and common >= 0.6)


def share_of_cells(first: Column, second: Column, *groups: Column) -> float:
    """Return the share of a table's cells that the rows list, or 0 if they list one twice.

    A list of moves between regions may lack the diagonal.
    """
    if first.numbers is not None or second.numbers is not None:  # their keys are stand-ins
        return 0
    if not first.keys & second.keys or not are_distinct([first, second, *groups]):
        return 0
    size, rows = len(first.keys | second.keys), len(first.codes)
    stayers = any(first.text(i) == second.text(i) for i in range(min(rows, 300)))
    cells = size * size if stayers or size <= 2 else size * (size - 1)
    return rows / (cells * math.prod(len(column.sizes) for column in groups))


def determines(first: Column, second: Column) -> bool:
    """Tell whether rows that agree in the first column always agree in the second."""
    for rows in (slice(MOST_CELLS), slice(None)):  # the first rows usually settle it
        a, b = first.values[rows], second.values[rows]
        known = (a >= 0) & (b >= 0)
        last = np.zeros(len(first.sizes), dtype=b.dtype)
        last[a[known]] = b[known]
        if (last[a[known]] != b[known]).any():
            return False
    return True


def duplicates(columns: Sequence[Column]) -> float:
    """Count the pairs of rows that agree in all these columns, of the rows that have them all."""
    known = np.logical_and.reduce([column.values >= 0 for column in columns])
    known &= columns[0].values < MOST_CELLS  # of a long file's subjects, these are enough
    combined, span = np.zeros(known.sum(), dtype=np.int64), 1
    for column in columns:
        span *= min(len(column.sizes), MOST_CELLS) if column is columns[0] else len(column.sizes)
        combined = combined * len(column.sizes) + column.values[known]
        if span > 4 * len(combined):  # renumber, so that the counts below stay a short array
            distinct, combined = np.unique(combined, return_inverse=True)
            span = len(distinct)
    return _pairs_within(np.bincount(combined))


def duplicates_by_chance(first: Column, *others: Column) -> float:
    """Count the pairs of rows that would agree in all these columns, if they were unrelated.

    Two rows drawn at random agree in a column with the chance Σ p², over its values.
    """
    shares = (column.sizes / max(column.sizes.sum(), 1) for column in others)
    return _pairs_within(first.sizes[:MOST_CELLS]) * math.prod(float(p @ p) for p in shares)


def _pairs_within(sizes: Codes) -> float:
    """Return Σ n (n − 1) / 2, the pairs of rows within sets of these sizes."""
    return float(sizes @ sizes - sizes.sum()) / 2


def are_distinct(columns: Sequence[Column]) -> bool:
    """Tell whether no two rows agree in all these columns."""
    room = math.prod(len(column.sizes) + 1 for column in columns)
    return len(columns[0].codes) <= min(room, MOST_CELLS) and not duplicates(columns)


def restart_in(who: Column, when: Column, group: Column) -> bool:
    """Tell whether ids start again in each group: it parts most rows of one id and occasion."""
    if group.sizes.sum() < who.sizes.sum() or group.numerous:
        return False
    return duplicates([who, when, group]) < duplicates([who, when]) / 2


def association(first: Column, second: Column) -> float:
    """Say by how many standard errors two columns of categories are related, row by row.

    It is the largest of three scores, each about standard normal if they are unrelated: Pearson's
    χ² by Fisher's √(2χ²) − √(2 df − 1), the excess of equal answers, and, if the categories have
    an order, their correlation times √(n − 1). Measurements have only the last.
    """
    many = first.numerous or second.numerous
    if many and not (first.holds_scores and second.holds_scores):
        return 0.0
    every = slice(None, None, 1 + len(first.codes) // _ROWS_FOR_ASSOCIATION)
    first, second = first.take(every), second.take(every)
    if many:
        both = np.array([numbers_in(first), numbers_in(second)])
        both = both[:, np.isfinite(both).all(axis=0)]
        varies = both.size and np.ptp(both, axis=1).all()
        return float(np.corrcoef(both)[0, 1]) * math.sqrt(both.shape[1] - 1) if varies else 0.0
    known = (first.values >= 0) & (second.values >= 0)
    (rows, i), (columns, j) = (_categories(x.take(known)) for x in (first, second))
    if min(len(rows), len(columns)) < 2:
        return 0.0
    observed = np.zeros((len(rows), len(columns)))
    np.add.at(observed, (i, j), 1)
    expected = np.outer(observed.sum(1), observed.sum(0)) / len(i)
    pearson, df = (
        ((observed - expected) ** 2 / expected).sum(),
        (len(rows) - 1) * (len(columns) - 1),
    )
    # In a table with more cells than subjects, χ² is far from its usual distribution.
    scores = [math.sqrt(2 * pearson) - math.sqrt(2 * df - 1)] if len(i) >= observed.size else []
    equal = np.equal.outer(np.array(rows), np.array(columns))
    if by_chance := expected[equal].sum():
        variance = by_chance * (1 - by_chance / len(i))
        scores.append((observed[equal].sum() - by_chance) / math.sqrt(variance))
    if ranks := natural_ranks(sorted({*rows, *columns})):
        x, y = _ranked(rows, ranks)[i], _ranked(columns, ranks)[j]
        scores.append(np.corrcoef(x, y)[0, 1] * math.sqrt(len(i) - 1))
    return float(max(scores, default=0))


def _categories(column: Column) -> tuple[list[str], Codes]:
    """Return the keys of a column's values, and each row's position among them."""
    keys, places = np.unique([key(text) for text in column.texts], return_inverse=True)
    return keys.tolist(), places.take(column.codes)


def _ranked(labels: Sequence[str], ranks: dict[str, float]) -> Floats:
    return np.array([ranks[label] for label in labels], dtype=float)
