"""Doubts about a finished table, and what else its file suggests.

Names are weak evidence, so these put their questions to the data. Could the file's layout alone
have produced this table? Is a well-filled category on one side only? Did a step drop many rows
that nobody asked it to? A doubt about a guess becomes a question; about a stated plan, a note.
"""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import takewhile
from math import prod
from typing import NamedTuple

import numpy as np
from scipy.special import chdtr

from measures.reading.count.answers import Answers
from measures.reading.count.crosstab.grid import Crosstab
from measures.reading.count.ids import subject_ids
from measures.reading.count.rows import Rows
from measures.reading.count.sample import Sample
from measures.reading.count.tables import SharedScale, margins_under
from measures.reading.count.tally import Tally
from measures.reading.formats.columns import Codes, Column, NamedColumns, Records
from measures.reading.formats.headers import more_headings
from measures.reading.labels import grouping, words
from measures.reading.labels.names import (
    are_linked,
    are_occasions,
    in_time_order,
    is_by_an_observer,
    stems,
    texts_differ,
)
from measures.reading.labels.numerals import is_number
from measures.reading.labels.ordering import in_natural_order, natural_ranks
from measures.reading.labels.respelling import respelt
from measures.reading.labels.scales import LONGEST_SCALE, scale_ranks
from measures.reading.labels.spelling import counted, key, loose_key, quoted, shown
from measures.reading.plan import Item, Plan
from measures.reading.questions import Assumption, Choice, Evidence, Question, from_data, from_names
from measures.reading.relations import (
    are_distinct,
    are_scores,
    determines,
    duplicates_by_chance,
    is_measured,
    may_share_a_scale,
    ranges_overlap,
    rise_together,
    share_of_cells,
    spread_alike,
)
from measures.result import Floats
from measures.table.values import numbers_in, on_long_scale

# Subjects fall this evenly over the cells, or more so, less than once in 100,000 tables.
_TOO_EVEN = 1e-5
# Rows that are all different where chance would make this many pairs alike: once in e¹⁰.
_EXPECTED_DUPLICATES = 10
_MOST_DIMENSIONS = 8
# Figures for a group. A count or a total can as well be one subject's.
_STATISTICS = re.compile(
    r"(?:n|mean|avg|average|median|sd|se|pct|percent(?:age)?|prop(?:ortion)?|respondents|responses)"
    r"(?: correct)?"
)
_QUESTIONS = re.compile(r"(?:survey )?(?:question|item|statement|topic|indicator)s?(?: text)?")
_MOST_MARGINS = 15
_MOST_IDS = 3
_MOST_OFFERED_GROUPS, _MOST_OFFERED_WEIGHTS = 12, 2
# Columns are loaded for what they say of the file's shape: fewer if each row is a subject.
_MOST_CHECKED, _MOST_CHECKED_OF_SUBJECTS = 100, 12
# A category is well filled with this many subjects, and this share of all.
_WELL_FILLED, _WELL_FILLED_SHARE = 5, 0.05


class Doubt(NamedTuple):
    """What speaks against a finished table, as a clause, and the readings that would be better."""

    text: str
    choices: Sequence[Choice] = ()


class Remarks(NamedTuple):
    """What there is to say of a reading that is followed. ``doubts`` are clauses."""

    doubts: Sequence[str] = ()
    notes: Sequence[str] = ()
    assumptions: Sequence[Assumption] = ()
    offers: Sequence[Choice] = ()


def columns_to_check(records: Records, plan: Plan) -> list[str]:
    """List the columns that the checks look at. Those of many values are slow, and seldom tell."""
    many = records.high_cardinality
    others = [name for name in records.names if name not in many or words.is_amount_name(name)]
    most = _MOST_CHECKED_OF_SUBJECTS if plan.layout == "records" else _MOST_CHECKED
    telling = [x for x in others[most:] if words.is_id_name(x) or words.is_group_name(x)]
    ids = [name for name in many if words.may_name_subjects(name) and plan.shape == "wide"]
    recurring = [name for name in ids if len(set(many[name])) < len(many[name])]
    return [*others[:most], *telling, *recurring[:_MOST_IDS]]


# Could the layout alone have produced the table?


