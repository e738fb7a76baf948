"""Did the groups change differently? How they were formed decides which comparison leads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from measures.errors import TableError
from measures.presentation.blocks import Aside, Blocks, Code, Heading, Row, Text, notes
from measures.presentation.finding import Evidence
from measures.presentation.results.study import (
    Allocation,
    Study,
    comparable,
    dependence,
    in_points,
)
from measures.presentation.results.view import View, joint
from measures.presentation.sections.compare import common, effects, pictures, score_groups, tests
from measures.presentation.sections.compare.common import MOST_TOLD, as_judged, for_brief
from measures.presentation.sections.compare.outcomes import outcome_bars
from measures.presentation.sentences import groups as sentences
from measures.presentation.sentences.snippets import snippet
from measures.presentation.verdicts.effects import have_effects
from measures.presentation.verdicts.groups import Groups, compared, contrary_starts
from measures.presentation.verdicts.rules import bonferroni_level
from measures.presentation.wording import level_text, quoted
from measures.presentation.wording.vocabulary import Words
from measures.table import Table


@joint
def groups(view: View) -> Blocks:
    """The answer with its pictures and details, over the view's span of waves."""
    when, given = Study(view.tables).span(view.span)
    tables, _, why = comparable(given)
    if len(tables) < 2:
        yield Text(
            "These tables cannot be tested together, so they are compared by one measure only.",
            "answer",
        )
    else:
        yield from common.attempt(partial(_answer_and_pictures, view, tables, when))
    yield from notes([*why, dependence(given)])
    if len({table.labels for table in tables}) > 1:
        yield Text("The tables hold different values, which are taken for one scale.", "note")
    yield from common.study_notes(given)
    if len(tables) > 1:
        if not in_points(tables):
            yield from pictures.each_table(tables)
        yield from common.attempt(partial(_details, view, tables))


@joint
def groups_measure(view: View, measure: str) -> Blocks:
    """One of the papers' measures in every group."""
    _, given = Study(view.tables).span(view.span)
    tables, others, _ = comparable(given)
    if thin := common.too_thin_for_measures(given):
        yield thin
        return
    try:
        after_clear = len(tables) < 2 or compared(tuple(tables), view.level).any_clear
    except TableError:  # so this is the page's only test
        after_clear = True
    yield from common.across(view, [*tables, *others], measure, "group", after_clear=after_clear)
    yield Text(
        "A measure describes each table’s own change, and does not allow for where its group "
        "started. For that, go by the answer above.",
        "note",
    )


def _answer_and_pictures(view: View, tables: Sequence[Table], when: str) -> Blocks:
    result = compared(tuple(tables), view.level)
    trial = effects.Trial(view, tuple(tables)) if have_effects(tables) else None
    if trial and trial.lead:
        yield effects.answer(trial, when)
    else:
        yield sentences.answer(result, when, view.among.questions if view.among.gap else 0)
        yield from sentences.tiny_groups(tables, [one.ended for one in result.contrasts])
    yield from effects.cautions(trial) if trial else ()
    yield from (Text(caution, "caution") for caution in result.cautions)
    yield from common.drop_out(view, tables)
    if result.allocation is Allocation.OBSERVED:
        yield from (score_groups.observed if result.in_points else _observed)(view, tables, result)
    elif result.in_points:
        yield from score_groups.trial(view, tables, result)
    else:
        yield from _trial(view, tables, result, trial)
        return
    if result.contrasts:
        yield Text(_interval_note(view, result), "note")


def _trial(
    view: View, tables: Sequence[Table], result: Groups, trial: effects.Trial | None
) -> Blocks:
    """Draw and tell a trial in categories. ``trial`` has its further effects, if they apply."""
    words, randomised = Words(result.control), result.allocation is Allocation.RANDOM
    ended = outcome_bars(tables) if trial else pictures.margins_by_group(tables, start=False)
    started = pictures.margins_by_group(tables, start=True)
    alike = pictures.ends_by_start(tables) if randomised else None
    yield for_brief(ended if trial else alike or ended)
    if randomised:
        yield from _contrary(view, tables, result)
        yield Text(
            f"As the {words.subjects} were assigned at random, this is the comparison to report, "
            "and a clear difference can be put down to the group."
        )
    else:
        yield replace(started, title="Where they already were")
        yield common.not_before_and_after(words)
    if trial and trial.lead:
        yield from effects.other_arms(trial)
        yield effects.interval_note(trial)
    elif result.contrasts:
        yield from _each_ended(view, result, skip=1)
        yield Text(_interval_note(view, result), "note")
    differences = list(_for_a_paper(view, result, leads=not (trial and trial.lead)))
    if trial:
        yield from effects.folded(trial, differences)
    elif differences:
        yield common.for_a_paper(differences)
    if randomised:
        note = Text(
            "Who moved depends on where each group happened to start, so it can flatter either.",
            "note",
        )
        raw = Row((started, pictures.moves_by_group(tables)))
        inner = (alike, raw, note) if trial and alike else (raw, note)
        yield Aside("Where the groups started, and who moved", inner)


