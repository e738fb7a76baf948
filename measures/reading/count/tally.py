"""From one item's cases, each a subject or a cell, to its counts for each group and step."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from measures.errors import TableError
from measures.reading.count import account, design
from measures.reading.count.answers import (
    Answers,
    Categories,
    NoAnswer,
    categories_of,
    groups_of,
    not_categories,
)
from measures.reading.count.design import WeightColumn
from measures.reading.count.sample import Sample, Wave
from measures.reading.count.shares import refuse_conditional
from measures.reading.count.subjects import Cases, cases_of
from measures.reading.count.totals import Grid, check_totals, find_totals
from measures.reading.formats.columns import Codes, Column, Mask
from measures.reading.labels.names import occasion_marks
from measures.reading.labels.spelling import clean, counted, key, quoted
from measures.reading.labels.words import is_amount_name, is_total
from measures.reading.plan import Item, Scale
from measures.reading.relations import is_measured
from measures.result import Floats
from measures.table.account import Account
from measures.table.design import EVERY_WAVE, Design

BOTH_TIMES = "Those who did not answer a question both times were left out of that question alone."


@dataclass(frozen=True)
class Tally:
    """A square of counts for each group and step, over labels not yet in their final order.

    ``sides`` holds the labels that the rows and the columns use. ``sequences`` holds the orders
    that the file itself shows, which come from ``order_source``. ``last_digit`` is the unit of the
    last printed digit, such as 0.1, or None when subjects were counted here. ``listed`` says that
    the labels are a table's own headings, where counted data hold only those that somebody chose.
    """

    counts: Floats
    labels: list[str]
    sides: Sequence[Sequence[str]]
    sequences: Sequence[Sequence[str]] = ()
    order_source: str = "layout"
    groups: Sequence[str] | None = None
    names: Sequence[tuple[str | None, str | None]] = ((None, None),)
    """Of the rows and the columns, in each step from one wave to the next."""
    designs: Sequence[Design] = ()
    accounts: Sequence[Account] = ()
    """One a group, where rows were counted."""
    weight_kind: str | None = None
    """None if there are no weights, or if they may be of either kind."""
    percent: bool = False
    last_digit: float | None = None
    listed: bool = False
    notes: tuple[str, ...] = ()
    group_notes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Those that hold for one group alone."""
    private_filters: Sequence[str] = ()
    """The columns of ``where`` whose values may name subjects."""
    common_answers: frozenset[str] = frozenset()
    """The keys of answers that many subjects gave, if any answer was merged or taken for none."""
    headings: Sequence[str] = ()
    """What the occasions and the files that were counted are called."""


def answers_to(item: Item, sample: Sample) -> Answers:
    """List the values that an item was given, with what the files declare of them."""
    sample, plan = sample.of_item(item), sample.plan
    waves, copies = {wave.name: wave.answers for wave in sample.waves(item)}, None
    if plan.shape != "wide" and any(column.numerous for column in waves.values()):
        raise not_categories(plan.answer_columns(item)[0])
    if plan.layout == "frequencies" and plan.weight:
        column = sample.rows.column(plan.weight).take(sample.data_rows)
        origins = sample.rows.origins[sample.data_rows]
        copies = design.weights_of(plan.weight, column, origins, sample, by_cell=True).values
    answers, sources = Answers.of(waves, copies), sample.sources(item)
    labelled = {
        clean(str(label)): float(code)
        for records, name in sources
        for code, label in records.value_labels.get(name, {}).items()
        if isinstance(code, int | float)
    }
    numbers = {x: float(x) for x in answers.counts if re.fullmatch(r"-?\d+", x)} | dict(
        answers.codes
    )
    ranges = [own for records, name in sources for own in records.missing_ranges.get(name, ())]
    half_missing = tuple(
        label
        for label in answers.counts
        if label in numbers
        if any(not isinstance(low, str) and low <= numbers[label] <= high for low, high in ranges)
    )
    return replace(answers, codes={**labelled, **answers.codes}, half_missing=half_missing)


