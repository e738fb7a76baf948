"""Answers side by side: which two columns they are, and whether a row is a subject or a cell."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, combinations
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.checks import against_pair, against_subjects, rows_by_id
from measures.reading.formats.columns import Column
from measures.reading.guess.long import RowKey
from measures.reading.guess.profiles import MOST_SEARCHED, FileProfile
from measures.reading.guess.ranking import CLEAR_LEAD, Guess
from measures.reading.labels import words
from measures.reading.labels.names import in_time_order
from measures.reading.labels.scales import LONGEST_SCALE, scale_ranks
from measures.reading.labels.spelling import loose_key, name_as_written, quoted
from measures.reading.questions import Evidence, from_data, from_names, points_of
from measures.reading.relations import (
    MOST_CELLS,
    are_distinct,
    are_scores,
    association,
    duplicates,
    duplicates_by_chance,
    is_measured,
    may_share_a_scale,
    numbers_in,
    ranges_overlap,
    share_of_cells,
)

_MOST_PAIRS = 400
_MOST_COLUMNS = 300
_MOST_IN_A_CELL_LIST = 8  # columns
_FIRST_ROWS = 30  # enough to tell what kind of numbers a column holds
_WELL_FILLED = 0.55  # the share of a table's cells that a convincing list of them has
_BARELY_FILLED = 0.1  # for a list that repeats no cell, but whose full length is unknown


class Pair(NamedTuple):
    """The columns that may be the paired variables, from first to last, with their evidence."""

    names: Sequence[str]
    first: Column
    last: Column
    evidence: list[Evidence]


def guesses(file: FileProfile, keys: Sequence[RowKey]) -> list[Guess]:
    """List each pair of columns as subjects' answers, and as cells beside each possible count.

    ``keys`` are the signs that the rows are occasions instead.
    """
    plan, as_subjects, as_cells = file.plan, [], []
    # A subject that the user names may have a row for each of some occasions.
    may_be_long = plan.subject and not plan.layout and file.columns.keys().isdisjoint(plan.sides)
    if may_be_long and any(key.is_convincing for key in keys):
        return []
    ids = {"subject": _repeating_id(file)} if plan.repeated and not plan.subject else {}
    # A subject's id is no answer, though it be a small number.
    named = [x.subject for x in keys[:1] if x.is_convincing and words.is_id_name(x.subject)]
    for pair in (x for x in _pairs(file) if plan.sides or set(named).isdisjoint(x.names)):
        first, last = pair.names[0], pair.names[-1]
        sides = {} if plan.waves else {"rows": first, "columns": last}
        told = f"rows are {quoted([first])}, columns are {quoted([last])}"
        measure = partial(association, pair.first, pair.last)
        if plan.allows("records") and (plan.layout or not _lists_cells(pair, file)):
            evidence = [*pair.evidence, *_evidence_of_subjects(pair, file, keys)]
            options = {"layout": "records", **sides, **ids}
            as_subjects.append(Guess(f"One row a subject: {told}", options, evidence, measure))
        # A likely count does not make up for doubts about the two variables.
        by_names = points_of(pair.evidence, names_too=False) > 0
        unfit = [Evidence(-6, "", by_names)] if points_of(pair.evidence) < 1 else []
        for name, evidence in _count_columns(pair, file):
            title = f"One row a cell, counted by {quoted([name])}: {told}"
            options = {"layout": "frequencies", **sides, "weight": name}
            caveat = None if plan.weight else partial(_repeated_cells, name, pair, file)
            evidence = [*pair.evidence, *evidence, *unfit]
            as_cells.append(Guess(title, options, evidence, caveat=caveat))
    if plan.layout == "frequencies" and not plan.weight and not as_cells:
        raise TableError(
            "One row a cell needs three columns: the two variables and a count. Choose the count "
            "column, or another layout."
        )
    return as_subjects + as_cells


def _repeating_id(file: FileProfile) -> str:
    """Return the only column that is named like an id, and is different in most rows."""
    likely = list(rows_by_id(file.rows, file.free))
    if len(likely) != 1:
        raise TableError(
            "To tell which answers are repeated, choose the column that names the subject."
        )
    return likely[0]


def _pairs(file: FileProfile) -> list[Pair]:
    plan, columns, records = file.plan, file.columns, file.rows.records
    chosen = list(plan.sides)
    if any(name not in columns for name in chosen):
        return []
    if len(chosen) > 1:
        evidence = [] if plan.waves else _evidence_of_pair(chosen[0], chosen[1], file)
        stated = Evidence(7 if plan.waves else 4, "you chose these columns")
        return [Pair(chosen, columns[chosen[0]], columns[chosen[-1]], [stated, *evidence])]
    if len(records.names) - len(records.high_cardinality) > MOST_SEARCHED:
        return []
    # If there are only two columns, they are tried whatever they hold.
    measured = [x for x in file.measurements if any(file.linked(x, y) for y in file.kinds)]
    usable = {*chosen, *file.variables, *measured}
    names = [x for x in file.kinds if len(file.free) == 2 or x in usable]
    too_many = len(names) > _MOST_COLUMNS
    unseen = from_data((too_many, -10, "there are too many columns to search"))
    pairs = []
    for one, other in _likely_pairs(file, names, chosen, too_many)[:_MOST_PAIRS]:
        if chosen:
            swapped = plan.columns == one
        else:
            swapped = records.named and in_time_order([one, other]) == [other, one]
        first, last = (other, one) if swapped else (one, other)
        evidence = [*_evidence_of_pair(one, other, file), *_against_each(one, other, file), *unseen]
        pairs.append(Pair((first, last), columns[first], columns[last], evidence))
    return pairs


def _likely_pairs(
    file: FileProfile, names: list[str], chosen: list[str], too_many: bool
) -> list[tuple[str, str]]:
    """List the pairs of columns worth weighing. Those whose names belong together come first."""
    if chosen:
        pairs = [(chosen[0], name) for name in names if name != chosen[0]]
    else:
        pairs = list(combinations(names[:_MOST_COLUMNS], 2))
    if too_many:  # among so many, only a name can tell that two columns belong together
        pairs = [pair for pair in pairs if file.linked(*pair)]
    if len(pairs) > 1:
        pairs = [pair for pair in pairs if _may_be_paired(file, *pair)]
    return sorted(pairs, key=lambda pair: not file.linked(*pair))


def _may_be_paired(file: FileProfile, first: str, second: str) -> bool:
    a, b = file.columns[first], file.columns[second]
    if file.linked(first, second) and are_scores((first, second), a, b):
        return True
    if first in file.measurements or second in file.measurements:
        return False
    if a.keys & b.keys:
        return True
    if len(a.keys | b.keys) > LONGEST_SCALE:
        return False
    worded = a.may_be_on_a_scale and b.may_be_on_a_scale
    return file.linked(first, second) or (worded and bool(scale_ranks(sorted(a.keys | b.keys))))


def _evidence_of_pair(first: str, second: str, file: FileProfile) -> list[Evidence]:
    a, b, both = file.columns[first], file.columns[second], quoted([first, second])
    plan, linked, chosen = file.plan, file.linked(first, second), len(file.plan.sides) > 1
    against = against_pair(file.columns, first, second, file.rows.records.named, chosen)
    measured = any(column.numerous or is_measured(column) for column in (a, b))
    alike = not (a.numerous or b.numerous) and may_share_a_scale(a, b)
    # Scores give way to a pair of categories, as a weight does to a rating, unless there are bands.
    if (linked or chosen) and (measured or not alike) and are_scores((first, second), a, b):
        overlap = ranges_overlap(a, b), 5 if plan.bands else 1, f"{both} have values in one range"
        support = from_data(overlap)
    else:
        linked = linked and not measured
        support = from_data((alike, 3, f"{both} have the same categories"))
    worded = plan.bands and not chosen and not (a.numeric and b.numeric)
    return [
        *support,
        *from_names((linked, 4, f"the names {both} belong together")),
        *from_data((worded, -8, f"{both} hold no numbers to cut into bands")),
        *against,
    ]


def _against_each(first: str, second: str, file: FileProfile) -> Iterator[Evidence]:
    """Allow for codes that match by chance, as sex coded 1, 2 matches a scale from 1."""
    a, b = file.columns[first], file.columns[second]
    given = (x.filled if x.numerous else x.values >= 0 for x in (a, b))
    if not np.logical_and(*given).any():
        yield Evidence(-10, f"no row has both {quoted([first, second])}")
    if file.linked(first, second):
        return
    share_a_word = set(loose_key(first).split()) & set(loose_key(second).split())
    for name, column in ((first, a), (second, b)):
        coded = (column.numeric or len(a.keys | b.keys) <= 2) and not share_a_word
        apart = words.is_background_name(name) or words.is_occasion_name(name)
        constant = len(column.keys) < 2 and len(file.variables) > 2
        yield from from_data((constant, -2, f"{quoted([name])} is constant"))
        yield from from_names(
            (coded and apart, -3, f"{quoted([name])} is not an answer"),
            (name in file.named_ids, -12, f"{quoted([name])} is an id"),
        )


def _evidence_of_subjects(pair: Pair, file: FileProfile, keys: Sequence[RowKey]) -> list[Evidence]:
    """List what speaks against each row's being a subject. A row key says more than a name."""
    plan, ends = file.plan, (pair.names[0], pair.names[-1])
    evidence = against_subjects(file.columns, *ends, plan)
    if not keys or plan.subject or plan.repeated or plan.cluster:
        return evidence
    evidence = [x for x in evidence if not x.is_from_names]
    best = keys[0]
    shown = max(key.points_from_data for key in keys)
    if max(best.points, shown) > 0:
        subject, occasion = quoted([best.subject]), quoted([best.occasion])
        text = f"each {subject} has several rows, one a {occasion}, so the rows are not independent"
        points = min(max(best.points, shown), 4)
        evidence += from_data((shown, -shown, text))
        evidence += from_names((points > shown, shown - points, "" if shown else text))
        for name in sorted({best.subject, best.occasion} & set(ends)):
            text = f"{quoted([name])} is an id or an occasion, not an answer"
            evidence.append(Evidence(-4, text, is_from_names=not shown))
    return evidence


