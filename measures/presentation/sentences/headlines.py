"""What happened, how much and how sure that is, in two or three sentences with no statistics."""

import numpy as np

from measures.inference.change import has_direction
from measures.presentation.blocks import Text
from measures.presentation.finding import ROUNDING, Finding
from measures.presentation.sentences.scores import means_and_change
from measures.presentation.sentences.verdict import (
    BORDERLINE,
    among_questions,
    borderline_net_change,
    claim,
    restated,
)
from measures.presentation.verdicts.rules import one_of_many
from measures.presentation.verdicts.table import Pattern, pattern, raters
from measures.presentation.wording import count, quoted
from measures.presentation.wording.amounts import between, in_every, two_shares
from measures.presentation.wording.vocabulary import Words, capitalised
from measures.table import Table
from measures.table.values import is_score

_NO_N = "Without the sample size, nothing says how sure that is."
_FEW_MOVERS = 10  # with fewer, the headline says how few a clear change rests on


def chance_words(finding: Finding) -> str:
    """How sure a finding is, as in “could be chance”."""
    if finding.very_clear:
        return "is very unlikely to be chance"
    return "is unlikely to be chance" if finding.clear else "could be chance"


def how_sure(finding: Finding, subject: str = "That") -> str:
    if finding.mixed:
        return f"{capitalised(BORDERLINE)}."
    return f"{subject} {chance_words(finding)}."


def what_happened(table: Table) -> str:
    """The opening sentence, which says only what can be counted in the cells."""
    words = Words(table)
    _, same, _ = words.moves
    weighted = table.design is not None and table.design.sample.weighted
    opening = f"Of {words.everyone} (weighted)," if weighted else f"Of {words.everyone},"
    if words.kind == "raters":
        return f"{opening} {_agreed(table)}"
    if not words.movers:
        return f"{opening} all {words.stayed}: nobody is off the diagonal."
    if not has_direction(table):
        if words.kind == "flows":
            return f"{opening} {_net_flows(table)}"
        moved = "differed" if words.kind == "pairs" else "changed category"
        return f"{_gainer_and_loser(table)} {opening} {words.amount(words.movers)} {moved}."
    first, second = _each_way(table)
    if words.kind == "flows":
        return f"{opening} {first} and {second}."
    return f"{opening} {first}, {second} and {words.amount(same)} {words.stayed}."


def _each_way(table: Table) -> tuple[str, str]:
    """As in “23 improved” and “4 worsened”, the commoner way first."""
    words = Words(table)
    down, _, up = words.moves
    mostly_down, larger, smaller = down >= up, max(down, up), min(down, up)
    if table.whole:
        more, fewer = words.amount(larger), words.amount(smaller)
    else:
        more, fewer = two_shares(larger / table.counts.sum(), smaller / table.counts.sum())
    other_way = words.moved(not mostly_down)
    if table.size > 2 and not (table.about.down or table.about.up or is_score(table)):
        other_way = "the other way"
    return f"{more} {words.moved(mostly_down)}", f"{fewer} {other_way}"


def _agreed(table: Table) -> str:
    cells = table.proportions
    agreed, chance = two_shares(cells.trace(), cells.sum(0) @ cells.sum(1))
    if table.whole:
        agreed = f"{count(table.counts.trace())} ({agreed})"
    return f"the raters agreed on {agreed}, where chance alone would give {chance}."


def _net_flows(table: Table) -> str:
    net, words = table.counts.sum(0) - table.counts.sum(1), Words(table)
    if np.abs(net).max() <= 1e-12 * table.counts.sum():
        return "as many arrived in each category as left it."
    gainer, loser = int(net.argmax()), int(net.argmin())
    return (
        f"{quoted(table.labels[gainer])} gained most, a net {words.amount(net[gainer])}, and "
        f"{quoted(table.labels[loser])} lost most, a net {words.amount(-net[loser])}."
    )


def _gainer_and_loser(table: Table) -> str:
    before, after = table.proportions.sum(1), table.proportions.sum(0)
    gains = after - before
    if gains.max() < ROUNDING:
        return "Every category kept its share."

    def clause(category: int, verb: str) -> str:
        first, second = Words(table).two_amounts(before[category], after[category])
        return f"{quoted(table.labels[category])} {verb} most, from {first} to {second}"

    return f"{clause(gains.argmax(), 'gained')}, and {clause(gains.argmin(), 'lost')}."


def net_size(net: Finding) -> str:
    """As in “14 in every 100 (between 12 and 17)”, counted in the commoner direction."""
    (value, *limits), unit = in_every(net.size_and_limits)
    return f"{value} {unit} {between(*limits)}" if limits else f"{value} {unit}"