def tally_of(
    item: Item, sample: Sample, scale: Scale, missing: NoAnswer, cases: Cases | None = None
) -> Tally:
    """Count one item, or else ``cases`` that lie as its own do, with notes, accounts and design."""
    sample, plan = sample.of_item(item), sample.plan
    cases, records = cases or cases_for(item, sample, scale, missing), sample.rows.records
    weights = _weights(sample, cases)
    tally = _count_cases(sample, cases, weights, missing)
    if weights and sample.stray.closing is not None:
        _check_closing_total(sample.rows.column(weights.name).text(sample.stray.closing), weights)
    names: Sequence[str] = list(cases.answers)
    if plan.shape == "wide" and plan.questionnaire and not plan.item:
        names = occasion_marks(*names)
    unnamed = plan.shape == "wide" and not records.named and len(names) == 2
    nominal = all(column in source.nominal for source, column in sample.sources(item))
    copies = weights.values if weights and weights.kind == "counts" else None
    sets_aside = missing.labels or scale.same or plan.scales
    return replace(
        tally,
        order_source="nominal" if nominal and tally.order_source == "codes" else tally.order_source,
        names=tally.names if unnamed else list(pairwise(names)),
        notes=(*sample.stray.notes, *cases.notes, *tally.notes),
        private_filters=account.private_filters(sample, cases, copies),
        common_answers=account.common_answers(cases, copies) if sets_aside else frozenset(),
        headings=[*cases.answers, *(segment.title for segment in records.stacked)],
    )


def cases_for(item: Item, sample: Sample, scale: Scale, missing: NoAnswer) -> Cases:
    """Gather each subject's answers to an item, from a sample that is narrowed to it."""
    waves = sample.waves(item)
    if name := scale.same.get(""):
        waves = [Wave(x.name, _with_blanks_named(x.column, name), x.rows) for x in waves]
    return cases_of(sample, waves, missing.keys)


def analysed(sample: Sample, cases: Cases, complete: Mask) -> tuple[Codes, Floats, float]:
    """Return each case's group, or −1 if it is not counted; its weight; and how many subjects."""
    _, member, _ = _groups(sample.plan.group, cases, complete)
    column = _weights(sample, cases)
    weights = column.values if column else np.ones(len(member))
    member = np.where(complete & (weights > 0), member, -1)
    copies = weights if column and column.kind == "counts" else np.ones(len(member))
    return member, weights, float(copies[member >= 0].sum())


def _with_blanks_named(column: Column, name: str) -> Column:
    """Return the column with a name in each blank cell, under that name's code if it has one."""
    texts, ranks = [text if key(text) else name for text in column.texts], column.ranks
    if ranks is not None:
        code = next((x for x, text in zip(ranks, column.texts, strict=True) if text == name), None)
        pairs = zip(ranks, texts, strict=True)
        ranks = None if code is None else [code if text == name else x for x, text in pairs]
    return Column(column.codes, texts, ranks)


