"""Adding items up, subject by subject, into a table of their sum."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.count.answers import Answers, NoAnswer
from measures.reading.count.rows import Dropped
from measures.reading.count.sample import Sample
from measures.reading.count.scores.banding import BANDED, places_in
from measures.reading.count.scores.points import Points
from measures.reading.count.scores.reliability import cronbach_alpha, running_against
from measures.reading.count.subjects import Cases, cases_of
from measures.reading.count.tables import SharedScale, swapped
from measures.reading.count.tally import BOTH_TIMES, Tally, analysed, cases_for, tally_of
from measures.reading.formats.columns import Column
from measures.reading.labels.spelling import key, quoted
from measures.reading.plan import Item, Plan, Scale
from measures.result import Floats
from measures.table import MAX_CATEGORIES, Table
from measures.table.about import About
from measures.table.account import Account
from measures.table.bands import spelt

CAUTION = "Check this sum"
"""How a note begins if it speaks against a sum."""
_BLANKS_ALONE = NoAnswer(frozenset({""}), ())
_INCOMPLETE = {
    "With no first answer": "With a question of the sum unanswered the first time",
    "With no second answer": "With a question of the sum unanswered the second time",
}
_DIGITS = 9  # so that 0.1 + 0.2 and 0.3 are one sum


class Part(NamedTuple):
    """An item to be added, the scale that it is counted on, and what its answers count."""

    item: Item
    scale: SharedScale
    points: Points


class Sum(NamedTuple):
    """A sum as an ``item`` on a ``scale`` of its own, with Cronbach's alphas for each group."""

    item: Item
    tally: Tally
    scale: SharedScale
    parts: tuple[str, ...]
    alphas: Sequence[tuple[float | None, float | None]]

    def describe(self, tables: Sequence[Table]) -> list[Table]:
        """Tell each group's table what it is a sum of."""
        return [
            table.replace(item=replace(table.item, parts=self.parts, alpha=alpha))
            for table, alpha in zip(tables, self.alphas, strict=True)
            if table.item
        ]


def add_up(name: str, parts: Sequence[Part], sample: Sample) -> Sum:
    """Count the sums of those who answered all the parts both times."""
    plan = sample.plan
    notes = _check_parts(parts, plan)
    cases, values = _aligned(parts, sample)
    complete = ~np.isnan(values.sum(axis=(0, 1)))
    if not complete.any():
        raise TableError("Nobody answered all its questions both times. Add up fewer of them.")
    totals = values.sum(axis=1).round(_DIGITS)
    columns, about = _as_columns(totals, name, plan)
    cases = cases._replace(answers=dict(zip(cases.answers, columns, strict=True)))
    tally = tally_of(parts[0].item, sample, Scale(), _BLANKS_ALONE, cases)
    member, weights, subjects = analysed(sample, cases, complete)
    alphas = [
        (cronbach_alpha(first, weights[own]), cronbach_alpha(second, weights[own]))
        for own in (member == k for k in range(len(tally.groups or [""])))
        for first, second in [values[:, :, own][:: -1 if plan.swap else 1]]
    ]
    used = member >= 0
    against = running_against(list(values[:, :, used]), weights[used], subjects)
    notes += [_caution(parts[k].item.name, r, plan) for k, r in against.items()]
    if not complete.all():
        notes.append("Those who did not answer all its questions both times were left out of it.")
    tally = replace(
        tally,
        notes=tuple(note for note in tally.notes if note != BOTH_TIMES),
        accounts=list(map(_reworded, tally.accounts)),
    )
    if bands := plan.bands_for(name):
        labels = bands.labels(whole=_are_whole(totals))
        notes.append(bands.note)
    elif len(labels := sorted(tally.labels, key=float)) < 2:
        raise TableError(f"Everybody's sum is {labels[0]}, both times. Check its questions.")
    # The same columns added up are one part of a study, and not that of any of the items.
    item = Item(name, ("+", *(column for part in parts for column in part.item.columns)))
    missing = _BLANKS_ALONE._replace(notes=notes)
    scale = SharedScale([item], Answers((), {}), Scale(), missing, name, labels, about)
    names = tuple(part.item.name for part in parts)
    return Sum(item, swapped(tally) if plan.swap else tally, scale, names, alphas)


def _check_parts(parts: Sequence[Part], plan: Plan) -> list[str]:
    """Refuse what cannot be added, and say in notes how the rest is."""
    if len(parts) < 2:
        raise TableError("A sum needs at least two questions. Choose more.")
    keyed = [part for part in parts if part.item.name in plan.key]
    rated = [part for part in parts if part.item.name not in plan.key]
    # Beside a test's questions, only points that a marker gave can be added.
    of_test = {part.scale.key for part in keyed}
    if keyed and (unmarked := [x for x in rated if x.scale.key in of_test or x.points.notes]):
        raise TableError(
            f"There is no right answer for {quoted(x.item.name for x in unmarked)}. Give one, or "
            "leave that out of the sum."
        )
    verb = "adds up" if rated else "counts the right answers to"
    notes = [f"The sum {verb} {quoted((part.item.name for part in parts), 12)}."]
    notes += [note for part in rated for note in part.points.notes]
    notes += [note for part in keyed for note in part.scale.missing.notes if "A blank" in note]
    if any(set(map(key, part.points.values)) == {"true", "false"} for part in rated):
        notes.append(f"{CAUTION}: true counts above false. If this is a test, give its key.")
    turned: dict[tuple[float, float], list[str]] = {}
    for part in (x for x in parts if x.item.name in plan.reversed_items):
        turned.setdefault(part.points.ends, []).append(part.item.name)
    for (low, high), names in turned.items():
        note = f"{quoted(names)} was turned round, on a scale from {spelt(low)} to {spelt(high)}."
        if low not in (0, 1, -high):
            note = f"{CAUTION}: {note} If nobody chose an end of the scale, add that to its order."
        notes.append(note)
    if len(ranges := sorted({part.points.ends for part in parts})) > 1:
        listed = " and ".join(f"{spelt(low)} to {spelt(high)}" for low, high in ranges[:4])
        notes.append(f"{CAUTION}: its questions have different scales, such as {listed}.")
    return list(dict.fromkeys(notes))


