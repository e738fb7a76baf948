"""Whether groups' scores changed differently, in points."""

import math
from collections.abc import Sequence

from measures.presentation.finding import Case, Finding, Kind, sign_of
from measures.presentation.sentences.headlines import how_sure
from measures.presentation.verdicts.groups import Contrast, Groups
from measures.presentation.wording import level_text, listed, number, p_clause, quoted
from measures.presentation.wording.amounts import between, decimals_for, told_apart
from measures.presentation.wording.vocabulary import Words

_MOST_CHANGES = 4  # groups whose mean changes a sentence gives
_OUTCOMES = {
    Kind.ADJUSTED_GAP: "difference in the mean final score, adjusted for the starting score",
    Kind.FINAL_GAP: "difference in the mean final score",
    Kind.CHANGE_GAP: "difference in mean change",
}


def rose_or_fell(change: float) -> str:
    return "rose" if change > 0 else "fell"


def figures(values: Sequence[float], sizes: Sequence[float]) -> list[str]:
    """Write values with the decimals that show two digits of the largest size, and at least one."""
    return told_apart(values, decimals_for(sizes))


def size_in_points(gap: Finding) -> tuple[str, str]:
    """Word a size and its interval, as in “3.0 points” and “ (between 0.2 and 5.8)”."""
    size, *limits = figures(gap.size_and_limits, gap.size_and_limits)
    return f"{size} points", f" {between(*limits)}" if limits else ""


def sureness(gap: Finding) -> str:
    """Say how sure a gap is. Nothing is said of one that is missing or 0."""
    if gap.case is Case.TOO_FEW or not gap.sign:
        return ""
    return how_sure(gap) if gap.has_interval else "There is no telling whether that is chance."


def ended_apart(words: Words, gap: Finding) -> str:
    """Word a gap, as in “Among patients who started alike, “Drug” ended 3.0 points lower …”."""
    a, b = map(quoted, gap.names)
    if math.isnan(gap.value):
        return f"No {words.subjects} of {a} and {b} started alike, so they cannot be compared."
    lead, verb = f"Among {words.started_alike},", "ended"
    if gap.kind is Kind.FINAL_GAP:
        lead, verb = f"At {words.variables[1]},", "were"
    size, interval = size_in_points(gap)
    if not gap.sign:
        return f"{lead} those in {a} and {b} {verb} 0 points apart on average{interval}."
    way = "higher" if gap.sign > 0 else "lower"
    return f"{lead} those in {a} {verb} {size} {way} than those in {b}{interval}."


def mean_changes(words: Words, changes: dict[str, float]) -> str:
    """Give each group's mean change, the largest first or, among many, the two extremes."""
    way = sign_of(max(changes.values(), key=abs)) or 1
    ranked = sorted(changes.items(), key=lambda change: -way * change[1])
    told = ranked if len(ranked) <= _MOST_CHANGES else [ranked[0], ranked[-1]]
    amounts = [abs(change) for _, change in told]
    sizes = figures(amounts, amounts)
    subject, verbs = "The mean", {1: "rose", -1: "fell", 0: "did not change"}
    if words.kind == "pairs":  # which have no before and after
        subject = f"Against {words.variables[0]}, the mean for {words.variables[1]}"
        verbs = {1: "is higher", -1: "is lower", 0: "is the same"}
    parts: list[str] = []
    last_verb = ""
    for (name, change), size in zip(told, sizes, strict=True):
        verb = verbs[sign_of(change)]
        moved = f"by {size}" if verb == last_verb else f"{verb} by {size}"
        unit = "" if parts else " points"
        parts.append(f"{moved + unit if sign_of(change) else verb} in {quoted(name)}")
        last_verb = verb
    extremes = "" if told is ranked else ", with the other groups in between"
    return f"{subject} {listed(parts, _MOST_CHANGES)}{extremes}."