def against_pair(
    columns: NamedColumns, first: str, second: str, named: bool, chosen: bool
) -> list[Evidence]:
    """List what speaks against two columns as paired variables, whatever the rows are.

    Any two measurements can have a range in common, so to make a pair of them they must be
    ``chosen``, or be one score by both their names and their numbers.
    """
    a, b, both = columns[first], columns[second], quoted([first, second])
    totals = f"{both} look like totals for each category"
    as_margins = _are_margins(columns, first, second, named), -8, totals
    scores = (chosen or are_linked(first, second)) and are_scores((first, second), a, b)
    if scores and (chosen or rise_together(a, b) or spread_alike(a, b)):
        apart = not ranges_overlap(a, b)
        return from_data((apart, -1, f"the values of {both} do not overlap"), as_margins)
    apart = not (may_share_a_scale(a, b) or are_linked(first, second))
    return from_data(
        (apart, -1, f"{both} share few categories"),
        (scores, -2, f"{both} are unrelated, and not spread alike"),
        (is_measured(a) or is_measured(b), -2, f"{both} look like measurements or dates"),
        (len(a.keys | b.keys) < 2, -6, f"{both} hold one value"),
        as_margins,
    )


def against_subjects(columns: NamedColumns, first: str, second: str, plan: Plan) -> list[Evidence]:
    """List what speaks against each row's being a subject of its own."""
    if plan.subject or plan.repeated:  # their rows are brought together
        return []
    ids = _named_ids(columns, (first, second, *plan.sampling))
    enough = len(columns[first].codes) >= (6 if ids else 4)
    listed = enough and not plan.weight and share_of_cells(columns[first], columns[second]) >= 1
    # The rows of a cluster need not be independent.
    recurring = [] if plan.cluster else [name for name in ids if _recurs(columns[name])]
    several = f"each {quoted(recurring[:1])} has several rows, which are not independent"
    return from_data((listed, -7, "the rows run once through the cells")) + from_names(
        (recurring, -3, several)
    )


def _named_ids(columns: Iterable[str], taken: Sequence[str]) -> list[str]:
    return [name for name in columns if words.is_id_name(name) and name not in taken]


def _recurs(ids: Column) -> bool:
    """Tell whether most rows share their id. A few ids with many rows each are those of classes."""
    sizes = ids.sizes
    return sizes[sizes > 1].sum() > sizes.sum() / 2 and len(sizes) ** 2 >= sizes.sum()


def _are_margins(columns: NamedColumns, one: str, other: str, named: bool) -> bool:
    """Tell whether the first column lists categories, and the pair how many were in each."""
    a, b = columns[one], columns[other]
    name, labels = next(iter(columns.items()))
    if len(a.codes) > _MOST_MARGINS or name in (one, other) or words.is_id_name(name):
        return False
    rows = [i for i in range(len(a.codes)) if not words.is_total(labels.text(i))]
    texts, first, second = ([x.text(i) for i in rows] for x in (labels, a, b))
    distinct = len(set(map(key, texts))) == len(texts)
    if not (texts and distinct and all(map(str.isdecimal, first + second))):
        return False
    varied = len({*first, *second}) > 0.6 * len(rows)
    balanced = sum(map(int, first)) == sum(map(int, second))
    may_be_ids = not named or name == "Column 1" or re.fullmatch(r"\D+\d+", texts[0])
    numbered = not may_be_ids and natural_ranks(texts)
    crowded = len({*first, *second}) > len(rows)
    return bool(scale_ranks(texts) or (balanced and varied) or (numbered and crowded))


def _cautions(sample: Sample) -> list[str]:
    """List what speaks against a plan's columns, even if the user chose them."""
    plan, rows = sample.plan, sample.rows
    if plan.shape != "wide":
        return []
    item = plan.used_items[0]
    columns, names = sample.of_item(item).rows.filled, plan.answer_columns(item)
    named = rows.records.named
    against = [] if plan.waves else against_pair(columns, names[0], names[1], named, chosen=True)
    if plan.layout == "records":
        against += against_subjects(columns, names[0], names[-1], plan)
    # What is weaker concerns one item alone, and each is reviewed by itself.
    return [x.text for x in sorted(against) if x.points < -2 or not plan.questionnaire]


