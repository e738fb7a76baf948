"""What the papers' measures show. Each is held against the tests that all pages share."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from measures.definitions import MEASURES, Measure
from measures.inference.calibration.null_fit import null_model
from measures.inference.difference import Difference
from measures.inference.region import Region
from measures.presentation.finding import Case, Evidence, Finding, Kind
from measures.presentation.results.estimates import ShownEstimate, too_few
from measures.presentation.results.view import View, by_chance
from measures.presentation.verdicts import rules
from measures.presentation.verdicts.table import circulation, pattern
from measures.significance import imbalance_p_values
from measures.table import Table

_MEDIAN_ERROR = float(ndtri(0.75))  # half of all normal errors are smaller than this many SEs
_MOSTLY_GONE = 0.5
"""A lean disappears only if surely at most this part is left: a wide interval is not enough."""


def confirmed(view: View, measure: Measure) -> bool:
    """Whether the tests reject the model under which this measure is 0."""
    model = null_model(measure)
    if model in ("qs", "eqs"):
        return circulation(view.table, view.level).clear
    found = pattern(view.table, view.level)
    return found.moved if model == "mh" else found.found


def size(view: View, shown: ShownEstimate) -> Finding:
    """One of the current table's measures: clear if both its interval and the tests say so."""
    measure = MEASURES[shown.measure]
    found = Finding(
        Kind.MEASURE, Evidence.DESCRIBED, shown.value, shown.low, shown.high, names=(measure.name,)
    )
    if view.table.n is None:
        return found
    tests_agree = confirmed(view, measure)
    if measure.signed:
        chance = _MEDIAN_ERROR * shown.se
        if not found.excludes_zero:  # a shift need not have a direction
            shared = pattern(view.table, view.level)
            tests_agree = (shared.mean or shared.shift).clear
    elif math.isnan(chance := shown.typical) and not math.isnan(shown.value):
        chance = by_chance(view.table, measure.name, shown.lam)
    return replace(
        found,
        evidence=rules.by_both(found.excludes_zero, tests_agree),
        chance=chance,
        case=Case.TOO_FEW if shown.vague else Case.PLAIN,
    )


def tells_nothing(region: Region) -> bool:
    return too_few(region.extent[1, 0], region.extent[1, 1], (-1.0, 1.0))


def region_size(view: View, reverse: bool) -> Finding:
    """The size Ω, with the limits of its region."""
    region, nan = view.region(view.table, reverse), math.nan
    low, high = region.extent[0] if region.exists else (nan, nan)
    name = "omega-reverse" if reverse else "omega"
    omega = ShownEstimate(
        name, 0.0, region.center[0], nan, low, high, view.level, view.interval, notes=()
    )
    return size(view, omega)


def by_forms(kind: Kind, forward: int, reverse: int, names: tuple[str, ...] = ()) -> Finding:
    """Λ has two forms, which change places when the scale is reversed. Both must agree."""
    if forward and forward == reverse:
        verdict = Evidence.CLEAR
    else:
        verdict = Evidence.MIXED if forward or reverse else Evidence.UNCLEAR
    sign = float(np.sign(forward + reverse))
    return Finding(kind, verdict, sign, pair=(forward, reverse), names=names)


def _side(region: Region, coordinate: int) -> int:
    return rules.side(*region.extent[coordinate]) if region.exists else 0


def direction(view: View) -> Finding:
    """The papers' direction is positive towards the first category, so its sign is turned."""
    both = [view.region(view.table, reverse) for reverse in (False, True)]
    if view.table.n is None:
        forward, reverse = (-int(np.sign(round(one.center[1], 12))) for one in both)
        found = by_forms(Kind.DIRECTION, forward, reverse)
        return replace(found, evidence=Evidence.DESCRIBED) if found.clear else found
    found = by_forms(Kind.DIRECTION, -_side(both[0], 1), -_side(both[1], 1))
    if all(map(tells_nothing, both)):
        return replace(found, case=Case.TOO_FEW)
    if found.clear and not pattern(view.table, view.level).moved:
        return replace(found, evidence=Evidence.MIXED)
    return found


def region_gaps(view: View, other: Table) -> tuple[Finding, Finding, Finding]:
    """The current table against another: in size, in direction, and in the two taken together."""
    both = [view.region_difference(other, reverse) for reverse in (False, True)]
    names = (view.table.name, other.name)
    together = Finding(Kind.MEASURE_GAP, Evidence.UNCLEAR, names=names, case=Case.TOO_FEW)
    if all(one.exists for one in both):
        verdict = rules.by_both(*(not one.contains((0, 0)) for one in both))
        together = Finding(Kind.MEASURE_GAP, verdict, names=names)
    return (
        by_forms(Kind.SIZE_GAP, _side(both[0], 0), _side(both[1], 0), names),
        by_forms(Kind.DIRECTION_GAP, -_side(both[0], 1), -_side(both[1], 1), names),
        together,
    )


