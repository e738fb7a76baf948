"""Choosing the tables of a study, saying how its groups were formed, and opening a shipped one."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from measures.datasets import describe_dataset, list_datasets, load_dataset, study_of
from measures.presentation.results.study import Study, assignment, comparable, control_of, group_of
from measures.table import Table
from measures.table.about import About
from measures.ui.session import state
from measures.ui.shared import controls, navigation
from measures.workspace import Workspace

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
    def described(now: Workspace) -> Workspace:
        return _uncopied(now.edit_selected([x.replace(about=about(x)) for x in now.selected]))

    state.change(described)


def _copied_from(table: Table) -> str | None:
    """The shipped table of which this is a copy, changed at most in what is said about it."""
    for name in list_datasets():
        shipped = load_dataset(name)
        named_after = table.name.startswith(f"{shipped.name} (copy)")
        if named_after and table.replace(name=shipped.name, about=shipped.about) == shipped:
            return name
    return None


def _uncopied(workspace: Workspace) -> Workspace:
    """Once an answer is changed back, the shipped tables return and their copies go."""
    keys, copies = [workspace.current, *workspace.compared], []
    for k, table in enumerate(workspace.selected):
        if (name := _copied_from(table)) and load_dataset(name).about == table.about:
            copies.append(keys[k])
            keys[k] = name
    workspace = workspace.showing(keys[0], keys[1:])
    # The last first, because removing a table renumbers those after it.
    for key in sorted(copies, key=workspace.own_keys.index, reverse=True):
        workspace = workspace.remove(key)
    return workspace


def allocation(study: Study) -> None:
    """Asks how the groups were formed and, among three or more, which is the control."""
    ask_if_random(
        assignment(study.tables),
        lambda answer: _describe(lambda table: replace(table.about, assigned=answer)),
    )
    tables = comparable(study.span(state.settings().step)[1])[0]
    if len(tables) > 2:
        ask_for_control([table.name for table in tables], control_of(tables).name, _make_control)
    if any(map(_copied_from, study.tables)):
        st.caption(
            "Your answer is kept on copies, with the same counts. The shipped study is unchanged."
        )


def _make_control(name: str) -> None:
    _describe(lambda table: replace(table.about, role="control" if group_of(table) == name else ""))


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
