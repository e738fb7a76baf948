"""What a table is evidence of. Every page asks here, so that they all tell one story."""

import math
from typing import NamedTuple

import pandas as pd

from measures.definitions import Measure
from measures.errors import TableError
from measures.presentation.results import evidence
from measures.presentation.results.view import View
from measures.significance import TestResult, imbalance_p_values, small_counts
from measures.significance.pairs import chi_squared_p


class Asymmetry(NamedTuple):
    """Three tests look for it, and between them may err at most twice as often as one.

    So the test of the margins is read at the chosen level, and each of the others at half of it
    unless a shift has been found already.
    """

    margins: TestResult
    trend: TestResult | None
    symmetry: TestResult
    alpha: float

    @property
    def shifted(self) -> bool:
        return self.margins.p_value < self.alpha

    @property
    def trending(self) -> bool:
        return self.trend is not None and self._passes(self.trend, self.shifted)

    @property
    def moved(self) -> bool:
        return self.shifted or self.trending

    @property
    def rejected(self) -> bool:
        """Whether symmetry is, by its own test."""
        return self._passes(self.symmetry, self.moved)

    @property
    def found(self) -> bool:
        return self.moved or self.rejected

    def _passes(self, test: TestResult, shifted: bool) -> bool:
        return test.p_value < (self.alpha if shifted else self.alpha / 2)


def asymmetry(view: View) -> Asymmetry:
    """For a table with a sample size. With two categories all three tests are McNemar's."""
    tests, alpha = evidence.suitable_tests(view.table), 1 - view.level
    if "mcnemar" in tests:
        return Asymmetry(tests["mcnemar"], None, tests["mcnemar"], alpha)
    return Asymmetry(tests["stuart-maxwell"], tests.get("marginal-trend"), tests["bowker"], alpha)


def beyond_chance(view: View, measure: Measure, frame: pd.DataFrame) -> pd.DataFrame:
    """The rows of a frame of the measure's pairs that may be named as out of balance.

    A table of proportions is described as it stands.
    """
    if view.table.n is None:
        return frame
    triples = measure.pairs[0].noun == "triple"
    if not (circulation(view)[0] if triples else asymmetry(view).found):
        return frame[:0]
    return frame[imbalance_p_values(view.table, measure)[frame.index] < 1 - view.level]


def circulation(view: View) -> tuple[bool, str]:
    """Whether there is clear asymmetry beyond a shift, and the sentence that says so."""
    table, alpha = view.table, 1 - view.level
    try:
        quasi = evidence.fitted(table, "qs", view.level)
    except TableError as error:
        return False, f"Asymmetry beyond a shift could not be tested. {error}"
    if not quasi.df or math.isnan(quasi.p_value):
        return False, "Too few kinds of move occur to test for asymmetry beyond a shift."
    sparse, asymmetric = small_counts(table), asymmetry(view).rejected
    said = f"quasi-symmetry, {evidence.apa_fit(quasi)}{'; rough, as counts are small' * sparse}"
    if quasi.p_value >= alpha:
        return False, f"There is no clear evidence of asymmetry beyond a shift ({said})."
    # Among many small counts G² rejects far too often, and Pearson's X² does not.
    if sparse and not (asymmetric and chi_squared_p(quasi.x2, quasi.df) < alpha):
        return False, "The counts are too small to tell whether there is asymmetry beyond a shift."
    if asymmetric:
        return (
            True,
            "There is evidence of asymmetry beyond any shift: subjects circulate among the "
            f"categories ({said}).",
        )
    return False, f"A narrower test hints that subjects circulate among the categories ({said})."
