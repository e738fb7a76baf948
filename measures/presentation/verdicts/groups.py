"""Whether groups changed differently, by the comparison that suits how they were formed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from measures.inference.change import Change, has_direction, net_change
from measures.inference.mean_change import mean_change
from measures.presentation.finding import Case, Evidence, Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.results.memo import memo
from measures.presentation.results.study import Allocation, allocation_of, control_of, in_points
from measures.presentation.verdicts import rules
from measures.result import Floats
from measures.significance.mirror_pairs import chi_squared_p
from measures.studies import Comparison, JointFit
from measures.studies.adjusted import (
    EXTRAPOLATED,
    NO_SCATTER,
    PILED_UP,
    ROUGH,
    TOO_SMALL,
    UNEVEN,
    adjusted_difference,
    ends_only,
    final_difference,
    weighted_counts,
)
from measures.studies.means import change_difference
from measures.studies.net_difference import net_difference
from measures.table import Table
from measures.table.account import DropOut

_FURTHER_PART = 1 / 10
"""The part of α for each test after the main ones. Two main comparisons already err 8% of the time
between them at the 5% level, and the page as a whole must stay under 10%."""
_UNEVEN_DROP_OUT = 0.10
"""A gap this wide between groups can bias a comparison, whether or not chance could produce it."""


class Contrast(NamedTuple):
    """One group against the control. A trial needs only ``ended``."""

    ended: Finding
    """The gap in the final category, adjusted for the start if there is a baseline."""
    net: Finding | None = None
    """The gap between the two net changes or, for scores, the two mean changes."""
    started: Finding | None = None
    """The gap in the starting category."""
    both: Finding | None = None
    """Whether ``net`` and ``ended`` agree."""

    @property
    def any_clear(self) -> bool:
        return self.ended.clear or (self.net is not None and self.net.clear)


class Groups(NamedTuple):
    """All that was found on comparing several groups."""

    allocation: Allocation
    control: Table
    contrasts: tuple[Contrast, ...]
    """The one to tell first comes first. Nominal tables have none."""
    shares: Finding
    """Whether the categories' shares changed differently, over all the groups."""
    ends: Finding
    """Whether the groups are spread differently over the final categories."""
    in_points: bool = False
    """Whether they are scores. Those have too few subjects a category for the last two tests."""
    cautions: tuple[str, ...] = ()
    """Why an interval in points may be too short, or is missing."""

    @property
    def nets(self) -> dict[str, float]:
        """Each group's net change or mean change, by its name, where those are compared."""
        gaps = (contrast.net for contrast in self.contrasts if contrast.net)
        return {name: x for gap in gaps for name, x in zip(gap.names, gap.pair, strict=True)}

    @property
    def any_clear(self) -> bool:
        """Whether the answer reports any clear difference."""
        if self.allocation is Allocation.OBSERVED and self.shares.clear:
            return True
        return self.ends.clear or any(contrast.any_clear for contrast in self.contrasts)


@memo
def compared(tables: tuple[Table, ...], level: float) -> Groups:
    """Compare two or more separate groups that have sample sizes and the same categories.

    Each is set against the control with Bonferroni's adjustment, so that the intervals hold all
    together. Nominal tables have no such contrasts, and the two joint tests lead instead.
    """
    allocation, control = allocation_of(tables), control_of(tables)
    if in_points(tables):
        return _scores_compared(tables, allocation, control, level)
    contrasts = []
    if all(map(has_direction, tables)):
        others = [table for table in tables if table is not control]
        contrasts = [_contrast(table, control, allocation, level, len(others)) for table in others]
    contrast_is_clear = any(contrast.any_clear for contrast in contrasts)
    final = tuple(map(ends_only, tables)) if allocation is Allocation.NO_BASELINE else tables
    shares, ends = _shares_gap(tables), _ends_gap(final)

    def judged(finding: Finding, *, leads: bool) -> Finding:
        if contrasts and tables[0].size == 2:  # the contrasts have said all that there is
            return finding
        if leads:
            return replace(finding, evidence=rules.by_test(finding.p_value, level))
        verdict = rules.second_look(
            finding.p_value, level, _FURTHER_PART, after_clear=contrast_is_clear
        )
        return replace(finding, evidence=verdict)

    return Groups(
        allocation,
        control,
        tuple(sorted(contrasts, key=_urgency, reverse=True)),
        judged(shares, leads=allocation is Allocation.OBSERVED and not contrasts),
        judged(ends, leads=not contrasts),
    )


