"""Levels and coverage: python -m benchmarks.studies {surveys,groups,waves} [--samples] [--seed]

The seed draws the truths as well as the samples.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np

import measures
from measures import Table
from measures.result import Floats
from measures.table.design_estimation import Subjects, designs_of

SLOW = ("", "", False)
"""What follows this is checked on a quarter of the samples."""
Results = Iterator[tuple[str, str, bool]]
"""The kind of check, its name, and whether it erred."""


class Plan(NamedTuple):
    n: int
    weighted: bool = False
    clusters: int = 0
    strata: int = 0


PLANS = {
    "weights, n 150": Plan(150, True),
    "weights, n 1,000": Plan(1000, True),
    "20 clusters, n 400": Plan(400, clusters=20),
    "20 clusters and weights, n 1,500": Plan(1500, True, 20),
    "60 clusters in 6 strata and weights, n 600": Plan(600, True, 60, 6),
}


def truth_of(size: int, rng: np.random.Generator, tilt: float) -> Floats:
    steps = np.arange(size) - np.arange(size)[:, None]
    base = rng.gamma(4, size=(size, size))
    cells = (base + base.T) * 0.45 ** np.abs(steps) * np.exp(tilt * np.sign(steps))
    return cells / cells.sum()


def tables_of(answers: list[np.ndarray], groups: np.ndarray, plan: Plan, where: np.ndarray,
              size: int, rng: np.random.Generator) -> list[Table]:  # fmt: skip
    """Weights have a coefficient of variation of 0.7."""
    subjects = Subjects(
        answers,
        groups,
        weights=rng.lognormal(0, np.log(1.49) ** 0.5, plan.n) if plan.weighted else None,
        strata=where % plan.strata if plan.strata else None,
        clusters=where if plan.clusters else None,
    )
    designs = designs_of(subjects, size, [str(k) for k in range(groups.max() + 1)])
    return [Table(design.counts(size), design=design) for design in designs]


def drawn(cells: Floats, plan: Plan, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Each subject's cell and cluster. Clusters differ in size, and have an ICC of 0.05."""
    count = plan.clusters or 1
    where = np.r_[np.arange(count), rng.choice(count, plan.n - count, p=rng.dirichlet([6] * count))]
    own = rng.dirichlet(19 * cells.ravel(), count) if plan.clusters else cells.reshape(1, -1)
    chosen = (rng.random((plan.n, 1)) > own.cumsum(1)[where]).sum(1)
    return np.minimum(chosen, cells.size - 1), where


def survey(truth: Floats, plan: Plan, rng: np.random.Generator, split: float = 0) -> list[Table]:
    cells, where = drawn(truth, plan, rng)
    groups = (np.arange(plan.n) % round(1 / split) == 0) * 1 if split else np.zeros(plan.n, int)
    return tables_of(list(np.divmod(cells, len(truth))), groups, plan, where, len(truth), rng)


def one_table(null: Floats, truth: Floats, plan: Plan, rng: np.random.Generator) -> Results:
    (table,) = survey(null, plan, rng)
    for test in ("bowker", "stuart-maxwell", "bhapkar", "marginal-trend"):
        yield "test", test, measures.run_test(table, test).p_value < 0.05
    yield "test", "share", measures.share_changes(table)["p_value"][0] < 0.05
    for model in ("s", "cs", "qs", "mh"):
        yield "model", model, measures.fit(table, model).p_value < 0.05
    (table,), true = survey(truth, plan, rng), Table(truth, n=10**6)
    found, value = measures.estimate(table, "psi"), measures.estimate(true, "psi").value
    yield "interval", "psi wald", not found.low <= value <= found.high
    kappa, change = measures.kappa(table), measures.share_changes(table).iloc[0]
    yield "interval", "kappa", not kappa.low <= measures.kappa(true).value <= kappa.high
    yield "interval", "share", not change.low <= truth[:, 0].sum() - truth[0].sum() <= change.high
    _, _, low, high, _ = measures.fit(table, "cs").ratios[0]
    yield "interval", "τ", not low <= measures.fit(true, "cs").ratios[0].estimate <= high
    yield SLOW
    for name in ("mh", "mh-ordinal", "s", "pmh", "psi"):
        found = measures.estimate(table, name, interval="calibrated")
        value = measures.estimate(true, name).value
        yield "calibrated interval", name, not found.low <= value <= found.high
    region = measures.region(table, interval="calibrated")
    yield "calibrated interval", "region", not region.contains(measures.region(true).center)


