"""What each column of a file may be, worked out once for all the shapes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal, TypeAlias

import numpy as np

from measures.reading.count.answers import not_categories, too_many_groups
from measures.reading.count.ids import as_column
from measures.reading.count.rows import Rows, load_rows
from measures.reading.formats.columns import Column, Form, NamedColumns, Records
from measures.reading.formats.sheets import HEAD_ROWS
from measures.reading.labels.names import stems
from measures.reading.labels.ordering import natural_ranks
from measures.reading.labels.scales import LONGEST_SCALE
from measures.reading.labels.words import is_amount_name, is_date, is_id_name, is_occasion_name
from measures.reading.plan import Plan
from measures.reading.relations import MOST_CELLS, is_measured, may_be_ids, share_categories

Kind: TypeAlias = Literal["empty", "id", "measurement", "category"]

MOST_SEARCHED = 2000
"""Columns: in a wider file nothing is guessed."""
_MOST_JUDGED = 100  # columns, once the user has chosen the answers
_MOST_IDS = 3
_MOST_MEASUREMENTS = 8
_COMPUTED = re.compile(r"[.,]\d{3}")


def kinds_of(columns: NamedColumns, elsewhere: Sequence[Column] = ()) -> dict[str, Kind]:
    """Say what each column holds, by its values. This is the one rule for what can be answers.

    ``elsewhere`` are the columns of the other occasions' files.
    """
    every = [*columns.values(), *elsewhere]
    return {name: _kind(column, name, every) for name, column in columns.items()}


def _kind(column: Column, name: str, every: Sequence[Column]) -> Kind:
    if not column.keys:
        return "empty"
    # A few answers can run 1, 2, 3 by chance, but hardly in an unnamed first column.
    running = len(column.codes) > (2 if name == "Column 1" else 4) and column.counts_up
    if column.numerous or running:
        return "id"
    computed = column.numeric and len(list(filter(_COMPUTED.search, column.keys))) > 2
    if computed or is_measured(column):
        return "measurement"
    if len(column.codes) > MOST_CELLS or len(column.keys) <= max(3, 0.6 * column.sizes.sum()):
        return "category"
    # A small class's answers may hardly recur, but they lie on a short scale or in another column.
    if len(column.keys) <= LONGEST_SCALE and natural_ranks(sorted(column.keys)):
        return "category"
    if column.numeric:
        return "measurement"
    others = (x for x in every if x is not column)
    shared = (x for x in others if len(column.keys & x.keys) > 1)
    repeats = len(column.keys) < column.sizes.sum()
    return "category" if any(repeats or len(x.keys) < x.sizes.sum() for x in shared) else "id"


@dataclass(frozen=True)
class FileProfile:
    """One file's kept rows, with what each of its columns may be."""

    rows: Rows
    plan: Plan

    @classmethod
    def of(cls, form: Form, plan: Plan) -> "FileProfile":
        """Load the columns that may matter. Those of many values are slow, and can only be ids."""
        records, many = form.records, form.records.high_cardinality
        if not plan.where and not plan.item:
            _refuse_many_values(records, plan)
        names = [name for name in records.names if name not in many or is_amount_name(name)]
        has_answers = len(plan.sides) > 1 or bool(plan.answer)
        if len(names) > MOST_SEARCHED or (has_answers and (plan.item or not plan.questionnaire)):
            telling = [x for x in names[_MOST_JUDGED:] if is_id_name(x) or is_occasion_name(x)]
            names = names[:_MOST_JUDGED] + telling
        if plan.layout == "frequencies" and not plan.weight:
            names = list(records.names)
        names += [] if has_answers else _likely_measurements(records, plan)
        ids = sorted((x for x in many if _may_be_ids(many[x])), key=lambda x: not is_id_name(x))
        recurring = [name for name in ids if len(set(many[name])) < len(many[name])]
        likely = recurring if _seems_wide(names, plan) else ids
        rows = load_rows([form], plan, names + likely[:_MOST_IDS])
        if likely != ids and _may_come_in_blocks(rows):
            rows = load_rows([form], plan, names + ids[:_MOST_IDS])
        return cls(rows, plan)

    @cached_property
    def columns(self) -> NamedColumns:
        """Give the columns without blank lines. An id that the user has chosen is one of them."""
        if (ids := self.rows.ids) is None:
            return self.rows.filled
        whole = {**self.rows.whole, self.plan.roles["subject"]: as_column(ids.numbers)}
        return Rows(self.rows.records, whole, self.rows.kept).filled

    @cached_property
    def free(self) -> list[str]:
        """List the columns that are not taken for a weight, a group, a design or an id."""
        plan = self.plan
        taken = {plan.weight, plan.item, *plan.sampling, *plan.id_columns}
        return [name for name in self.rows.records.names if name not in taken]

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        return kinds_of({name: self.columns[name] for name in self.free if name in self.columns})

    @cached_property
    def variables(self) -> list[str]:
        """List the columns that may hold answers."""
        return [name for name, kind in self.kinds.items() if kind in ("category", "measurement")]

    @cached_property
    def measurements(self) -> list[str]:
        """List the columns of numbers that have too many values to be answers but in bands."""
        many = {x: self.columns[x] for x in self.kinds if self.columns[x].numerous}
        return [name for name, x in many.items() if x.holds_scores and not may_be_ids(name, x)]

    @cached_property
    def named_ids(self) -> list[str]:
        """List the columns that are named like ids. “origin id” and “destination id” are not."""
        few = {name: self.columns[name] for name in self.variables}

        def holds_categories(name: str) -> bool:
            return name in few and any(
                share_categories(few[name], few[x]) for x in few if x != name
            )

        return [name for name in self.free if is_id_name(name) and not holds_categories(name)]

    @cached_property
    def _stems(self) -> dict[str, frozenset[tuple[str, ...]]]:
        return {name: stems(name) for name in self.columns}

    def linked(self, first: str, second: str) -> bool:
        """Tell whether two columns are named as one thing on two occasions, or by two observers."""
        return first != second and bool(self._stems[first] & self._stems[second])


