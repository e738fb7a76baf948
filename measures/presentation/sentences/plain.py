"""The Overview's few short findings, in the terms of the user's study."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from measures.presentation.blocks import Text
from measures.presentation.results.verdicts import asymmetry, circulation
from measures.presentation.results.view import Shown, View
from measures.presentation.sentences.splits import as_split
from measures.presentation.wording import TOO_FEW, level_text, listed, percent, quoted
from measures.presentation.wording.vocabulary import Words, capitalised, share
from measures.significance import agreement
from measures.significance.agreement import specific_agreement
from measures.significance.odds import Odds, direction_odds
from measures.significance.pairs import off_diagonal
from measures.table import Table

_APART = 0.2  # between Gwet's coefficient and kappa, at which they tell different stories


def short_findings(view: View, size: Shown, changes: pd.DataFrame | None) -> Iterator[Text]:
    """``changes`` is None for a table without a sample size."""
    table, kind = view.table, Words(view.table).kind
    if kind == "raters":
        yield from _agreement(view)
    if not off_diagonal(table.counts).any():
        return
    scaled = table.ordered or table.size == 2
    if kind == "raters":
        yield Text(_stricter(view), page="regions" if table.ordered else "sweep")
        yield from [Text(_confusions(table), page="table")] * (table.size > 2)
        return
    if scaled and table.n and kind != "flows":
        yield Text(odds_sentence(view))
    if changes is not None:
        yield from _shares(view, changes)
    if table.size > 2 or table.n is None:
        yield Text(_evenness(view, size), page="sweep", settings=(("family", size.measure),))
    if table.size > 2 and table.n and circulation(view)[0]:
        text = "Beyond any shift, moves circulate: they favour one way round some three categories."
        yield Text(text, page="quasi-symmetry")


def _times(*odds: float) -> list[str]:
    """All with the decimals that the smallest needs."""
    decimals = 2 if min(odds) < 2 else 1 if min(odds) < 100 else 0
    return [f"{x:,.{decimals}f}" for x in odds]


def leading_odds(view: View) -> tuple[bool, Odds]:
    """Whether the commoner way is down, and its odds against the other."""
    odds = direction_odds(view.table, view.level)
    return (True, odds) if odds.ratio >= 1 else (False, odds.inverted())


def odds_sentence(view: View) -> str:
    words, (down, odds) = Words(view.table), leading_odds(view)
    limits = f"{'exact ' * odds.exact}{level_text(view.level)} interval"
    if math.isinf(odds.ratio):
        if odds.low <= 1:
            return "Every move went one way, but there are too few to give the odds."
        return (
            f"Every move went one way: the odds are at least {_times(odds.low)[0]} to 1 that "
            f"{words.subjects} who differ {words.moved(down)} ({limits})."
        )
    ratio, low, high = _times(odds.ratio, odds.low, odds.high)
    return (
        f"{ratio} times as many {words.subjects} {words.moved(down)} as {words.moved(not down)} "
        f"(the odds ratio; {limits} {low} to {high})."
    )


def _shares(view: View, changes: pd.DataFrame) -> Iterator[Text]:
    table, words = view.table, Words(view.table)
    if table.size == 2:
        row = changes.iloc[int(changes["change"].abs().round(12).argmax())]
        sign = math.copysign(100, row["change"])
        low, high = (
            f"{x:.1f}".replace("-", "−") for x in sorted((sign * row["low"], sign * row["high"]))
        )
        yield Text(
            f"{quoted(row['category'])} {'rose' if sign > 0 else 'fell'} by "
            f"{sign * row['change']:.1f} percentage points, from {percent(row['row_share'])} to "
            f"{percent(row['column_share'])} "
            f"({level_text(view.level)} interval {low} to {high} points)."
        )
        return
    clear = changes[changes["p_holm"] < 1 - view.level]
    if clear.empty or not asymmetry(view).moved:
        return
    flows = words.kind == "flows"
    form = (
        "{} had {} of the departures and {} of the arrivals" if flows else "{} {way} from {} to {}"
    )
    parts = [
        form.format(
            quoted(x.category),
            share(x.row_share),
            share(x.column_share),
            way="rose" if x.change > 0 else "fell",
        )
        for x in clear.sort_values("change", key=abs, ascending=False, kind="stable")[
            :2
        ].itertuples()
    ]
    lead = (
        f"As shares of the {words.subjects}"
        if flows
        else "The clearest change" + "s" * (len(parts) > 1)
    )
    yield Text(f"{lead}: {('; ' if flows else ', and ').join(parts)}.", page="leave-one-out")


def _evenness(view: View, size: Shown) -> str:
    if math.isnan(size.value) or size.vague:
        return f"There are {TOO_FEW} how one-sided they are."
    flows = Words(view.table).kind == "flows"
    what = (
        "The moves are as one-sided as"
        if size.measure == "mh-ordinal"
        else (
            f"{'Arrivals and departures' if flows else 'The two sets of totals'} are as uneven as"
        )
    )
    text = f"{what} a split of {as_split(size)}."
    if view.table.n and asymmetry(view).moved and size.low <= 0:
        text += " That range includes perfect balance: the shift is clear, but may be very slight."
    return text


def _agreement(view: View) -> Iterator[Text]:
    table = view.table
    kappa, gwet = (agreement(table, name, level=view.level) for name in ("cohen", "gwet"))
    if math.isnan(kappa.value):
        yield Text(kappa.notes[-1])
        return
    limits = f" ({level_text(view.level)} interval {kappa.low:.2f} to {kappa.high:.2f})"
    text = (
        f"On a scale where 0 is chance and 1 is perfect, their agreement (Cohen’s kappa) is "
        f"{kappa.value:.2f}{limits * (not math.isnan(kappa.low))}."
    )
    if table.ordered and table.size > 2:
        weighted = agreement(table, "cohen", "linear").value
        text += f" With part credit for near misses it is {weighted:.2f}."
    means = (table.proportions.sum(0) + table.proportions.sum(1)) / 2
    skewed = (
        f" Kappa may mislead here: {share(means.max())} of the ratings are {{}}, which makes "
        f"chance agreement high. Gwet’s AC1, which is less affected by that, is {gwet.value:.2f}."
    )
    text = (text + skewed * (gwet.value - kappa.value > _APART)).replace(" -", " −")
    yield Text(text.replace("{}", quoted(table.labels[int(means.argmax())])))


def _stricter(view: View) -> str:
    table, words = view.table, Words(view.table)
    verdict, (rows, columns) = table.n and asymmetry(view), words.variables
    if verdict and not verdict.moved:
        return "Neither rater is clearly stricter: the difference in their totals could be chance."
    (down, _, up), net = words.moves, table.proportions.sum(0) - table.proportions.sum(1)
    if not verdict and np.abs(net).max() < 1e-12:
        return "The raters use each category equally often."
    one_way = not verdict or direction_odds(table, view.level).p_value < verdict.alpha
    if (table.ordered or table.size == 2) and one_way and down != up:
        return (
            f"The raters differ in strictness. When they disagreed, {columns} was nearer "
            f"{words.end(down > up)} in {words.amount(max(down, up))} cases, and {rows} in "
            f"{words.amount(min(down, up))}."
        )
    k = int(np.abs(net).argmax())
    return (
        f"The raters use the categories differently. {capitalised(columns)} chose "
        f"{quoted(table.labels[k])} for {share(table.proportions[:, k].sum())}, and {rows} for "
        f"{share(table.proportions[k].sum())}."
    )


def _confusions(table: Table) -> str:
    both = np.triu(table.counts + table.counts.T, 1)
    pairs = np.argwhere(np.isclose(both, both.max()))
    mixed = listed(
        (f"{quoted(table.labels[i])} with {quoted(table.labels[j])}" for i, j in pairs), 3
    )
    by_category = specific_agreement(table)
    best, worst = (int(pick(by_category)) for pick in (np.nanargmax, np.nanargmin))
    text = (
        f"In this table they most often confuse {mixed} ({share(both.max() / both.sum())} of the "
        f"disagreements{' each' * (len(pairs) > 1)})."
    )
    if by_category[best] == by_category[worst]:
        return text
    return (
        f"{text} When one chooses {quoted(table.labels[best])} the other agrees "
        f"{share(by_category[best])} of the time; for {quoted(table.labels[worst])}, "
        f"{share(by_category[worst])}."
    )