def same_in_all(tables: list[Table], separate: bool = True) -> Results:
    for test in ("equal-change", "adjusted", "adjusted-trend"):
        if separate or test == "equal-change":
            yield "test", test, measures.run_joint_test(tables, test).p_value < 0.05
    yield "test", "psi wald", measures.compare_all(tables, "psi").p_value < 0.05
    for model in ("cs", "qs"):
        yield "model", f"joint {model}", measures.fit_joint(tables, model).p_value < 0.05
    yield SLOW
    for name in ("psi", "s", "mh"):
        found = measures.compare_all(tables, name, interval="calibrated")
        yield "calibrated test", name, found.p_value < 0.05


def groups(truth: Floats, sizes: tuple[int, ...], rng: np.random.Generator) -> Results:
    counts = (rng.multinomial(n, truth.ravel()).reshape(truth.shape) for n in sizes)
    return same_in_all([Table(x, shares=False) for x in counts])


def waves(null: Floats, plan: Plan, rng: np.random.Generator) -> Results:
    """Four waves of a stationary chain, so every step has the same table."""
    moves = null / null.sum(1, keepdims=True)
    paths = np.einsum("ab,bc,cd->abcd", null, moves, moves)
    cells, where = drawn(paths, plan, rng)
    answers = list(np.unravel_index(cells, paths.shape))
    tables = tables_of(answers, np.zeros(plan.n, int), plan, where, len(null), rng)
    yield "test", "equal-margins", measures.run_joint_test(tables, "equal-margins").p_value < 0.05
    yield from same_in_all(tables, separate=False)


def settings(part: str, rng: np.random.Generator) -> Iterator[tuple[str, Callable[[], Results]]]:
    def pair() -> tuple[Floats, Floats]:
        size = int(rng.integers(3, 6))
        return truth_of(size, rng, 0), truth_of(size, rng, rng.uniform(0.1, 0.6))

    if part == "surveys":
        for title, plan in PLANS.items():
            yield title, partial(one_table, *pair(), plan, rng)
    elif part == "groups":
        for sizes in ((25, 250), (100, 2000), (30, 60, 120, 500)):
            yield f"groups of {sizes}", partial(groups, pair()[1], sizes, rng)
        for title in ("weights, n 1,000", "20 clusters and weights, n 1,500"):
            domains = partial(survey, pair()[1], PLANS[title], rng, 0.2)
            yield f"groups of 1 : 4, {title}", partial(lambda draw: same_in_all(draw()), domains)
    else:
        for title, plan in [("n 40", Plan(40)), ("n 300", Plan(300)), *[*PLANS.items()][1:3]]:
            yield f"waves, {title}", partial(waves, pair()[0], plan, rng)


def rates(run: Callable[[], Results], samples: int) -> dict[tuple[str, str], float]:
    errors = defaultdict(list)
    for k in range(samples):
        results = takewhile(SLOW.__ne__, run()) if k % 4 else filter(SLOW.__ne__, run())
        for kind, name, erred in results:
            errors[kind, name].append(erred)
    return {check: float(np.mean(found)) for check, found in errors.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["surveys", "groups", "waves"])
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=2)
    given = parser.parse_args()
    print("How often a true null is rejected (at most 7.5%), or an interval misses (at most 8%)")
    for title, run in settings(given.part, np.random.default_rng(given.seed)):
        found = rates(run, given.samples)
        for kind in dict.fromkeys(kind for kind, _ in found):
            figures = (f"{name} {100 * x:.1f}" for (own, name), x in found.items() if own == kind)
            print(f"{title}; {kind}s: {', '.join(figures)}", flush=True)
