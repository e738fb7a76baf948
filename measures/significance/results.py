"""What the tests return."""

from dataclasses import dataclass, field, fields
from enum import Enum

import pandas as pd

from measures.result import Result


class Route(Enum):
    """How a p-value was found, for code to read. A result's ``method`` says it for people."""

    CHI_SQUARED = "chi-squared"
    EXACT = "exact"
    MONTE_CARLO = "Monte Carlo"
    PERMUTATION = "permutation"
    RAO_SCOTT = "Rao–Scott"
    ADJUSTED_F = "adjusted"


@dataclass(frozen=True, repr=False)
class TestResult(Result):
    """One test. ``df`` belongs to the statistic; an exact p-value does not use it."""

    __test__ = False

    name: str
    title: str
    statistic: float
    df: int
    p_value: float
    method: str
    notes: tuple[str, ...]
    f: tuple[float, ...] = field(default=(), kw_only=True)
    """If the p-value comes from an F distribution: its value and its two degrees of freedom."""
    route: Route = field(default=Route.CHI_SQUARED, kw_only=True)

    def to_frame(self) -> pd.DataFrame:
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        shown = {
            name: value for name, value in values.items() if not isinstance(value, tuple | Route)
        }
        return pd.DataFrame([shown])


@dataclass(frozen=True, repr=False)
class BowkerResult(TestResult):
    pairs: tuple[tuple[str, str, float, float, float], ...]

    @property
    def contributions(self) -> pd.DataFrame:
        """One row for each non-empty pair; ``forward`` counts row ``first``, column ``second``."""
        kinds = dict.fromkeys(("forward", "backward", "contribution"), float)
        return pd.DataFrame(list(self.pairs), columns=["first", "second", *kinds]).astype(kinds)


@dataclass(frozen=True, repr=False)
class McNemarResult(TestResult):
    exact_p_value: float
    asymptotic_p_value: float


@dataclass(frozen=True, repr=False)
class TrendResult(TestResult):
    """``z`` and ``mean_shift`` are positive when the column variable lies in later categories."""

    z: float
    mean_shift: float
