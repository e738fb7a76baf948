"""Populations of clusters, and surveys of them whose true table is known exactly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from measures import Table
from measures.result import Floats
from measures.table.design_estimation import Subjects, designs_of

_WEIGHT_SPREAD = np.log(1 + 0.7**2) ** 0.5
"""Of log weights, for the coefficient of variation of 0.7 that ``benchmarks.studies`` uses."""


class Survey(NamedTuple):
    """Each cluster is of one type, drawn at random, and its subjects fall by that type's table."""

    types: Floats
    """(K, r, r), each adding up to 1. Each stratum draws from its own equal run of them."""
    clusters: int
    """0 for subjects who are sampled one by one, from the mean of the types."""
    strata: int = 1
    uneven: bool = False
    """Whether clusters differ in size, with a coefficient of variation of about 0.5."""
    weights: Floats | None = None
    """The mean weight of a subject in each cell; None for no weights."""

    @property
    def cells(self) -> Floats:
        """The population's table."""
        cells = self.types.mean(0) * (1 if self.weights is None else self.weights)
        return cells / cells.sum()

    def tilted(self, strength: float) -> "Survey":
        """With the odds of a move up multiplied by exp(2 × strength) in every type."""
        order = np.arange(self.types.shape[-1])
        types = self.types * np.exp(strength * np.sign(order - order[:, None]))
        return self._replace(types=types / types.sum((1, 2), keepdims=True))


def sample(groups: Sequence[Survey], n: int, rng: np.random.Generator) -> list[Table]:
    """A table of n subjects for each group. All share the first one's design and its clusters."""
    plan, size = groups[0], groups[0].types.shape[-1]
    count = plan.clusters or 1
    strata, run = np.arange(count) % plan.strata, len(plan.types) // plan.strata
    drawn = strata * run + rng.integers(run, size=count)
    members = np.full(count, n // count)
    if plan.uneven:
        members = 1 + rng.multinomial(n - count, rng.dirichlet(np.full(count, 4.0)))
    shares = [x.types[drawn] if plan.clusters else x.types.mean(0)[None] for x in groups]
    counts = np.array([rng.multinomial(members, x.reshape(count, -1)) for x in shares])
    places = np.repeat(np.arange(counts.size), counts.ravel())
    group, cluster, row, column = np.unravel_index(places, (len(groups), count, size, size))
    weights = None
    if plan.weights is not None:
        weights = plan.weights[row, column] * rng.lognormal(0, _WEIGHT_SPREAD, len(row))
    subjects = Subjects(
        [row, column],
        group,
        weights=weights,
        strata=strata[cluster] if plan.strata > 1 else None,
        clusters=cluster if plan.clusters else None,
    )
    designs = designs_of(subjects, size, [str(k) for k in range(len(groups))])
    return [Table(design.counts(size), design=design) for design in designs]


def stepping(cells: Floats, steps: Sequence[int], share: float) -> Floats:
    """A type for each step: that share of its subjects take it, stopping at the ends."""
    order, cells = np.arange(len(cells)), cells / cells.sum()
    ends = np.clip(order + np.array(steps)[:, None], 0, len(cells) - 1)
    return (1 - share) * cells + share * cells.sum(1)[:, None] * np.eye(len(cells))[ends]


def scaled(cells: Floats, factors: Floats) -> Floats:
    """A type for each stack of factors, which multiply the cells."""
    types = cells * factors
    return types / types.sum((1, 2), keepdims=True)
