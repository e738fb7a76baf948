"""The table itself: who stayed, who moved, and the two margins."""

from collections.abc import Iterable

import numpy as np

from measures.inference.change import move_signs
from measures.presentation.blocks import Aside, Blocks, Row, Sheet, Switch, Text, notes, sheet
from measures.presentation.charts import GREY, Chart, plots
from measures.presentation.charts.scores import score_chart
from measures.presentation.results.study import sampling
from measures.presentation.results.view import View
from measures.presentation.sections import account
from measures.presentation.sentences.headlines import what_happened
from measures.presentation.sentences.snippets import snippet
from measures.presentation.wording import count, percent
from measures.presentation.wording.vocabulary import Words, share
from measures.result import Floats
from measures.table import Table
from measures.table.values import is_score

HEAT = {"counts": "Counts", "rows": "Row percentages", "imbalance": "Each pair’s imbalance"}


def section(view: View, heat: str = "counts") -> Blocks:
    table = view.table
    yield Text(_summary(table), "answer", page="overview" if table.counts.any() else "")
    draw = {"rows": _row_shares_map, "imbalance": _imbalance_map}.get(heat, counts_map)
    yield Switch("Show", "heat", tuple(HEAT.items()))
    if is_score(table) and table.counts.any():
        yield Row((draw(table), score_chart(table, _summary(table))))
    else:
        yield Row((draw(table), margins_chart(table, view.colour(table))))
    yield from notes([f"{sampling(table)}.", *table.notes] if table.survey else table.notes)
    if heat in _SHARES:
        yield Aside(f"{HEAT[heat]}, in numbers", (_shares_sheet(table, heat),))
    yield Aside("The counts with their totals", (counts_sheet(table),))
    yield from account.section(table)
    yield snippet([table], "print(table)")


def _summary(table: Table) -> str:
    if not table.counts.any():
        return "The table is empty. Enter counts, or choose an example, to see what it says."
    return what_happened(table)


def _sides(table: Table) -> Floats:
    """1 in the triangle that is drawn orange, −1 in the blue one, and NaN on the diagonal."""
    side = move_signs(table.size) if Words(table).favours_down else -move_signs(table.size)
    return np.where(side, side, np.nan)


def _map(table: Table, title: str, shades: Floats, texts: Iterable[str], caption: str) -> Chart:
    counts, shown = table.counts, np.array(list(texts), dtype=object).reshape(table.size, -1)
    details = np.array(
        [
            f"{count(there)} (the other way: {count(back)})"
            for there, back in zip(counts.flat, counts.T.flat, strict=True)
        ],
        dtype=object,
    ).reshape(counts.shape)
    np.fill_diagonal(details, list(map(count, counts.diagonal())))
    if Words(table).kind == "flows" and not counts.trace():
        np.fill_diagonal(shown, "")
        np.fill_diagonal(details, "not counted")
    alt = f"Heat map of {table.name}. {_summary(table)}"
    return plots.heat_map(
        title,
        table,
        shades,
        shown.ravel().tolist(),
        details.ravel().tolist(),
        alt=alt,
        caption=caption,
    )


def counts_map(table: Table, deepest: float | None = None) -> Chart:
    """A heat map of the counts. ``deepest`` is the share of subjects that gets the full colour."""
    signed = _sides(table) * table.proportions
    shades = signed / (deepest or np.nanmax(np.abs(signed)) or 1)
    texts = map(percent, table.proportions.flat) if table.survey else map(count, table.counts.flat)
    words, sides = Words(table), "Orange lies above the diagonal, and blue below"
    if table.about.down or table.about.up:
        blue = words.favours_down
        sides = f"Blue is those who {words.moved(blue)}, orange those who {words.moved(not blue)}"
    grey = "Grey cells agree. " if words.kind == "raters" else ""
    caption = f"{grey}{sides}. Under symmetry, mirror cells are equally deep."
    return _map(table, "The two triangles", shades, texts, caption)


@np.errstate(invalid="ignore")
def _row_shares(table: Table) -> Floats:
    return table.counts / table.counts.sum(1, keepdims=True)


@np.errstate(invalid="ignore")
def _pair_shares(table: Table) -> Floats:
    shares = table.counts / (table.counts + table.counts.T)
    np.fill_diagonal(shares, np.nan)
    return shares


_SHARES = {"rows": _row_shares, "imbalance": _pair_shares}


def _shares_sheet(table: Table, heat: str) -> Sheet:
    """List the shares that the heat map shows."""
    columns = [(Words(table).titles[0], None), *((label, percent) for label in table.labels)]
    rows = zip(table.labels, _SHARES[heat](table), strict=True)
    return sheet(HEAT[heat], columns, ((label, *shares) for label, shares in rows))


def _row_shares_map(table: Table) -> Chart:
    shares = _row_shares(table)
    signed = _sides(table) * np.nan_to_num(shares)
    caption = (
        "Each row adds up to 100%: of those who start in it, the share who end in each column."
    )
    shades = signed / (np.nanmax(np.abs(signed)) or 1)
    return _map(table, "Where each row goes", shades, map(percent, shares.flat), caption)


def _imbalance_map(table: Table) -> Chart:
    shares = _pair_shares(table)
    shades = _sides(table) * np.nan_to_num(2 * shares - 1).clip(0)
    texts = ("" if np.isnan(x) else share(x) for x in shares.flat)
    caption = (
        "Each cell’s share of itself and its mirror image: 50% is balance, and the larger side is "
        "coloured. A pair with few subjects can be uneven by chance."
    )
    return _map(table, "How each pair splits", shades, texts, caption)


def margins_chart(table: Table, colour: str) -> Chart:
    shares, words = table.proportions, Words(table)
    rows, columns = words.titles
    series = [
        plots.Series(f"{rows} (rows)" if words.named[0] else rows, GREY, shares.sum(1)),
        plots.Series(f"{columns} (columns)" if words.named[1] else columns, colour, shares.sum(0)),
    ]
    return plots.bars(
        "The two margins",
        table.labels,
        series,
        x_title=f"Share of all {words.subjects}",
        percent=True,
        caption="If nothing shifted, each category’s two bars are equal (marginal homogeneity).",
    )


def counts_sheet(table: Table) -> Sheet:
    columns = [
        (table.row_name if Words(table).named[0] else "", None),
        *((label, count) for label in (*table.labels, "Total")),
    ]
    body = np.vstack([table.counts, table.counts.sum(0)])
    rows = zip((*table.labels, "Total"), body, strict=True)
    caption = []
    if any(Words(table).named):
        caption.append("Rows: {}. Columns: {}.".format(*Words(table).titles))
    if table.design and table.design.sample.weighted:
        caption.append("The cells are sums of weights.")
    return sheet(
        table.name,
        columns,
        ((label, *cells, cells.sum()) for label, cells in rows),
        " ".join(caption),
    )
