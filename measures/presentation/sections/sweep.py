"""The λ sweep: one family's three means against λ, and the pairs that drive them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from measures.definitions import MEASURES, Measure
from measures.errors import TableError
from measures.inference.calibration.null_fit import null_model
from measures.models import MODELS
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Formula, Heading, Row, Switch, Text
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
from measures.presentation.finding import Case, Finding
from measures.presentation.results.view import Shown, View, shown_by
from measures.presentation.sections.differences import between_groups
from measures.presentation.sections.drivers import driving_pairs
from measures.presentation.sections.splits import among_others, splits
from measures.presentation.sentences import sizes
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.verdicts.sizes import size as size_of
from measures.presentation.wording import (
    TOO_FEW,
    count,
    limits,
    listed,
    lower_first,
    number,
    percent,
    quoted,
)
from measures.presentation.wording.papers import PAPERS
from measures.table import Table

PAPER_LAMS = (-0.5, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0)
_GRID = tuple(sorted({-0.9, -0.75, -0.25, 0.25, 0.75, *PAPER_LAMS}))
_X = Axis("Sensitivity λ", (-1, 3))


class _Lens(NamedTuple):
    """How to speak of the measures over one kind of pair."""

    subject: str
    relation: str
    compares: str
    adds: str


_LENSES = {
    "category": _Lens(
        "The two distributions",
        "apart",
        "This sets each category’s row total against its column total.",
        "Unlike the net change, it also sees gains and losses that cancel along the scale.",
    ),
    "cut": _Lens(
        "The crossings of each step",
        "from balance",
        "At each step of the scale, this sets those who cross it one way against those who cross "
        "back, however few they are.",
        "Unlike the net change, it also sees steps that lean opposite ways.",
    ),
    "pair of cells": _Lens(
        "The moves and the moves back",
        "from balance",
        "This sets each move against the same move back, however few make either.",
        "Unlike the net change, it also sees moves that cancel, or go round in a circle.",
    ),
    "corner": _Lens(
        "The moves over each stretch",
        "from balance",
        "For each stretch of the scale, this sets those who span it one way against those who "
        "span it back, however few they are.",
        "Unlike the net change, it also sees long and short moves that lean opposite ways.",
    ),
    "triple": _Lens(
        "Trips round three categories",
        "from balance",
        "This sets going round three categories one way against going round the other.",
        "Unlike the net change, it ignores categories that merely grow or shrink.",
    ),
}
Points = dict[tuple[Table, str], list[tuple[float, float, float]]]


def _families() -> dict[str, list[Measure]]:
    grouped: dict[object, list[Measure]] = {}
    for measure in MEASURES.values():
        if measure.takes_lambda:
            grouped.setdefault(measure.pairs, []).append(measure)
    return {members[0].name: members for members in grouped.values()}


FAMILIES = _families()
"""The measures that share their pairs and take a λ, under the first one's name."""


def family_title(family: str) -> str:
    first = MEASURES[family]
    return f"{MODELS[null_model(first)].title}, over {first.pairs[0].plural}"


@shown_by("japan-occupation-1955")
def section(view: View, family: str, means: str = "apart", scale: str = "value") -> Blocks:
    members = FAMILIES[family]
    names = [measure.name for measure in members]
    sentences.require_counts(view.table)
    tables, left_out = view.suited(members[0].check)
    curves = {table: view.curves(table, names, _GRID) for table in tables}
    if view.lam in _GRID:
        here = {name: curve[_GRID.index(view.lam)] for name, curve in curves[view.table].items()}
    else:
        here = view.estimates(view.table, names)
    if math.isnan(here[family].value):
        raise TableError(" ".join(here[family].notes))
    size, lens = size_of(view, here[family]), _LENSES[members[0].pairs[0].noun]
    yield _answer(view, lens, size)
    yield sizes.beside_net_change(view, lens.compares, lens.adds, size)
    points = {
        (table, name): [_point(one, scale) for one in curve]
        for table, found in curves.items()
        for name, curve in found.items()
    }
    if not np.isnan(shown := np.array(list(points.values()))).all():
        y = value_axis("Departure (0 to 1)", 0, shown)
        if scale == "split":
            y = replace(value_axis("Equivalent split", 0.5, shown), percent=True)
        if len(members) > 1:
            yield Switch(
                "The three means", "means", (("apart", "Means apart"), ("together", "On one chart"))
            )
        yield Switch(
            "The axis", "scale", (("value", "Scale from 0 to 1"), ("split", "Equivalent split"))
        )
        if means == "together" and len(members) > 1:
            yield _overlay(view, members, points, y)
        else:
            yield Row(tuple(_curve_chart(view, measure, curves, points, y) for measure in members))
    yield from between_groups(view)
    yield Text(_in_full(view, members, here))
    if scale == "split" and not here[family].vague:
        yield among_others(view, here[family])
    yield from left_out
    yield from sentences.remarks(view, view.table, here.values())
    yield from sentences.table_notes(tables)
    if view.table.size > 2 and not here[family].vague:  # two categories share one gap
        yield from driving_pairs(view, members)
    yield Heading("The numbers at the usual values of λ")
    for measure in members:
        rows = [
            (t, one) for t in tables for one in curves[t][measure.name] if one.lam in PAPER_LAMS
        ]
        numbers = sentences.estimates_sheet(view, measure.title, rows, f"{measure.name}-in-numbers")
        yield Aside(measure.title, (numbers,))
    yield _about_lambda(members)
    yield snippet(
        tables,
        f"for measure in {names}:",
        f"    print(measures.sweep(table, measure, {list(PAPER_LAMS)}, {options(view)}))",
    )


