"""Random truths, and samples from them by several designs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from measures import Table
from measures.result import Floats
from measures.table.design_estimation import Subjects, designs_of

_WEIGHT_SPREAD = np.log(1 + 0.7**2) ** 0.5  # of log weights, for a coefficient of variation of 0.7


class Plan(NamedTuple):
    sizes: tuple[int, ...]
    """Of the groups."""
    weighted: bool = False
    clusters: int = 0
    strata: int = 0
    by_cluster: bool = False
    """Whether whole clusters, and not subjects, belong to the groups."""

    def __str__(self) -> str:
        parts = [f"n {' and '.join(f'{n:,}' for n in self.sizes)}"]
        if self.weighted:
            parts.append("weights")
        if self.clusters:
            parts.append(f"{self.clusters} clusters")
        if self.strata:
            parts.append(f"{self.strata} strata")
        if self.by_cluster:
            parts.append("assigned by cluster")
        return ", ".join(parts)


def truth(size: int, rng: np.random.Generator, tilt: float = 0.0) -> Floats:
    """Between 15% and 60% move, mostly by short steps. With no ``tilt`` it is symmetric."""
    steps = np.arange(size) - np.arange(size)[:, None]
    shares, noise = rng.dirichlet(np.full(size, 5.0)), rng.gamma(6, size=(size, size))
    moves = np.outer(shares, shares) * (noise + noise.T) * rng.uniform(0.3, 0.8) ** np.abs(steps)
    moves = np.where(steps == 0, 0, moves * np.exp(tilt * np.sign(steps)))
    moving = rng.uniform(0.15, 0.6)
    return moving * moves / moves.sum() + (1 - moving) * np.diag(shares)


def sample(truths: Sequence[Floats], plan: Plan, rng: np.random.Generator) -> list[Table]:
    """One table a group. The members of a cluster lean the same way along the scale."""
    size, names = len(truths[0]), [f"Group {k + 1}" for k in range(len(truths))]
    if not (plan.weighted or plan.clusters):
        drawn = (rng.multinomial(n, x.ravel()) for n, x in zip(plan.sizes, truths, strict=True))
        return [
            Table(cells.reshape(size, size), name=name, shares=False)
            for cells, name in zip(drawn, names, strict=True)
        ]
    groups = np.repeat(np.arange(len(truths)), plan.sizes)
    where, leans = _clusters(plan, groups, rng)
    cells = np.array(truths)
    # As far as the rarer of two mirror cells allows, and 0 on average, so the truth is unchanged.
    sway = np.minimum(cells, cells.swapaxes(1, 2)) * np.sign(
        np.arange(size) - np.arange(size)[:, None]
    )
    own = (cells[groups] + leans[where, None, None] * sway[groups]).reshape(len(groups), -1)
    chosen = np.minimum((rng.random((len(groups), 1)) > own.cumsum(1)).sum(1), size * size - 1)
    subjects = Subjects(
        list(np.divmod(chosen, size)),
        groups,
        weights=rng.lognormal(0, _WEIGHT_SPREAD, len(groups)) if plan.weighted else None,
        strata=where // len(truths) % plan.strata if plan.strata else None,
        clusters=where if plan.clusters else None,
    )
    designs = designs_of(subjects, size, names)
    return [Table(x.counts(size), name=x.group, design=x) for x in designs]


def _clusters(
    plan: Plan, groups: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, Floats]:
    """Each subject's cluster, and each cluster's lean from −1 to 1. Clusters differ in size."""
    if not plan.clusters:
        return np.zeros(len(groups), int), np.zeros(1)
    count = plan.clusters // len(plan.sizes) if plan.by_cluster else plan.clusters
    where = rng.choice(count, len(groups), p=rng.dirichlet(np.full(count, 10.0)))
    if plan.by_cluster:
        where = where * len(plan.sizes) + groups
    return where, rng.uniform(-1, 1, plan.clusters)
