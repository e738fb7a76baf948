"""The equivalent split as a small picture: this table among the shipped real ones."""

import math
from collections.abc import Mapping

from measures.presentation.charts import GREY, Axis, Chart, Layer, canvas, marks
from measures.presentation.wording.vocabulary import split_text

SPLIT_AXIS = Axis("Equivalent split (the larger side’s share)", (0.49, 1.01), percent=True)


def yardstick(
    split: tuple[float, float, float], colour: str, others: Mapping[str, float], caption: str
) -> Chart:
    """``split`` is a value with its limits."""
    value, low, high = split
    said = split_text(value) + (
        "" if math.isnan(low) else f" ({split_text(low)} to {split_text(high)})"
    )
    hover = [f"{name}: {split_text(x)}" for name, x in others.items()]
    align = "left" if value < 0.58 else "right" if value > 0.92 else "center"
    layers = (
        Layer("point", marks(list(others.values()), 0.15, hover=hover), GREY, opacity=0.6),
        Layer("segment", marks(low, 0.5, x2=high, y2=0.5, hover=said), colour),
        Layer("point", marks(value, 0.5, hover=said), colour),
        Layer("text", marks(value, 0.85, text=f"This table: {split_text(value)}"), align=align),  # type: ignore[arg-type]
    )
    return Chart(
        "How uneven is that?",
        f"The equivalent split is {said}.",
        SPLIT_AXIS,
        canvas(0, 1),
        layers,
        70,
        caption,
    )
