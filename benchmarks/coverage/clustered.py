"""The surveys that the benchmark samples: clusters that move together, and milder designs."""

import numpy as np

from benchmarks.coverage.surveys import Survey, scaled, stepping
from benchmarks.coverage.truths import Case, named, random_cells, rotation
from measures.result import Floats

_TYPES = 120
"""Of cluster in a generated population: enough to pass for a continuum, in up to 4 strata."""
_KINDS = ("step", "lean", "step", "two leans", "starts", "any cell")
_STRATA = {8: 1, 15: 3, 30: 2, 100: 4}
"""The numbers of clusters, each with the number of strata that it has if it is stratified."""
_SIZES = (2, 3, 4, 5, 6, 7, 8)


def _case(name: str, survey: Survey, n: int, measures: tuple[str, ...], dropped: int) -> Case:
    return Case(name, survey.cells, n, n, measures, dropped, survey)


def moving_together(clusters: int = 30) -> Survey:
    """Seven even categories; 70% of a cluster take its step of +2, +1, −1 or −2 (3 : 3 : 2 : 2)."""
    return Survey(stepping(np.eye(7), [2, 2, 2, 1, 1, 1, -1, -1, -2, -2], 0.7), clusters)


def known() -> list[Case]:
    """Surveys that shaped the method."""
    rng, japan, pain = np.random.default_rng(0), named("japan-occupation-1955"), named("pain")
    eight, even = named("japan-occupation8-1955"), np.ones((6, 6)) + 6 * np.eye(6)
    heavy = 1 + 4 * np.tri(4, k=-1)
    rows = (
        ("steps, 30 clusters", moving_together(), 3000, "mh-ordinal s omega psi cpmh"),
        ("steps, 10 clusters", moving_together(10), 500, "mh-ordinal s-ordinal mh upsilon"),
        ("even steps", Survey(stepping(even, [2, 1, -1, -2], 0.5), 20), 2000, "s mh qs cps"),
        ("leans", Survey(_types("lean", japan, rng), 40, 4), 4000, "s ps mh qs omega"),
        ("starts", Survey(_types("starts", pain, rng), 20), 1000, "s mh-ordinal clmh psi"),
        ("any cell", Survey(_types("any cell", eight, rng), 12), 1200, "s mh qs"),
        ("idle clusters", Survey(scaled(eight, np.ones((1, 1, 1))), 10), 600, "s mh-ordinal psi"),
        ("weights", Survey(scaled(japan, 1 / heavy[None]), 0, weights=heavy), 400, "s mh ls psi"),
    )
    return [_case(name, survey, n, tuple(text.split()), 1) for name, survey, n, text in rows]


def generated(seed: int) -> list[Case]:
    """Every kind of cluster at every number of clusters, then two surveys with weights alone.

    Strata, weights, uneven sizes and a symmetric population are each dealt to some at random.
    """
    rng = np.random.default_rng(seed)
    plans = [(kind, count) for count in _STRATA for kind in _KINDS] + [("any cell", 0)] * 2
    sizes = rng.permutation(np.resize(_SIZES, len(plans))).tolist()
    cases = []
    for k, ((kind, count), size) in enumerate(zip(plans, sizes, strict=True)):
        cells = random_cells(size, str(rng.choice(["dense", "sparse", "zeros"])), rng)
        types, words = _types(kind, cells, rng), [kind, f"{count} clusters"] if count else []
        symmetric = rng.random() < 0.25
        if symmetric:
            types = np.stack([types, types.swapaxes(1, 2)], axis=1).reshape(-1, size, size)
            words.append("symmetric")
        survey = Survey(types, count, uneven=bool(count and rng.random() < 0.5))
        if _STRATA.get(count, 1) > 1 and rng.random() < 0.4:
            survey = survey._replace(strata=_STRATA[count])
            words.append("strata")
        if not count or rng.random() < 0.4:
            weights = rng.lognormal(0, 0.4, (size, size))
            survey = survey._replace(weights=(weights + weights.T) / 2 if symmetric else weights)
            words.append("weights")
        n = (count or 15) * int(np.exp(rng.uniform(np.log(10), np.log(150))))
        name = f"{size}×{size} {', '.join(words)}"
        cases.append(_case(name, survey, n, rotation(k, survey.cells), int(rng.integers(size))))
    return cases


def _types(kind: str, cells: Floats, rng: np.random.Generator) -> Floats:
    """Tables that vary about ``cells``, by an amount that is drawn too."""
    size, order = len(cells), np.arange(len(cells))
    direction = np.sign(order - order[:, None])
    first, second = rng.normal(0, rng.uniform(0.5, 1.2), (2, _TYPES, 1, 1))
    if kind == "step":
        steps = rng.choice([-2, -1, 0, 1, 2, 3], _TYPES, p=rng.dirichlet([3, 4, 2, 4, 3, 1]))
        return stepping(cells, steps.tolist(), rng.uniform(0.3, 0.9))
    if kind == "lean":
        return scaled(cells, np.exp(first * direction))
    if kind == "two leans":  # along the scale, and towards its middle
        outward = np.abs(order - (size - 1) / 2)
        return scaled(cells, np.exp(first * direction + second * (outward[:, None] - outward)))
    if kind == "starts":
        return scaled(cells, rng.gamma(1.0, size=(_TYPES, size, 1)))
    # A Dirichlet distribution, with an intraclass correlation from 0.03 to 0.2.
    shapes = cells / cells.sum() * rng.uniform(4, 30)
    return scaled(np.ones_like(cells), rng.standard_gamma(shapes, (_TYPES, size, size)))
