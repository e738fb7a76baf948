"""A family's three means against λ."""

import streamlit as st

from measures import MEASURES
from measures.presentation.sections import sweep
from measures.ui.parts import banding
from measures.ui.session import state
from measures.ui.shared import analysis, controls

controls.heading("sweep")
controls.bar()
banding.offer()
view = state.view()
row = st.container(horizontal=True)
titles = {family: sweep.family_title(family) for family in sweep.FAMILIES}
titles = controls.suited(titles, lambda family: MEASURES[family].suits(view.table))
with row:
    family = controls.choice("What should balance", "family", titles, width=440)
    controls.lam()
analysis.show(sweep.section, view, family, state.settings().means, state.settings().scale)
