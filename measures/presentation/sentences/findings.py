"""Sentences for a paper, in APA style. Each claims only what its statistic supports."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from measures.definitions import MEASURES
from measures.presentation import sentences
from measures.presentation.results import evidence
from measures.presentation.results.verdicts import Asymmetry, asymmetry, circulation
from measures.presentation.results.view import Shown, View
from measures.presentation.sentences.plain import leading_odds
from measures.presentation.sentences.splits import as_split
from measures.presentation.wording import level_text, listed, number, p_clause, percent, quoted
from measures.presentation.wording.vocabulary import Words
from measures.significance import TrendResult, agreement
from measures.table import Table

_AMONG = "which among several tests may be chance"


def apa_sentences(view: View, size: Shown, changes: pd.DataFrame) -> Iterator[str]:
    """Did it shift, which way, how much, through which categories, and what is left over?"""
    table, verdict, kind = view.table, asymmetry(view), Words(view.table).kind
    if kind == "raters":
        yield _agreement(view)
    if not verdict.symmetry.df:
        yield (
            "No pair disagrees: every subject is in the same category on both variables, so this "
            "table shows no shift and no asymmetry to test."
        )
        return
    yield _whether(table, verdict)
    if (table.ordered or table.size == 2) and kind != "flows":
        yield _odds(view)
    if isinstance(verdict.trend, TrendResult) and verdict.moved:
        yield _which_way(table, verdict.trend, verdict.trending)
    elif verdict.trend and verdict.trend.p_value < verdict.alpha:
        said = evidence.apa_test(verdict.trend, table)
        yield f"A test for a trend is borderline ({said}), {_AMONG}."
    yield _how_much(view, size) + sentences.reconciled(size, verdict.moved, "a shift")
    if verdict.moved:
        yield _through_which(table, changes, verdict.alpha)
    if table.size > 2:
        yield f"{_symmetry(table, verdict)} {circulation(view)[1]}"


def _interval(view: View, low: float, high: float) -> str:
    return f"{level_text(view.level)} CI [{number(low)}, {number(high)}]"


def _agreement(view: View) -> str:
    same, *found = (
        agreement(view.table, x, level=view.level) for x in ("percent", "cohen", "gwet")
    )
    parts = (
        f"{x.title} = {number(x.value)}, {_interval(view, x.low, x.high)}"
        for x in found
        if not np.isnan(x.value)
    )
    subjects = Words(view.table).subjects
    return f"The raters agreed on {percent(same.value)} of the {subjects} ({'; '.join(parts)})."


def _odds(view: View) -> str:
    words, (down, odds) = Words(view.table), leading_odds(view)
    more, _, fewer = words.moves[:: 1 if down else -1]
    return (
        f"Of {words.everyone}, {words.amount(more)} {words.moved(down)} and {words.amount(fewer)} "
        f"{words.moved(not down)} (odds ratio {number(odds.ratio)}, {'exact ' * odds.exact}"
        f"{_interval(view, odds.low, odds.high)})."
    )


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
        f"Compared with {rows}, {columns} tends to lie "
        f"{sentences.towards(table, trend.mean_shift < 0)}, by {number(steps)} "
        f"{'of a step' if steps < 1 else 'step' if steps == 1 else 'steps'} on average ({said})."
    )
    across = (table.counts.sum(1) - table.counts.sum(0)).cumsum()[:-1] * np.sign(trend.mean_shift)
    against = (across < -1e-9).any()
    return text + " Across some cuts the net movement runs the other way." * bool(against)


def _how_much(view: View, size: Shown) -> str:
    shares = view.table.proportions
    moved = np.abs(shares.sum(0) - shares.sum(1)).sum() / 2
    scale = (
        "On a scale from 0 to 1, the departure from "
        f"{MEASURES[size.measure].short_title.lower()} is "
        f"{sentences.with_interval(view, size)}"
        + (
            "."
            if size.vague
            else f", equivalent to a split of {as_split(size, limits=False, measure=False)}."
        )
    )
    if size.measure == "mh-ordinal" and not size.vague:
        scale += " That is how one-sided the moves are, however few."
    if moved < 1e-14:
        return f"In this table the two margins are exactly equal. {scale}"
    return (
        f"In this table, {percent(moved)} of the {Words(view.table).subjects} would have to change "
        f"category for the two margins to match. {scale}"
    )


def _through_which(table: Table, changes: pd.DataFrame, alpha: float) -> str:
    # With two categories the test of the margins is the test of each category.
    clear = changes if len(changes) == 2 else changes[changes["p_holm"] < alpha]
    if clear.empty:
        return "No single category’s share changes clearly, once all of them are allowed for."
    parts = [
        f"{quoted(row.category)} {'rises' if row.change > 0 else 'falls'} from "
        f"{percent(row.row_share)} to {percent(row.column_share)}"
        for row in clear.sort_values("change", key=abs, ascending=False, kind="stable").itertuples()
    ]
    lead = "From {} to {}".format(*sentences.variables(table))
    if len(changes) == 2:
        return f"{lead}, {listed(parts)}."
    largest = p_clause(clear["p_holm"].max()).replace("=", "≤")
    return f"{lead}, {listed(parts, 4)} (Holm-adjusted {largest})."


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
