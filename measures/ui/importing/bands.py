"""Scores under Answers: their histogram, and the cut points that put them into bands."""

import math

import numpy as np
import streamlit as st

from measures.errors import TableError
from measures.presentation.charts import BLUE, INK, Axis, Chart, Layer, marks, rule
from measures.presentation.markup import markdown
from measures.reading.inspection import Distribution
from measures.table import MAX_CATEGORIES
from measures.table.bands import Bands, quantile_cuts, round_cuts, spelt, typed_bands
from measures.ui.importing.choices import Choices
from measures.ui.shared.draw import draw

_BARS = 30
_BAND_COUNTS = {"Halves": 2, "Thirds": 3, "Quartiles": 4}


def are_needed(scores: Distribution | None, choices: Choices) -> bool:
    """Tell whether there can be no table until the user gives cut points."""
    return bool(scores and len(scores.values) > MAX_CATEGORIES and "bands" not in choices.picks)


def step(scores: Distribution, choices: Choices) -> None:
    """Draw the histogram beside the boxes for cut points and names."""
    given = choices.picks.get("bands")
    left, right = st.columns(2, gap="medium")
    with left:
        draw([_histogram(scores, Bands.of(given).cuts if given else ())], "scores")
    with right:
        if len(scores.values) <= MAX_CATEGORIES:
            st.caption("Leave this empty to keep the scores, and see their change in points.")
        boxes(choices)
        suggestions = {"Round numbers": round_cuts(*scores)}
        suggestions |= {name: quantile_cuts(*scores, k) for name, k in _BAND_COUNTS.items()}
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.caption("Suggest:", width="content")
            for name, cuts in suggestions.items():
                typed = {"cuts": ", ".join(map(spelt, cuts))}
                st.button(name, on_click=_store, args=(choices, "", typed), disabled=not cuts)


def boxes(choices: Choices, whose: str = "") -> None:
    """Draw the boxes for the one table's bands, or for those of the sum with this name."""
    typed = choices.picks.get("typed_bands", {}).get(whose, {})

    def box(label: str, part: str, **style: str) -> None:
        def store(text: str) -> None:
            _store(choices, whose, {part: text})

        bound = choices.bound(f"bands-{part}-{hash(whose)}", typed.get(part, ""), store)
        st.text_input(label, max_chars=2000, **style, **bound)  # type: ignore[call-overload]

    box(
        "Cut points: each starts a band",
        "cuts",
        placeholder="Such as 14, 20, 29",
        help="A value that is exactly on a cut goes to the band above it.",
    )
    if any(typed.values()):
        box("Names for the bands, if wanted", "names", placeholder="Such as Low, Middle, High")
    if fault := choices.faults.get(f"bands {whose}"):
        st.error(markdown(fault))


def _store(choices: Choices, whose: str, change: dict[str, str]) -> None:
    """Keep what was typed, and make bands of it. After a slip, the last good ones stay in view."""
    every = choices.picks.get("typed_bands", {})
    typed = {"cuts": "", "names": "", **every.get(whose, {}), **change}
    choices.set({"typed_bands": {**every, whose: typed}})
    try:
        bands = typed_bands(typed["cuts"], typed["names"]) if typed["cuts"].strip() else None
    except TableError as error:
        choices.set_fault(f"bands {whose}", str(error))
        return
    choices.set_fault(f"bands {whose}", None)
    option = bands and bands.as_option
    if not whose:
        choices.set({"bands": option, "order": None, "ordered": None, "first_in_order": None})
        return
    by_name = {**choices.picks.get("bands", {}), whose: option}
    choices.set({"bands": {name: own for name, own in by_name.items() if own} or None})


def _histogram(scores: Distribution, cuts: tuple[float, ...]) -> Chart:
    edges = _edges(scores)
    heights, _ = np.histogram(scores.values, edges, weights=scores.counts)
    hover = [
        f"{low:g} to under {high:g}: {height:,.0f}"
        for low, high, height in zip(edges, edges[1:], heights, strict=False)
    ]
    gap = 0.04 * (edges[1] - edges[0])
    bars = marks(edges[:-1] + gap, 0, x2=edges[1:] - gap, y2=heights, hover=hover)
    x = Axis("Value", (min([edges[0], *cuts]), max([edges[-1], *cuts])), grid=False)
    y = Axis("Answers", (0, 1.05 * heights.max()))
    return Chart(
        "The values, on all occasions together",
        f"A histogram of values from {scores.values[0]:g} to {scores.values[-1]:g}.",
        x,
        y,
        (Layer("box", bars, BLUE, opacity=0.7), *(rule(cut, y, colour=INK) for cut in cuts)),
        height=150,
    )


def _edges(scores: Distribution) -> np.ndarray:
    """Give round edges for the bars, none narrower than a step of the scale."""
    low, high = scores.values[[0, -1]]
    wanted = max((high - low) / _BARS, np.diff(scores.values).min())
    unit = 10.0 ** math.floor(math.log10(wanted))
    width = next(k * unit for k in (1, 2, 5, 10) if k * unit >= 0.999 * wanted)
    steps = np.arange(math.floor(low / width + 1e-9), math.floor(high / width + 1e-9) + 2)
    return np.array([float(f"{edge:.15g}") for edge in steps * width])
