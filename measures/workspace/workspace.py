"""A user's own tables, which tables are in view, and the settings."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from measures.datasets import list_datasets, load_dataset
from measures.errors import TableError
from measures.table import Table
from measures.workspace.settings import Settings

FIRST_EXAMPLE = "japan-occupation-1955"
MAX_TABLES = 400
"""Room for 100 items in each of three groups, and for other work beside them."""
MAX_COMPARED = 59
MAX_IN_VIEW = 8


def _key(position: int) -> str:
    return f"own-{position + 1}"


@dataclass(frozen=True)
class Workspace:
    """Immutable. A table's key is a data set's name, or ``own-1``, ``own-2``, … for ``own``."""

    own: tuple[Table, ...] = ()
    current: str = FIRST_EXAMPLE
    compared: tuple[str, ...] = ()
    settings: Settings = field(default_factory=Settings)

    def __post_init__(self) -> None:
        if len(self.own) > MAX_TABLES:
            raise TableError(f"A workspace holds at most {MAX_TABLES} tables. Remove some first.")
        if len({table.name for table in self.own}) < len(self.own):
            raise TableError("Two tables have the same name. Rename one.")
        if not {self.current, *self.compared} <= set(self.keys):
            raise TableError("A table that should be in view is missing.")
        others = tuple(key for key in dict.fromkeys(self.compared) if key != self.current)
        if len(others) > MAX_COMPARED:
            raise TableError(f"At most {MAX_COMPARED} tables can be compared with the current one.")
        object.__setattr__(self, "compared", others)

    @property
    def own_keys(self) -> list[str]:
        return [_key(position) for position in range(len(self.own))]

    @property
    def keys(self) -> list[str]:
        return self.own_keys + list_datasets()

    def get(self, key: str) -> Table:
        keys = self.own_keys
        return self.own[keys.index(key)] if key in keys else load_dataset(key)

    @property
    def table(self) -> Table:
        return self.get(self.current)

    @property
    def selected(self) -> tuple[Table, ...]:
        """The current table, then those it is compared with."""
        return tuple(self.get(key) for key in (self.current, *self.compared))

    @property
    def in_view(self) -> tuple[Table, ...]:
        """As many of those as one chart can tell apart."""
        return tuple(self.get(key) for key in (self.current, *self.compared)[:MAX_IN_VIEW])

    def showing(self, current: str, compared: Iterable[str] | None = None) -> "Workspace":
        """Choosing a table that was being compared swaps it with the current one."""
        if compared is None:
            compared = (self.current if key == current else key for key in self.compared)
        return replace(self, current=current, compared=tuple(compared))

    def with_settings(self, **changes: Any) -> "Workspace":
        return replace(self, settings=replace(self.settings, **changes))

    def add(self, tables: Sequence[Table]) -> "Workspace":
        """Add tables under names not yet taken, and bring them into view."""
        own = list(self.own)
        for table in tables:
            own.append(_named_apart(table, own))
        # A questionnaire's items are not compared with each other, so only the first comes.
        new = (k for k in range(len(self.own), len(own)) if _same_item(own[k], tables[0]))
        first, *rest = map(_key, new)
        return replace(self, own=tuple(own), current=first, compared=tuple(rest[:MAX_COMPARED]))

    def edit(self, table: Table) -> "Workspace":
        """Replace the current table. A shipped one stays as it is, and a copy takes the change."""
        if table == self.table:
            return self
        if self.current not in self.own_keys:
            name = f"{table.name} (copy)" if table.name == self.table.name else table.name
            return replace(self.add([table.replace(name=name)]), compared=self.compared)
        k = self.own_keys.index(self.current)
        before, after = self.own[:k], self.own[k + 1 :]
        return replace(self, own=(*before, _named_apart(table, before + after), *after))

    def edit_selected(self, tables: Sequence[Table]) -> "Workspace":
        """Replace each of ``selected``, as ``edit`` does the current one."""
        edited, keys = self, []
        for key, table in zip((self.current, *self.compared), tables, strict=True):
            edited = edited.showing(key, ()).edit(table)
            keys.append(edited.current)
        return edited.showing(keys[0], keys[1:])

    def remove(self, key: str) -> "Workspace":
        kept = [other for other in self.own_keys if other != key]
        moved = {old: _key(position) for position, old in enumerate(kept)}
        shown = [moved.get(k, k) for k in (self.current, *self.compared) if k != key]
        current, *compared = shown or [*moved.values(), FIRST_EXAMPLE][:1]
        own = _without_stray_ends([self.get(other) for other in kept])
        return Workspace(own, current, tuple(compared), self.settings)


def _without_stray_ends(tables: Sequence[Table]) -> tuple[Table, ...]:
    """A first step keeps no trace of the last wave once that wave's own step has been removed."""
    designs = [table.design for table in tables if table.design]
    held = {(x.sample.token, x.group, wave) for x in designs for wave in x.waves}

    def tidied(table: Table) -> Table:
        design = table.design
        if not design or not design.ends:
            return table
        if (design.sample.token, design.group, design.ends.waves[-1]) in held:
            return table
        return table.replace(design=replace(design, ends=None))

    return tuple(map(tidied, tables))


def _same_item(table: Table, other: Table) -> bool:
    return not (table.item and other.item) or table.item.name == other.item.name


def _named_apart(table: Table, others: Sequence[Table]) -> Table:
    taken = {other.name for other in (*others, *map(load_dataset, list_datasets()))}
    names = itertools.chain([table.name], (f"{table.name} ({k})" for k in itertools.count(2)))
    return table.replace(name=next(name for name in names if name not in taken))
