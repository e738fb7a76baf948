"""Repeated sampling of the region for Λ."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference import arguments
from measures.inference.arguments import Interval
from measures.inference.calibration import Progress
from measures.inference.region import Region, region
from measures.inference.simulation.budget import Budget, checked_count
from measures.inference.simulation.result import design_notes, monte_carlo_error
from measures.inference.simulation.simulate import MAX_N, MAX_SAMPLES, draw_tables
from measures.result import Floats, Result
from measures.table import Table, TableLike, as_table


@dataclass(frozen=True, repr=False, eq=False)
class RegionSimulation(Result):
    """Every sample's regions for Λ, as ``simulate_regions`` gives them.

    Attributes
    ----------
    truth : ndarray
        The true size and direction.
    n, samples : int
        The subjects in each sample, and how many samples were drawn.
    level : float
        The confidence level.
    reverse : bool
        Whether this is the reverse form of Λ.
    regions : dict of str to tuple of Region
        For each method, the region of every sample in which Λ is defined.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import load_dataset, simulate_regions
    >>> found = simulate_regions(load_dataset("japan-occupation-1955"), 500, samples=3)
    >>> found.truth.round(3).tolist(), len(found.regions["calibrated"])
    ([0.014, 0.169], 3)
    """

    truth: Floats
    n: int
    level: float
    reverse: bool
    regions: dict[str, tuple[Region, ...]]
    samples: int
    notes: tuple[str, ...]

    @property
    def summary(self) -> pd.DataFrame:
        """One row a method: ``n``, ``samples``, ``coverage`` and its ``mc_error``."""
        return self.to_frame()

    def covers(self, method: str) -> list[bool]:
        """A sample with an estimate but no region is a miss."""
        return [one.exists and one.contains(self.truth) for one in self.regions[method]]

    def to_frame(self) -> pd.DataFrame:
        rows = []
        for method in self.regions:
            hits = self.covers(method)
            coverage = sum(hits) / len(hits) if hits else np.nan
            rows.append(
                (method, self.n, len(hits), coverage, monte_carlo_error(coverage, len(hits)))
            )
        return pd.DataFrame(rows, columns=["method", "n", "samples", "coverage", "mc_error"])


def simulate_regions(
    truth: TableLike,
    n: int,
    *,
    reverse: bool = False,
    samples: int = 1000,
    level: float = 0.95,
    seed: int = 0,
    progress: Progress | None = None,
    seconds: float | None = None,
) -> RegionSimulation:
    """As ``simulate``, but each sample gets the paper's ellipse and the calibrated region.

    Parameters
    ----------
    truth : Table or array_like
        Ordered. Its proportions are the population.
    n : int
        The subjects in each sample, which is multinomial.
    reverse : bool
        Whether the margins are cumulated from the last category, and not from the first.
    samples : int
        How many tables to draw.
    level : float
        The confidence level.
    seed : int
        Chooses the samples.
    progress : callable, optional
        Called with the share of the work done. It may raise to cancel.
    seconds : float, optional
        After this long the run stops with what it has, and a note says so.

    Returns
    -------
    RegionSimulation
        Its ``summary`` has each method's coverage. A sample with an estimate but no region is a
        miss.

    Examples
    --------
    >>> from measures import load_dataset, simulate_regions
    >>> found = simulate_regions(load_dataset("japan-occupation-1955"), 500, samples=3)
    >>> found.summary["method"].tolist()
    ['wald', 'calibrated']
    """
    truth, budget = as_table(truth), Budget(seconds)
    n = checked_count(n, "The sample size n", MAX_N)
    samples = checked_count(samples, "The number of samples", MAX_SAMPLES)
    level, reverse = arguments.check_level(level), bool(reverse)
    true = region(truth, reverse=reverse, level=level, seed=seed)
    if np.isnan(true.center).any():
        raise TableError(f"This table cannot be the truth for Λ. {true.notes[-1]}")
    found: dict[Interval, list[Region]] = {method: [] for method in arguments.INTERVALS}
    rng, done = np.random.default_rng(seed), 0
    while done < samples and (budget.left or not done):
        table = Table(draw_tables(truth, n, 1, rng)[0], shares=False)
        for method, regions in found.items():
            one = region(table, reverse=reverse, level=level, interval=method)
            if not np.isnan(one.center).any():
                regions.append(one)
        done += 1
        if progress:
            progress(max(done / samples, budget.used))
    notes = []
    if done < samples:
        notes.append(f"Time ran out after {done:,} of the {samples:,} samples.")
    if missing := done - len(found["wald"]):
        notes.append(f"Λ is undefined in {missing:,} of the {done:,} samples, which were left out.")
    kept: dict[str, tuple[Region, ...]] = {
        method: tuple(regions) for method, regions in found.items()
    }
    return RegionSimulation(
        true.center, n, level, reverse, kept, done, (*notes, *design_notes(truth))
    )
