"""The four shapes that a questionnaire's files come in, and which one these have."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from measures.errors import TableError
from measures.reading.choosing import choose
from measures.reading.formats.columns import Codes, Column, Records
from measures.reading.formats.parts import Part
from measures.reading.items import pairing
from measures.reading.items.arrangement import Arrangement, Settled
from measures.reading.items.pairing import Pairing
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.labels.timing import are_occasions
from measures.reading.labels.words import (
    is_missing,
)
from measures.reading.layouts import forms, occasions, propose, records
from measures.reading.layouts.outline import outline_of
from measures.reading.options import Options
from measures.reading.proposals import Proposal
from measures.reading.questions import Choice, Question
from measures.reading.rows.selection import (
    columns_to_select_by,
    select,
    some_rows,
    value_counts,
)
from measures.reading.rows.stacking import Form

_ITEM_COLUMN = re.compile(
    r"(?:item|question|statement|param|parameter|test|variable|measure)(?: id| name| code| text)?"
    r"|paramcd|\w\wtest(?:cd)?"
)


class SideBySide(Arrangement):
    """One row a subject, and two columns an item. ``rows`` and ``columns`` name their marks."""

    layout = "records"

    @cached_property
    def _marks(self) -> list[str]:
        return [mark for mark in (self.options.rows, self.options.columns) if mark]

    @cached_property
    def families(self) -> list[pairing.Family]:
        marks = self._marks if len(self._marks) == 2 else ()
        return pairing.families(self.records, self._answer_columns(self.records), marks)

    @cached_property
    def occasions(self) -> tuple[str, ...]:
        if not self._marks:
            return tuple(pairing.occasions_of(self.families))
        every = pairing.families(self.records, self._answer_columns(self.records))
        return tuple(pairing.occasions_of(every))

    @cached_property
    def found(self) -> list[Pairing]:
        marks = self._marks if len(self._marks) == 2 else self.occasions
        if len(marks) > 2:
            raise _which_two("The columns’ names mark", marks)
        if self._marks and not self.families:
            raise pairing.no_such_marks(self._marks)
        return pairing.in_one_file(self.records, self.families, marks)

    def named(self, name: str, columns: Sequence[str]) -> Pairing:
        if len(columns) != 2:
            raise _needs(name, "two columns, the first answer and the second")
        first, second = map(self.records.require, columns)
        if first == second:
            raise _needs(name, "two different columns")
        text, other = (pairing.text_of(self.records, column) for column in (first, second))
        return Pairing(name, (first, second), text, pairing.texts_differ(text, other))

    def settled(self, first: Pairing) -> Settled:
        rows, columns = first.columns
        options = replace(self.options, layout="records", rows=rows, columns=columns)
        (proposal,) = records.propose(outline_of(self.records, options))
        return Settled({"layout": "records"}, _doubts(proposal))

    def titles(self, item: Pairing) -> tuple[str, str]:
        return pairing.marks_of(*item.columns)

    def proposal(self, item: Pairing, options: Options) -> Proposal:
        options = replace(options, rows=item.columns[0], columns=item.columns[1])
        outline = outline_of(self._narrowed(0, item.columns, options), options)
        return records.propose(outline)[0]


class TwoFiles(Arrangement):
    """A file or a sheet for each occasion, matched by an id."""

    may_describe_subjects = True

    def __init__(self, every: Sequence[Form], options: Options) -> None:
        self._titles = tuple(form.title for form in every)
        named = [name for name in (options.rows, options.columns) if name]
        if not set(named) <= set(self._titles):
            raise TableError(
                f"The occasions are the files or sheets, {quoted(self._titles, 20)}. Name two of "
                "those, or leave out the rows and the columns."
            )
        if len(named) < 2 < len(every):
            raise _which_two("The files or sheets are", self._titles)
        places = [self._titles.index(name) for name in named] if len(named) == 2 else [0, 1]
        self._places = places
        self.sides = tuple(f"In {self._titles[k]}" for k in places)
        super().__init__([every[k] for k in places], options)

    @property
    def occasions(self) -> tuple[str, ...]:
        return self._titles

    @cached_property
    def found(self) -> list[Pairing]:
        files = [form.records for form in self.forms]
        titles = [form.title for form in self.forms]
        return pairing.across_files(files, list(map(self._answer_columns, files)), titles)

    def named(self, name: str, columns: Sequence[str]) -> Pairing:
        if len(columns) not in (1, 2):
            raise _needs(name, "one column that both files have, or a column in each")
        pair = (self.forms[0].require(columns[0]), self.forms[1].require(columns[-1]))
        text, other = (pairing.text_of(x.records, y) for x, y in zip(self.forms, pair, strict=True))
        return Pairing(name, pair, text, pairing.texts_differ(text, other))

    def settled(self, first: Pairing) -> Settled:
        for item in (first, *self.found[1:3]):  # in a small class, the id can pass for an item
            options = self._with_answer(item, self._for_the_shape)
            proposals = forms.propose(self.forms, options)
            if proposals[0].title:  # a proposal that failed has none
                break
        proposal = _choose(proposals, options, "answer")
        guessed = {} if self.options.subject else {"subject": proposal.roles["subject"]}
        return Settled({"layout": "occasions", **guessed}, proposal.doubts)

    def proposal(self, item: Pairing, options: Options) -> Proposal:
        options = self._with_answer(item, options)
        narrow = [
            Form(form.title, self._narrowed(k, [item.columns[k]], replace(options, answer=None)))
            for k, form in enumerate(self.forms)
        ]
        return forms.propose(narrow, options)[0]

    def left_over(self, items: Iterable[Pairing], options: Options) -> list[str]:
        """One name can be in use in one file, and left over in the other."""
        pairs, taken = [item.columns for item in items], self.with_a_role(options)
        used = [taken | {pair[k] for pair in pairs} for k in (0, 1)]
        unused = [[x for x in self.forms[k].records.names if x not in used[k]] for k in (0, 1)]
        in_both = set(unused[0]) & set(unused[1])
        named = (
            name if name in in_both else f"{name} ({form.title})"
            for form, names in zip(self.forms, unused, strict=True)
            for name in names
        )
        return list(dict.fromkeys(named))

    def _with_answer(self, item: Pairing, options: Options) -> Options:
        ids = options.subject_list
        if len(ids) == len(self._titles):
            ids = tuple(ids[k] for k in self._places)
        return replace(
            options,
            rows=None,
            columns=None,
            answer=item.columns[0],
            answer_list=item.columns,
            subject_list=ids,
        )


class ColumnEach(Arrangement):
    """One row a subject and occasion, and a column an item."""

    sides = ("Column",)
    may_describe_subjects = True

    @cached_property
    def key(self) -> dict[str, Any] | None:
        """The columns of the subject and the occasion, if the rows look like that."""
        outline = outline_of(self.records, replace(self.options, layout="occasions"))
        best = next((key for key in outline.keys if key.points > 2), None)
        if best is None:
            return None
        return {"subject": best.subject, "occasion": best.occasion}

    @cached_property
    def occasions(self) -> tuple[str, ...]:
        if self.key is None:
            return ()
        column = _kept(self.records, self.key["occasion"], self.options)
        return tuple(occasions.occasions_in(column, column).labels)

    @cached_property
    def found(self) -> list[Pairing]:
        taken = self._require_key().values()
        names = (name for name in self._answer_columns(self.records) if name not in taken)
        texts = {name: pairing.text_of(self.records, name) for name in names}
        return [Pairing(text or name, (name,), text) for name, text in texts.items()]

    def named(self, name: str, columns: Sequence[str]) -> Pairing:
        if len(set(columns)) != 1:
            raise _needs(name, "one column, since each occasion has a row of its own")
        column = self.records.require(columns[0])
        return Pairing(name, (column,), pairing.text_of(self.records, column))

    def settled(self, first: Pairing) -> Settled:
        key = self._require_key()
        if len(self.occasions) > 2 and not (self.options.rows and self.options.columns):
            raise _which_two(f"{quoted([key['occasion']])} has", self.occasions)
        return Settled({"layout": "occasions", **key})

    def _require_key(self) -> dict[str, Any]:
        if self.key is None:
            raise TableError(
                "One row a subject and occasion needs a column for each. Choose the subject and "
                f"the occasion from {quoted(self.records.names, 12)}."
            )
        return self.key

    def proposal(self, item: Pairing, options: Options) -> Proposal:
        options = replace(options, answer=item.columns[0])
        return occasions.propose(outline_of(self._narrowed(0, (), options), options))[0]


class RowsEach(Arrangement):
    """A column says which item a row is about, as a laboratory file's says which test."""

    layout = None
    sides = ("Value",)

    def __init__(self, forms: Sequence[Form], options: Options, column: str) -> None:
        super().__init__(forms, replace(options, item=column))
        self.column = column
        self._occasions: tuple[str, ...] = ()
        self._parts: dict[object, Records] = {}

    @property
    def occasions(self) -> tuple[str, ...]:
        """They are known once the options have been settled, or that has been tried."""
        return self._occasions

    @cached_property
    def found(self) -> list[Pairing]:
        column = _kept(self.records, self.column, self.options).as_texts()
        known = {key(value): value for value in value_counts(column) if not is_missing(value)}
        in_order = (key(column.texts[code]) for code in dict.fromkeys(column.codes.tolist()))
        return [Pairing(known[x], (known[x],)) for x in dict.fromkeys(in_order) if x in known]

    def named(self, name: str, columns: Sequence[str]) -> Pairing:
        if len(columns) != 1 or key(columns[0]) not in self._rows:
            values = quoted((item.name for item in self.found), 20)
            raise _needs(name, f"one of the values of {quoted([self.column])}: {values}")
        return Pairing(name, (columns[0],))

    def choices(self, side: int) -> Sequence[str]:
        return [item.name for item in self.found]

    def left_over(self, items: Iterable[Pairing], options: Options) -> list[str]:
        return []

    def settled(self, first: Pairing) -> Settled:
        options = self._filtered(first, self._for_the_shape)
        proposals = propose(Part(self.records), options).readings
        self._occasions = max(proposals, key=lambda proposal: proposal.points).occasions
        best = _choose(proposals, options)
        if best.layout == "occasions" and not {"rows", "columns"} <= best.roles.keys():
            raise _which_two(f"{quoted([best.roles['occasion']])} has", self._occasions)
        return Settled({**best.choice.options, "item": self.column}, _doubts(best))

    def proposal(self, item: Pairing, options: Options) -> Proposal:
        source = self._narrowed(0, (), options)
        # A survey's design needs every row, those of the other items included.
        if options.strata or options.cluster or options.weight or source.weight:
            options = self._filtered(item, options)
        else:
            value = key(item.columns[0])
            if (value, source.names) not in self._parts:
                self._parts[value, source.names] = _some_rows(source, self._rows[value])
            source = self._parts[value, source.names]
        options = replace(options, item=None)
        return choose(propose(Part(source), options).readings, options)

    def _filtered(self, item: Pairing, options: Options) -> Options:
        others = (x for x in options.where if self.records.find(x[0]) != self.column)
        return replace(options, where=((self.column, item.columns), *others), item=None)

    @cached_property
    def _rows(self) -> dict[str, Codes]:
        """Each item's rows, found in one pass."""
        column = self.records.load([self.column])[self.column].as_texts()
        keys, numbers = np.unique([key(text) for text in column.texts], return_inverse=True)
        of_row = numbers.astype(np.int32).take(column.codes)
        ends = np.bincount(of_row, minlength=len(keys)).cumsum()
        return dict(zip(keys.tolist(), np.split(of_row.argsort(kind="stable"), ends), strict=False))


