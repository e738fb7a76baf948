"""Choosing the tables of a study, saying how its groups were formed, and opening a shipped one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from measures.datasets import describe_dataset, list_datasets, load_dataset, study_of
from measures.presentation.results.study import (
    Study,
    assignment,
    comparable,
    control_of,
    group_of,
    may_be_a_trial,
)
from measures.presentation.results.view import View
from measures.presentation.verdicts import effects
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
_EFFECTS = {
    effects.DIFFERENCE: "Difference in categories",
    effects.ODDS: "Odds ratio",
    effects.WIN: "Win probability",
}
_CHOOSE_FIRST = "Take the one that your protocol or your field names, not the one that looks best."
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
    if count == 1:
        controls.bar()
        return
    with st.expander("The tables, the confidence level, and other studies", key="study-picker"):
        controls.bar()
        shipped_studies()


def _describe(tables: Sequence[Table], about: Callable[[Table], About]) -> None:
    """Change what is said of these tables and of the rest of their study, in view or not."""

    whole = state.questionnaire_of(tables[0])
    meant = {*tables, *(whole.tables if whole else ())}
    readings = [table.account for table in tables if table.account and not table.item]

    def described(table: Table) -> Table:
        account = table.account
        is_meant = table in meant or (account and any(map(account.shares_a_reading_with, readings)))
        return table.replace(about=about(table)) if is_meant else table

    def changed(now: Workspace) -> Workspace:
        now = replace(now, own=tuple(map(described, now.own)))
        return _uncopied(now.edit_selected(list(map(described, now.selected))))

    state.change(changed)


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


def span(study: Study) -> None:
    """Ask over which waves the groups are compared, if there is a choice."""
    if "groups" in study.questions and len(study.spans) > 1:
        titles = {key: title for key, (title, _) in study.spans.items()}
        controls.choice("Over", "step", titles, width=200)


def allocation(study: Study) -> None:
    """Asks how the groups were formed and, among three or more, which is the control."""
    if may_be_a_trial(study.tables):
        ask_if_random(study.tables)
    tables = comparable(study.span(state.settings().step)[1])[0]
    if len(tables) > 2:
        names = [_group(table) for table in tables]
        ask_for_control(study.tables, names, _group(control_of(tables)))
    if any(map(_copied_from, study.tables)):
        st.caption(
            "Your answer is kept on copies, with the same counts. The shipped study is unchanged."
        )


def leading_effect(study: Study, view: View) -> None:
    """Ask which of a trial's effects makes the headline, where there is a choice."""
    if effects.have_effects(comparable(study.span(view.span)[1])[0]) and not view.among.gap:
        controls.choice("Lead with", "effect", _EFFECTS, help=_CHOOSE_FIRST, width=230)


def _group(table: Table) -> str:
    return table.item.group if table.item and table.item.group else group_of(table)


def ask_if_random(tables: Sequence[Table]) -> None:
    controls.bound(
        st.selectbox,
        "Assigned to the groups at random?",
        "assigned",
        assignment(tables),
        lambda answer: _describe(tables, lambda table: replace(table.about, assigned=answer)),
        options=list(_ASSIGNMENTS),
        format_func=_ASSIGNMENTS.get,
        help=_WHY_ASK,
        width=270,
    )


def ask_for_control(tables: Sequence[Table], names: list[str], control: str) -> None:
    def store(name: str) -> None:
        _describe(tables, lambda x: replace(x.about, role="control" if _group(x) == name else ""))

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
    if not state.workspace().compared:  # or the picker has them
        shipped_studies()
    navigation.link("import")


def shipped_studies() -> None:
    workspace = state.workspace()
    with st.container(horizontal=True):
        if workspace.current not in (*workspace.own_keys, *_EXAMPLES):
            controls.suggest_comparison()
        for name, kind in _EXAMPLES.items():
            title = describe_dataset(name).study
            st.button(f"{title}: {kind}", on_click=open_study, args=(name,))
