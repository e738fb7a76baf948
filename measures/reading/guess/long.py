"""One row a subject and occasion: which columns those are, and which holds the answer."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import Column, no_column
from measures.reading.guess.profiles import FileProfile
from measures.reading.guess.ranking import Guess
from measures.reading.labels import words
from measures.reading.labels.names import are_occasions
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.spelling import key, quoted
from measures.reading.plan import Plan
from measures.reading.questions import Evidence, from_data, from_names, points_of
from measures.reading.relations import (
    association,
    determines,
    duplicates,
    duplicates_by_chance,
    share_categories,
)

_MOST_SUBJECT_COLUMNS = 8
_MOST_KEYS, _MOST_KEYS_TRIED = 20, 3
_MOST_ANSWERS = 100
_FEW_SUBJECTS = 25  # among fewer, it may be that nobody changed
# If chance would give this many duplicates, having none is a hint; at the second, it is strong.
_SOME_DUPLICATES, _MANY_DUPLICATES = 3, 10
_FILLED = 0.8  # the least share of rows with an id, or an occasion, that has no telling name


class RowKey(NamedTuple):
    """Two columns that together tell the rows apart."""

    subject: str
    occasion: str
    evidence: list[Evidence]

    @property
    def points(self) -> int:
        return points_of(self.evidence)

    @property
    def points_from_data(self) -> int:
        return max(0, points_of(self.evidence, names_too=False))

    @property
    def is_convincing(self) -> bool:
        """Tell whether more speaks for it than one column's name, which gives 2 points."""
        return self.points > 2


def row_keys(file: FileProfile) -> list[RowKey]:
    """List the likely pairs of subject and occasion columns, best first, each only once."""
    plan = file.plan
    subject = plan.roles.get("subject")
    apart = {plan.weight, plan.strata, plan.cluster, plan.item, *plan.id_columns} - {subject}
    columns = {name: column for name, column in file.columns.items() if name not in apart}
    if len(columns) < 3:
        return []
    repeating = [name for name, x in columns.items() if len(x.sizes) > 1 and x.sizes.max() > 1]
    repeating.sort(key=lambda name: (not words.is_id_name(name), -len(columns[name].sizes)))
    few = [name for name, column in columns.items() if len(column.keys) > 1 and not column.numerous]
    keys = [
        RowKey(who, when, evidence)
        for who in ([subject] if subject else repeating[:_MOST_SUBJECT_COLUMNS])
        for when in ([plan.occasion] if plan.occasion else few)
        if who != when and {who, when}.isdisjoint((*plan.answer, plan.group))
        if (evidence := _evidence_of_key(who, when, file))
    ]
    kept: list[RowKey] = []
    for new in sorted(
        keys, key=lambda x: (-x.points, duplicates([columns[x.subject], columns[x.occasion]]))
    )[:_MOST_KEYS]:
        # A name and a number for the same subjects make one key, not two that compete. And what
        # follows from the occasion, as a rater's years in post do, is no second occasion.
        same = (x for x in kept if _are_alike(columns[x.subject], columns[new.subject]))
        if not any(determines(columns[x.occasion], columns[new.occasion]) for x in same):
            kept.append(new)
    return kept


def _are_alike(first: Column, second: Column) -> bool:
    return first is second or (determines(first, second) and determines(second, first))


def _evidence_of_key(subject: str, occasion: str, file: FileProfile) -> list[Evidence]:
    """Weigh two columns as the subject and the occasion. There is no evidence if they cannot be."""
    who, when, plan = file.columns[subject], file.columns[occasion], file.plan
    named = bool(plan.subject) or words.is_id_name(subject)
    timed, rows = _names_occasions(occasion, when, plan), who.sizes.sum()
    # Two boxes that few filled in are seldom both filled, which would pass for one row an occasion.
    if (not named and rows < _FILLED * len(who.codes)) or (
        not timed and when.sizes.sum() < _FILLED * rows
    ):
        return []
    chance = duplicates_by_chance(who, when)
    once = _has_one_row_each(who, when, chance / (4 if named or timed else 10))
    # Subjects outnumber occasions, and two columns with the same values are a table's sides.
    shaped = once and len(who.sizes) >= len(when.sizes) and not share_categories(who, when)
    if not ((named and timed) or (shaped and (named or chance >= _SOME_DUPLICATES))):
        return []
    if not plan.occasion and determines(who, when):  # a year of birth, not of a visit
        return []
    whom, at = quoted([subject]), quoted([occasion])
    points = 3 if chance >= _MANY_DUPLICATES else 1
    unshared = any(map(words.is_date, when.keys)) or len(who.sizes) * len(when.sizes) > 3 * rows
    otherwise = words.is_occasion_name, words.is_amount_name, words.is_background_name
    return from_data(
        (once and chance >= _SOME_DUPLICATES, points, f"each {whom} has one row a {at}"),
        (unshared and not timed, -2, f"the subjects do not share their {at}"),
    ) + from_names(
        (named, 2, f"{whom} names subjects"),
        (timed, 2, f"{at} names occasions"),
        (not named and any(test(subject) for test in otherwise), -8, f"{whom} is not an id"),
        (not timed and words.is_background_name(occasion), -5, f"{at} looks like a grouping"),
    )


