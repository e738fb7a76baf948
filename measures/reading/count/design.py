"""How the subjects were sampled: their weights and what kind those are, strata and clusters."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.count.sample import Sample
from measures.reading.count.subjects import Cases
from measures.reading.formats.columns import Codes, Column, Mask
from measures.reading.labels import numerals
from measures.reading.labels.numerals import Numbers
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.labels.words import WEIGHTS, is_count_name, is_missing, is_weight_name
from measures.reading.questions import Choice, Question
from measures.result import Floats
from measures.table.design import Design
from measures.table.design_estimation import LeftOut, Subjects, designs_of, lone_strata

_BLANKS = "Blank counts were read as 0."


class WeightColumn(NamedTuple):
    """A column of them, and whether they are “counts” of subjects or “sampling” weights."""

    name: str
    numbers: Numbers
    kind: str

    @property
    def values(self) -> Floats:
        return self.numbers.values


def weights_of(name: str, column: Column, origins: Codes, sample: Sample, by_cell: bool) -> Numbers:
    """Read a column's numbers. ``origins`` are its rows in the file, to say where a fault is."""

    def place(rows: np.ndarray) -> str:
        return (
            f"The column {quoted([name])}, in {sample.rows.records.place(origins[rows.argmax()])},"
        )

    if (values := column.numbers) is not None:
        if (wrong := (values < 0) | (values > numerals.LARGEST_COUNT)).any():
            value = f"{values[wrong][0]:g}"
            raise TableError(
                f"{place(wrong)} holds {value}, which is negative or too large. Correct it."
            )
        whole = (values % 1 == 0).all()
        numbers = Numbers(np.nan_to_num(values), False, 1 if whole else 1e-9)
        return numbers._replace(notes=(_BLANKS,) if by_cell and np.isnan(values).any() else ())
    texts = list(column.texts)
    absent = {i for i, text in enumerate(texts) if len(text) < 9 and is_missing(text)}
    notes: tuple[str, ...] = ()
    if by_cell and absent:
        _check_unknown_counts([texts[i] for i in absent if texts[i].strip(" .")], name, sample)
        notes = (_BLANKS,)
    texts = ["0" if i in absent else text for i, text in enumerate(texts)]
    marks = sample.plan.decimal, sample.rows.records.delimiter
    numbers = numerals.parse(texts, lambda code: place(column.codes == code), *marks)
    return numbers._replace(values=numbers.values[column.codes], notes=notes + numbers.notes)


def _check_unknown_counts(marks: Sequence[str], name: str, sample: Sample) -> None:
    """Ask about counts such as “NA”, unless the user has said that they mean no answer."""
    listed = sample.plan.scale.missing or ()
    if unknown := [mark for mark in marks if key(mark) not in map(key, listed)]:
        raise Question(
            f"The column {quoted([name])} holds {quoted(unknown)}, not a number. That may mean "
            "that nobody is in a cell, or that its count is not known.",
            [Choice("Nobody is in those cells", {"missing": [*listed, *unknown]})],
        )


def weight_kind(sample: Sample, weights: Floats, by_cell: bool) -> str:
    """Call the weights "counts" or "sampling": as the user says, or else counts if whole.

    A list of cells with fractions holds a survey's weighted counts, not its subjects.
    """
    plan, whole = sample.plan, bool((weights == np.rint(weights)).all())
    if plan.weight_kind == "counts" and not whole and (plan.strata or plan.cluster):
        raise TableError(
            "Weights that are not whole cannot count subjects. Read them as sampling weights."
        )
    listed = by_cell and not (plan.strata or plan.cluster or plan.waves)
    return plan.weight_kind or ("counts" if whole or listed else "sampling")


def may_be_sampling_weights(sample: Sample, name: str, weights: Floats, by_cell: bool) -> bool:
    """Tell whether whole weights are in doubt: beside subjects, or named like weights."""
    if sample.plan.weight_kind or (weights != np.rint(weights)).any() or is_count_name(name):
        return False
    named = not WEIGHTS.isdisjoint(loose_key(name).split()) or is_weight_name(name)
    return (not by_cell or named) and bool((weights[weights > 0] != 1).any())


