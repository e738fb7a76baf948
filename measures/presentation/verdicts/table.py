"""What happened in one table: which way its subjects moved, and in what pattern."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.inference.change import has_direction, net_change
from measures.inference.mean_change import mean_change
from measures.presentation.finding import ROUNDING, VERY_SMALL_P, Case, Evidence, Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.results.memo import memo
from measures.presentation.results.study import starts_at_first_wave
from measures.presentation.verdicts import rules
from measures.presentation.wording.vocabulary import Words, kind_of
from measures.significance import agreement, small_counts
from measures.significance.mirror_pairs import chi_squared_p
from measures.significance.odds import direction_odds
from measures.significance.spread import spread_change
from measures.studies.waves import cohort
from measures.table import Table
from measures.table.values import is_score

_BUNCHED = 1 / 3
"""Subjects start bunched if their mean lies within this part of the scale from one end."""
_OF_FOUR = 1 / 4
"""The part of α for each of the tests that follow the headline's, which are at most four."""
_NOMINAL_ASYMMETRY = 1 / 2
"""The part of α for the test of symmetry, where the test of a shift leads."""


class Pattern(NamedTuple):
    """The findings that all pages share. Those that need a scale are None without one.

    A score's ``mean`` is its change in points, and leads. It has no finding on its ``spread``.
    """

    net: Finding | None
    shift: Finding
    mean: Finding | None
    spread: Finding | None
    asymmetry: Finding

    @property
    def points(self) -> Finding | None:
        """The change in a score's mean, or None if the table is not of a score."""
        return self.mean if self.mean and self.mean.kind is Kind.MEAN_CHANGE else None

    @property
    def moved(self) -> bool:
        """Whether the two distributions clearly differ, by any of the tests."""
        return any(one and one.clear for one in (self.shift, self.mean, self.spread))

    @property
    def any_clear(self) -> bool:
        """Whether anything clearly counts against symmetry."""
        return any(one and one.clear for one in self)

    @property
    def lead(self) -> Finding | None:
        """The table's verdict: its first clear finding, or else its first borderline one."""
        return _strongest(self.points, self.net, self.mean, self.spread, self.shift, self.asymmetry)

    @property
    def lead_of_shift(self) -> Finding | None:
        """The same among the findings on a shift, which asymmetry alone is not."""
        return _strongest(self.points, self.net, self.mean, self.spread, self.shift)

    @property
    def opposed(self) -> Finding | None:
        """The mean's finding, if it and the net change both stand and point opposite ways."""
        net, mean = self.net, self.mean
        if net and mean and net.stands and mean.stands and net.sign != mean.sign:
            return replace(mean, kind=Kind.OPPOSED)
        return None


def _strongest(*findings: Finding | None) -> Finding | None:
    made = [one for one in findings if one]
    return next(chain((x for x in made if x.clear), (x for x in made if x.mixed)), None)


def net_finding(table: Table, level: float) -> Finding:
    """Judge the net change. It is borderline if the exact test does not bear its interval out."""
    net = rules.from_change(Kind.NET_CHANGE, net_change(table, level))
    if net.clear and not rules.rejects(direction_odds(table, level).p_value, level):
        return replace(net, evidence=Evidence.MIXED)
    return net


def mean_finding(table: Table, level: float) -> Finding:
    """Judge a score's mean change by its interval.

    It is borderline if so few subjects changed that chance could easily send them all one way: m of
    them do with probability 2 / 2^m, whatever the t distribution says.
    """
    change, words = mean_change(table, level), Words(table)
    mean = rules.from_change(Kind.MEAN_CHANGE, change, pair=(change.before, change.after))
    if words.is_rise(down=True):  # a finding's sign is towards the last category
        mean = replace(mean, value=-mean.value, low=-mean.high, high=-mean.low)
    movers = (1 - table.proportions.trace()) * (table.n or 0)
    if mean.clear and not rules.rejects(2 * 0.5**movers, level):
        return replace(mean, evidence=Evidence.MIXED)
    return mean


