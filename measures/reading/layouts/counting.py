"""Counting data that have one row a subject or one row a cell."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import MAX_SPELLINGS, Codes, Column, Columns
from measures.reading.formats.headers import more_headings
from measures.reading.labels import numerals
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.spelling import counted, key, loose_key, quoted
from measures.reading.labels.words import WEIGHTS, is_group_name, is_missing, is_total
from measures.reading.layouts.categories import Categories, categories_of, groups_of, missing_keys
from measures.reading.layouts.outline import Outline
from measures.reading.layouts.pairs import Pair
from measures.reading.layouts.sampling import designs_for, may_be_sampling_weights, weight_kind
from measures.reading.layouts.shares import refuse_conditional
from measures.reading.layouts.totals import Grid, check_totals, find_totals
from measures.reading.layouts.weights import weights_of
from measures.reading.proposals import Tally
from measures.reading.questions import Choice
from measures.result import Floats
from measures.table.design import Design
from measures.table.summing import Subjects


class Rows(NamedTuple):
    """The answers by wave, the weights, groups and design, and each row's place in the data."""

    pair: Columns
    about: Columns
    origins: Codes


def tally_rows(outline: Outline, pair: Pair, weight: str | None, by_cell: bool) -> Tally:
    loaded, names = outline.columns, pair.names
    kept, notes = _data_rows(loaded, names[:2])
    closing = _closing_total(loaded, names, kept)
    kept[closing] = False
    used = [name for name in (*names, weight, *outline.options.sampling) if name]
    columns = {name: loaded[name] if kept.all() else loaded[name].take(kept) for name in used}
    answers = {name: columns.pop(name) for name in names}
    if outline.records.named and outline.options.header is None and not by_cell and len(names) == 2:
        _refuse_headings(answers, outline.records.first_line)
    tally = count_rows(outline, Rows(answers, columns, np.flatnonzero(kept)), weight, by_cell)
    if closing and weight:
        whole = weights_of(weight, columns[weight], np.flatnonzero(kept), outline, by_cell)
        _check_closing_total(loaded[weight], closing[0], whole)
    notes += ["Dropped a totals row."] * len(closing) + _source_notes(outline, pair, used)
    nominal = tally.evidence == "codes" and set(names) <= outline.records.nominal
    return replace(
        tally,
        evidence="nominal" if nominal else tally.evidence,
        names=list(pairwise(names)) if outline.records.named or names[2:] else tally.names,
        notes=(*outline.notes, *notes, *tally.notes),
    )


