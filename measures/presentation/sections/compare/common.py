"""What the questions about groups and about waves share: one measure across the tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from measures.definitions import MEASURES
from measures.errors import TableError
from measures.inference.mean_change import IN_STEPS
from measures.presentation.blocks import Aside, Blocks, Sheet, Text, notes, sheet
from measures.presentation.charts import Chart, plots
from measures.presentation.finding import Case, Finding
from measures.presentation.results.estimates import too_few
from measures.presentation.results.study import (
    Allocation,
    allocation_of,
    assignment,
    may_be_a_trial,
    sampling,
)
from measures.presentation.results.view import View
from measures.presentation.sections.account import TITLE, account_sheet, left_out_sentences
from measures.presentation.sentences import groups as sentences
from measures.presentation.sentences import history, limit_columns
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.sentences.verdict import AMONG_TESTS
from measures.presentation.verdicts import groups as verdicts
from measures.presentation.verdicts.rules import one_of_many
from measures.presentation.wording import Style, count, listed, number, p_value, quoted, statistic
from measures.presentation.wording.apa import apa_joint
from measures.presentation.wording.vocabulary import Words, towards_in
from measures.significance import TestResult
from measures.studies import JOINT_TESTS, Comparison, JointFit
from measures.studies.waves import Waves
from measures.table import Table
from measures.table.cell_notes import CELL_NOTES
from measures.table.values import is_score, numbers_in

PICTURE = "picture"
"""The id of the charts that go with an answer, which the brief report keeps."""
PAPER = "for-a-paper"
"""The id of the folded sentences for a paper, which it keeps too."""
SUMMARIES: dict[str, Style | None] = {"Mean": number, "SD": number, "Median": count}
MOST_DRAWN = 6  # groups, over their waves
_MOST_DESIGNS = 8  # that get a note each
MOST_TOLD = 4  # comparisons in sentences; the rest are in the picture and the numbers
_LORD = (
    "Neither comparison is the answer by right (Lord’s paradox). A group that starts near one end "
    "has more room to move away from it, which favours comparing those who started alike; but "
    "subjects of different groups who start alike may differ in other ways."
)
_NOT_A_CAUSE = "A difference between groups not assigned at random need not be caused by the group."
_UNSTATED = (
    "It is not stated whether the groups were assigned at random. If they were, go by those who "
    "started alike. If not, a difference need not be caused by the group."
)


def for_brief(chart: Chart) -> Chart:
    """Mark a chart as one that the brief report keeps."""
    return replace(chart, id=PICTURE)


def as_judged(view: View, gap: Finding) -> Finding:
    """Return a gap as its questionnaire judges it, if that makes it borderline."""
    return one_of_many(gap) if view.among.gap else gap


def not_before_and_after(words: Words) -> Text:
    return Text(
        f"This is not before and after: {words.variables[0]} too came after the groups were "
        "formed, and may already hold part of any effect. Comparing changes, or "
        f"{words.started_alike}, would leave that part out."
    )


def lords_paradox(result: verdicts.Groups) -> Blocks:
    """Explain two comparisons that disagree, if any do."""
    if any(one.both and one.both.mixed for one in result.contrasts):
        yield Text(_LORD)


def not_a_cause(tables: Sequence[Table]) -> Blocks:
    """Caution against reading a cause into groups that may not have been assigned at random."""
    if may_be_a_trial(tables):
        yield Text(_NOT_A_CAUSE if assignment(tables) else _UNSTATED, "note")


def for_a_paper(texts: Iterable[Text]) -> Aside:
    return Aside("Sentences for a paper (APA style)", tuple(texts), copy=True, id=PAPER)


def how_scored(table: Table) -> Blocks:
    """Say what a point is, where the user has called a scale of words a score."""
    if numbers_in(table.labels) is None:
        yield Text(IN_STEPS, "note")


def too_thin_for_measures(tables: Sequence[Table]) -> Text | None:
    """Offer bands if any table is of scores, and has fewer subjects than cells."""
    if not any(is_score(x) and (x.effective_n or np.inf) < x.size**2 for x in tables):
        return None
    return Text(
        "The papers’ measures compare a table’s cells, and these scores leave most cells empty. "
        "Cut the scores into a few bands to compare the tables by them.",
        "note",
        page="table",
    )


def across(
    view: View,
    tables: Sequence[Table],
    name: str,
    noun: str,
    whose: str = "",
    *,
    after_clear: bool = True,
) -> Blocks:
    """One measure in several tables: the test that it is equal, a plot, and the differences.

    ``noun`` is what a table is, such as “group”, and ``whose`` opens each title. The test is read
    more strictly unless it comes ``after_clear`` findings of the page.
    """
    measure = MEASURES[name]
    suiting = [table for table in tables if measure.suits(table)]
    if unsuited := [quoted(table.name) for table in tables if not measure.suits(table)]:
        yield Text(f"This measure does not apply to {listed(unsuited)}.", "note")
    if len(suiting) < 2:
        return
    comparison = view.comparison(suiting, name)
    yield _verdict(view, comparison, noun, whose, towards_in(suiting, down=True), after_clear)
    yield _forest(view, comparison, suiting, whose)
    yield from own_notes([comparison], suiting)
    yield _in_numbers(view, comparison, noun, whose)
    call = f"measures.compare_all(tables, {name!r}, {comparison.lam}, {options(view)})"
    yield snippet(suiting, then=[f"print({call}.differences)"], study=view.tables)


def _forest(view: View, comparison: Comparison, tables: Sequence[Table], whose: str) -> Chart:
    """Each table's estimate, except those whose limits span nearly the whole range."""
    measure = MEASURES[comparison.measure]
    each = comparison.estimates
    vague = np.array([too_few(row.low, row.high, measure.range) for row in each.itertuples()])
    values, low, high = np.where(vague, np.nan, each[["value", "low", "high"]].to_numpy().T)
    way = ""
    if measure.signed:
        above, below = (towards_in(tables, down) for down in (True, False))
        way = f" Above 0 is {above}, below 0 {below}."
    at = f", at λ = {count(comparison.lam)}" if measure.takes_lambda else ""
    return plots.forest(
        f"{whose}{measure.title}",
        each["table"].tolist(),
        [plots.Series(measure.title, view.colour(view.table), values, low, high, vague=vague)],
        x_title="Direction (0 is none)" if measure.signed else "Departure (0 is none)",
        caption=f"{view.method}s{at}.{way}",
    )


