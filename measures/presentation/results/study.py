"""What a set of tables is: separate groups, waves of the same subjects, or both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

from measures.errors import TableError
from measures.presentation.wording import count, quoted
from measures.presentation.wording.vocabulary import kind_of
from measures.studies.adjusted import FEWEST_SUBJECTS
from measures.studies.alignment import aligned, aligned_to
from measures.studies.waves import Waves, cohort, design_of
from measures.table import Table
from measures.table.covariance import are_related, check_comparable
from measures.table.values import is_score, numbers_in

WHOLE = "whole"
_MOST_CLASSES = 12  # past which fitting the association of many tables would hold up a page
_CONTROL = re.compile(r"\b(?:placebo|control|sham|usual|standard|wait.?list|untreated)\b", re.I)


class Allocation(Enum):
    """How groups were formed, which decides how they are compared."""

    RANDOM = auto()
    NO_BASELINE = auto()
    """At random, but the rows too were recorded after that, and may hold part of the effect."""
    OBSERVED = auto()
    """Not at random, or not stated."""


@dataclass(frozen=True)
class Study:
    tables: tuple[Table, ...]

    @cached_property
    def units(self) -> list[list[Table]]:
        """The tables of each set of subjects, with steps in their order."""
        found: dict[object, list[Table]] = {}
        for k, table in enumerate(self.tables):
            found.setdefault(cohort(table) or k, []).append(table)
        return [sorted(unit, key=_step) for unit in found.values()]

    @property
    def questions(self) -> dict[str, str]:
        """Those that these tables can answer."""
        firsts = [unit[0] for unit in self.units]
        separate = any(not refusal([firsts[0], other]) for other in firsts[1:])
        offered = {"groups": "Did the groups change differently?"} if separate else {}
        if any(len(unit) > 1 for unit in self.units):
            raters = self.tables[0].about.kind == "raters"
            offered["waves"] = "Do the raters differ?" if raters else "How did it change over time?"
        if separate and _are_societies(self.tables):
            offered["association"] = "Where does the start matter most?"
        return offered

    @cached_property
    def spans(self) -> dict[str, tuple[str, list[Table]]]:
        """The stretches of time over which groups can be compared: a title, and a table a group."""
        if all(len(unit) == 1 for unit in self.units):
            return {WHOLE: ("", [unit[0] for unit in self.units])}
        found = {}
        ends = [table for table in map(_first_to_last, self.units) if table]
        if len(ends) == len(self.units):
            found[WHOLE] = ends
        for step in sorted({_step(table) for table in self.tables if cohort(table)}):
            tables = [x for x in self.tables if _step(x) == step or not cohort(x)]
            if len(tables) > 1:
                found[f"step-{step + 1}"] = list(map(_by_group, tables))
        found = found or {WHOLE: [unit[0] for unit in self.units]}
        return {key: (f"{x[0].row_name} to {x[0].column_name}", x) for key, x in found.items()}

    def span(self, key: str) -> tuple[str, list[Table]]:
        return self.spans.get(key) or next(iter(self.spans.values()))


def _are_societies(tables: Sequence[Table]) -> bool:
    """Tell whether they are separate samples of related pairs, in the same few categories."""
    alike = comparable(tables)[0]
    pairs = all(kind_of(x) == "pairs" and x.size <= _MOST_CLASSES and not cohort(x) for x in alike)
    return len(alike) > 1 and pairs and not in_points(alike)


def _step(table: Table) -> int:
    return min(design_of(table).waves) if cohort(table) else -1


def group_of(table: Table) -> str:
    """The name of its subjects, which all the steps between their waves share."""
    return design_of(table).group or table.name if cohort(table) else table.name


def _by_group(table: Table) -> Table:
    return table.replace(name=group_of(table)) if cohort(table) else table


def _first_to_last(unit: Sequence[Table]) -> Table | None:
    if len(unit) == 1:
        return None if cohort(unit[0]) else unit[0]
    try:
        waves = Waves(tuple(aligned(unit, "")))
        ends = waves.first_to_last()
    except TableError:
        return None
    if ends and ends.about.assigned == "random" and not starts_at_first_wave(unit[0]):
        ends = ends.replace(about=replace(ends.about, assigned="random-earlier"))
    return ends and ends.replace(name=waves.group or ends.name)


def comparable(tables: Sequence[Table]) -> tuple[list[Table], list[Table], list[str]]:
    """Those that can be tested together, the others that hold counts, and the reasons."""
    filled = [table for table in tables if table.counts.any()]
    why = [f"{quoted(table.name)} is empty." for table in tables if not table.counts.any()]
    sized = [table for table in filled if table.n]
    # The largest set with the same categories, which is the first table's if there is a tie.
    lead = max(sized, key=lambda x: sum({*x.labels} == {*y.labels} for y in sized), default=None)
    # Scores from separate files seldom hold the same values, and need not.
    scores = [x for x in sized if is_score(x) and numbers_in(x.labels) is not None]
    by_value = lead is not None and len(scores) > sum({*x.labels} == {*lead.labels} for x in sized)
    alike: list[Table] = []
    others = []
    for table in filled:
        try:
            table.require_n(f"Testing {quoted(table.name)}")
            check_comparable([*alike, table])
            if by_value and table not in scores:
                raise TableError(f"{quoted(table.name)} is not a score in points, as the rest are.")
            alike.append(table if by_value else aligned_to(lead or table, table))
        except TableError as error:
            others.append(table)
            why.append(str(error))
    return alike, others, why


def in_points(tables: Sequence[Table]) -> bool:
    """Tell whether tables are compared by their means, in a score's own units."""
    return bool(tables) and all(map(is_score, tables))