def count_rows(outline: Outline, rows: Rows, weight: str | None, by_cell: bool) -> Tally:
    options, group = outline.options, outline.options.group
    weights, kind, notes, offers = None, None, [], []
    if weight:
        weights = weights_of(weight, rows.about[weight], rows.origins, outline, by_cell)
        kind = weight_kind(outline, weights.values, by_cell)
        by_cell = by_cell and kind == "counts"
        use = "Counts" if by_cell else "Sampling weights" if kind == "sampling" else "Weights"
        notes += [f"{use} come from the column {quoted([weight])}.", *weights.notes]
    elif options.weight_kind == "sampling":
        raise TableError("Sampling weights need a column. Choose the weight column.")
    if weight and weight == outline.records.weight and not options.weight:
        notes.append(f"The file says to weight its rows by {quoted([weight])}.")
        offers.append(Choice("Count every row once", {"weight": False, "layout": None}))
    arms = [
        x for x in outline.variables if is_group_name(x) and 1 < len(outline.judged[x].keys) <= 12
    ]
    offers += [
        Choice(f"One table for each {quoted([x])}", {"group": x})
        for x in arms[:1]
        if not group and x not in (*rows.pair, options.occasion, options.answer)
    ]
    missing = missing_keys(rows.pair.values(), options.missing)
    categories = categories_of(rows.pair, missing, weights.values if weights and by_cell else None)
    notes += categories.notes
    groups = None
    member: Codes = np.zeros(len(rows.origins), dtype=np.int8)
    if group:
        groups, member, remarks = groups_of(group, rows.about[group], categories.complete)
        notes += remarks
    if (
        by_cell
        and not options.waves
        and _count(categories, member, len(groups or [""]), None).max() > 1
    ):
        notes.append("Some cells are listed more than once; their counts were added together.")
    counts = _count(categories, member, len(groups or [""]), weights)
    designs: list[Design] = []
    linked = kind == "sampling" or options.strata or options.cluster or options.waves
    if linked and counts.any((1, 2)).all():  # an empty group is reported with the tables
        designs = _designs(outline, rows, categories, member, groups or [""], weights, kind)
        design = {"Strata": options.strata, "Clusters": options.cluster}
        notes += [f"{k} come from the column {quoted([x])}." for k, x in design.items() if x]
    if weight and weights and may_be_sampling_weights(outline, weight, weights.values, by_cell):
        kind, total = None, counts[:: len(rows.pair) - 1].sum()
        notes.append(
            f"{quoted([weight])} was read as counts of subjects, {total:,.0f} "
            "in all. If it holds sampling weights, every error is far too small: say so with "
            'weight_kind="sampling".'
        )
    tally = Tally(
        counts,
        categories.labels,
        categories.sides,
        categories.sequences or (_cell_order(categories) if by_cell else ()),
        evidence="codes" if categories.sequences else "layout",
        groups=groups,
        designs=designs,
        weight_kind=kind,
        notes=tuple(notes),
        offers=tuple(offers),
    )
    if not by_cell or weights is None or designs:
        return tally
    tally = replace(tally, step=weights.step, percent=weights.percent)
    tally = tally if options.totals is False else _without_totals(tally)
    for counts in tally.counts if not options.as_counts else ():
        refuse_conditional(counts, weights.step, weights.percent)
    return tally


def _designs(
    outline: Outline,
    rows: Rows,
    categories: Categories,
    member: Codes,
    groups: list[str],
    weights: numerals.Numbers | None,
    kind: str | None,
) -> list[Design]:
    used = categories.complete & (member >= 0) & (weights is None or weights.values > 0)
    kept = slice(None) if used.all() else used
    amounts = None if weights is None else weights.values[kept]
    subjects = Subjects(
        [answers[kept] for answers in categories.answers],
        member[kept],
        copies=amounts if kind == "counts" else None,
        weights=amounts if kind == "sampling" else None,
    )
    size = len(categories.labels)
    return designs_for(outline, subjects, rows.about, rows.origins, used, size, groups)


def _source_notes(outline: Outline, pair: Pair, used: list[str]) -> list[str]:
    names, options, notes = outline.records.names, outline.options, []
    if options.waves:
        return []
    if names.index(pair.rows) > names.index(pair.columns) and not (options.rows or options.columns):
        notes.append(f"{quoted([pair.rows])} was taken for the rows, as the earlier occasion.")
    if unused := [name for name in names if name not in used]:
        notes.append(
            f"Rows come from the column {quoted([pair.rows])} and columns from "
            f"{quoted([pair.columns])}. {counted(len(unused), 'other column')} not used."
        )
    weights = [x for x in unused if loose_key(x) in WEIGHTS or "weight" in key(x)]
    if weights and len(used) == 2 + len(options.sampling):
        notes.append(
            f"Every subject counts once. If {quoted(weights[:1])} is a sampling weight, choose it "
            "as the weight column."
        )
    return notes


def _refuse_headings(pair: Columns, line: int) -> None:
    """Answers seen only in the first rows are more likely units, codes or the questions."""
    a, b = pair.values()
    if len(a.codes) < 10 or a.numerous or b.numerous:
        return
    for rows in (3, 2, 1):
        top = {key(column.text(i)) for column in (a, b) for i in range(rows)}
        rest = a.take(slice(rows, 2000)).keys | b.take(slice(rows, 2000)).keys
        if top & rest or any(map(is_missing, top)) or natural_ranks(sorted(top | rest)):
            continue
        # A rare category can come first when the rows are sorted.
        if natural_ranks(sorted(rest)) or (len(top) > rows and len(rest) < len(a.codes) / 5):
            where = f"line {line}" if rows == 1 else f"lines {line} to {line + rows - 1}"
            raise more_headings(f"The answers in {where} occur nowhere else, as headings do.", rows)


