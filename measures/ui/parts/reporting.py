"""The choice of report."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from measures.jobs import tasks
from measures.presentation.results.questionnaire import Questionnaire
from measures.presentation.results.study import Study
from measures.presentation.results.view import Among
from measures.reports import SECTIONS, ItemChoices
from measures.ui.parts import questionnaire, studies
from measures.ui.session import state
from measures.ui.shared import controls, downloads

_MOST_SINGLE_ITEMS = 40
_LENGTHS = {"brief": "Brief: the findings and a picture", "full": "Full: every analysis"}


def offer() -> Callable[[], None]:
    """The choices and the buttons. It returns what waits for the report: see ``downloads``."""
    whole = state.questionnaire_of(state.workspace().table)
    if whole:
        scopes = {True: f"All {len(whole.questions)} questions", False: "Only the tables in view"}
        if st.radio("Report on", scopes, 0, scopes.__getitem__, horizontal=True):
            return _on_a_questionnaire(whole)
    controls.bar()
    with st.container(horizontal=True):
        controls.lam()
        studies.span(Study(state.workspace().selected))
    view, (length, sections) = state.view(), _options()
    return downloads.report_buttons(
        view.table.name, lambda suffix: tasks.report(view, suffix, length, sections)
    )


def _on_a_questionnaire(whole: Questionnaire) -> Callable[[], None]:
    """With the same groups and the same measure as its page."""
    audience, measure = questionnaire.bar(whole), questionnaire.measure(whole)
    names = st.multiselect(
        "Add a section on each of these questions",
        list(whole.items),
        key=f"report-items-{hash(tuple(whole.items))}",
        placeholder="None",
        filter_mode="contains",
        max_selections=_MOST_SINGLE_ITEMS,
        width=560,
    )
    view = replace(state.view(), tables=whole.tables, further=(), among=Among())
    choices = ItemChoices(tuple(names), measure, audience)
    return downloads.report_buttons(
        "Questionnaire", lambda suffix: tasks.questionnaire_report(view, suffix, choices)
    )


def _options() -> tuple[str, tuple[str, ...] | None]:
    """The length, and the sections of a full report."""
    length = st.radio(
        "Length", _LENGTHS, format_func=_LENGTHS.__getitem__, key="report-length", horizontal=True,
        persist_state="session",
    )  # fmt: skip
    if length == "brief":
        return length, None
    chosen = st.pills(
        "Sections, beside the findings, data and methods",
        SECTIONS,
        format_func=SECTIONS.__getitem__,
        selection_mode="multi",
        default=list(SECTIONS),
        key="report-sections",
        persist_state="session",
        wrap=True,
    )
    return length, tuple(name for name in SECTIONS if name in chosen)
