"""What a section is asked to show, and the estimates that it draws on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from measures.definitions import MEASURES
from measures.errors import TableError
from measures.inference.calibration import calibrate, calibration_seconds
from measures.inference.calibration.limits import typical_value
from measures.inference.difference import Difference, gap_notes
from measures.inference.influence import leave_one_out
from measures.inference.region import Region, region, region_difference
from measures.presentation import wording
from measures.presentation.blocks import Aside, Block, Blocks, Text
from measures.presentation.charts import PALETTE
from measures.presentation.results.estimates import ShownEstimate, curve
from measures.presentation.results.memo import memo
from measures.presentation.results.requests import Request, answer
from measures.presentation.results.study import WHOLE
from measures.studies import Comparison, compare_all
from measures.table import Table

METHODS = {"wald": "Wald", "calibrated": "calibrated"}
REGIONS = {"wald": "delta-method ellipse", "calibrated": "calibrated region"}
_ALL_LEVELS = 1.3  # the cost of limits at every level, which a difference needs, over one interval
_EACH_PAIR = 0.002  # seconds
_QUICK = 0.5  # seconds for a whole calibration, of which the value by chance is a small part


class Among(NamedTuple):
    """The questionnaire's verdict on the tables in view, if they are one of its ``questions``.

    A ``net`` change, or a ``gap`` between groups, may be clear alone and borderline among so many.
    """

    questions: int = 0
    net: bool = False
    gap: bool = False


@dataclass(frozen=True)
class View:
    """The current table comes first; a table's place fixes its colour."""

    tables: tuple[Table, ...]
    lam: float = 0.0
    level: float = 0.95
    interval: str = "calibrated"
    requests: list[Request] = field(default_factory=list, compare=False)
    """Every calibration asked for so far, whether or not it was run."""
    further: tuple[Table, ...] = field(default=(), kw_only=True)
    """Tables of the study beyond those that one chart can tell apart."""
    folded: bool = field(default=False, kw_only=True)
    """Whether the asides are all closed, so that a section need not fill them."""
    span: str = field(default=WHOLE, kw_only=True)
    """The stretch of waves over which groups are compared: a key of ``Study.spans``."""
    among: Among = field(default=Among(), kw_only=True)
    effect: str = field(default="difference", kw_only=True)
    """The effect that leads a trial's comparison, as ``verdicts/effects.py`` names it."""

    @property
    def table(self) -> Table:
        return self.tables[0]

    @property
    def study(self) -> tuple[Table, ...]:
        """Every table of the study, whether or not this view draws it."""
        return self.tables + self.further

    @property
    def cells(self) -> int:
        """In the tables that it draws: a rough guide to what a section will cost."""
        return sum(table.size**2 for table in self.tables)

    @property
    def method(self) -> str:
        """As in “95% calibrated interval”."""
        return f"{wording.level_text(self.level)} {METHODS[self.interval]} interval"

    @property
    def region_method(self) -> str:
        return f"{wording.level_text(self.level)} {REGIONS[self.interval]}"

    def for_measures(self, *names: str) -> "View":
        """Without its λ unless one of these has one, so that one result serves every λ."""
        return self if any(MEASURES[x].takes_lambda for x in names) else replace(self, lam=0.0)

    def colour(self, table: Table) -> str:
        return PALETTE[self.tables.index(table) % len(PALETTE)]

    def suited(self, check: Callable[[Table], object]) -> tuple[list[Table], list[Text]]:
        """The tables that pass, and why others do not. The current table's failure is raised."""
        check(self.table)
        tables, why = [self.table], []
        for table in self.tables[1:]:
            try:
                check(table)
                tables.append(table)
            except TableError as error:
                why.append(Text(f"{wording.quoted(table.name)} is left out. {error}", "note"))
        return tables, why

    def curves(
        self, table: Table, measures: Sequence[str], lams: Sequence[float]
    ) -> dict[str, list[ShownEstimate]]:
        """Each measure's estimates at these values of λ, from one calibration."""
        arguments = (table, tuple(measures), tuple(lams))
        seconds = _cost(table, measures, len(lams))
        request = Request(calibrate, arguments, (("level", self.level),), seconds)
        self.requests.append(request)
        found = answer(request) if self.interval == "calibrated" else {}
        return {name: curve(table, name, lams, self.level, found.get(name)) for name in measures}

    def estimates(self, table: Table, measures: Sequence[str]) -> dict[str, ShownEstimate]:
        """At the view's λ, for those measures that have one."""
        lam = self.for_measures(*measures).lam
        return {name: only for name, (only,) in self.curves(table, measures, [lam]).items()}

    def comparison(self, tables: Sequence[Table], name: str) -> Comparison:
        """At the view's λ."""
        seconds = _ALL_LEVELS * sum(_cost(table, name) for table in tables)
        seconds += _EACH_PAIR * len(tables) ** 2 / 2
        lam = self.for_measures(name).lam
        return self._ask(Request(compare_all, (tuple(tables), name, lam), (), seconds))

    def difference(self, tables: Sequence[Table], other: int, name: str) -> Difference:
        """The first table minus another, allowing for all the pairs as the Compare page does."""
        found = self.comparison(tables, name)
        row = found.differences.iloc[other - 1]  # the first table's pairs come first
        value, se, low, high, p_value = row[["value", "se", "low", "high", "p_holm"]]
        pair, gap = (tables[0], tables[other]), (value, low, high)
        notes = gap_notes(*pair, MEASURES[name], found.lam, self.interval, gap)
        return Difference(
            name, found.lam, value, se, low, high, self.level, self.interval, notes, p_value
        )

    def changes(self, name: str) -> pd.DataFrame:
        """The current table without each category, at the view's λ."""
        seconds = _ALL_LEVELS * (self.table.size + 1) * _cost(self.table, name)
        lam = self.for_measures(name).lam
        return self._ask(Request(leave_one_out, (self.table, name, lam), (), seconds))

    def region(self, table: Table, reverse: bool) -> Region:
        return self._region(region, reverse, table)

    def region_difference(self, other: Table, reverse: bool) -> Region:
        return self._region(region_difference, reverse, self.table, other)

    def _region(self, function: Callable[..., Region], reverse: bool, *tables: Table) -> Region:
        seconds = sum(_cost(table, "psi-forward") for table in tables)
        return self._ask(Request(function, tables, (("reverse", reverse),), seconds, reports=False))

    def _ask(self, request: Request) -> Any:
        """Note the calibrated form of a request, and answer it by the view's method."""

        def by(interval: str) -> Request:
            chosen = (("level", self.level), ("interval", interval))
            seconds = request.seconds if interval == "calibrated" else 0.0
            return request._replace(options=request.options + chosen, seconds=seconds)

        self.requests.append(by("calibrated"))
        return answer(by(self.interval))