def arrangement_of(every: Sequence[Form], options: Options) -> Arrangement:
    if options.waves or options.layout == "counts":
        raise TableError(
            "The items of a questionnaire are read from subjects’ rows, at two occasions. Choose "
            "two occasions, or read one question at a time."
        )
    if len(every) > 1 and options.item:
        raise TableError(
            "Files that are matched must have a column for each item. Leave out “item”, or put "
            "the occasions’ rows into one file."
        )
    if len(every) > 1:
        return TwoFiles(every, options)
    return _arrangement_of_one(every, options)


def _arrangement_of_one(every: Sequence[Form], options: Options) -> Arrangement:
    """For a single file. What the user has said comes first, and then what the names suggest."""
    source = every[0].records
    if options.item:
        return RowsEach(every, options, source.require(options.item))
    one_answer = options.answer or any(source.find(x) for x in (options.rows, options.columns) if x)
    given = options.items if isinstance(options.items, tuple) else ()
    side_by_side = SideBySide(every, options)
    may_be_wide = options.allows("records") and not one_answer
    if may_be_wide and any(len(set(columns)) > 1 for _, columns in given):
        return side_by_side
    # One pair of names can be chance, even in a file with a row for each occasion.
    if may_be_wide and len(side_by_side.families) > 1:
        return side_by_side
    if column := _item_column(source):
        return RowsEach(every, options, column)
    if one_answer:
        raise TableError(
            "With one column of answers, another must say which item each row is about. Choose "
            f"it from {quoted(source.names, 12)}."
        )
    long = ColumnEach(every, options)
    is_long = not options.allows("records") or (options.allows("occasions") and long.key)
    return long if is_long else side_by_side


