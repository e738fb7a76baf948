"""Whether groups changed differently, by the comparison that suits how they were formed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from measures.inference.change import has_direction, net_change
from measures.presentation.finding import Case, Evidence, Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.results.memo import memo
from measures.presentation.results.study import Allocation, allocation_of, control_of
from measures.presentation.verdicts import rules
from measures.result import Floats
from measures.significance.mirror_pairs import chi_squared_p
from measures.studies import Comparison, JointFit
from measures.studies.adjusted import ROUGH, adjusted_difference, ends_only, weighted_counts
from measures.studies.net_difference import net_difference
from measures.table import Table

FURTHER_PART = 1 / 10
"""Of the level, for each test after the main ones. Two main comparisons already err 8% of the time
between them at the 5% level, and the page as a whole must stay under 10%."""
_UNEVEN_DROP_OUT = 0.10
"""A gap this wide between groups can bias a comparison, whether or not chance could produce it."""


class Contrast(NamedTuple):
    """One group against the control. A trial needs only ``ended``."""

    ended: Finding
    net: Finding | None = None
    started: Finding | None = None
    both: Finding | None = None
    """Whether ``net`` and ``ended`` agree."""


class Groups(NamedTuple):
    allocation: Allocation
    control: Table
    contrasts: tuple[Contrast, ...]
    """The one to tell first comes first. Nominal tables have none."""
    shares: Finding
    ends: Finding

    @property
    def found(self) -> bool:
        """Whether the answer reports any clear difference."""
        told = [one for contrast in self.contrasts for one in (contrast.ended, contrast.net) if one]
        if self.allocation is Allocation.OBSERVED:
            told.append(self.shares)
        return any(one.clear for one in (*told, self.ends))


@memo
def compared(tables: tuple[Table, ...], level: float) -> Groups:
    """For two or more separate groups with sample sizes and the same categories.

    Each is set against the control at the level over their number (Bonferroni), so that the
    intervals hold all together.
    """
    allocation, control = allocation_of(tables), control_of(tables)
    observed, contrasts = allocation is Allocation.OBSERVED, []
    if all(map(has_direction, tables)):
        others = [table for table in tables if table is not control]
        contrasts = [_contrast(x, control, allocation, level, len(others)) for x in others]
    found = any(x.ended.clear or (x.net and x.net.clear) for x in contrasts)
    final = tuple(map(ends_only, tables)) if allocation is Allocation.NO_BASELINE else tables
    shares, ends = _shares_gap(tables), _ends_gap(final)

    def read(finding: Finding, leads: bool) -> Finding:
        if contrasts and tables[0].size == 2:  # the contrasts have said all that there is
            return finding
        verdict = rules.second_look(finding.p_value, level, FURTHER_PART, found=found or leads)
        return replace(finding, evidence=verdict)

    return Groups(
        allocation,
        control,
        tuple(sorted(contrasts, key=_urgency)),
        read(shares, observed and not contrasts),
        read(ends, not contrasts),
    )


def _urgency(contrast: Contrast) -> tuple[int, float]:
    """A reversal must be heard first, and a clear difference before an unclear one."""
    ended, net = contrast.ended, contrast.net
    if net and net.clear and ended.clear:
        rank = 3 if net.sign != ended.sign else 2
    else:
        rank = 1 if ended.clear or (net and net.clear) else 0
    return -rank, -round(float(np.nan_to_num(abs(ended.value))), 12)


def _contrast(
    table: Table, control: Table, allocation: Allocation, level: float, contrasts: int
) -> Contrast:
    level = 1 - (1 - level) / contrasts
    if allocation is Allocation.NO_BASELINE:
        final = (ends_only(table), ends_only(control))
        return Contrast(adjusted_gap(Kind.FINAL_GAP, *final, level, contrasts))
    ended = adjusted_gap(Kind.ADJUSTED_GAP, table, control, level, contrasts)
    if allocation is Allocation.RANDOM:
        return Contrast(ended)
    nets = [net_change(one, level) for one in (table, control)]
    value, low, high = net_difference(table, control, level)
    verdict = Evidence.CLEAR if rules.side(low, high) else Evidence.UNCLEAR
    net = Finding(
        Kind.NET_GAP,
        verdict,
        value,
        low,
        high,
        pair=(nets[0].value, nets[1].value),
        names=ended.names,
    )
    if rules.side(nets[0].low, nets[0].high) * rules.side(nets[1].low, nets[1].high) < 0:
        net = replace(net, case=Case.OPPOSITE_WAYS)
    starts = (ends_only(one.transpose()) for one in (table, control))
    started = adjusted_gap(Kind.START_GAP, next(starts), next(starts), level, contrasts)
    return Contrast(ended, net, started, _agreement(net, ended, started))


def adjusted_gap(kind: Kind, a: Table, b: Table, level: float, contrasts: int) -> Finding:
    """Where the interval is rough or missing, the test that suits small counts must bear it out."""
    change = adjusted_difference(a, b, level)
    found = rules.from_change(kind, change, names=(a.name, b.name))
    if math.isnan(change.value):
        return replace(found, evidence=Evidence.UNCLEAR, case=Case.TOO_FEW)
    if not found.has_interval or (found.clear and ROUGH in change.notes):
        test = evidence.joint_test((a, b), "adjusted-trend" if a.size > 2 else "adjusted")
        verdict = rules.by_test(test.p_value, level)
        if found.has_interval and verdict is not Evidence.CLEAR:
            verdict = Evidence.MIXED
        p_value = float(np.fmax(test.p_value, found.p_value))
        found = replace(found, evidence=verdict, p_value=p_value)
    return replace(found, p_value=float(np.minimum(found.p_value * contrasts, 1.0)))


def contrary_starts(a: Table, b: Table, gap: Finding, level: float) -> tuple[Finding, ...]:
    """The starting categories in which a clear adjusted ``gap`` between two groups runs backwards.

    Each is read at the level over the number of shared starts. A survey's are only described.
    """
    if not gap.clear:
        return ()
    shared = np.flatnonzero(a.counts.any(axis=1) & b.counts.any(axis=1))
    own_level, found = 1 - (1 - level) / len(shared), []
    for i in shared:
        only = (np.arange(a.size) == i)[:, None]
        rows = [Table(x.counts * only, name=x.name, shares=False) for x in (a, b)]
        first, second = (x.proportions[i] @ np.arange(a.size) for x in rows)
        own = Finding(Kind.CONTRARY_START, Evidence.DESCRIBED, float(first - second))
        if own.sign != -gap.sign:
            continue
        if a.whole and b.whole:
            tested = adjusted_gap(Kind.CONTRARY_START, rows[0], rows[1], own_level, len(shared))
            own = replace(tested, pair=(a.counts[i].sum(), b.counts[i].sum()))
        found.append(replace(own, names=(a.labels[i],)))
    return tuple(found)


def _agreement(net: Finding, ended: Finding, started: Finding) -> Finding:
    """A group that starts higher has more room to fall, which lowers its net change alone."""
    found = Finding(Kind.COMPARISONS, rules.by_both(net.clear, ended.clear), names=net.names)
    if found.clear and net.sign != ended.sign:
        found = replace(found, evidence=Evidence.MIXED)
    pulled_apart = net.sign == -started.sign if net.clear else ended.sign == started.sign
    if found.mixed and started.clear and pulled_apart:
        return replace(found, case=Case.STARTED_APART)
    return found


def _shares_gap(tables: tuple[Table, ...]) -> Finding:
    changes = np.array([x.proportions.sum(0) - x.proportions.sum(1) for x in tables])
    return _widest(Kind.SHARES_GAP, tables, "equal-change", changes)


def _ends_gap(tables: tuple[Table, ...]) -> Finding:
    """By how far each group's final shares lie from those that its starts predict."""
    counts = weighted_counts(tables)
    pooled = counts.sum(0)
    expected = counts.sum(2) @ (pooled / np.maximum(pooled.sum(1, keepdims=True), 1e-300))
    excess = (counts.sum(1) - expected) / counts.sum((1, 2))[:, None]
    return _widest(Kind.ENDS_GAP, tables, "adjusted", excess)


