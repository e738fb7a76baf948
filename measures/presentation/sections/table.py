"""The table itself: who stayed, who moved, and the two margins."""

import numpy as np

from measures.presentation.blocks import Aside, Blocks, Row, Sheet, Text, notes, sheet
from measures.presentation.charts import GREY, Chart, plots
from measures.presentation.results.study import sampling
from measures.presentation.results.view import View
from measures.presentation.sentences import variables
from measures.presentation.sentences.snippets import snippet
from measures.presentation.wording import count, percent, quoted
from measures.significance.pairs import off_diagonal
from measures.table import Table


def section(view: View) -> Blocks:
    table = view.table
    yield Text(_summary(table), "answer", page="overview" if table.counts.any() else "")
    yield Row((counts_map(table), margins_chart(table, view.colour(table))))
    yield from notes([f"{sampling(table)}."] * table.survey + list(table.notes))
    yield Aside("The counts with their totals", (counts_sheet(table),))
    yield snippet([table], "print(table)")


def _summary(table: Table) -> str:
    if not table.counts.any():
        return "The table is empty. Enter counts, or choose an example, to see what it says."
    shares, (rows, columns) = table.proportions, variables(table)
    who = "all subjects" if table.n is None else f"the {count(table.n)} subjects"
    stayed = (
        f"Of {who}, {percent(np.trace(shares))} have the same category in {rows} and {columns}."
    )
    later, earlier = np.triu(shares, 1).sum(), np.tril(shares, -1).sum()
    if not later + earlier:
        return f"{stayed} Nobody is off the diagonal."
    if table.ordered:
        return (
            f"{stayed} In {columns}, {percent(later)} are in a later category and "
            f"{percent(earlier)} in an earlier one."
        )
    moves = off_diagonal(table.counts)
    i, j = np.unravel_index(moves.argmax(), moves.shape)
    return (
        f"{stayed} No move is commoner than {quoted(table.labels[i])} to "
        f"{quoted(table.labels[j])}: {percent(shares[i, j])}, against {percent(shares[j, i])} the "
        "other way."
    )


def counts_map(table: Table, deepest: float | None = None) -> Chart:
    """``deepest`` is the share of all subjects that gets the full colour."""
    counts = table.counts
    side = np.sign(np.arange(table.size) - np.arange(table.size)[:, None])
    deepest = deepest or (table.proportions * np.abs(side)).max() or 1
    shades = np.where(side, side * table.proportions / deepest, np.nan)
    texts = (
        [percent(x) for x in table.proportions.flat]
        if table.survey
        else list(map(count, counts.flat))
    )
    details = [
        f"{count(cell)} (the other way: {count(mirror)})" if off else count(cell)
        for cell, mirror, off in zip(counts.flat, counts.T.flat, side.flat, strict=True)
    ]
    return plots.heat_map(
        "The two triangles",
        table,
        shades,
        texts,
        details,
        alt=f"Heat map of {table.name}. {_summary(table)}",
        caption="Orange above the diagonal and blue below it, on one scale: deeper means more. "
        "In a symmetric table each cell is as deep as its mirror image.",
    )


def margins_chart(table: Table, colour: str) -> Chart:
    shares = table.proportions
    series = [
        plots.Series(f"{table.row_name} (rows)", GREY, shares.sum(1)),
        plots.Series(f"{table.column_name} (columns)", colour, shares.sum(0)),
    ]
    return plots.bars(
        "The two margins",
        table.labels,
        series,
        x_title="Share of all subjects",
        percent=True,
        caption="Under marginal homogeneity the two bars of every category are equal.",
    )


def counts_sheet(table: Table) -> Sheet:
    columns = [(table.row_name, None), *((label, count) for label in (*table.labels, "Total"))]
    body = np.vstack([table.counts, table.counts.sum(0)])
    rows = zip((*table.labels, "Total"), body, strict=True)
    return sheet(
        table.name,
        columns,
        ((label, *cells, cells.sum()) for label, cells in rows),
        f"Rows: {table.row_name}. Columns: {table.column_name}."
        + " The cells are sums of weights." * bool(table.design and table.design.sample.weighted),
    )
