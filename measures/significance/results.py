"""What the tests return."""

from dataclasses import dataclass, field, fields
from enum import Enum

import pandas as pd

from measures.result import Result


class Route(Enum):
    """How a p-value was found, for code to read. A result's ``method`` says it for people."""

    CHI_SQUARED = "chi-squared"
    NORMAL = "normal"
    EXACT = "exact"
    MONTE_CARLO = "Monte Carlo"
    PERMUTATION = "permutation"
    RAO_SCOTT = "Rao–Scott"
    ADJUSTED_F = "adjusted"


@dataclass(frozen=True, repr=False)
class TestResult(Result):
    """One test, as ``run_test`` or ``run_joint_test`` gives it.

    Attributes
    ----------
    name, title : str
        As the function takes it, and as people read it.
    statistic : float
        On the χ² scale, but for the signed-rank test's V. For a survey it has been divided by the
        mean design effect.
    df : int
        The statistic's degrees of freedom. An exact p-value does not use them.
    p_value : float
        The chance, under the null, of a statistic at least as large.
    method : str
        How the p-value was found, for people to read.
    route : Route
        The same, for code.
    f : tuple of float
        If the p-value comes from an F distribution: its value and its two degrees of freedom.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import load_dataset, run_test
    >>> found = run_test(load_dataset("vision-women"), "bhapkar")
    >>> round(found.statistic, 2), found.df, found.method
    (11.98, 3, 'chi-squared approximation')
    """

    __test__ = False

    name: str
    title: str
    statistic: float
    df: int
    p_value: float
    method: str
    notes: tuple[str, ...]
    f: tuple[float, ...] = field(default=(), kw_only=True)
    route: Route = field(default=Route.CHI_SQUARED, kw_only=True)

    def to_frame(self) -> pd.DataFrame:
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        shown = {
            name: value for name, value in values.items() if not isinstance(value, tuple | Route)
        }
        return pd.DataFrame([shown])


@dataclass(frozen=True, repr=False)
class BowkerResult(TestResult):
    """A ``TestResult`` of symmetry, with each pair's term of the statistic.

    Attributes
    ----------
    pairs : tuple
        The rows of the DataFrame ``contributions``.

    Examples
    --------
    >>> from measures import load_dataset, run_test
    >>> found = run_test(load_dataset("vision-women"), "bowker")
    >>> print(f"{found.contributions['contribution'].sum():.2f} {found.statistic:.2f}")
    19.11 19.11
    """

    pairs: tuple[tuple[str, str, float, float, float], ...]

    @property
    def contributions(self) -> pd.DataFrame:
        """One row for each non-empty pair; ``forward`` counts row ``first``, column ``second``."""
        kinds = dict.fromkeys(("forward", "backward", "contribution"), float)
        return pd.DataFrame(list(self.pairs), columns=["first", "second", *kinds]).astype(kinds)


@dataclass(frozen=True, repr=False)
class McNemarResult(TestResult):
    """A ``TestResult`` of McNemar's test, with both of its p-values.

    Attributes
    ----------
    exact_p_value : float
        The sign test's; NaN unless the counts are whole.
    asymptotic_p_value : float
        From the χ² distribution, without continuity correction.

    Examples
    --------
    Five moves all one way have the two-sided chance 2 / 2⁵.

    >>> from measures import run_test
    >>> round(run_test([[10, 5], [0, 10]], "mcnemar").exact_p_value, 4)
    0.0625
    """

    exact_p_value: float
    asymptotic_p_value: float


@dataclass(frozen=True, repr=False)
class TrendResult(TestResult):
    """A ``TestResult`` of marginal trend, with its direction.

    Attributes
    ----------
    z : float
        The signed root of the statistic: positive when the columns lie in later categories.
    mean_shift : float
        The columns' mean position minus the rows', in category steps.

    Examples
    --------
    >>> from measures import run_test
    >>> found = run_test([[40, 12], [4, 44]], "marginal-trend")
    >>> found.z, found.mean_shift
    (2.0, 0.08)
    """

    z: float
    mean_shift: float


@dataclass(frozen=True, repr=False)
class SignedRankResult(TestResult):
    """A ``TestResult`` of Wilcoxon's test, whose ``statistic`` is V, the sum of the rises' ranks.

    Attributes
    ----------
    z : float
        V in standard deviations from its mean, with the correction for ties and none for
        continuity. It is positive when the values rose.
    rank_biserial : float
        The effect size, from −1 to 1: the rises' ranks minus the falls', over all the ranks.

    Examples
    --------
    Three rises of one step share the rank 2, and a fall of two steps has the rank 4.

    >>> from measures import run_test
    >>> found = run_test([[5, 2, 0], [0, 5, 1], [1, 0, 5]], "signed-rank")
    >>> found.statistic, found.rank_biserial
    (6.0, 0.2)
    """

    z: float
    rank_biserial: float
