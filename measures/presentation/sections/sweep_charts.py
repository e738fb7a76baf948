"""The λ sweep's curves: a chart for each mean, or the three means on one."""

from collections.abc import Sequence

import numpy as np

from measures.definitions import Measure
from measures.presentation.blocks import Blocks, Row, Switch
from measures.presentation.charts import (
    GREEN,
    RED,
    Axis,
    Chart,
    Layer,
    marks,
    rule,
    value_axis,
)
from measures.presentation.results.estimates import ShownEstimate
from measures.presentation.results.view import View
from measures.presentation.sections.equivalent_split import splits
from measures.presentation.wording import (
    TOO_FEW,
    count,
    limits,
    listed,
    number,
    percent,
    quoted,
)
from measures.table import Table

PAPER_LAMS = (-0.5, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0)
GRID = tuple(sorted({-0.9, -0.75, -0.25, 0.25, 0.75, *PAPER_LAMS}))
_X = Axis("Sensitivity λ", (-1, 3))

Curves = dict[Table, dict[str, list[ShownEstimate]]]
"""For each table and measure, an estimate at each λ of the grid."""
Points = dict[tuple[Table, str], list[tuple[float, float, float]]]
"""The same, as values and limits on the chosen axis."""


def curve_charts(
    view: View, members: Sequence[Measure], curves: Curves, means: str, scale: str
) -> Blocks:
    """With the switches for ``means`` and ``scale``. Nothing if every estimate is too vague."""
    points = {
        (table, name): [_point(one, scale) for one in curve]
        for table, found in curves.items()
        for name, curve in found.items()
    }
    plotted = np.array(list(points.values()))
    if np.isnan(plotted).all():
        return
    if scale == "split":
        y = value_axis("Equivalent split", 0.5, plotted, percent=True)
    else:
        y = value_axis("Departure (0 to 1)", 0, plotted)
    if len(members) > 1:
        ways = (("apart", "Means apart"), ("together", "On one chart"))
        yield Switch("The three means", "means", ways)
    ways = (("value", "Scale from 0 to 1"), ("split", "Equivalent split"))
    yield Switch("The axis", "scale", ways)
    if means == "together" and len(members) > 1:
        yield _overlay(view, members, points, y)
    else:
        yield Row(tuple(_curve_chart(view, measure, curves, points, y) for measure in members))


def _point(one: ShownEstimate, scale: str) -> tuple[float, float, float]:
    return splits(one) if scale == "split" and not one.vague else one.plotted


def _overlay(view: View, members: Sequence[Measure], points: Points, y: Axis) -> Chart:
    """The current table's three means."""
    layers, said = [rule(view.lam, y)], []
    for measure, colour in zip(members, ("#7B68C8", GREEN, RED), strict=True):
        values, low, high = zip(*points[view.table, measure.name], strict=True)
        name, style = measure.mean.name.capitalize(), percent if y.percent else number
        hover = [
            f"{name}, λ = {count(lam)}: {style(x)}" for lam, x in zip(GRID, values, strict=True)
        ]
        said.append(hover[GRID.index(0)])
        if measure is members[0]:
            layers.append(Layer("band", marks(GRID, low, y2=high), colour, opacity=0.18))
        layers += [
            Layer("line", marks(GRID, values), colour),
            Layer("point", marks(GRID, values, hover=hover), colour, name, small=True),
        ]
    title = f"The three means, for {view.table.name}" if len(view.tables) > 1 else "The three means"
    caption = f"{members[0].short_title}."
    if view.table.n:
        caption += (
            f" The band is the arithmetic mean’s {view.method}; the means apart show all three."
        )
    return Chart(title, f"{title} against λ. {listed(said)}.", _X, y, tuple(layers), 280, caption)


def _curve_chart(view: View, measure: Measure, curves: Curves, points: Points, y: Axis) -> Chart:
    layers, said = [rule(view.lam, y)], []
    for table, found in curves.items():
        curve, colour = found[measure.name], view.colour(table)
        lams = [one.lam for one in curve]
        values, low, high = zip(*points[table, measure.name], strict=True)
        hover = [
            f"{table.name}, λ = {count(one.lam)}: {TOO_FEW if one.vague else number(one.value)} "
            f"({limits(one.low, one.high)})"
            for one in curve
        ]
        legend = table.name if len(curves) > 1 else ""
        said.append(hover[GRID.index(0)])
        layers += [
            Layer("band", marks(lams, low, y2=high), colour, opacity=0.2),
            Layer("line", marks(lams, values), colour),
            Layer("point", marks(lams, values, hover=hover), colour, legend, small=True),
        ]
    blank = [t.name for t, found in curves.items() if any(o.vague for o in found[measure.name])]
    caption = f"{measure.short_title}, with {view.method}s."
    if blank:
        whose = f" for {listed(map(quoted, blank))}" if len(curves) > 1 else ""
        caption += f" Where nothing is drawn{whose}, there are {TOO_FEW}."
    return Chart(
        f"{measure.mean.name.capitalize()} mean",
        f"{measure.title} against λ. {listed(said)}.",
        _X,
        y,
        tuple(layers),
        240,
        caption,
        id=measure.name,
    )
