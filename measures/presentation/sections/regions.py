"""The vector Λ: size and direction of a shift, with confidence regions."""

from dataclasses import replace

import numpy as np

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
    folded,
    notes,
    sheet,
    unfolded,
)
from measures.presentation.charts import Chart, Layer, marks, rule
from measures.presentation.charts.regions import fitted_axes, outlined, position, whole_range
from measures.presentation.finding import Case, Finding, Kind
from measures.presentation.results.study import dependence, refusal
from measures.presentation.results.view import View, shown_by
from measures.presentation.sections.differences import between_groups, is_trial
from measures.presentation.sentences import forward_reverse, sizes
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.sentences.verdict import restated
from measures.presentation.verdicts.regions import (
    direction,
    region_gaps,
    region_size,
    tells_nothing,
)
from measures.presentation.verdicts.table import pattern
from measures.presentation.wording import TOO_FEW, level_text, listed, number, quoted
from measures.presentation.wording.papers import PAPERS
from measures.presentation.wording.vocabulary import Words
from measures.table import Table

_FORMS = (False, True)  # the values of ``reverse``
_COMPARES = (
    "Λ (lambda) is the shift’s size and direction as one point, over all steps of the scale."
)


@shown_by("japan-occupation-1955")
def section(view: View, reverse: bool = False, resampled: bool = False) -> Blocks:
    """Λ for every ordered table, in its forward or ``reverse`` form, and their differences."""
    sentences.require_counts(view.table)
    tables, left_out = view.suited(_require_order)
    regions = _regions(view, reverse)
    if np.isnan(regions[view.table].center).any():
        raise TableError(regions[view.table].notes[-1])
    size, way = region_size(view, reverse), direction(view)
    yield _answer(view, size, way)
    yield sizes.how_to_read(_compares(view, way), size, view.lam)
    if layers := _outlines(view, regions):
        zoomed = zoomed_chart(view, "Zoomed to fit", reverse, resampled)
        drawn = [forward_reverse.aligned(view.table, table) for table in tables]
        yield Row((zoomed, whole_range(layers, reverse, _positions(regions), drawn)))
    yield from between_groups(view)
    yield from left_out
    yield from notes(forward_reverse.turned_notes(view.table, tables))
    if layers and (lost := [quoted(x.name) for x in tables if tells_nothing(regions[x])]):
        yield Text(f"The region of {listed(lost)} is not drawn: {TOO_FEW}.", "note")
    named = {table.name: found for table, found in regions.items()}
    numbers = replace(_numbers(view, "Λ in numbers", named), id="regions-in-numbers")
    in_full = Text(_in_full(view, reverse, way), findings=(way,))
    yield from folded(sentences.IN_FULL, [in_full, *_region_notes(regions), numbers])
    yield from sentences.table_notes(tables)
    if why := refusal(tables):
        yield Text(why, "caution")
    elif len(tables) > 1 and is_trial(view):
        title = "The groups’ own shifts compared, which is not the trial’s answer"
        yield Aside(title, tuple(unfolded(_differences(view, reverse))))
    elif len(tables) > 1:
        yield Heading("How do the tables’ own shifts differ?")
        yield from _differences(view, reverse)
    yield _ABOUT
    chosen = f"reverse={reverse}, {options(view)}"
    differences = [
        "for other in tables[1:]:",
        f"    print(measures.region_difference(tables[0], other, {chosen}))",
    ]
    yield snippet(
        [forward_reverse.aligned(view.table, table) for table in tables],
        f"print(measures.region(table, {chosen}))",
        then=differences if len(tables) > 1 and not why else (),
        study=view.tables,
    )


def _region_notes(regions: dict[Table, Region]) -> Blocks:
    for table, region in regions.items():
        own = [note for note in region.notes if note not in table.notes]
        yield from notes(f"{table.name}: {note}" if len(regions) > 1 else note for note in own)
    lowest_sizes = {table: region.extent[0, 0] for table, region in regions.items()}
    if spilling := [quoted(table.name) for table, size in lowest_sizes.items() if size < 0]:
        yield Text(
            f"The region of {listed(spilling)} runs below size 0, which no table can have. That "
            "near to equal margins an ellipse is only a rough guide.",
            "note",
        )


def _require_order(table: Table) -> None:
    table.require_order("The vector Λ")