def _answer(view: View, lens: _Lens, size: Finding) -> Text:
    text = f"{lens.subject} are {sizes.on_scale(size, lens.relation)}. {sizes.verdict(size)}"
    if size.case is Case.TOO_FEW:
        text = f"There are {TOO_FEW} how far this table is from balance."
    answer = Text(text.strip(), "answer", findings=(size,))
    missed = size.mixed and not size.excludes_zero
    if missed and size.names == ("mh",) and view.table.ordered and view.table.size > 2:
        link = "This measure ignores the order of the categories. Use the one that follows it"
        return replace(answer, page="sweep", settings=(("family", "mh-ordinal"),), link=link)
    return answer


def _point(one: Shown, scale: str) -> tuple[float, float, float]:
    return splits(one) if scale == "split" and not one.vague else one.plotted


def _overlay(view: View, members: Sequence[Measure], points: Points, y: Axis) -> Chart:
    """The current table's three means."""
    layers, said = [rule(view.lam, y)], []
    for measure, colour in zip(members, ("#7B68C8", GREEN, RED), strict=True):
        values, low, high = zip(*points[view.table, measure.name], strict=True)
        name, style = measure.mean.name.capitalize(), percent if y.percent else number
        hover = [
            f"{name}, λ = {count(lam)}: {style(x)}" for lam, x in zip(_GRID, values, strict=True)
        ]
        said.append(hover[_GRID.index(0)])
        if measure is members[0]:
            layers.append(Layer("band", marks(_GRID, low, y2=high), colour, opacity=0.18))
        layers += [
            Layer("line", marks(_GRID, values), colour),
            Layer("point", marks(_GRID, values, hover=hover), colour, name, small=True),
        ]
    title = f"The three means, for {view.table.name}" if len(view.tables) > 1 else "The three means"
    caption = f"{members[0].short_title}."
    if view.table.n:
        caption += (
            f" The band is the arithmetic mean’s {view.method}; the means apart show all three."
        )
    return Chart(title, f"{title} against λ. {listed(said)}.", _X, y, tuple(layers), 280, caption)


def _in_full(view: View, members: Sequence[Measure], here: dict[str, Shown]) -> str:
    first, *others = members
    rows, columns = sentences.variables(view.table)
    pairs = first.pairs[0]
    text = (
        f"On a scale from 0 to 1, the departure of {rows} and {columns} from "
        f"{lower_first(MODELS[null_model(first)].title)}, averaged over {pairs.plural} at "
        f"λ = {count(view.lam)}, is {sentences.with_interval(view, here[first.name])}."
    )
    if here[first.name].vague or not others:
        return text
    means = listed(f"the {m.mean.name} mean is {number(here[m.name].value)}" for m in others)
    return f"{text} Asking only whether some {pairs.noun} balances, {means}."


def _curve_chart(
    view: View,
    measure: Measure,
    curves: dict[Table, dict[str, list[Shown]]],
    points: Points,
    y: Axis,
) -> Chart:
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
        said.append(hover[_GRID.index(0)])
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


def _about_lambda(members: Sequence[Measure]) -> Aside:
    papers = dict.fromkeys(measure.paper for measure in members if measure.paper)
    sources = [PAPERS[paper].reference for paper in papers] or [
        f"{PAPERS['saito-2022'].short} describe these measures in words. None of the five papers "
        "prints a figure to check them against."
    ]
    return Aside(
        "What λ does, and the formulas",
        (
            Text(
                "λ sets how much a mild imbalance counts next to a total one. Near −1 only "
                "one-sided pairs register; around 1.5 mild imbalances count the most. λ = 0 is the "
                "usual choice, and λ = 1 and 2 give the same value. No λ is the right one: a "
                "finding that holds across the chart does not depend on it."
            ),
            Text("Each pair of masses a and b, with u = a / (a + b) and v = 1 − u, is scored:"),
            Formula(r"s = 1 - \frac{2^\lambda}{2^\lambda - 1}(1 - u^{\lambda+1} - v^{\lambda+1})"),
            Text("The scores are averaged with weights w in proportion to a + b:"),
            Formula(r"A = \sum w s, \quad G = \prod s^{w}, \quad H = 1 / \sum (w / s)"),
            *(Text(source, "note") for source in sources),
        ),
    )