def _count_cases(
    sample: Sample, cases: Cases, weights: WeightColumn | None, missing: NoAnswer
) -> Tally:
    plan = sample.plan
    kind, amounts = (weights.kind, weights.values) if weights else (None, None)
    by_cell = plan.layout == "frequencies" and kind == "counts"
    categories = categories_of(cases.answers, missing.keys, by_cell)
    groups, member, remarks = _groups(plan.group, cases, categories.complete)
    notes = [*_weight_notes(sample, weights, by_cell), *categories.notes, *remarks]
    if weights and not by_cell and (lacking := (categories.complete & (amounts == 0)).sum()):
        notes.append(f"{counted(lacking, 'row')} left out for want of a weight.")
    if plan.questionnaire and not categories.complete.all():
        notes.append(BOTH_TIMES)  # the account has each item's own numbers
    by_group = {}
    for k, group in enumerate(() if plan.questionnaire else groups):
        own = _left_out_notes(cases, categories.given, member == k, amounts if by_cell else None)
        by_group[group] = [f"In {quoted([group])}, {note}" if group else note for note in own]
    has_own_cells = by_cell and not (plan.waves or sample.recoded)
    if has_own_cells and _count(categories, member, len(groups), None).max() > 1:
        notes.append(_pooling_note(sample, cases))
    counts = _count(categories, member, len(groups), amounts)
    tally = Tally(
        counts,
        categories.labels,
        categories.sides,
        categories.sequences or (_cell_order(categories) if by_cell else ()),
        order_source="codes" if categories.sequences else "layout",
        groups=groups if plan.group else None,
        group_notes=by_group,
        accounts=account.accounts_of(
            sample, cases, categories.given, groups, member, amounts, kind == "counts"
        ),
        weight_kind=kind,
    )
    needs_design = kind == "sampling" or cases.design or len(cases.answers) > 2
    if needs_design and counts.any((1, 2)).all():  # an empty group is reported with the tables
        designs, remarks = design.designs_for(
            sample, cases, categories.answers, member, weights, len(categories.labels), groups
        )
        tally = replace(tally, designs=designs)
        notes += remarks
    if weights and design.may_be_sampling_weights(sample, weights.name, weights.values, by_cell):
        tally = replace(tally, weight_kind=None)
        first_steps = counts[:: len(cases.answers) - 1]  # of each group
        notes.append(
            f"{quoted([weights.name])} was read as counts of subjects, "
            f"{first_steps.sum():,.0f} in all. If it holds sampling weights, "
            'every error is far too small: say so with weight_kind="sampling".'
        )
    tally = replace(tally, notes=tuple(notes))
    if weights and by_cell and not needs_design:
        return _as_cells(tally, weights, sample)
    return tally


def _groups(name: str | None, cases: Cases, complete: Mask) -> tuple[list[str], Codes, list[str]]:
    """Return the groups, each case's position among them, and notes. No column gives one."""
    if not name:
        return [""], np.zeros(len(cases.origins), dtype=np.int8), []
    return groups_of(name, cases.about[name], complete)


def _weights(sample: Sample, cases: Cases) -> WeightColumn | None:
    name, by_cell = sample.plan.weight, sample.plan.layout == "frequencies"
    if not name:
        if sample.plan.weight_kind == "sampling":
            raise TableError("Sampling weights need a column. Choose the weight column.")
        return None
    numbers = design.weights_of(name, cases.about[name], cases.origins, sample, by_cell)
    return WeightColumn(name, numbers, design.weight_kind(sample, numbers.values, by_cell))


def _weight_notes(sample: Sample, weights: WeightColumn | None, by_cell: bool) -> list[str]:
    if weights is None:
        return []
    of_subjects = "Sampling weights" if weights.kind == "sampling" else "Weights"
    use = "Counts" if by_cell else of_subjects
    notes = [f"{use} come from the column {quoted([weights.name])}.", *weights.numbers.notes]
    if sample.plan.origins["weight"] == "declared":
        notes.append(f"The file says to weight its rows by {quoted([weights.name])}.")
    return notes


def _left_out_notes(
    cases: Cases, given: Sequence[Mask], group: Mask, copies: Floats | None
) -> list[str]:
    """Note who in a group lacks an answer. ``copies`` says how many subjects each cell is."""
    incomplete = group & ~np.logical_and.reduce(given)
    if not incomplete.any():
        return []
    lost = incomplete.sum() if copies is None else copies[incomplete].sum()
    if len(cases.answers) > 2:
        return [f"{counted(lost, 'incomplete subject')} left out, {EVERY_WAVE}."]
    if cases.owners is None or not len(cases.owners.absent):
        return [f"{counted(lost, 'incomplete pair')} left out."]
    (first, second), (a, b) = cases.answers, given
    kinds = {
        f"only at {quoted([first])}": (incomplete & a).sum(),
        f"only at {quoted([second])}": (incomplete & b).sum(),
        "at neither": (incomplete & ~a & ~b).sum(),
    }
    told = ", ".join(f"{number:,} answered {when}" for when, number in kinds.items() if number)
    return [f"{counted(lost, 'unmatched subject')} left out: {told}."]