def _regions(view: View, reverse: bool) -> dict[Table, Region]:
    tables, _ = view.suited(_require_order)
    return {
        table: view.region(forward_reverse.aligned(view.table, table), reverse) for table in tables
    }


def _gaps(view: View, reverse: bool) -> dict[Table, Region]:
    """The current table minus each of the others."""
    (first, *others), _ = view.suited(_require_order)
    return {b: view.region_difference(forward_reverse.aligned(first, b), reverse) for b in others}


def _positions(regions: dict[Table, Region]) -> str:
    return listed(f"{table.name}: {position(region.center)}" for table, region in regions.items())


def _answer(view: View, size: Finding, way: Finding) -> Text:
    """Give the direction if Λ shows one, and otherwise the table's verdict; then the size."""
    table, shared = view.table, pattern(view.table, view.level)
    behind = None if way.stands else shared.lead_of_shift
    verdict = restated(table, behind)
    if way.case is Case.TOO_FEW:
        text = f"For Λ there are {TOO_FEW} how large the shift is, or its direction. {verdict}"
    elif not size.value:
        text = f"Each category has the same total in the rows and in the columns. {verdict}"
    else:
        which_way = _which_way(view, way) if way.stands else _no_one_way(way, behind)
        text = f"{verdict} {which_way} The size is {sizes.on_scale(size)}."
    findings = (size, way, behind) if behind else (size, way)
    return Text(" ".join(text.split()), "answer", findings=findings)


def _which_way(view: View, way: Finding) -> str:
    words, down = Words(view.table), way.sign < 0
    if words.named_way(down) and not pattern(view.table, view.level).opposed:
        opening = "The direction is clear: on balance" if way.clear else "On balance"
        return f"{opening}, {words.subjects} {words.named_way(down)}."
    return f"The shift is {'clearly ' if way.clear else ''}{words.towards(down)}."


def _no_one_way(way: Finding, behind: Finding | None) -> str:
    """Say what Λ adds to the table's verdict, where it shows no direction by itself."""
    forward, reverse = way.pair
    if forward and forward == -reverse and (not way.tested or (behind and behind.clear)):
        return "The two ends of the scale shift in opposite directions."
    if behind is None:
        return "There is no clear shift either way."
    if not behind.clear:
        return ""
    has_a_way = behind.kind in (Kind.NET_CHANGE, Kind.MEAN, Kind.MEAN_CHANGE)
    return "Λ alone is inconclusive on that." if has_a_way else "Λ finds no one direction."


def _compares(view: View, way: Finding) -> str:
    net = pattern(view.table, view.level).net
    if net and way.stands and net.sign == -way.sign:
        return f"{_COMPARES} It counts steps, and so points against the net change here."
    return _COMPARES


def _in_full(view: View, reverse: bool, way: Finding) -> str:
    region, words = view.region(view.table, reverse), Words(view.table)
    rows, columns = words.variables
    if way.case is Case.TOO_FEW:
        return f"There are {TOO_FEW} how large the shift from {rows} to {columns} is, or its way."
    text = f"The shift from {rows} to {columns} has {position(region.center)}."
    if not region.center[0]:
        return f"{text} The two margins are equal in this table."
    lead = f"Across the whole {level_text(region.level)} region" if view.table.n else "Here"
    return f"{text} {forward_reverse.direction_verdict(view.table, way, lead)}"


def _outlines(view: View, regions: dict[Table, Region]) -> list[Layer]:
    return [
        layer
        for table, region in regions.items()
        if not tells_nothing(region)
        for layer in outlined(table.name, region, view.colour(table), named=len(regions) > 1)
    ]


def _resamples(view: View, table: Table, reverse: bool) -> Layer:
    points = marks(*resampled_points(forward_reverse.aligned(view.table, table), reverse=reverse).T)
    return Layer("point", points, view.colour(table), opacity=0.35, small=True)


def zoomed_chart(view: View, title: str, reverse: bool = False, resampled: bool = False) -> Chart:
    regions = _regions(view, reverse)
    clouds = [_resamples(view, table, reverse) for table in regions if resampled and table.n]
    layers = [*clouds, *_outlines(view, regions)]
    x, y = fitted_axes(layers, reverse)
    zero = [rule(x, 0)] if y.domain[0] < 0 < y.domain[1] else []
    caption = f"The vector Λ, with its {view.region_method}."
    if clouds:
        caption += " Dots are resamples: where they curve away from a region, it is a poor fit."
    alt = f"Λ, zoomed. {_positions(regions)}."
    return Chart(title, alt, x, y, (*zero, *layers), 320, caption, id="zoomed")


