"""The chart forms that several sections share: forest plots, bars and heat maps."""

from collections.abc import Sequence
from dataclasses import dataclass
from sys import intern

import numpy as np
from numpy.typing import ArrayLike

from measures.presentation import wording
from measures.presentation.charts import Chart, Layer, category_axis, marks, rule, value_axis
from measures.presentation.wording.vocabulary import Words
from measures.result import Floats
from measures.table import Table

_ABOVE, _BELOW, _NEUTRAL, _PALE = (245, 160, 40), (95, 160, 225), (200, 203, 208), (247, 247, 247)
MOST_WRITTEN = 12  # categories, beyond which a heat map's cells are too small for numbers


@dataclass(frozen=True)
class Series:
    """One value for each row of a chart, with limits if it has them."""

    name: str
    colour: str
    values: ArrayLike
    low: ArrayLike = np.nan
    high: ArrayLike = np.nan
    opacity: float = 1.0
    vague: ArrayLike = False
    """The rows of a forest plot that say so instead of showing a value."""


def _lanes(rows: int, series: int) -> tuple[Floats, float]:
    """Each series' vertical position within each row, and the room that it has."""
    room = 0.72 / series
    offsets = np.linspace(room - 0.72, 0.72 - room, series) / 2
    return offsets[:, None] + np.arange(rows), room


def _height(rows: Sequence[str], series: int) -> int:
    """In pixels. Each row has room for its name, and for a lane a series."""
    longest = max(map(len, rows))
    if longest > 44:  # characters, which take three lines
        text = 50
    elif len(rows) > 12:
        text = 20
    elif len(rows) > 6 and longest <= 20:
        text = 26
    else:
        text = 42
    return min(1100, len(rows) * max(text, 13 * series + 12))


def forest(
    title: str,
    rows: Sequence[str],
    series: Sequence[Series],
    *,
    x_title: str,
    y_title: str = "",
    reference: float = 0.0,
    percent: bool = False,
    caption: str = "",
    id: str = "",
) -> Chart:
    """Estimates as points and intervals as lines, against a dashed reference line."""
    style = wording.percent if percent else wording.number
    height = _height(rows, len(series))
    shown = (part for one in series for part in (one.values, one.low, one.high))
    x, y = (
        value_axis(x_title, reference, *shown, percent=percent),
        category_axis(y_title, rows, height),
    )
    layers, said = [rule(reference, y)], []
    for one, lane in zip(series, _lanes(len(rows), len(series))[0], strict=True):
        values, low, high, vague, _ = np.broadcast_arrays(
            one.values, one.low, one.high, one.vague, lane
        )
        hover = [
            f"{one.name}, {row}: {wording.TOO_FEW if blank else style(v)}"
            + (f" ({style(a)} to {style(b)})" if a <= b else "")
            for row, v, a, b, blank in zip(rows, values, low, high, vague, strict=True)
        ]
        said += hover
        legend = one.name if len(series) > 1 else ""
        layers += [
            Layer("segment", marks(low, lane, x2=high, y2=lane, hover=hover), one.colour),
            Layer("point", marks(values, lane, hover=hover), one.colour, legend),
        ]
        if vague.any():
            whose = f"{one.name}: " if len(series) > 1 else ""
            words = marks(np.mean(x.domain), lane[vague], text=whose + wording.TOO_FEW)
            layers.append(Layer("text", words, small=True))
    return Chart(title, _alt(title, said), x, y, tuple(layers), height, caption, id=id)


def bars(
    title: str,
    rows: Sequence[str],
    series: Sequence[Series],
    *,
    x_title: str,
    y_title: str = "",
    stacked: bool = False,
    percent: bool = False,
    caption: str = "",
    id: str = "",
) -> Chart:
    """Horizontal bars, side by side or end to end."""
    style = wording.percent if percent else wording.number
    lanes, room = _lanes(len(rows), 1 if stacked else len(series))
    height = _height(rows, len(lanes))
    layers, said, ends = [], [], [np.zeros(len(rows))]
    for k, one in enumerate(series):
        values = np.asarray(one.values, dtype=float)
        lane, start = (lanes[0], ends[-1]) if stacked else (lanes[k], ends[0])
        ends.append(start + values)
        hover = [f"{one.name}, {row}: {style(v)}" for row, v in zip(rows, values, strict=True)]
        said += [text for text, v in zip(hover, values, strict=True) if v or not stacked]
        boxes = marks(start, lane - 0.46 * room, x2=ends[-1], y2=lane + 0.46 * room, hover=hover)
        layers.append(
            Layer("box", boxes, one.colour, one.name if len(series) > 1 else "", one.opacity)
        )
    x, y = value_axis(x_title, *ends, percent=percent), category_axis(y_title, rows, height)
    return Chart(title, _alt(title, said), x, y, tuple(layers), height, caption, id=id)


def _alt(title: str, values: Sequence[str]) -> str:
    return f"{title}. {wording.listed(values, most=9)}."


def heat_map(
    title: str,
    table: Table,
    shades: Floats,
    texts: Sequence[str],
    details: Sequence[str],
    *,
    alt: str,
    caption: str,
) -> Chart:
    """Cells shaded from −1 (blue) through 0 to 1 (orange), or grey for NaN; texts go row by row."""
    y, x = np.divmod(np.arange(table.size**2), table.size)
    depth = np.nan_to_num(shades.reshape(-1, 1))
    colours = _PALE + np.abs(depth) * (np.where(depth > 0, _ABOVE, _BELOW) - _PALE)
    colours[np.isnan(shades.ravel())] = _NEUTRAL
    fill = [intern(f"#{r:02x}{g:02x}{b:02x}") for r, g, b in colours.round().astype(int).tolist()]
    hover = [
        f"{table.labels[i]} → {table.labels[j]}: {detail}"
        for i, j, detail in zip(y, x, details, strict=True)
    ]
    pair = (np.minimum(x, y) * table.size + np.maximum(x, y)).tolist()
    layers = [
        Layer(
            "box",
            marks(x - 0.48, y - 0.48, x2=x + 0.48, y2=y + 0.48, fill=fill, hover=hover, pair=pair),
        )
    ]
    if table.size <= MOST_WRITTEN:
        written = marks(x, y, text=texts, hover=hover, pair=pair)
        layers.append(Layer("text", written, "#14181F", small=table.size > 6))
    height = min(600, max(180, 48 * min(table.size, 5), 36 * table.size))
    return Chart(
        title,
        alt,
        category_axis(Words(table).titles[1], table.labels, height, opposite=True),
        category_axis(Words(table).titles[0], table.labels, height),
        tuple(layers),
        height,
        caption,
    )
