"""The step for a questionnaire: its pairs of columns, to tick, rename or pair otherwise."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording import listed, quoted
from measures.presentation.wording.items import named, some_named
from measures.reading.inspection import Inspection
from measures.reading.items.listing import ItemList
from measures.reading.items.naming import short_names
from measures.ui.importing.choices import Choices

_MOST_LINES_SHOWN = 12
_MOST_LEFT_OVER = 16
_MOST_EXPLAINED = 3


class Line(NamedTuple):
    """One row of the grid. ``scale`` is 0 until the user has put questions on scales."""

    used: bool
    name: str
    columns: tuple[str, ...]
    reversed: bool = False
    scale: int = 0


def offer(found: Inspection, choices: Choices) -> bool:
    """For a user who has not yet asked for all the questions of a file that seems to have many."""

    def accept() -> None:
        choices.change("items", "all")
        choices.set({"folded": choices.picks.get("folded", 0) + 1})

    if found.items_on_offer < 2:
        return False
    st.button(
        f"Read all {found.items_on_offer} questions at once",
        type="secondary" if found.reading.tables else "primary",
        icon=":material/list_alt:",
        on_click=accept,
    )
    return True


def line(items: ItemList, choices: Choices) -> str:
    used, every = len(items.used), len(choices.picks.get("item_lines", items.entries))
    doubts = sum(bool(entry.remark) for entry in items.entries)
    text = f"all {used}" if used == every else f"{used} of {every}"
    return f"{text}; {doubts} to check" if doubts else text


def step(found: Inspection, choices: Choices) -> None:
    items = found.items
    assert items is not None
    lines = choices.picks.get("item_lines") or [
        Line(entry.used, entry.item.name, entry.item.columns) for entry in items.entries
    ]
    remarks = {entry.item.columns: entry.remark for entry in items.entries}
    _explain(lines, remarks)
    if lines:
        _grid(items, lines, remarks, choices)
    if len(lines) > _MOST_LINES_SHOWN:
        with st.container(horizontal=True):
            for title, used in (("Tick all", True), ("Untick all", False)):
                changed = [own._replace(used=used) for own in lines]
                st.button(title, on_click=_replace, args=(changed, lines, items, choices))
    if left_over := items.left_over:
        names = listed(map(named, left_over), _MOST_LEFT_OVER)
        everything = (
            markdown(", ".join(left_over[:200])) if len(left_over) > _MOST_LEFT_OVER else None
        )
        st.caption(markdown(f"Left over: {names}."), help=everything)
    if len(items.arrangement.sides) == 2:
        _pairing(found, items, lines, choices)


def _explain(lines: Sequence[Line], remarks: dict[tuple[str, ...], str]) -> None:
    alike: dict[tuple[bool, str], list[str]] = {}
    for own in lines:
        if remark := remarks.get(own.columns):
            alike.setdefault((own.used, remark.removesuffix(".")), []).append(own.name)
    said = [
        f"{'Check' if used else 'Not ticked:'} {some_named(names)} ({remark})."
        for (used, remark), names in alike.items()
    ]
    if len(said) > _MOST_EXPLAINED:
        said[_MOST_EXPLAINED:] = ["The last column of the list has the other remarks."]
    if said:
        st.warning("  \n".join(map(markdown, said)))


def _scale_numbers(items: ItemList) -> dict[str, int]:
    return {item.name: k for k, scale in enumerate(items.scales, 1) for item in scale.items}


def _grid(
    items: ItemList, lines: Sequence[Line], remarks: dict[tuple[str, ...], str], choices: Choices
) -> None:
    sides, scales = items.arrangement.sides, _scale_numbers(items)
    frame = pd.DataFrame(
        {
            "used": [own.used for own in lines],
            "name": [own.name for own in lines],
            **{f"side-{k}": [own.columns[k] for own in lines] for k in range(len(sides))},
            "reversed": [own.reversed for own in lines],
            "scale": pd.array([scales.get(own.name) for own in lines], "Int64"),
            "remark": [remarks.get(own.columns, "") for own in lines],
        }
    )

    def width(texts: pd.Series, most: int) -> int:
        return min(most, max(130, 24 + 7 * int(texts.str.len().max())))

    kinds = st.column_config
    shown = {
        "used": kinds.CheckboxColumn("Use", width=62),
        "name": kinds.TextColumn("Name", max_chars=300, width=width(frame["name"], 330)),
        **{
            f"side-{k}": kinds.SelectboxColumn(
                side,
                options=items.arrangement.choices(k),
                required=True,
                width=width(frame[f"side-{k}"], 190),
            )
            for k, side in enumerate(sides)
        },
        "reversed": kinds.CheckboxColumn("Reversed", help="Worded in reverse", width=95),
        "scale": kinds.NumberColumn("Scale", min_value=1, max_value=999, step=1, width=72),
        "remark": kinds.TextColumn("To check", width=500) if frame["remark"].any() else None,
    }
    # The grid keeps its edits by row, so it is a new one when the rows change by other means.
    start = choices.picks.get("item_start", tuple(lines))
    key = choices.key(f"items-{hash(start)}")

    def edited() -> None:
        edits = st.session_state[key]["edited_rows"]
        if not edits:  # the grid only reports that it has caught up with the last ones
            return
        changed = _renumbered(lines, items, any("scale" in cells for cells in edits.values()))
        for row, cells in edits.items():
            changed[int(row)] = _with_cells(changed[int(row)], cells)
        choices.set({"item_start": start})
        _store(changed, lines, items, choices)

    st.data_editor(
        frame,
        column_config=shown,
        disabled=["remark"],
        hide_index=True,
        placeholder="",
        height=35 * (1 + min(len(lines), _MOST_LINES_SHOWN)) + 3,
        key=key,
        on_change=edited,
    )


def _renumbered(lines: Sequence[Line], items: ItemList, by_hand: bool = False) -> list[Line]:
    """Once scales are set by hand, the lines take the numbers that the grid shows."""
    if not by_hand and not any(own.scale for own in lines):
        return list(lines)
    numbers = _scale_numbers(items)
    return [own._replace(scale=numbers.get(own.name, 0)) for own in lines]


def _with_cells(own: Line, cells: dict[str, Any]) -> Line:
    columns = tuple(cells.get(f"side-{k}") or column for k, column in enumerate(own.columns))
    return Line(
        bool(cells.get("used", own.used)),
        (cells.get("name") or "").strip() or own.name,
        columns,
        bool(cells.get("reversed", own.reversed)),
        int(cells.get("scale") or own.scale),
    )


def _replace(new: Sequence[Line], old: Sequence[Line], items: ItemList, choices: Choices) -> None:
    """Other lines altogether, under a grid that has forgotten its edits."""
    _store(_renumbered(new, items), old, items, choices)
    choices.set({"item_start": (hash(choices.picks.get("item_start")), *new)})


def _store(new: Sequence[Line], old: Sequence[Line], items: ItemList, choices: Choices) -> None:
    """The lines as options of ``read``."""
    times: Counter[str] = Counter()
    lines = []
    for own in new:
        times[own.name] += 1
        name = own.name if times[own.name] == 1 else f"{own.name} ({times[own.name]})"
        lines.append(own._replace(name=name))
    used = [own for own in lines if own.used]
    choices.set(
        {
            "item_lines": lines,
            "items": {own.name: own.columns for own in used},
            "reversed_items": [own.name for own in used if own.reversed] or None,
            "scales": _scales(used, old, items, choices.picks.get("scales", {})) or None,
            "half_made": None,
        }
    )


def _scales(
    used: Sequence[Line], old: Sequence[Line], items: ItemList, earlier: dict[str, Any]
) -> dict[str, Any]:
    """The choices for a scale are kept under an item's name, and follow it through a change."""
    numbers = _scale_numbers(items)
    was_on = {own.columns[0]: numbers.get(own.name, 0) for own in old}
    members: dict[int, list[str]] = {}
    for own in used:
        members.setdefault(own.scale or was_on.get(own.columns[0], 0), []).append(own.name)
    chosen = {k: earlier.get(scale.key, {}) for k, scale in enumerate(items.scales, 1)}
    by_hand = any(own.scale for own in used)
    scales = {}
    for number, names in members.items():
        own_choices = {k: x for k, x in chosen.get(number, {}).items() if k != "items"}
        if by_hand and number:
            own_choices["items"] = names
        if own_choices:
            scales[names[0]] = own_choices
    return scales


