"""What every fitter hands back, and the distance that they all minimise."""

from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.result import Floats

MASS_IN_ZEROS = (
    "The best fit expects some subjects in cells where none were observed. The counts themselves "
    "are unchanged."
)


class ConvergenceError(TableError):
    """The search for the best fit did not settle, so there is no result.

    ``fit`` raises it, and ``fit_all`` lists the model as skipped.

    Examples
    --------
    >>> from measures import ConvergenceError, TableError
    >>> issubclass(ConvergenceError, TableError)
    True
    """

    def __init__(
        self,
        message: str = "The search for the best fit did not settle, so no result is shown. "
        "Merge or drop the rarest categories and try again.",
    ) -> None:
        super().__init__(message)


class Parameter(NamedTuple):
    parameter: str
    estimate: float
    low: float
    high: float
    meaning: str


class Solution(NamedTuple):
    fitted: Floats
    g2: float
    df: int
    parameters: tuple[Parameter, ...] = ()
    notes: tuple[str, ...] = ()


def deviances(observed: Floats, fitted: Floats, logs: Floats | None = None) -> Floats:
    """Each cell's 2[n log(n/m) − n + m], which keeps its accuracy when m is close to a huge n.

    ``logs`` is log m, for fitted counts so small that they may have underflowed.
    """
    base = np.where(observed > 0, observed, 1.0)
    excess = (fitted - observed) / base
    if logs is None:
        logs = np.log(np.where(observed > 0, fitted, 1.0))
    log_ratio = np.where(excess > -0.5, np.log1p(np.maximum(excess, -0.5)), logs - np.log(base))
    return 2 * np.maximum(fitted - observed - observed * log_ratio, 0)
