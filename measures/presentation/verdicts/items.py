"""Which of a questionnaire's items moved, or differ between groups, allowing for their number.

A finding here keeps its own interval, and its ``p_value`` is Holm's. It is clear by that p-value,
and mixed if it would be clear only when taken by itself. Sums are no part of this: see ``sums``.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.inference.change import has_direction
from measures.presentation.finding import Evidence, Finding, Kind
from measures.presentation.results.memo import memo
from measures.presentation.results.questionnaire import Form, Questionnaire, form_of, rising
from measures.presentation.results.study import Allocation, allocation_of, in_points
from measures.presentation.verdicts import rules
from measures.presentation.verdicts.groups import adjusted_gap, gap_in_points
from measures.presentation.verdicts.table import mean_finding, net_finding, raters, spread_of
from measures.presentation.wording.items import marked_name
from measures.presentation.wording.vocabulary import Words
from measures.studies.adjusted import adjusted_difference, ends_only, final_difference
from measures.studies.alignment import aligned_to
from measures.studies.items import holm_adjusted, is_sum, move_shares, net_difference_p
from measures.studies.means import change_difference
from measures.studies.net_difference import net_difference
from measures.table import Table
from measures.table.values import is_score

# The share at one end past which there is little room to move. Of two categories, one has half.
_CROWDED, _CROWDED_OF_TWO = 0.5, 0.8
_SPLITS_BESIDE_SUMS = 50  # the divisor of α


class ItemMoves(NamedTuple):
    """One item. An empty table has no ``net``, nor has one without an order, nor a score."""

    table: Table
    net: Finding | None
    agreement: Finding | None = None
    mean: Finding | None = None
    """A score's change in points, by which its own Overview judges it too."""

    @property
    def form(self) -> Form:
        return form_of(self.table)

    @property
    def change(self) -> Finding | None:
        return self.mean or self.net

    @property
    def lead(self) -> Finding | None:
        return self.agreement or self.change


class GroupGap(NamedTuple):
    """One group against the control. Without randomisation there is a ``second`` comparison."""

    group: str
    lead: Finding
    second: Finding | None


class ItemGaps(NamedTuple):
    """One item, with its table in each group that answered it."""

    name: str
    tables: dict[str, Table]
    gaps: tuple[GroupGap, ...]

    @property
    def marked_name(self) -> str:
        return marked_name(next(iter(self.tables.values())), self.name)

    @property
    def form(self) -> Form:
        """The form that it has in all its groups. Where they differ, it is merely rated."""
        forms = set(map(form_of, self.tables.values()))
        return forms.pop() if len(forms) == 1 else Form.RATED

    @property
    def in_points(self) -> bool:
        """Whether its groups are compared in a score's own units."""
        return self.form is Form.SCORE

    def in_people(self, gap: Finding) -> bool:
        """Whether a gap is a share of people, as any is with two categories."""
        return gap.kind is Kind.NET_GAP or all(table.size == 2 for table in self.tables.values())

    def gap_of(self, group: str) -> GroupGap | None:
        return next((gap for gap in self.gaps if gap.group == group), None)


def after_holm(findings: Sequence[Finding], level: float) -> list[Finding]:
    """Give the findings Holm's p-values. One that no longer rejects becomes mixed."""
    p_values = holm_adjusted(np.array([finding.p_value for finding in findings], dtype=float))
    judged = []
    for finding, p_value in zip(findings, p_values.tolist(), strict=True):
        if not rules.rejects(p_value, level):
            finding = rules.one_of_many(finding)
        judged.append(replace(finding, p_value=p_value))
    return judged


@memo
def moves(tables: tuple[Table, ...], level: float, by_raters: bool) -> tuple[ItemMoves, ...]:
    """Rank the questions of each form, the best-sounding way first; raters' go by agreement."""
    questions = [table for table in tables if not is_sum(table)]
    directed = [table for table in questions if has_direction(table) and table.counts.any()]
    alone = [change_of(table, level) for table in directed]
    changes = dict(zip(directed, after_holm(alone, level), strict=True))
    rows = []
    for table in questions:
        kappa = None
        if by_raters and table.counts.any():
            kappa = replace(raters(table, level), names=(table.name,))
        change = changes.get(table)
        net, mean = (None, change) if is_score(table) else (change, None)
        rows.append(ItemMoves(table, net, kappa, mean))
    sign = 1 if by_raters else _better_way([x for x in questions if form_of(x) is Form.RATED])
    return tuple(sorted(rows, key=lambda row: _place(row, sign)))


