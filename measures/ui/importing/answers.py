"""Step 4: each value with its count, to mark as no answer, rename, merge or put in order."""

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.results.questionnaire import as_asked
from measures.presentation.sections.reading import answers_sheet
from measures.presentation.wording.items import some_named
from measures.reading.count.tables import SharedScale
from measures.reading.inspection import Inspection, table_on
from measures.reading.labels.ordering import in_natural_order
from measures.reading.labels.spelling import BLANK
from measures.table import Table
from measures.ui.importing import bands
from measures.ui.importing.choices import Choices, as_titles
from measures.ui.shared.draw import plain_sheet


def step(inspection: Inspection, choices: Choices) -> None:
    scales = inspection.scales
    if inspection.scores:
        bands.step(inspection.scores, choices)
        _among_scores(inspection, choices)
        return
    if "typed_bands" in choices.picks and not inspection.items:  # so that they can be taken away
        bands.boxes(choices)
    for number, scale in enumerate(scales, 1):
        if len(scales) > 1:
            names = some_named((item.name for item in scale.items), 4)
            st.markdown(f"**Scale {number}** · {markdown(names)}")
        table, own = asked_table(scale, inspection), choices.of_scale(scale, len(scales))
        # A sum may be what keeps the tables away, for want of an order.
        _one_scale(scale, table, own, bool(inspection.plan.sums and inspection.reading.problem))


def asked_table(scale: SharedScale, inspection: Inspection) -> Table | None:
    """Return the first table on a scale, with its categories as they were asked."""
    table = table_on(scale, inspection.reading.tables)
    return as_asked(table) if table and table.item else table


def _among_scores(inspection: Inspection, choices: Choices) -> None:
    """Let the user say which values are no scores. Bands may have too many to list."""
    scale = next(iter(inspection.scales), None)
    missing = scale.missing.labels if scale else choices.picks.get("missing", [])
    values = list(scale.answers.counts) if scale and not scale.labels else []
    same = choices.picks.get("same", {})
    left, right = st.columns(2, gap="medium")
    with left:
        choices.pick_several(
            "Count as no answer",
            "missing",
            as_titles(in_natural_order(values) or values),
            missing,
            placeholder="Only blanks. Type a code, such as 999",
            accept_new_options=True,
        )
    if values or same:
        with right:
            _renaming([x for x in values if x not in missing], same, choices)
    table = scale and asked_table(scale, inspection)
    if scale and table and not scale.labels and (not table.ordered or "order" in choices.picks):
        _order(table, scale, list(table.labels), choices)


def _one_scale(scale: SharedScale, table: Table | None, choices: Choices, is_added: bool) -> None:
    same: dict[str, str] = choices.picks.get("same", {})
    missing = scale.missing.labels
    categories = _categories(table, scale, same)
    places = {label: k for k, label in enumerate(categories)}
    values = sorted(scale.answers.counts, key=lambda x: places.get(same.get(x) or x, len(places)))
    blank = [""] if scale.answers.blanks else []
    left, right = st.columns(2, gap="medium")
    with left:
        plain_sheet(answers_sheet(scale, values + blank))
    with right:
        label = "Count as no answer"
        choices.pick_several(
            label, "missing", as_titles(values), missing, placeholder="Only blanks"
        )
        _renaming([x for x in values if x not in missing] + blank, same, choices)
        if table or is_added or "order" in choices.picks:
            _order(table, scale, categories, choices)


def _categories(table: Table | None, scale: SharedScale, same: dict[str, str]) -> list[str]:
    """List the table's labels or, while there is no table, those that the answers would give."""
    if table:
        return list(table.labels)
    given = (x for x in scale.answers.counts if x not in scale.missing.labels)
    labels = [*dict.fromkeys(same.get(x, x) for x in given)]
    return in_natural_order(labels) or labels


def _renaming(values: list[str], same: dict[str, str], choices: Choices) -> None:
    # New keys empty the boxes once a renaming is done, or when there are other values.
    version = hash((*sorted(values), *same.items()))
    picked_key, name_key = (choices.key(f"{box}-{version}") for box in ("rename", "new-name"))
    picked = st.multiselect(
        "Rename one, or merge several",
        values,
        format_func=lambda value: value or BLANK,
        key=picked_key,
        select_all=False,
        placeholder="Choose answers, or the blanks" if "" in values else "Choose answers",
    )
    joined = " + ".join(filter(None, picked)) or "Blank"

    def rename() -> None:
        changes = {**same, **dict.fromkeys(picked, st.session_state[name_key].strip() or joined)}
        choices.change("same", {old: new for old, new in changes.items() if old != new})

    if not (picked or same):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if picked:
            st.text_input("New name", key=name_key, max_chars=200, placeholder=joined)
            st.button("Merge" if len(picked) > 1 else "Rename", choices.key("do"), on_click=rename)
        if same:
            st.button(
                "Undo the renaming",
                choices.key("undo"),
                on_click=choices.change,
                args=("same", None),
            )


def _order(
    table: Table | None, scale: SharedScale, categories: list[str], choices: Choices
) -> None:
    picks = choices.picks
    ordered = table.ordered if table else picks.get("ordered", "order" in picks)
    if not st.checkbox("These categories have an order", **choices.bound("ordered", ordered)):
        return
    earlier = picks.get("first_in_order", [])
    # One that was typed, and so is in no row, goes again when it is taken out of the box.
    known = {*scale.answers.counts, *picks.get("same", {}).values(), *picks.get("keep", ())}

    def store(first: list[str]) -> None:
        rest = [x for x in categories if x not in first and (x in known or x not in earlier)]
        choices.set({"order": [*first, *rest] if first else None, "first_in_order": first})

    choices.pick_several(
        "To change it, pick them from first to last",
        "first_in_order",
        as_titles(categories),
        earlier,
        store,
        placeholder="Or type a category that nobody chose",
        accept_new_options=True,
    )
    st.button("Reverse the order", choices.key("reverse"), on_click=store, args=(categories[::-1],))
