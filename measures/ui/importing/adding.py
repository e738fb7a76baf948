"""Adding tables to the workspace, where one file may give several."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from measures.reading.inspection import Inspection, People
from measures.reading.labels.spelling import shortened
from measures.table import Table
from measures.table.about import About
from measures.table.origin import Origin
from measures.table.sample import token_of
from measures.ui.importing.choices import Choices
from measures.ui.session import state
from measures.workspace import Workspace


class Added(NamedTuple):
    """The tables of one reading, ``as_read`` and as they ``stand`` in the workspace."""

    as_read: tuple[Table, ...]
    stand: tuple[Table, ...]
    people: People | None


def added(choices: Choices) -> list[Added]:
    """List what was already taken from this file."""
    return choices.picks.get("added", [])


def place_of(inspection: Inspection, choices: Choices) -> int:
    """Return this reading's place among those that were taken, or the next if it is new."""
    readings = [one.as_read for one in added(choices)]
    return [*readings, inspection.reading.tables].index(inspection.reading.tables)


def described(table: Table, about: About) -> Table:
    """Say what a table is of, without undoing what its bands, key or sum have made of it."""
    own, item = table.about, table.item
    if item and (item.key or item.parts):
        about = replace(about, down=own.down, up=own.up)
    return table.replace(about=replace(about, score=own.score))


def add(
    inspection: Inspection, tables: Sequence[Table], choices: Choices, staying: bool, is_named: bool
) -> None:
    """Add a reading's tables. If ``staying``, the file stays open for another."""
    earlier = added(choices)
    people = inspection.people() if staying or earlier else None
    if (staying or earlier) and not inspection.items:
        tables = tables if is_named else _named_by_topic(tables, inspection)
        origin = _origin(inspection, people, earlier) if people else None
        tables = [table.replace(origin=origin) for table in tables]
    state.change(lambda now: now.add(tables))
    if staying and not state.refused():
        taken = Added(inspection.reading.tables, state.workspace().own[-len(tables) :], people)
        choices.set({"added": [*earlier, taken], "just_added": True})


def rename(inspection: Inspection, typed: Mapping[str, Any], choices: Choices) -> None:
    """Give the names that were typed since to tables that are in the workspace already."""
    stand = added(choices)[place_of(inspection, choices)].stand
    names = {field: name for field, name in typed.items() if field != "about"}

    def renamed(workspace: Workspace) -> Workspace:
        edited = workspace
        for key, table in zip(workspace.own_keys, workspace.own, strict=True):
            if table in stand:
                named = described(table.replace(**names), typed["about"])
                edited = edited.showing(key, ()).edit(named)
        return replace(edited, current=workspace.current, compared=workspace.compared)

    state.change(renamed)


def _origin(inspection: Inspection, people: People, earlier: Sequence[Added]) -> Origin:
    """Place a table in its study. It shares a part, and so a test, only with other people's."""
    parts: dict[Origin, list[People]] = {}
    for one in earlier:
        if one.people and (origin := one.stand[0].origin) and not one.stand[0].item:
            parts.setdefault(origin, []).append(one.people)
    for origin, members in parts.items():
        if origin.study == people.study and not any(map(people.overlap, members)):
            return origin
    columns = inspection.plan.items[0].columns
    return Origin(people.study, token_of(columns, len(earlier)))


def _named_by_topic(tables: Sequence[Table], inspection: Inspection) -> list[Table]:
    """Name several tables from one file after their question and their rows."""
    plan, private = inspection.plan, inspection.reading.private_filters
    values = [x for column, wanted in plan.where.items() if column not in private for x in wanted]
    topic = shortened(", ".join([plan.roles.get("answer") or tables[0].column_name, *values]), 80)
    if len(tables) == 1:
        return [tables[0].replace(name=topic)]
    return [table.replace(name=f"{topic}: {table.name}") for table in tables]