def _item_column(source: Records) -> str | None:
    """One that is named so, and whose values recur. A “test” may be the occasion instead."""
    names = [name for name in source.names if _ITEM_COLUMN.fullmatch(loose_key(name))]
    for name, column in source.load(names).items():
        recurring = column.numbers is None and 1 < len(column.keys) <= len(column.codes) / 4
        if recurring and not are_occasions(sorted(column.keys)):
            return name
    return None


def _kept(source: Records, name: str, options: Options) -> Column:
    """A column, in the rows that the filters keep."""
    columns = source.load([*dict.fromkeys([name, *columns_to_select_by(source, options)])])
    return select(source, columns, options).column(columns[name])


def _some_rows(source: Records, rows: Codes) -> Records:
    kept = {name: some_rows(column, rows) for name, column in source.load(source.names).items()}
    return replace(
        source, load=lambda names: {name: kept[name] for name in names}, unwieldy={}, origins=rows
    )


def _choose(proposals: Sequence[Proposal], options: Options, *own: str) -> Proposal:
    """The best reading, or a question whose choices leave out what is one item's ``own``."""
    try:
        best = choose(proposals, options)
    except Question as question:
        choices = (
            choice._replace(options={k: x for k, x in choice.options.items() if k not in own})
            for choice in question.choices
            if "waves" not in choice.options
        )
        raise Question(question.doubt, choices) from None
    if not best.title:
        best.tally()  # which raises the fault
    return best


def _doubts(proposal: Proposal) -> list[str]:
    """That the rows may not be separate subjects. Each item's own columns are checked later."""
    doubts = [sign.text for sign in proposal.signs if sign.points < -2 and sign.text]
    with suppress(TableError):
        if doubt := proposal.tally().doubt:
            doubts.append(doubt.text)
    return doubts


def _which_two(whose: str, names: Sequence[str]) -> Question:
    named = [name for name in names if name]
    pairs = [(named[0], named[-1]), *((a, b) for k, a in enumerate(named) for b in named[k + 1 :])]
    return Question(
        f"{whose} {len(names)} occasions, {quoted(named, 8)}, and items compare two.",
        (
            Choice(f"From {quoted([a])} to {quoted([b])}", {"rows": a, "columns": b})
            for a, b in dict.fromkeys(pairs)
        ),
    )


def _needs(name: str, what: str) -> TableError:
    return TableError(f"The item {quoted([name])} needs {what}.")