def _pairing(found: Inspection, items: ItemList, lines: Sequence[Line], choices: Choices) -> None:
    """One pair, or by its example a whole block: Q10_1 with Q9_1 pairs Q10_2 with Q9_2 too."""
    arrangement, titles = items.arrangement, found.column_titles
    version = hash(tuple(lines))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    labels = ("To add a pair, or pair a block otherwise: this column", "goes with")
    first, second = (
        row.selectbox(
            label,
            arrangement.choices(k),
            None,
            lambda name: titles.get(name, name),
            key=choices.key(f"pair-{k}-{version}"),
            placeholder=arrangement.sides[k],
            filter_mode="contains",
        )
        for k, label in enumerate(labels)
    )
    if not (first and second):
        return
    block = arrangement.pairs_like(first, second)
    offers = {"Pair these two": [(first, second)]}
    if len(block) > 1:
        offers[f"Pair all {len(block)} like them"] = block
        st.caption(markdown(listed((" with ".join(map(quoted, x)) for x in block), 4) + "."))
    with st.container(horizontal=True):
        for title, pairs in offers.items():
            changed = _with_pairs(lines, pairs, items)
            st.button(title, on_click=_replace, args=(changed, lines, items, choices))


def _with_pairs(lines: Sequence[Line], pairs: list[tuple[str, str]], items: ItemList) -> list[Line]:
    """A column has one partner, so a line that loses its second column is no longer ticked."""
    partners, seconds = dict(pairs), {second for _, second in pairs}
    changed = []
    for own in lines:
        first, second = own.columns
        if first in partners:
            changed.append(own._replace(used=True, columns=(first, partners.pop(first))))
        else:
            changed.append(own._replace(used=own.used and second not in seconds))
    texts = items.arrangement.records.questions
    names = short_names([texts.get(first, first) for first in partners])
    return changed + [Line(True, x, pair) for x, pair in zip(names, partners.items(), strict=True)]