def _lists_cells(pair: Pair, file: FileProfile) -> bool:
    """Tell whether a weight that is already known counts the subjects in each cell."""
    weight = file.plan.weight
    if not weight or file.plan.weight_kind == "sampling" or not file.plan.allows("frequencies"):
        return False
    return words.is_count_name(weight) or _filling(pair, file, weight) >= _WELL_FILLED


def _filling(pair: Pair, file: FileProfile, count: str) -> float:
    """Return the share of the cells that are listed, or 0 if a cell comes twice in one group."""
    if len(pair.first.codes) > MOST_CELLS or not pair.first.keys & pair.last.keys:
        return 0
    variables = [x for x in file.variables if x != count and x not in file.named_ids]
    if len(pair.names) > 2:  # patterns of answers are seldom all listed
        patterns = [file.columns[x] for x in variables]
        return _BARELY_FILLED if patterns and are_distinct(patterns) else 0
    others = [x for x in (*variables, file.plan.group) if x and x not in pair.names]
    others = others if len(others) <= _MOST_IN_A_CELL_LIST else []
    for groups in chain.from_iterable(combinations(others, k) for k in range(3)):
        share = share_of_cells(pair.first, pair.last, *(file.columns[name] for name in groups))
        if share >= _WELL_FILLED or (share and set(groups) <= {file.plan.group}):
            return share
    return 0


