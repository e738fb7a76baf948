"""What each column of the data could be, found once for all the layouts that read columns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import Columns, Records
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.timing import stems
from measures.reading.labels.words import is_amount_name, is_date, is_id_name, is_occasion_name
from measures.reading.layouts.categories import not_categories, too_many_groups
from measures.reading.layouts.structure import (
    MOST_CELLS,
    Key,
    filled_down,
    find_keys,
    share_categories,
)
from measures.reading.options import Options
from measures.table import MAX_CATEGORIES

_MOST_IDS = 3


@dataclass(frozen=True)
class Outline:
    """``columns`` has every row, and ``judged`` leaves out the blank ones.

    The ``options`` name the columns as the data spell them.
    """

    records: Records
    options: Options
    columns: Columns
    judged: Columns
    notes: tuple[str, ...]

    @property
    def weight(self) -> str | None:
        """The one chosen, or else the one that the file declares."""
        declared = self.records.weight if self.options.weight is None else None
        return self.options.weight or declared

    @cached_property
    def free(self) -> list[str]:
        return [
            name for name in self.records.names if name not in (self.weight, *self.options.sampling)
        ]

    @cached_property
    def ids(self) -> list[str]:
        """The columns that tell subjects, or rows, apart."""
        return list(filter(self._is_id, self.free))

    def _is_id(self, name: str) -> bool:
        if (column := self.judged.get(name)) is None:
            return True
        if not is_id_name(name):
            chosen = name in self.options.roles.values()
            return (
                not chosen
                and column.counts_up
                and len(column.codes) > (2 if name == "Column 1" else 4)
            )
        if column.numerous or len(column.sizes) > len(column.codes) / 2:
            return True
        # “origin id” and “destination id” hold categories.
        return not any(share_categories(column, x) for x in self.judged.values() if x is not column)

    @cached_property
    def variables(self) -> list[str]:
        """The columns that may hold categories."""
        return [
            name
            for name, column in self.judged.items()
            if name in self.free and name not in self.ids and column.keys and not column.numerous
        ]

    @cached_property
    def keys(self) -> list[Key]:
        """The signs, best first, that the rows are a subject's occasions."""
        apart = (self.weight, self.options.strata, self.options.cluster)
        return find_keys({x: c for x, c in self.judged.items() if x not in apart}, self.options)

    @cached_property
    def _stems(self) -> dict[str, frozenset[tuple[str, ...]]]:
        return {name: stems(name) for name in self.judged}

    def linked(self, first: str, second: str) -> bool:
        """Whether two columns are named as one thing on two occasions, or by two observers."""
        return first != second and bool(self._stems[first] & self._stems[second])

    def no_pair(self) -> TableError:
        unfit = [name for name in self.free if name not in self.variables]
        why = (
            " Not usable, as ids, continuous measurements, empty, or with more than "
            f"{MAX_CATEGORIES} categories: {quoted(unfit)}."
        )
        return TableError(
            f"No two columns among {quoted(self.free, 8)} have the same categories. Paired data "
            "have the two answers of each pair side by side, or in two rows with a column for the "
            f"subject and one for the occasion.{why if unfit else ''} Choose the columns, or "
            "another layout."
        )


def outline_of(records: Records, options: Options) -> Outline:
    options = _resolved(records, options)
    given = [
        name
        for name in (*options.roles.values(), *options.waves, records.weight)
        if name in records.names
    ]
    _refuse_unwieldy(records, options)
    wanted = {*given, *_worth_loading(records, options)}
    columns = records.load([name for name in records.names if name in wanted])
    if columns and not any(x.strip() for column in columns.values() for x in column.texts):
        raise TableError("There are column names but no data. Add the rows under them.")
    notes = records.notes
    if options.layout != "records" and (filled := filled_down(columns)):
        columns, notes = filled, (*notes, "A blank label was read as the label above it.")
    return Outline(records, options, columns, _without_blank_rows(columns), notes)


def _worth_loading(records: Records, options: Options) -> list[str]:
    """Columns of many values are slow to read, and matter only as counts or as recurring ids."""
    tame = [x for x in records.names if x not in records.unwieldy or is_amount_name(x)]
    if options.layout == "frequencies" and not options.weight:
        return list(records.names)
    ids = [name for name, first in records.unwieldy.items() if _may_be_ids(first)]
    marks = Counter(stem for name in tame for stem in stems(name))
    paired = options.rows in tame or max(marks.values(), default=0) > 1
    if paired and options.allows("records") and not any(map(is_occasion_name, tame)):
        ids = [x for x in ids if len(set(records.unwieldy[x])) < len(records.unwieldy[x])]
    if options.layout == "records" and options.rows and options.columns:
        tame = list(filter(is_id_name, tame))
    return tame + sorted(ids, key=lambda name: not is_id_name(name))[:_MOST_IDS]


def _resolved(records: Records, options: Options) -> Options:
    """``rows`` and ``columns`` stay as they are if they may be occasions."""
    names = {**records.aliases, **{name: name for name in records.names}}
    roles = {role: _spelt(name, names) for role, name in options.roles.items()}
    occasions = [role for role in ("rows", "columns") if options.allows("occasions")]
    for role, name in roles.items():
        if name is None and role not in occasions:
            raise no_column(options.roles[role], records.names)
    known = {role: name for role, name in roles.items() if name is not None}
    if len(set(known.values())) < len(known):
        raise TableError("One column is chosen twice. Choose a different column for each purpose.")
    waves = tuple(_spelt(name, names) or name for name in options.waves)
    return replace(options, waves=waves, **known)  # type: ignore[arg-type]


def _spelt(name: str, names: Mapping[str, str]) -> str | None:
    alike = {column for other, column in names.items() if key(other) == key(name)}
    return names.get(name) or (alike.pop() if len(alike) == 1 else None)


def no_column(name: str, names: Sequence[str]) -> TableError:
    return TableError(f"There is no column {quoted([name])}. Choose from {quoted(names, 20)}.")


def _refuse_unwieldy(records: Records, options: Options) -> None:
    """Before a long file is read: an id chosen by mistake shows in its first rows."""
    free = [name for name in records.names if name not in (options.weight, *options.sampling)]
    for name in (
        free if len(free) == 2 else (options.rows, options.columns, options.answer, *options.waves)
    ):
        if name is not None and name in records.unwieldy:
            raise not_categories(name)
    if options.group is not None and options.group in records.unwieldy:
        raise too_many_groups(options.group)


def _may_be_ids(first: Sequence[str]) -> bool:
    texts = [text for text in first[:20] if text]
    fractions = any(x.replace(",", ".").partition(".")[2].strip("0").isdecimal() for x in texts)
    return not fractions and not any(map(is_date, texts))


def _without_blank_rows(columns: Columns) -> Columns:
    if not columns or any(len(x.codes) > MOST_CELLS for x in columns.values()):
        return columns
    used = np.any([column.where(str.strip) for column in columns.values()], axis=0)
    return {name: column.take(used) for name, column in columns.items()}
