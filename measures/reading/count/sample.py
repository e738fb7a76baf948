"""What all the items of a plan share: which rows are data, whose, and on which occasion."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.reading.count.answers import by_code, recoded, spellings
from measures.reading.count.ids import Ids, as_column, crossed, split_by_case
from measures.reading.count.rows import Rows, meets, stacked_name
from measures.reading.formats.columns import MAX_SPELLINGS, Codes, Column, Mask, Records
from measures.reading.formats.surveys import without_arm
from measures.reading.labels.names import in_time_order, moments
from measures.reading.labels.numerals import is_number
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.labels.words import is_date, is_total
from measures.reading.limits import MAX_WAVES
from measures.reading.plan import Item, Plan
from measures.reading.questions import Choice, Question, occasion_pairs, which_two
from measures.reading.relations import restart_in
from measures.result import Floats

_TELLING_COLUMNS = 3
_COLUMNS_FOR_TIMES = 30
_MOST_SUMMARIES = 8
_SUMMARY = re.compile(r"(?:class |group )?(?:mean|average|avg|median|sd|st ?dev|std(?: dev)?)")
_EXTREME = re.compile(r"min|max|minimum|maximum|lowest|highest")
_SUBMITTED = re.compile(r"\bend|complet|submi|record|stamp")


@dataclass(frozen=True)
class Wave:
    """One occasion's answers: those in ``column`` at ``rows``, among the rows that are kept."""

    name: str
    column: Column
    rows: Codes

    @cached_property
    def answers(self) -> Column:
        every_row = len(self.rows) == len(self.column.codes)
        return self.column if every_row else self.column.take(self.rows)

    def with_answers(self, places: Codes, labels: Sequence[str]) -> "Wave":
        """Replace each answer with the label at a place, or with a blank for −1."""
        every = np.full(len(self.column.codes), -1, dtype=np.int8)
        every[self.rows if len(self.rows) < len(every) else slice(None)] = places
        return Wave(self.name, Column.of_places(every, labels), self.rows)


class Occasions(NamedTuple):
    """``positions`` gives each row's place in ``labels``, or −1."""

    labels: list[str]
    positions: Codes
    in_known_order: bool


class StrayRows(NamedTuple):
    """The kept rows that are not data: blank lines, repeated headings, and a ``closing`` total."""

    mask: Mask
    closing: int | None = None
    notes: Sequence[str] = ()


