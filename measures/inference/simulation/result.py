"""What a simulation found: every sample's estimate and intervals, and their summary."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from measures.definitions import get_measure
from measures.errors import TableError
from measures.result import Floats, Result
from measures.table import Table


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Result):
    """Every sample's estimate and intervals, as ``simulate`` gives them.

    ``summary`` and ``draws()`` give them as DataFrames. The arrays run over M measures, L values of
    λ, I methods and S samples.

    Attributes
    ----------
    measures, lams, intervals : tuple
        What was simulated.
    n : int
        The subjects in each sample.
    level : float
        The confidence level.
    truths, errors : ndarray
        (M, L): the true values, and their delta-method errors at n (NaN at the edge of the range).
    estimates : ndarray
        (M, L, S).
    limits : ndarray
        (M, L, I, 2, S): low and high.
    requested : int
        The samples asked for. ``samples`` is fewer if time ran out.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import simulate
    >>> found = simulate([[40, 12], [3, 45]], "s", 500, samples=20, intervals="wald")
    >>> round(found.truth(), 3), len(found.draws())
    (0.278, 20)
    """

    measures: tuple[str, ...]
    lams: tuple[float, ...]
    intervals: tuple[str, ...]
    n: int
    level: float
    truths: Floats
    errors: Floats
    estimates: Floats
    limits: Floats
    requested: int
    notes: tuple[str, ...]

    @property
    def samples(self) -> int:
        """How many were drawn: fewer than ``requested`` if time ran out."""
        return self.estimates.shape[-1]

    @property
    def summary(self) -> pd.DataFrame:
        """The same as ``to_frame()``."""
        return self.to_frame()

    def truth(self, measure: str | None = None, lam: float | None = None) -> float:
        """The true value. Here and below, the default is the first measure and the first λ."""
        return float(self.truths[self._position(measure, lam)])

    def standard_error(self, measure: str | None = None, lam: float | None = None) -> float:
        """The delta method's, in a sample of n from the truth."""
        return float(self.errors[self._position(measure, lam)])

    def draws(self, measure: str | None = None, lam: float | None = None) -> pd.DataFrame:
        """One row a method and sample (counted from 1)."""
        where = self._position(measure, lam)
        low, high = self.limits[where].swapaxes(0, 1).reshape(2, -1)
        methods, truth = len(self.intervals), self.truths[where]
        return pd.DataFrame(
            {
                "sample": np.tile(np.arange(1, self.samples + 1), methods),
                "method": np.repeat(self.intervals, self.samples),
                "value": np.tile(self.estimates[where], methods),
                "low": low,
                "high": high,
                "covers": (low <= truth) & (truth <= high),
            }
        )

    def to_frame(self) -> pd.DataFrame:
        """One row a measure, λ and method.

        ``samples`` counts those in which the estimate exists, and every share is of them: a sample
        with an estimate but no interval is a miss. ``undefined`` counts the others.
        """
        return pd.DataFrame([self._row(*where) for where in np.ndindex(self.limits.shape[:3])])

    def _row(self, measure: int, lam: int, method: int) -> dict[str, object]:
        truth, estimates = self.truths[measure, lam], self.estimates[measure, lam]
        defined = ~np.isnan(estimates)
        count = int(defined.sum())
        low, high = self.limits[measure, lam, method][:, defined]
        least, most = get_measure(self.measures[measure]).range
        coverage = _mean((low <= truth) & (truth <= high))
        widths = (high - low)[~np.isnan(low)]
        return {
            "measure": self.measures[measure],
            "lam": self.lams[lam],
            "method": self.intervals[method],
            "n": self.n,
            "truth": truth,
            "se": self.errors[measure, lam],
            "samples": count,
            "coverage": coverage,
            "mc_error": monte_carlo_error(coverage, count),
            "median_width": np.median(widths) if widths.size else np.nan,
            "too_low": _mean(high < truth),
            "too_high": _mean(low > truth),
            "out_of_range": _mean((low < least) | (high > most)),
            "no_interval": _mean(np.isnan(low)),
            "mean_estimate": _mean(estimates[defined]),
            "undefined": self.samples - count,
        }

    def _position(self, measure: str | None, lam: float | None) -> tuple[int, int]:
        try:
            return (
                0 if measure is None else self.measures.index(measure),
                0 if lam is None else self.lams.index(lam),
            )
        except ValueError:
            raise TableError(
                f"This simulation covers {', '.join(self.measures)} at λ = "
                f"{', '.join(f'{lam:g}' for lam in self.lams)}. Choose from those."
            ) from None


def monte_carlo_error(coverage: float, samples: int) -> float:
    """The standard error of a coverage, with half a hit and half a miss added: it is never 0."""
    share = (coverage * samples + 0.5) / (samples + 1)
    return float(np.sqrt(share * (1 - share) / samples)) if samples else np.nan


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if values.size else np.nan


def design_notes(truth: Table) -> list[str]:
    if not truth.survey:
        return []
    effect = (truth.n or 1) / (truth.effective_n or 1)
    return [
        "These are simple random samples from the survey's proportions: simulating its design is "
        f"unavailable. A survey like it needs about {effect:.2g} times as many subjects."
    ]
