"""One headline, one picture and a few short findings, with the statistics one step behind."""

from dataclasses import replace

from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Text
from measures.presentation.charts import BLUE, ORANGE, Chart, flows, plots
from measures.presentation.charts.scores import score_chart
from measures.presentation.results.view import View
from measures.presentation.sections import differences, statistics
from measures.presentation.sections.table import counts_map
from measures.presentation.sentences import scores
from measures.presentation.sentences.apa import apa_sentences
from measures.presentation.sentences.headlines import headline, net_meaning, what_happened
from measures.presentation.sentences.short_findings import short_findings
from measures.presentation.verdicts import sizes
from measures.presentation.verdicts.table import pattern
from measures.presentation.wording import level_text
from measures.presentation.wording.vocabulary import Words
from measures.table import Table
from measures.table.values import is_score

APA, STATISTICS = "apa", "statistics"
"""The ids of the two asides."""


def section(view: View) -> Blocks:
    yield from summary(view)
    yield from sentences.table_notes(view.tables)
    if len(view.tables) > 1:
        yield from differences.comparisons(view)
    behind = () if view.folded else tuple(statistics.section(view))
    yield Aside("The statistics behind this", behind, id=STATISTICS, on_screen_only=True)
    yield statistics.code(view)


def summary(view: View) -> Blocks:
    """The headline, picture, short findings and APA sentences, which the brief report has too."""
    table = view.table
    sentences.require_counts(table)
    shared = pattern(table, view.level)
    yield headline(table, view.level, view.among.questions if view.among.net else 0)
    if shared.points:
        yield from scores.interval_note(table, shared.points, view.level)
    elif shared.net and Words(table).kind != "raters":
        yield Text(net_meaning(table, shared.net, level_text(view.level)), "note")
    yield picture(table)
    yield from short_findings(view)
    if table.n is None:
        yield Text("Tests and intervals need the sample size n.", "caution", "table")
        return
    if shared.points:
        paper = tuple(scores.for_a_paper(table, shared.points, view.level))
    else:
        estimate = view.estimates(table, ["mh"])["mh"]
        paper = tuple(apa_sentences(view, estimate, sizes.size(view, estimate)))
    yield Aside("Sentences for a paper (APA style)", paper, copy=True, id=APA)


def picture(table: Table) -> Chart:
    """The chart that suits what the table is of: scores, flows, a heat map, or net gains."""
    words = Words(table)
    if is_score(table):
        return score_chart(table, what_happened(table))
    if words.kind == "flows" and not table.ordered:
        return _net_chart(table)
    if words.kind == "raters" or table.size > flows.MOST_CATEGORIES:
        title = "Where the raters agree and differ" if words.kind == "raters" else "Who moved where"
        return replace(counts_map(table), title=title)
    title = "How the two compare" if words.kind == "pairs" else "Who moved where"
    return flows.flow_chart([table], title, f"Flow diagram. {what_happened(table)}")


def _net_chart(table: Table) -> Chart:
    net, words = table.proportions.sum(0) - table.proportions.sum(1), Words(table)
    order = (-net).argsort(kind="stable")
    series = [
        plots.Series("Net gain", BLUE, net[order].clip(0)),
        plots.Series("Net loss", ORANGE, net[order].clip(None, 0)),
    ]
    return plots.bars(
        "Net gains and losses",
        [table.labels[k] for k in order],
        series,
        x_title=f"Arrivals minus departures, as a share of all {words.subjects}",
        stacked=True,
        percent=True,
    )
