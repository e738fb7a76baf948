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
    if question == "groups" and len(study.spans) > 1:
        titles = {key: title for key, (title, _) in study.spans.items()}
        controls.choice("Over", "step", titles, width=200)
    if question == "groups":
        studies.allocation(study)
if question == "groups":
    analysis.show(compare.groups, view.for_measures(), state.settings().step)
    st.header(compare.BY_MEASURE[question], anchor=False)
    measure = controls.measure("compare_measure")
    analysis.show(
        compare.groups_measure, view.for_measures(measure), measure, state.settings().step
    )
else:
    analysis.show(compare.waves, view.for_measures())
    st.header(compare.BY_MEASURE[question], anchor=False)
    measure = controls.measure("compare_measure")
    analysis.show(compare.steps, view.for_measures(measure), measure)
