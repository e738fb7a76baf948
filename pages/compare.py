"""Several tables at once: groups, and waves of the same subjects."""

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.results.study import Study, refusal
from measures.presentation.sections import compare
from measures.ui.parts import studies
from measures.ui.session import state
from measures.ui.shared import analysis, controls

view = state.view(everyone=True)
study = Study(view.tables)
asked = state.settings().question
question = asked if asked in study.questions else next(iter(study.questions), "")
controls.heading("compare", study.questions.get(question))
studies.picker()
if not question:
    if why := refusal(view.tables):
        st.warning(markdown(why))
    studies.offer()
    st.stop()

with st.container(horizontal=True, vertical_alignment="bottom"):
    if len(study.questions) > 1:
        controls.tabs("Question", "question", study.questions)
    if question == "groups":
        studies.span(study)
        studies.allocation(study)
        studies.leading_effect(study, view)
answer, by_measure = compare.SECTIONS[question]
analysis.show(answer, view.for_measures())
if by_measure is None:
    st.stop()
fold = st.expander(compare.BY_MEASURE[question], key=f"by-measure-{question}", on_change="rerun")
if fold.open:
    with fold:
        measure = controls.measure("compare_measure")
        analysis.show(by_measure, view.for_measures(measure), measure)