@memo
def pattern(table: Table, level: float) -> Pattern:
    """A table's net change, shift, mean, spread and asymmetry, each with its evidence.

    The headline's procedure is read at α = 1 − ``level``, and the other tests share another α. So a
    symmetric truth gives a finding at most 2α of the time. Once the headline or a shift is clear,
    the others only describe it further, and each is read at α.
    """
    net = net_finding(table, level) if has_direction(table) else None
    shift, mean, spread, asymmetry = _untested(table)
    if is_score(table):
        mean, spread = mean_finding(table, level), None
    if table.n is None:
        return Pattern(net, shift, mean, spread, asymmetry)
    if net and table.size == 2:  # a net change, a shift and asymmetry are then one thing
        shift, asymmetry = (
            replace(one, evidence=net.evidence, p_value=net.p_value) for one in (shift, asymmetry)
        )
        return Pattern(net, shift, None, None, asymmetry)
    tests = evidence.suitable_tests(table)
    shift = replace(shift, p_value=tests["stuart-maxwell"].p_value)
    asymmetry = replace(asymmetry, p_value=tests["bowker"].p_value)
    if net and mean and is_score(table):
        net = _second_look(net, level, _OF_FOUR, mean.clear) if net.clear else net
        shift, asymmetry = (
            _second_look(x, level, _OF_FOUR, mean.clear) for x in (shift, asymmetry)
        )
        return Pattern(net, shift, mean, None, asymmetry)
    if not (net and mean and spread):  # nominal categories
        shift = replace(shift, evidence=rules.by_test(shift.p_value, level))
        asymmetry = _second_look(asymmetry, level, _NOMINAL_ASYMMETRY, after_clear=shift.clear)
        return Pattern(None, shift, None, None, asymmetry)
    mean = replace(mean, p_value=tests["marginal-trend"].p_value)
    of_shift = (shift, mean, spread)
    after_clear = net.clear or any(
        _second_look(one, level, _OF_FOUR, after_clear=False).clear for one in of_shift
    )
    shift, mean, spread, asymmetry = (
        _second_look(one, level, _OF_FOUR, after_clear) for one in (*of_shift, asymmetry)
    )
    return Pattern(net, shift, mean, spread, asymmetry)


def _second_look(finding: Finding, level: float, part: float, after_clear: bool) -> Finding:
    verdict = rules.second_look(finding.p_value, level, part, after_clear=after_clear)
    return replace(finding, evidence=verdict)


def _untested(table: Table) -> tuple[Finding, Finding | None, Finding | None, Finding]:
    """The shift, mean, spread and asymmetry, as described before any test.

    The shift is the share of subjects that the gaining categories gained in all, and the asymmetry
    is the share whose move is not matched by a move back.
    """
    shares = table.proportions
    gains = (shares - shares.T).sum(0)
    shift = Finding(Kind.SHIFT, Evidence.DESCRIBED, float(np.abs(gains).sum() / 2))
    unmatched = float(np.abs(shares - shares.T).sum() / 2)
    asymmetry = Finding(Kind.ASYMMETRY, Evidence.DESCRIBED, unmatched)
    if not table.ordered or table.size == 2:
        return shift, None, None, asymmetry
    mean = Finding(Kind.MEAN, Evidence.DESCRIBED, float(gains @ np.arange(table.size)))
    return shift, mean, spread_of(table), asymmetry


def spread_of(table: Table) -> Finding:
    """The change in the standard deviation, with a p-value that is not yet judged.

    A plain shift towards or away from an end changes the variance too, and is no new pattern. So
    the value is 0, with no p-value, unless the net flow also runs outward, or inward, on both sides
    of some category.
    """
    test = spread_change(table)
    change, pair = test.columns - test.rows, (test.rows, test.columns)
    gains = (table.proportions - table.proportions.T).sum(0)
    # The net flow down across each cut. If the scale drew together it is turned round, so that
    # either way the pattern is positive at a low cut and negative at a higher one.
    downward = gains.cumsum()[:-1] * np.sign(change)
    low_side, high_side = np.flatnonzero(downward > ROUNDING), np.flatnonzero(downward < -ROUNDING)
    if low_side.size and high_side.size and low_side[0] < high_side[-1]:
        return Finding(Kind.SPREAD, Evidence.DESCRIBED, change, p_value=test.p_value, pair=pair)
    return Finding(Kind.SPREAD, Evidence.DESCRIBED, 0.0, pair=pair)


