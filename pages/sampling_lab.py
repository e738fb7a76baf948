"""Draw samples from a known truth, and see whether the intervals catch it."""

import streamlit as st

from measures.ui.parts import lab
from measures.ui.shared import controls

EXPERIMENTS = {
    "draw": ("Draw samples", lab.one_size),
    "sizes": ("Across several n", lab.several_sizes),
    "regions": ("Λ regions", lab.regions),
    "width": ("How large a sample?", lab.how_many),
    "saito": ("A paper’s own study", lab.saito),
}

controls.heading("sampling-lab")
st.markdown(
    "Take a table as the whole population, sample from it again and again, and count how often "
    "the interval catches the true value."
)
chosen = controls.tabs("Experiment", "lab", {key: title for key, (title, _) in EXPERIMENTS.items()})
EXPERIMENTS[chosen][1]()
