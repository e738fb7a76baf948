"""The current table against the others: the Compare page's answer, then the papers' sizes."""

import math
from collections.abc import Sequence
from dataclasses import replace

from measures.definitions import MEASURES
from measures.errors import TableError
from measures.inference.difference import APART_NOTE, BIAS_NOTE, Difference, comparability_notes
from measures.presentation.blocks import Aside, Blocks, Heading, Text, notes
from measures.presentation.results.study import (
    Allocation,
    Study,
    allocation_of,
    comparable,
    dependence,
    refusal,
)
from measures.presentation.results.view import View
from measures.presentation.sections.compare import effects
from measures.presentation.sentences import forward_reverse, groups
from measures.presentation.verdicts.effects import have_effects
from measures.presentation.verdicts.groups import compared
from measures.presentation.verdicts.regions import size_gap
from measures.presentation.wording import limits, number, p_clause, quoted
from measures.table import Table

SIZES = "sizes"
_NOT_THE_ANSWER = "These measures describe each group alone, and are not the trial’s answer."


def comparisons(view: View) -> Blocks:
    """The Overview's part on several tables."""
    yield Heading("Compared with the other tables")
    if why := refusal(view.tables):
        yield Text(why, "caution")
        return
    plain = Text("All the tables can also be set side by side.", page="compare", id="groups")
    yield _compare_answer(view) or plain
    yield Aside("The shifts compared in size alone", tuple(_shift_sizes(view)), id=SIZES)


def is_trial(view: View) -> bool:
    """Whether groups that were assigned at random are in view."""
    randomised = allocation_of(view.study) is not Allocation.OBSERVED
    return randomised and _compare_answer(view) is not None


def between_groups(view: View) -> Blocks:
    """Repeats Compare's answer, lest each group's own measure on a page be taken for it."""
    if len(view.tables) > 1 and (answer := _compare_answer(view)):
        lead = _NOT_THE_ANSWER if is_trial(view) else "These measures describe each group alone."
        yield replace(answer, text=f"{lead} {answer.text}")


def _compare_answer(view: View) -> Text | None:
    """The Compare page's answer about groups, with a link to it, or None if it has none."""
    study = Study(view.study)
    if "groups" not in study.questions:
        return None
    when, given = study.span(view.span)
    tables = comparable(given)[0]
    if len(tables) < 2:
        return None
    try:
        questions = view.among.questions if view.among.gap else 0
        answer = groups.answer(compared(tuple(tables), view.level), when, questions)
        if have_effects(tables) and (trial := effects.Trial(view, tuple(tables))).lead:
            answer = effects.answer(trial, when)
    except TableError:  # which the Compare page explains
        return None
    return replace(
        answer,
        text=f"{study.questions['groups']} {answer.text}",
        role="plain",
        page="compare",
        settings=(("question", "groups"),),
    )


def _shift_sizes(view: View) -> Blocks:
    first, said = view.table, [dependence(view.tables)]
    if is_trial(view):
        yield Text(_NOT_THE_ANSWER, "note")
    everyone = [forward_reverse.aligned(first, table) for table in view.tables]
    ordered = [table for table in everyone if table.ordered]
    for position, other in enumerate(everyone[1:], 1):
        if first.ordered and other.ordered:
            # Its position among the ordered tables.
            place = sum(table.ordered for table in everyone[:position])
            forms = [view.difference(ordered, place, name) for name in ("omega", "omega-reverse")]
        else:
            forms = [view.difference(everyone, position, "mh")]
        yield _comparison(view, other, forms)
        said += comparability_notes(first, other)
    if len(everyone) > 2:
        said.append("Intervals and p-values allow for the number of pairs.")
    yield from notes([*said, *forward_reverse.turned_notes(first, list(view.tables[1:]))])


def _comparison(view: View, other: Table, forms: Sequence[Difference]) -> Text:
    """Which of two shifts is the larger, from both ``forms`` of the size, or from its only one."""
    a, b = quoted(view.table.name), quoted(other.name)
    if any(math.isnan(one.value) for one in forms):
        return Text(f"{a} cannot be compared with {b}: one of them has no shift to measure.")
    detail = f"The difference in {'; that in '.join(_in_numbers(view, one) for one in forms)}."
    if any(math.isnan(one.low) for one in forms):
        return Text(f"{a} and {b} can be compared only without an interval. {detail}")
    gap = size_gap(view, other, forms)
    cautions = (note for note in (BIAS_NOTE, APART_NOTE) if any(note in one.notes for one in forms))
    text = " ".join([f"{forward_reverse.size_verdict(view.table, other, gap)}.", detail, *cautions])
    return Text(text, findings=(gap,))


def _in_numbers(view: View, gap: Difference) -> str:
    text = f"{quoted(MEASURES[gap.measure].title)} is {number(gap.value)}"
    if math.isnan(gap.low):
        return text
    return f"{text} ({view.method} {limits(gap.low, gap.high)}, {p_clause(gap.p_value)})"
