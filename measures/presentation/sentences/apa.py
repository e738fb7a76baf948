"""Sentences for a paper, in APA style. Each claims only what its statistic supports."""

import math
from collections.abc import Iterator

import numpy as np

from measures.presentation import sentences
from measures.presentation.blocks import Text
from measures.presentation.finding import Case, Finding
from measures.presentation.results import evidence
from measures.presentation.results.estimates import ShownEstimate
from measures.presentation.results.view import View
from measures.presentation.sentences import scores, sizes
from measures.presentation.sentences.verdict import (
    AMONG_TESTS,
    BORDERLINE,
    among_questions,
    borderline_net_change,
)
from measures.presentation.verdicts.table import Pattern, circulation, pattern, shares
from measures.presentation.wording import level_text, listed, number, p_clause, percent, quoted
from measures.presentation.wording.amounts import in_every, told_apart
from measures.presentation.wording.apa import apa_fit, apa_test
from measures.presentation.wording.vocabulary import Words
from measures.significance import agreement, small_counts
from measures.significance.odds import direction_odds
from measures.table import Table


def apa_sentences(view: View, shown: ShownEstimate, size: Finding) -> Iterator[Text]:
    """The net change, whether and how the distribution shifted, by how much, and what is left.

    ``shown`` is the estimate of the departure from marginal homogeneity, and ``size`` its finding.
    """
    table, findings = view.table, pattern(view.table, view.level)
    if Words(table).kind == "raters":
        yield Text(_agreement(view))
    if not Words(table).movers:
        yield Text(
            "No pair disagrees: every subject is in the same category on both variables, so this "
            "table shows no shift and no asymmetry to test."
        )
        return
    if findings.net:
        said = f"{_net_change(view, findings.net)} {_doubt(view, findings.net)}".strip()
        yield Text(said, findings=(findings.net,))
    if table.size > 2:
        yield Text(_whether_shifted(table, findings), findings=(findings.shift,))
    elif findings.net:
        yield Text(_mcnemar(table))
    yield from _mean_and_spread(table, findings, view.level)
    yield Text(
        f"{_how_much(view, shown, findings.shift)} {sizes.reconciled(view, size)}".strip(),
        findings=(size,),
    )
    if findings.moved and table.size > 2:
        yield _which_categories(view)
    if table.size > 2:
        circling = circulation(table, view.level)
        text = f"{_symmetry(table, findings)} {circulation_in_full(view, circling)}"
        yield Text(text, findings=(findings.asymmetry, circling))


def _mean_and_spread(table: Table, findings: Pattern, level: float) -> Iterator[Text]:
    if findings.mean and (text := _which_way(table, findings.mean, findings.moved)):
        yield Text(text, findings=(findings.mean,))
    if scores.has_means(table):
        yield Text(scores.for_a_reviewer(table, level))
    if findings.spread and (findings.spread.clear or findings.spread.mixed):
        yield Text(_spread(table, findings.spread), findings=(findings.spread,))


def _interval(view: View, low: str, high: str) -> str:
    return f"{level_text(view.level)} CI [{low}, {high}]"


def _agreement(view: View) -> str:
    same, *coefficients = (
        agreement(view.table, x, level=view.level) for x in ("percent", "cohen", "gwet")
    )
    parts = (
        f"{x.title} = {number(x.value)}, {_interval(view, number(x.low), number(x.high))}"
        for x in coefficients
        if not np.isnan(x.value)
    )
    subjects = Words(view.table).subjects
    return f"The raters agreed on {percent(same.value)} of the {subjects} ({'; '.join(parts)})."


def _net_change(view: View, net: Finding) -> str:
    words, down = Words(view.table), net.sign <= 0
    more, _, fewer = words.moves if down else words.moves[::-1]
    (value, low, high), unit = in_every(net.size_and_limits, decimals=1)
    noun = "difference" if words.kind == "raters" else "change"
    return (
        f"Of {words.everyone}, {words.amount(more)} {words.moved(down)} and {words.amount(fewer)} "
        f"{words.moved(not down)}, a net {noun} of {value} {unit} "
        f"({_interval(view, low, high)}, {p_clause(net.p_value)})."
    )


def _doubt(view: View, net: Finding) -> str:
    """Say why a net change whose interval leaves out 0 is not called clear, if it is not."""
    if net.mixed:
        p_value = p_clause(direction_odds(view.table, view.level).p_value)
        return (
            f"The sign test does not bear that out ({p_value}). {borderline_net_change(view.table)}"
        )
    return among_questions(view.among.questions) if view.among.net else ""


def _mcnemar(table: Table) -> str:
    said = apa_test(evidence.suitable_tests(table)["mcnemar"], table)
    return f"With two categories that is also the change in each one’s share ({said})."


def _shift_is_told(findings: Pattern) -> bool:
    """Whether the sentences report a clear or borderline shift, which no other may take back."""
    return findings.lead_of_shift is not None


