"""A trial's common odds ratio and win probability, each arm against the control."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from measures.inference.change import has_direction
from measures.presentation.finding import Evidence, Finding, Kind
from measures.presentation.results.memo import memo
from measures.presentation.results.study import Allocation, allocation_of, control_of, in_points
from measures.presentation.verdicts import rules
from measures.presentation.wording.valence import better_way
from measures.studies.arms import Effect, common_odds_ratio, win_probability
from measures.table import Table

DIFFERENCE, ODDS, WIN = "difference", "odds", "win"
"""The effects that can lead, as the setting ``effect`` names them."""
MOST_CATEGORIES = 20


class Arm(NamedTuple):
    """One arm's effects against the control, counted towards the end that ``counts_down`` says."""

    names: tuple[str, str]
    odds: Effect
    win: Effect

    def estimate(self, effect: str) -> Effect:
        """Give the odds ratio or the win probability, by the effect's name."""
        return self.odds if effect == ODDS else self.win

    def finding(self, effect: str, down: bool) -> Finding:
        """Judge one effect by its interval. ``down`` says that it counts towards the first end."""
        kind, own = Kind.ODDS_RATIO if effect == ODDS else Kind.WIN, self.estimate(effect)
        figures = np.array([own.value, own.low, own.high])
        with np.errstate(divide="ignore"):
            value, *limits = (np.log(figures) if effect == ODDS else figures - 0.5) * (-1) ** down
        low, high = sorted(map(float, limits))
        evidence = Evidence.DESCRIBED if math.isnan(low) else rules.by_interval(low, high)
        return Finding(kind, evidence, float(value), low, high, own.p_value, names=self.names)


def have_effects(tables: Sequence[Table]) -> bool:
    """Tell whether they are a randomised trial's arms, with an outcome in ordered categories."""
    on_a_scale = all(has_direction(x) and x.size <= MOST_CATEGORIES for x in tables)
    randomised = len(tables) > 1 and allocation_of(tables) is not Allocation.OBSERVED
    return randomised and on_a_scale and not in_points(tables)


def counts_down(table: Table) -> bool:
    """Tell whether effects count towards the first category, as they do if it is the better end."""
    return better_way(table.about.down, table.about.up) == "down"


@memo
def arms(tables: tuple[Table, ...], level: float) -> tuple[Arm, ...]:
    """Estimate both effects for each arm, with Bonferroni's adjustment for their number."""
    control, adjusted = control_of(tables), allocation_of(tables) is Allocation.RANDOM
    others = [table for table in tables if table is not control]
    level, found = rules.bonferroni_level(level, len(others)), []
    for table in others:
        # Swapping the two arms mirrors an effect, and so counts it towards the other end.
        a, b = (control, table) if counts_down(control) else (table, control)
        both = (common_odds_ratio(a, b, level, adjusted=adjusted), win_probability(a, b, level))
        odds, win = (replace(x, p_value=rules.bonferroni_p(x.p_value, len(others))) for x in both)
        found.append(Arm((table.name, control.name), odds, win))
    return tuple(found)