def doubt_about(source: Sample | Crosstab, tally: Tally) -> Doubt | None:
    """Hold a table against its file.

    The misreads that pass every test of names have one cause: the rows are summaries, and were
    taken for subjects or counted by the wrong column. Such a table repeats the file's layout
    instead of its data, while a column that does vary is left unused.
    """
    if isinstance(source, Crosstab):
        return _two_margins(source)
    if source.plan.shape != "wide":
        return None
    item = source.plan.used_items[0]
    table = _WideTable.of(source.of_item(item), item)
    has_subjects = bool(source.plan.subject or table.ids)
    if not has_subjects and (doubt := _questions_as_subjects(table)):
        return doubt
    if not (weight := source.plan.weight):
        return _cells_as_subjects(table, tally)
    if tally.last_digit is not None:
        return _size_as_count(table, weight) or _totals_added(table)
    return None


class _WideTable(NamedTuple):
    """A table's ``answers``, with the file's ``unused`` columns and those named like ``ids``."""

    plan: Plan
    answers: NamedColumns
    unused: NamedColumns
    ids: list[str]
    amounts: list[str]
    """The unused columns of numbers that vary, those with most values first."""
    columns: NamedColumns

    @classmethod
    def of(cls, sample: Sample, item: Item) -> "_WideTable":
        plan, columns, records = sample.plan, sample.rows.filled, sample.rows.records
        names = plan.answer_columns(item)
        taken = (*names, *plan.roles.values(), *plan.id_columns)
        ids, variety = _named_ids(records.names, taken), {}
        unused = {x: column for x, column in columns.items() if x not in (*taken, *ids)}
        for name, first in records.high_cardinality.items():
            numbers = all(is_number(text) for text in first[:20] if not words.is_missing(text))
            if numbers and name not in (*taken, *ids):
                variety[name] = len(set(first))
        for name, column in unused.items():
            if column.numeric and not column.counts_up:
                variety.setdefault(name, len(column.keys))
        amounts = sorted((x for x in variety if variety[x] > 1), key=lambda x: -variety[x])
        return cls(plan, {name: columns[name] for name in names}, unused, ids, amounts, columns)

    def counted_by(self, amounts: Sequence[str]) -> list[Choice]:
        sides = {} if self.plan.waves else {"rows": self.plan.rows, "columns": self.plan.columns}
        options = {"layout": "frequencies", **sides}
        return [
            Choice(f"One row a cell, counted by {quoted([name])}", {**options, "weight": name})
            for name in amounts
        ]


def _cells_as_subjects(table: _WideTable, tally: Tally) -> Doubt | None:
    """Doubt “subjects” who seem to be the cells of a larger table.

    The signs are a table that is too even, and rows that cross fully with other columns. Beside an
    id, which may only number the cells, it takes both.
    """
    amounts, even = table.amounts, _too_even(tally.counts.sum(0))
    if table.plan.subject or (table.ids and not even):
        return None
    if table.ids or not even:
        amounts = [name for name in amounts[:_MOST_DIMENSIONS] if _crossed(table, name)]
    if not amounts:
        return None
    return Doubt(
        f"the rows run through the combinations of {quoted(table.answers)} with other columns, as "
        f"the cells of a larger table do, so {quoted(amounts, 4, 'or')} may hold their counts",
        table.counted_by(amounts),
    )


def _too_even(counts: Floats) -> bool:
    """Judge by the lower tail of Pearson's χ² against equal cells. Flows may lack a diagonal."""
    cells = counts.ravel() if counts.trace() else counts[~np.eye(len(counts), dtype=bool)]
    if len(cells) < 6 or cells.mean() < 2:
        return False
    pearson = len(cells) * cells.var() / cells.mean()  # Σ (count − mean)² / mean
    return bool(chdtr(len(cells) - 1, pearson) < _TOO_EVEN)


def _crossed(table: _WideTable, amount: str) -> bool:
    """Tell whether the rows list the combinations of the answers and other columns, once each."""
    others = [column for name, column in table.unused.items() if name != amount and column.keys]
    others += [table.columns[name] for name in filter(None, [table.plan.group])]
    others = [x for x in others if not (x.numerous or x.counts_up or is_measured(x))]
    if not 0 < len(others) <= _MOST_DIMENSIONS:
        return False
    every = [*table.answers.values(), *others]
    complete = len(every[0].codes) == prod(max(len(column.sizes), 1) for column in every)
    unlikely = complete or duplicates_by_chance(*every) >= _EXPECTED_DUPLICATES
    return unlikely and are_distinct(every)


