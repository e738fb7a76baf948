"""Step 4: each value with its count, to mark as no answer, rename, merge or put in order."""

import streamlit as st

from measures.presentation.sections.reading import answers_sheet
from measures.reading.inspection import Inspection
from measures.reading.labels.ordering import natural_ranks
from measures.reading.proposals import Answers
from measures.ui.draw import plain_sheet
from measures.ui.importing.choices import Choices


def step(found: Inspection, choices: Choices) -> None:
    answers = found.answers
    assert answers is not None
    same: dict[str, str] = choices.picks.get("same", {})
    categories = _categories(found, answers, same)
    places = {label: k for k, label in enumerate(categories)}
    values = sorted(answers.counts, key=lambda x: places.get(same.get(x) or x, len(places)))
    left, right = st.columns(2, gap="medium")
    with left:
        plain_sheet(answers_sheet(answers, values, same))
    with right:
        titles = {value: value for value in values}
        label = "Count as no answer"
        choices.pick_several(label, "missing", titles, answers.missing, placeholder="Only blanks")
        _renaming([x for x in values if x not in answers.missing], same, choices)
        if found.reading.tables or "order" in choices.picks:
            _order(found, categories, choices)


def _categories(found: Inspection, answers: Answers, same: dict[str, str]) -> list[str]:
    if found.reading.tables:
        return list(found.reading.tables[0].labels)
    labels = [*dict.fromkeys(same.get(x, x) for x in answers.counts if x not in answers.missing)]
    ranks = natural_ranks(labels)
    return sorted(labels, key=ranks.__getitem__) if ranks else labels


def _renaming(values: list[str], same: dict[str, str], choices: Choices) -> None:
    # New keys empty the boxes once a renaming is done, or when there are other values.
    version = hash((*sorted(values), *same.items()))
    picked_key, name_key = (choices.key(f"{box}-{version}") for box in ("rename", "new-name"))
    picked = st.multiselect(
        "Rename one, or merge several",
        values,
        key=picked_key,
        select_all=False,
        placeholder="Choose answers",
    )

    def rename() -> None:
        name = st.session_state[name_key].strip() or " + ".join(picked)
        changes = {**same, **dict.fromkeys(picked, name)}
        choices.change("same", {old: new for old, new in changes.items() if old != new})

    if not (picked or same):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if picked:
            st.text_input("New name", key=name_key, max_chars=200, placeholder=" + ".join(picked))
            st.button("Merge" if len(picked) > 1 else "Rename", on_click=rename)
        if same:
            st.button("Undo the renaming", on_click=choices.change, args=("same", None))


def _order(found: Inspection, categories: list[str], choices: Choices) -> None:
    tables, picks = found.reading.tables, choices.picks
    ordered = tables[0].ordered if tables else picks.get("ordered", "order" in picks)
    if not st.checkbox("These categories have an order", **choices.bound("ordered", ordered)):
        return
    earlier = picks.get("first_in_order", [])
    # One that was typed, and so is in no row, goes again when it is taken out of the box.
    values = found.answers.counts if found.answers else {}
    known = {*values, *picks.get("same", {}).values(), *picks.get("keep", ())}

    def store(first: list[str]) -> None:
        rest = [x for x in categories if x not in first and (x in known or x not in earlier)]
        choices.set({"order": [*first, *rest] if first else None, "first_in_order": first})

    choices.pick_several(
        "To change it, pick them from first to last",
        "first_in_order",
        {label: label for label in categories},
        earlier,
        store,
        placeholder="Or type a category that nobody chose",
        accept_new_options=True,
    )
