"""Bringing each subject's rows together, to count their two answers as a pair."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import Codes, Column
from measures.reading.labels.spelling import counted, key, quoted
from measures.reading.layouts.categories import (
    missing_keys,
    missing_notes,
    recoded,
    refuse_measurements,
    spellings,
)
from measures.reading.layouts.counting import Rows, count_rows
from measures.reading.layouts.outline import Outline
from measures.reading.layouts.structure import twins
from measures.reading.proposals import Tally
from measures.reading.questions import Choice, Question


class Occasions(NamedTuple):
    """``positions`` gives each row's place in ``labels``, or −1."""

    labels: list[str]
    positions: Codes
    guessed: bool


def tally_subjects(
    outline: Outline, roles: Mapping[str, str], occasions: Occasions, titles: list[str]
) -> Tally:
    answer, options = outline.columns[roles["answer"]], outline.options
    refuse_measurements(roles["answer"], answer, by_cell=False)
    missing = missing_keys([answer], options.missing)
    spelling, _ = spellings([answer])
    labels = sorted({label for label in spelling.values() if key(label) not in missing})
    answers, subjects = recoded(answer, spelling, labels), _subjects(outline, roles)
    size = int(subjects.max()) + 1
    notes = missing_notes([answer], missing)
    if nameless := int(((answers >= 0) & ((subjects < 0) | (occasions.positions < 0))).sum()):
        notes.append(f"{counted(nameless, 'row')} left out for want of a subject or an occasion.")
    places, repeats = [], 0
    for title in titles:
        then = occasions.positions == occasions.labels.index(title)
        rows = np.flatnonzero(then & (answers >= 0) & (subjects >= 0))
        place, clash = _one_row_each(subjects, size, rows, answers)
        if clash:
            raise _two_answers(outline, roles, title, clash)
        places.append(place)
        repeats += len(rows) - int((place >= 0).sum())
    if repeats:
        notes.append(f"{counted(repeats, 'row')} a repeat of another, and counted once.")
    both = np.logical_and.reduce([place >= 0 for place in places])
    if not both.any():
        raise TableError(
            f"No {quoted([roles['subject']])} has an answer at each of {quoted(titles)}, so "
            "there are no pairs. Choose the column that names a subject alike on each occasion."
        )
    notes += _unmatched(places, int((np.bincount(subjects + 1)[1:] > 0).sum()), titles)
    # A number such as 0 or 1 is no name for a variable.
    unit = roles["occasion"] if outline.records.named else "Occasion"
    names = [x if x[0].isalpha() else f"{unit} {x}" for x in titles]
    if occasions.guessed and not (options.rows or options.columns or options.waves):
        notes.append(
            f"The names do not say which occasion is earlier; {quoted(titles[:1])} came first."
        )
    pair = {name: answer.take(place[both]) for name, place in zip(names, places, strict=True)}
    about = {
        name: _constant(outline, name, subjects, size, places, both)
        for name in (outline.weight, *options.sampling)
        if name
    }
    tally = count_rows(outline, Rows(pair, about, places[0][both]), outline.weight, by_cell=False)
    who, when, what = (quoted([name]) for name in roles.values())
    source = f"Rows were paired by {who}. Occasions come from {when}, and answers from {what}."
    nominal = tally.sequences and roles["answer"] in outline.records.nominal
    return replace(
        tally,
        evidence="nominal" if nominal else tally.evidence,
        names=list(pairwise(names)),
        notes=(*outline.notes, source, *notes, *tally.notes),
    )


def _subjects(outline: Outline, roles: Mapping[str, str]) -> Codes:
    """A number for each row's subject. Ids may start again in each group."""
    who, when = outline.columns[roles["subject"]], outline.columns[roles["occasion"]]
    if (group := outline.options.group) and _restart(who, when, outline.columns[group]):
        nested = who.values + len(who.sizes) * outline.columns[group].values
        return np.where((who.values < 0) | (nested < 0), -1, nested)
    return who.values


def _restart(who: Column, when: Column, group: Column) -> bool:
    whole = group.sizes.sum() >= who.sizes.sum()
    return whole and not group.numerous and twins([who, when, group]) < twins([who, when]) / 2


def _one_row_each(
    subjects: Codes, size: int, rows: Codes, values: Codes
) -> tuple[Codes, tuple[int, int] | None]:
    """Each subject's first row among these, or −1; and two rows of one subject that disagree."""
    place = np.full(size, -1, dtype=np.int32)
    whose = subjects[rows]
    place[whose[::-1]] = rows[::-1]
    for row in rows[values[place[whose]] != values[rows]][:1]:
        return place, (int(place[subjects[row]]), int(row))
    return place, None


def _two_answers(
    outline: Outline, roles: Mapping[str, str], title: str, clash: tuple[int, int]
) -> TableError:
    who, when, answer = (outline.columns[name] for name in roles.values())
    one, other = (
        f"{quoted([answer.text(i)])} in row {outline.records.first_line + i}" for i in clash
    )
    fault = (
        f"The subject {quoted([who.text(clash[0])])} has two different answers at "
        f"{quoted([title])}: {one} and {other}. Remove the row that is wrong."
    )
    others = [x for x in outline.variables[:30] if x not in roles.values()]
    groups = [x for x in others if _restart(who, when, outline.columns[x])
              and not twins([who, when, outline.columns[x]])]  # fmt: skip
    if not groups or outline.options.group:
        return TableError(fault)
    return Question(
        f"{fault} Or the rows may belong to separate tables.",
        (Choice(f"One table for each {quoted([x])}", {"group": x}) for x in groups),
    )


def _unmatched(places: list[Codes], subjects: int, titles: list[str]) -> list[str]:
    if len(titles) > 2:
        lost = subjects - np.logical_and.reduce([place >= 0 for place in places]).sum()
        note = (
            f"{counted(lost, 'incomplete subject')} left out, for want of an answer at every wave."
        )
        return [note] * bool(lost)
    (a, b), (first, second) = (place >= 0 for place in places), titles
    kinds = {
        f"only at {quoted([first])}": (a & ~b).sum(),
        f"only at {quoted([second])}": (b & ~a).sum(),
        "at neither": subjects - (a | b).sum(),
    }
    told = ", ".join(f"{number:,} answered {when}" for when, number in kinds.items() if number)
    return [f"{counted(sum(kinds.values()), 'unmatched subject')} left out: {told}."] * bool(told)


def _constant(
    outline: Outline, name: str, subjects: Codes, size: int, places: list[Codes], both: np.ndarray
) -> Column:
    """A subject's weight, group, stratum or cluster, which may stand in only one of their rows."""
    column = outline.columns[name]
    filled = (column.values >= 0) & (subjects >= 0)
    anywhere, _ = _one_row_each(subjects, size, np.flatnonzero(filled), column.values)
    rows = np.concatenate([place[both] for place in places])
    own, clash = _one_row_each(subjects, size, rows[filled[rows]], column.values)
    if clash:
        one, other = (outline.records.first_line + row for row in clash)
        raise TableError(
            f"{quoted([name])} differs between rows {one} and {other}, which are one subject. "
            "Choose a column that has one value a subject."
        )
    return column.take(np.where(own >= 0, own, np.where(anywhere >= 0, anywhere, places[0]))[both])