def _size_as_count(table: _WideTable, weight: str) -> Doubt | None:
    """Doubt a count that another column settles. A sample's size is often written by each cell."""
    counts = table.columns[weight]
    blocks = (x for name, x in table.columns.items() if name != weight and len(x.sizes))
    settled = len(counts.sizes) == 1 or any(
        np.median(block.sizes) > 1 and determines(block, counts) for block in blocks
    )
    small = counts.numbers is None and counts.keys & {"0", "1"}
    amounts = [
        name
        for name in table.amounts
        if name not in table.columns or not determines(counts, table.columns[name])
    ]
    if small or not (settled and amounts):
        return None
    return Doubt(
        f"{quoted([weight])} is the same for cell after cell, as the size of a sample is, so "
        f"{quoted(amounts, 4, 'or')} may hold the counts",
        table.counted_by(amounts),
    )


def _totals_added(table: _WideTable) -> Doubt | None:
    """Doubt a sum over “Men”, “Women” and “Total”, as official tables list them."""
    for name, column in table.unused.items():
        totals = [] if column.numerous else [shown(x) for x in column.texts if words.is_total(x)]
        if totals and len(column.keys) > 1 and column.where(words.is_total).sum() >= 4:
            where = {**table.plan.where, name: totals[:1]}
            return Doubt(
                f"the rows where {quoted([name])} is {quoted(totals[:1])} were added to the "
                "others, which may count everyone twice",
                [
                    Choice(f"Only the rows for {quoted(totals[:1])}", {"where": where}),
                    Choice(f"One table for each {quoted([name])}", {"group": name}),
                ],
            )
    return None


def _questions_as_subjects(table: _WideTable) -> Doubt | None:
    """Doubt one row a question, with a figure for all who answered it before and after."""
    answers = list(table.answers.values())
    if not all(column.numeric for column in answers):
        return None
    distinct = {
        name: column
        for name, column in table.unused.items()
        if len(column.keys) > 0.9 * len(column.codes)
    }
    titles = [
        x for x in distinct if _QUESTIONS.fullmatch(loose_key(x)) or _are_sentences(distinct[x])
    ]
    if all(map(_names_a_statistic, table.answers)):
        titles += [name for name, column in distinct.items() if not column.numeric]
    elif any(map(is_by_an_observer, table.answers)) or _is_a_scale(answers):
        titles = []
    if titles:
        return Doubt(
            f"there is one row for each {quoted(titles[:1])}, so "
            f"{quoted(table.answers)} seem to hold figures for all who answered, and not one "
            "subject's answers"
        )
    return None


def _are_sentences(column: Column) -> bool:
    return bool(np.median([text.count(" ") for text in column.texts[:100]]) >= 3)


def _names_a_statistic(name: str) -> bool:
    return any(_STATISTICS.fullmatch(" ".join(stem)) for stem in stems(name))


def _is_a_scale(answers: list[Column]) -> bool:
    """Tell whether the values are whole numbers within 0 to 10."""
    labels = sorted({label for column in answers for label in column.keys})
    return bool(natural_ranks(labels)) and all(re.fullmatch(r"-?\d|10", x) for x in labels)


def _two_margins(crosstab: Crosstab) -> Doubt | None:
    """Doubt lines that are named after occasions: they hold each one's totals, with no pairs.

    “Old” and “New” may be categories, so it takes two signs of three: the lines have equal sums,
    their labels have an order in time, and they are the usual names of paired variables.
    """
    grid = crosstab.grid
    if any(grid.rows) and any(grid.columns):
        shared = set(map(key, grid.rows)) & set(map(key, grid.columns))
        if shared or (all(grid.rows) and all(grid.columns) and respelt(grid.rows, grid.columns)):
            return None
    for view in (grid, grid.flipped()):
        labels = view.rows
        if len(labels) < 2 or not all(labels):
            continue
        one_sample = np.ptp(view.cells.sum(axis=1)) == 0
        timed = are_occasions(labels) and in_time_order(labels) is not None
        if sum((one_sample, timed, all(map(words.is_variable_name, labels)))) >= 2:
            return Doubt(
                f"these look like the totals for {quoted(labels)}, which do not say how a "
                "subject's two answers pair up"
            )
    return None


# Did a step drop rows, or take for data some that are not?


