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
    """``order`` stacks the layers, and ``literal`` prepares each text to be drawn."""
    x, y = _column(layer, "x"), _column(layer, "y")
    style: dict[str, Any] = {"color": colour_of(layer.colour), "alpha": layer.opacity}
    style["zorder"] = 3 + order  # above the grid and the axes
    stroke: dict[str, Any] = {"linewidth": 0.8 if layer.small else 1.6}
    stroke["linestyle"] = "--" if layer.dashed else "-"
    match layer.kind:
        case "line":
            axes.plot(x, y, **stroke, **style)
        case "band":
            axes.fill_between(x, y, _column(layer, "y2"), linewidth=0, **style)
        case "ribbon":
            axes.add_collection(_ribbons(layer, style), autolim=False)
        case "point":
            size = 3 if layer.small or len(x) > _MOST_LARGE else 6
            axes.plot(x, y, "o", markersize=size, markeredgewidth=0, clip_on=False, **style)
        case "segment":
            ends = [[x, y], [_column(layer, "x2"), _column(layer, "y2")]]
            lines = list(np.array(ends).transpose(2, 0, 1))
            axes.add_collection(LineCollection(lines, **stroke, **style), autolim=False)
        case "box":
            axes.add_collection(_boxes(layer, style), autolim=False)
        case "text":
            style |= {"size": 7 if layer.small else 8, "ha": layer.align, "va": "center"}
            for row in layer.rows:
                axes.text(row["x"], row["y"], literal(row["text"]), **style)


def _column(layer: Layer, key: str) -> list[Any]:
    return [row[key] for row in layer.rows]


def _ribbons(layer: Layer, style: dict[str, Any]) -> PolyCollection:
    """The top edge follows the S-curve 3t² − 2t³, and the bottom one lies ``size`` below it."""
    x, y, x2, y2, size = (_column(layer, key) for key in ("x", "y", "x2", "y2", "size"))
    t = np.linspace(0, 1, 25)[:, None]
    across = x + t * np.subtract(x2, x)
    top = y + t * t * (3 - 2 * t) * np.subtract(y2, y)
    edges = np.array([np.r_[across, across[::-1]], np.r_[top, top[::-1] - size]])
    return PolyCollection(list(edges.T), linewidth=0, **style)


def _boxes(layer: Layer, style: dict[str, Any]) -> PolyCollection:
    x, y, x2, y2 = (_column(layer, key) for key in ("x", "y", "x2", "y2"))
    corners: Any = np.array([[x, y], [x2, y], [x2, y2], [x, y2]]).transpose(2, 0, 1)
    if "fill" in layer.rows[0]:
        style = style | {"color": _column(layer, "fill")}
    boxes = PolyCollection(corners, linewidth=0, **style)
    boxes.set_rasterized(len(x) > _MOST_OUTLINED)
    return boxes
