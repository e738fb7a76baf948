"""Groups in pictures: where they started, who moved, and how those who started alike ended."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from measures.inference.change import has_direction
from measures.presentation.blocks import Aside, Blocks, Row, Text
from measures.presentation.charts import (
    BLUE,
    GREY,
    PALETTE,
    Chart,
    category_colours,
    direction_colour,
    plots,
)
from measures.presentation.finding import Finding
from measures.presentation.sections.table import counts_map
from measures.presentation.wording import count, level_text
from measures.presentation.wording.vocabulary import Words
from measures.result import Floats
from measures.table import Table

_MOST_MULTIPLES = 12
_MOST_BARS = 16  # past which the starts and groups are easier to compare as points


def _sized(table: Table) -> str:
    return f"{table.name} (N = {count(table.n or 0)})"


def _stacked(title: str, first: Table, rows: Sequence[str], shares: Floats, x_title: str) -> Chart:
    series = list(map(plots.Series, first.labels, category_colours(first), shares.T))
    return plots.bars(title, rows, series, x_title=x_title, stacked=True, percent=True)


def margins(tables: Sequence[Table], *, start: bool) -> Chart:
    first, title = tables[0], Words(tables[0]).titles[0 if start else 1]
    shares = np.array([table.proportions.sum(1 if start else 0) for table in tables])
    heading = f"Where the groups {'started' if start else 'ended'}"
    return _stacked(
        heading, first, list(map(_sized, tables)), shares, f"Share of the group: {title}"
    )


def moves(tables: Sequence[Table]) -> Chart:
    first, shares = tables[0], np.array([table.proportions for table in tables])
    down, up = np.tril(shares, -1).sum((1, 2)), np.triu(shares, 1).sum((1, 2))
    stayed = plots.Series("Stayed", GREY, 1 - down - up, opacity=0.45)
    series = [plots.Series("Moved", BLUE, down + up), stayed]
    if all(map(has_direction, tables)):
        below, above = (
            plots.Series(Words(first).direction(way), direction_colour(first, way), part)
            for way, part in ((True, down), (False, up))
        )
        series = [below, stayed, above]
    return plots.bars(
        "Who moved, in each group",
        list(map(_sized, tables)),
        series,
        x_title="Share of the group",
        stacked=True,
        percent=True,
    )


def started_alike(tables: Sequence[Table]) -> Chart | None:
    """Each start that two groups share. None if there is none, or there are too many to read."""
    first, words = tables[0], Words(tables[0])
    starts = np.array([table.proportions.sum(1) for table in tables])
    shared = np.flatnonzero(np.count_nonzero(starts, axis=0) > 1)
    cells = [(i, table) for i in shared for table in tables if table.counts[i].any()]
    title, (start, end) = f"How {words.started_alike} ended", words.titles
    if 0 < len(cells) <= _MOST_BARS:
        rows = [
            f"From {first.labels[i]}: {x.name} ({Words(x).amount(x.counts[i].sum())})"
            for i, x in cells
        ]
        shares = np.array([table.counts[i] / table.counts[i].sum() for i, table in cells])
        chart = _stacked(title, first, rows, shares, f"Share in each category: {end}")
        caption = "Compare the bars that share a start. In brackets is how many started there."
        return replace(chart, caption=caption, height=max(120, 36 * len(rows)))
    if not cells or len(tables) > len(PALETTE) or not all(map(has_direction, tables)):
        return None
    scores = np.arange(1, first.size + 1)
    with np.errstate(invalid="ignore"):
        means = [(x.counts @ scores / x.counts.sum(1))[shared] for x in tables]
    return plots.forest(
        title,
        [first.labels[i] for i in shared],
        list(map(plots.Series, (table.name for table in tables), PALETTE, means)),
        x_title=f"Mean category: {end}",
        y_title=start,
        reference=1.0,
        caption=f"1 is {words.end(True)}, and {first.size} is {words.end(False)}.",
    )


def gaps(title: str, control: Table, found: Sequence[Finding], level: float) -> Chart:
    """Each group against the control, with intervals that hold all together."""
    words, two = Words(control), control.size == 2
    values, low, high = np.array([(one.value, one.low, one.high) for one in found]).T
    return plots.forest(
        title,
        [one.names[0] for one in found],
        [plots.Series(f"Minus {control.name}", BLUE, values, low, high)],
        x_title=f"Difference in {f'the share in {words.end(False)}' if two else 'categories'}",
        percent=two,
        caption=f"Above 0 is nearer {words.end(False)} than {control.name}. The "
        f"{level_text(level)} intervals allow for there being {len(found)} comparisons.",
    )


def multiples(tables: Sequence[Table]) -> Blocks:
    """On one scale, as shares of each group."""
    if tables[0].size > plots.MOST_WRITTEN:
        return
    shown = tables[:_MOST_MULTIPLES]
    deepest = max((table.proportions * (1 - np.eye(table.size))).max() for table in shown)
    maps = [replace(counts_map(table, deepest), title=table.name, caption="") for table in shown]
    across = 2 if len(shown) in (2, 4) or shown[0].size > 4 else 3
    rows = [Row(tuple(maps[k : k + across])) for k in range(0, len(maps), across)]
    note = "Deeper cells hold a larger share of their group, on one scale for all."
    if len(shown) < len(tables):
        note += f" These are the first {len(shown)} of {len(tables)}."
    yield Aside("Each group’s table", (*rows, Text(note, "note")))
