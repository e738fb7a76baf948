"""Whether groups changed differently, in words."""

import math
from collections.abc import Iterator, Sequence

from measures.presentation.blocks import Text
from measures.presentation.finding import Case, Finding, Kind, sign_of
from measures.presentation.results.study import Allocation
from measures.presentation.sentences import score_groups
from measures.presentation.sentences.headlines import chance_words, how_sure
from measures.presentation.sentences.verdict import BORDERLINE, among_questions
from measures.presentation.verdicts.groups import Contrast, Groups, known_losses
from measures.presentation.verdicts.rules import one_of_many
from measures.presentation.wording import count, level_text, listed, number, p_clause, quoted
from measures.presentation.wording.amounts import between, in_every, told_apart
from measures.presentation.wording.vocabulary import Words, capitalised, share
from measures.table import Table

_UNSURE = f"With so few subjects {BORDERLINE}."
_MOST_NAMED = 6  # groups in one sentence
_LIKELY_MISTYPED = 2  # subjects in a group
_MOST_NETS = 4  # net changes in an answer


def answer(groups: Groups, when: str = "", questions: int = 0) -> Text:
    """The answer to “Did the groups change differently?”

    ``when`` names the stretch of time, if there is a choice of them. ``questions`` is the size of
    a questionnaire in which this difference is only borderline.
    """
    words = Words(groups.control)
    if questions and groups.contrasts:
        text, findings = _one_of_many(words, groups, questions)
    elif groups.allocation is Allocation.OBSERVED:
        observed = score_groups.of_observed if groups.in_points else _observed
        text, findings = observed(words, groups)
    elif groups.in_points:
        adjusted = groups.allocation is Allocation.RANDOM
        text, findings = score_groups.of_a_trial(words, groups, adjusted=adjusted)
    else:
        text, findings = _trial(words, groups)
    if groups.allocation is Allocation.NO_BASELINE:
        text = f"With no baseline, the groups are compared where they ended. {text}"
    elif when:
        text = f"{when}: {text}"
    return Text(text, "answer", findings=tuple(findings), id="groups")


def _one_of_many(words: Words, groups: Groups, questions: int) -> tuple[str, list[Finding]]:
    """Give the leading difference, and the questionnaire's verdict on it."""
    first = groups.contrasts[0]
    gap = first.net or first.ended
    if not groups.in_points:
        said = _every_net(words, groups) if first.net else ended_apart(words, gap)
    elif first.net:
        said = score_groups.mean_changes(words, groups.nets)
    else:
        said = score_groups.ended_apart(words, gap)
    return f"{said} {among_questions(questions)}", [one_of_many(gap)]


def _trial(words: Words, groups: Groups) -> tuple[str, list[Finding]]:
    """The answer and its findings, for groups that were assigned at random."""
    adjusted = groups.allocation is Allocation.RANDOM
    unclear = "Not clearly. " if adjusted else ""
    ended = groups.contrasts[0].ended if groups.contrasts else None
    if ended and (ended.clear or not groups.ends.clear):
        lead = "" if ended.clear else unclear
        return f"{lead}{ended_apart(words, ended)} {sureness(ended)}".strip(), [ended]
    text = _ends(words, groups.ends, adjusted)
    if ended:
        return f"They differ, though not clearly on average. {text}", [ended, groups.ends]
    lead = "" if groups.ends.clear else unclear
    return lead + text, [groups.ends]


def _observed(words: Words, groups: Groups) -> tuple[str, list[Finding]]:
    """The answer and its findings, for groups that were not, and so are compared in two ways."""
    shares, ends = groups.shares, groups.ends
    if not groups.contrasts:
        return _among_categories(words, shares, ends), [shares, ends]
    first = groups.contrasts[0]
    ended, net, started, both = first
    assert net and started and both
    nets, several = _every_net(words, groups), len(groups.contrasts) > 1
    if both.mixed:
        reasons = [started] if both.case is Case.STARTED_APART else []
        text = _disagreement(words, first)
        return f"{nets} {text}" if several else text, [both, net, ended, *reasons]
    if both.clear and several:
        a, b = map(quoted, net.names)
        text = f"Yes. {nets} {a} differs from {b}, also among {words.started_alike}."
        return f"{text} {how_sure(both)}", [both, net, ended]
    if both.clear:
        yes = "Yes: they moved opposite ways." if net.case is Case.OPPOSITE_WAYS else "Yes."
        agrees = f"Comparing {words.started_alike} agrees."
        return f"{yes} {nets} {agrees} {how_sure(both)}", [both, net, ended]
    if shares.clear or ends.clear:
        shape = _shares(shares) if shares.clear else _ends(words, ends, adjusted=True)
        text = f"Yes, though not clearly in their net changes. {shape}"
        return text, [both, net, shares if shares.clear else ends]
    also = "" if ended.case is Case.TOO_FEW else f", also among {words.started_alike}"
    against = f" from {quoted(groups.control.name)}" if several else ""
    text = f"Not clearly. {nets} Any difference{against} could be chance{also}."
    return text, [both, net, ended]


