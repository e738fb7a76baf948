"""Reshaping the current table without code."""

from collections.abc import Callable

import streamlit as st

from measures.table import Table
from measures.ui.session import state


def _action(label: str, action: Callable[[Table], Table], *, ready: bool = True) -> None:
    st.button(label, on_click=state.edit, args=(action,), disabled=not ready)


def shaping() -> None:
    table = state.workspace().table
    version = hash(table.labels)  # new categories clear what was picked among the old
    with st.container(horizontal=True):
        _action("Swap the variables", Table.transpose)
        _action("Reverse the order", Table.reverse)
        _action(
            "Add 0.5 to every cell",
            lambda now: now.plus(0.5),
            ready=table.n is not None and table.design is None,
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        picked = st.multiselect(
            "Categories to merge, drop or rename",
            table.labels,
            key=f"picked-{version}",
            select_all=False,
            width=380,
        )
        name_key = f"new-label-{version}"
        st.text_input("New label", key=name_key, width=200)

        def label() -> str:
            return st.session_state[name_key].strip()

        _action(
            "Merge",
            lambda now: now.merge([picked], [label()] if label() else None),
            ready=len(picked) > 1,
        )
        _action("Rename", lambda now: now.rename({picked[0]: label()}), ready=len(picked) == 1)
        _action("Drop", lambda now: now.drop(picked), ready=bool(picked))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        order = pick_order(table, f"order-{version}")
        _action("Reorder", lambda now: now.reorder(order), ready=order != list(table.labels))


def pick_order(table: Table, key: str) -> list[str]:
    first = st.multiselect(
        "New order: pick the categories from first to last",
        table.labels,
        key=key,
        select_all=False,
        placeholder="Those not picked keep their order, at the end",
        width=596,
    )
    return [*first, *(label for label in table.labels if label not in first)]
