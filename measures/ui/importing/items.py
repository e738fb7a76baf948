"""The step for a questionnaire: its pairs of columns, to tick, rename or pair otherwise."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording import listed, quoted
from measures.presentation.wording.items import named, some_named
from measures.reading.inspection import Inspection, ItemList
from measures.reading.labels.names import short_names
from measures.ui.importing import scoring
from measures.ui.importing.choices import Choices

Remarks = dict[tuple[str, ...], str]
"""What there is to check in each pair, by its columns."""

_MOST_LINES_SHOWN = 12
_MOST_LEFT_OVER = 16
_MOST_EXPLAINED = 3
_ROW_PIXELS, _BORDER_PIXELS = 35, 3  # of Streamlit's data editor


class ItemLine(NamedTuple):
    """One row of the grid. ``scale`` is 0 until the user has put questions on scales."""

    used: bool
    name: str
    columns: tuple[str, ...]
    reversed: bool = False
    scale: int = 0
    remark: str = ""
    """The reader's reason for not ticking it."""


def offer(inspection: Inspection, choices: Choices) -> bool:
    """Draw a button to read all the questions, if there seem to be many; return whether it did."""

    def accept() -> None:
        choices.change("items", "all")
        choices.set({"folded": choices.picks.get("folded", 0) + 1})

    if inspection.items_on_offer < 2:
        return False
    st.button(
        f"Read all {inspection.items_on_offer} questions at once",
        type="secondary" if inspection.reading.tables else "primary",
        icon=":material/list_alt:",
        on_click=accept,
    )
    return True


def summary_line(items: ItemList, choices: Choices) -> str:
    """What the step says while it is folded, such as “18 of 20; 2 to check”."""
    used, every = len(items.plan.used_items), len(choices.picks.get("item_lines", items.entries))
    unticked = [line for line in choices.picks.get("item_lines", ()) if not line.used]
    doubts = sum(bool(entry.remark) for entry in (*items.entries, *unticked))
    text = f"all {used}" if used == every else f"{used} of {every}"
    return f"{text}; {doubts} to check" if doubts else text


def step(inspection: Inspection, choices: Choices) -> None:
    items = inspection.items
    assert items is not None
    lines = choices.picks.get("item_lines") or [
        ItemLine(x.used, x.name, x.columns, remark="" if x.used else x.remark)
        for x in items.entries
    ]
    remarks = {line.columns: line.remark for line in lines if not line.used}
    remarks |= {entry.columns: entry.remark for entry in items.entries}
    _explain(lines, remarks)
    if lines:
        _grid(items, lines, remarks, choices)
    if len(lines) > _MOST_LINES_SHOWN:
        with st.container(horizontal=True):
            for title, used in (("Tick all", True), ("Untick all", False)):
                changed = [line._replace(used=used) for line in lines]
                st.button(title, on_click=_replace, args=(changed, lines, items, choices))
    in_the_list = {column for line in lines for column in line.columns}
    if left_over := [name for name in items.left_over if name not in in_the_list]:
        names = listed(map(named, left_over), _MOST_LEFT_OVER)
        everything = (
            markdown(", ".join(left_over[:200])) if len(left_over) > _MOST_LEFT_OVER else None
        )
        st.caption(markdown(f"Left over: {names}."), help=everything)
    if len(items.sides) == 2:
        _pairing(inspection, items, lines, choices)


def _explain(lines: Sequence[ItemLine], remarks: Remarks) -> None:
    alike: dict[tuple[bool, str], list[str]] = {}
    for line in lines:
        if remark := remarks.get(line.columns):
            alike.setdefault((line.used, remark.removesuffix(".")), []).append(line.name)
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


def _grid(items: ItemList, lines: Sequence[ItemLine], remarks: Remarks, choices: Choices) -> None:
    """The editable list of pairs."""
    frame = _frame(items, lines, remarks)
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
        column_config=_column_kinds(frame, items),
        disabled=["remark"],
        hide_index=True,
        placeholder="",
        height=_ROW_PIXELS * (1 + min(len(lines), _MOST_LINES_SHOWN)) + _BORDER_PIXELS,
        key=key,
        on_change=edited,
    )


def _frame(items: ItemList, lines: Sequence[ItemLine], remarks: Remarks) -> pd.DataFrame:
    sides, scales = items.sides, _scale_numbers(items)
    return pd.DataFrame(
        {
            "used": [line.used for line in lines],
            "name": [line.name for line in lines],
            **{f"side-{k}": [line.columns[k] for line in lines] for k in range(len(sides))},
            "reversed": [line.reversed for line in lines],
            "scale": pd.array([scales.get(line.name) for line in lines], "Int64"),
            "remark": [remarks.get(line.columns, "") for line in lines],
        }
    )


def _column_kinds(frame: pd.DataFrame, items: ItemList) -> dict[str, Any]:
    def width(texts: pd.Series, most: int) -> int:
        """In pixels: about 7 for a character and 24 for the margins, with room for the heading."""
        return min(most, max(130, 24 + 7 * int(texts.str.len().max())))

    kinds = st.column_config
    return {
        "used": kinds.CheckboxColumn("Use", width=62),
        "name": kinds.TextColumn("Name", max_chars=300, width=width(frame["name"], 330)),
        **{
            f"side-{k}": kinds.SelectboxColumn(
                side,
                options=items.choices(k),
                required=True,
                width=width(frame[f"side-{k}"], 190),
            )
            for k, side in enumerate(items.sides)
        },
        "reversed": kinds.CheckboxColumn("Reversed", help="Worded in reverse", width=95),
        "scale": kinds.NumberColumn("Scale", min_value=1, max_value=999, step=1, width=72),
        "remark": kinds.TextColumn("To check", width=500) if frame["remark"].any() else None,
    }


