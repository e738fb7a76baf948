"""Whether the shares, or a score's mean, changed over the waves."""

from collections.abc import Sequence
from dataclasses import replace
from math import comb
from typing import NamedTuple

import numpy as np

from measures.inference.change import has_direction
from measures.presentation.finding import ROUNDING, Evidence, Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.results.memo import memo
from measures.presentation.verdicts import rules
from measures.studies.means import wave_changes
from measures.studies.waves import Waves
from measures.table.values import values_of


def over_time(groups: Sequence[Waves], level: float) -> tuple[Finding, ...]:
    """For each group, whether its shares differ between waves, allowing for the number of groups.

    A finding's names are the group, the category that varies most, and the two waves where that
    category's share is lowest and highest, the earlier wave first.
    """
    return tuple(_in_group(group, level, len(groups)) for group in groups)


def turn(group: Waves) -> Finding | None:
    """Describe a mean that went one way and came back, each by at least half of its range."""
    if not has_direction(group.tables[0]):
        return None
    means = group.shares @ np.arange(group.tables[0].size)
    for wave in sorted({int(means.argmin()), int(means.argmax())} - {0, len(means) - 1}):
        out, back = means[wave] - means[0], means[-1] - means[wave]
        if min(abs(out), abs(back)) >= np.ptp(means) / 2 > ROUNDING:
            return Finding(Kind.TURN, Evidence.DESCRIBED, float(out), names=(group.names[wave],))
    return None


def _in_group(group: Waves, level: float, groups: int) -> Finding:
    test = evidence.joint_test(group.tables, "equal-margins")
    p_value = rules.bonferroni_p(test.p_value, groups)
    ranges = np.ptp(group.shares, axis=0)
    category = int(ranges.round(14).argmax())  # rounded, so that a tie goes to the first
    shares = group.shares[:, category]
    first, second = sorted((int(shares.argmin()), int(shares.argmax())))
    waves = (group.names[first], group.names[second])
    return Finding(
        Kind.WAVES,
        rules.by_test(p_value, level),
        float(ranges[category]),
        p_value=p_value,
        pair=(float(shares[first]), float(shares[second])),
        names=(group.group, group.tables[0].labels[category], *waves),
    )


class MeansOverTime(NamedTuple):
    """A score's changes between waves. Each one's names are its group and its two waves."""

    changes: tuple[Finding, ...]
    """Between every two waves of every group, with intervals that hold all together."""
    leading: tuple[Finding, ...]
    """For each group, the one to tell."""

    @property
    def comparisons(self) -> int:
        return len(self.changes)

    def way_back(self, told: Finding) -> Finding | None:
        """Find the largest clear change the other way that follows this one, or leads to it."""
        group, first, second = told.names
        others = (
            one
            for one in self.changes
            if one.clear and one.sign == -told.sign and one.names[0] == group
            if one.names[1] == second or one.names[2] == first
        )
        return max(others, key=lambda one: abs(one.value), default=None)


@memo
def means_over_time(groups: tuple[Waves, ...], level: float) -> MeansOverTime:
    """Compare every two waves in each group, with Bonferroni's adjustment for all of those."""
    comparisons = sum(comb(len(group.sides), 2) for group in groups)
    by_group = [_mean_changes(group, level, comparisons) for group in groups]
    changes = tuple(change for own in by_group for change in own.values())
    return MeansOverTime(changes, tuple(map(_leading, by_group)))


def _mean_changes(group: Waves, level: float, comparisons: int) -> dict[tuple[int, int], Finding]:
    """Judge each change. One that another page finds clear by itself is at least borderline."""
    means, names = group.shares @ values_of(group.tables[0]), group.names
    findings = {}
    for (i, j), change in wave_changes(group, rules.bonferroni_level(level, comparisons)).items():
        finding = rules.from_change(
            Kind.WAVE_CHANGE,
            change,
            pair=(float(means[i]), float(means[j])),
            names=(group.group or "All subjects", names[i], names[j]),
        )
        has_a_table = j - i in (1, len(names) - 1)
        if has_a_table and not finding.clear and rules.rejects(change.p_value, level):
            finding = replace(finding, evidence=Evidence.MIXED)
        findings[i, j] = replace(finding, p_value=rules.bonferroni_p(change.p_value, comparisons))
    return findings


def _leading(changes: dict[tuple[int, int], Finding]) -> Finding:
    """Choose the surest kind of change and, of those, the largest.

    The first wave against the last is the usual question, so it leads if it is as sure and at least
    half as large.
    """
    widest = max(changes.values(), key=lambda one: (one.clear, one.mixed, abs(one.value)))
    whole = changes[0, max(last for _, last in changes)]
    as_sure = whole.evidence is widest.evidence
    return whole if as_sure and abs(whole.value) >= abs(widest.value) / 2 else widest
