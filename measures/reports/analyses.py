"""Which sections a report runs, with which intervals, and what several tables have in common."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from measures.definitions import MEASURES
from measures.errors import TableError
from measures.inference.progress import Progress, paced
from measures.presentation.blocks import (
    Aside,
    Block,
    Code,
    Heading,
    Sheet,
    Switch,
    Text,
    flattened,
    id_of,
)
from measures.presentation.charts import PALETTE, Chart
from measures.presentation.results.budget import within_budget
from measures.presentation.results.requests import Request
from measures.presentation.results.study import Study
from measures.presentation.results.view import Built, View, build, with_wald
from measures.presentation.sections import (
    compare,
    influence,
    models,
    overview,
    quasi,
    regions,
    statistics,
    sweep,
)
from measures.presentation.sentences import HISTORY
from measures.presentation.sentences.models import model_title
from measures.presentation.verdicts.models import preferred
from measures.presentation.wording.places import PLACES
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
    if tables == view.tables:
        return view  # which the pages may have built already
    return Subview(
        tables, view.lam, view.level, view.interval, everyone=view.tables, further=view.further
    )


class Topic(NamedTuple):
    id: str
    """Its key in ``SECTIONS``, or else "overview", "groups" or "waves"."""
    name: str
    question: str
    run: Callable[[View], Built]
    compares: bool = True
    """Whether the section draws several tables together."""


class Analysis(NamedTuple):
    topic: Topic
    own: dict[Table, list[Block]]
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


def swept(table: Table) -> str:
    """The family that uses the order, if there is one."""
    return statistics.leading_measures(table)[0]


def left_out(table: Table) -> str:
    """The measure that is recomputed without each category."""
    return "psi" if table.ordered else "mh"


def preferred_model(table: Table, level: float) -> str | None:
    try:
        best = preferred(table, level)
    except TableError:
        return None
    return best.names[0] if best else None


def _models(view: View) -> Built:
    built, best = build(models.section, view), preferred_model(view.table, view.level)
    if best is None:
        return built
    heading = Heading(f"A closer look: {model_title(best)}")
    detail = build(models.detail, view, best)
    return Built((*built.blocks, heading, *detail.blocks), built.requests + detail.requests)


TOPICS = (
    Topic("overview", *PLACES["overview"], lambda view: build(overview.section, view)),
    Topic(
        "other-measures",
        "Other measures",
        "What do the other measures say?",
        lambda view: build(statistics.other_measures, view),
    ),
    Topic("sweep", *PLACES["sweep"], lambda view: build(sweep.section, view, swept(view.table))),
    Topic("regions", *PLACES["regions"], lambda view: build(regions.section, view)),
    Topic(
        "leave-one-out",
        *PLACES["leave-one-out"],
        lambda view: build(influence.section, view, left_out(view.table)),
        compares=False,
    ),
    Topic("quasi-symmetry", *PLACES["quasi-symmetry"], lambda view: build(quasi.section, view)),
    Topic("models", *PLACES["models"], _models, compares=False),
)


def analyses(
    view: View, sections: Collection[str], progress: Progress | None = None
) -> list[Analysis]:
    """Every topic for the tables that hold counts. The main topics have first call on the time."""
    tables = [table for table in view.tables if table.counts.any()]
    if not tables:
        return []
    found, paid = {}, set[Request]()
    topics = [TOPICS[0], *(topic for topic in TOPICS[1:] if topic.id in sections)]
    for topic in paced(sorted(topics, key=lambda x: x.id == "other-measures"), progress):
        analysis, requests = _analysis(topic, with_wald(view), tables)
        if requests:
            chosen = within_budget(view, _seconds(paid | requests), BUDGET)
            if chosen.calibrated:
                analysis, _ = _analysis(topic, view, tables)
                paid |= requests
            analysis = analysis._replace(calibrated=chosen.calibrated, caution=chosen.caution)
        found[topic] = analysis
    compared = _compared(view, BUDGET - _seconds(paid))
    return [
        found[TOPICS[0]],
        *(compared if "compare" in sections else ()),
        *map(found.__getitem__, topics[1:]),
    ]


def _seconds(requests: Collection[Request]) -> float:
    return sum(request.seconds for request in requests)


def _question(name: str, measure: str, view: View) -> Built:
    first = build(compare.groups if name == "groups" else compare.waves, view)
    rest = build(compare.groups_measure if name == "groups" else compare.steps, view, measure)
    return Built((*first.blocks, Heading(compare.BY_MEASURE[name]), *rest.blocks), rest.requests)


def _compared(view: View, budget: float) -> Iterator[Analysis]:
    """The questions that the tables answer together."""
    view = replace(view, tables=view.tables + view.further, further=())
    measure = "psi" if all(table.ordered for table in view.tables) else "mh"
    for name, question in Study(view.tables).questions.items():
        topic = Topic(name, name.capitalize(), question, partial(_question, name, measure))
        seconds = topic.run(with_wald(view)).seconds
        chosen = within_budget(view, seconds, max(budget, _LEAST_FOR_A_COMPARISON))
        blocks = _run(topic, view if chosen.calibrated else with_wald(view)).blocks
        yield Analysis(topic, {}, list(blocks), [], chosen.calibrated, chosen.caution)


def _run(topic: Topic, view: View) -> Built:
    """Without the tables' history, which a report gives once, with the data."""
    blocks, requests = topic.run(view)
    kept = (b for b in blocks if id_of(b) != HISTORY)
    opened = (
        b.blocks if isinstance(b, Aside) and b.id == overview.STATISTICS else (b,) for b in kept
    )
    return Built(tuple(b for run in opened for b in run if not isinstance(b, Switch)), requests)