def size_gap(view: View, other: Table, differences: Sequence[Difference]) -> Finding:
    """From the differences in the two forms of the size, or in its only form."""
    sides = [rules.side(one.low, one.high) for one in differences]
    return by_forms(Kind.SIZE_GAP, sides[0], sides[-1], (view.table.name, other.name))


def drivers(view: View, measure: Measure, frame: pd.DataFrame) -> tuple[Finding, ...]:
    """Those pairs that may be named as out of balance, in the order of ``frame``.

    It has the columns ``pair`` and ``share``, and the index of ``measures.drivers``.
    """
    if view.table.n is None:
        rows = frame[["pair", "share"]].itertuples(index=False)
        return tuple(Finding(Kind.DRIVER, Evidence.DESCRIBED, x, names=(name,)) for name, x in rows)
    if not confirmed(view, measure):
        return ()
    p_values = imbalance_p_values(view.table, measure)[frame.index]
    return tuple(
        Finding(Kind.DRIVER, Evidence.CLEAR, share, p_value=p_value, names=(name,))
        for name, share, p_value in zip(frame["pair"], frame["share"], p_values, strict=True)
        if rules.rejects(p_value, view.level)
    )


def influences(view: View, whole: Finding, frame: pd.DataFrame) -> tuple[Finding, ...]:
    """The categories to single out, from a frame of ``leave_one_out``.

    Those whose removal clearly reverses the measure come first; failing any, those whose removal
    brings it nearest to 0. There are none unless the ``whole`` table's measure stands.
    """
    if not whole.stands or whole.case is Case.TOO_FEW:
        return ()
    found = [_influence(whole, row) for row in frame.itertuples()]
    reversing = [one for one in found if one.case is Case.REVERSES and one.stands]
    if reversing:
        return tuple(sorted(reversing, key=lambda one: -abs(one.value)))
    return tuple(one for one, most in zip(found, frame["most_influential"], strict=True) if most)


def restraints(whole: Finding, frame: pd.DataFrame) -> tuple[Finding, ...]:
    """The categories without which a clear measure clearly grows, the largest change first."""
    if not whole.clear or whole.case is Case.TOO_FEW:
        return ()
    found = (_influence(whole, row) for row in frame.itertuples())
    grown = (one for one in found if one.clear and rules.side(one.low, one.high) == whole.sign)
    return tuple(
        replace(one, case=Case.GROWS) for one in sorted(grown, key=lambda x: -abs(x.value))
    )


def runners_up(top: Finding, frame: pd.DataFrame) -> tuple[Finding, ...]:
    """The next categories in rank, for as long as they cannot be told from the ``top`` one.

    A wide interval alone does not make one close: it must also do half as much as the top one.
    """
    if not top.clear:
        return ()
    whole, left = map(abs, top.pair)
    reach = (top.high - top.low) / 2

    def close(row: Any) -> bool:
        own_reach = (row.change_high - row.change_low) / 2
        behind = abs(row.value - top.pair[1])
        return bool(abs(row.value) <= (whole + left) / 2 and behind < math.hypot(reach, own_reach))

    others = frame[frame["category"] != top.names[0]].sort_values("value", key=abs, kind="stable")
    return tuple(
        Finding(Kind.RUNNER_UP, Evidence.UNCLEAR, row.value, names=(row.category,))
        for row in takewhile(close, others.itertuples())
    )


def _influence(whole: Finding, row: pd.Series) -> Finding:
    if whole.tested:
        rest = rules.side(row.low, row.high)
        reverses = rest == -whole.sign
        most_left = max(row.low / whole.value, row.high / whole.value)
        gone = row.low <= 0 <= row.high and most_left <= _MOSTLY_GONE
        changed = rules.side(row.change_low, row.change_high)
        verdict = Evidence.CLEAR if changed else Evidence.UNCLEAR
    else:
        left = row.value / whole.value
        reverses, gone, verdict = left < -1e-9, abs(left) <= 1e-9, Evidence.DESCRIBED
    if reverses:
        case = Case.REVERSES
    elif gone:
        case = Case.DISAPPEARS
    else:
        case = Case.SHRINKS
    return Finding(
        Kind.INFLUENCE,
        verdict,
        row.change,
        row.change_low,
        row.change_high,
        pair=(whole.value, row.value),
        names=(row.category,),
        case=case,
    )