def _for_a_paper(view: View, result: Groups, *, leads: bool) -> Iterator[Text]:
    """Give each difference in categories. Unless it ``leads``, it is a figure and no verdict."""
    words = Words(result.control)
    for gap in (one.ended for one in result.contrasts[:MOST_TOLD]):
        if gap.has_interval and not gap.mixed:
            text = sentences.for_a_paper(gap, view.level, len(result.contrasts), words)
            stated = as_judged(view, gap) if leads else replace(gap, evidence=Evidence.DESCRIBED)
            yield Text(text, findings=(stated,))


def _observed(view: View, tables: Sequence[Table], result: Groups) -> Blocks:
    words = Words(result.control)
    yield Row(
        (
            for_brief(pictures.margins_by_group(tables, start=True)),
            for_brief(pictures.moves_by_group(tables)),
        )
    )
    yield from common.lords_paradox(result)
    if result.contrasts:
        yield Heading("First comparison: the net changes")
    for net in (as_judged(view, one.net) for one in result.contrasts[:MOST_TOLD] if one.net):
        yield Text(sentences.net_apart(words, net), findings=(net,))
    alike = pictures.ends_by_start(tables)
    if result.contrasts:
        yield Heading("Second comparison: like with like")
    yield from _each_ended(view, result, skip=0)
    if alike:
        yield alike
        yield from _contrary(view, tables, result)
    yield from common.not_a_cause(tables)


def _contrary(view: View, tables: Sequence[Table], result: Groups) -> Blocks:
    """Names any starts that run against the comparison that the answer tells."""
    if not result.contrasts:
        return
    gap = result.contrasts[0].ended
    name, control = gap.names
    group = next(table for table in tables if table.name == name)
    if not view.among.gap and (starts := contrary_starts(group, result.control, gap, view.level)):
        text = sentences.contrary(starts)
        whose = f"{name} against {control}: " if len(tables) > 2 else ""
        yield replace(text, text=whose + text.text)


def _each_ended(view: View, result: Groups, skip: int) -> Blocks:
    """A sentence on each gap but the first ``skip``, which the answer has told, and their chart."""
    words, gaps = Words(result.control), [as_judged(view, one.ended) for one in result.contrasts]
    for gap in gaps[skip:MOST_TOLD]:
        text = f"{sentences.ended_apart(words, gap)} {sentences.sureness(gap)}"
        yield Text(text.strip(), findings=(gap,))
    if len(gaps) > 1:
        title = f"Each group against {result.control.name}"
        yield pictures.gaps_from_control(title, result.control, gaps, view.level)


def _interval_note(view: View, result: Groups) -> str:
    text = f"A range in brackets is a {level_text(view.level)} interval."
    gaps = (gap for one in result.contrasts for gap in (one.ended, one.net) if gap)
    if not all(gap.excludes_zero for gap in gaps):
        text += " Below 0 is a difference the other way."
    if len(result.contrasts) == 1:
        return text
    return (
        f"{text} Each group is compared with {quoted(result.control.name)}, and the intervals are "
        f"widened for there being {len(result.contrasts)} comparisons (Bonferroni)."
    )


def _details(view: View, tables: Sequence[Table]) -> Blocks:
    result = compared(tuple(tables), view.level)
    if result.in_points:
        yield from score_groups.details(view, tables, result)
        return
    yield tests.in_numbers(view, tables, result)
    yield from common.attempt(partial(tests.asymmetry, view, tables, result))
    yield _code(view, tables, result)


def _code(view: View, tables: Sequence[Table], result: Groups) -> Code:
    lines, control, name = [], tables.index(result.control), "tables"
    if result.allocation is Allocation.NO_BASELINE:
        name = "ends"
        lines += [
            "from measures.studies.adjusted import ends_only",
            "ends = list(map(ends_only, tables))",
        ]
    if result.contrasts:
        level = f"{bonferroni_level(view.level, len(result.contrasts)):.10g}"
        lines += [
            f"for table in {name}[:{control}] + {name}[{control + 1}:]:",
            f"    print(measures.adjusted_difference(table, {name}[{control}], level={level}))",
        ]
        if have_effects(tables):
            lines += effects.code_lines(effects.Trial(view, tuple(tables)), name, level)
        if result.allocation is Allocation.OBSERVED:
            lines.insert(0, "from measures.studies.net_difference import net_difference")
            lines.append(f"    print(net_difference(table, tables[{control}], level={level}))")
    lines += [
        "print(measures.run_joint_test(tables, 'equal-change'))",
        f"print(measures.run_joint_test({name}, 'adjusted'))",
        "print(measures.fit_joint(tables, 'qs'))",
    ]
    return snippet(tables, then=lines, study=view.tables)