def _numbers(view: View, title: str, regions: dict[str, Region]) -> Sheet:
    names = ["Size", "Lowest size", "Highest size", "Direction", "Lowest direction"]
    names += ["Highest direction"]
    errors = ["Standard error of size", "Standard error of direction", "Correlation"]
    rows = []
    for name, region in regions.items():
        se = np.sqrt(np.diag(region.covariance))
        se[se == 0] = np.nan
        extent = np.where(region.exists, region.extent, np.nan)
        spans = np.column_stack([region.center, extent]).ravel()
        rows.append((name, *spans, *se, region.covariance[0, 1] / se.prod()))
    caption = f"Lowest and highest are over the {view.region_method}; errors by the delta method."
    return sheet(title, [("Table", None), *((n, number) for n in names + errors)], rows, caption)


def reading(view: View, other: Table) -> Text:
    """The current table minus another in words, from the regions of both forms."""
    a, b = view.table, forward_reverse.aligned(view.table, other)
    first, second = quoted(a.name), quoted(b.name)
    size, way, together = region_gaps(view, b)
    if together.case is Case.TOO_FEW:
        return Text(
            f"The difference between {first} and {second} has no confidence region: one of them "
            "has none, or the two are the same for every subject."
        )
    if any(size.pair) or any(way.pair):  # some form finds a difference
        down = sum(view.region(a, form).center[1] for form in _FORMS) > 0  # a's own way
        said = [
            f"{forward_reverse.size_verdict(a, b, size)}.",
            forward_reverse.leaning_verdict(a, b, way, down),
        ]
        if any(BIAS_NOTE in view.region_difference(b, form).notes for form in _FORMS):
            said.insert(1, BIAS_NOTE)
        return Text(" ".join(said), findings=(size, way))
    if together.clear:
        text = (
            f"{first} and {second} differ in size and direction taken together, although neither "
            "differs clearly by itself."
        )
    else:
        which = " in one of its two forms, forward and reverse" if together.mixed else ""
        text = (
            f"The region for {first} minus {second} includes 0{which}, so these samples do not "
            "show a clear difference in size or direction. That is not evidence that the two are "
            "alike."
        )
    return Text(text, findings=(together,))


def _differences(view: View, reverse: bool) -> Blocks:
    first, gaps = view.table, _gaps(view, reverse)
    yield from (reading(view, other) for other in gaps)
    yield difference_chart(view, f"{first.name}, minus each other table", reverse)
    yield from notes(
        note
        for other in gaps
        for note in comparability_notes(first, forward_reverse.aligned(first, other))
    )
    named = {f"{first.name} minus {other.name}": gap for other, gap in gaps.items()}
    title = "The differences in numbers"
    yield from folded(title, [_numbers(view, title, named)])


def difference_chart(view: View, title: str, reverse: bool = False) -> Chart:
    gaps = _gaps(view, reverse)
    layers = [Layer("point", marks(0, 0, hover="No difference"))]
    for other, gap in gaps.items():
        layers += outlined(f"Minus {other.name}", gap, view.colour(other), named=True)
    x, y = fitted_axes(layers, reverse)
    x, y = replace(x, title="Difference in size"), replace(y, title="Difference in direction")
    apart = " Each region is drawn as if it were the only one." if len(gaps) > 1 else ""
    return Chart(
        title,
        " ".join(reading(view, other).text for other in gaps),
        x,
        y,
        (rule(x, 0), rule(0, y), *layers),
        caption=f"The {view.region_method} of the {'reverse' if reverse else 'forward'} form. "
        f"{dependence([view.table, *gaps])} The dashed lines cross at no difference.{apart}",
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
        Formula(r"\Psi_1 = \sum w\,\frac{4}{\pi}\left(\arctan\frac{b}{a} - \frac{\pi}{4}\right)"),
        Text(
            "Altun and Aktaş write Ψ₁ for the forward direction, Ψ₂ for the reverse one, and Ψ for "
            "their average, which Leave one out opens on. Ando et al. use Ψ₁, and write it Ψ."
        ),
        Text(PAPERS["ando-vector"].reference, "note"),
    ),
)