def change_of(table: Table, level: float) -> Finding:
    """Judge one table as its Overview does: a score by its mean, and any other by who moved."""
    if not is_score(table):
        return replace(net_finding(table, level), names=(marked_name(table),))
    mean = replace(mean_finding(rising(table), level), names=(table.name,))
    if mean.has_interval or table.n is None:
        return mean
    # Changes that do not vary have no t. Untested, those of three people would stand as a finding.
    net = net_finding(rising(table), level)
    if net.tested and net.sign == mean.sign:
        return replace(mean, evidence=net.evidence, p_value=net.p_value)
    return replace(mean, evidence=Evidence.UNCLEAR)


def _place(row: ItemMoves, sign: int) -> tuple[Form, float]:
    """Give a row's sort key. Scores differ in their units, so they go by who rose and fell."""
    if row.form is Form.SCORE:
        down, _, up = move_shares(rising(row.table))
        return row.form, _rank(up - down)
    value = row.lead.value if row.lead else math.nan
    return row.form, _rank(value if row.form is Form.KEYED else sign * value)


def _better_way(tables: Sequence[Table]) -> int:
    """1 for up the scale, or −1 if the user's words say that down is the better way."""
    if any(form_of(table) is Form.KEYED for table in tables):
        return 1
    return -1 if all(x.about.down and Words(x).favours_down for x in tables) else 1


def _rank(value: float) -> float:
    """A key that sorts the largest first and the missing last. Rounding keeps ties in order."""
    return math.inf if math.isnan(value) else -round(value, 12)


def little_room(rows: Sequence[ItemMoves]) -> list[Finding]:
    """Items on which most subjects began at an end, and did not clearly move away from it.

    The top always counts. The bottom counts if the items mostly fell, or if down is the better way.
    """
    nets = [row.net for row in rows if row.net]
    falling = sum(net.sign for net in nets if net.clear) < 0
    down_is_better = _better_way([row.table for row in rows]) < 0
    ways = [1, -1] if falling or down_is_better else [1]
    findings = []
    for table, net, *_ in rows:
        if net is None:
            continue
        starts = table.proportions.sum(1)
        for way in ways:
            end = -1 if way > 0 else 0
            crowded = starts[end] > (_CROWDED if table.size > 2 else _CROWDED_OF_TWO)
            moved_away = net.clear and net.sign == -way
            if crowded and not moved_away:
                value, names = way * float(starts[end]), (marked_name(table), table.labels[end])
                findings.append(Finding(Kind.LITTLE_ROOM, Evidence.DESCRIBED, value, names=names))
    return findings


@memo
def splits(tables: tuple[Table, ...], level: float) -> tuple[Finding, ...]:
    """Items whose answers spread out or drew together, as a net change cannot show."""
    rated = (x for x in tables if not (is_sum(x) or is_score(x)))
    scaled = [x for x in rated if x.ordered and x.size > 2 and x.n and x.counts.any()]
    moved = any(row.change and row.change.clear for row in moves(tables, level, False))
    if any(map(is_sum, tables)) and not moved:  # the sums' verdicts have had the page's second α
        level = rules.bonferroni_level(level, _SPLITS_BESIDE_SUMS)
    alone = [replace(spread_of(table), names=(table.name,)) for table in scaled]
    # An item whose flows do not run both ways was looked at too, and counts among the tests.
    alone = [replace(x, p_value=1.0) if math.isnan(x.p_value) else x for x in alone]
    alone = [replace(x, evidence=rules.by_test(x.p_value, level)) for x in alone]
    return tuple(finding for finding in after_holm(alone, level) if finding.clear)


