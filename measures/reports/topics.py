"""What a full report covers: for each topic, the section to run and the choices to give it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from measures.errors import TableError
from measures.presentation.blocks import Heading
from measures.presentation.results.study import Study
from measures.presentation.results.view import Built, View, build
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
from measures.presentation.sentences.models import model_title
from measures.presentation.verdicts.models import preferred
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.table import Table


class Topic(NamedTuple):
    id: str
    """Its key in ``SECTIONS``, or else "overview" or a question of Compare."""
    name: str
    question: str
    run: Callable[[View], Built]
    compares: bool = True
    """Whether the section draws several tables together."""


def _swept_family(table: Table) -> str:
    """The family that uses the order, if there is one."""
    return statistics.leading_measures(table)[0]


def _left_out_measure(table: Table) -> str:
    """The measure that is recomputed without each category."""
    return "psi" if table.ordered else "mh"


def _preferred_model(table: Table, level: float) -> str | None:
    try:
        return preferred(table, level).names[0]
    except TableError:
        return None


def _models(view: View) -> Built:
    built, best = build(models.section, view), _preferred_model(view.table, view.level)
    if best is None:
        return built
    heading = Heading(f"A closer look: {model_title(best)}")
    detail = build(models.detail, view, best)
    return Built((*built.blocks, heading, *detail.blocks), built.requests + detail.requests)


def _heading(address: str) -> tuple[str, str]:
    return PAGE_HEADINGS[address].title, PAGE_HEADINGS[address].question


TOPICS = (
    Topic("overview", *_heading("overview"), lambda view: build(overview.section, view)),
    Topic(
        "other-measures",
        "Other measures",
        "What do the other measures say?",
        lambda view: build(statistics.other_measures, view),
    ),
    Topic(
        "sweep",
        *_heading("sweep"),
        lambda view: build(sweep.section, view, _swept_family(view.table)),
    ),
    Topic("regions", *_heading("regions"), lambda view: build(regions.section, view)),
    Topic(
        "leave-one-out",
        *_heading("leave-one-out"),
        lambda view: build(influence.section, view, _left_out_measure(view.table)),
        compares=False,
    ),
    Topic("quasi-symmetry", *_heading("quasi-symmetry"), lambda view: build(quasi.section, view)),
    Topic("models", *_heading("models"), _models, compares=False),
)


def _question(name: str, measure: str, view: View) -> Built:
    """The answer about groups or about waves, followed by one measure across the tables."""
    answer, by_measure = compare.SECTIONS[name]
    if by_measure is None:
        return build(answer, view)
    first, rest = build(answer, view), build(by_measure, view, measure)
    return Built((*first.blocks, Heading(compare.BY_MEASURE[name]), *rest.blocks), rest.requests)


def comparison_topics(tables: tuple[Table, ...]) -> list[Topic]:
    """The questions that these tables answer together, as on the Compare page."""
    measure = "psi" if all(table.ordered for table in tables) else "mh"
    return [
        Topic(name, name.capitalize(), question, partial(_question, name, measure))
        for name, question in Study(tables).questions.items()
    ]