def _in_numbers(view: View, comparison: Comparison, noun: str, whose: str) -> Aside:
    numbers = {"Standard error": number, **limit_columns(view)}
    pairs = comparison.differences
    adjusted = f" The intervals hold for all {len(pairs):,} pairs together (Bonferroni)."
    return Aside(
        f"{whose}Each {noun} and each pair, in numbers",
        (
            sheet(
                f"{whose}Each {noun}",
                {noun.capitalize(): None, "Estimate": number, **numbers},
                comparison.each,
            ),
            sheet(
                f"{whose}Differences between {noun}s",
                {"First": None, "Second": None, "Difference": number, **numbers}
                | {"p": p_value, "Holm-adjusted p": p_value},
                comparison.pairs,
                "First minus second." + (adjusted if len(pairs) > 1 else ""),
            ),
        ),
    )


def differ(gap: Finding, what: str, noun: str) -> str:
    """As in “the groups differ in …”, since tables can be alike in one respect and not another."""
    if gap.clear:
        return f"the {noun}s differ in {what}"
    if gap.mixed:
        return f"the {noun}s may differ in {what}, but {AMONG_TESTS}"
    return f"the {noun}s do not differ clearly in {what}"


def _verdict(
    view: View, comparison: Comparison, noun: str, whose: str, way: str, after_clear: bool
) -> Text:
    """Say whether the tables differ by a measure. A signed one is positive that ``way``."""
    gap = verdicts.further_gap(comparison, view.level, after_clear=after_clear)
    measure = MEASURES[comparison.measure]
    if gap.case is Case.TOO_FEW:
        return Text(f"{whose}Too few {noun}s have an interval for this measure to be tested.")
    what = "their shift along the scale" if measure.signed else "how far they are from balance"
    text = f"{whose}By this measure, {differ(gap, what, noun)} ({apa_joint(comparison)})."
    if not measure.signed:
        text += f" It ignores direction, so {noun}s that move opposite ways can score alike."
    if not gap.clear:
        return Text(text, findings=(gap,))
    pairs = verdicts.differing_pairs(comparison)
    verb = f"leans further {way} than" if measure.signed else "scores above"
    above = (f"{quoted(pair.names[0])} {verb} {quoted(pair.names[1])}" for pair in pairs)
    allowing = " Allowing for the number of pairs:" if len(comparison.pairs) > 1 else ""
    which = f"{listed(above, 4)}." if pairs else "No one pair stands out."
    return Text(f"{text}{allowing} {which}", findings=(gap, *pairs))