@dataclass(eq=False)
class Sample:
    """A complete plan with its rows. ``ids`` gives each row's subject, if rows are matched."""

    rows: Rows
    plan: Plan
    ids: Ids | None
    recoded: dict[str, list[Wave]] = field(default_factory=dict)
    """By an item's name, the bands or marks that are counted in place of its answers."""

    @classmethod
    def of(cls, rows: Rows, plan: Plan) -> "Sample":
        if rows.ids is None or plan.shape == "matched":
            return cls(rows, plan, rows.ids)
        if plan.occasion:
            return cls(rows, plan, _ids_in_long_file(rows.ids, rows, plan, plan.occasion))
        # A row with no id holds a whole pair, and is a subject of its own.
        numbers = rows.ids.numbers
        fresh = numbers.max() + np.cumsum(numbers < 0, dtype=np.int32)
        return cls(rows, plan, rows.ids._replace(numbers=np.where(numbers < 0, fresh, numbers)))

    def of_item(self, item: Item) -> "Sample":
        """Narrow the rows to one item's, where a column says which item a row is about."""
        if not (name := self.plan.item):
            return self
        own = meets(name, self.rows.whole[name], item.columns)
        if not (own & self.rows.kept).any():
            raise TableError(
                f"No row that is kept is about {quoted(item.columns)}. Keep more rows."
            )
        return replace(self, rows=self.rows.keeping(own, name))

    def sources(self, item: Item) -> list[tuple[Records, str]]:
        """List the file and the name of each column that holds an item's answers."""
        records, names = self.rows.records, self.plan.answer_columns(item)
        files = [segment.records for segment in records.stacked] or [records] * len(names)
        return list(zip(files, names, strict=True))

    def waves(self, item: Item) -> list[Wave]:
        """Find what is counted for an item on each occasion that is compared."""
        return self.recoded.get(item.name) or self.waves_as_written(item)

    def waves_as_written(self, item: Item) -> list[Wave]:
        """Find an item's answers as the file has them."""
        rows, names = self.rows, self.plan.answer_columns(item)
        if self.plan.shape == "wide":
            return [Wave(name, rows.column(name), self.data_rows) for name in names]
        column = rows.column(stacked_name(names))
        if self.plan.shape == "long":
            return [Wave(name, column, own) for name, own in self._occasion_rows]
        return [
            Wave(
                x.title, column, np.arange(*rows.origins.searchsorted((x.rows.start, x.rows.stop)))
            )
            for x in rows.records.stacked
        ]

    @cached_property
    def stray(self) -> StrayRows:
        if self.plan.shape == "matched":
            return StrayRows(np.zeros(len(self.rows.origins), dtype=bool))
        blank = _blank_rows(self.rows, self.plan)
        if self.plan.shape == "long":
            return StrayRows(blank)
        names = self.plan.answer_columns(self.plan.used_items[0])
        headings = _repeated_headings(self.rows, names[0], names[1])
        stray = blank | headings
        notes = ["Rows that repeat the column names were ignored."] if headings.any() else []
        if (closing := _closing_total(self.rows, names, stray)) is not None:
            stray[closing] = True
            notes.append("Dropped a totals row.")
        if summaries := _closing_summaries(self.rows, names, stray):
            stray[summaries] = True
            notes.append("Dropped the rows of summaries, such as the mean, under the data.")
        return StrayRows(stray, closing, notes)

    @cached_property
    def data_rows(self) -> Codes:
        """List the positions, among the kept rows, of those that are data."""
        return np.flatnonzero(~self.stray.mask)

    @cached_property
    def occasions(self) -> Occasions:
        """Find a long file's occasions: those on which somebody answered, from early to late."""
        when = self.rows.column(self.plan.occasion or "")
        names = {x for item in self.plan.used_items for x in self.plan.answer_columns(item)}
        answered = np.logical_or.reduce([self.rows.column(name).answered() for name in names])
        return occasions_in(when, answered)

    @cached_property
    def compared_occasions(self) -> list[str]:
        """List those of a long file's occasions that are compared, or ask which they are."""
        plan, labels, column = self.plan, self.occasions.labels, quoted([self.plan.occasion or ""])
        if len(labels) < 2:
            raise TableError(
                f"There are answers on fewer than two occasions of {column}. Choose other columns."
            )
        given = plan.waves or (plan.rows, plan.columns)
        chosen = [_spelt(name, labels) if name else "" for name in given]
        if unknown := [name for name in chosen if name and name not in labels]:
            raise TableError(
                f"There is no column or occasion {quoted(unknown[:1])}. The occasions in {column} "
                f"are {quoted(labels, 20)}."
            )
        if chosen[0] and len(set(chosen)) < len(chosen):
            raise TableError("One occasion is chosen twice. Choose two different occasions.")
        if not all(chosen) and len(labels) > 2:
            raise _which_occasions(plan, labels, chosen)
        rest = iter([label for label in labels if label not in chosen])
        return [name or next(rest) for name in chosen]

    @cached_property
    def _occasion_rows(self) -> list[tuple[str, Codes]]:
        labels, positions, _ = self.occasions
        # A number such as 0 or 1 is no name for a variable.
        unit = self.plan.occasion if self.rows.records.named else "Occasion"
        return [
            (x if x[0].isalpha() else f"{unit} {x}", np.flatnonzero(positions == labels.index(x)))
            for x in self.compared_occasions
        ]

    @cached_property
    def timestamps(self) -> tuple[list[str], Floats] | None:
        """Find the columns that say when each form was sent, and each kept row's moment."""
        records = self.rows.records
        each = [_timestamps(x) for x in [one.records for one in records.stacked] or [records]]
        if not all(name for name, _ in each):
            return None
        names = list(dict.fromkeys(name for name, _ in each))
        return names, self.rows.of(np.concatenate([times for _, times in each]))


def _ids_in_long_file(ids: Ids, rows: Rows, plan: Plan, occasion: str) -> Ids:
    """Return each row's subject. Where ids start again in each group, the group is part of them."""
    ids = split_by_case(ids, rows.whole[occasion])
    if not plan.group:
        return ids
    when = rows.column(occasion)
    if plan.item:
        when = as_column(crossed(when.values, rows.column(plan.item).values))
    if restart_in(as_column(rows.of(ids.numbers)), when, rows.column(plan.group)):
        return ids._replace(numbers=crossed(ids.numbers, rows.whole[plan.group].values))
    return ids


def occasions_in(when: Column, answered: Mask) -> Occasions:
    """List the occasions that the ``answered`` rows have, from early to late if that is known."""
    used = when.take(when.answered() & answered)
    spelling, _ = spellings([used])
    labels = list(dict.fromkeys(spelling[used.texts[i]] for i in pd.unique(used.codes)))
    dated = any(map(is_date, labels))
    order = in_time_order(labels) if len(labels) > 1 and not dated else None
    if order is None and used.ranks is not None:
        order = by_code(used, spelling)
    if order is None and dated and (times := moments(labels)) is not None:
        order = [labels[k] for k in np.argsort(times)]
    if order is None and not dated and (ranks := natural_ranks(labels)):
        order = sorted(labels, key=ranks.__getitem__)
    if order is None and len({label[:-1] for label in labels}) == 1:  # Rater A, Rater B
        order = sorted(labels)
    return Occasions(order or labels, recoded(when, spelling, order or labels), order is not None)


