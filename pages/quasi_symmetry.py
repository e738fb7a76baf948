"""The partition QS = GQS + EQS."""

from measures.presentation.sections import quasi
from measures.ui import analysis, controls, state

controls.heading("quasi-symmetry")
controls.bar()
analysis.show(quasi.section, state.view().for_measures())
