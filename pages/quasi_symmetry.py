"""The partition QS = GQS + EQS."""

from measures.presentation.sections import quasi
from measures.ui.parts import banding
from measures.ui.session import state
from measures.ui.shared import analysis, controls

controls.heading("quasi-symmetry")
controls.bar()
banding.offer()
analysis.show(quasi.section, state.view().for_measures())