def _spelt(name: str, labels: list[str]) -> str:
    """Return the occasion that the user means by this name, or the name if there is none."""
    return next((x for x in labels if key(x) in (key(name), key(without_arm(name)))), name)


def _which_occasions(plan: Plan, labels: list[str], chosen: list[str]) -> Question:
    """Offer all of them first, then the first with the last, then every other pair."""
    column, (first, second) = quoted([plan.occasion or ""]), chosen
    if plan.questionnaire:
        return which_two(f"{column} has", labels)
    pairs = occasion_pairs(labels)
    if first or second:
        pairs = [(first or x, second or x) for x in labels if x not in chosen]
    ids = plan.id_columns
    known = {"layout": "occasions", "subject": ids[0] if len(ids) == 1 else list(ids)}
    known |= {role: plan.roles[role] for role in ("occasion", "answer")}
    choices = [
        Choice(
            f"Rows are {quoted([a])}, columns are {quoted([b])}", known | {"rows": a, "columns": b}
        )
        for a, b in pairs
    ]
    if not (first or second) and len(labels) <= MAX_WAVES:
        choices.insert(0, Choice(f"All {len(labels)} as waves", {**known, "waves": labels}))
    return Question(f"{column} has {len(labels)} occasions: {quoted(labels, 8)}.", choices)


def _timestamps(records: Records) -> tuple[str, Floats]:
    """Return a column of dates and times, and its moments; or no name, if the file has none."""
    columns = records.load(records.names[:_COLUMNS_FOR_TIMES])
    for name in sorted(columns, key=lambda name: not _SUBMITTED.search(loose_key(name))):
        column = columns[name]
        first = [text for text in column.texts[:3] if text]
        timed = first and all(":" in text for text in first)
        if not (timed or _SUBMITTED.search(loose_key(name))) or moments(first) is None:
            continue
        if (times := moments(list(column.texts))) is not None:
            return name, times.take(column.codes)
    return "", np.zeros(0)


def _blank_rows(rows: Rows, plan: Plan) -> Mask:
    """Mark the empty lines. A subject who skipped these questions fills the first columns."""
    blank = np.ones(len(rows.origins), dtype=bool)
    names = [plan.item] if plan.item else sorted(rows.whole, key=lambda x: len(rows.whole[x].texts))
    for name in names:
        blank = _still_blank(blank, rows.column(name))
    if blank.any():
        unseen = [x for x in rows.records.names[:_TELLING_COLUMNS] if x not in rows.whole]
        for column in rows.records.load(unseen).values():
            blank = _still_blank(blank, column.take(rows.origins))
    return blank


def _still_blank(blank: Mask, column: Column) -> Mask:
    rows = np.flatnonzero(blank)
    if len(rows) == len(blank):
        return ~column.where(str.strip)
    if len(rows):
        blank[rows] = ~column.take(rows).where(str.strip)
    return blank


def _repeated_headings(rows: Rows, first: str, second: str) -> Mask:
    """Mark the rows that repeat the column names, as in files that were joined end to end."""
    a, b = rows.column(first), rows.column(second)
    too_many = max(len(a.texts), len(b.texts)) > MAX_SPELLINGS
    if too_many or key(second) in a.keys:  # the names are categories too
        return np.zeros(len(a.codes), dtype=bool)
    return a.where(lambda x: key(x) == key(first)) & b.where(lambda x: key(x) == key(second))


def _closing_summaries(rows: Rows, answers: Sequence[str], stray: Mask) -> list[int]:
    """Find the last rows that are called “Mean” or the like, which could pass for scores."""
    if not any(rows.column(name).holds_scores for name in answers):
        return []
    first = next(iter(rows.whole))
    last = np.flatnonzero(~stray)[::-1][:_MOST_SUMMARIES].tolist()
    titles = {row: rows.column(first).text(row) for row in last}
    extremes = {row for row in last if _EXTREME.fullmatch(loose_key(titles[row]))}
    named = {row for row in last if _SUMMARY.fullmatch(loose_key(titles[row]))}
    named |= extremes if len(extremes) > 1 else set()  # Max alone may be a pupil
    summaries = list(takewhile(named.__contains__, last))
    # A group that is called “Average” has more rows than one.
    once = all(
        (rows.column(first).codes == rows.column(first).codes[x]).sum() == 1 for x in summaries
    )
    return summaries if once else []


def _closing_total(rows: Rows, answers: Sequence[str], stray: Mask) -> int | None:
    """Return the last row, if it is the only one to say Total and holds no category."""
    last = len(stray) - 1 - int(stray[::-1].argmin())
    cells = {name: column.text(rows.origins[last]) for name, column in rows.whole.items()}
    said = [rows.column(name) for name, text in cells.items() if is_total(text)]
    if not said or any((x.codes == x.codes[last]).sum() > 1 for x in said):
        return None
    is_closing = all(is_total(x) or not x or is_number(x) for x in map(cells.__getitem__, answers))
    return last if is_closing else None
