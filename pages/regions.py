"""Size and direction as one point, with its confidence region."""

import streamlit as st

from measures.presentation.sections import regions
from measures.ui.parts import banding
from measures.ui.session import state
from measures.ui.shared import analysis, controls

controls.heading("regions")
controls.bar()
banding.offer()
with st.container(horizontal=True, vertical_alignment="center"):
    reverse = controls.reverse_form()
    resampled = controls.setting(
        st.toggle, "Show resampled points", "resampled", help="A check on the region’s shape."
    )
    controls.suggest_comparison()
analysis.show(regions.section, state.view().for_measures(), reverse, resampled)
