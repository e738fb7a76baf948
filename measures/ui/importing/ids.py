"""The ids that found no partner, side by side, so that a mistyped one can be paired."""

from difflib import SequenceMatcher

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.sections.reading import unmatched_sheet
from measures.presentation.wording import quoted
from measures.reading.count.subjects import Unmatched
from measures.reading.inspection import Inspection
from measures.ui.importing.choices import Choices
from measures.ui.shared.draw import plain_sheet


def step(inspection: Inspection, choices: Choices) -> None:
    left, right = st.columns(2, gap="medium")
    if any(side.number for side in inspection.unmatched):
        with left:
            plain_sheet(unmatched_sheet(inspection.unmatched))
    with right:
        _pairing(inspection, choices)


def _pairing(inspection: Inspection, choices: Choices) -> None:
    paired: dict[str, str] = choices.picks.get("same_subject", {})
    first, *later = inspection.unmatched or [Unmatched("", 0, ())]
    others = list(dict.fromkeys(x for side in later for x in side.ids if x not in first.ids))
    if first.ids and others:
        st.caption("If two of these are one subject, pair them.")
        key = choices.key(f"pairing-{len(paired)}")
        meant = st.selectbox(
            markdown(f"This id at {quoted(first.occasion)}"), first.ids, None, key=key
        )
        if meant:
            others.sort(key=lambda x: -SequenceMatcher(None, meant.lower(), x.lower()).ratio())
        typed = st.selectbox("is the same subject as", others, None, key=f"{key}-other")
        st.button(
            "Pair them",
            on_click=choices.change,
            args=("same_subject", {**paired, typed: meant}),
            disabled=not (meant and typed),
        )
    elif not paired:
        st.caption("They are left out. Only one side has any, so there are none to pair.")
    if paired:
        st.caption(markdown("Paired: " + "; ".join(f"{b} with {a}" for a, b in paired.items())))
        earlier = dict(list(paired.items())[:-1]) or None
        st.button("Undo the last pairing", on_click=choices.change, args=("same_subject", earlier))