def _pooling_note(sample: Sample, cases: Cases) -> str:
    note = "Some cells are listed more than once; their counts were added together"
    others = [
        name
        for name, column in sample.rows.filled.items()
        if name not in (*cases.answers, *cases.about) and not is_amount_name(name)
        if len(column.keys) > 1 and not (column.numerous or column.counts_up or is_measured(column))
    ]
    if not others:
        return f"{note}."
    return f"{note}, whatever their {quoted(others)}. If those include totals, keep fewer rows."


def _as_cells(tally: Tally, weights: WeightColumn, sample: Sample) -> Tally:
    """Allow for listed counts, like those of a printed table, being shares or having totals."""
    last_digit, percent = weights.numbers.last_digit, weights.numbers.percent
    tally = replace(tally, last_digit=last_digit, percent=percent)
    if sample.plan.totals is not False:
        tally = _without_totals(tally)
    if not sample.plan.as_counts:
        for counts in tally.counts:
            refuse_conditional(counts, last_digit, percent)
    return tally


def _count(categories: Categories, member: Codes, groups: int, weights: Floats | None) -> Floats:
    """Count a square for each group and step.

    Code −1, for missing, goes to a layer, row or column in front, which is cut off.
    """
    side = len(categories.labels) + 1
    steps = []
    for rows, columns in pairwise(categories.answers):
        cell = (member.astype(np.int32) + 1) * side**2 + ((rows + 1) * side + columns + 1)
        if len(categories.answers) > 2:
            cell[~categories.complete] = 0
        counts = np.bincount(cell, weights, (groups + 1) * side * side)
        steps.append(counts.reshape(-1, side, side)[1:, 1:, 1:])
    return np.stack(steps, axis=1).reshape(-1, side - 1, side - 1).astype(float)


def _cell_order(categories: Categories) -> list[list[str]]:
    """Find the order of a list of cells, if it runs through them row by row or column by column."""
    sides = [x[categories.complete][:20_000].tolist() for x in categories.answers[:2]]
    cells = list(dict.fromkeys(zip(*sides, strict=True)))
    for outer, inner in ((0, 1), (1, 0)):
        runs = defaultdict(list)
        for cell in cells:
            runs[cell[outer]].append(cell[inner])
        order = list(runs)
        listed = [(a, b) for a in order for b in order if b in runs[a]]
        # A list may leave out empty cells, but it takes more than a triangle to show an order.
        full = len(cells) >= max(4, len(order) * (len(order) - 1) / 2 + 2)
        if full and listed == [(cell[outer], cell[inner]) for cell in cells]:
            return [[categories.labels[i] for i in order]]
    return []


def _without_totals(tally: Tally) -> Tally:
    """Check and drop the margins that a list of cells may hold, as R's addmargins makes it."""
    named = [i for i, label in enumerate(tally.labels) if is_total(label)]
    if not named:
        return tally
    for counts in tally.counts:
        cells = counts.copy()
        for margin in (cells[named[-1]], cells[:, named[-1]]):
            margin[margin == 0] = np.nan
        grid = Grid(cells, tally.labels, tally.labels, tally.last_digit or 1)
        totals = find_totals(grid)
        tally = replace(tally, notes=(*tally.notes, *totals.notes))
        if not totals.rows:
            return tally
        check_totals(grid, totals)
    labels = [label for i, label in enumerate(tally.labels) if i != named[-1]]
    return replace(
        tally,
        counts=np.delete(np.delete(tally.counts, named[-1], axis=1), named[-1], axis=2),
        labels=labels,
        sides=[[x for x in side if x in labels] for side in tally.sides],
        sequences=[[x for x in sequence if x in labels] for sequence in tally.sequences],
    )


def _check_closing_total(text: str, weights: WeightColumn) -> None:
    """Refuse whole counts that do not add up to the total that is written under them."""
    added, whole = weights.values.sum(), re.sub(r"[ ,.'](?=\d{3}\b)", "", text)
    if whole.isdecimal() and weights.numbers.last_digit == 1 and float(whole) != added:
        raise TableError(
            f"The counts add up to {added:.10g}, but the total under them is {text}. Look for a "
            "typing slip, or remove the total."
        )
