"""A chart's layers as matplotlib artists."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from measures.presentation.charts import INK, Layer
from measures.reports.fonts import NEAR_BLACK

_MOST_OUTLINED = 2500  # boxes, past which a vector file holds them as one image
_MOST_LARGE = 50  # points, past which large ones would overlap


def colour_of(colour: str) -> str:
    return NEAR_BLACK if colour == INK else colour


def draw_layer(axes: Axes, layer: Layer, order: int, literal: Callable[[str], str]) -> None:
    def column(key: str) -> list[Any]:
        return [row[key] for row in layer.rows]

    x, y = column("x"), column("y")
    style: dict[str, Any] = {"color": colour_of(layer.colour), "alpha": layer.opacity}
    style["zorder"] = 3 + order
    stroke: dict[str, Any] = {"linewidth": 0.8 if layer.small else 1.6}
    stroke["linestyle"] = "--" if layer.dashed else "-"
    match layer.kind:
        case "line":
            axes.plot(x, y, **stroke, **style)
        case "band":
            axes.fill_between(x, y, column("y2"), linewidth=0, **style)
        case "ribbon":
            t = np.linspace(0, 1, 25)[:, None]
            across = x + t * np.subtract(column("x2"), x)
            top = y + t * t * (3 - 2 * t) * np.subtract(column("y2"), y)
            outline = np.array(
                [np.r_[across, across[::-1]], np.r_[top, top[::-1] - column("size")]]
            )
            axes.add_collection(
                PolyCollection(list(outline.T), linewidth=0, **style), autolim=False
            )
        case "point":
            size = 3 if layer.small or len(x) > _MOST_LARGE else 6
            axes.plot(x, y, "o", markersize=size, markeredgewidth=0, clip_on=False, **style)
        case "segment":
            ends = np.array([[x, y], [column("x2"), column("y2")]]).transpose(2, 0, 1)
            axes.add_collection(LineCollection(list(ends), **stroke, **style), autolim=False)
        case "box":
            x2, y2 = column("x2"), column("y2")
            corners: Any = np.array([[x, y], [x2, y], [x2, y2], [x, y2]]).transpose(2, 0, 1)
            if "fill" in layer.rows[0]:
                style["color"] = column("fill")
            boxes = PolyCollection(corners, linewidth=0, **style)
            boxes.set_rasterized(len(x) > _MOST_OUTLINED)
            axes.add_collection(boxes, autolim=False)
        case "text":
            style |= {"size": 7 if layer.small else 8, "ha": layer.align, "va": "center"}
            for at_x, at_y, text in zip(x, y, column("text"), strict=True):
                axes.text(at_x, at_y, literal(text), **style)