def designs_for(
    sample: Sample,
    cases: Cases,
    answers: Sequence[Codes],
    member: Codes,
    weights: WeightColumn | None,
    size: int,
    groups: Sequence[str],
) -> tuple[list[Design], list[str]]:
    """Make a design for each group and step, and notes. ``size`` is the number of categories."""
    subjects = _subjects(sample, cases, answers, member, weights)
    designs = designs_of(subjects, size, groups)
    if len(answers) > 2:
        both_ends = _subjects(sample, cases, [answers[0], answers[-1]], member, weights)
        # A simple sample's steps give this table too, if nobody missed only a wave between.
        if subjects.is_survey or len(both_ends.groups) > len(subjects.groups):
            last = len(answers) - 1
            for k, ends in enumerate(designs_of(both_ends, size, groups)):
                designs[k * last] = replace(designs[k * last], ends=replace(ends, waves=(0, last)))
    plan = sample.plan
    named = {"Strata": plan.strata, "Clusters": plan.cluster}
    notes = [f"{what} come from the column {quoted([x])}." for what, x in named.items() if x]
    return designs, notes + _lone_strata_note(sample, subjects)


def _subjects(
    sample: Sample,
    cases: Cases,
    answers: Sequence[Codes],
    member: Codes,
    weights: WeightColumn | None,
) -> Subjects:
    """Gather those with all these answers, a group and a weight; the others are left out."""
    used = np.logical_and.reduce([member >= 0, *(wave >= 0 for wave in answers)])
    if weights:
        used &= weights.values > 0
    kept = slice(None) if used.all() else used
    plan = sample.plan
    subjects = Subjects(
        [wave[kept] for wave in answers],
        member[kept],
        copies=weights.values[kept] if weights and weights.kind == "counts" else None,
        weights=weights.values[kept] if weights and weights.kind == "sampling" else None,
        strata=_units(sample, cases, plan.strata, "stratum", kept),
        clusters=_units(sample, cases, plan.cluster, "cluster", kept),
    )
    if not subjects.is_survey:
        return subjects
    return subjects._replace(left_out=_left_out(sample, cases, used, weights))


def _units(
    sample: Sample, cases: Cases, name: str | None, noun: str, kept: Mask | slice
) -> Codes | None:
    """Return the stratum or the cluster of each subject who is kept. All must have one."""
    if name is None:
        return None
    values = cases.design[name][kept]
    if values.min() < 0:
        place = sample.rows.records.place(cases.origins[kept][values.argmin()])
        raise TableError(
            f"{place[0].upper()}{place[1:]} has no {noun} in the column {quoted([name])}. Every "
            "subject needs one: fill it in, or leave the row out."
        )
    return values.astype(np.int32, copy=False)


def _left_out(sample: Sample, cases: Cases, used: Mask, weights: WeightColumn | None) -> LeftOut:
    """Gather those in the file who are not analysed, whether for a filter, an answer or a weight.

    They were sampled all the same. Without them, a cluster that happens to hold nobody who is
    analysed would vanish, and the variance would be too small.
    """
    plan = sample.plan
    strata, clusters = (
        None if name is None else sample.rows.whole[name].values.astype(np.int32, copy=False)
        for name in (plan.strata, plan.cluster)
    )
    idle = np.ones(len(sample.rows.kept), dtype=bool)
    for dropped in (x for x in cases.dropped if x.kind == "not-data"):
        idle[dropped.rows] = False
    for values in (x for x in (strata, clusters) if x is not None):
        idle &= values >= 0
    if cases.owners is None:
        idle[cases.origins[used]] = False
        rows = np.flatnonzero(idle)
    else:
        whose = cases.owners.of_row
        rows = np.flatnonzero(idle & (whose >= 0) & ~np.isin(whose, cases.owners.of_case[used]))
        rows = rows[np.unique(whose[rows], return_index=True)[1]]
    copies = np.ones(len(rows))
    if weights and weights.kind == "counts" and clusters is None and len(rows):
        column = sample.rows.whole[weights.name].take(rows)
        copies = weights_of(weights.name, column, rows, sample, by_cell=False).values
    return LeftOut(copies, *(None if x is None else x[rows] for x in (strata, clusters)))


def _lone_strata_note(sample: Sample, subjects: Subjects) -> list[str]:
    lone = lone_strata(subjects)
    if not len(lone) or not sample.plan.strata:
        return []
    column = sample.rows.whole[sample.plan.strata]
    names = [column.text(int(np.argmax(column.values == stratum))) for stratum in lone[:3]]
    which = f"The stratum {quoted(names)} has" if len(lone) == 1 else f"{len(lone):,} strata have"
    unit = "cluster" if sample.plan.cluster else "subject"
    return [
        f"{which} only one {unit}. Such a {unit} is compared with the whole sample instead of its "
        "own stratum, which makes intervals a little wide."
    ]
