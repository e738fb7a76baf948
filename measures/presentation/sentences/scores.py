"""A score's change in its own points: for the Overview, and in APA style for a paper."""

import math
from collections.abc import Iterator

from measures.inference.mean_change import ROUGH, MeanChange, mean_change
from measures.presentation.blocks import Text
from measures.presentation.finding import Finding
from measures.presentation.results import evidence
from measures.presentation.wording import count, level_text, number, p_clause, statistic
from measures.presentation.wording.amounts import between, decimals_for, told_apart
from measures.presentation.wording.vocabulary import Words
from measures.significance.results import Route
from measures.table import Table
from measures.table.values import is_score, may_be_score, numbers_in


def unit_of(table: Table) -> str:
    """Name the unit of a mean: points, or steps for a scale of words that is no score."""
    return "points" if is_score(table) or numbers_in(table.labels) is not None else "steps"


def means_and_change(table: Table, mean: Finding) -> str:
    """Say, with no full stop, “The mean rose from 19.2 to 24.9, by 5.7 points (between …)”."""
    words, decimals = Words(table), decimals_for(mean.size_and_limits)
    before, after = told_apart(mean.pair, decimals)
    size, *limits = told_apart(mean.size_and_limits, decimals)
    amount = f"{size} points {between(*limits) if limits else ''}".strip()
    rose = mean.pair[1] > mean.pair[0]
    if not mean.sign:
        return f"The mean is {before} for both, a difference of {amount}"
    if words.kind == "pairs":  # which have no before and after
        first, second = words.variables
        way = "higher" if rose else "lower"
        return f"The mean is {before} for {first} and {after} for {second}, {way} by {amount}"
    return f"The mean {'rose' if rose else 'fell'} from {before} to {after}, by {amount}"


def interval_note(table: Table, mean: Finding, level: float) -> Iterator[Text]:
    """Explain the brackets, or why there are none, and caution where they may be too narrow."""
    own = [note for note in mean_change(table, level).notes if note not in table.notes]
    if mean.has_interval:
        other_way = "" if mean.excludes_zero else "; below 0 is a change the other way"
        yield Text(f"In brackets is the {level_text(level)} interval{other_way}.", "note")
    yield from (Text(note, "caution" if note == ROUGH else "note") for note in own)


def for_a_paper(table: Table, mean: Finding, level: float) -> Iterator[Text]:
    """Give a score's means with the paired t test, and its medians with the signed-rank test."""
    found, (first, second) = mean_change(table, level), Words(table).variables
    if math.isnan(found.sd_before):  # of one subject
        return
    decimals = decimals_for(mean.size_and_limits) + 1
    before, after = _means(found, decimals)
    value, low, high = (_figure(x, decimals) for x in (found.value, found.low, found.high))
    text = (
        f"Among {Words(table).everyone}, the mean was {before} for {first} and {after} for "
        f"{second}, a difference of {value} points"
    )
    if mean.has_interval:
        text += f", {level_text(level)} CI [{low}, {high}], {_t_test(found, table)}"
    doubt = " So few changed that the evidence is borderline." if mean.mixed else ""
    yield Text(f"{text}.{doubt}", findings=(mean,))
    yield Text(f"The {_medians(found, table)}.")


def for_a_reviewer(table: Table, level: float) -> str:
    """Describe a short rating scale by the same figures, which assert nothing about it."""
    found = mean_change(table, level)
    before, after = _means(found, 2)
    scored = "Taken as numbers" if unit_of(table) == "points" else f"Scored 1 to {table.size}"
    test = "" if math.isnan(found.se) else f", {_t_test(found, table)}"
    return f"{scored}, the means were {before} and {after}{test}; the {_medians(found, table)}."


def _figure(x: float, decimals: int) -> str:
    return number(x) if math.isnan(x) else told_apart([x], decimals)[0]


def _means(found: MeanChange, decimals: int) -> list[str]:
    pairs = ((found.before, found.sd_before), (found.after, found.sd_after))
    return [f"{_figure(mean, decimals)} (SD = {_figure(sd, decimals)})" for mean, sd in pairs]


def _medians(found: MeanChange, table: Table) -> str:
    text = f"medians were {count(found.median_before)} and {count(found.median_after)}"
    ranked = evidence.signed_rank(table)
    if not ranked:
        return text
    how = "" if ranked.route is Route.NORMAL else f"{ranked.route.value} "
    return (
        f"{text} ({ranked.title}, V = {count(ranked.statistic)}, z = {statistic(ranked.z)}, "
        f"{how}{p_clause(ranked.p_value)}, rank-biserial r = {statistic(ranked.rank_biserial)})"
    )


def has_means(table: Table) -> bool:
    """Tell whether a reviewer may ask for its means: it is of change on an unbanded scale."""
    return may_be_score(table) and Words(table).kind in ("", "change")


def _t_test(found: MeanChange, table: Table) -> str:
    name = "z" if math.isinf(found.df) else f"t({round(found.df, 1):,g})"
    how = "design-based" if table.survey else "paired"
    return f"{how} {name} = {statistic(found.t)}, {p_clause(found.p_value)}"
