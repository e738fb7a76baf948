"""A reading together with the data behind it, for a user who is saying what their files are.

Unlike a ``Reading``, everything here holds subjects' rows or ids.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from threading import Lock
from typing import Any, NamedTuple, TypeVar

import numpy as np

from measures.errors import TableError
from measures.reading import previews
from measures.reading.count.rows import columns_to_filter_by, load_rows, value_counts
from measures.reading.count.sample import Sample
from measures.reading.count.scores.measurements import Measurements
from measures.reading.count.subjects import Unmatched
from measures.reading.count.tables import SharedScale
from measures.reading.formats.columns import Codes, Form, Mask, Records
from measures.reading.formats.headers import records_of
from measures.reading.formats.parts import FilePart, Format
from measures.reading.formats.sheets import TextSheet
from measures.reading.formats.sources import OpenFile, open_files
from measures.reading.keywords import options_of, parse
from measures.reading.labels.names import alike_pairs
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.words import is_id_name, likely_design_columns
from measures.reading.plan import Item, Plan, left_over
from measures.reading.previews import Preview
from measures.reading.read import Attempt, with_candidates
from measures.reading.reading import Reading
from measures.reading.recipe import Steps, steps_of
from measures.result import Floats
from measures.table import Table
from measures.table.values import number_in

T = TypeVar("T")
_MOST_IDS = 3
_FORMAT = ("sheet", "encoding", "delimiter", "header", "layout")


@dataclass(frozen=True)
class ColumnChoices:
    """What a picker needs to know of a file's columns."""

    records: Records
    titles: Mapping[str, str]
    likely: Mapping[str, Sequence[str]]
    """Those that may be the weight, the strata or the clusters."""

    def values(self, name: str) -> dict[str, int]:
        """Each value with its number of rows."""
        return _unless_faulty(lambda: value_counts(self.records.load([name])[name])) or {}


@dataclass(frozen=True)
class InspectedFile:
    """One file or sheet. ``roles`` gives the option that each column in use is chosen for."""

    title: str
    sheets: tuple[str, ...]
    sheet: str | None
    preview: Preview | None
    columns: ColumnChoices | None = None
    roles: Mapping[str, str] | None = None
    kept: int | None = None


@dataclass(frozen=True)
class ItemList:
    """A questionnaire's items, used or not, in the ``forms`` that are compared."""

    plan: Plan
    forms: Sequence[Form]
    left_over: Sequence[str]
    scales: Sequence[SharedScale]

    @classmethod
    def of(cls, attempt: Attempt) -> "ItemList | None":
        """List a questionnaire's items, if the reading has come far enough to know how they lie."""
        plan, forms = attempt.plan, _unless_faulty(lambda: attempt.forms)
        if not (plan.questionnaire and forms and (plan.shape or plan.item)):
            return None
        if len(forms) == 1:
            return cls(plan, forms, left_over(plan, forms), attempt.scales)
        if len(plan.sides or forms) != 2 or not set(plan.sides) <= set(plan.titles):
            return None
        return cls(plan, [forms[k] for k in plan.compared], left_over(plan, forms), attempt.scales)

    @property
    def entries(self) -> Sequence[Item]:
        return self.plan.items

    @property
    def sides(self) -> tuple[str, ...]:
        """Say what each of an item's ``columns`` is."""
        if len(self.forms) > 1:
            return tuple(f"In {form.title}" for form in self.forms)
        if self.plan.item:
            return ("Value",)
        return ("Column",) if self.plan.shape == "long" else ("First answer", "Second answer")

    def choices(self, side: int) -> Sequence[str]:
        """List what one of an item's ``columns`` can be."""
        records = self.forms[-1 if side else 0].records
        if name := self.plan.item:
            return list(filter(None, value_counts(records.load([name])[name])))
        return records.names

    def pairs_like(self, first: str, second: str) -> list[tuple[str, str]]:
        """List this pair and, by their names or codes, all that differ in the same way."""
        files = [self.forms[k].records for k in (0, -1)]
        codes = [records.short_codes for records in files]
        own, other = ({codes[k].get(x, x): x for x in files[k].names} for k in (0, 1))
        first, second = codes[0].get(first, first), codes[1].get(second, second)
        return [(own[a], other[b]) for a, b in alike_pairs(first, second, [*own], [*other])]


@dataclass(frozen=True)
class People:
    """Who is in a reading of one ``study``: by their rows, and each column that may name them."""

    study: str
    numbers: Mapping[str, Codes]

    @classmethod
    def of(cls, attempt: Attempt) -> "People | None":
        """Return None for a table that came counted."""
        if not isinstance(attempt.source, Sample):
            return None
        rows, records = attempt.source.rows, attempt.source.rows.records
        named = [name for name in records.names if is_id_name(name)][:_MOST_IDS]
        numbers = {name: rows.of(column.values) for name, column in records.load(named).items()}
        if attempt.source.ids:
            numbers[attempt.plan.roles["subject"]] = rows.of(attempt.source.ids.numbers)
        numbers[""] = rows.origins
        return cls(attempt.study, {name: np.unique(x[x >= 0]) for name, x in numbers.items()})

    def overlap(self, other: "People") -> bool:
        """Tell whether anybody is in both."""
        shared = self.numbers.keys() & other.numbers.keys() if self.study == other.study else ()
        return any(np.isin(self.numbers[name], other.numbers[name]).any() for name in shared)


