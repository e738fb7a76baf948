"""One case for each subject, whether their answers lie in one row, one file or several.

Below, ``who`` is the subject of each row that is kept, or −1; ``size`` is the number of subjects;
and ``places`` has, for each wave, the row that counts for each subject, or −1.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.count.answers import recoded, refuse_measurements, spellings
from measures.reading.count.ids import Ids, as_column
from measures.reading.count.rows import Dropped
from measures.reading.count.sample import Sample, Wave
from measures.reading.formats.columns import Codes, Mask, NamedColumns
from measures.reading.labels.spelling import counted, key, quoted
from measures.reading.questions import Choice, Question
from measures.reading.relations import duplicates, restart_in

_MOST_SEARCHED = 30  # columns, for what sets a subject's rows apart
_MOST_UNMATCHED = 1000


class Owners(NamedTuple):
    """For cases that were put together from several rows, by their ids."""

    of_row: Codes
    """The subject of each row of the file, or −1."""
    of_case: Codes
    absent: Sequence[Mask] = ()
    """For each wave, the cases that have no row there at all."""


class Cases(NamedTuple):
    """The subjects or cells, with those who lack an answer, so that all can be accounted for."""

    answers: NamedColumns
    """By wave."""
    about: NamedColumns
    """The weight and the group."""
    design: Mapping[str, Codes]
    """The stratum and the cluster, numbered as in the whole file."""
    origins: Codes
    """A row of the file for each case."""
    dropped: Sequence[Dropped]
    """Every row of the file that is part of no case."""
    owners: Owners | None = None
    notes: Sequence[str] = ()


class Unmatched(NamedTuple):
    """The ids that one occasion has and another lacks: their number, and up to a thousand."""

    occasion: str
    number: int
    ids: tuple[str, ...]


def cases_of(sample: Sample, waves: Sequence[Wave], missing: frozenset[str]) -> Cases:
    """Make a case of each subject or, where rows are not matched, of each row."""
    rows, plan = sample.rows, sample.plan
    what = "Blank lines, headings and totals" if plan.shape == "wide" else "Blank lines"
    dropped = (*rows.dropped, Dropped("not-data", what, rows.origins[sample.stray.mask]))
    if sample.ids is not None:
        return _matched_cases(sample, sample.ids, waves, missing, dropped)
    own = sample.data_rows
    origins = rows.origins if len(own) == len(rows.origins) else rows.origins[own]
    about = {x: Wave(x, rows.column(x), own).answers for x in (plan.weight, plan.group) if x}
    design = {x: rows.whole[x].values[origins] for x in (plan.strata, plan.cluster) if x}
    return Cases({wave.name: wave.answers for wave in waves}, about, design, origins, dropped)


def _matched_cases(
    sample: Sample,
    ids: Ids,
    waves: Sequence[Wave],
    missing: frozenset[str],
    dropped: Sequence[Dropped],
) -> Cases:
    rows, plan, live = sample.rows, sample.plan, ~sample.stray.mask
    who, size = rows.of(ids.numbers), int(ids.numbers.max()) + 1
    if not live.all():
        who = np.where(live, who, -1)
    places = [_row_of_each(sample, ids, who, size, wave, missing) for wave in waves]
    seen = np.zeros(size + 1, dtype=bool)  # the last takes the rows with no id
    seen[who] = True
    everyone = np.flatnonzero(seen[:-1])
    if len(everyone) < size:
        places = [place[everyone] for place in places]

    answers = {
        x.name: x.column.take_or_blank(place) for x, place in zip(waves, places, strict=True)
    }
    unused = _unused_rows(rows.origins, live, who, waves, places)
    about, design, notes = {}, {}, _dropped_notes(sample, unused)
    for name in plan.design_columns:
        telling, remarks = _row_that_says(sample, name, who, size, everyone, places)
        notes += remarks
        if name in (plan.strata, plan.cluster):
            design[name] = np.where(telling < 0, -1, rows.of(rows.whole[name].values)[telling])
        if name in (plan.weight, plan.group):
            about[name] = rows.column(name).take_or_blank(telling)
    absent = () if plan.shape == "wide" else [place < 0 for place in places]
    if absent and not np.logical_and.reduce([x.answered(missing) for x in answers.values()]).any():
        raise TableError(
            f"No {quoted([plan.roles['subject']])} has an answer at each of {quoted(answers)}, so "
            "there are no pairs. Choose the column that names a subject alike on each occasion."
        )
    origins = rows.origins[np.where(places[0] < 0, places[-1], places[0])]
    owners = Owners(ids.numbers, everyone, absent)
    return Cases(answers, about, design, origins, (*dropped, *unused), owners, notes)


def unmatched(sample: Sample) -> list[Unmatched]:
    """List, for each occasion, the ids that have a row there but not at every other."""
    item = sample.plan.used_items[0]
    sample = sample.of_item(item)
    if (ids := sample.ids) is None or sample.plan.shape == "wide":
        return []
    who, size, waves = sample.rows.of(ids.numbers), int(ids.numbers.max()) + 1, sample.waves(item)
    places = [_first_rows(who, size, wave.rows) for wave in waves]
    everywhere = np.logical_and.reduce([place >= 0 for place in places])
    lists = []
    for wave, place in zip(waves, places, strict=True):
        rows = sample.rows.origins[place[(place >= 0) & ~everywhere]]
        texts = [ids.text(row) for row in rows[:_MOST_UNMATCHED].tolist()]
        lists.append(Unmatched(wave.name, len(rows), tuple(sorted(texts, key=key))))
    return lists


def _first_rows(who: Codes, size: int, rows: Codes) -> Codes:
    """Return each subject's first row among these, or −1."""
    place = np.full(size + 1, -1, dtype=np.int32)  # the last takes the rows with no id
    place[who[rows[::-1]]] = rows[::-1]
    return place[:-1]


