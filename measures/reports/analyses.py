"""A report's topics, run on each table alone and on all together, within a budget of time."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from measures.inference.progress import Progress, paced
from measures.presentation.blocks import Aside, Block, Switch, id_of, unfolded
from measures.presentation.charts import PALETTE
from measures.presentation.results.budget import within_budget
from measures.presentation.results.requests import Request
from measures.presentation.results.view import Built, View, with_wald
from measures.presentation.sentences import HISTORY
from measures.reports import repeats
from measures.reports.topics import TOPICS, Topic, comparison_topics
from measures.table import Table

BUDGET = 15.0
"""Seconds of calibration for a whole report."""
_LEAST_FOR_A_COMPARISON = 2.0  # seconds, even when the topics have used up the budget


@dataclass(frozen=True)
class Subview(View):
    """Some of a report's tables, in the colours that they have throughout it."""

    everyone: tuple[Table, ...] = ()

    @property
    def study(self) -> tuple[Table, ...]:
        return self.everyone + self.further

    def colour(self, table: Table) -> str:
        return PALETTE[self.everyone.index(table) % len(PALETTE)]


def narrowed(view: View, *tables: Table) -> View:
    """The view on some of its tables, which keep their colours."""
    if tables == view.tables:
        return view  # which the pages may have built already
    return Subview(
        tables,
        view.lam,
        view.level,
        view.interval,
        everyone=view.tables,
        further=view.further,
        span=view.span,
        effect=view.effect,
        among=view.among if tables[0] == view.table else view.among._replace(net=False),
    )


class Analysis(NamedTuple):
    """One topic's blocks, for all the tables of a report."""

    topic: Topic
    own: dict[Table, list[Block]]
    """What is said of each table. A question about groups or waves has none."""
    together: list[Block]
    """What compares the tables."""
    common: list[Aside]
    """Explanations that are the same for every table."""
    calibrated: bool = False
    caution: str = ""
    """Why the intervals are Wald's, if calibrated ones were asked for."""

    @property
    def blocks(self) -> list[Block]:
        return [*(block for blocks in self.own.values() for block in blocks), *self.together]


def analyses(
    view: View, sections: Collection[str], progress: Progress | None = None
) -> list[Analysis]:
    """Every topic for the tables that hold counts. The main topics have first call on the time."""
    tables = [table for table in view.tables if table.counts.any()]
    if not tables:
        return []
    by_topic, paid = {}, set[Request]()
    opening, *optional = TOPICS
    wanted = [topic for topic in optional if topic.id in sections]
    # The other measures matter least, so they get whatever time is left.
    by_priority = sorted([opening, *wanted], key=lambda topic: topic.id == "other-measures")
    for topic in paced(by_priority, progress):
        analysis, requests = _analysis(topic, with_wald(view), tables)
        if requests:
            chosen = within_budget(view, _seconds(paid | requests), BUDGET)
            if chosen.calibrated:
                analysis, _ = _analysis(topic, view, tables)
                paid |= requests
            analysis = analysis._replace(calibrated=chosen.calibrated, caution=chosen.caution)
        by_topic[topic] = analysis
    compared = _compared(view, BUDGET - _seconds(paid))
    return [
        by_topic[opening],
        *(compared if "compare" in sections else ()),
        *(by_topic[topic] for topic in wanted),
    ]


def _seconds(requests: Collection[Request]) -> float:
    return sum(request.seconds for request in requests)


def _compared(view: View, budget: float) -> Iterator[Analysis]:
    """The questions that the tables answer together."""
    view = replace(view, tables=view.tables + view.further, further=())
    for topic in comparison_topics(view.tables):
        seconds = topic.run(with_wald(view)).seconds
        chosen = within_budget(view, seconds, max(budget, _LEAST_FOR_A_COMPARISON))
        blocks = _on_paper(topic, view if chosen.calibrated else with_wald(view)).blocks
        yield Analysis(topic, {}, list(blocks), [], chosen.calibrated, chosen.caution)


def _on_paper(topic: Topic, view: View) -> Built:
    """A topic's blocks unfolded, without switches, or the history that goes with the data."""
    blocks, requests = topic.run(view)
    kept = (x for x in unfolded(blocks) if id_of(x) != HISTORY and not isinstance(x, Switch))
    return Built(tuple(kept), requests)


def _analysis(topic: Topic, view: View, tables: Sequence[Table]) -> tuple[Analysis, set[Request]]:
    """One topic for each table and for all together, with the calibrations that it asks for.

    A block that changes when other tables join the view is a comparison, and is shown once.
    """
    built = {table: _on_paper(topic, narrowed(view, table)) for table in tables}
    requests = {request for one in built.values() for request in one.requests}
    own = {table: list(one.blocks) for table, one in built.items()}
    with_results = {table: blocks for table, blocks in own.items() if repeats.has_results(blocks)}
    if len(with_results) < 2:
        return Analysis(topic, own, [], []), requests
    common = repeats.common_asides(with_results)
    with_results = {
        table: [x for x in blocks if x not in common] for table, blocks in with_results.items()
    }
    together: list[Block] = []
    if topic.compares:
        lead, joint = next(iter(with_results)), _on_paper(topic, narrowed(view, *with_results))
        requests |= set(joint.requests)
        together += repeats.joint_only(joint.blocks, built[lead].blocks, with_results)
        for table in reversed(with_results):
            # A table of another kind has measures of its own, which the comparison may not show.
            if repeats.same_measures(table, lead):
                with_results[table] = repeats.hand_over(table, with_results[table], together)
    return Analysis(topic, own | with_results, together, common), requests