class Distribution(NamedTuple):
    """The distinct ``values`` of a score on all occasions, rising, with their ``counts``."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, attempt: Attempt) -> "Distribution | None":
        """Return None unless one question is read, and it is a score or has been given bands."""
        sample, plan = attempt.source, attempt.plan
        if not isinstance(sample, Sample) or plan.questionnaire:
            return None
        item = plan.used_items[0]
        if not (plan.bands or any(x.column.holds_scores for x in sample.waves_as_written(item))):
            return None
        values, counts = Measurements.of(item, sample, plan.scale).distribution
        codes = (number_in(x) for scale in attempt.scales for x in scale.missing.labels)
        real = ~np.isin(values, [code for code in codes if code is not None])
        return cls(values[real], counts[real]) if real.sum() > 1 else None


@dataclass(frozen=True)
class Inspection:
    """``settled`` holds the user's options, with the reader's guesses where there are none."""

    reading: Reading
    plan: Plan
    files: int
    sources: Sequence[InspectedFile]
    settled: Mapping[str, Any]
    steps: Steps
    scales: Sequence[SharedScale]
    """The answers that were given: on one scale, or on each of a questionnaire's."""
    unmatched: Sequence[Unmatched]
    items: ItemList | None = None
    """If a questionnaire is being read."""
    items_on_offer: int = 0
    """Otherwise, how many items the files seem to hold."""
    unconfirmed: Sequence[str] = ()
    """The ``key`` of each scale that has no order until the user says whether it has one."""
    people: Callable[[], "People | None"] = lambda: None
    scores: Distribution | None = None

    @cached_property
    def column_titles(self) -> dict[str, str]:
        """Of all the sources together."""
        titles: dict[str, str] = {}
        for columns in (source.columns for source in self.sources if source.columns):
            titles |= {name: x for name, x in columns.titles.items() if name not in titles}
        return titles


class Inspector:
    """One user's open files. It keeps what was parsed, so that changing a step is quick."""

    def __init__(self, files: Sequence[OpenFile]) -> None:
        self.files = open_files(files, None)
        self._last: tuple[Mapping[str, Any], Inspection] | None = None
        self._columns: list[ColumnChoices] = []
        self._offered: tuple[list[Records], int] = [], 0
        self._lock = Lock()  # a page's new run can begin before its last has ended

    @property
    def is_new(self) -> bool:
        return self._last is None

    def glance(self) -> list[InspectedFile]:
        """The first rows of each file, before anything is guessed."""
        with self._lock:
            firsts = [(file, next(file.parts(Format()))) for file in self.files]
            return [InspectedFile(x.name, (), None, _as_it_lies(part, x)) for x, part in firsts]

    def inspect(self, options: Mapping[str, Any]) -> Inspection:
        with self._lock:
            if self._last is None or self._last[0] != options:
                self._last = options, self._inspect(options)
            return self._last[1]

    def _inspect(self, given: Mapping[str, Any]) -> Inspection:
        try:
            stated = parse(given)
        except TableError as error:  # the rows and the steps stay, so that it can be put right
            plain = self._inspect({name: given[name] for name in given if name in _FORMAT})
            reading = replace(
                plain.reading, tables=(), candidates=(), question=None, problem=str(error)
            )
            return replace(plain, reading=reading)
        attempt = with_candidates(self.files, stated)
        unconfirmed = _unconfirmed_orders(attempt)
        if assumed := [key for key, is_ordered in unconfirmed.items() if is_ordered]:
            attempt = with_candidates(self.files, _without_order(stated, assumed))
        plan = replace(attempt.plan, titles=tuple(title for title, _ in attempt.parts))
        files = self.files * len(attempt.parts) if len(self.files) == 1 else self.files
        sources = [
            self._source(k, part, file, plan)
            for k, ((_, part), file) in enumerate(zip(attempt.parts, files, strict=False))
        ]
        self._columns = [source.columns for source in sources if source.columns]
        return Inspection(
            attempt.reading,
            plan,
            len(self.files),
            sources
            or [InspectedFile(x.name, (), None, previews.of_text(x.content)) for x in self.files],
            options_of(plan),
            steps_of(plan),
            attempt.scales,
            attempt.unmatched(),
            ItemList.of(attempt),
            self._on_offer(attempt),
            list(unconfirmed),
            partial(People.of, attempt),
            _unless_faulty(lambda: Distribution.of(attempt)),
        )

    def _on_offer(self, attempt: Attempt) -> int:
        """Count the items that the files seem to hold, once for each way of opening them."""
        if attempt.plan.questionnaire or attempt.plan.layout in ("counts", "frequencies"):
            return 0
        opened = [columns.records for columns in self._columns]
        known, number = self._offered
        if len(known) != len(opened) or any(x is not y for x, y in zip(known, opened, strict=True)):
            number = attempt.items_on_offer() if opened else 0
            self._offered = opened, number
        return number

    def _source(self, place: int, part: FilePart, file: OpenFile, plan: Plan) -> InspectedFile:
        bare = InspectedFile(plan.titles[place], part.sheets, part.sheet, None)
        records = None
        if plan.layout != "counts":
            records = _unless_faulty(lambda: records_of(part, plan.header, plan.decimal))
        if records is None:
            return replace(bare, preview=_as_it_lies(part, file))
        roles, kept = _roles(records, plan, place), _unless_faulty(lambda: _kept(records, plan))
        return replace(
            bare,
            preview=_unless_faulty(lambda: previews.of_records(records, list(roles), kept))
            or _as_it_lies(part, file),
            columns=self._described(records),
            roles=roles,
            kept=None if kept is None else int(kept.sum()),
        )

    def _described(self, records: Records) -> ColumnChoices:
        known = next((x for x in self._columns if x.records is records), None)
        return known or ColumnChoices(
            records,
            previews.column_titles(records),
            likely_design_columns(records.names, records.questions),
        )


