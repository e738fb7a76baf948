"""python -m benchmarks.scores {intervals,pages} [--samples N] [--seed N]

How often the intervals in points cover the truth, and how often the Overview and Compare assert a
finding about scores that did not change.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.special import ndtri

from benchmarks.findings.pages import asserts, stated, stated_of_groups
from benchmarks.findings.samples import Plan
from benchmarks.rates import run_part
from measures import Table, adjusted_difference, mean_change
from measures.inference.change import Change
from measures.inference.mean_change import ROUGH
from measures.presentation.blocks import findings_in
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare
from measures.result import Floats
from measures.studies.adjusted import PILED_UP, UNEVEN
from measures.studies.means import change_difference
from measures.table.about import About
from measures.table.design_estimation import Subjects, designs_of

Shape = Callable[[Floats], Floats]
SHAPES: dict[str, Shape] = {
    "normal": lambda z: np.round(30 + 8 * z).clip(0, 60),
    "skewed": lambda z: np.round(8 * np.exp(0.6 * z)).clip(0, 63),  # skewness about 2
    "ceiling": lambda z: np.round(27 + 6 * z).clip(0, 30),  # a third start at the top
}
"""Each turns a standard normal trait into a score."""
_EFFECT = 0.5  # of the trait's standard deviation, in the first group
_LASTING, _OF_CLUSTER = 0.6, 0.1  # shares of the trait's variance
_WEIGHT_SPREAD = np.log(1 + 0.7**2) ** 0.5  # of log weights, for a coefficient of variation of 0.7
_TRAIT = ndtri((np.arange(1_000_000) + 0.5) / 1_000_000)

_ONE_GROUP = (
    Plan((15,)),
    Plan((30,)),
    Plan((100,)),
    Plan((15,), weighted=True),
    Plan((60,), weighted=True),
    Plan((200,), clusters=20),
)
_TWO_GROUPS = (
    Plan((15, 15)),
    Plan((50, 50)),
    Plan((15, 30)),
    Plan((15, 60)),
    Plan((60, 15)),
    Plan((30, 120)),
    Plan((15, 15), weighted=True),
    Plan((60, 60), weighted=True),
    Plan((100, 100), clusters=20, by_cluster=True),
)
_COMPARED = (
    (Plan((15, 15)), "random"),
    (Plan((15, 60)), "random"),
    (Plan((30, 30, 30)), "random"),
    (Plan((30, 30)), "random-earlier"),
    (Plan((15, 15)), ""),
    (Plan((15, 60)), ""),
    (Plan((50, 50)), ""),
    (Plan((60, 60), weighted=True), ""),
    (Plan((100, 100), clusters=20, by_cluster=True), ""),
)
_WAVES = ((Plan((15,)), 3), (Plan((40, 40)), 4))


def sample(
    shape: Shape, plan: Plan, rng: np.random.Generator, effect: float = 0.0, waves: int = 2
) -> list[Table]:
    """Draw one table for each group and step. Only the first group feels the ``effect``.

    A cluster shifts all its members anew on each occasion, so that they also change together.
    """
    groups = np.repeat(np.arange(len(plan.sizes)), plan.sizes)
    n, shared = len(groups), _OF_CLUSTER if plan.clusters else 0.0
    trait = _LASTING**0.5 * rng.normal(size=n)
    trait = trait + (1 - _LASTING - shared) ** 0.5 * rng.normal(size=(waves, n))
    clusters = None
    if plan.clusters:
        kinds = len(plan.sizes) if plan.by_cluster else 1
        clusters = rng.integers(plan.clusters // kinds, size=n) * kinds + groups % kinds
        trait += shared**0.5 * rng.normal(size=(waves, plan.clusters))[:, clusters]
    trait[1:] += effect * (groups == 0)
    values, places = np.unique(shape(trait), return_inverse=True)
    places, size = places.reshape(waves, n), len(values)
    labels, names = [f"{x:g}" for x in values], [f"Group {k + 1}" for k in range(len(plan.sizes))]
    about = About(score="yes")  # a small sample at a ceiling may use few values
    if waves == 2 and not (plan.weighted or plan.clusters):
        counts = np.zeros((len(names), size, size))
        np.add.at(counts, (groups, *places), 1)
        return [Table(x, labels, name=y, about=about) for x, y in zip(counts, names, strict=True)]
    weights = rng.lognormal(0, _WEIGHT_SPREAD, n) if plan.weighted else None
    subjects = Subjects(list(places), groups, weights=weights, strata=None, clusters=clusters)
    return [
        Table(x.counts(size), labels, name=f"{x.group} {x.waves}", design=x, about=about)
        for x in designs_of(subjects, size, names)
    ]


def _covers(change: Change, truth: float) -> tuple[bool, bool]:
    """Tell whether it covers, and whether it has a caution. No interval counts as a miss."""
    cautioned = any(note in change.notes for note in (ROUGH, UNEVEN, PILED_UP))
    return change.low <= truth <= change.high, cautioned


def intervals(samples: int, rng: np.random.Generator) -> Iterator[tuple[str, str, float]]:
    """Give each interval's coverage. The groups start alike, so all have one true value."""
    for (name, shape), plan in product(SHAPES.items(), _ONE_GROUP + _TWO_GROUPS):
        truth = float(shape(_TRAIT + _EFFECT).mean() - shape(_TRAIT).mean())
        results: dict[str, list[tuple[bool, bool]]] = {}
        for _ in range(samples):
            tables = sample(shape, plan, rng, _EFFECT)
            changes: dict[str, Change]
            if len(tables) == 1:
                changes = {"mean_change": mean_change(tables[0])}
            else:
                changes = {
                    "adjusted_difference": adjusted_difference(
                        tables[0], tables[1], scores="values"
                    ),
                    "change_difference": change_difference(tables[0], tables[1]),
                }
            for method, change in changes.items():
                results.setdefault(method, []).append(_covers(change, truth))
        for method, own in results.items():
            covered, cautioned = np.mean(own, axis=0)
            yield method, f"{name}, {plan}; {cautioned:.0%} have a caution", covered


def pages(samples: int, rng: np.random.Generator) -> Iterator[tuple[str, str, float]]:
    """Give the share of samples in which a page asserts a finding, when nothing changed."""
    for name, shape in SHAPES.items():
        for plan in _ONE_GROUP:
            tables = (sample(shape, plan, rng)[0] for _ in range(samples))
            hits = sum(asserts(stated("Overview", table, "calibrated")) for table in tables)
            yield "Overview", f"{name}, {plan}", hits / samples
        for plan, assigned in _COMPARED:
            hits = 0
            for _ in range(samples):
                drawn = sample(shape, plan, rng)
                groups = [x.replace(about=replace(x.about, assigned=assigned)) for x in drawn]
                hits += asserts(stated_of_groups(groups, "calibrated"))
            yield "Compare, groups", f"{name}, {plan}, {assigned or 'not stated'}", hits / samples
        for plan, waves in _WAVES:
            views = (View(tuple(sample(shape, plan, rng, waves=waves))) for _ in range(samples))
            hits = sum(asserts(findings_in(build(compare.waves, view).blocks)) for view in views)
            yield "Compare, waves", f"{name}, {plan}, {waves} waves", hits / samples


_PARTS = {"intervals": (intervals, 2000, "at least 92%"), "pages": (pages, 200, "at most 10%")}


if __name__ == "__main__":
    run_part(_PARTS, __doc__)
