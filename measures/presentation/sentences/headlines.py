"""What happened, how much and how sure that is, in one or two sentences with no statistics."""

import numpy as np

from measures.presentation.results.verdicts import asymmetry
from measures.presentation.results.view import View
from measures.presentation.wording import quoted
from measures.presentation.wording.vocabulary import Words, share
from measures.significance import agreement
from measures.significance.odds import direction_odds
from measures.significance.pairs import off_diagonal
from measures.table import Table

NO_N = "Without the sample size, nothing says how sure that is."
COULD_BE_CHANCE = "That could be chance."
_VERY = 0.001


def unlikely(p_value: float, subject: str = "That") -> str:
    return f"{subject} is {'very ' * bool(p_value < _VERY)}unlikely to be chance."


def what_happened(table: Table) -> str:
    words, (down, same, up) = Words(table), Words(table).moves
    opening = (
        f"Of {words.everyone}{' (weighted)' * (table.survey and table.design.sample.weighted)},"  # type: ignore[union-attr]
    )
    if words.kind == "raters":
        chance = table.proportions.sum(0) @ table.proportions.sum(1)
        agreed = words.amount(same) + f" ({share(same / table.counts.sum())})" * table.whole
        by_chance = f"where chance alone would give {share(chance)}"
        return f"{opening} the raters agreed on {agreed}, {by_chance}."
    if not down + up:
        return f"{opening} all {words.stayed}: nobody is off the diagonal."
    if words.kind == "flows":
        return f"{opening} {_net_flows(table)}"
    if table.ordered or table.size == 2:
        first, second = (
            f"{words.amount(x)} {words.moved(way)}"
            for x, way in sorted(((down, True), (up, False)), reverse=True)
        )
        return f"{opening} {first}, {second} and {words.amount(same)} {words.stayed}."
    moved = "differed" if words.kind == "pairs" else "changed category"
    return f"{opening} {words.amount(down + up)} {moved}. {_gainer(table)}"


def _net_flows(table: Table) -> str:
    net, words = table.counts.sum(0) - table.counts.sum(1), Words(table)
    if np.abs(net).max() <= 1e-12 * table.counts.sum():
        return "as many arrived in each category as left it."
    i, j = int(net.argmax()), int(net.argmin())
    return (
        f"{quoted(table.labels[i])} gained most, a net {words.amount(net[i])}, and "
        f"{quoted(table.labels[j])} lost most, a net {words.amount(-net[j])}."
    )


def _gainer(table: Table) -> str:
    before, after = table.proportions.sum(1), table.proportions.sum(0)
    k = int((after - before).argmax())
    if after[k] - before[k] < 1e-12:
        return "Every category kept its share."
    return f"{quoted(table.labels[k])} gained most, from {share(before[k])} to {share(after[k])}."


def how_sure(view: View) -> str:
    table, words = view.table, Words(view.table)
    if table.n is None:
        return NO_N
    if words.kind == "raters":
        found = (agreement(table, "cohen", level=level) for level in (1 - _VERY, view.level))
        very, clear = (one.low > 0 for one in found)
        return (
            unlikely(0.0 if very else 1.0, "So much agreement")
            if clear
            else "They do not clearly agree more than chance."
        )
    if not off_diagonal(table.counts).any():
        return ""
    verdict = asymmetry(view)
    if not verdict.moved:
        if verdict.rejected:
            return "The totals could be chance, but some moves clearly outnumber the moves back."
        scaled = words.kind != "flows" and (table.ordered or table.size == 2)
        if scaled and direction_odds(table, view.level).p_value < verdict.alpha:
            return "That difference is borderline: other tests leave room for chance."
        return "That difference could be chance."
    if words.kind == "flows" or not (table.ordered or table.size == 2):
        return unlikely(verdict.margins.p_value, "So large a shift")
    p_value = direction_odds(table, view.level).p_value
    if p_value < verdict.alpha or table.size == 2:
        return unlikely(p_value, "That difference")
    return "That difference could be chance, but the categories’ shares clearly changed."


def headline(view: View) -> str:
    return f"{what_happened(view.table)} {how_sure(view)}".strip()