def changes_apart(words: Words, gap: Finding) -> str:
    """Give two groups' mean changes, and the gap between them."""
    size, interval = size_in_points(gap)
    changes = mean_changes(words, dict(zip(gap.names, gap.pair, strict=True)))
    return f"{changes} They differ by {size}{interval}. {sureness(gap)}".strip()


def of_a_trial(words: Words, groups: Groups, *, adjusted: bool) -> tuple[str, list[Finding]]:
    """Give the answer and its findings, for groups that were assigned at random."""
    ended = groups.contrasts[0].ended
    lead = "Not clearly. " if adjusted and not ended.clear else ""
    return f"{lead}{ended_apart(words, ended)} {sureness(ended)}".strip(), [ended]


def of_observed(words: Words, groups: Groups) -> tuple[str, list[Finding]]:
    """Give the answer and its findings, for groups that are compared in two ways."""
    first = groups.contrasts[0]
    ended, change, started, both = first
    assert change and started and both
    changes, several = mean_changes(words, groups.nets), len(groups.contrasts) > 1
    findings = [both, change, ended]
    if both.mixed:
        reasons = [started] if both.case is Case.STARTED_APART else []
        return f"{changes} {_disagreement(words, first)}", [*findings, *reasons]
    if both.clear:
        a, b = map(quoted, change.names)
        agrees = f"Comparing {words.started_alike} agrees."
        if several:
            agrees = f"{a} differs from {b}, also among {words.started_alike}."
        return f"Yes. {changes} {agrees} {how_sure(both)}", findings
    if not (change.has_interval or ended.has_interval):
        return f"{changes} There is no telling whether any difference is chance.", findings
    also = f", also among {words.started_alike}" if ended.has_interval else ""
    against = f" from {quoted(groups.control.name)}" if several else ""
    return f"Not clearly. {changes} Any difference{against} could be chance{also}.", findings


def _disagreement(words: Words, contrast: Contrast) -> str:
    ended, change, _, both = contrast
    assert change and both
    if ended.case is Case.TOO_FEW:
        return (
            "But the groups started in different places, with none alike, which may be all that "
            "this shows."
        )
    if both.case is Case.STARTED_APART:
        why = "because the groups started in different places"
    elif change.sign == ended.sign:
        why = "though only in how sure they are"
    else:
        why = "because only one allows for where the groups started"
    a, b = map(quoted, change.names)
    overall = f"{a} and {b} {'differ' if change.clear else 'do not clearly differ'} in mean change"
    alike = f"{words.started_alike} did not clearly end differently"
    if ended.clear:
        alike = f"among {words.started_alike}, {a} ended {'higher' if ended.sign > 0 else 'lower'}"
    return f"The two comparisons disagree, {why}: {overall}, but {alike}."


def for_a_paper(gaps: Sequence[Finding], level: float, contrasts: int) -> str:
    """Write one pair's gaps in APA style. It is copied alone, so it must name any adjustment."""
    a, b = map(quoted, gaps[0].names)
    adjusted = f" (both Bonferroni-adjusted for {contrasts} comparisons)" if contrasts > 1 else ""
    return " ".join(
        f"The {_OUTCOMES[gap.kind]}, {a} minus {b}, was {in_apa_style(gap, level)}{adjusted}."
        for gap in gaps
    )


def in_apa_style(gap: Finding, level: float) -> str:
    """Write an estimate in points, with its interval and p-value."""
    decimals = decimals_for(gap.size_and_limits) + 1
    value, low, high = told_apart([gap.value, gap.low, gap.high], decimals)
    return f"{value} points, {level_text(level)} CI [{low}, {high}], {p_clause(gap.p_value)}"


def mean_and_sd(mean: float, sd: float) -> str:
    """Write a mean in APA style, as in “23.11 (SD = 9.96)”. One subject has no SD."""
    if math.isnan(sd):
        return number(mean)
    own_mean, own_sd = (told_apart([x], decimals_for([sd]) + 1)[0] for x in (mean, sd))
    return f"{own_mean} (SD = {own_sd})"
