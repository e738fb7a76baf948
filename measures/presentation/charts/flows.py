"""The flow (alluvial) diagram, for two occasions or several."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from measures.inference.change import has_direction
from measures.presentation.charts import (
    GREY,
    PALETTE,
    Chart,
    Layer,
    canvas,
    direction_colour,
    marks,
    wrapped,
)
from measures.presentation.wording.vocabulary import Words, capitalised, share
from measures.result import Floats
from measures.table import Table

MOST_CATEGORIES = 12
_NODE = "#6B7280"


def flow_chart(steps: Sequence[Table], title: str, alt: str) -> Chart:
    """Each table's columns are the next one's rows. A category keeps its height on the page."""
    first, count = steps[0], len(steps)
    words, size = Words(first), first.size
    flows = np.array([table.proportions for table in steps])
    shares = np.vstack([flows.sum(2), flows[-1].sum(0)])
    slots = np.maximum(shares.max(0), 0.11 if size > 6 else 0.15) + 0.04
    middles = -(slots.cumsum() - slots / 2)
    tops, half = middles + shares / 2, 0.012 * count
    ribbons: dict[tuple[str, str], list[dict[str, object]]] = {}
    for k, i, j in product(range(count), range(size), range(size)):
        if flow := flows[k, i, j]:
            start, end = tops[k, i] - flows[k, i, :j].sum(), tops[k + 1, j] - flows[k, :i, j].sum()
            amount = Words(steps[k]).amount(steps[k].counts[i, j])
            hover = f"{first.labels[i]} → {first.labels[j]}: {amount}"
            row = marks(k + half, start, x2=k + 1 - half, y2=end, size=round(flow, 7), hover=hover)
            ribbons.setdefault(band_style(words, i, j), []).extend(row)
    layers = [
        Layer("ribbon", tuple(rows), colour, legend, opacity=0.3 if colour == GREY else 0.65)
        for (colour, legend), rows in sorted(
            ribbons.items(), key=lambda item: (item[0][0] != GREY, item[0])
        )
    ]
    names = [*(Words(table).titles[0] for table in steps), Words(steps[-1]).titles[1]]
    caption = f"The width of a band is the number of {words.subjects}."
    if not has_direction(first):
        caption += " A band has the colour of the category that it leaves."
    return Chart(
        title,
        alt,
        canvas(-0.42 * count, 1.2 * count),
        canvas(-slots.sum(), 0.09 * slots.sum()),
        (*layers, *_nodes(first.labels, names, shares, middles, half)),
        min(460, max(230, 40 * size + 90)),
        caption,
    )


def band_style(words: Words, start: int, end: int) -> tuple[str, str]:
    """Return a band's colour, and its entry in the legend."""
    if start == end:
        return GREY, capitalised(words.stayed.removeprefix("were "))
    if not has_direction(words.table):
        return PALETTE[start % (len(PALETTE) - 1)], ""
    return direction_colour(words.table, end < start), words.direction(end < start)


def _nodes(
    labels: Sequence[str], names: Sequence[str], shares: Floats, middles: Floats, half: float
) -> list[Layer]:
    x, last = np.arange(len(names)).repeat(len(labels)), len(names) - 1
    y, heights = np.tile(middles, len(names)), shares.ravel()
    hover = [
        f"{name}, {label}: {share(s)}"
        for (name, label), s in zip(product(names, labels), heights, strict=True)
    ]
    lines = 2 if len(labels) > 6 else 3
    left = [
        "\n".join(wrapped(f"{label}: {share(s)}", 17, lines))
        for label, s in zip(labels, shares[0], strict=True)
    ]
    heads = ["\n".join(wrapped(name, 20 if last == 1 else 10, 2)) for name in names]
    return [
        Layer(
            "box",
            marks(x - half, y - heights / 2, x2=x + half, y2=y + heights / 2, hover=hover),
            _NODE,
        ),
        Layer("text", marks(-2 * half, middles, text=left), small=True, align="right"),
        Layer(
            "text",
            marks(last + 2 * half, middles, text=list(map(share, shares[-1]))),
            small=True,
            align="left",
        ),
        Layer("text", marks(range(last + 1), -0.04 * middles[-1], text=heads), small=last > 1),
    ]
