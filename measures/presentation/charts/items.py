"""A questionnaire in pictures: a row an item, with its name on a line above its marks.

That leaves a long question the whole width, even on a phone. Row k lies between y = −k and −k − 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from measures.inference.change import has_direction
from measures.presentation.charts import (
    BLUE,
    GREY,
    INK,
    Axis,
    Chart,
    Layer,
    canvas,
    category_colours,
    direction_colour,
    marks,
)
from measures.presentation.finding import Finding
from measures.presentation.wording import listed, percent
from measures.presentation.wording.items import abridged
from measures.result import Floats
from measures.table import Table
from measures.table.values import values_of

_NAME, _LANE, _GAP = 20, 13, 7  # pixels: the line for the name, each lane of marks, the space after
_LONGEST_NAME = 130  # characters: what fits across a wide screen. A narrower one cuts the end.
_FADED = 0.4


@dataclass(frozen=True)
class Rows:
    """``figures`` stand at the right of the names, and ``details`` show on pointing at a row."""

    names: Sequence[str]
    figures: Sequence[str]
    details: Sequence[str]
    lanes: int = 1
    first_rank: int = 1
    picks: Sequence[str] = ()
    """What a click on each row chooses, if not its name."""

    @property
    def pixels(self) -> int:
        return _NAME + self.lanes * _LANE + _GAP

    def lane(self, k: int = 0) -> tuple[Floats, float]:
        """The middle of one lane in every row, and half the thickness of a bar in it."""
        middle = (_NAME + (k + 0.5) * _LANE) / self.pixels
        return -np.arange(len(self.names), dtype=np.float64) - middle, 0.44 * _LANE / self.pixels

    def chart(self, title: str, x: Axis, layers: Sequence[Layer], caption: str) -> Chart:
        tops, (left, right) = -np.arange(len(self.names)), x.domain
        line = tops - 0.55 * _NAME / self.pixels
        names = [
            f"{rank}. {abridged(name, _LONGEST_NAME)}"
            for rank, name in enumerate(self.names, self.first_rank)
        ]
        hover = [f"{name}: {detail}" for name, detail in zip(self.names, self.details, strict=True)]
        zero = marks(0, tops - _NAME / self.pixels, x2=0, y2=tops - 1 + _GAP / 2 / self.pixels)
        spare = 8 + 7 * max(map(len, self.figures))
        whole_rows = marks(left, tops, x2=right, y2=tops - 1, hover=hover, pick=(-tops).tolist())
        return Chart(
            title,
            f"{title}. {listed(hover, 6)}.",
            x,
            canvas(-len(names), 0),
            (
                Layer("segment", marks(left, tops, x2=right, y2=tops), opacity=0.08, small=True),
                *layers,
                Layer("segment", zero, small=True),
                Layer("text", marks(left, line, text=names), align="left", spare=spare),
                Layer("text", marks(right, line, text=list(self.figures)), align="right"),
                Layer("box", whole_rows, opacity=0.0),
            ),
            self.pixels * len(names),
            caption,
            picks=tuple(self.picks or self.names),
        )


def both_ways(title: str, *shown: Floats, percent: bool = True) -> Axis:
    """On top, where it is seen however many rows follow, and with 0 well inside it."""
    values = np.concatenate([np.ravel(part) for part in shown])
    low, high = np.nanmin([0, *values]), np.nanmax([0, *values])
    room = 0.04 * (high - low) or 0.1
    domain = (float(min(low, -high / 4) - room), float(max(high, -low / 4) + room))
    return Axis(title, domain, percent=percent, opposite=True, grid=False)


def intervals(
    found: Sequence[Finding | None], lane: Floats, colour: str = INK, legend: str = ""
) -> list[Layer]:
    value, low, high = figures_of(found)
    return [
        Layer("segment", marks(low, lane, x2=high, y2=lane), colour),
        Layer("point", marks(value, lane), colour, legend),
    ]


def figures_of(found: Sequence[Finding | None]) -> Floats:
    """The values, the lower limits and the upper limits, with NaN where there is no finding."""
    return np.array([(x.value, x.low, x.high) if x else (math.nan,) * 3 for x in found]).T


def moves(
    rows: Rows, shares: Floats, clear: Sequence[bool], legend: Sequence[tuple[str, str]]
) -> list[Layer]:
    """Bars that run out from 0: down to the left, up to the right, and those who stayed beyond.

    ``shares`` has a row an item: down, same, up. ``legend`` has a title and a colour for each.
    """
    (down, same, up), (lane, half) = shares.T, rows.lane()
    ends = reach(shares)

    def bars(start: Floats, stop: Floats, which: Floats) -> tuple[dict[str, object], ...]:
        return marks(np.where(which, start, np.nan), lane - half, x2=stop, y2=lane + half)

    solid, everyone, zero = np.array(clear), np.ones(len(same)), np.zeros(len(same))
    (lower, below), (stayed, grey), (higher, above) = legend
    outer = bars(ends[0], -down, everyone) + bars(up, ends[1], everyone)
    return [
        Layer("box", bars(-down, zero, everyone), below, lower, _FADED),
        Layer("box", outer, grey, stayed, 0.22),
        Layer("box", bars(zero, up, everyone), above, higher, _FADED),
        Layer("box", bars(-down, zero, solid), below),
        Layer("box", bars(zero, up, solid), above),
    ]


def reach(shares: Floats) -> Floats:
    """The left and the right ends of the bars of ``moves``."""
    down, same, up = shares.T
    return np.array([-down - same / 2, up + same / 2])


def answers(
    title: str, rows: Rows, tables: Sequence[Table], occasions: tuple[str, str], caption: str
) -> Chart:
    """Diverging bars for items on one scale, with the middle of the scale at 0."""
    first = tables[0]
    colours, layers, extent = category_colours(first), [], []
    # How much of each category lies below the middle: half of the middle one, if there is one.
    lower_half = np.clip(first.size / 2 - np.arange(first.size), 0, 1)
    before = np.array([table.proportions.sum(1) for table in tables])
    after = np.array([table.proportions.sum(0) for table in tables])
    for side, shares in enumerate((before, after)):
        start = -(shares @ lower_half) if has_direction(first) else np.zeros(len(tables))
        stops = start[:, None] + shares.cumsum(1)
        lane, half = rows.lane(side)
        for k, label in enumerate(first.labels):
            boxes = marks(stops[:, k] - shares[:, k], lane - half, x2=stops[:, k], y2=lane + half)
            layers.append(Layer("box", boxes, colours[k], label))
        extent += [start, stops[:, -1]]
    # Room at the left for the names of the occasions.
    margin = np.min(extent, keepdims=True) - 0.2 * np.ptp(extent)
    x = both_ways("Share of the answers", *extent, margin)
    return rows.chart(title, x, [*layers, *_lane_names(rows, x, occasions)], caption)


def _lane_names(rows: Rows, x: Axis, occasions: tuple[str, str]) -> list[Layer]:
    texts = (
        marks(x.domain[0], rows.lane(side)[0], text=abridged(name, 12))
        for side, name in enumerate(occasions)
    )
    return [Layer("text", text, small=True, align="left") for text in texts]


def shares_right(
    title: str,
    rows: Rows,
    tables: Sequence[Table],
    clear: Sequence[bool],
    occasions: tuple[str, str],
    caption: str,
) -> Chart:
    """Draw the share right each time. Its tip is those who were right only that time."""
    cells = np.array([x.proportions if x.counts.any() else np.full((2, 2), np.nan) for x in tables])
    both = cells[:, 1, 1]
    tips = (
        ("Unlearnt it", direction_colour(tables[0], down=True), cells[:, 1, 0]),
        ("Learnt it", direction_colour(tables[0], down=False), cells[:, 0, 1]),
    )
    layers = []
    for side, (legend, colour, tip) in enumerate(tips):
        lane, half = rows.lane(side)
        top, bottom, stop = lane - half, lane + half, both + tip
        layers += [
            Layer("box", marks(0, top, x2=both, y2=bottom), GREY, "Right both times", _FADED),
            Layer("box", marks(both, top, x2=stop, y2=bottom), colour, legend, _FADED),
            Layer("box", marks(np.where(clear, both, np.nan), top, x2=stop, y2=bottom), colour),
        ]
    # The room at the left is for the names of the occasions.
    x = Axis("Share who answered right", (-0.095, 1), percent=True, opposite=True, grid=False)
    return rows.chart(title, x, [*layers, *_lane_names(rows, x, occasions)], caption)


def spreads(
    title: str, rows: Rows, tables: Sequence[Table], occasions: tuple[str, str], caption: str
) -> Chart:
    """Draw the range, the middle half and the mean of scores on one scale, each time."""
    values, layers = values_of(tables[0]), []
    for side, colour in enumerate((GREY, BLUE)):
        shares = np.array([table.proportions.sum(1 - side) for table in tables])
        lowest, lower, upper, highest = (
            values[(shares.cumsum(1) >= part - 1e-12).argmax(1)] for part in (2e-12, 0.25, 0.75, 1)
        )
        lane, half = rows.lane(side)
        layers += [
            Layer("segment", marks(lowest, lane, x2=highest, y2=lane), colour, small=True),
            Layer("box", marks(lower, lane - half, x2=upper, y2=lane + half), colour, "", _FADED),
            Layer("point", marks(shares @ values, lane), colour, occasions[side]),
        ]
    room = 0.04 * float(np.ptp(values))
    domain = (float(min(values[0], 0) - room), float(max(values[-1], 0) + room))
    return rows.chart(title, Axis("Score", domain, opposite=True, grid=False), layers, caption)


def answer_details(table: Table) -> str:
    before, after = table.proportions.sum(1), table.proportions.sum(0)
    each = zip(table.labels, before, after, strict=True)
    return "; ".join(f"{label} {percent(a)} to {percent(b)}" for label, a, b in each)