def _aligned(parts: Sequence[Part], sample: Sample) -> tuple[Cases, Floats]:
    """Return everyone's cases, and the values by occasion, part and case, with NaN for none."""
    each = [cases_for(x, sample.of_item(x), scale.chosen, scale.missing) for x, scale, _ in parts]
    everyone = _across_rows(parts, each, sample) if sample.plan.item else each[0]
    values = np.full((2, len(parts), len(everyone.origins)), np.nan)
    for k, (part, cases) in enumerate(zip(parts, each, strict=True)):
        places: slice | np.ndarray = slice(None)
        if everyone.owners and cases.owners:
            places = everyone.owners.of_case.searchsorted(cases.owners.of_case)
        for occasion, column in enumerate(cases.answers.values()):
            values[occasion, k, places] = _values(column, part, sample.plan)
    return everyone, values


def _across_rows(parts: Sequence[Part], each: Sequence[Cases], sample: Sample) -> Cases:
    """Make one case a subject where each item has rows of its own, and some may be lacking."""
    if sample.ids is None:
        raise TableError(
            "Each question has rows of its own. To add them up, choose the column that names the "
            "subject."
        )
    together = Item("", tuple(value for part in parts for value in part.item.columns))
    own = sample.of_item(together)
    waves = own.waves_as_written(together)
    alike = [x.with_answers(np.zeros(len(x.rows), dtype=np.int8), ["0"]) for x in waves]
    cases = cases_of(own, alike, _BLANKS_ALONE.keys)
    # A subject's rows for different items are no repeats.
    repeats = [x for one in each for x in one.dropped if x.kind == "repeat"]
    repeated = Dropped("repeat", repeats[0].text, np.hstack([x.rows for x in repeats], dtype=int))
    dropped = [*(x for x in cases.dropped if x.kind != "repeat"), repeated]
    return cases._replace(dropped=dropped, notes=each[0].notes)


def _values(column: Column, part: Part, plan: Plan) -> Floats:
    """Give each case the value of its answer, turned round if the item is worded in reverse."""
    known = {key(label): value for label, value in part.points.values.items()}
    renamed = {key(old): key(new) for old, new in part.scale.chosen.same.items()}

    def value(text: str) -> float:
        if key(text) in part.scale.missing.keys:
            return np.nan
        return _looked_up(renamed.get(key(text), key(text)), known)

    values = np.array([value(text) for text in column.texts]).take(column.codes)
    return sum(part.points.ends) - values if part.item.name in plan.reversed_items else values


def _looked_up(name: str, known: Mapping[str, float]) -> float:
    """Find a label's value, with or without a full stop. Only those left out have any other."""
    forms = (name, name.removesuffix("."), f"{name}.")
    return next((known[form] for form in forms if form in known), np.nan)


def _are_whole(totals: Floats) -> bool:
    return not np.nan_to_num(totals % 1).any()


def _as_columns(totals: Floats, name: str, plan: Plan) -> tuple[list[Column], About]:
    """Write each occasion's sums as labels: the numbers themselves, or their bands."""
    if bands := plan.bands_for(name):
        labels, about = bands.labels(whole=_are_whole(totals)), BANDED
        places = np.array([places_in(bands, own) for own in totals])
    else:
        distinct = np.unique(totals[~np.isnan(totals)])
        if len(distinct) > MAX_CATEGORIES:
            raise TableError(
                f"It has {len(distinct):,} different values, and the limit is {MAX_CATEGORIES}. "
                "Give cut points to put them into bands."
            )
        labels, about = list(map(spelt, distinct)), About(score="yes")
        places = np.where(np.isnan(totals), -1, distinct.searchsorted(totals))
    return [Column.of_places(own, labels) for own in places], about


def _caution(name: str, correlation: float, plan: Plan) -> str:
    if name in plan.key:
        advice = "Check its right answer"
    elif name in plan.reversed_items:
        advice = "It may not be worded in reverse after all"
    else:
        advice = "It may be worded in reverse"
    figure = f"{correlation:.2f}".replace("-", "−")
    return f"{CAUTION}: {quoted([name])} runs against the rest (correlation {figure}). {advice}."


def _reworded(account: Account) -> Account:
    entries = (x._replace(text=_INCOMPLETE.get(x.text, x.text)) for x in account.entries)
    return replace(account, entries=tuple(entries))
