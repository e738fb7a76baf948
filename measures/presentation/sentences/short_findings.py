"""The Overview's few short findings, in the terms of the user's study."""

from collections.abc import Collection, Iterator

from measures.presentation.blocks import Text
from measures.presentation.finding import Finding
from measures.presentation.results.view import View
from measures.presentation.sentences.raters import about_raters
from measures.presentation.sentences.verdict import claim, restated, spread_words
from measures.presentation.verdicts.table import Pattern, bunched, circulation, pattern, shares
from measures.presentation.wording import quoted
from measures.presentation.wording.amounts import between, in_every, told_apart
from measures.presentation.wording.vocabulary import Words
from measures.significance.mirror_pairs import off_diagonal
from measures.table import Table
from measures.table.values import is_score

SIGNPOST = "signpost"
"""The id of a text that only leads to another page."""
_SIGNPOST = Text("The next pages give the papers’ measures.", page="sweep", id=SIGNPOST)
_MOST_SHARES = 2
_NO_BASELINE = (
    "This is not before and after: the first answer too came after treatment began, so any gain "
    "made by then is not in this table."
)


def short_findings(view: View) -> Iterator[Text]:
    """What follows the headline."""
    table, level = view.table, view.level
    has_moves = off_diagonal(table.counts).any()
    if table.about.assigned == "random-earlier":
        yield Text(_NO_BASELINE, "caution")
    if is_score(table):
        yield from _of_a_score(view)
        return
    if Words(table).kind == "raters":
        yield from about_raters(table, level)
    elif has_moves:
        yield from _mean_and_spread(table, pattern(table, level))
        yield from _shares(table, shares(table, level) if table.n else ())
    yield from _borderline_shift(table, pattern(table, level))
    if start := bunched(table, level, view.study):
        yield Text(_bunched(table, start), findings=(start,))
    if table.size > 2 and table.n and (circling := circulation(table, level)).clear:
        text = "Beyond any shift, moves circulate: they favour one way round three categories."
        yield Text(text, page="quasi-symmetry", findings=(circling,))
    if has_moves:
        yield _SIGNPOST


def _of_a_score(view: View) -> Iterator[Text]:
    """Leave out single values' shares, and circles among them, which mean little for a score.

    Nor is a start called bunched: the labels show the scores that occurred, not the scale's ends.
    """
    table, shared = view.table, pattern(view.table, view.level)
    if shared.net and shared.opposed:
        text = f"Yet {claim(table, shared.net)}: the fewer who went the other way went further."
        yield Text(text, findings=(shared.net, shared.opposed))
    if Words(table).movers:
        yield _SIGNPOST


def _borderline_shift(table: Table, shared: Pattern) -> Iterator[Text]:
    """Give a borderline shift that clear asymmetry kept out of the headline, as other pages do."""
    shift = shared.lead_of_shift
    if shift and shift.mixed and shift is not shared.net and shared.asymmetry.clear:
        yield Text(restated(table, shift), findings=(shift,))


def _mean_and_spread(table: Table, shared: Pattern) -> Iterator[Text]:
    words = Words(table)
    net, mean, spread = shared.net, shared.mean, shared.spread
    if net and mean and (text := _people_and_steps(words, net, mean)):
        yield Text(text, findings=(net, shared.opposed or mean))
    if spread and spread.stands:
        before, after = told_apart(spread.pair, 2)
        opening = f"The {words.subjects} {spread_words(spread)} of the scale: the"
        if shared.lead is spread:  # which the headline has told
            opening = "The"
        yield Text(
            f"{opening} standard deviation {'rose' if spread.sign > 0 else 'fell'} from {before} "
            f"to {after} steps.",
            findings=(spread,),
        )


def _people_and_steps(words: Words, net: Finding, mean: Finding) -> str:
    """Explains a mean that tells another story than the net change, and is empty otherwise."""
    lead = f"The net change counts {words.subjects}, and the mean counts steps."
    if mean.stands and (not net.stands or net.sign != mean.sign):
        (steps,) = told_apart([abs(mean.value)], 2)
        further = "" if net.sign == mean.sign else ", because those who went that way went further"
        return f"{lead} The mean moved {steps} steps {words.towards(mean.sign < 0)}{further}."
    if net.stands and net.sign != mean.sign:
        return (
            f"{lead} The mean did not move {words.towards(net.sign < 0)}: the fewer who went the "
            "other way went further."
        )
    return ""


def _shares(table: Table, changes: Collection[Finding]) -> Iterator[Text]:
    words = Words(table)
    if table.size == 2:  # one category's gain is the other's loss
        told = [one for one in changes if one.sign > 0]
    else:
        told = [one for one in changes if one.clear][:_MOST_SHARES]
    if not told:
        return
    parts = [_share(words, one) for one in told]
    if table.size == 2:
        text = f"{parts[0]}."
    elif words.kind == "flows":
        text = f"As shares of the {words.subjects}: {'; '.join(parts)}."
    else:
        # Related pairs have no before and after, so “rose” needs its direction.
        span = " from {} to {}".format(*words.variables) if words.kind == "pairs" else ""
        text = (
            f"The clearest {'changes' if len(parts) > 1 else 'change'}{span}: {'; '.join(parts)}."
        )
    yield Text(text, findings=tuple(told))


def _share(words: Words, change: Finding) -> str:
    name, (before, after) = quoted(change.names[0]), words.two_amounts(*change.pair)
    if words.kind == "flows":
        text = f"{name} had {before} of the departures and {after} of the arrivals"
    else:
        text = f"{name} {'rose' if change.sign > 0 else 'fell'} from {before} to {after}"
    if words.table.ordered or not change.has_interval:  # the net change is then the one size
        return text
    (value, low, high), unit = in_every(change.size_and_limits)
    return (
        f"{text}, a {'gain' if change.sign > 0 else 'loss'} of {value} {unit} {between(low, high)}"
    )


def _bunched(table: Table, start: Finding) -> str:
    words = Words(table)
    return (
        f"The {words.subjects} started bunched {words.towards(start.sign < 0)}, with more room "
        "to move inward than outward, so some such movement is expected anyway (regression to the "
        "mean). Only a comparison group can show how much."
    )
