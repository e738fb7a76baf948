"""The report on a questionnaire: its sums, picture and tables, who was left out, and methods."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, filterfalse

from measures.errors import TableError
from measures.inference.progress import Progress
from measures.presentation.blocks import Block, Sheet, Text, findings_in, notes, unfolded
from measures.presentation.finding import Kind
from measures.presentation.results.budget import within_budget
from measures.presentation.results.questionnaire import (
    COMPARED,
    Form,
    Questionnaire,
    form_of,
    item_of,
)
from measures.presentation.results.view import View, build, with_wald
from measures.presentation.sections import items as sections
from measures.presentation.sections.items import statistics
from measures.presentation.sections.items.account import account_sheets
from measures.presentation.sentences import scoring
from measures.presentation.verdicts.among import among
from measures.presentation.wording import level_text, listed, quoted
from measures.presentation.wording.items import ItemWords, abridged, is_turned, some_named
from measures.reports import ItemChoices, brief, methods
from measures.reports.analyses import BUDGET
from measures.reports.document import Item, Part, Report, cautions
from measures.reports.figures import font_warning
from measures.reports.provenance import history_of
from measures.reports.text import Italics
from measures.studies.items import is_sum
from measures.table import Table

_MOST_ROWS = 25  # of the picture, on one page
_PRINTED = 0.62  # of a row's height on screen
_MOST_NOTES = 8
_LONGEST_NAME = 40  # characters that fit on a line beside the figures
_RANK_ROOM = 7  # characters of that line that are kept for a question's number


def questionnaire(
    view: View, choices: ItemChoices, on_paper: bool, progress: Progress | None = None
) -> Report:
    """The report on a ``view`` of every table of one questionnaire.

    ``on_paper`` there is little room, so long questions are cut short in the table.
    """
    whole = Questionnaire(view.tables)
    audience, measure = whole.audience(choices.audience), choices.measure
    # Only a measure's column has intervals to calibrate.
    seconds = build(sections.numbers, with_wald(view), audience, measure).seconds if measure else 0
    view, _, too_slow = within_budget(view, seconds, BUDGET)
    layout = brief.BriefLayout()
    of_sums = sections.sums_summary(view, audience)
    sums = tuple(_printed(of_sums, layout))
    told = [*sections.story(view, audience), *sections.measure_findings(view, audience, measure)]
    charts = sections.charts(view, audience, "ranked", _MOST_ROWS)
    figures = [layout.figure(chart, round(_PRINTED * chart.height)) for chart in charts]
    numbers = sections.tables_of(view, audience, measure)
    in_view = sections.each_table(whole, audience)
    further = statistics.sheets(sections.FOR_A_REVIEWER, in_view, statistics.CHOICES)
    if on_paper:
        numbers, further = list(map(_one_line_each, numbers)), list(map(_abridged, further))
    tables = [layout.listing(sheet, data=True) for sheet in (*numbers, *further)]
    findings: tuple[Item, ...] = (*told[:1], *figures, *told[1:], *tables)
    parts = [
        Part("Sums", "The questions added up", sums),
        Part("Findings", sections.question(whole, audience), findings),
        Part("Data", "Who was left out", tuple(_account(whole, audience, layout))),
    ]
    singles = list(_single_items(view, whole, choices.names, layout, progress))
    kinds = {finding.kind for finding in findings_in(told)}
    paragraphs = (
        _methods(view, whole, audience, kinds) if told else (),
        _methods_of_sums(in_view, {finding.kind for finding in findings_in(of_sums)}, view.level),
        chain(methods.of_bands(in_view), _methods_of_statistics(in_view)),
    )
    said = list(_each_once(paragraphs))
    if singles:
        one = replace(view, tables=tuple(whole.items[choices.names[0]].values()))
        own = Text(brief.methods_of(one, singles))
        singles.append(Part("Further methods", "Methods for the single questions", (own,)))
    warnings = cautions(too_slow, font_warning(layout.charts))
    parts.append(Part("Methods", "Methods", (*said, *warnings)))
    first, second = ItemWords(whole.tables).titles
    return Report(
        f"{len(whole.questions)} questions, from {first} to {second}",
        f"An Offdiagonal report, with {level_text(view.level)} intervals.",
        tuple(part for part in (*parts, *singles) if part.items),
        Italics(view.tables),
    )


def _printed(blocks: Sequence[Block], layout: brief.BriefLayout) -> Iterator[Item]:
    for block in unfolded(blocks):
        if isinstance(block, Sheet):
            yield layout.listing(block)
        elif isinstance(block, Text):
            yield block


def _one_line_each(sheet: Sheet) -> Sheet:
    """Long questions are cut short, under the numbers by which the picture names them."""
    if max(len(row[0]) for row in sheet.rows) <= _LONGEST_NAME:
        return sheet
    rows = tuple(
        (f"{rank}. {abridged(name, _LONGEST_NAME - _RANK_ROOM)}", *figures)
        for rank, (name, *figures) in enumerate(sheet.rows, 1)
    )
    caption = f"The questions are numbered as in the picture. {sheet.caption}"
    return replace(sheet, rows=rows, caption=caption)


def _abridged(sheet: Sheet) -> Sheet:
    """Cut long names short, in a table whose rows are not those of the picture."""
    rows = tuple((abridged(name, _LONGEST_NAME), *figures) for name, *figures in sheet.rows)
    return replace(sheet, rows=rows)


def _account(whole: Questionnaire, audience: str, layout: brief.BriefLayout) -> Iterator[Item]:
    if audience.startswith("group"):
        yield Text(f"The findings are those of the group {quoted(whole.audiences[audience])}.")
    yield from map(layout.listing, account_sheets(whole))
    yield from notes(_history(whole))


def _history(whole: Questionnaire) -> list[str]:
    """What was done to most items, in one paragraph, and then what was done to a few."""
    items: dict[str, dict[str, None]] = {}  # for each step, the names of its items in order
    for table in sorted(whole.tables, key=is_sum, reverse=True):  # lest a sum's be cut off
        for text in filterfalse(scoring.is_told, history_of(table)):
            items.setdefault(text, {})[whole.name_of(table)] = None
    shared = [text for text, own in items.items() if len(own) > len(whole.items) / 2]
    few = [f"{some_named(own)}: {text}" for text, own in items.items() if text not in shared]
    if len(few) > _MOST_NOTES:
        few[_MOST_NOTES:] = ["The section on a single question has all its notes."]
    return [" ".join(paragraph) for paragraph in (shared, few) if paragraph]


def _single_items(
    view: View,
    whole: Questionnaire,
    names: Sequence[str],
    layout: brief.BriefLayout,
    progress: Progress | None,
) -> Iterator[Part]:
    """A brief report's parts on each question that is named."""
    first, *others = (set(history_of(table)) for table in whole.tables)
    told = first.intersection(*others)
    for number, name in enumerate(names, 1):
        if name not in whole.items:
            known = listed(map(quoted, whole.items), 20)
            raise TableError(f"There is no item {quoted(name)}. The items are {known}.")
        tables = tuple(whole.items[name].values())
        own = replace(view, tables=tables, among=among(whole, tables[0], view.level))
        for k, part in enumerate(brief.parts_of(own, layout, told=told), 1):
            title = name if len(own.tables) == 1 else part.title
            if len(own.tables) > 1 and not title.startswith(name):
                title = f"{name}: {title}"
            tab = f"Question {number}" if k == 1 else f"Question {number}.{k}"
            yield Part(tab, title, part.items)
        if progress:
            progress(number / len(names))


