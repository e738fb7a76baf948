"""Groups and waves of scores in pictures, which stay readable however many values there are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from measures.inference.mean_change import mean_change
from measures.presentation.charts import (
    BLUE,
    GREEN,
    GREY,
    PALETTE,
    Chart,
    Layer,
    category_axis,
    marks,
    plots,
    value_axis,
)
from measures.presentation.finding import Finding
from measures.presentation.wording import count, level_text, limits, listed, number
from measures.presentation.wording.vocabulary import Words
from measures.result import Floats
from measures.studies.adjusted import parallel_lines
from measures.studies.means import wave_means
from measures.studies.waves import Waves
from measures.table import Table
from measures.table.values import values_of

_MOST_DOTS = 600  # in a group, past which they would hide the lines
_LANE_HEIGHT, _TALLEST = 30, 1100  # pixels
_NUDGE = 0.004  # of an axis, so that one group's dots do not cover the other's


class _Lane(NamedTuple):
    """For each row of a chart, the values of a score and the share who have each."""

    name: str
    colour: str
    rows: Sequence[tuple[Floats, Floats]]


def _five_numbers(values: Floats, shares: Floats) -> list[float]:
    """Give the least, the lower quartile, the mean, the upper quartile and the greatest."""
    order = np.argsort(values)
    reached = np.searchsorted(shares[order].cumsum(), [0.25 - 1e-12, 0.75 - 1e-12])
    (lower, upper), held = values[order][reached], values[shares > 0]
    return [held.min(), lower, float(shares @ values), upper, held.max()]


def _boxes(title: str, rows: Sequence[str], lanes: Sequence[_Lane]) -> Chart:
    height = min(_TALLEST, len(rows) * (_LANE_HEIGHT * len(lanes) + 20))
    room = 0.76 / len(lanes)
    layers, ranges, descriptions = [], [], []
    for k, lane in enumerate(lanes):
        figures = np.array([_five_numbers(*row) for row in lane.rows])
        least, lower, mean, upper, greatest = figures.T
        y = np.arange(len(rows)) + room * (k - (len(lanes) - 1) / 2)
        hover = [
            f"{row}, {lane.name}: mean {number(m)}, middle half {count(a)} to {count(b)}"
            for row, m, a, b in zip(rows, mean, lower, upper, strict=True)
        ]
        boxes = marks(lower, y - 0.36 * room, x2=upper, y2=y + 0.36 * room, hover=hover)
        layers += [
            Layer("segment", marks(least, y, x2=greatest, y2=y), lane.colour, small=True),
            Layer("box", boxes, lane.colour, lane.name if len(lanes) > 1 else "", opacity=0.75),
            Layer("point", marks(mean, y, hover=hover)),
        ]
        ranges += [least, greatest]
        descriptions += hover
    return Chart(
        title,
        f"{title}. {listed(descriptions, 9)}.",
        value_axis("Score", *ranges),
        category_axis("", rows, height),
        tuple(layers),
        height,
        "A dot is the mean, a box holds the middle half, and a line spans everyone.",
    )


def _names_with_n(tables: Sequence[Table]) -> list[str]:
    return [f"{table.name} (N = {count(table.n or 0)})" for table in tables]


def scores_by_group(tables: Sequence[Table]) -> Chart:
    """Draw each group's scores on both occasions, as boxes. Blue and orange stand for groups."""
    lanes = [
        _Lane(title, colour, [(values_of(x), x.proportions.sum(axis)) for x in tables])
        for title, colour, axis in zip(Words(tables[0]).titles, (GREY, GREEN), (1, 0), strict=True)
    ]
    return _boxes("The scores in each group", _names_with_n(tables), lanes)


def changes_by_group(tables: Sequence[Table], level: float) -> Chart:
    """Draw each group's mean change, with the interval that its own Overview gives."""
    changes = [mean_change(table, level) for table in tables]
    values, low, high = np.array([(one.value, one.low, one.high) for one in changes]).T
    return plots.forest(
        "The mean change in each group",
        _names_with_n(tables),
        [plots.Series("Mean change", BLUE, values, low, high)],
        x_title="Mean change, in points",
        caption=f"Above 0 is a rise. Each {level_text(level)} interval is for one group alone.",
    )


