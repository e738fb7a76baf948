"""One headline, one picture and a few findings."""

import streamlit as st

from measures.presentation.sections import overview, statistics
from measures.ui.session import state
from measures.ui.shared import analysis, controls, navigation

controls.heading("overview")
controls.bar()
view = state.view()
analysis.show(overview.section, view)
if controls.setting(st.toggle, "Show all the other measures", "all_measures"):
    analysis.show(statistics.other_measures, view)
navigation.link("save", "Take all of this away as a report")
