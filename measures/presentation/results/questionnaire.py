"""A set of tables as a questionnaire: its items, its groups, and whose answers are in view."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import cached_property

import numpy as np

from measures.presentation.results.study import control_of
from measures.studies.items import is_sum
from measures.table import Table
from measures.table.origin import Item
from measures.table.values import is_score, values_of

COMPARED, EVERYONE = "compared", "everyone"


class Form(IntEnum):
    """How a question is told. Each form is ranked by itself, and they come in this order."""

    KEYED = auto()
    """By the share who got it right."""
    RATED = auto()
    """By who moved up and down its categories."""
    SCORE = auto()
    """By its mean, in points."""


def form_of(table: Table) -> Form:
    """Tell how a question is told. One whose Wrong and Right were since edited is merely rated."""
    if is_score(table):
        return Form.SCORE
    marked = table.item and table.item.key and table.labels == ("Wrong", "Right")
    is_swapped = table.about.down == "learnt it"  # its rows are then the later occasion
    return Form.KEYED if marked and not is_swapped and table.about.kind != "raters" else Form.RATED


def rising(table: Table) -> Table:
    """Put a score's lowest value first, so that up means that the number rose."""
    values = values_of(table)
    return table.reverse() if values[0] > values[-1] else table


def item_of(table: Table) -> Item:
    assert table.item is not None
    return table.item


@dataclass(frozen=True)
class Questionnaire:
    """Every table has an ``item``, and no two have the same name and group."""

    tables: tuple[Table, ...]

    @cached_property
    def items(self) -> dict[str, dict[str, Table]]:
        """Each question's or sum's tables by group, under the name to show. A group may lack it."""
        found: dict[str, dict[str, Table]] = {}
        for table in self.tables:
            item = item_of(table)
            found.setdefault(item.name if item.group else table.name, {})[item.group] = table
        return found

    @cached_property
    def sums(self) -> dict[str, dict[str, Table]]:
        """The items that add up others."""
        return {name: own for name, own in self.items.items() if any(map(is_sum, own.values()))}

    @cached_property
    def questions(self) -> dict[str, dict[str, Table]]:
        """The items that were asked: all but the sums."""
        return {name: own for name, own in self.items.items() if name not in self.sums}

    @cached_property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(item_of(table).group for table in self.tables))

    @property
    def by_raters(self) -> bool:
        return all(table.about.kind == "raters" for table in self.tables)

    @cached_property
    def control(self) -> str:
        """The group that the others are compared with."""
        first_of_each = {item_of(table).group: table for table in reversed(self.tables)}
        return control_of([first_of_each[x].replace(name=x) for x in self.groups]).name

    @property
    def compared_groups(self) -> list[str]:
        """All but the control."""
        return [group for group in self.groups if group != self.control]

    @cached_property
    def audiences(self) -> dict[str, str]:
        """Whose answers can be shown, by a name that a setting can hold. The first is the usual."""
        if len(self.groups) == 1:
            return {EVERYONE: self.groups[0] or "Everyone"}
        offered = {} if self.by_raters else {COMPARED: "The groups compared"}
        if all(map(_can_be_added, self.items.values())):
            offered[EVERYONE] = "All groups together"
        return offered | {f"group-{k + 1}": group for k, group in enumerate(self.groups)}

    def audience(self, wanted: str) -> str:
        return wanted if wanted in self.audiences else next(iter(self.audiences))

    def of(self, audience: str) -> tuple[Table, ...]:
        """One table an item, under the item's name: of one group, or of all together."""
        if audience in (EVERYONE, COMPARED):
            return tuple(_added(name, list(own.values())) for name, own in self.items.items())
        group = self.audiences[audience]
        held = ((name, own[group]) for name, own in self.items.items() if group in own)
        return tuple(table.replace(name=name) for name, table in held)

    def name_of(self, table: Table) -> str:
        return item_of(table).name if item_of(table).group else table.name


def _can_be_added(groups: dict[str, Table]) -> bool:
    """A survey's groups are not: the counts would add up, but not their errors."""
    tables = groups.values()
    return len({table.labels for table in tables}) == 1 and all(
        table.n and not table.design for table in tables
    )


def _added(name: str, tables: Sequence[Table]) -> Table:
    if len(tables) == 1:
        return tables[0] if tables[0].name == name else tables[0].replace(name=name)
    item = item_of(tables[0])
    if any(item_of(x).alpha != item.alpha for x in tables):  # no group's is that of them all
        item = replace(item, alpha=None)
    counts = np.sum([x.counts for x in tables], axis=0)
    return tables[0].replace(counts=counts, name=name, item=item)


def questionnaires_in(tables: Iterable[Table]) -> list[Questionnaire]:
    """Those with two items or more. One that was added twice counts as two."""
    times: Counter[tuple[str, ...]] = Counter()
    found: dict[tuple[str, int], list[Table]] = {}
    for table in tables:
        if item := table.item:
            place = (item.questionnaire, item.name, item.group)
            found.setdefault((item.questionnaire, times[place]), []).append(table)
            times[place] += 1
    every = (Questionnaire(tuple(own)) for own in found.values())
    return [one for one in every if len(one.items) > 1]


def as_asked(table: Table) -> Table:
    """On the scale as the subjects saw it, even if the item is worded in reverse."""
    return table.reverse() if item_of(table).reversed else table


def turned(table: Table) -> Table:
    """Marked as worded in reverse, or no longer so. “Improved” stays at the same end."""
    item = replace(item_of(table), reversed=not item_of(table).reversed)
    return table.reverse().replace(item=item, about=table.about)