def tests_sheet(
    title: str,
    rows: Sequence[tuple[str, TestResult]],
    first_column: str = "Test",
    hypotheses: Sequence[str] | None = None,
) -> Sheet:
    columns = {
        first_column: None,
        "It tests that": None,
        "χ²": statistic,
        "df": count,
        "p": p_value,
    }
    hypotheses = hypotheses or [JOINT_TESTS[test.name].hypothesis for _, test in rows]
    return sheet(
        title,
        columns | {"Method": None},
        (
            (name, hypothesis, test.statistic, test.df, test.p_value, test.method)
            for (name, test), hypothesis in zip(rows, hypotheses, strict=True)
        ),
    )


def drop_out(view: View, tables: Sequence[Table]) -> Blocks:
    """The sentence on drop-out, if the groups lost anyone or are a trial's. Give one table each."""
    finding = verdicts.drop_out(tables, view.level) if may_be_a_trial(tables) else None
    if finding and (any(finding.pair) or allocation_of(tables) is not Allocation.OBSERVED):
        yield sentences.drop_out(tables, finding)


def drop_out_by_waves(view: View, groups: Sequence[Waves]) -> Blocks:
    named = [x.tables[0].replace(name=x.group or x.tables[0].name) for x in groups]
    yield from drop_out(view, named)


def attempt(action: Callable[[], Blocks]) -> Blocks:
    """The blocks of ``action`` or, if it cannot be done, a note that says why."""
    try:
        yield from action()
    except TableError as error:
        yield Text(str(error), "note")


def own_notes(
    results: Iterable[TestResult | JointFit | Comparison], tables: Sequence[Table]
) -> Blocks:
    """The results' notes, without those that they only repeat from the tables."""
    told = {note for table in tables for note in table.notes}
    yield from notes(note for result in results for note in result.notes if note not in told)


def study_notes(tables: Sequence[Table]) -> Blocks:
    """The notes on several tables and who was left out, each said once where they share it."""
    said = dict.fromkeys(note for table in tables for note in table.notes)
    designs = dict.fromkeys(f"{x.name}: {sampling(x)}." for x in tables if x.survey)
    on_cells = [note for note in said if note in CELL_NOTES]
    yield from notes([*on_cells, *list(designs)[:_MOST_DESIGNS]])
    accounts = [table.account for table in tables if table.account]
    if accounts and all(map(accounts[0].shares_a_reading_with, accounts)):
        yield from notes(left_out_sentences(accounts[0]))
        yield Aside(TITLE, (account_sheet(accounts),))
    else:
        yield from notes(
            f"{table.name}: {sentence}"
            for table in tables
            if table.account
            for sentence in left_out_sentences(table.account, own=True)
        )
    yield from history([note for note in said if note not in on_cells])
