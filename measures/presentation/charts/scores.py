"""A score's picture: its two distributions, back to back, and each subject's change between."""

import math

import numpy as np
import pandas as pd

from measures.presentation.charts import (
    GREY,
    INK,
    Axis,
    Chart,
    Layer,
    direction_colour,
    marks,
)
from measures.presentation.wording import count
from measures.presentation.wording.amounts import told_apart
from measures.presentation.wording.vocabulary import Words
from measures.result import Floats
from measures.table import Table
from measures.table.values import values_of

_MOST_BARS = 20
_LONGEST_BAR = 0.45  # of the distance between the two occasions
_MOST_LINES = 300  # past which those who start and end in the same bars share a line
_ALL_LINES, _THICKEST = 0.3, 0.03  # as parts of the scale's length


def score_chart(table: Table, alt: str) -> Chart:
    """Draw a histogram at either side, a line for each change, and the two means."""
    values, words = values_of(table), Words(table)
    edges = bar_edges(values, table.n)
    rows, columns = table.proportions.sum(1), table.proportions.sum(0)
    layers = (
        *_lines(table, edges),
        _histograms(table, edges),
        *_means(float(rows @ values), float(columns @ values)),
    )
    room = 0.03 * (edges[-1] - edges[0])
    return Chart(
        "The two distributions, and the changes between them",
        f"Two histograms joined by lines. {alt}",
        Axis("", (-0.5, 1.5), words.titles, lines=2, grid=False),
        Axis("Score", (edges[0] - room, edges[-1] + room)),
        layers,
        height=320,
        caption=f"Bars count the {words.subjects} at each score. A line joins the two scores of "
        "one or, where it is thicker, of several.",
    )


def bar_edges(values: Floats, n: float | None) -> Floats:
    """Give the edges of a histogram's bars, each of which spans equally many steps of the scale."""
    step, span = float(np.diff(np.sort(values)).min()), float(np.ptp(values))
    wanted = min(_MOST_BARS, 2 * math.sqrt(n)) if n else _MOST_BARS
    width = step * math.ceil((span + step) / step / wanted - 1e-9)
    bars = math.ceil((span + step) / width - 1e-9)
    return values.min() - step / 2 + width * np.arange(bars + 1)


def _histograms(table: Table, edges: Floats) -> Layer:
    values, words = values_of(table), Words(table)
    totals = [np.histogram(values, edges, weights=table.counts.sum(axis))[0] for axis in (1, 0)]
    gap, bar_of = 0.04 * (edges[1] - edges[0]), np.digitize(values, edges) - 1
    boxes: tuple[dict[str, object], ...] = ()
    for side, (outward, own) in enumerate(zip((-1, 1), totals, strict=True)):
        filled = np.flatnonzero(own)
        hover = [
            f"{words.titles[side]}, {_range(values[bar_of == k])}: {words.amount(own[k])}"
            for k in filled
        ]
        tips = side + outward * _LONGEST_BAR * own[filled] / np.max(totals)
        boxes += marks(side, edges[filled] + gap, x2=tips, y2=edges[filled + 1] - gap, hover=hover)
    return Layer("box", boxes, GREY, opacity=0.7)


def _lines(table: Table, edges: Floats) -> list[Layer]:
    values, words = values_of(table), Words(table)
    starts, ends = np.nonzero(table.counts)
    lines = pd.DataFrame({"way": np.sign(ends - starts), "start": values[starts]})
    lines["end"], lines["cells"] = values[ends], table.counts[starts, ends]
    about = ""
    if len(lines) > _MOST_LINES:
        about, middles = "about ", (edges[:-1] + edges[1:]) / 2
        lines[["start", "end"]] = middles[np.digitize(lines[["start", "end"]], edges) - 1]
        lines = lines.groupby(["way", "start", "end"], as_index=False).sum()
    scale = min(_ALL_LINES / lines.cells.sum(), _THICKEST / lines.cells.max())
    lines["thickness"] = lines.cells * scale * (edges[-1] - edges[0])
    layers = []
    for way, own in lines.groupby("way"):
        hover = [
            f"{about}{count(x.start)} → {count(x.end)}: {words.amount(x.cells)}"
            for x in own.itertuples()
        ]
        tops = own[["start", "end"]].add(own.thickness / 2, axis=0)
        ribbons = marks(0, tops.start, x2=1, y2=tops.end, size=own.thickness, hover=hover)
        down = way == -1
        colour = direction_colour(table, down) if way else GREY
        legend = words.direction(down) if way else ""
        layers.append(Layer("ribbon", ribbons, colour, legend, opacity=0.55))
    return layers


def _means(before: float, after: float) -> list[Layer]:
    hover = [f"Mean: {text}" for text in told_apart([before, after], 1)]
    return [
        Layer("segment", marks(0, before, x2=1, y2=after), INK, dashed=True),
        Layer("point", marks([0, 1], [before, after], hover=hover), INK, "The mean"),
    ]


def _range(values: Floats) -> str:
    low, high = count(values.min()), count(values.max())
    return low if low == high else f"{low} to {high}"
