"""Where a trial's arms ended: stacked bars with their percentages, joined at each cut."""

from collections.abc import Sequence

import numpy as np

from measures.presentation.charts import (
    GREY,
    Axis,
    Chart,
    Layer,
    category_axis,
    category_colours,
    marks,
)
from measures.presentation.wording import count, listed, percent
from measures.presentation.wording.vocabulary import Words, share
from measures.table import Table

_HALF_BAR = 0.3  # of the distance between two bars
_ROW_HEIGHT = 76  # pixels
_NARROWEST_WRITTEN = 0.045  # of a bar: a smaller part has no room for its percentage


def outcome_bars(tables: Sequence[Table]) -> Chart:
    """Draw each arm's final categories as one bar, as the reports of stroke trials do."""
    first, title = tables[0], "Where the groups ended"
    shares = np.array([table.proportions.sum(0) for table in tables])
    upto, places = shares.cumsum(1), np.arange(len(tables))
    boxes, written, said = [], [], []
    for label, colour, own, right in zip(
        first.labels, category_colours(first), shares.T, upto.T, strict=True
    ):
        hover = [f"{x.name}, {label}: {percent(p)}" for x, p in zip(tables, own, strict=True)]
        bars = marks(right - own, places - _HALF_BAR, x2=right, y2=places + _HALF_BAR, hover=hover)
        boxes.append(Layer("box", bars, colour, label))
        wide = own >= _NARROWEST_WRITTEN
        if wide.any():
            texts = marks((right - own / 2)[wide], places[wide], text=list(map(share, own[wide])))
            written.append(Layer("text", texts, _legible_on(colour), small=True))
        said += hover
    above = np.repeat(places[:-1], first.size - 1)
    joins = marks(
        upto[:-1, :-1].ravel(),
        above + _HALF_BAR,
        x2=upto[1:, :-1].ravel(),
        y2=above + 1 - _HALF_BAR,
    )
    height = min(1100, _ROW_HEIGHT * len(tables))
    return Chart(
        title,
        f"{title}. {listed(said, 15)}.",
        Axis(f"Share of the group: {Words(first).titles[1]}", (0, 1), percent=True, grid=False),
        category_axis("", (f"{x.name} (N = {count(x.n or 0)})" for x in tables), height),
        (*boxes, Layer("segment", joins, GREY, small=True), *written),
        height,
    )


def _legible_on(colour: str) -> str:
    """Choose white or near-black for a text, by the brightness of the colour under it."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return "#FFFFFF" if 0.299 * red + 0.587 * green + 0.114 * blue < 115 else "#14181F"
