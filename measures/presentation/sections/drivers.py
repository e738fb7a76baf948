"""Which categories, cuts or cells drive a mean of imbalances."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from measures.definitions import Measure
from measures.inference.drivers import drivers
from measures.presentation.blocks import Aside, Blocks, Heading, Row, Sheet, Text, sheet
from measures.presentation.charts import plots
from measures.presentation.results import verdicts
from measures.presentation.results.view import Shown, View
from measures.presentation.wording import (
    count,
    listed,
    number,
    percent,
    quoted,
)

_MOST_DRIVERS = 10
_MEANINGS = {
    "category": "A category balances when its row total equals its column total.",
    "cut": "A cut lies between two neighbouring categories, and balances when equal numbers cross "
    "it each way.",
    "pair of cells": "A pair of cells balances when a move is as common as the move back.",
    "corner": "A corner holds all moves that span at least a given stretch of categories, and "
    "balances when they are equally common each way.",
    "triple": "A triple balances when going round it is equally likely each way.",
}


def driving_pairs(view: View, members: Sequence[Measure], size: Shown) -> Blocks:
    table, pairs = view.table, members[0].pairs[0]
    frame = drivers(table, members[0].name, view.lam).dropna()
    yield Heading(f"Which {pairs.plural} drive the value?")
    if not frame["share"].any():
        yield Text(f"None: every {pairs.noun} balances exactly.")
        return
    frame = frame.sort_values("share", ascending=False, kind="stable")
    yield Text(f"{_driver(view, members, frame, size)} {_MEANINGS.get(pairs.noun, '')}")
    most = frame.head(_MOST_DRIVERS).sort_index()
    yield Row(
        tuple(
            plots.bars(
                title,
                most["pair"].tolist(),
                [plots.Series(table.name, view.colour(table), most[column])],
                x_title=x_title,
                percent=column == "share",
                caption=f"The {len(most)} largest contributors." * (len(most) < len(frame)),
            )
            for title, column, x_title in (
                (f"Imbalance of each {pairs.noun}", "score", "Imbalance (0 to 1)"),
                ("Contribution to the arithmetic mean", "share", "Share of the mean"),
            )
        )
    )
    title = f"Each {pairs.noun} in numbers"
    yield Aside(title, () if view.folded else (_listing(view, members, frame, title),))


def _listing(view: View, members: Sequence[Measure], frame: pd.DataFrame, title: str) -> Sheet:
    pairs = members[0].pairs[0]
    shares = {m.mean.name: drivers(view.table, m.name, view.lam)["share"] for m in members}
    columns = {pairs.noun.capitalize(): None, "One side": count, "Other side": count}
    columns |= {"Weight": percent, "Imbalance": number}
    columns |= {f"Share, {mean}": percent for mean in shares}
    listing = frame.head(200).drop(columns="share").assign(**shares)
    caption = (
        f"At λ = {count(view.lam)}, largest first (at most 200). A share is the part of that "
        "mean’s sum which the row supplies: weight × imbalance, × its logarithm, or × its "
        "reciprocal."
    )
    return sheet(title, columns, listing.itertuples(index=False), caption)


def _driver(view: View, members: Sequence[Measure], frame: pd.DataFrame, size: Shown) -> str:
    """Names the largest contributor among the pairs that are clearly out of balance."""
    noun, clear = members[0].pairs[0].noun, verdicts.beyond_chance(view, members[0], frame)
    if clear.empty:
        return f"No single {noun} is clearly out of balance, so the bars below may be chance."
    top = clear[np.isclose(clear["share"], clear["share"].iloc[0])]
    each = " each supply " if len(top) > 1 else " supplies "
    text = (
        f"{listed(map(quoted, top['pair']), 4)}{each}{percent(top['share'].iloc[0])} of the "
        "arithmetic mean"
    )
    if view.table.n:
        text += f", and {'are' if len(top) > 1 else 'is'} out of balance by more than chance"
        if size.low <= 0:
            text += ", although the more cautious interval of the mean still reaches 0"
    best = frame[np.isclose(frame["score"], frame["score"].min(), atol=0)]
    if len(members) > 1 and len(best) < len(frame):
        text += (
            ". In this table the geometric and harmonic means are held down by "
            f"{listed(map(quoted, best['pair']), 4)}, the nearest to balance"
        )
    return f"{text}."