def check_rows(sample: Sample) -> None:
    """Ask about previews if they are most of a file, and about headings under the first."""
    plan, rows = sample.plan, sample.rows
    previews = sum(int(x.rows.sum()) for x in rows.dropped if x.kind == "not-data")
    if plan.previews is None and previews > max(_WELL_FILLED, len(rows.kept) / 2):
        raise Question(
            f"{previews:,} of the {len(rows.kept):,} rows are marked as previews, tests or spam, "
            "which is more than such a mark usually covers.",
            [
                Choice("Keep them", {"previews": True}),
                Choice("Leave them out", {"previews": False}),
            ],
        )
    # Only the file's own first rows can be headings, so a filter has dealt with them.
    as_it_lies = rows.keeps_all and not plan.item and rows.records.named and plan.header is None
    if as_it_lies and plan.layout == "records" and plan.shape == "wide" and not plan.waves:
        first, second = (wave.answers for wave in sample.waves_as_written(plan.used_items[0]))
        _refuse_headings(first, second, rows.records.first_line)


def _refuse_headings(a: Column, b: Column, line: int) -> None:
    """Ask about answers seen only in the first rows: they may be units, codes or questions."""
    if len(a.codes) < 10 or a.numerous or b.numerous:
        return
    for rows in (3, 2, 1):
        top = {key(column.text(i)) for column in (a, b) for i in range(rows)}
        rest = a.take(slice(rows, 2000)).keys | b.take(slice(rows, 2000)).keys
        if top & rest or any(map(words.is_missing, top)) or natural_ranks(sorted(top | rest)):
            continue
        # A rare category can come first when the rows are sorted.
        if natural_ranks(sorted(rest)) or (len(top) > rows and len(rest) < len(a.codes) / 5):
            where = f"line {line}" if rows == 1 else f"lines {line} to {line + rows - 1}"
            raise more_headings(f"The answers in {where} occur nowhere else, as headings do.", rows)


# Is a well-filled category on one side only?


def one_sided(tally: Tally) -> tuple[list[str], list[str]]:
    """List the labels that only the rows have, and those that only the columns have."""
    rows, columns = tally.sides
    down, across = [x for x in rows if x not in columns], [x for x in columns if x not in rows]
    if tally.listed:
        return down, across
    return in_natural_order(down) or down, in_natural_order(across) or across


def check_sides(tally: Tally, scale: SharedScale) -> None:
    """Ask whether labels on one side only are the same as some that the other side alone has."""
    (rows, columns), chosen = one_sided(tally), scale.chosen
    if scale.labels or _is_one_score(tally):
        return
    if not (rows and columns) or set(map(key, rows + columns)) <= set(map(key, chosen.keep)):
        return
    shared, ranks = len(tally.sides[0]) - len(rows), natural_ranks(tally.labels)
    alike = _alike_labels(tally, rows, columns, scale.answers.codes)
    if tally.listed:
        fits = bool(ranks and shared > 1)
    elif shared >= min(map(len, tally.sides)) / 2:
        filled = _well_filled(tally, rows) and _well_filled(tally, columns)
        fits = bool(ranks) or not (alike or filled)
    else:  # believable only on a known scale, as when everyone improved
        worded = not any(map(is_number, tally.labels))
        fits = bool(ranks and (shared or worded) and len(tally.labels) <= LONGEST_SCALE)
    if fits:
        return
    rest = [x for x in rows if x not in alike.values()], [x for x in columns if x not in alike]
    partners = dict(merges(alike | _by_rank(tally, *rest)))
    pairs = ", ".join(f"{quoted([b])} is {quoted([a])}" for b, a in list(partners.items())[:4])
    merging = Choice(f"The same category: {pairs}", {"same": {**chosen.same, **partners}})
    keeping = Choice("Two categories: keep them apart", {"keep": [*chosen.keep, *rows, *columns]})
    raise Question(
        f"The two variables do not have the same categories: one has {quoted(rows, 4)}, the other "
        f"{quoted(columns, 4)}. A paired table classifies each subject twice on one scale, so say "
        "which of these are the same.",
        [merging, keeping] if partners else [keeping],
    )


def _is_one_score(tally: Tally) -> bool:
    """Tell whether both sides are on one long scale, of which each may well use other values."""
    first, second = map(numbers_in, tally.sides)
    if tally.listed or first is None or second is None or not on_long_scale(tally.labels):
        return False
    overlap = first.min() <= second.max() and second.min() <= first.max()
    row_name, column_name = tally.names[0]
    linked = are_linked(row_name or "rows", column_name or "columns")
    return bool(overlap or linked) and any(map(on_long_scale, tally.sides))


