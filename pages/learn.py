"""A guide to the measures, short lessons and a glossary."""

import streamlit as st

from measures.presentation.results.view import fixed
from measures.presentation.teaching import guide
from measures.presentation.teaching.lessons import LESSONS
from measures.ui.parts import questionnaire
from measures.ui.parts.lesson import lesson
from measures.ui.session import state
from measures.ui.shared import controls
from measures.ui.shared.draw import draw

controls.heading("learn")
lessons = {key: f"{k}: {one.title}" for k, (key, one) in enumerate(LESSONS.items(), 1)}
topics = {"guide": "Which measure do I need?", **lessons, "glossary": "Glossary"}
topic = controls.tabs("Topic", "topic", topics, reset={"dial": 0})
if topic == "guide":
    kinds = {True: "Ordered, like low to high", False: "Nominal, like parties"}
    first = int(not state.workspace().table.ordered)
    ordered = st.radio("My categories are", kinds, first, kinds.__getitem__, horizontal=True)
    draw(fixed(guide.which_measure, ordered), "guide")
elif topic == "glossary":
    draw(fixed(guide.glossary), "glossary")
else:
    lesson(topic)
if topic == "many":
    questionnaire.example_button(
        "Open the whole simulated course, in which some questions did move"
    )