def ends_by_start(group: Table, control: Table) -> Chart:
    """Draw final against starting scores, with the two lines whose gap is the adjusted one."""
    words, tables = Words(control), (group, control)
    lines, (start, end) = parallel_lines(tables), words.titles
    filled = [values_of(x)[np.array(np.nonzero(x.counts))] for x in tables]  # starts, then ends
    spans = [np.array([starts.min(), starts.max()]) for starts, _ in filled]
    fitted = [lines.ends[k] + lines.slope * (spans[k] - lines.starts[k]) for k in (0, 1)]
    x = value_axis(start, *spans)
    y = value_axis(end, *fitted, *(ends for _, ends in filled))
    dotted = all(len(starts) <= _MOST_DOTS for starts, _ in filled)
    layers = []
    for k, (starts, ends) in enumerate(filled):
        if dotted:
            beside = np.clip(starts + (2 * k - 1) * _NUDGE * np.ptp(x.domain), *x.domain)
            layers.append(Layer("point", marks(beside, ends), PALETTE[k], opacity=0.55, small=True))
        layers.append(Layer("line", marks(spans[k], fitted[k]), PALETTE[k], tables[k].name))
    title = f"How {words.started_alike} ended"
    caption = "The vertical gap between the lines is the adjusted difference."
    if dotted:
        caption += f" A dot is one or more {words.subjects}."
    alt = f"{title}: parallel lines for {group.name} and {control.name}, "
    return Chart(title, f"{alt}{number(abs(lines.gap))} apart.", x, y, tuple(layers), 280, caption)


def gaps_from_control(control: Table, gaps: Sequence[Finding], level: float) -> Chart:
    """Draw each group against the control, with intervals that hold all together."""
    values, low, high = np.array([(one.value, one.low, one.high) for one in gaps]).T
    return plots.forest(
        f"Each group against {control.name}",
        [one.names[0] for one in gaps],
        [plots.Series(f"Minus {control.name}", BLUE, values, low, high)],
        x_title="Difference in points",
        caption=f"Above 0 is higher than {control.name}. The {level_text(level)} intervals allow "
        f"for there being {len(gaps)} comparisons.",
    )


def _group_name(group: Waves) -> str:
    return f"{group.group or 'All'} (N = {count(group.tables[0].n or 0)})"


def scores_by_wave(groups: Sequence[Waves]) -> Chart:
    """Draw the scores at each wave, as boxes. The groups must have the same waves."""
    lanes = [
        _Lane(_group_name(x), colour, [(values_of(x.tables[0]), shares) for shares in x.shares])
        for x, colour in zip(groups, PALETTE, strict=False)
    ]
    return _boxes("The scores at each wave", groups[0].names, lanes)


def means_by_wave(groups: Sequence[Waves], level: float) -> Chart:
    """Draw a line of means for each group. The groups must have the same waves."""
    names, layers, shown, descriptions = groups[0].names, [], [], []
    for k, (group, colour) in enumerate(zip(groups, PALETTE, strict=False)):
        value, low, high, _, _ = np.array(wave_means(group, level)).T
        x = np.arange(len(names)) + 0.07 * (k - (len(groups) - 1) / 2)
        hover = [
            f"{_group_name(group)}, {name}: {number(mean)} ({limits(a, b)})"
            for name, mean, a, b in zip(names, value, low, high, strict=True)
        ]
        layers += [
            Layer("segment", marks(x, low, x2=x, y2=high), colour, small=True),
            Layer("line", marks(x, value), colour, _group_name(group) if groups[1:] else ""),
            Layer("point", marks(x, value, hover=hover), colour),
        ]
        shown += [value, low, high]
        descriptions += hover
    return Chart(
        "The mean at each wave",
        f"The mean at each wave. {listed(descriptions, 9)}.",
        category_axis("", names, 400),
        value_axis("Mean score", *shown),
        tuple(layers),
        240,
        f"Each mean has its {level_text(level)} interval. Two can overlap though the change "
        "between them is clear.",
    )