def _each_once(paragraphs: Iterable[Iterable[str]]) -> Iterator[Text]:
    """Join each paragraph's sentences, but for those that an earlier one has."""
    seen: set[str] = set()
    for sentences in paragraphs:
        if new := [sentence for sentence in sentences if sentence not in seen]:
            seen.update(new)
            yield Text(" ".join(new))


def _methods_of_changes(asked: Sequence[Table], kinds: set[Kind]) -> Iterator[str]:
    sampled, forms = [table for table in asked if table.n], set(map(form_of, asked))
    yield "Each question uses everyone who answered it both times."
    if forms != {Form.SCORE}:
        yield (
            f"{'A rating’s' if Form.SCORE in forms else 'Its'} net change is the share who moved "
            "up the scale minus the share who moved down."
        )
    if Form.KEYED in forms:
        yield (
            "Answers to a test were marked against its key. A move up, from wrong to right, is "
            "called learning, and a move down unlearning; either can be a guess."
        )
    yield from methods.of_net_change([x for x in sampled if form_of(x) is not Form.SCORE])
    if Kind.MEAN_CHANGE in kinds:
        yield f"A score was judged by the change in its mean, {_interval_of_means(sampled)}."


def _methods(view: View, whole: Questionnaire, audience: str, kinds: set[Kind]) -> Iterator[str]:
    asked = [table for table in view.tables if not is_sum(table)]
    sampled = [table for table in asked if table.n]
    yield from _methods_of_changes(asked, kinds)
    if Kind.AGREEMENT in kinds:
        yield methods.AGREEMENT
    if audience == COMPARED:
        yield f"Each group was compared with {quoted(whole.control)}."
        if kinds & {Kind.NET_GAP, Kind.CHANGE_GAP}:  # which come with a second comparison
            kinds = kinds | {Kind.ADJUSTED_GAP}
        yield from methods.of_comparisons(kinds, sampled)
    if Kind.SPREAD in kinds:
        strictly = ", and at a fiftieth of the level unless a question clearly moved"
        yield (
            "The spread of the answers was compared by a score test, with the same adjustment"
            f"{strictly if whole.sums else ''}."
        )
    yield (
        f"Verdicts are at the {level_text(1 - view.level)} level after Holm’s (1979) adjustment "
        "for the number of tests, which holds however the questions are correlated; the intervals "
        "are not adjusted. The ranking is a description: no question was tested against another."
    )
    if any(table.survey for table in sampled):
        yield "Errors allow for the sampling design."
    elif sampled:
        yield "Errors assume a simple random sample."
    if any(map(is_turned, view.tables)):
        yield "Questions that are worded in reverse were turned round."