def _scores_compared(
    tables: Sequence[Table], allocation: Allocation, control: Table, level: float
) -> Groups:
    others = [table for table in tables if table is not control]
    level, contrasts = rules.bonferroni_level(level, len(others)), []
    notes: set[str] = set()
    for table in others:
        changes = _differences_in_points(table, control, allocation, level)
        contrasts.append(_score_contrast(table, control, changes, level, len(others)))
        told = (change for kind, change in changes.items() if kind is not Kind.START_GAP)
        notes.update(*(change.notes for change in told))
    return Groups(
        allocation,
        control,
        tuple(sorted(contrasts, key=_urgency, reverse=True)),
        Finding(Kind.SHARES_GAP, Evidence.DESCRIBED, case=Case.TOO_FEW),
        Finding(Kind.ENDS_GAP, Evidence.DESCRIBED, case=Case.TOO_FEW),
        in_points=True,
        cautions=tuple(note for note in (NO_SCATTER, UNEVEN, PILED_UP) if note in notes),
    )


def _differences_in_points(
    a: Table, b: Table, allocation: Allocation, level: float
) -> dict[Kind, Change]:
    """Estimate the differences that suit how the groups were formed, that in their ends first."""
    if allocation is Allocation.NO_BASELINE:
        return {Kind.FINAL_GAP: final_difference(a, b, level)}
    changes = {Kind.ADJUSTED_GAP: adjusted_difference(a, b, level, scores="values")}
    if allocation is Allocation.OBSERVED:
        changes[Kind.CHANGE_GAP] = change_difference(a, b, level)
        changes[Kind.START_GAP] = final_difference(a.transpose(), b.transpose(), level)
    return changes


def _score_contrast(
    a: Table, b: Table, changes: dict[Kind, Change], level: float, contrasts: int
) -> Contrast:
    names = (a.name, b.name)
    ended, *others = (gap_in_points(*one, names, contrasts) for one in changes.items())
    if not others:
        return Contrast(ended)
    change, started = others
    change = replace(change, pair=(mean_change(a, level).value, mean_change(b, level).value))
    return Contrast(ended, change, started, _net_against_adjusted(change, ended, started))


def gap_in_points(kind: Kind, change: Change, names: tuple[str, str], contrasts: int) -> Finding:
    """Judge a difference between scores by its interval, as one of so many ``contrasts``.

    Where nobody started alike, a line's extension is not stated as a comparison of those who did.
    """
    if math.isnan(change.value) or EXTRAPOLATED in change.notes:
        return Finding(kind, Evidence.UNCLEAR, names=names, case=Case.TOO_FEW)
    case = Case.TINY_GROUP if TOO_SMALL in change.notes else Case.PLAIN
    gap = rules.from_change(kind, change, names=names, case=case)
    return replace(gap, p_value=rules.bonferroni_p(gap.p_value, contrasts))


def _urgency(contrast: Contrast) -> tuple[bool, bool, bool, bool, float]:
    """What puts a contrast first: enough subjects, a reversal, two clear gaps, one, its size."""
    ended, net = contrast.ended, contrast.net
    both_clear = reversal = False
    if net and net.clear and ended.clear:
        both_clear, reversal = True, net.sign != ended.sign
    size = round(float(np.nan_to_num(abs(ended.value))), 12)  # rounding keeps ties in order
    return ended.case is not Case.TINY_GROUP, reversal, both_clear, contrast.any_clear, size