def _disagreeing(who: Codes, place: Codes, rows: Codes, values: Codes) -> Codes:
    """Return those of the rows whose value is not that in their subject's chosen row."""
    if len(rows) == np.count_nonzero(place >= 0):
        return rows[:0]
    return rows[values[place[who[rows]]] != values[rows]]


def _row_of_each(
    sample: Sample, ids: Ids, who: Codes, size: int, wave: Wave, missing: frozenset[str]
) -> Codes:
    """Return the row whose answer counts; for a subject who gave none, any row; or else −1."""
    own, repeated = wave.answers, sample.plan.repeated
    refuse_measurements(sample.plan.roles.get("answer", wave.name), own, by_cell=False)
    spelling, _ = spellings([own])
    labels = sorted({label for label in spelling.values() if key(label) not in missing})
    values = np.full(len(who), -1, dtype=np.int16)
    answers = recoded(own, spelling, labels)
    values[wave.rows] = answers
    answered = wave.rows[(who[wave.rows] >= 0) & (answers >= 0)]
    place = _first_rows(who, size, answered)
    subjects = int(np.count_nonzero(place >= 0))
    if repeated and len(answered) > subjects:
        if sample.timestamps:
            answered = answered[np.argsort(sample.timestamps[1][answered], kind="stable")]
        place = _first_rows(who, size, answered[::-1] if repeated == "last" else answered)
    elif len(other := _disagreeing(who, place, answered, values)):
        clash = int(place[who[other[0]]]), int(other[0])
        raise _two_answers(sample, ids, wave, clash, common=len(answered) > 1.5 * subjects)
    if len(answered) == len(wave.rows):
        return place
    return np.where(place >= 0, place, _first_rows(who, size, wave.rows))