def _widest(kind: Kind, tables: tuple[Table, ...], name: str, figures: Floats) -> Finding:
    """A joint test, not yet judged, with the ``figures`` (by group and category) that differ most.

    Its names are the highest group, the lowest, and the category.
    """
    test, ranges = evidence.joint_test(tables, name), np.ptp(figures, axis=0)
    k = int(ranges.round(12).argmax())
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


def further_gap(test: Comparison | JointFit, level: float, *, found: bool) -> Finding:
    """A measure or a model's asymmetry, after a main answer that ``found`` a difference or not."""
    verdict = rules.second_look(test.p_value, level, FURTHER_PART, found=found)
    name = test.measure if isinstance(test, Comparison) else test.model
    case = Case.TOO_FEW if math.isnan(test.p_value) or not test.df else Case.PLAIN
    return Finding(Kind.MEASURE_GAP, verdict, p_value=test.p_value, names=(name,), case=case)


def differing_pairs(comparison: Comparison) -> tuple[Finding, ...]:
    """The pairs of tables whose measures clearly differ, the higher one named first."""
    found = []
    for row in comparison.differences.sort_values("p_holm", kind="stable").itertuples():
        if side := rules.side(row.low, row.high):
            low, high = sorted((side * row.low, side * row.high))
            names = (row.first, row.second) if side > 0 else (row.second, row.first)
            found.append(
                Finding(Kind.MEASURE_GAP, Evidence.CLEAR, side * row.value, low, high, names=names)
            )
    return tuple(found)


def fitting_model(fits: Sequence[JointFit], level: float) -> JointFit | None:
    """The simplest that the groups' separate fits do not reject. A survey has no such test."""
    standing = (x for x in fits if not (x.f or rules.rejects(chi_squared_p(*x.separate), level)))
    return next(standing, None)


def drop_out(tables: Sequence[Table], level: float) -> Finding | None:
    """None unless two or more groups know whom they lost. The test is Pearson's."""
    known = [(x.name, x.account.drop_out) for x in tables if x.account]
    known = [(name, own) for name, own in known if own.started]
    if len(known) < 2:
        return None
    started, lost = np.array([own for _, own in known], dtype=float).T
    rates, overall = lost / started, lost.sum() / started.sum()
    spread = overall * (1 - overall)
    statistic = float(started @ (rates - overall) ** 2 / spread) if spread else 0.0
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
