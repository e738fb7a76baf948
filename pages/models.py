"""The ten models, and one of them in detail."""

import streamlit as st

from measures.presentation.sections import models
from measures.ui.session import state
from measures.ui.shared import analysis, controls

controls.heading("models")
controls.bar(compare=False, method=False)
view = state.view(compare=False).for_measures()
analysis.show(models.section, view)
if titles := models.on_offer(view):
    st.header("One model in detail", anchor=False)
    analysis.show(models.detail, view, controls.choice("Model", "model", titles, width=440))