def _has_one_row_each(who: Column, when: Column, most_duplicates: float) -> bool:
    """Tell whether subjects return, and few pairs of rows have the same subject and occasion."""
    rows, returning = who.sizes.sum(), who.sizes[who.sizes > 1].sum()
    possible = len(who.sizes) * len(when.sizes) >= 0.8 * rows and returning >= 0.3 * rows
    return possible and duplicates([who, when]) <= most_duplicates


def _names_occasions(name: str, column: Column, plan: Plan) -> bool:
    """Tell so by its name, by its values, or because the user chose it or some of its values."""
    if name == plan.occasion or words.is_occasion_name(name):
        return True
    chosen = set(map(key, plan.sides))
    if plan.answer and len(chosen) > 1 and chosen <= column.keys:
        return True
    dated = any(map(words.is_date, column.keys))
    return len(column.keys) <= 20 and are_occasions(sorted(column.keys)) and not dated


def guesses(file: FileProfile, keys: Sequence[RowKey]) -> list[Guess]:
    """List each likely subject and occasion with each column that may hold the answer."""
    plan, names = file.plan, file.rows.records.names
    asked = not plan.allows("records")
    if not plan.allows("occasions") or (not asked and plan.sides and set(plan.sides) <= set(names)):
        return []
    listed = [
        _guess(file, by, answer, keys)
        for by in keys[:_MOST_KEYS_TRIED]
        for answer in plan.answer or _possible_answers(file, by)
    ]
    if not listed and asked:
        raise TableError(
            "One row a subject and occasion needs three columns: who it is, on which occasion, and "
            f"their answer. Choose them from {quoted(names, 12)}."
        )
    if not listed and plan.sides:
        raise no_column(next(name for name in plan.sides if name not in names), names)
    return listed


def _possible_answers(file: FileProfile, by: RowKey) -> list[str]:
    taken = (by.subject, by.occasion)
    names = [x for x in file.variables if x not in taken and len(file.columns[x].keys) > 1]
    if file.plan.bands or all(determines(file.columns[by.subject], file.columns[x]) for x in names):
        names += [name for name in file.measurements if name not in taken]
    return names[:_MOST_ANSWERS]


def _guess(file: FileProfile, by: RowKey, answer: str, keys: Sequence[RowKey]) -> Guess:
    names, ids = (by.subject, by.occasion, answer), file.plan.id_columns
    who, when, what = (quoted([name]) for name in names)
    subject = list(ids) if len(ids) > 1 else by.subject
    return Guess(
        f"One row a {who} and {when}, with the answer in {what}",
        {"layout": "occasions", "subject": subject, "occasion": by.occasion, "answer": answer},
        [*by.evidence, *([] if file.plan.answer else _evidence_of_answer(file, by, answer, keys))],
        partial(_association_within, *(file.columns[name] for name in names)),
    )


def _association_within(who: Column, when: Column, answers: Column) -> float:
    """Say how closely subjects' answers on the two commonest occasions are related.

    What never changes, such as sex, does not count.
    """
    if determines(who, answers):
        return 0.0
    places = np.full((2, len(who.sizes) + 1), -1)  # the last takes the rows with no id
    for place, occasion in zip(places, np.argsort(-when.sizes), strict=False):
        rows = np.flatnonzero(when.values == occasion)
        place[who.values[rows]] = rows
    first, second = places[:, :-1][:, (places[:, :-1] >= 0).all(axis=0)]
    return association(answers.take(first), answers.take(second))


def _evidence_of_answer(
    file: FileProfile, by: RowKey, answer: str, keys: Sequence[RowKey]
) -> Iterator[Evidence]:
    who, when, column = (file.columns[name] for name in (by.subject, by.occasion, answer))
    what, fixed = quoted([answer]), determines(who, column)
    others = (file.columns[x].keys for x in file.variables if x != answer)
    nobody_changed = (
        fixed
        and (who.sizes > 1).sum() < _FEW_SUBJECTS
        and (natural_ranks(sorted(column.keys)) or any(column.keys & own for own in others))
    )
    timing = any(x.occasion == answer and x.points >= by.points for x in keys)
    measured, score = file.kinds[answer] != "category", column.holds_scores
    categories = (x for x in file.variables if file.kinds[x] == "category" and x != by.occasion)
    gives_way = measured and score and not file.plan.bands
    gives_way = gives_way and not all(determines(who, file.columns[x]) for x in categories)
    yield from from_data(
        (not fixed, 2, f"{what} differs between a subject's rows"),
        (nobody_changed, 1, f"{what} is on a scale"),
        (timing, -4, f"{what} may be the occasion"),
        (measured and not score, -4, f"{what} looks like a measurement or a date"),
        (gives_way, -4, ""),  # to categories that change, as a weight does to a rating
        (file.plan.bands and not column.numeric, -8, f"{what} holds no numbers to cut into bands"),
        (determines(when, column), -8, f"{what} follows from the occasion"),
    )
    apart = words.is_background_name(answer) or words.is_amount_name(answer)
    yield from from_names((apart or answer in file.named_ids, -6, f"{what} is not an answer"))
    if partner := next((x for x in file.variables[:300] if file.linked(x, answer)), None):
        # A second column of answers tells less if either is the same in all of a subject's rows.
        points = -4 if fixed or determines(who, file.columns[partner]) else -8
        yield Evidence(points, f"{what} has its other half in {quoted([partner])}", True)
