"""A whole questionnaire at once."""

import streamlit as st

from measures.presentation.results.view import build
from measures.presentation.sections import items
from measures.ui.parts import questionnaire
from measures.ui.session import state
from measures.ui.shared import analysis, controls
from measures.ui.shared.draw import draw

whole = questionnaire.current()
if whole is None:
    controls.heading("questions")
    questionnaire.offer()
    st.stop()

controls.heading("questions", items.question(whole, whole.audience(state.settings().audience)))
audience = questionnaire.bar(whole)
view = questionnaire.view(whole)
summary = build(items.summary, view, audience, state.settings().items_picture)
names = analysis.names_for(items.summary, view)
of_sums, of_questions = items.in_two(summary.blocks)
if of_sums:
    draw(of_sums, "sums", names=names)
    questionnaire.sum_opener(whole)
above = st.container(horizontal=True) if len(whole.questions) > items.ON_ONE_SCREEN else None
draw(of_questions, "summary", questionnaire.open_item, names=names)
with above or st.container(horizontal=True):
    questionnaire.opener(whole)
    if not whole.by_raters:
        questionnaire.reverse_wording(whole)
st.header("The numbers", anchor=False)
measure = questionnaire.measure(whole)
extras = questionnaire.statistics(whole, audience)
analysis.show(items.numbers, questionnaire.view(whole, measure), audience, measure, extras)
questionnaire.report_button(whole)