def table_on(scale: SharedScale, tables: Sequence[Table]) -> Table | None:
    """Return the first table that has a scale's answers, and not marks, as its categories."""
    names = {item.name for item in scale.items}
    own = (x for x in tables if not x.item or (x.item.name in names and not x.item.key))
    return next(own, None)


def _unconfirmed_orders(attempt: Attempt) -> dict[str, bool]:
    """Find the scales that are neither numbers nor known, and say if the library ordered each.

    It takes the order of a table's layout or codes for a scale, as Bus, Car, Bicycle is not.
    """
    return {
        scale.key: table.ordered
        for scale in attempt.scales
        if scale.chosen.ordered is None and scale.chosen.order is None
        if (table := table_on(scale, attempt.reading.tables)) and table.size > 2
        if table.about.score != "banded"
        if not (table.ordered and natural_ranks(table.labels))
    }


def _without_order(plan: Plan, keys: Sequence[str]) -> Plan:
    if not plan.questionnaire:
        return parse({"ordered": False}, plan)
    nominal = {key: {**plan.scales.get(key, {}), "ordered": False} for key in keys}
    return parse({"scales": {**plan.scales, **nominal}}, plan)


def _as_it_lies(part: FilePart, file: OpenFile) -> Preview | None:
    """A preview of the cells or the text, with no row taken for the names."""
    if isinstance(part.data, TableError):
        return previews.of_text(file.content)
    if isinstance(part.data, TextSheet):
        return previews.of_sheet(part.data)
    return previews.of_records(part.data, (), None)


def _unless_faulty(work: Callable[[], T]) -> T | None:
    """Return the result, or None after a fault, which the reading itself reports."""
    try:
        return work()
    except TableError:
        return None


def _roles(records: Records, plan: Plan, place: int) -> dict[str, str]:
    """Say what each column in use is chosen for, in the file at this place."""

    def own(each: Sequence[T]) -> Sequence[T]:
        return each[place : place + 1] if len(each) > 1 else each

    named = [(name, "subject") for names in own(plan.subject) for name in names]
    named += [(name, "answer") for name in own(plan.answer)]
    named += [(x, role) for role, x in plan.roles.items() if role not in ("subject", "answer")]
    named += [(name, "waves") for name in plan.waves] + [(name, "where") for name in plan.where]
    compared = plan.sides or plan.titles
    for item in plan.used_items if plan.questionnaire and not plan.item else ():
        sides = [x for x, y in zip(item.columns, compared, strict=False) if y == plan.titles[place]]
        named += [(name, "question") for name in (sides if plan.titles[1:] else item.columns)]
    roles: dict[str, str] = {}
    for name, role in named:
        is_occasion = role in ("rows", "columns", "waves") and plan.shape in ("long", "matched")
        is_count = role == "weight" and plan.layout == "frequencies"
        if not is_occasion and (column := records.find(name)):
            roles.setdefault(column, "count" if is_count else role)
    return roles


def _kept(records: Records, plan: Plan) -> Mask | None:
    """Mark the rows that this file's own filters keep, or return None if it has none."""
    where = {name: wanted for name, wanted in plan.where.items() if records.find(name)}
    own = Plan(layout="records", where=where, previews=plan.previews)
    return load_rows([Form("", records)], own).kept if columns_to_filter_by(records, own) else None