def assignment(tables: Sequence[Table]) -> str:
    """What all the tables say of how their subjects were assigned; blank if they differ."""
    answers = {table.about.assigned for table in tables}
    return answers.pop() if len(answers) == 1 else ""


def may_be_a_trial(tables: Sequence[Table]) -> bool:
    """Tell whether subjects were followed over time, unlike two countries' fathers and sons."""
    followed = all(kind_of(table) in ("", "change") for table in tables)
    return followed or allocation_of(tables) is not Allocation.OBSERVED


def allocation_of(tables: Sequence[Table]) -> Allocation:
    """Only a study's first wave can be its baseline."""
    if assignment(tables) not in ("random", "random-earlier"):
        return Allocation.OBSERVED
    if assignment(tables) == "random" and all(map(starts_at_first_wave, tables)):
        return Allocation.RANDOM
    return Allocation.NO_BASELINE


def starts_at_first_wave(table: Table) -> bool:
    return _step(table) <= 0


def control_of(tables: Sequence[Table]) -> Table:
    """The one that was chosen, or else one that is named like a control, or else the last."""
    chosen = [table for table in tables if table.about.role == "control"]
    # A tiny group, such as a mistyped name makes, would leave every comparison with no interval.
    largest = max(table.n or 0 for table in tables)
    likely = [x for x in tables if not x.n or x.n >= min(FEWEST_SUBJECTS, largest)]
    named = [table for table in likely if _CONTROL.search(table.name)]
    return (chosen or named or likely[-1:])[0]


def refusal(tables: Sequence[Table]) -> str:
    """Why these tables cannot be tested against each other, if they come from the same people."""
    try:
        check_comparable(tables)
    except TableError as error:
        return str(error)
    return ""


def dependence(tables: Sequence[Table]) -> str:
    if refusal(tables):
        return "Tables that come from the same people were not tested against each other."
    if are_related(tables):
        return "Comparisons allow for the subjects, clusters or strata that the tables share."
    return "Comparisons treat the tables as independent samples."


def sampling(table: Table) -> str:
    """As in “126 subjects, with sampling weights and 40 clusters; effective size 31”."""
    if not table.survey:
        return ""
    design, parts = design_of(table), []
    sample = design.sample
    if design.df == float("inf"):
        parts = [f"a design effect of {design.n / design.effective_n:.3g}"]
    else:
        if sample.weighted:
            parts.append("sampling weights")
        if sample.strata > 1:
            parts.append(f"{sample.strata:,} strata")
        if sample.clusters:
            parts.append(f"{sample.clusters:,} clusters")
    described = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]])) or "one stratum"
    return f"N = {count(design.n)}, with {described}; effective size {design.effective_n:,.0f}"