def _seems_wide(names: Sequence[str], plan: Plan) -> bool:
    """Tell whether the names suggest one row a subject, so that ids matter only if they recur."""
    times = Counter(stem for name in names for stem in stems(name))
    paired = plan.rows in names or max(times.values(), default=0) > 1
    return paired and plan.allows("records") and not any(map(is_occasion_name, names))


def _may_come_in_blocks(rows: Rows) -> bool:
    """Tell whether ids could recur beyond the first rows, or it costs little to find out."""
    few = [column for column in rows.whole.values() if not column.numerous]
    late = (len(x.texts) > 1 and not np.ptp(x.codes[: HEAD_ROWS // 2]) for x in few)
    return len(rows.kept) <= MOST_CELLS or any(late)


def _refuse_many_values(records: Records, plan: Plan) -> None:
    """Refuse an id that was chosen by mistake, before a long file is read."""
    free = [name for name in records.names if name not in (plan.weight, *plan.sampling)]
    for name in free if len(free) == 2 else (*plan.sides, *plan.answer):
        if name in records.high_cardinality and not (plan.bands or _is_measurement(name, records)):
            raise not_categories(name)
    if plan.group and plan.group in records.high_cardinality:
        raise too_many_groups(plan.group)


def _is_measurement(name: str, records: Records) -> bool:
    """Judge a column of many values by its first rows."""
    first = Column.of(records.high_cardinality[name])
    return first.holds_scores and not may_be_ids(name, first)


def _likely_measurements(records: Records, plan: Plan) -> list[str]:
    """List the columns of many values that are named as a pair, or that bands may be meant for."""
    many = list(records.high_cardinality)[:_MOST_JUDGED]
    times = Counter(stem for name in many for stem in stems(name))
    wanted = (x for x in many if plan.bands or any(times[stem] > 1 for stem in stems(x)))
    return [*islice((x for x in wanted if _is_measurement(x, records)), _MOST_MEASUREMENTS)]


def _may_be_ids(first: Sequence[str]) -> bool:
    texts = [text for text in first[:20] if text]
    fractions = any(x.replace(",", ".").partition(".")[2].strip("0").isdecimal() for x in texts)
    return not fractions and not any(map(is_date, texts))