def _two_answers(
    sample: Sample, ids: Ids, wave: Wave, clash: tuple[int, int], common: bool
) -> Question:
    """Ask about a subject whose answers in the rows ``clash`` differ.

    Where repeats are ``common``, they are no slips: the file holds several tables.
    """
    rows, plan = sample.rows, sample.plan
    one, other = (
        f"{quoted([wave.column.text(k)])} in {rows.records.place(rows.origins[k])}" for k in clash
    )
    fault = (
        f"The subject {quoted([ids.text(rows.origins[clash[0]])])} has two different answers at "
        f"{quoted([wave.name])}: {one} and {other}."
    )
    if not common:
        return Question(
            f"{fault} Say which of a subject's repeated answers counts. {_last_means(sample)}",
            (Choice(f"Take each subject's {x} answer", {"repeated": x}) for x in ("first", "last")),
        )
    here = np.full(len(rows.origins), -1)
    here[wave.rows] = 0
    who, when = as_column(rows.of(ids.numbers)), as_column(here)
    free = [name for name in rows.whole if name not in plan.columns_in_use][:_MOST_SEARCHED]
    others = {
        name: column
        for name in free
        if (column := rows.column(name)) is not wave.column and not column.numerous
        if column.values[clash[0]] != column.values[clash[1]]
    }
    apart = [name for name, column in others.items() if restart_in(who, when, column)]
    groups = [x for x in apart if not plan.group and not duplicates([who, when, others[x]])]
    remedy = (
        f"Keep the rows with one value of {quoted(apart, 4, 'or')}" if apart else "Keep fewer rows"
    )
    return Question(
        f"{fault} Many subjects have several, so the rows may belong to separate tables. {remedy}, "
        "or say which of the repeated answers counts.",
        (Choice(f"One table for each {quoted([x])}", {"group": x}) for x in groups),
    )


def _last_means(sample: Sample) -> str:
    if sample.timestamps:
        return f"First and last go by {quoted(sample.timestamps[0])}."
    return "With no timestamp to go by, the last is the one in the lowest row."


def _row_that_says(
    sample: Sample, name: str, who: Codes, size: int, everyone: Codes, places: Sequence[Codes]
) -> tuple[Codes, list[str]]:
    """Find the row with each subject's weight, group, stratum or cluster: any of theirs."""
    values, records = sample.rows.column(name).values, sample.rows.records
    filled = (values >= 0) & (who >= 0)
    rows = np.concatenate([place[place >= 0] for place in places])
    rows = rows[filled[rows]]
    own = _first_rows(who, size, rows)
    anywhere = _first_rows(who, size, np.flatnonzero(filled))
    chosen = np.where(own >= 0, own, anywhere)[everyone]
    paired = np.zeros(size, dtype=bool)
    paired[everyone] = np.logical_and.reduce([place >= 0 for place in places])
    others = _disagreeing(who, own, rows, values)
    others = others[paired[who[others]]]
    if not len(others):
        return chosen, []
    if records.stacked:  # each form asked again, and the first is the one at baseline
        subjects = counted(len(np.unique(who[others])), "subject")
        return chosen, [f"{subjects} given more than one {quoted([name])}. The earliest was used."]
    first, second = records.first_line + sample.rows.origins[[own[who[others[0]]], others[0]]]
    raise TableError(
        f"{quoted([name])} differs between rows {first} and {second}, which are one subject. "
        "Choose a column that has one value a subject."
    )


def _unused_rows(
    origins: Codes, live: Mask, who: Codes, waves: Sequence[Wave], places: Sequence[Codes]
) -> list[Dropped]:
    in_a_wave, chosen = np.zeros(len(who), dtype=bool), np.zeros(len(who) + 1, dtype=bool)
    for wave, place in zip(waves, places, strict=True):
        in_a_wave[wave.rows] = True
        chosen[place] = True  # a place of −1 falls on the spare entry at the end
    named = who >= 0
    return [
        Dropped("other-occasion", "Rows at another occasion, or none", origins[live & ~in_a_wave]),
        Dropped("no-id", "Rows with no id", origins[live & in_a_wave & ~named]),
        Dropped("repeat", "Rows that repeat a subject", origins[in_a_wave & named & ~chosen[:-1]]),
    ]


def _dropped_notes(sample: Sample, dropped: Sequence[Dropped]) -> list[str]:
    numbers, notes = {x.kind: len(x.rows) for x in dropped}, []
    if numbers["no-id"]:
        notes.append(f"{counted(numbers['no-id'], 'row')} left out for want of a subject's id.")
    if numbers["repeat"] and sample.plan.repeated:
        notes.append(
            f"{counted(numbers['repeat'], 'row')} left out, because only each subject's "
            f"{sample.plan.repeated} answer counts. {_last_means(sample)}"
        )
    elif numbers["repeat"]:
        notes.append(f"{counted(numbers['repeat'], 'row')} a repeat of another, and counted once.")
    if pairs := len(sample.plan.same_subject):
        notes.append(f"{counted(pairs, 'id')} paired by hand with another.")
    return notes