def _renumbered(
    lines: Sequence[ItemLine], items: ItemList, by_hand: bool = False
) -> list[ItemLine]:
    """Once scales are set by hand, the lines take the numbers that the grid shows."""
    if not by_hand and not any(line.scale for line in lines):
        return list(lines)
    numbers = _scale_numbers(items)
    return [line._replace(scale=numbers.get(line.name, 0)) for line in lines]


def _with_cells(line: ItemLine, cells: dict[str, Any]) -> ItemLine:
    """The line with the grid's edits to its cells."""
    columns = tuple(cells.get(f"side-{k}") or column for k, column in enumerate(line.columns))
    return ItemLine(
        bool(cells.get("used", line.used)),
        (cells.get("name") or "").strip() or line.name,
        columns,
        bool(cells.get("reversed", line.reversed)),
        int(cells.get("scale") or line.scale),
        line.remark if columns == line.columns else "",
    )


def _replace(
    new: Sequence[ItemLine], old: Sequence[ItemLine], items: ItemList, choices: Choices
) -> None:
    """Store other lines altogether, and have the grid forget its edits."""
    _store(_renumbered(new, items), old, items, choices)
    choices.set({"item_start": (hash(choices.picks.get("item_start")), *new)})


def _store(
    new: Sequence[ItemLine], old: Sequence[ItemLine], items: ItemList, choices: Choices
) -> None:
    """Store the lines, and the options of ``read`` that they stand for."""
    times: Counter[str] = Counter()
    lines = []
    for line in new:
        times[line.name] += 1
        name = line.name if times[line.name] == 1 else f"{line.name} ({times[line.name]})"
        lines.append(line._replace(name=name))
    used = [line for line in lines if line.used]
    # Lines keep their places, and new ones come last.
    scoring.follow_items(
        {a.name: b.name for a, b in zip(old, lines, strict=False) if b.used}, choices
    )
    choices.set(
        {
            "item_lines": lines,
            "items": {line.name: line.columns for line in used},
            "reversed_items": [line.name for line in used if line.reversed] or None,
            "scales": _scales(used, old, items, choices.picks.get("scales", {})) or None,
            "half_made": None,
        }
    )


def _scales(
    used: Sequence[ItemLine], old: Sequence[ItemLine], items: ItemList, earlier: dict[str, Any]
) -> dict[str, Any]:
    """The option ``scales``. A scale's choices follow it when its first item is renamed or goes."""
    numbers = _scale_numbers(items)
    was_on = {line.columns[0]: numbers.get(line.name, 0) for line in old}
    members: dict[int, list[str]] = {}
    for line in used:
        members.setdefault(line.scale or was_on.get(line.columns[0], 0), []).append(line.name)
    chosen = {k: earlier.get(scale.key, {}) for k, scale in enumerate(items.scales, 1)}
    by_hand = any(line.scale for line in used)
    scales = {}
    for number, names in members.items():
        own_choices = {k: x for k, x in chosen.get(number, {}).items() if k != "items"}
        if by_hand and number:
            own_choices["items"] = names
        if own_choices:
            scales[names[0]] = own_choices
    return scales


def _pairing(
    inspection: Inspection, items: ItemList, lines: Sequence[ItemLine], choices: Choices
) -> None:
    """One pair, or by its example a whole block: Q10_1 with Q9_1 pairs Q10_2 with Q9_2 too."""
    titles = inspection.column_titles
    version = hash(tuple(lines))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    labels = ("To add a pair, or pair a block otherwise: this column", "goes with")
    first, second = (
        row.selectbox(
            label,
            items.choices(k),
            None,
            lambda name: titles.get(name, name),
            key=choices.key(f"pair-{k}-{version}"),
            placeholder=items.sides[k],
            filter_mode="contains",
        )
        for k, label in enumerate(labels)
    )
    if not (first and second):
        return
    block = items.pairs_like(first, second)
    offers = {"Pair these two": [(first, second)]}
    if len(block) > 1:
        offers[f"Pair all {len(block)} like them"] = block
        st.caption(markdown(listed((" with ".join(map(quoted, x)) for x in block), 4) + "."))
    with st.container(horizontal=True):
        for title, pairs in offers.items():
            changed = _with_pairs(lines, pairs, items)
            st.button(title, on_click=_replace, args=(changed, lines, items, choices))


def _with_pairs(
    lines: Sequence[ItemLine], pairs: list[tuple[str, str]], items: ItemList
) -> list[ItemLine]:
    """The lines with these pairs. One that loses its second column to them is unticked."""
    partners, seconds = dict(pairs), {second for _, second in pairs}
    changed = []
    for line in lines:
        first, second = line.columns
        if first in partners:
            changed.append(line._replace(used=True, columns=(first, partners.pop(first))))
        else:
            changed.append(line._replace(used=line.used and second not in seconds))
    texts = items.forms[0].records.questions
    names = short_names([texts.get(first, first) for first in partners])
    return changed + [
        ItemLine(True, x, pair) for x, pair in zip(names, partners.items(), strict=True)
    ]