def _among_categories(words: Words, shares: Finding, ends: Finding) -> str:
    """The answer for nominal categories, which have no net change."""
    if shares.case is Case.TOO_FEW and not ends.clear:
        return "Too few subjects changed category to compare the groups."
    if shares.clear and ends.clear:
        return f"Yes. {_shares(shares)} Comparing {words.started_alike} finds a difference too."
    if shares.clear:
        return (
            f"The two comparisons disagree. {_shares(shares)} But {words.started_alike} did not "
            "clearly end differently, so the groups’ starts may explain it."
        )
    if ends.clear:
        return (
            "The two comparisons disagree: only one allows for where the groups started. Their "
            f"shares did not clearly change differently. {_ends(words, ends, adjusted=True)}"
        )
    return f"Not clearly. {_shares(shares)}"


def _disagreement(words: Words, contrast: Contrast) -> str:
    ended, net, _, both = contrast
    assert net and both
    if ended.case is Case.TOO_FEW:
        return (
            f"{_two_nets(words, net)} But the groups started in different places, with none alike, "
            "which may be all that this shows."
        )
    if both.case is Case.STARTED_APART:
        why = "because the groups started in different places"
    elif net.sign == ended.sign:
        why = "though only in how sure they are"
    else:
        why = "because one counts who moved, and the other where each start led"
    # Told of the group that moved the more, so that “moved more towards” is literally so.
    turn = 1 if abs(net.pair[0]) >= abs(net.pair[1]) else -1
    a, b = map(quoted, net.names if turn > 0 else reversed(net.names))
    overall = f"the net changes of {a} and {b} do not clearly differ"
    if net.clear:
        overall = f"{a} moved more {words.towards(turn * net.sign < 0)} than {b}"
    alike = f"{words.started_alike} did not clearly end differently"
    if ended.clear:
        alike = f"among {words.started_alike}, {a} ended nearer {words.end(turn * ended.sign < 0)}"
    return f"The two comparisons disagree, {why}. Overall, {overall}; but {alike}."


def _every_net(words: Words, groups: Groups) -> str:
    """Give every group's net change, the largest first or, among many, the two extremes."""
    first = groups.contrasts[0].net
    assert first
    if len(groups.contrasts) == 1:
        return _two_nets(words, first)
    way = sign_of(max(groups.nets.values(), key=abs)) or 1
    nets = sorted(groups.nets.items(), key=lambda net: -way * net[1])
    told = nets if len(nets) <= _MOST_NETS else [nets[0], nets[-1]]
    (largest, *others), unit = in_every([way * value for _, value in told])
    names = [quoted(name) for name, _ in told]
    lead = f"{largest} {unit} {words.towards(way < 0)} in {names[0]}"
    rest = [f"{value} in {name}" for value, name in zip(others, names[1:], strict=True)]
    if told is not nets:
        return f"The net change runs from {lead} to {rest[0]}."
    return f"The net change is {listed([lead, *rest], _MOST_NETS)}."


def _two_nets(words: Words, net: Finding, decimals: int = 0) -> str:
    """Both groups' net changes, with the decimals that tell them apart."""
    (a, b), (first, second) = map(quoted, net.names), net.pair
    (one, other), unit = in_every([abs(first), abs(second)], decimals)
    ways = [f" {words.towards(x < 0)}" if sign_of(x) else "" for x in net.pair]
    if one == other and ways[0] == ways[1]:
        return f"The net change is {one} {unit}{ways[0]} in both {a} and {b}."
    second_way = "" if ways[0] == ways[1] else ways[1]
    return f"The net change is {one} {unit}{ways[0]} in {a}, and {other}{second_way} in {b}."


def _shares(gap: Finding) -> str:
    if not gap.sign:
        return "Each category’s share changed equally in all the groups."
    most, least, category = map(quoted, gap.names)
    texts, unit = in_every(gap.pair)
    one, other = (
        f"+{text}" if sign_of(x) > 0 else text for x, text in zip(gap.pair, texts, strict=True)
    )
    return (
        f"The share in {category} changed by {one} {unit} in {most}, and by {other} in {least}. "
        f"{how_sure(gap)}"
    )


def _ends(words: Words, gap: Finding, adjusted: bool) -> str:
    if gap.case is Case.TOO_FEW:
        return "There is too little variation to compare where the groups ended."
    among = f"among {words.started_alike}, " if adjusted else ""
    if not gap.sign:
        return capitalised(f"{among}the groups ended alike in these samples.")
    most, least, category = map(quoted, gap.names)
    text = f"{among}a larger share ended in {category} in {most} than in {least}."
    return f"{capitalised(text)} {how_sure(gap)}"


