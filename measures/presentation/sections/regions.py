"""The vector Λ: size and direction of a shift, with confidence regions."""

from dataclasses import replace

import numpy as np

from measures.definitions.split import split_of
from measures.errors import TableError
from measures.inference.difference import BIAS_NOTE, comparability_notes
from measures.inference.region import Region, resampled_points
from measures.presentation import sentences
from measures.presentation.blocks import (
    Aside,
    Blocks,
    Formula,
    Heading,
    Row,
    Sheet,
    Text,
    notes,
    sheet,
)
from measures.presentation.charts import Chart, Layer, marks, rule
from measures.presentation.charts.regions import fitted_axes, outlined, position, whole_range
from measures.presentation.results.study import dependence
from measures.presentation.results.view import View, shown_by, too_few
from measures.presentation.sentences import forms
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.sentences.splits import BALANCE
from measures.presentation.wording import TOO_FEW, level_text, listed, number, quoted
from measures.presentation.wording.papers import PAPERS
from measures.presentation.wording.vocabulary import Words, split_text
from measures.table import Table

_FORMS = (False, True)


@shown_by("japan-occupation-1955")
def section(view: View, reverse: bool = False, resampled: bool = False) -> Blocks:
    sentences.require_counts(view.table)
    tables, left_out = view.suited(_check)
    regions = _regions(view, reverse)
    if np.isnan(regions[view.table].center).any():
        raise TableError(regions[view.table].notes[-1])
    yield Text(_answer(view, reverse), "answer")
    if layers := _outlines(view, regions):
        zoomed = zoomed_chart(view, "Zoomed to fit", reverse, resampled)
        yield Row((zoomed, whole_range(layers, reverse, _positions(regions), Words(view.table))))
    yield Text(_in_full(view, reverse))
    yield from left_out
    yield from notes(forms.turned_notes(view.table, tables))
    for table, found in regions.items():
        own = [note for note in found.notes if note not in table.notes]
        own += [f"The region is not drawn: {TOO_FEW}."] * _vague(found)
        yield from notes(f"{table.name}: " * (len(tables) > 1) + note for note in own)
    if spilling := [quoted(t.name) for t, found in regions.items() if found.extent[0, 0] < 0]:
        yield Text(
            f"The region of {listed(spilling)} runs below size 0, which no table can have. That "
            "near to equal margins an ellipse is only a rough guide.",
            "note",
        )
    yield from sentences.table_notes(tables)
    yield _numbers(view, "Λ in numbers", {table.name: found for table, found in regions.items()})
    if len(tables) > 1:
        yield from _differences(view, reverse)
    yield _ABOUT
    chosen = f"reverse={reverse}, {options(view)}"
    yield snippet(
        [forms.aligned(view.table, table) for table in tables],
        f"print(measures.region(table, {chosen}))",
        then=[
            "for other in tables[1:]:",
            f"    print(measures.region_difference(tables[0], other, {chosen}))",
        ]
        * (len(tables) > 1),
    )


def _check(table: Table) -> None:
    table.require_order("The vector Λ")


def _regions(view: View, reverse: bool) -> dict[Table, Region]:
    return {t: view.region(forms.aligned(view.table, t), reverse) for t in view.suited(_check)[0]}


def _gaps(view: View, reverse: bool) -> dict[Table, Region]:
    """The current table minus each of the others."""
    first, *others = view.suited(_check)[0]
    return {b: view.region_difference(forms.aligned(first, b), reverse) for b in others}


def _vague(found: Region) -> bool:
    return too_few(found.extent[1, 0], found.extent[1, 1], (-1.0, 1.0))


def _positions(regions: dict[Table, Region]) -> str:
    return listed(f"{table.name}: {position(found.center)}" for table, found in regions.items())


def _signs(both: list[Region], coordinate: int) -> forms.Signs:
    return forms.Signs(*(forms.sign(*one.extent[coordinate]) * one.exists for one in both))


def _answer(view: View, reverse: bool) -> str:
    words, both = Words(view.table), [view.region(view.table, form) for form in _FORMS]
    if all(map(_vague, both)):
        return f"There are {TOO_FEW} how large the shift is, or which way it goes."
    if not both[reverse].center[0]:
        return "Nothing shifted: each category has the same total in the rows and in the columns."
    split = split_text(split_of(both[reverse].center[0]))
    size = f"With the stayers counted, it is as uneven as {split}, {BALANCE}."
    signs = _direction(view, both)
    if signs.firm:
        return (
            f"The shift is {'clearly ' * bool(view.table.n)}{words.towards(signs.firm > 0)}. {size}"
        )
    if signs.forward and signs.reverse:
        return f"The two ends of the scale shift in opposite directions. {size}"
    if any(signs):
        return (
            f"The shift may be {words.towards(sum(signs) > 0)}, but the evidence is mixed. {size}"
        )
    return f"The shift has no clear direction. {size}"


def _direction(view: View, both: list[Region]) -> forms.Signs:
    if view.table.n is None:  # describe the table as it stands, and claim nothing more
        directions = np.round([one.center[1] for one in both], 12)
        return forms.Signs(*(forms.sign(d, d) for d in directions))
    return _signs(both, 1)


def _in_full(view: View, reverse: bool) -> str:
    both = [view.region(view.table, form) for form in _FORMS]
    found, (rows, columns) = both[reverse], sentences.variables(view.table)
    if all(map(_vague, both)):
        return f"There are {TOO_FEW} how large the shift from {rows} to {columns} is, or its way."
    text = (
        f"The shift from {rows} to {columns} has {position(found.center)}. Size runs from 0 to 1, "
        "and direction from −1 to 1."
    )
    if not found.center[0]:
        return f"{text} The two margins are equal in this table."
    lead = f"Across the whole {level_text(found.level)} region" if view.table.n else "Here"
    return f"{text} {forms.direction_verdict(view.table, _direction(view, both), lead)}"