def _cost(table: Table, measures: str | Sequence[str], lam_count: int = 1) -> float:
    return calibration_seconds(table, measures, lam_count) if table.n else 0.0


@memo
def by_chance(table: Table, name: str, lam: float) -> float:
    """An unsigned measure's median if its model held. NaN if simulating that would be slow."""
    return typical_value(table, MEASURES[name], lam) if _cost(table, name) <= _QUICK else np.nan


Section = Callable[..., Blocks]
"""Takes a View and any hashable options, and yields blocks."""


def joint(section: Section) -> Section:
    """Marks a section whose answer is about all the tables, and not about the first."""
    section.is_joint = True  # type: ignore[attr-defined]
    return section


def shown_by(example: str) -> Callable[[Section], Section]:
    """Names the shipped table to offer when a section does not apply."""

    def mark(section: Section) -> Section:
        section.example = example  # type: ignore[attr-defined]
        return section

    return mark


class Built(NamedTuple):
    blocks: tuple[Block, ...]
    requests: tuple[Request, ...]

    @property
    def seconds(self) -> float:
        """What calibrating the section costs. Build with Wald intervals to learn this cheaply."""
        return sum(request.seconds for request in self.requests)


@memo
def build(section: Section, view: View, *options: Any) -> Built:
    """A section's blocks, remembered for every visitor who asks for the same."""
    return built_afresh(section, view, *options)


def built_afresh(section: Section, view: View, *options: Any) -> Built:
    """A section that does not apply ends in a caution that says why."""
    view, blocks = replace(view, requests=[]), []
    named = len(view.tables) > 1 and not getattr(section, "is_joint", False)
    try:
        for block in section(view, *options):
            if named and isinstance(block, Text) and block.role == "answer":
                block = replace(block, text=f"{view.table.name}: {block.text}")
            elif view.folded and isinstance(block, Aside) and not block.plain:
                block = Aside(block.title, (), id=block.id)
            blocks.append(block)
    except TableError as error:
        blocks.append(
            Text(str(error), "caution", page="table", example=getattr(section, "example", ""))
        )
    return Built(tuple(blocks), tuple(r for r in dict.fromkeys(view.requests) if r.seconds))


def with_wald(view: View) -> View:
    return replace(view, interval="wald")


@memo
def fixed(blocks: Callable[..., Blocks], *options: Any) -> tuple[Block, ...]:
    """Content that depends on no user's table, such as a lesson."""
    return tuple(blocks(*options))