def _contrast(
    table: Table, control: Table, allocation: Allocation, level: float, contrasts: int
) -> Contrast:
    """One group against the control, as one of so many ``contrasts`` that share the ``level``."""
    level = rules.bonferroni_level(level, contrasts)
    if allocation is Allocation.NO_BASELINE:
        final = (ends_only(table), ends_only(control))
        return Contrast(adjusted_gap(Kind.FINAL_GAP, *final, level, contrasts))
    ended = adjusted_gap(Kind.ADJUSTED_GAP, table, control, level, contrasts)
    if allocation is Allocation.RANDOM:
        return Contrast(ended)
    nets = [net_change(one, level) for one in (table, control)]
    value, low, high = net_difference(table, control, level)
    net = Finding(
        Kind.NET_GAP,
        rules.by_interval(low, high),
        value,
        low,
        high,
        pair=(nets[0].value, nets[1].value),
        names=ended.names,
    )
    if {rules.side(own.low, own.high) for own in nets} == {-1, 1}:
        net = replace(net, case=Case.OPPOSITE_WAYS)
    starts = (ends_only(table.transpose()), ends_only(control.transpose()))
    started = adjusted_gap(Kind.START_GAP, *starts, level, contrasts)
    return Contrast(ended, net, started, _net_against_adjusted(net, ended, started))


def adjusted_gap(kind: Kind, a: Table, b: Table, level: float, contrasts: int) -> Finding:
    """How much later on the scale ``a`` ended than ``b``, among those who started alike.

    The ``level`` is already adjusted for the number of ``contrasts``, and the p-value is adjusted
    here. Where the interval is rough or missing, the test that suits small counts must bear it out.
    """
    change = adjusted_difference(a, b, level)
    gap = rules.from_change(kind, change, names=(a.name, b.name))
    if math.isnan(change.value):
        return replace(gap, evidence=Evidence.UNCLEAR, case=Case.TOO_FEW)
    if TOO_SMALL in change.notes:
        gap = replace(gap, case=Case.TINY_GROUP)
    if not gap.has_interval or (gap.clear and ROUGH in change.notes):
        test = evidence.joint_test((a, b), "adjusted-trend" if a.size > 2 else "adjusted")
        verdict = rules.by_test(test.p_value, level)
        if gap.has_interval and verdict is not Evidence.CLEAR:
            verdict = Evidence.MIXED
        p_value = float(np.fmax(test.p_value, gap.p_value))
        gap = replace(gap, evidence=verdict, p_value=p_value)
    return replace(gap, p_value=rules.bonferroni_p(gap.p_value, contrasts))


def contrary_starts(a: Table, b: Table, gap: Finding, level: float) -> tuple[Finding, ...]:
    """The starting categories in which a clear adjusted ``gap`` between two groups runs backwards.

    Each is read at the level over the number of shared starts. A survey's are only described.
    """
    if not gap.clear:
        return ()
    shared = np.flatnonzero(a.counts.any(axis=1) & b.counts.any(axis=1)).tolist()
    own_level, contrary = rules.bonferroni_level(level, len(shared)), []
    for i in shared:
        rows = [_only_row(table, i) for table in (a, b)]
        mean_a, mean_b = (row.proportions[i] @ np.arange(a.size) for row in rows)
        own = Finding(Kind.CONTRARY_START, Evidence.DESCRIBED, float(mean_a - mean_b))
        if own.sign != -gap.sign:
            continue
        if a.whole and b.whole:
            tested = adjusted_gap(Kind.CONTRARY_START, rows[0], rows[1], own_level, len(shared))
            own = replace(tested, pair=(a.counts[i].sum(), b.counts[i].sum()))
        contrary.append(replace(own, names=(a.labels[i],)))
    return tuple(contrary)


def _only_row(table: Table, start: int) -> Table:
    """The subjects who started in one category, with every other row empty."""
    counts = np.zeros_like(table.counts)
    counts[start] = table.counts[start]
    return Table(counts, name=table.name, shares=False)


def _net_against_adjusted(net: Finding, ended: Finding, started: Finding) -> Finding:
    """Whether the two comparisons agree and, if not, whether the groups' starts explain it.

    A group that starts higher has more room to fall, which lowers its net change and leaves its
    adjusted difference alone.
    """
    both = Finding(Kind.COMPARISONS, rules.by_both(net.clear, ended.clear), names=net.names)
    if both.clear and net.sign != ended.sign:
        both = replace(both, evidence=Evidence.MIXED)
    pulled_apart = net.sign == -started.sign if net.clear else ended.sign == started.sign
    if both.mixed and started.clear and pulled_apart:
        return replace(both, case=Case.STARTED_APART)
    return both


def _shares_gap(tables: tuple[Table, ...]) -> Finding:
    changes = np.array([x.proportions.sum(0) - x.proportions.sum(1) for x in tables])
    return _widest(Kind.SHARES_GAP, tables, "equal-change", changes)


