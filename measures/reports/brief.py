"""The brief report: for one table, two pages and 700 words, unless its history is a long one."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeGuard

from measures.inference.progress import Progress, paced
from measures.presentation import wording
from measures.presentation.blocks import Aside, Block, Sheet, Text, flattened, notes
from measures.presentation.charts import Chart
from measures.presentation.finding import Kind
from measures.presentation.results.budget import within_budget
from measures.presentation.results.study import Study, dependence
from measures.presentation.results.view import View, build, with_wald
from measures.presentation.sections import compare, overview
from measures.presentation.sections.account import account_sentence
from measures.presentation.sections.compare.association import MODELS
from measures.presentation.sections.compare.common import PAPER, PICTURE
from measures.presentation.sections.compare.shift_table import SHIFT_TABLE
from measures.presentation.sections.table import counts_sheet
from measures.presentation.sentences.short_findings import SIGNPOST
from measures.presentation.wording import level_text
from measures.presentation.wording.papers import PAPERS
from measures.reports import methods
from measures.reports.analyses import BUDGET, narrowed
from measures.reports.document import Figure, Item, Listing, Part, Report, Subheading, cautions
from measures.reports.figures import font_warning
from measures.reports.provenance import (
    description,
    history_of,
    named_apart,
    shared_history,
    sources,
    title_of,
)
from measures.reports.text import Italics
from measures.table import Table
from measures.table.cell_notes import CELL_NOTES

_MOST_LISTED = 8  # categories
_TALLEST = 260  # pixels on screen
_MOST_ALONE = 4  # tables, past which each gets only its headline


def brief(view: View, progress: Progress | None = None) -> Report:
    view = replace(view, tables=named_apart(view.tables + view.further), further=())
    filled = [table for table in view.tables if table.counts.any()]
    seconds = sum(build(overview.summary, with_wald(narrowed(view, x))).seconds for x in filled)
    view, _, too_slow = within_budget(view, seconds, BUDGET)
    layout = BriefLayout()
    parts = parts_of(view, layout, progress)
    closing = [Text(methods_of(view, parts)), *cautions(too_slow, font_warning(layout.charts))]
    if shared := shared_history(view.tables):
        closing.append(Text(f"For all the tables: {' '.join(shared)}", "note"))
    parts.append(Part("Methods", "Methods", tuple(closing)))
    settings = f"A brief Offdiagonal report, with {level_text(view.level)} intervals."
    return Report(title_of(view.tables), settings, tuple(parts), Italics(view.tables))


def parts_of(
    view: View, layout: "BriefLayout", progress: Progress | None = None, told: Collection[str] = ()
) -> list[Part]:
    """The tables together, and then each alone. ``told`` is history that the report has already."""
    shared = {*shared_history(view.tables), *told}
    parts = list(_together(view, layout))
    return parts + [_alone(view, table, layout, shared) for table in paced(view.tables, progress)]


class BriefLayout:
    """Numbers the figures and tables, and keeps the charts so that their fonts can be checked."""

    def __init__(self) -> None:
        self.charts: list[Chart] = []
        self._listings = count(1)

    def figure(self, chart: Chart, height: int | None = None) -> Figure:
        """The chart as the next figure, no taller than a brief report allows unless told."""
        self.charts.append(chart)
        panel = replace(chart, title="", height=height or min(chart.height, _TALLEST))
        return Figure(len(self.charts), chart.title, (panel,))

    def listing(self, sheet: Sheet, *, data: bool = False) -> Listing:
        return Listing(str(next(self._listings)), sheet, data)


def _unlinked_texts(blocks: Sequence[Block]) -> list[Text]:
    """The texts among the blocks, without their links, which lead nowhere on paper."""
    texts = (block for block in blocks if isinstance(block, Text) and block.id != SIGNPOST)
    return [Text(text.text, text.role, findings=text.findings) for text in texts]


def _together(view: View, layout: BriefLayout) -> Iterator[Part]:
    """A part for each question about groups or waves that the tables answer."""
    for name, question in Study(view.tables).questions.items():
        answer_section, _ = compare.SECTIONS[name]
        blocks = build(answer_section, view).blocks
        charts = (block for block in flattened(blocks) if isinstance(block, Chart))
        figures = [layout.figure(chart) for chart in charts if chart.id == PICTURE]
        answer, *rest = _unlinked_texts(blocks)
        items: list[Item] = [answer, *figures, *rest]
        for aside in (x for x in blocks if isinstance(x, Aside) and x.id == PAPER):
            items += [Subheading("The statistics"), *_unlinked_texts(aside.blocks)]
        items += (layout.listing(x) for x in flattened(blocks) if _is_for_a_journal(x))
        yield Part(name.capitalize(), question, tuple(items))


def _is_for_a_journal(block: Block) -> TypeGuard[Sheet]:
    return isinstance(block, Sheet) and block.id in (SHIFT_TABLE, MODELS)


def _alone(view: View, table: Table, layout: BriefLayout, shared: Collection[str]) -> Part:
    """The part on one table. ``shared`` is the history of all the tables, which is told once."""
    blocks = build(overview.summary, narrowed(view, table)).blocks
    answer, *findings = _unlinked_texts(blocks)
    items: list[Item] = [answer]
    if len(view.tables) <= _MOST_ALONE:
        items += [*(layout.figure(x) for x in blocks if isinstance(x, Chart)), *findings]
        for aside in (x for x in blocks if isinstance(x, Aside) and x.id == overview.APA):
            items += [Subheading("The statistics"), *_unlinked_texts(aside.blocks)]
    if table.size <= _MOST_LISTED:
        items.append(layout.listing(counts_sheet(table), data=True))
    else:
        items.append(Text(f"The full report lists the {table.size} × {table.size} counts.", "note"))
    items += notes([description(table), *sources(table)])
    items += notes(note for note in table.notes if note in CELL_NOTES)
    if table.account:
        items.append(Text(account_sentence(table.account), "note"))
    if history := [text for text in history_of(table) if text not in shared]:
        items.append(Text(" ".join(history), "note"))
    title = table.name if len(view.tables) > 1 else "Findings"
    return Part(title, title, tuple(items))


def methods_of(view: View, parts: Sequence[Part]) -> str:
    """One paragraph on the methods behind the findings that these parts state."""
    texts = (item for part in parts for item in part.items if isinstance(item, Text))
    kinds = {finding.kind for text in texts for finding in text.findings}
    tables = [table for table in view.tables if table.counts.any()]
    history = shared_history(view.tables)  # which follows this paragraph
    said = [text for text in methods.of_bands(tables) if text not in history]
    sampled = [table for table in tables if table.n]
    if Kind.AGREEMENT in kinds:
        said.append(methods.AGREEMENT)
    if Kind.NET_CHANGE in kinds:
        said += methods.of_net_change(sampled)
    if Kind.MEAN_CHANGE in kinds:
        said += methods.of_mean_change(tables)
    said += methods.of_comparisons(kinds, sampled)
    if Kind.MEASURE in kinds:
        said.append(
            f"The measure of departure follows {PAPERS['saito-2022'].short}, at "
            f"λ = {wording.count(view.lam)}."
        )
    if not sampled:
        return " ".join([*said, "There are no intervals or tests, for want of a sample size."])
    if Kind.MEASURE in kinds and view.interval == "calibrated":
        said.append("Its calibrated interval is Offdiagonal’s own, supported by simulation only.")
    sampling = "assume a simple random sample"
    if any(table.survey for table in tables):
        sampling = "allow for the sampling design"
    said.append(
        f"Tests are at the {level_text(1 - view.level)} level and, like the intervals, {sampling}."
    )
    if len(tables) > 1:
        said.append(dependence(tables))
    return " ".join([*said, "The full report gives every method and reference."])
