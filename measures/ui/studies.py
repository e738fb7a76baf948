"""Choosing the tables of a study, and opening a shipped one."""

import streamlit as st

from measures.datasets import describe_dataset, study_of
from measures.ui import controls, navigation, state

_EXAMPLES = {
    "respiratory-active-1-2": "two arms, four visits",
    "mobility-us-1973": "three groups",
    "turkey-spouses-1991": "three decades",
}


def open_study(name: str) -> None:
    state.change(lambda now: now.showing(name, study_of(name)))


def picker() -> None:
    """Folded away once there is something to compare, since it may hold many tables."""
    count = len(state.workspace().compared) + 1
    with (
        st.expander(f"The {count} tables, and the confidence level")
        if count > 1
        else st.container()
    ):
        controls.bar()


def offer() -> None:
    st.markdown(
        "Choose other tables under **Compare with**, or open a whole study. Your own file leads "
        "here if it has a column for the groups, or three or more waves."
    )
    workspace = state.workspace()
    with st.container(horizontal=True):
        if workspace.current not in (*workspace.own_keys, *_EXAMPLES):
            controls.suggest_comparison()
        for name, kind in _EXAMPLES.items():
            title = describe_dataset(name).study
            st.button(f"{title}: {kind}", on_click=open_study, args=(name,))
    navigation.link("import")
