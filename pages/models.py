"""The ten models, and one of them in detail."""

import streamlit as st

from measures.presentation.blocks import Switch
from measures.presentation.sections import models
from measures.ui.parts import banding
from measures.ui.session import state
from measures.ui.shared import analysis, controls

controls.heading("models")
controls.bar(compare=False, method=False)
banding.offer()
view = state.view(compare=False).for_measures()
analysis.show(models.section, view)
for switch in analysis.build_quick(models.choice_of_model, view).blocks:
    if isinstance(switch, Switch):
        st.header("One model in detail", anchor=False)
        model = controls.choice(switch.label, switch.setting, dict(switch.ways), width=440)
        analysis.show(models.detail, view, model)