def net_meaning(table: Table, net: Finding, level: str) -> str:
    """The note that explains the net change and its interval."""
    text = f"The net change is one way minus the other, out of all the {Words(table).subjects}."
    if not net.has_interval:
        return text
    text += f" In brackets is its {level} interval"
    return f"{text}." if net.excludes_zero else f"{text}; below 0 is a net change the other way."


def headline(table: Table, level: float, questions: int = 0) -> Text:
    """The Overview's answer: what happened, then how much and how sure.

    ``questions`` is the size of a questionnaire in which this net change is only borderline.
    """
    shared = pattern(table, level)
    if shared.points:
        return _of_a_score(table, shared, shared.points, questions)
    if Words(table).kind == "raters":
        agreement = raters(table, level)
        sentences, findings = [_beyond_chance(agreement)], [agreement]
    elif shared.net:
        sentences, findings = _on_a_scale(table, shared, shared.net, questions)
    else:
        sentences, findings = _among_categories(table, shared)
    if table.n is None:
        sentences.append(_NO_N)
    text = " ".join(filter(None, [what_happened(table), *sentences]))
    return Text(text, "answer", findings=tuple(findings), id="headline")


def _of_a_score(table: Table, shared: Pattern, mean: Finding, questions: int) -> Text:
    """Lead with the means and how sure their change is. Who rose and fell comes after."""
    said = [f"{means_and_change(table, mean)}."]
    if questions and mean.clear:
        mean = one_of_many(mean)
        said.append(among_questions(questions))
    elif mean.mixed:
        said.append(borderline_net_change(table))
    elif mean.tested and mean.sign:
        said.append(how_sure(mean))
    said.append(what_happened(table))
    findings = [mean]
    if shared.lead and shared.lead is not shared.points and not questions:
        but = shared.lead.clear and mean.tested
        said.append(f"But {claim(table, shared.lead)}." if but else restated(table, shared.lead))
        findings.append(shared.lead)
    if table.n is None:
        said.append(_NO_N)
    return Text(" ".join(said), "answer", findings=tuple(findings), id="headline")


def _beyond_chance(agreement: Finding) -> str:
    if not agreement.tested:
        return ""
    if not agreement.clear:
        return "They do not clearly agree more than chance."
    if agreement.sign < 0:
        return f"They disagree more than chance would. {how_sure(agreement)}"
    return how_sure(agreement, "So much agreement")


def _on_a_scale(
    table: Table, shared: Pattern, net: Finding, questions: int
) -> tuple[list[str], list[Finding]]:
    """The net change, and whatever would make it mislead if it stood alone."""
    if questions and net.clear:
        said = [f"The net change is {net_size(net)}.", among_questions(questions)]
        return said, [one_of_many(net)]
    size, mean = _net_and_how_sure(table, net), shared.mean
    if mean and mean.stands and (shared.opposed or not net.stands):
        if net.mixed and mean.sign == net.sign:
            but = f"Counting steps, {claim(table, mean)}, which {chance_words(mean)}."
        else:
            but = f"Yet {claim(table, mean)}."
        return [size, but], [net, shared.opposed or mean]
    if net.stands:
        return [size], [net]
    for other in (shared.spread, shared.shift, shared.asymmetry):
        if other and other.stands:
            return [size, f"But {claim(table, other)}."], [net, other]
    if shared.lead and shared.lead is not net:
        return [size, restated(table, shared.lead)], [net, shared.lead]
    return [size], [net]


def _net_and_how_sure(table: Table, net: Finding) -> str:
    size, movers = f"The net change is {net_size(net)}", Words(table).movers
    if net.mixed:
        return f"{size}. {borderline_net_change(table)}"
    if net.tested and net.sign:
        size += f", which {chance_words(net)}"
    if net.clear and table.whole and movers < _FEW_MOVERS:
        size += f", though it rests on only {count(movers)} moves"
    return f"{size}."


def _among_categories(table: Table, shared: Pattern) -> tuple[list[str], list[Finding]]:
    """The sentences and findings for nominal categories, which have no net change."""
    shift, asymmetry = shared.shift, shared.asymmetry
    if table.n is None or not Words(table).movers:
        return [], [shift]
    if shared.lead is asymmetry:
        but = "Some moves clearly outnumber the moves back."
        if asymmetry.mixed:
            but = restated(table, asymmetry)
        lead = "Those changes in share could be chance." if shift.sign else ""
        return [lead, but], [shift, asymmetry]
    return [how_sure(shift, "So large a shift") if shift.sign else ""], [shift]
