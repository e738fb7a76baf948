"""Choosing the tables of a study, saying how its groups were formed, and opening a shipped one."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from measures.datasets import describe_dataset, study_of
from measures.presentation.results.study import Study, assignment, comparable, control_of, group_of
from measures.table import Table
from measures.table.about import About
from measures.ui import controls, navigation, state

_EXAMPLES = {
    "insomnia-active": "a drug against a placebo",
    "respiratory-active-1-2": "two arms, four visits",
    "mobility-us-1973": "three groups",
    "turkey-spouses-1991": "three decades",
}
_ASSIGNMENTS = {
    "": "Not stated",
    "random": "Yes",
    "random-earlier": "Yes, but there is no baseline",
    "not-random": "No",
}
_WHY_ASK = (
    "In a randomised trial, the fair comparison is of subjects who started alike. Otherwise two "
    "comparisons are shown, which can disagree. There is no baseline if even the first answer was "
    "given after treatment began."
)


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


def _describe(about: Callable[[Table], About]) -> None:
    state.change(lambda now: now.edit_selected([x.replace(about=about(x)) for x in now.selected]))


def allocation(study: Study) -> None:
    """Asks how the groups were formed and, among three or more, which is the control."""
    ask_if_random(
        assignment(study.tables),
        lambda answer: _describe(lambda table: replace(table.about, assigned=answer)),
    )
    tables = comparable(study.span(state.settings().step)[1])[0]
    if len(tables) < 3:
        return
    ask_for_control(
        [table.name for table in tables],
        control_of(tables).name,
        lambda name: _describe(
            lambda table: replace(table.about, role="control" if group_of(table) == name else "")
        ),
    )


def ask_if_random(answer: str, store: Callable[[str], None]) -> None:
    controls.bound(
        st.selectbox,
        "Assigned to the groups at random?",
        "assigned",
        answer,
        store,
        options=list(_ASSIGNMENTS),
        format_func=_ASSIGNMENTS.get,
        help=_WHY_ASK,
        width=270,
    )


def ask_for_control(names: list[str], control: str, store: Callable[[str], None]) -> None:
    controls.bound(
        st.selectbox,
        "Compare each group with",
        f"control-{hash(tuple(names))}",  # the browser remembers a choice by its title
        control,
        store,
        options=names,
        width=270,
    )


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