def _well_filled(tally: Tally, labels: Sequence[str]) -> list[str]:
    counts = tally.counts.sum(0)
    sizes = dict(zip(tally.labels, counts.sum(0) + counts.sum(1), strict=True))
    return [x for x in labels if sizes[x] >= max(_WELL_FILLED, _WELL_FILLED_SHARE * counts.sum())]


def _alike_labels(
    tally: Tally, rows: Sequence[str], columns: Sequence[str], codes: Mapping[str, float]
) -> dict[str, str]:
    """Pair column labels with row labels: by codes, initials, spelling, or the same subjects."""

    def by_code(a: str, b: str) -> bool:
        return any(f"{codes.get(x, np.nan):g}" == key(y) != "nan" for x, y in ((a, b), (b, a)))

    def by_subjects(row: str, column: str) -> bool:
        counts, i, j = tally.counts.sum(0), tally.labels.index(row), tally.labels.index(column)
        most = counts[i, j] >= max(3, counts[i].sum() / 2, counts[:, j].sum() / 2)
        # Where the sides share no label, most subjects may as well have moved as stayed.
        return bool(most) and len(rows) < len(tally.sides[0])

    partners: dict[str, str] = {}
    for are_same in (by_code, _abbreviates, _spelt_alike, by_subjects):
        for column in (x for x in columns if x not in partners):
            matches = [x for x in rows if x not in partners.values() and are_same(x, column)]
            if len(matches) == 1:
                partners[column] = matches[0]
    return partners


def _abbreviates(first: str, second: str) -> bool:
    """Tell whether one label is the other's initials or start, as “SA” or “L” can be."""
    short, long = sorted((loose_key(first), loose_key(second)), key=len)
    initials = "".join(word[0] for word in long.split())
    is_short = short.isalpha() and len(short) <= 3 and len(short) < len(long)
    return is_short and (short == initials or (long.startswith(short) and " " not in long))


def _spelt_alike(first: str, second: str) -> bool:
    """Tell “Medium” for “Medum” or “Med.”, but not “Party A” for “Party B”."""
    a, b = (
        " ".join(word for word in key(own).split() if word not in key(other).split()).rstrip(".")
        for own, other in ((first, second), (second, first))
    )
    if min(len(a), len(b)) < 3 or is_number(a) or is_number(b):
        return False
    return a.startswith(b) or b.startswith(a) or SequenceMatcher(None, a, b).ratio() >= 0.8


def _by_rank(tally: Tally, rows: list[str], columns: list[str]) -> dict[str, str]:
    """Pair labels in their order, if both sides have one: a table's own, or that of a scale."""
    if len(rows) != len(columns):
        return {}
    if len(rows) == 1 or tally.listed:
        return dict(zip(columns, rows, strict=True))
    down, across = in_natural_order(rows), in_natural_order(columns)
    if not (down and across):
        return {}
    cells = tally.counts.sum(0)[np.ix_(*([*map(tally.labels.index, x)] for x in (down, across)))]
    centred = np.arange(len(down)) - (len(down) - 1) / 2
    # Codes may run either way along a scale, and paired answers go together.
    return dict(zip(across if centred @ cells @ centred >= 0 else across[::-1], down, strict=True))


