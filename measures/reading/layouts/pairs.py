"""Which two columns could be the paired variables, whether the rows are subjects or cells."""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from measures.reading.formats.columns import Column
from measures.reading.labels.numerals import is_number
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.scales import scale_ranks
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.labels.timing import in_time_order
from measures.reading.labels.words import (
    is_background_name,
    is_date,
    is_id_name,
    is_occasion_name,
    is_total,
)
from measures.reading.layouts.outline import Outline
from measures.reading.proposals import Sign, found

_MOST_PAIRS = 400
_MOST_COLUMNS = 300
_MOST_MARGINS = 15


class Pair(NamedTuple):
    rows: str
    columns: str
    signs: list[Sign]
    between: tuple[str, ...] = ()
    """The waves between the two."""

    @property
    def names(self) -> list[str]:
        return [self.rows, *self.between, self.columns]

    @property
    def roles(self) -> dict[str, str]:
        return {} if self.between else {"rows": self.rows, "columns": self.columns}

    def __str__(self) -> str:
        return f"rows are {quoted([self.rows])}, columns are {quoted([self.columns])}"


def find_pairs(outline: Outline) -> list[Pair]:
    options = outline.options
    if options.waves:
        first, *between, last = options.waves
        chosen = Pair(first, last, [Sign(7, "you chose these columns")], tuple(between))
        return [chosen] * all(name in outline.judged for name in options.waves)
    fixed = [name for name in (options.rows, options.columns) if name]
    if any(name not in outline.judged for name in fixed):
        return []
    free = [name for name in outline.free if name in outline.judged]
    usable = {*fixed, *outline.variables}
    names = fixed if len(fixed) == 2 else [x for x in free if x in usable or len(outline.free) == 2]
    if len(fixed) < 2 and not outline.is_searched:
        return []
    too_many = len(names) > _MOST_COLUMNS
    if len(fixed) == 1:
        pairs = [(fixed[0], name) for name in names if name != fixed[0]]
    else:
        pairs = list(combinations(names[:_MOST_COLUMNS], 2))
    if too_many:  # among so many, only a name can tell that two columns belong together
        pairs = [pair for pair in pairs if outline.linked(*pair)]
    if len(pairs) > 1:
        pairs = [(a, b) for a, b in pairs if _may_be_paired(outline, a, b)]
    pairs.sort(key=lambda pair: not outline.linked(*pair))
    unseen = found((too_many, -10, "there are too many columns to search"))
    return [
        Pair(*_directed(a, b, outline), [*_signs(a, b, outline), *unseen])
        for a, b in pairs[:_MOST_PAIRS]
    ]


def _directed(first: str, second: str, outline: Outline) -> tuple[str, str]:
    options = outline.options
    if options.rows or options.columns:
        swapped = options.rows == second or options.columns == first
    else:
        swapped = outline.records.named and in_time_order([first, second]) == [second, first]
    return (second, first) if swapped else (first, second)


def _may_be_paired(outline: Outline, first: str, second: str) -> bool:
    a, b = outline.judged[first].keys, outline.judged[second].keys
    if a & b or len(a | b) > 12:
        return bool(a & b)
    worded = all(outline.judged[name].may_be_on_a_scale for name in (first, second))
    return outline.linked(first, second) or (worded and _on_one_scale(a | b))


def _on_one_scale(labels: frozenset[str]) -> bool:
    return 1 < len(labels) <= 12 and bool(scale_ranks(sorted(labels)))


def _signs(first: str, second: str, outline: Outline) -> Iterator[Sign]:
    a, b = outline.judged[first], outline.judged[second]
    both, options = quoted([first, second]), outline.options
    shared, all_ = a.keys & b.keys, a.keys | b.keys
    # Among many categories, rare ones are often on one side only.
    common = min(x.where(lambda text: key(text) in shared).mean() for x in (a, b))
    alike = len(shared) >= len(all_) / 2 or (len(all_) > 6 and common >= 0.6)
    scale = not alike and _on_one_scale(all_)
    measured = any(map(is_measured, (a, b)))
    linked = outline.linked(first, second)
    yield from found(
        (options.rows and options.columns, 4, "you chose these columns"),
        (alike or scale, 3, f"{both} have the same categories"),
        (not alike and not scale, 0 if linked else -1, f"{both} share few categories"),
        (linked and not measured, 4, f"the names {both} belong together"),
        (measured, -2, f"{both} look like measurements or dates"),
        (len(all_) < 2, -6, f"{both} hold one value"),
        (_are_margins((first, second), outline), -8, f"{both} look like totals for each category"),
    )
    if not (options.rows and options.columns) and not ((a.values >= 0) & (b.values >= 0)).any():
        yield Sign(-10, f"no row has both {both}")
    if linked or (options.rows and options.columns):
        return
    words = [set(loose_key(name).split()) for name in (first, second)]
    for name, column in ((first, a), (second, b)):
        coded = column.numeric or len(all_) <= 2
        apart = is_background_name(name) or is_occasion_name(name)
        yield from found(
            (coded and apart and not words[0] & words[1], -3, f"{quoted([name])} is not an answer"),
            (
                len(column.keys) < 2 and len(outline.variables) > 2,
                -2,
                f"{quoted([name])} is constant",
            ),
        )


def is_measured(column: Column) -> bool:
    """Whether its values are amounts or dates rather than categories."""
    size = len(column.keys)
    if any(is_date(x) or re.fullmatch(r"\d\d?:\d\d.*", x) for x in column.keys):
        return True
    fractions = any(is_number(x) and not x.lstrip("-").isdecimal() for x in column.keys)
    return column.numeric and size > (6 if fractions else 12) and size > column.sizes.sum() / 6


def _are_margins(pair: tuple[str, str], outline: Outline) -> bool:
    """A column of categories, and beside it how many were in each before and after."""
    a, b = (outline.judged[name] for name in pair)
    name, labels = next(iter(outline.judged.items()))
    if len(a.codes) > _MOST_MARGINS or name in pair or is_id_name(name):
        return False
    rows = [i for i in range(len(a.codes)) if not is_total(labels.text(i))]
    texts, first, second = ([x.text(i) for i in rows] for x in (labels, a, b))
    if (
        not texts
        or len(set(map(key, texts))) < len(texts)
        or not all(map(str.isdecimal, first + second))
    ):
        return False
    varied = len({*first, *second}) > 0.6 * len(rows)
    balanced = sum(map(int, first)) == sum(map(int, second))
    numbered = (
        outline.records.named and name != "Column 1" and not re.fullmatch(r"\D+\d+", texts[0])
    )
    numbered = numbered and bool(natural_ranks(texts))
    crowded = len({*first, *second}) > len(rows)
    return bool(scale_ranks(texts) or (balanced and varied) or (numbered and crowded))
