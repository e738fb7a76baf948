"""A chart as plain data: two axes and layers of marks. Vega-Lite and matplotlib both draw it."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from measures.inference.change import has_direction
from measures.presentation.wording.vocabulary import Words
from measures.table import Table

# After Okabe and Ito's colour-blind-safe set; each shows on white and on near-black.
PALETTE = ("#1A80BF", "#E08A00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#9A8F00", "#8A8F98")
BLUE, ORANGE, GREEN, _, RED, _, _, GREY = PALETTE
INK = "currentColor"
"""The colour of the surrounding text, which differs between light and dark."""

MarkKind = Literal["line", "band", "ribbon", "point", "segment", "box", "text"]
"""A line joins (x, y) in order; a band fills from y to y2; a segment or a box runs from (x, y) to
(x2, y2). A ribbon curves between those two, and hangs ``size`` below them."""


@dataclass(frozen=True)
class Axis:
    """With ``categories``, position k is the k-th category, from the left or from the top."""

    title: str
    domain: tuple[float, float]
    categories: tuple[str, ...] = ()
    percent: bool = False
    hidden: bool = False
    opposite: bool = False
    """On top instead of below."""
    lines: int = 3
    """How many lines of text a category's name has room for."""
    grid: bool = True

    def ticks(self, characters: int) -> dict[int, list[str]]:
        """The categories to name, each as lines of text; past 40, only some are named."""
        step = math.ceil(len(self.categories) / 40) or 1
        return {
            k: wrapped(self.categories[k], characters, self.lines)
            for k in range(0, len(self.categories), step)
        }


@dataclass(frozen=True)
class Layer:
    kind: MarkKind
    rows: tuple[dict[str, Any], ...]
    """One a mark: x and y and, as needed, x2, y2, text, hover, fill (the mark's own colour) and
    pair (marks with the same one are picked out together). A box with a pick can be clicked."""
    colour: str = INK
    legend: str = ""
    opacity: float = 1.0
    dashed: bool = False
    small: bool = False
    """Thin lines, small points, small text."""
    align: Literal["left", "center", "right"] = "center"
    spare: int = 0
    """If not 0, a text is cut short so as to leave this many pixels of the plot's width."""


@dataclass(frozen=True)
class Chart:
    title: str
    alt: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    height: int = 280
    """Of the plotting area, in pixels."""
    caption: str = ""
    id: str = field(default="", kw_only=True)
    picks: tuple[str, ...] = field(default=(), kw_only=True)
    """What a click chooses, by the number in a mark's ``pick``."""

    @property
    def legend(self) -> dict[str, str]:
        return {layer.legend: layer.colour for layer in self.layers if layer.legend and layer.rows}


def direction_colour(table: Table, down: bool) -> str:
    """Blue for the way that sounds the better, or else towards the first category; orange back."""
    return BLUE if down == Words(table).favours_down else ORANGE


def category_colours(table: Table) -> list[str]:
    """Along a scale, from the colour of one direction through grey to that of the other."""
    if not has_direction(table):
        return [PALETTE[k % len(PALETTE)] for k in range(table.size)]
    stops = np.array(
        [(20, 100, 165), (120, 185, 230), (176, 180, 188), (240, 180, 85), (200, 105, 0)]
    )
    along = (
        np.linspace(0, 4, table.size)
        if Words(table).favours_down
        else np.linspace(4, 0, table.size)
    )
    mixed = np.array([np.interp(along, range(5), channel) for channel in stops.T]).T
    return [f"#{r:02x}{g:02x}{b:02x}" for r, g, b in mixed.round().astype(int).tolist()]


def marks(x: ArrayLike, y: ArrayLike, **more: Any) -> tuple[dict[str, Any], ...]:
    """Rows for a layer, from columns or single values. Marks with no position are left out."""
    fields = {"x": x, "y": y, **more}
    columns = {key: np.array(v, dtype=object, ndmin=1).tolist() for key, v in fields.items()}
    places = fields.keys() & {"x", "y", "x2", "y2"}
    columns |= {key: list(map(round_for_chart, columns[key])) for key in places}
    length = next((len(column) for column in columns.values() if len(column) != 1), 1)
    full = (column * length if len(column) == 1 else column for column in columns.values())
    rows = (dict(zip(fields, row, strict=True)) for row in zip(*full, strict=True))
    if all(math.isfinite(sum(columns[key])) for key in places):
        return tuple(rows)
    return tuple(row for row in rows if all(math.isfinite(row[key]) for key in places))


@lru_cache(maxsize=1024)  # which also lets the marks of a large heat map share their numbers
def round_for_chart(value: float) -> float:
    return float(f"{value:.7g}") + 0.0


def value_axis(title: str, *shown: ArrayLike, percent: bool = False) -> Axis:
    """An axis that holds the given values with a little room, but none beyond an end at 0."""
    values = np.concatenate([np.ravel(part) for part in shown]).astype(float)
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    room = 0.06 * (high - low) or 0.1 * abs(high) or 0.1
    return Axis(title, (low - room if low else 0.0, high + room), percent=percent)


def category_axis(
    title: str, categories: Iterable[str], pixels: int, *, opposite: bool = False
) -> Axis:
    """An axis whose categories share a length of ``pixels``."""
    names = tuple(categories)
    lines = min(3, max(1, pixels // (16 * len(names))))
    return Axis(title, (-0.5, len(names) - 0.5), names, opposite=opposite, lines=lines)


def canvas(low: float, high: float) -> Axis:
    """An unseen axis, for diagrams."""
    return Axis("", (low, high), hidden=True)


def rule(x: float | Axis, y: float | Axis, **style: Any) -> Layer:
    """A dashed reference line at one coordinate, along the whole of the other axis."""
    (x1, x2), (y1, y2) = (v.domain if isinstance(v, Axis) else (v, v) for v in (x, y))
    style = {"colour": GREY, "dashed": True, "small": True, **style}
    return Layer("segment", marks(x1, y1, x2=x2, y2=y2), **style)


def wrapped(text: str, characters: int, lines: int) -> list[str]:
    """``characters`` counts Latin letters; an East Asian character takes the room of two."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    fitting = max(1, characters * len(text) // (len(text) + wide or 1))
    parts = textwrap.wrap(text, fitting, break_on_hyphens=False) or [""]
    return parts if len(parts) <= lines else [*parts[: lines - 1], parts[lines - 1] + "…"]