def _whether_shifted(table: Table, findings: Pattern) -> str:
    rows, columns = sentences.variables(table)
    said = apa_test(evidence.suitable_tests(table)["stuart-maxwell"], table)
    broad = f"A test for any difference between the distributions of {rows} and {columns}"
    if findings.shift.clear:
        return f"The distribution shifted: {columns} differs from {rows} ({said})."
    if findings.shift.mixed:
        return f"{broad} rejects ({said}), but {AMONG_TESTS}."
    if _shift_is_told(findings):
        return f"{broad}, which asks a broader question, is inconclusive ({said})."
    return (
        f"There is no clear evidence of a shift between {rows} and {columns} ({said}). That does "
        "not show that their distributions are the same."
    )


def _which_way(table: Table, mean: Finding, moved: bool) -> str:
    rows, columns = sentences.variables(table)
    said = apa_test(evidence.suitable_tests(table)["marginal-trend"], table)
    if mean.mixed:
        return f"A test for a change in the mean rejects ({said}), but {AMONG_TESTS}."
    if not mean.clear:
        return f"The mean did not clearly move either way ({said})." if moved else ""
    steps = abs(mean.value)
    unit = "step" if steps == 1 else "steps"
    if steps < 1:
        unit = "of a step"
    text = (
        f"Compared with {rows}, {columns} tends to lie {Words(table).nearer(mean.sign < 0)}, "
        f"by {number(steps)} {unit} on average ({said})."
    )
    # The net number who cross each cut, counted in the direction in which the mean moved.
    across = (table.counts.sum(1) - table.counts.sum(0)).cumsum()[:-1] * mean.sign
    if (across < -1e-9).any():
        text += " Across some cuts the net movement runs the other way."
    return text


def _spread(table: Table, spread: Finding) -> str:
    (rows, columns), (before, after) = sentences.variables(table), told_apart(spread.pair, 2)
    doubt = f", but {AMONG_TESTS}" if spread.mixed else ""
    return (
        f"The standard deviation, in steps, is {before} for {rows} and {after} for {columns} "
        f"(score test, {p_clause(spread.p_value)}){doubt}."
    )


def _how_much(view: View, shown: ShownEstimate, shift: Finding) -> str:
    scale = (
        "On a scale from 0 to 1, the departure from marginal homogeneity is "
        f"{sentences.with_interval(view, shown)}."
    )
    return scale if shift.sign else f"In this table the two margins are exactly equal. {scale}"


def _which_categories(view: View) -> Text:
    words, clear = Words(view.table), [one for one in shares(view.table, view.level) if one.clear]
    if not clear:
        return Text("No single category’s share changes clearly, once all are allowed for.")
    parts = (
        "{} {} from {} to {}".format(
            quoted(one.names[0]),
            "rises" if one.sign > 0 else "falls",
            *words.two_amounts(*one.pair, 1),
        )
        for one in clear
    )
    largest = p_clause(max(one.p_value for one in clear)).replace("=", "≤")
    rows, columns = words.variables
    text = f"From {rows} to {columns}, {listed(parts, 4)} (Holm-adjusted {largest})."
    return Text(text, findings=tuple(clear))


def _symmetry(table: Table, findings: Pattern) -> str:
    said = apa_test(evidence.suitable_tests(table)["bowker"], table)
    shifted = _shift_is_told(findings)
    if findings.asymmetry.clear and findings.lead is not findings.asymmetry:
        return f"Symmetry is rejected ({said})."
    if findings.asymmetry.clear:
        opening = "Symmetry" if shifted else "Yet symmetry"
        return f"{opening} is rejected ({said}): some moves outnumber the moves back."
    if findings.asymmetry.mixed:
        return f"The test of symmetry rejects ({said}), but {AMONG_TESTS}."
    if shifted:
        return f"The test of every pair of cells at once is inconclusive ({said})."
    return f"Symmetry is not rejected ({said}), which does not prove it."


def circulation_in_full(view: View, circling: Finding) -> str:
    """The finding on circulation, with the test of quasi-symmetry behind it."""
    if circling.case is Case.TOO_FEW or math.isnan(circling.p_value):
        return "Asymmetry beyond a shift cannot be tested on so few kinds of move."
    if circling.case is Case.SPARSE:
        return "The counts are too small to tell whether there is asymmetry beyond a shift."
    said = f"quasi-symmetry, {apa_fit(evidence.fitted(view.table, 'qs', view.level))}"
    if small_counts(view.table):
        said += "; rough, as counts are small"
    if circling.clear:
        return (
            "There is evidence of asymmetry beyond any shift: subjects circulate among the "
            f"categories ({said})."
        )
    if circling.mixed:
        return f"On whether subjects circulate among the categories ({said}), {BORDERLINE}."
    return f"There is no clear evidence of asymmetry beyond a shift ({said})."