@memo
def differences(tables: tuple[Table, ...], level: float) -> tuple[ItemGaps, ...]:
    """Rank the questions of each form by their widest difference from the control."""
    questionnaire = Questionnaire(tables)
    rows = against_control(questionnaire, questionnaire.questions, level)
    way = _better_way([table for table in tables if not is_sum(table)])
    return tuple(sorted(rows, key=lambda row: (row.form, _rank(way * _widest_gap(row)))))


def against_control(
    questionnaire: Questionnaire, items: Mapping[str, dict[str, Table]], level: float
) -> list[ItemGaps]:
    """Set each group against the control on each of these items, allowing for their number."""
    allocation = allocation_of(questionnaire.tables)
    leads: dict[tuple[str, str], Finding] = {}
    seconds: dict[tuple[str, str], Finding] = {}
    for name, by_group in items.items():
        if questionnaire.control not in by_group:
            continue
        shown = marked_name(by_group[questionnaire.control], name)
        if len(set(map(is_score, by_group.values()))) > 1:  # its gaps would be in two units
            continue
        for group in (x for x in by_group if x != questionnaire.control):
            findings = _against(by_group[group], by_group[questionnaire.control], allocation, level)
            for family, finding in zip((leads, seconds), findings, strict=False):
                family[name, group] = replace(finding, names=(shown, group))
    # Each kind of comparison is one family of tests, over all the items and groups.
    leads = dict(zip(leads, after_holm(list(leads.values()), level), strict=True))
    seconds = dict(zip(seconds, after_holm(list(seconds.values()), level), strict=True))
    rows = []
    for name, by_group in items.items():
        compared = (group for group in by_group if (name, group) in leads)
        gaps = (
            GroupGap(group, leads[name, group], seconds.get((name, group))) for group in compared
        )
        rows.append(ItemGaps(name, by_group, tuple(gaps)))
    return rows


def _widest_gap(row: ItemGaps) -> float:
    values = (gap.lead.value for gap in row.gaps if not math.isnan(gap.lead.value))
    return max(values, key=abs, default=math.nan)


def _against(table: Table, control: Table, allocation: Allocation, level: float) -> list[Finding]:
    """The one or two comparisons that suit how the groups were formed, as on the Compare page."""
    if not all(has_direction(x) and x.n and x.counts.any() for x in (table, control)):
        return []
    try:
        if in_points([table, control]):
            return _gaps_in_points(table, control, allocation, level)
        table = aligned_to(control, table)
    except TableError:
        return []
    if allocation is Allocation.NO_BASELINE:
        return [
            adjusted_gap(Kind.FINAL_GAP, ends_only(table), ends_only(control), level, contrasts=1)
        ]
    ended = adjusted_gap(Kind.ADJUSTED_GAP, table, control, level, contrasts=1)
    if allocation is Allocation.RANDOM:
        return [ended]
    value, low, high = net_difference(table, control, level)
    p_value = net_difference_p(table, control)
    return [Finding(Kind.NET_GAP, rules.by_interval(low, high), value, low, high, p_value), ended]


def _gaps_in_points(a: Table, b: Table, allocation: Allocation, level: float) -> list[Finding]:
    """Make the same comparisons of two groups' scores, in their own units."""
    if allocation is Allocation.NO_BASELINE:
        changes = {Kind.FINAL_GAP: final_difference(a, b, level)}
    else:
        changes = {Kind.ADJUSTED_GAP: adjusted_difference(a, b, level, scores="values")}
    if allocation is Allocation.OBSERVED:
        changes = {Kind.CHANGE_GAP: change_difference(a, b, level), **changes}
    return [gap_in_points(kind, x, (a.name, b.name), contrasts=1) for kind, x in changes.items()]


def disagreements(rows: Sequence[ItemGaps]) -> list[GroupGap]:
    """The gaps where only one of two comparisons is clear, or the two point opposite ways."""
    return [gap for row in rows for gap in row.gaps if _disagree(gap.lead, gap.second)]


def _disagree(lead: Finding, second: Finding | None) -> bool:
    if second is None or not (lead.clear or second.clear):
        return False
    agree = lead.excludes_zero and second.excludes_zero and lead.sign == second.sign
    return not agree