def _repeated_cells(count: str, pair: Pair, file: FileProfile) -> str:
    """Doubt a count that only its name speaks for: the rows fall on the cells as subjects do."""
    a, b, filling = pair.first, pair.last, _filling(pair, file, count)
    has_subjects = "id" in file.kinds.values() and filling < _WELL_FILLED
    if file.plan.layout or (filling and not has_subjects):
        return ""
    others = [file.columns[x] for x in file.variables if file.kinds[x] == "category" and x != count]
    others += [file.columns[x] for x in file.plan.sampling]
    # A list with further dimensions has each cell about equally often, or each combination once.
    even = duplicates([a, b]) < duplicates_by_chance(a, b) - len(a.codes) / 4
    if even or (others and are_distinct(others) and duplicates_by_chance(*others) >= 5):
        return ""
    return f"{quoted([count])} is named like a count, but the rows fall on the cells as subjects do"


def _count_columns(pair: Pair, file: FileProfile) -> Iterator[tuple[str, list[Evidence]]]:
    """Yield each column that may count the cells, with the evidence that it does."""
    plan = file.plan
    if not plan.allows("frequencies"):
        return
    if plan.weight and (plan.layout or _lists_cells(pair, file)):
        yield plan.weight, []
    if plan.weight is not None or plan.weight_kind == "sampling":
        return
    few = len(file.columns) <= _MOST_IN_A_CELL_LIST or plan.layout
    for name in (x for x in file.kinds if x not in pair.names and file.columns[x].numeric):
        evidence = _evidence_of_count(name, pair, file) if few or words.is_amount_name(name) else []
        plausible = points_of(evidence) >= -1 and any(x.points > 0 for x in evidence)
        if plan.layout or plausible or points_of(evidence, names_too=False) >= CLEAR_LEAD:
            yield name, evidence


