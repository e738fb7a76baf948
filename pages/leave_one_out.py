"""A measure with each category removed."""

from measures.presentation.sections import influence
from measures.ui.parts import banding
from measures.ui.session import state
from measures.ui.shared import analysis, controls

controls.heading("leave-one-out")
controls.bar(compare=False)
banding.offer()
measure = controls.measure()
analysis.show(influence.section, state.view(compare=False).for_measures(measure), measure)
