"""The Overview's few sentences. Each claims only what its statistic supports."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from measures.definitions import MEASURES
from measures.presentation import sentences
from measures.presentation.blocks import Text
from measures.presentation.results import evidence
from measures.presentation.results.verdicts import Asymmetry, asymmetry, circulation
from measures.presentation.results.view import Shown, View
from measures.presentation.wording import listed, number, p_clause, percent, quoted
from measures.significance import TrendResult
from measures.table import Table

_AMONG = "which among several tests may be chance"


def findings(view: View, size: Shown, changes: pd.DataFrame) -> Iterator[Text]:
    """Did it shift, which way, how much, through which categories, and what is left over?"""
    table, verdict = view.table, asymmetry(view)
    if not verdict.symmetry.df:
        yield Text(
            "No pair disagrees: every subject is in the same category on both variables, so this "
            "table shows no shift and no asymmetry to test.",
            "answer",
        )
        return
    yield Text(_whether(table, verdict), "answer")
    if isinstance(verdict.trend, TrendResult) and verdict.moved:
        yield Text(_which_way(table, verdict.trend, verdict.trending), page="regions")
    elif verdict.trend and verdict.trend.p_value < verdict.alpha:
        said = evidence.apa_test(verdict.trend, table)
        yield Text(f"A test for a trend is borderline ({said}), {_AMONG}.")
    text = how_much(view, size) + sentences.reconciled(size, verdict.moved, "a shift")
    yield Text(text, page="sweep", settings=(("family", size.measure),))
    if verdict.moved:
        page = "leave-one-out" if table.size > 2 else "table"
        yield Text(_through_which(changes, verdict.alpha), page=page)
    if table.size > 2:
        yield Text(f"{_symmetry(table, verdict)} {circulation(view)[1]}", page="quasi-symmetry")


def _whether(table: Table, verdict: Asymmetry) -> str:
    rows, columns = sentences.variables(table)
    said = evidence.apa_test(verdict.margins, table)
    if verdict.shifted:
        return f"The distribution shifted: {columns} differs from {rows} ({said})."
    if verdict.trending:
        return (
            f"The evidence is mixed: a test for any difference between {rows} and {columns} is "
            f"inconclusive ({said}), but a test for a trend finds one."
        )
    return (
        f"There is no clear evidence of a shift between {rows} and {columns} ({said}). That does "
        "not show that their distributions are the same."
    )


def _which_way(table: Table, trend: TrendResult, trending: bool) -> str:
    rows, columns = sentences.variables(table)
    said = evidence.apa_test(trend, table)
    if not trending:
        return f"The shift has no clear overall direction along the scale ({said})."
    steps = abs(trend.mean_shift)
    text = (
        f"Compared with {rows}, {columns} tends to lie in "
        f"{sentences.towards(table, trend.mean_shift < 0)}, by {number(steps)} "
        f"{'of a step' if steps < 1 else 'step' if steps == 1 else 'steps'} on average ({said})."
    )
    across = (table.counts.sum(1) - table.counts.sum(0)).cumsum()[:-1] * np.sign(trend.mean_shift)
    against = (across < -1e-9).any()
    return text + " Across some cuts the net movement runs the other way." * bool(against)


def how_much(view: View, size: Shown) -> str:
    shares = view.table.proportions
    moved = np.abs(shares.sum(0) - shares.sum(1)).sum() / 2
    scale = (
        "On a scale from 0 to 1, the departure from "
        f"{MEASURES[size.measure].short_title.lower()} is "
        f"{sentences.with_interval(view, size)}."
    )
    if size.measure == "mh-ordinal" and not size.vague:
        scale += " That is how one-sided the moves are, however few."
    if moved < 1e-14:
        return f"In this table the two margins are exactly equal. {scale}"
    return (
        f"In this table, {percent(moved)} of the subjects would have to change category for the "
        f"two margins to match. {scale}"
    )


def _through_which(changes: pd.DataFrame, alpha: float) -> str:
    # With two categories the test of the margins is the test of each category.
    clear = changes if len(changes) == 2 else changes[changes["p_holm"] < alpha]
    if clear.empty:
        return "No single category’s share changes clearly, once all of them are allowed for."
    parts = [
        f"{quoted(row.category)} {'rises' if row.change > 0 else 'falls'} from "
        f"{percent(row.row_share)} to {percent(row.column_share)}"
        for row in clear.sort_values("change", key=abs, ascending=False, kind="stable").itertuples()
    ]
    if len(changes) == 2:
        return f"From rows to columns, {listed(parts)}."
    largest = p_clause(clear["p_holm"].max()).replace("=", "≤")
    return f"From rows to columns, {listed(parts, 4)} (Holm-adjusted {largest})."


def _symmetry(table: Table, verdict: Asymmetry) -> str:
    said = evidence.apa_test(verdict.symmetry, table)
    if verdict.rejected and verdict.moved:
        return f"Symmetry is rejected ({said})."
    if verdict.rejected:
        return f"Yet symmetry is rejected ({said}): some moves outnumber the moves back."
    if verdict.symmetry.p_value < verdict.alpha:
        return f"The test of symmetry is borderline ({said}), {_AMONG}."
    whole = "as a whole " * verdict.moved
    return f"Symmetry {whole}is not rejected ({said}), which does not prove it."