@memo
def shares(table: Table, level: float) -> tuple[Finding, ...]:
    """Each category's change, the largest first. It is clear only as part of a clear shift."""
    changes, moved = [], pattern(table, level).moved
    for row in evidence.changes_in_share(table, level).itertuples():
        if table.size == 2:
            verdict = pattern(table, level).shift.evidence
        elif moved and rules.rejects(row.p_holm, level):
            verdict = Evidence.CLEAR
        else:
            verdict = Evidence.MIXED if rules.side(row.low, row.high) else Evidence.UNCLEAR
        # With two categories the net change's interval is the one to quote.
        low, high = (row.low, row.high) if table.size > 2 else (math.nan, math.nan)
        pair, names = (row.row_share, row.column_share), (row.category,)
        changes.append(
            Finding(Kind.SHARE, verdict, row.change, low, high, row.p_holm, pair=pair, names=names)
        )
    return tuple(sorted(changes, key=lambda one: -round(abs(one.value), 14)))


def circulation(table: Table, level: float) -> Finding:
    """Asymmetry beyond a shift: symmetry must be rejected, and quasi-symmetry too."""
    untestable = Finding(Kind.CIRCULATION, Evidence.UNCLEAR, case=Case.TOO_FEW)
    try:
        quasi = evidence.fitted(table, "qs", level)
    except TableError:
        return untestable
    if not quasi.df or math.isnan(quasi.p_value):
        return untestable
    finding = Finding(Kind.CIRCULATION, Evidence.UNCLEAR, p_value=quasi.p_value)
    if not rules.rejects(quasi.p_value, level):
        return finding
    asymmetric = pattern(table, level).asymmetry.clear
    # Among many small counts G² rejects far too often, and Pearson's X² does not.
    confirmed = asymmetric and rules.rejects(chi_squared_p(quasi.x2, quasi.df), level)
    if small_counts(table) and not confirmed:
        return replace(finding, case=Case.SPARSE)
    return replace(finding, evidence=Evidence.CLEAR if asymmetric else Evidence.MIXED)


@memo
def raters(table: Table, level: float) -> Finding:
    """Agreement beyond chance or, if its value is negative, disagreement beyond chance."""
    kappa, cells = agreement(table, "cohen", level=level), table.proportions
    pair = (float(cells.sum(0) @ cells.sum(1)), float(cells.trace()))
    finding = Finding(
        Kind.AGREEMENT, Evidence.DESCRIBED, kappa.value, kappa.low, kappa.high, pair=pair
    )
    if table.n is None:
        return finding
    if not finding.excludes_zero:
        return replace(finding, evidence=Evidence.UNCLEAR)
    # Kappa has no p-value of its own, so a bound on it comes from a wider interval.
    wide = agreement(table, "cohen", level=1 - VERY_SMALL_P / 2)
    bound = VERY_SMALL_P / 2 if rules.side(wide.low, wide.high) else 1 - level
    return replace(finding, evidence=Evidence.CLEAR, p_value=bound)


def bunched(table: Table, level: float, study: Sequence[Table]) -> Finding | None:
    """Regression to the mean, where no other group of the ``study`` shows how much to expect."""
    net = pattern(table, level).net
    if not (net and net.tested) or kind_of(table) not in ("", "change"):
        return None
    if any(_is_comparison_group(other, table) for other in study):
        return None
    if not starts_at_first_wave(table):
        return None
    # The mean start, on a scale from −0.5 at the first category to 0.5 at the last.
    from_middle = float(table.proportions.sum(1) @ np.linspace(-0.5, 0.5, table.size))
    near_an_end = abs(from_middle) > 0.5 - _BUNCHED + 1e-12  # not by rounding alone
    moved_inward = from_middle * net.sign < 0
    if near_an_end and moved_inward:
        return Finding(Kind.BUNCHED, Evidence.DESCRIBED, from_middle)
    return None


def _is_comparison_group(other: Table, table: Table) -> bool:
    """Whether ``other`` holds different subjects on the same categories."""
    same_subjects = other == table or (cohort(other) and cohort(other) == cohort(table))
    return not same_subjects and set(other.labels) == set(table.labels)