def _ends_gap(tables: tuple[Table, ...]) -> Finding:
    """The widest gap in how far the groups' final shares lie from what their starts predict."""
    counts = weighted_counts(tables)  # by group, start and end
    pooled = counts.sum(0)
    started = np.maximum(pooled.sum(1, keepdims=True), 1e-300)  # an empty row stays 0
    expected = counts.sum(2) @ (pooled / started)
    excess = (counts.sum(1) - expected) / counts.sum((1, 2))[:, None]
    return _widest(Kind.ENDS_GAP, tables, "adjusted", excess)


def _widest(kind: Kind, tables: tuple[Table, ...], name: str, figures: Floats) -> Finding:
    """A joint test, not yet judged, with the ``figures`` (by group and category) that differ most.

    Its names are the highest group, the lowest, and the category.
    """
    test, ranges = evidence.joint_test(tables, name), np.ptp(figures, axis=0)
    k = int(ranges.round(12).argmax())  # rounded, so that a tie goes to the first category
    least, *_, most = figures[:, k].argsort(kind="stable")
    return Finding(
        kind,
        Evidence.DESCRIBED,
        float(ranges[k]),
        p_value=test.p_value,
        pair=(float(figures[most, k]), float(figures[least, k])),
        names=(tables[most].name, tables[least].name, tables[0].labels[k]),
        case=Case.PLAIN if test.df else Case.TOO_FEW,
    )


def further_gap(test: Comparison | JointFit, level: float, *, after_clear: bool) -> Finding:
    """Whether groups differ in a measure or a model's asymmetry, judged after the main answer."""
    verdict = rules.second_look(test.p_value, level, _FURTHER_PART, after_clear=after_clear)
    name = test.measure if isinstance(test, Comparison) else test.model
    case = Case.TOO_FEW if math.isnan(test.p_value) or not test.df else Case.PLAIN
    return Finding(Kind.MEASURE_GAP, verdict, p_value=test.p_value, names=(name,), case=case)


def differing_pairs(comparison: Comparison) -> tuple[Finding, ...]:
    """The pairs of tables whose measures clearly differ, the higher one named first."""
    pairs = []
    for row in comparison.differences.sort_values("p_holm", kind="stable").itertuples():
        if side := rules.side(row.low, row.high):
            low, high = sorted((side * row.low, side * row.high))
            names = (row.first, row.second) if side > 0 else (row.second, row.first)
            pairs.append(
                Finding(Kind.MEASURE_GAP, Evidence.CLEAR, side * row.value, low, high, names=names)
            )
    return tuple(pairs)


def fitting_model(fits: Sequence[JointFit], level: float) -> JointFit | None:
    """The simplest model that the groups' separate fits do not reject.

    A survey's fits, which have an F statistic, have no such test.
    """
    for fit in fits:
        if not fit.f and not rules.rejects(chi_squared_p(*fit.separate), level):
            return fit
    return None


def known_losses(tables: Sequence[Table]) -> list[tuple[str, DropOut]]:
    """Each group's name, with how many started and how many were lost, where that is known."""
    losses = [(table.name, table.account.drop_out) for table in tables if table.account]
    return [(name, loss) for name, loss in losses if loss.started]


def drop_out(tables: Sequence[Table], level: float) -> Finding | None:
    """Whether drop-out is uneven, by the size of the gap or by Pearson's test.

    There is no finding unless two or more groups know whom they lost.
    """
    known = known_losses(tables)
    if len(known) < 2:
        return None
    started, lost = np.array([own for _, own in known], dtype=float).T
    rates, overall = lost / started, lost.sum() / started.sum()
    variance = overall * (1 - overall)
    statistic = float(started @ (rates - overall) ** 2 / variance) if variance else 0.0
    p_value, gap = chi_squared_p(statistic, len(known) - 1), float(np.ptp(rates))
    uneven = gap >= _UNEVEN_DROP_OUT - 1e-12 or rules.rejects(p_value, level)
    return Finding(
        Kind.DROP_OUT,
        Evidence.CLEAR if uneven else Evidence.UNCLEAR,
        gap,
        p_value=p_value,
        pair=(float(rates.min()), float(rates.max())),
        names=(known[int(rates.argmin())][0], known[int(rates.argmax())][0]),
    )