def ended_apart(words: Words, gap: Finding) -> str:
    """As in “Among patients who started alike, “Drug” ended 0.4 of a category nearer …”."""
    a, b = map(quoted, gap.names)
    if math.isnan(gap.value):
        return f"No {words.subjects} of {a} and {b} started alike, so they cannot be compared."
    if gap.kind is Kind.ADJUSTED_GAP:
        lead, verb = f"Among {words.started_alike},", "ended"
    else:
        start, finish = words.variables
        lead, verb = f"At {finish if gap.kind is Kind.FINAL_GAP else start},", "were"
    end = words.end(gap.sign < 0)
    if words.table.size == 2:
        (size, *limits), unit = in_every(gap.size_and_limits)
        some_gap = f"{size} more {unit} {verb} in {end} in {a} than in {b}"
        no_gap = f"the same share {verb} in {end} in {a} as in {b}; the difference is 0 {unit}"
    else:
        size, *limits = told_apart(gap.size_and_limits, 1)
        unit = "of a category" if float(size) < 1 else "categories"
        some_gap = f"those in {a} {verb} {size} {unit} nearer {end} than those in {b}"
        no_gap = f"those in {a} and {b} {verb} 0 categories apart on average"
    interval = f" {between(*limits)}" if limits else ""
    return f"{lead} {some_gap if gap.sign else no_gap}{interval}."


def contrary(starts: Sequence[Finding]) -> Text:
    """Names the starts at which the groups differ the other way from the answer."""
    clear = [one for one in starts if one.clear]
    names = listed((quoted(one.names[0]) for one in clear or starts), 3)
    text = f"For those who started at {names} the difference runs the other way"
    if clear:
        text += ", by more than chance. The answer is an average over all starts, and hides that."
    elif all(one.tested for one in starts):
        few = count(sum(sum(one.pair) for one in starts))
        text += f", which among only {few} could be chance. The answer averages over all starts."
    else:
        text += ". One start’s figures are less sure than the answer, which averages over them all."
    return Text(text, findings=tuple(starts))


def for_a_paper(gap: Finding, level: float, contrasts: int, words: Words) -> str:
    """One of so many gaps in APA style. It is copied alone, so it must name any adjustment."""
    a, b = map(quoted, gap.names)
    what = "adjusted difference" if gap.kind is Kind.ADJUSTED_GAP else "difference"
    adjusted = f" (both Bonferroni-adjusted for {contrasts} comparisons)" if contrasts > 1 else ""
    two = words.table.size == 2
    outcome = (
        f"the share who ended in {words.end(down=False)}" if two else "the mean final category"
    )
    return (
        f"The {what} in {outcome}, {a} minus {b}, is "
        f"{number(gap.value)}, {level_text(level)} CI [{number(gap.low)}, {number(gap.high)}], "
        f"{p_clause(gap.p_value)}{adjusted}."
    )


def net_apart(words: Words, net: Finding) -> str:
    """Two net changes and their gap, with a decimal where whole numbers would not add up."""
    first, second = (round(100 * x) for x in net.pair)
    decimals = 0 if first - second == round(100 * net.value) else 1
    (size, *limits), unit = in_every(net.size_and_limits, decimals)
    gap = f"They differ by {size} {unit} {between(*limits)}"
    if net.mixed:
        gap += f", but {BORDERLINE}."
    else:
        gap += f", which {chance_words(net)}." if net.sign else "."
    return f"{_two_nets(words, net, decimals)} {gap}"


def sureness(gap: Finding) -> str:
    """How sure a gap in the final category is. Nothing is said of one that is missing or 0."""
    if gap.case is Case.TOO_FEW or not gap.sign:
        return ""
    return _UNSURE if gap.mixed and gap.case is not Case.ONE_OF_MANY else how_sure(gap)


def tiny_groups(tables: Sequence[Table], gaps: Sequence[Finding]) -> Iterator[Text]:
    """Say which groups are too small for an interval, and what may have made them so."""
    sizes = {table.name: table.n or 0 for table in tables}
    if tiny := [gap for gap in gaps if gap.case is Case.TINY_GROUP]:
        names = dict.fromkeys(min(gap.names, key=sizes.__getitem__) for gap in tiny)
        which = listed((f"{quoted(name)} (n = {count(sizes[name])})" for name in names), 3)
        text = f"Too few subjects of {which} can be compared for an interval to hold its level."
        if min(map(sizes.__getitem__, names)) <= _LIKELY_MISTYPED:
            text += " If that is a mistyped name, correct it in the file, or filter those rows out."
        yield Text(text, "caution")


def drop_out(tables: Sequence[Table], uneven: Finding) -> Text:
    losses = known_losses(tables)
    if not any(loss.lost for _, loss in losses):
        return Text("Nobody who gave a first answer dropped out.", "note", findings=(uneven,))
    if len(losses) > _MOST_NAMED:  # the two extremes
        losses = [(name, loss) for name, loss in losses if name in uneven.names]
    parts = (
        f"{count(lost)} of {count(started)} ({share(lost / started)}) in {quoted(name)}"
        for name, (started, lost) in losses
    )
    text = f"Lost after the first answer: {listed(parts, _MOST_NAMED)}."
    if not uneven.clear:
        return Text(f"{text} They are not in the comparison.", findings=(uneven,), id="drop-out")
    return Text(
        f"Drop-out is uneven. {text} If those who left were doing better or worse than those who "
        "stayed, the comparison is biased, and its interval does not allow for that.",
        "caution",
        findings=(uneven,),
        id="drop-out",
    )