def _analysis(topic: Topic, view: View, tables: Sequence[Table]) -> tuple[Analysis, set[Request]]:
    """A block that changes when other tables join the view is a comparison, and is shown once."""
    built = {table: _run(topic, narrowed(view, table)) for table in tables}
    requests = {request for one in built.values() for request in one.requests}
    own = {table: list(one.blocks) for table, one in built.items()}
    drawn = [table for table in tables if _has_results(own[table])]
    together: list[Block] = []
    if len(drawn) < 2:
        return Analysis(topic, own, [], []), requests
    lead = drawn[0]
    common = [
        block
        for block in own[lead]
        if isinstance(block, Aside) and all(block in own[table] for table in drawn)
        if not any(isinstance(inner, Sheet) and any(inner.styles) for inner in block.blocks)
    ]
    for table in drawn:
        own[table] = [block for block in own[table] if block not in common]
    if topic.compares:
        joint = _run(topic, narrowed(view, *drawn))
        requests |= set(joint.requests)
        said = {
            whose + block.text
            for table in drawn
            for block in own[table]
            if isinstance(block, Text)
            for whose in ("", f"{table.name}: ")
        }
        together = list(_new(joint.blocks, built[lead].blocks, said))
        # A table of another kind has measures of its own, which the comparison may not show.
        for table in reversed(drawn):
            if _kind(table) == _kind(lead):
                own[table] = list(_hand_over(table, own[table], together))
    return Analysis(topic, own, together, common), requests


def _hand_over(table: Table, blocks: Sequence[Block], together: list[Block]) -> Iterator[Block]:
    """Yields what stays with the table. Notes on what is drawn together move to follow it."""
    place = None
    for block in blocks:
        if isinstance(block, Text) and block.role == "note" and place:
            if block.text not in table.notes:
                together.insert(place, replace(block, text=f"{table.name}: {block.text}"))
                place += 1
            continue
        shared = (k + 1 for k, other in enumerate(together) if _ids(other) & _ids(block))
        if not (place := next(shared, None)):
            yield block


def _new(joint: Sequence[Block], alone: Sequence[Block], said: Collection[str]) -> Iterator[Block]:
    """What has not been ``said`` of one table alone. Headings stay, to be dropped if empty."""
    for block in joint:
        if isinstance(block, Code) or (isinstance(block, Text) and block.text in said):
            continue
        if isinstance(block, Heading) or block not in alone:
            yield block


def _has_results(blocks: Sequence[Block]) -> bool:
    return any(isinstance(block, Chart | Sheet) for block in flattened(blocks))


def _ids(block: Block) -> set[str]:
    """The charts and sheets that can show several tables at once are those with an id."""
    return {one.id for one in flattened([block]) if isinstance(one, Chart | Sheet) and one.id}


def _kind(table: Table) -> list[bool]:
    return [measure.suits(table) for measure in MEASURES.values()]