def _data_rows(loaded: dict[str, Column], pair: list[str]) -> tuple[np.ndarray, list[str]]:
    """Which rows are neither blank lines nor the header again."""
    small = [column for column in loaded.values() if len(column.texts) <= MAX_SPELLINGS]
    first, second = (loaded[name] for name in pair)
    kept = np.ones(len(first.codes), dtype=bool)
    if max(len(first.texts), len(second.texts)) > MAX_SPELLINGS:
        return kept, []
    kept = np.logical_or.reduce([column.where(str.strip) for column in small])
    again = first.where(lambda x: key(x) == key(pair[0]))
    again &= second.where(lambda x: key(x) == key(pair[1]))
    if again.any() and not first.where(lambda x: key(x) == key(pair[1])).any():
        return kept & ~again, ["Rows that repeat the column names were ignored."]
    return kept, []


def _closing_total(loaded: dict[str, Column], pair: list[str], kept: np.ndarray) -> list[int]:
    """The last row, if it is the only one to say Total and holds no category."""
    last = len(kept) - 1 - int(kept[::-1].argmax())
    cells = {name: column.texts[column.codes[last]].strip() for name, column in loaded.items()}
    said = [loaded[name] for name, text in cells.items() if is_total(text)]
    if not said or any((x.codes == x.codes[last]).sum() > 1 for x in said):
        return []
    if not all(is_total(x) or not x or numerals.is_number(x) for x in map(cells.__getitem__, pair)):
        return []
    return [last]


def _check_closing_total(column: Column, row: int, weights: numerals.Numbers) -> None:
    text = column.texts[column.codes[row]]
    added = weights.values.sum()
    whole = re.sub(r"[ ,.'](?=\d{3}\b)", "", text.strip())
    if whole.isdecimal() and weights.step == 1 and float(whole) != added:
        raise TableError(
            f"The counts add up to {added:.10g}, but the total under them is {text}. Look for a "
            "typing slip, or remove the total."
        )


def _count(
    categories: Categories, member: Codes, groups: int, weights: numerals.Numbers | None
) -> Floats:
    """Code −1, for missing, goes to a layer, row or column in front, which is cut off."""
    side = len(categories.labels) + 1
    steps = []
    for rows, columns in pairwise(categories.answers):
        cell = (member.astype(np.int32) + 1) * side**2 + ((rows + 1) * side + columns + 1)
        if len(categories.answers) > 2:
            cell *= categories.complete
        counts = np.bincount(cell, weights and weights.values, (groups + 1) * side * side)
        steps.append(counts.reshape(-1, side, side)[1:, 1:, 1:])
    return np.stack(steps, axis=1).reshape(-1, side - 1, side - 1).astype(float)


def _cell_order(categories: Categories) -> list[list[str]]:
    """The order of a list of cells, if it runs through them row by row or column by column."""
    sides = [x[categories.complete][:20_000].tolist() for x in categories.answers[:2]]
    cells = list(dict.fromkeys(zip(*sides, strict=True)))
    for outer, inner in ((0, 1), (1, 0)):
        runs = defaultdict(list)
        for cell in cells:
            runs[cell[outer]].append(cell[inner])
        order = list(runs)
        listed = [(a, b) for a in order for b in order if b in runs[a]]
        full = len(cells) >= max(4, len(order) * (len(order) - 1) / 2 + 2)
        if full and listed == [(cell[outer], cell[inner]) for cell in cells]:
            return [[categories.labels[i] for i in order]]
    return []


def _without_totals(tally: Tally) -> Tally:
    """A list of cells can hold the margins too, as R's addmargins makes it."""
    named = [i for i, label in enumerate(tally.labels) if is_total(label)]
    if not named:
        return tally
    for counts in tally.counts:
        cells = counts.copy()
        for margin in (cells[named[-1]], cells[:, named[-1]]):
            margin[margin == 0] = np.nan
        grid = Grid(cells, tally.labels, tally.labels, tally.step or 1)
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