def merges(partners: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yield each column and row label as old and new. The row's stays, unless it is a code."""
    for column, row in partners.items():
        is_short = (is_number(row) or len(row) <= 3) and len(column) > len(row)
        yield (row, column) if is_short and not is_number(column) else (column, row)


def _on_sides(tally: Tally, scale: SharedScale) -> Remarks:
    """Note the labels that one side lacks. A well-filled one off the scale may mean no answer."""
    if scale.labels or _is_one_score(tally):
        return Remarks()
    lone = one_sided(tally)
    notes = [
        f"Only the {side} variable has {quoted(labels)}; the matching {other} holds zeros."
        for side, other, labels in zip(("row", "column"), ("column", "row"), lone, strict=True)
        if labels
    ]
    chosen = {*scale.chosen.keep, *scale.chosen.same.values(), *(scale.chosen.order or ())}
    filled = [x for x in _well_filled(tally, [*lone[0], *lone[1]]) if x not in chosen]
    if (
        tally.listed
        or not filled
        or natural_ranks(tally.labels)
        or any(map(words.says_no_answer, filled))
    ):
        return Remarks(notes=notes)
    drop = Choice(
        f"Count {quoted(filled)} as no answer", {"missing": [*scale.missing.labels, *filled]}
    )
    asked = f"Only one of the two variables has {quoted(filled)}. Is that a real answer?"
    return Remarks(notes=notes, assumptions=[Assumption(asked, "Yes, keep it", drop)])


# Is each item of a questionnaire one question, asked twice?


def review_items(plan: Plan, sample: Sample, answers: Mapping[str, Answers]) -> Plan:
    """Return the plan with a remark on each item that its answers speak against.

    One that the user named is read all the same. One that the reader found is left out.
    """
    guessed, reviewed = plan.questionnaire == "all", {}
    margins = {name: margins_under(own, plan.scale) for name, own in answers.items()}
    for item in plan.used_items:
        own, texts = margins[item.name], ["", ""]
        if plan.questionnaire == "mapped" and not plan.item:
            texts = [records.question(name) for records, name in sample.sources(item)]
        doubt = item.remark or texts_differ(texts[0], texts[-1])
        # Marks and bands are alike on both occasions, whatever the answers were.
        recoded = item.name in plan.key or plan.bands_for(item.name)
        if own.first and own.second and not recoded:
            doubt = doubt or grouping.answers_differ(own, margins.values())
        if guessed and not recoded:
            doubt = _not_a_question(own) or doubt
        text = item.text or texts[0]
        reviewed[item.name] = item._replace(text=text, remark=doubt, used=not (doubt and guessed))
    return replace(plan, items=tuple(reviewed.get(x.name, x) if x.used else x for x in plan.items))


def _not_a_question(margins: grouping.Margins) -> str:
    if not grouping.looks_like_a_question(margins):
        return "it has too many different answers"
    if not (margins.first and margins.second):
        return "it was not answered both times"
    by_occasion = len(margins.first) == len(margins.second) == 1 and len(margins.both) == 2
    return "it only says which occasion it is" if by_occasion else ""


def not_a_scale(plan: Plan, tallies: Sequence[Tally], is_only_one: bool) -> str:
    """Say why what the reader took for a scale of items is none, if it is not."""
    if plan.questionnaire != "all":
        return ""
    if len({key(label) for tally in tallies for label in tally.labels}) < 2:
        return "everybody gave the same answer"
    total, stayed = (sum(f(x) for own in tallies for x in own.counts) for f in (np.sum, np.trace))
    if is_only_one:  # it takes more to leave the user with nothing
        nominal = not natural_ranks(tallies[0].labels) and total >= 2 * _WELL_FILLED
        steady = nominal and stayed >= 0.9 * total
    else:
        steady = stayed == total
    if steady and plan.shape != "wide" and not plan.item:
        who = "nobody" if stayed == total else "hardly anybody"
        return f"{who}’s answer changed, so it may only describe the subjects"
    return ""


# What else does the file suggest?


def remarks_on(source: Sample | Crosstab, tally: Tally, scale: SharedScale) -> Remarks:
    """Gather the remarks on a reading, from the tally of its first item and that item's scale."""
    plan = source.plan
    # A doubt about one guessed table has been put to the user as a question.
    doubt = doubt_about(source, tally) if plan.questionnaire or not plan.is_guessed else None
    each = [Remarks([doubt.text] if doubt else []), _on_direction(source, tally)]
    if not plan.questionnaire:
        each.append(_on_sides(tally, scale))
    if isinstance(source, Sample):
        each.append(Remarks(_cautions(source), assumptions=source.rows.assumptions))
        each += [_on_ids(source), _on_design(source, tally)]
    return Remarks(*([x for own in field for x in own] for field in zip(*each, strict=True)))


def _on_direction(source: Sample | Crosstab, tally: Tally) -> Remarks:
    """Say so if the rows may not be the earlier occasion."""
    plan, first, last = source.plan, tally.names[0][0], tally.names[-1][1]
    if plan.swap is not None or not (first and last) or plan.shape == "wide":
        return Remarks()
    if plan.shape == "long":
        told = "stated" in map(plan.origins.get, ("rows", "columns", "waves"))
        if told or not isinstance(source, Sample) or source.occasions.in_known_order:
            return Remarks()
        note = f"The names do not say which occasion is earlier; {quoted([first])} came first."
    elif in_time_order([first, last]) == [last, first]:
        note = f"The rows, {quoted([first])}, seem to be the later occasion."
    else:
        return Remarks()
    swap = Choice(f"{quoted([last])} came first", {"swap": True})
    asked = Assumption("Which came first?", f"{quoted([first])} came first", swap)
    return Remarks(notes=[note], assumptions=[asked] if len(tally.names) == 1 else [])


def _on_ids(sample: Sample) -> Remarks:
    """Say so if ids may only number the rows, or if an id recurs in rows that were all counted."""
    plan, rows = sample.plan, sample.rows
    if plan.shape == "matched" and sample.ids:
        running = all(len(own) == 1 and own[0].counts_up for own in sample.ids.sources)
        ids = quoted(dict.fromkeys(names[0] for names in plan.subject))
        note = f"{ids} runs 1, 2, 3 in each. Check that it names subjects and not just rows."
        return Remarks(notes=[note] if running else [])
    if sample.ids or plan.cluster or plan.layout != "records":
        return Remarks()
    rows = sample.of_item(plan.used_items[0]).rows
    for name, sizes in rows_by_id(rows, set(rows.whole) - set(plan.columns_in_use)).items():
        if again := int((sizes > 1).sum()):
            what = quoted([name])
            note = f"{counted(again, 'id')} in more than one row of {what}. Every row was counted."
            once = Choice(f"Count each {what} once", {"subject": name})
            asked = f"Some rows have the same {what}. Is each row a subject of its own?"
            return Remarks(
                notes=[note], assumptions=[Assumption(asked, "Yes, count every row", once)]
            )
    return Remarks()


def rows_by_id(rows: Rows, among: Container[str]) -> dict[str, Codes]:
    """Count each id's rows, in the columns that are named like ids and differ in most rows."""
    names = [x for x in rows.records.names if x in among and words.may_name_subjects(x)]
    counts: dict[str, Codes] = {}
    for name, column in rows.records.load(names[:_MOST_IDS]).items():
        sizes = np.bincount(rows.of(subject_ids([[column]]).numbers) + 1)[1:]
        if np.count_nonzero(sizes) > max(sizes.sum(), len(rows.origins) / 2) / 2:
            counts[name] = sizes
    return counts


def _on_design(sample: Sample, tally: Tally) -> Remarks:
    """Offer the groups, and a survey's design, that the file's other columns suggest."""
    plan, rows, notes, offers = sample.plan, sample.rows, [], []
    if plan.origins.get("weight") == "declared":
        offers.append(Choice("Count every row once", {"weight": False, "layout": None}))
    taken = {*plan.roles.values(), *(name for item in plan.items for name in item.columns)}
    named = (name for name in rows.whole if words.is_group_name(name) and name not in taken)
    arms = [name for name in named if 1 < len(rows.column(name).keys) <= _MOST_OFFERED_GROUPS]
    if arms and not plan.group:
        offers.append(Choice(f"One table for each {quoted(arms[:1])}", {"group": arms[0]}))
    likely = words.likely_design_columns(rows.records.names, rows.records.questions)
    if tally.last_digit is None and words.looks_like_a_survey(likely):
        offers += _design_offers(likely, plan, tally.names[-1][1] or "")
    weights = [name for name in likely["weight"] if name not in {*taken, *plan.where}]
    if weights and not plan.weight and plan.shape == "wide" and not plan.waves:
        notes.append(
            f"Every subject counts once. If {quoted(weights[:1])} is a sampling weight, choose it "
            "as the weight column."
        )
    return Remarks(notes=notes, offers=offers)


def _design_offers(named: Mapping[str, Sequence[str]], plan: Plan, last_wave: str) -> list[Choice]:
    """Offer the likely columns of a design.

    A panel has one for each wave. The last wave's comes first: it allows for those who dropped out.
    """

    def unlike_last_wave(name: str) -> int:
        """Count, with a minus sign, the last characters in common, as in “vpsu_2”, “trust_2”."""
        pairs = zip(reversed(name), reversed(last_wave), strict=False)
        return -len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))

    likely = {
        role: sorted((x for x in names if x not in plan.roles.values()), key=unlike_last_wave)
        for role, names in named.items()
        if role not in plan.origins
    }
    units = {role: names[0] for role, names in likely.items() if names and role != "weight"}
    weights = likely.get("weight", [])[:_MOST_OFFERED_WEIGHTS]
    designs = [{"weight": name, **units} for name in weights] or [units]
    return [Choice(f"Use the survey’s design: {quoted(x.values())}", x) for x in designs if x]