def _interval_of_means(tables: Sequence[Table]) -> str:
    if any(table.survey for table in tables):
        return "with a linearised error and Student’s t"
    return "with the paired t interval"


def _methods_of_sums(tables: Sequence[Table], kinds: set[Kind], level: float) -> Iterator[str]:
    sums = list(filter(is_sum, tables))
    if not sums:
        return
    yield (
        "A sum adds its questions’ values, with reversed ones turned round and a right answer as "
        "1, for those who have all of them both times. Cronbach’s alpha is of the same people, on "
        "each occasion."
    )
    if any(form_of(table) is Form.SCORE and table.n for table in sums):
        yield f"A sum’s change is that of its mean, {_interval_of_means(sums)}."
    yield from methods.of_comparisons(kinds, [table for table in sums if table.n])
    if kinds:
        several = len({item_of(table).name for table in sums}) > 1 or len(sums) > 2
        yield (
            f"Sums were judged at the {level_text(1 - level)} level, apart from the questions"
            f"{', with Holm’s adjustment among themselves' if several else ''}."
        )


def _methods_of_statistics(tables: Sequence[Table]) -> Iterator[str]:
    if any(statistics.has_means(table) and table.n for table in tables):
        yield "Means have paired t tests, and standard deviations the divisor n − 1."
    if any(map(statistics.has_ranks, tables)):
        exact = ", or exact where few changed" if any(map(statistics.is_exact, tables)) else ""
        yield (
            "Wilcoxon’s signed-rank test drops those who did not change and gives ties their mean "
            f"rank; its p-value is normal, with no continuity correction{exact}."
        )
