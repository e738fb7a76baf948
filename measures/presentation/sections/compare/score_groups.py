"""Groups of scores, compared in points: what follows the answer, and what stands behind it."""

from collections.abc import Iterator, Sequence

from measures.inference.mean_change import mean_change
from measures.presentation.blocks import Aside, Blocks, Code, Heading, Row, Sheet, Text, sheet
from measures.presentation.charts import Chart
from measures.presentation.finding import Case, Finding
from measures.presentation.results.study import Allocation
from measures.presentation.results.view import View
from measures.presentation.sections.compare import common, score_pictures, tests
from measures.presentation.sections.compare.common import MOST_TOLD, as_judged, for_brief
from measures.presentation.sentences import score_groups as sentences
from measures.presentation.sentences.snippets import snippet
from measures.presentation.verdicts.groups import Groups
from measures.presentation.verdicts.rules import bonferroni_level
from measures.presentation.wording import Style, count, level_text, number, p_value, quoted
from measures.presentation.wording.vocabulary import Words
from measures.table import Table


def trial(view: View, tables: Sequence[Table], result: Groups) -> Blocks:
    """Picture groups that were assigned at random, and tell the comparisons after the first."""
    words, scores = Words(result.control), for_brief(score_pictures.scores_by_group(tables))
    if result.allocation is Allocation.NO_BASELINE:
        yield scores
        yield common.not_before_and_after(words)
    else:
        yield Row((*map(for_brief, _alike(tables, result)), scores))
        changes = {table.name: mean_change(table).value for table in tables}
        yield Text(
            f"{sentences.mean_changes(words, changes)} As the {words.subjects} "
            "were assigned at random, report the comparison of those who started alike."
        )
    yield from _each_ended(view, result, skip=1)


def observed(view: View, tables: Sequence[Table], result: Groups) -> Blocks:
    """Picture and tell both comparisons of groups that were not assigned at random."""
    scores = score_pictures.scores_by_group(tables)
    yield Row((for_brief(scores), for_brief(score_pictures.changes_by_group(tables, view.level))))
    yield from common.lords_paradox(result)
    yield Heading("First comparison: the mean changes")
    for gap in (as_judged(view, one.net) for one in result.contrasts[:MOST_TOLD] if one.net):
        yield Text(sentences.changes_apart(Words(result.control), gap), findings=(gap,))
    yield Heading("Second comparison: like with like")
    yield from _each_ended(view, result, skip=0)
    yield from _alike(tables, result)
    yield from common.not_a_cause(tables)


def _alike(tables: Sequence[Table], result: Groups) -> Iterator[Chart]:
    """Draw the regression, if there is only one. Each pair of groups has a slope of its own."""
    if len(tables) == 2 and result.contrasts[0].ended.case is not Case.TOO_FEW:
        group = next(table for table in tables if table is not result.control)
        yield score_pictures.ends_by_start(group, result.control)


def _each_ended(view: View, result: Groups, skip: int) -> Blocks:
    """Tell each gap but the first ``skip``, which the answer has told, and chart several."""
    words, gaps = Words(result.control), [as_judged(view, one.ended) for one in result.contrasts]
    for gap in gaps[skip:MOST_TOLD]:
        text = f"{sentences.ended_apart(words, gap)} {sentences.sureness(gap)}"
        yield Text(text.strip(), findings=(gap,))
    if len(gaps) > 1:
        yield score_pictures.gaps_from_control(result.control, gaps, view.level)


def details(view: View, tables: Sequence[Table], result: Groups) -> Blocks:
    """Give the sentences for a paper, the figures and the Python."""
    yield from common.how_scored(result.control)
    yield common.for_a_paper(_for_a_paper(view, tables, result))
    sheets = (_means_sheet(tables), _changes_sheet(view, tables), tests.gaps_sheet(view, result))
    yield Aside("The means and the comparisons, in numbers", sheets)
    yield _code(view, tables, result)


def _for_a_paper(view: View, tables: Sequence[Table], result: Groups) -> Iterator[Text]:
    start, end = Words(result.control).variables
    contrasts = result.contrasts[:MOST_TOLD]
    told = {name for contrast in contrasts for name in contrast.ended.names}
    for table in (table for table in tables if table.name in told):
        own = mean_change(table)
        yield Text(
            f"In {quoted(table.name)} (n = {count(table.n or 0)}), the mean was "
            f"{sentences.mean_and_sd(own.before, own.sd_before)} at {start} and "
            f"{sentences.mean_and_sd(own.after, own.sd_after)} at {end}."
        )
    for contrast in contrasts:
        gaps: list[Finding] = [x for x in (contrast.ended, contrast.net) if x and x.has_interval]
        if gaps:
            text = sentences.for_a_paper(gaps, view.level, len(result.contrasts))
            yield Text(text, findings=tuple(as_judged(view, gap) for gap in gaps))


def _means_sheet(tables: Sequence[Table]) -> Sheet:
    rows = []
    for table in tables:
        own, (start, end) = mean_change(table), Words(table).titles
        rows.append((table.name, start, table.n, own.before, own.sd_before, own.median_before))
        rows.append((table.name, end, table.n, own.after, own.sd_after, own.median_after))
    columns: dict[str, Style | None] = {"Group": None, "Score": None, "N": count}
    return sheet("Each group’s scores", columns | common.SUMMARIES, rows)


def _changes_sheet(view: View, tables: Sequence[Table]) -> Sheet:
    level, changes = level_text(view.level), [mean_change(x, view.level) for x in tables]
    columns: dict[str, Style | None] = {"Group": None, "Mean change": number}
    columns |= {f"Lower ({level})": number, f"Upper ({level})": number, "p": p_value}
    rows = (
        (table.name, own.value, own.low, own.high, own.p_value)
        for table, own in zip(tables, changes, strict=True)
    )
    caption = "A clear change in one group and none in another does not show that they differ."
    return sheet("Each group’s mean change", columns, rows, caption)


def _code(view: View, tables: Sequence[Table], result: Groups) -> Code:
    control = tables.index(result.control)
    level = f"{bonferroni_level(view.level, len(result.contrasts)):.10g}"
    pair = f"table, tables[{control}], level={level}"
    imports, calls = [], [f"measures.adjusted_difference({pair}, scores='values')"]
    if result.allocation is Allocation.NO_BASELINE:
        imports = ["from measures.studies.adjusted import final_difference"]
        calls = [f"final_difference({pair})"]
    elif result.allocation is Allocation.OBSERVED:
        imports = ["from measures.studies.means import change_difference"]
        calls.append(f"change_difference({pair})")
    loop = f"for table in tables[:{control}] + tables[{control + 1}:]:"
    lines = [*imports, loop, *(f"    print({call})" for call in calls)]
    each = f"print(measures.mean_change(table, level={view.level}))"
    return snippet(tables, each, then=lines, study=view.tables)
