"""How often the 95% intervals of the net change and of the adjusted difference hold the truth."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from benchmarks.findings.samples import Plan, sample, truth
from measures import adjusted_difference, net_change
from measures.result import Floats

_SIZES = (2, 4, 7)
_ALONE = (
    *(Plan((n,)) for n in (15, 40, 150, 2000)),
    Plan((60,), weighted=True),
    Plan((600,), weighted=True),
    Plan((300,), clusters=12),
    Plan((1000,), True, 30),
    Plan((600,), True, 60, 6),
)
_TOGETHER = (
    *(Plan(sizes) for sizes in ((20, 20), (60, 60), (25, 250), (500, 500))),
    Plan((60, 60), weighted=True),
    Plan((150, 600), weighted=True),
    Plan((300, 300), clusters=20),
    Plan((400, 400), clusters=20, by_cluster=True),
    Plan((400, 400), True, 60, 6, by_cluster=True),
)


def _true_difference(first: Floats, second: Floats) -> float:
    """From its definition, for two arrays of expected counts."""
    scores, (a, b) = np.arange(len(first)), (first.sum(1), second.sum(1))
    return float(np.average(first @ scores / a - second @ scores / b, weights=a * b / (a + b)))


def run(samples: int, rng: np.random.Generator) -> Iterator[tuple[str, str, float]]:
    """A sample that gets no interval counts as a miss."""
    for plan, size in product(_ALONE, _SIZES):
        cells = truth(size, rng, rng.normal(0, 0.5))
        true = np.triu(cells, 1).sum() - np.tril(cells, -1).sum()
        found = [net_change(sample([cells], plan, rng)[0]) for _ in range(samples)]
        covered = np.mean([one.low <= true <= one.high for one in found])
        yield "Net change", f"{size} categories, {plan}", float(covered)
    for plan, size in product(_TOGETHER, _SIZES):
        truths = [truth(size, rng, rng.normal(0, 0.5)) for _ in plan.sizes]
        true = _true_difference(truths[0] * plan.sizes[0], truths[1] * plan.sizes[1])
        pairs = (sample(truths, plan, rng) for _ in range(samples))
        found = [adjusted_difference(a, b) for a, b in pairs]
        covered = np.mean([one.low <= true <= one.high for one in found])
        yield "Adjusted difference", f"{size} categories, {plan}", float(covered)