def _evidence_of_count(name: str, pair: Pair, file: FileProfile) -> list[Evidence]:
    """Weigh a column as the count of each cell, beyond what speaks for the pair itself."""
    column, what, (_, a, b, _) = file.columns[name], quoted([name]), pair
    filling, rows = _filling(pair, file, name), len(a.codes)
    named = words.is_count_name(name_as_written(name))
    surely = loose_key(name_as_written(name)) in words.SURE_COUNTS
    # A few subjects among many cells would all differ by chance. A few cells' counts start at 1.
    first = _first_numbers(column)
    small_counts = min(first) == 1 < max(first)
    beyond_chance = filling >= _WELL_FILLED or small_counts or duplicates_by_chance(a, b) >= 2
    # Rows that go once through every cell are cells, whatever else they look like.
    may_be_subjects = filling < 1 or rows < (6 if file.named_ids else 4)
    shows_cells = filling and (beyond_chance or named)
    like_an_answer = may_be_subjects and not shows_cells and column.keys <= a.keys | b.keys
    ages = filling < _WELL_FILLED and any(loose_key(x) == "age" for x in file.free)
    place = file.rows.records.names.index
    weighs_cells = words.is_weight_name(name) and filling >= _WELL_FILLED
    return (
        from_data(
            (filling, 2 if beyond_chance else 1, "no cell is listed twice"),
            (rows > 2 and (a.counts_up or b.counts_up), -6, "a variable is a running number"),
            (_numbers_the_rows(name, file, filling), -16, f"{what} is a running number"),
            (
                like_an_answer and not column.numerous,
                -1 if filling else -3,
                f"{what} holds answers",
            ),
            (place(name) < max(map(place, pair.names)), -1, ""),  # a count follows its cell
            *_other_numbers(name, pair, file),
        )
        + from_names(
            (named, 3 if surely else 1, f"{what} is named like a count"),
            (named and filling and not beyond_chance, 1, ""),
            (may_be_subjects and file.named_ids, -3, "the rows have subjects' ids"),
            (loose_key(name) in words.SHARES and file.variables[3:], -2, f"{what} holds shares"),
            (name in file.named_ids, -16, f"{what} is an id"),
            (ages and not surely, -2, "the rows have subjects' ages"),
            (words.is_background_name(name) and not weighs_cells, -4, f"{what} is not a count"),
        )
    )


def _numbers_the_rows(name: str, file: FileProfile, filling: float) -> bool:
    """Tell whether it is a running number. Counts in the last column may run 1, 2, 3 by chance."""
    names, column = file.rows.records.names, file.columns[name]
    if filling and name == names[-1] and words.is_amount_name(name):
        return False
    return column.counts_up and (name == names[0] or file.kinds[name] == "id")


def _other_numbers(name: str, pair: Pair, file: FileProfile) -> list[tuple[object, int, str]]:
    """List the signs that a column holds a running total, a share of another, a flag or a year."""
    column, what = file.columns[name], quoted([name])
    spare = [x for x in file.kinds if x not in (name, *pair.names) and file.columns[x].numeric]
    own = _first_numbers(column)
    others = [_first_numbers(file.columns[x]) for x in spare[:_MOST_IN_A_CELL_LIST]]
    varied = [other for other in others if len(set(other)) > 1]
    cumulative = any(list(accumulate(other)) == own for other in varied)
    # Shares are fractions in proportion to some whole numbers, give or take rounding.
    whole = [other for other in varied if not any(x % 1 for x in other)]
    fractions = any(x % 1 for x in own) and len(set(own)) > 1
    is_share = fractions and any(np.corrcoef(own, other)[0, 1] > 0.99 for other in whole)
    constant = len(column.sizes) < 2 and (varied or not words.is_count_name(name))
    flag_or_year = varied or own[0] == 1 or own[0] >= 1000
    return [
        (cumulative, -4, f"{what} is a running total"),
        (is_share, -2, f"{what} holds shares"),
        (constant, -4 if flag_or_year else -1, f"{what} is constant"),
    ]


def _first_numbers(column: Column) -> list[float]:
    return np.nan_to_num(numbers_in(column.take(slice(_FIRST_ROWS))), nan=-1).tolist()
