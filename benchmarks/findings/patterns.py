"""How often each pattern is named, in samples from truths where it is strong."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from benchmarks.findings.pages import stated
from benchmarks.findings.samples import Plan, sample
from measures.presentation.finding import Case, Finding, Kind
from measures.result import Floats
from measures.table.about import About

_TRUTHS = 3  # for each pattern


def _from_rows(moves: Floats, rng: np.random.Generator) -> Floats:
    """Starts are nearly even; each row of ``moves`` is varied by about a tenth."""
    moves = moves * rng.lognormal(0, 0.1, moves.shape)
    return rng.dirichlet(np.full(len(moves), 60.0))[:, None] * moves / moves.sum(1, keepdims=True)


def _steps(size: int) -> Floats:
    return np.arange(size) - np.arange(size, dtype=float)[:, None]


def _spreading(size: int, rng: np.random.Generator) -> Floats:
    """A step away from the middle is five times as likely as one towards it."""
    away = np.abs(np.arange(size) - (size - 1) / 2)
    moves = np.where(away > away[:, None], 0.5, 0.1) * (np.abs(_steps(size)) == 1)
    return _from_rows(moves + 0.6 * np.eye(size), rng)


def _gathering(size: int, rng: np.random.Generator) -> Floats:
    return _spreading(size, rng).T.copy()


def _opposed(size: int, rng: np.random.Generator) -> Floats:
    """Most fall one step, while many in the two lowest categories leap to the top."""
    moves = 0.6 * (_steps(size) == -1) + 0.4 * np.eye(size)
    moves[0, -1], moves[1, -1] = 1.2, 0.4
    return _from_rows(moves, rng)


def _disagreeing(size: int, rng: np.random.Generator) -> Floats:
    """The raters agree a third as often as chance would have them."""
    stay = 1 / (3 * size)
    return _from_rows(np.where(np.eye(size), stay, (1 - stay) / (size - 1)), rng)


def _drained(size: int, rng: np.random.Generator, back: float = 1.0) -> Floats:
    """The last category empties into the rest, among which moves up are ``back`` times likelier."""
    noise = rng.lognormal(0, 0.1, (size, size))
    cells = (noise + noise.T) * 0.5 ** np.abs(_steps(size)) * np.where(_steps(size) > 0, back, 1)
    cells[-1, :-1], cells[:-1, -1] = 2.0 * back, 0.1
    return cells / cells.sum()


class Pattern(NamedTuple):
    truth: Callable[[int, np.random.Generator], Floats]
    n: int
    page: str
    named: Callable[[Finding], bool]
    kind: str = ""


def _influence(case: Case) -> Callable[[Finding], bool]:
    return lambda one: one.kind is Kind.INFLUENCE and one.case is case


PATTERNS = {
    "Spread out": Pattern(
        _spreading, 200, "Overview", lambda x: x.kind is Kind.SPREAD and x.sign > 0
    ),
    "Drew together": Pattern(
        _gathering, 200, "Overview", lambda x: x.kind is Kind.SPREAD and x.sign < 0
    ),
    "People against the mean": Pattern(_opposed, 800, "Overview", lambda x: x.kind is Kind.OPPOSED),
    "Raters disagree": Pattern(
        _disagreeing, 100, "Overview", lambda x: x.kind is Kind.AGREEMENT and x.sign < 0, "raters"
    ),
    "A lean disappears": Pattern(_drained, 600, "Leave one out", _influence(Case.DISAPPEARS)),
    "A lean reverses": Pattern(
        lambda size, rng: _drained(size, rng, 3.0), 600, "Leave one out", _influence(Case.REVERSES)
    ),
}


def run(samples: int, rng: np.random.Generator) -> Iterator[tuple[str, str, float]]:
    for name, pattern in PATTERNS.items():
        for size in range(4, 4 + _TRUTHS):
            cells, plan, hits = pattern.truth(size, rng), Plan((pattern.n,)), 0
            for _ in range(samples):
                table = sample([cells], plan, rng)[0].replace(about=About(pattern.kind))
                found = stated(pattern.page, table, "calibrated")
                hits += any(one.clear and pattern.named(one) for one in found)
            yield name, f"{size} categories, {plan}", hits / samples