def _outlines(view: View, regions: dict[Table, Region]) -> list[Layer]:
    return [
        layer
        for table, found in regions.items()
        if not _vague(found)
        for layer in outlined(table.name, found, view.colour(table), named=len(regions) > 1)
    ]


def _cloud(view: View, table: Table, reverse: bool) -> Layer:
    points = marks(*resampled_points(forms.aligned(view.table, table), reverse=reverse).T)
    return Layer("point", points, view.colour(table), opacity=0.35, small=True)


def zoomed_chart(view: View, title: str, reverse: bool = False, resampled: bool = False) -> Chart:
    regions = _regions(view, reverse)
    clouds = [_cloud(view, table, reverse) for table in regions if resampled and table.n]
    layers = [*clouds, *_outlines(view, regions)]
    x, y = fitted_axes(layers, reverse)
    zero = [rule(x, 0)] if y.domain[0] < 0 < y.domain[1] else []
    caption = f"The vector Λ, with its {view.region_method}."
    if clouds:
        caption += " Dots are resamples: where they curve away from a region, it is a poor fit."
    return Chart(title, f"Λ, zoomed. {_positions(regions)}.", x, y, (*zero, *layers), 320, caption)


def _numbers(view: View, title: str, regions: dict[str, Region]) -> Sheet:
    names = ["Size", "Lowest size", "Highest size", "Direction", "Lowest direction"]
    names += ["Highest direction"]
    errors = ["Standard error of size", "Standard error of direction", "Correlation"]
    rows = []
    for name, found in regions.items():
        se = np.sqrt(np.diag(found.covariance))
        se[se == 0] = np.nan
        extent = np.where(found.exists, found.extent, np.nan)
        spans = np.column_stack([found.center, extent]).ravel()
        rows.append((name, *spans, *se, found.covariance[0, 1] / se.prod()))
    caption = f"Lowest and highest are over the {view.region_method}; errors by the delta method."
    return sheet(title, [("Table", None), *((n, number) for n in names + errors)], rows, caption)


def reading(view: View, other: Table) -> str:
    """The current table minus another in words, from the regions of both forms."""
    a, b = view.table, forms.aligned(view.table, other)
    first, second = quoted(a.name), quoted(b.name)
    both = [view.region_difference(b, form) for form in _FORMS]
    if not all(found.exists for found in both):
        return (
            f"{first} and {second} cannot be compared, because one of them has no confidence "
            "region in the forward or the reverse form."
        )
    size, direction = _signs(both, 0), _signs(both, 1)
    if any(size + direction):
        down = sum(view.region(a, form).center[1] for form in _FORMS) > 0  # a's own way
        doubt = any(BIAS_NOTE in found.notes for found in both)
        return (
            f"{forms.size_verdict(a, b, size)}. {f'{BIAS_NOTE} ' * doubt}"
            f"{forms.leaning_verdict(a, b, direction, down)}"
        )
    apart = [not found.contains((0, 0)) for found in both]
    if all(apart):
        return (
            f"{first} and {second} differ in size and direction taken together, although neither "
            "differs clearly by itself."
        )
    which = " in one of its two forms, forward and reverse" * any(apart)
    return (
        f"The region for {first} minus {second} includes 0{which}, so these samples do not show a "
        "clear difference. That is not evidence that the two are alike."
    )


def _differences(view: View, reverse: bool) -> Blocks:
    first, gaps = view.table, _gaps(view, reverse)
    yield Heading("How do the tables differ?")
    yield from (Text(reading(view, other)) for other in gaps)
    yield difference_chart(view, f"{first.name}, minus each other table", reverse)
    yield from notes(
        note for other in gaps for note in comparability_notes(first, forms.aligned(first, other))
    )
    named = {f"{first.name} minus {other.name}": gap for other, gap in gaps.items()}
    yield _numbers(view, "The differences in numbers", named)


def difference_chart(view: View, title: str, reverse: bool = False) -> Chart:
    gaps = _gaps(view, reverse)
    layers = [Layer("point", marks(0, 0, hover="No difference"))]
    for other, gap in gaps.items():
        layers += outlined(f"Minus {other.name}", gap, view.colour(other), named=True)
    x, y = fitted_axes(layers, reverse)
    x, y = replace(x, title="Difference in size"), replace(y, title="Difference in direction")
    return Chart(
        title,
        " ".join(reading(view, other) for other in gaps),
        x,
        y,
        (rule(x, 0), rule(0, y), *layers),
        caption=f"The {view.region_method} of the {'reverse' if reverse else 'forward'} form. "
        f"{dependence([view.table, *gaps])} The dashed lines cross at no difference."
        + " Each region is drawn as if it were the only one."
        * (len(gaps) > 1),
    )


_ABOUT = Aside(
    "The formulas",
    (
        Text(
            "At each cut, the forward form sets the share of the row variable up to that cut (a) "
            "against the share of the column variable (b). The reverse form uses the shares beyond "
            "the cut. Each responds most to changes near the end that it starts from, so a verdict "
            "here is firm only when both give it. With u = a / (a + b), "
            "v = 1 − u and weights w in proportion to a + b:"
        ),
        Formula(r"\Omega = \sum w\,(1 + u \log_2 u + v \log_2 v)"),
        Formula(r"\Psi = \sum w\,\frac{4}{\pi}\left(\arctan\frac{b}{a} - \frac{\pi}{4}\right)"),
        Text("What Ando et al. call Ψ is the Ψ₁ of Altun and Aktaş, whose Ψ averages both forms."),
        Text(PAPERS["ando-vector"].reference, "note"),
    ),
)
