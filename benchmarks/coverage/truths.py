"""The populations that the benchmark samples from."""

from typing import NamedTuple

import numpy as np

from benchmarks.coverage.surveys import Survey
from measures import MEASURES, Table, load_dataset
from measures.result import Floats

_SIZES = (2, 3, 4, 5, 6, 8, 10, 12)
_KINDS = ("dense", "sparse", "zeros")
_RATIOS = (1, 30, 5, 30)
_FAMILIES = ("mh pmh lmh", "s ps ls", "qs gqs eqs", "mh-ordinal cpmh clmh", "s-ordinal cps cls")
_OTHERS = [name for name in MEASURES if name not in " ".join(_FAMILIES).split()]
_STAGES = [
    [60, 20, 8, 4, 2],
    [14, 60, 20, 8, 4],
    [0, 14, 60, 20, 8],
    [0, 0, 14, 60, 20],
    [0, 0, 0, 14, 60],
]
_STEPS = np.subtract.outer(np.arange(5), np.arange(5))
MADE_UP = {
    "stages": _STAGES,
    "diagonal": np.select([_STEPS < 0, _STEPS > 0], [3, 1], 192),
    "two": [[40, 12], [3, 45]],
    "tiny": [[300, 90, 40, 3], [50, 250, 70, 1], [20, 40, 130, 2], [0.5, 1, 0.5, 2]],
    "gross": np.choose(np.abs(_STEPS), [100, 25, 0, 0, 3.5]),
    "pain": [[9, 1, 0, 0], [6, 8, 2, 0], [3, 7, 6, 1], [0, 2, 5, 4]],
}


class Case(NamedTuple):
    name: str
    cells: Floats
    n: int
    other_n: int
    """The size of the samples that the first is compared with."""
    measures: tuple[str, ...]
    dropped: int
    """The category that is left out."""
    survey: Survey | None = None
    """How it is sampled, unless that is simply at random."""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.n} and {self.other_n})"


def named(name: str) -> Floats:
    return np.array(MADE_UP[name], float) if name in MADE_UP else load_dataset(name).counts


def sample(cells: Floats, n: int, rng: np.random.Generator) -> Table:
    return Table(rng.multinomial(n, cells.ravel() / cells.sum()).reshape(cells.shape), shares=False)


def known() -> list[Case]:
    """Cases on which simpler methods fail, and which shaped this one."""
    rows = (
        ("japan-occupation-1955", 1866, 200, "mh pmh lmh psi omega", 3),
        ("japan-occupation-1955", 150, 1866, "qs gqs eqs upsilon", 0),
        ("japan-occupation-1975", 2338, 2338, "mh pmh mh-ordinal cpmh s psi", 1),
        ("japan-occupation8-1955", 300, 1866, "s qs mh pmh", 0),
        ("vision-women", 7477, 250, "omega psi-forward s-ordinal", 1),
        ("stages", 300, 3000, "s ps s-ordinal cps qs-power", 2),
        ("stages", 3000, 100, "s ps ls qs", 0),
        ("diagonal", 300, 3000, "mh mh-ordinal cpmh upsilon-forward", 0),
        ("two", 200, 2000, "mh s omega psi", 0),
        ("tiny", 200, 200, "mh pmh psi s", 3),
        ("gross", 120, 300, "mh-ordinal s psi", 0),
        ("pain", 54, 1620, "mh-ordinal cpmh clmh omega-reverse upsilon", 3),
    )
    return [Case(name, named(name), n, m, tuple(text.split()), k) for name, n, m, text, k in rows]


def generated(seed: int) -> list[Case]:
    """Every size in every kind, with n spread evenly on a log scale from 30 to 5,000."""
    rng = np.random.default_rng(seed)
    shapes = [(size, kind) for size in _SIZES for kind in _KINDS]
    sizes = rng.permutation(np.geomspace(30, 5000, len(shapes)).round().astype(int)).tolist()
    cases = []
    for k, ((size, kind), n) in enumerate(zip(shapes, sizes, strict=True), int(rng.integers(99))):
        cells, ratio = random_cells(size, kind, rng), _RATIOS[k % len(_RATIOS)]
        by_weight = np.argsort(cells.sum(0) + cells.sum(1))
        other_n = n // ratio if n >= 30 * ratio else n * ratio
        name = f"{size}×{size} {kind}"
        cases.append(Case(name, cells, n, other_n, rotation(k, cells), int(by_weight[-(k % 2)])))
    return cases


def rotation(turn: int, cells: Floats) -> tuple[str, ...]:
    """One family of three measures and two of the other measures, as far as they suit the table."""
    others = (_OTHERS[(2 * turn + j) % len(_OTHERS)] for j in (0, 1))
    names, table = [*_FAMILIES[turn % len(_FAMILIES)].split(), *others], Table(cells, shares=True)
    return tuple(name for name in names if MEASURES[name].suits(table))


def random_cells(size: int, kind: str, rng: np.random.Generator) -> Floats:
    """A symmetric table, tilted by a trend, by each category's pull and by noise, or not at all."""
    steps = np.subtract.outer(np.arange(size), np.arange(size))
    weights = rng.dirichlet(np.full(size, 8.0 if kind == "dense" else 2.0)) ** 0.5
    reach = size if kind == "dense" else rng.uniform(0.6, 0.6 + size / 4)
    cells = np.outer(weights, weights) * np.exp(-np.abs(steps) / reach)
    cells *= 1 + np.eye(size) * rng.uniform(0, 2 if kind == "dense" else 6)
    pull, noise = rng.normal(0, 0.4, size), rng.normal(0, 0.25, (size, size))
    tilt = rng.normal(0, 0.6) * np.sign(steps) + pull[:, None] - pull + noise - noise.T
    cells *= np.exp(rng.choice([0, 0.4, 1, 1, 1.5]) * tilt / 2)
    if kind == "zeros":
        never = (steps > 0) & (rng.random((size, size)) < 0.2 + 0.6 * steps / size)
        never[-1, 0] = True
        cells[never] = 0
    return cells / cells.sum()
