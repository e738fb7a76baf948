"""A measure with each category removed."""

from measures.presentation.sections import influence
from measures.ui import analysis, controls, state

controls.heading("leave-one-out")
controls.bar(compare=False)
measure = controls.measure()
analysis.show(influence.section, state.view(compare=False).for_measures(measure), measure)
