"""How often each pattern is named, in samples from truths where it is strong."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks.findings.pages import stated
from benchmarks.findings.samples import Plan, sample
from measures.presentation.finding import Case, Finding, Kind
from measures.result import Floats
from measures.table.about import About

_SIZES = (4, 5, 6)
_STRONG = 4.0
"""Standard errors between 0 and the contrast that defines a pattern. That sets the sample size."""
_FOR_A_LEAN = 600  # subjects; whether a lean disappears is no single contrast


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


def _subjects(cells: Floats, value: float, gradient: Floats) -> int:
    """How many put a contrast with this value and gradient ``_STRONG`` errors from 0."""
    spread = (cells * gradient**2).sum() - (cells * gradient).sum() ** 2
    return round(_STRONG**2 * spread / value**2)


def _for_variances(cells: Floats) -> int:
    steps = np.arange(len(cells))
    before, after = ((steps - margin @ steps) ** 2 for margin in (cells.sum(1), cells.sum(0)))
    gradient = after - before[:, None]
    return _subjects(cells, (cells * gradient).sum(), gradient)


def _for_people_and_steps(cells: Floats) -> int:
    """Enough for the weaker of the two."""
    steps = _steps(len(cells))
    return max(_subjects(cells, (cells * x).sum(), x) for x in (steps, np.sign(steps)))


def _for_agreement(cells: Floats) -> int:
    """The contrast is the share in agreement minus that by chance; its error is under chance."""
    rows, columns = cells.sum(1), cells.sum(0)
    gradient = np.eye(len(cells)) - columns[:, None] - rows
    return _subjects(np.outer(rows, columns), cells.trace() - rows @ columns, gradient)


class Pattern(NamedTuple):
    truth: Callable[[int, np.random.Generator], Floats]
    subjects: Callable[[Floats], int]
    page: str
    named: Callable[[Finding], bool]
    kind: str = ""


def _signed(kind: Kind, sign: int) -> Callable[[Finding], bool]:
    return lambda one: one.kind is kind and one.sign == sign


def _lean(truth: Callable[[int, np.random.Generator], Floats], case: Case) -> Pattern:
    return Pattern(truth, lambda _: _FOR_A_LEAN, "Leave one out", lambda one: one.case is case)


PATTERNS = {
    "Spread out": Pattern(_spreading, _for_variances, "Overview", _signed(Kind.SPREAD, 1)),
    "Drew together": Pattern(_gathering, _for_variances, "Overview", _signed(Kind.SPREAD, -1)),
    "People against the mean": Pattern(
        _opposed, _for_people_and_steps, "Overview", _signed(Kind.OPPOSED, 1)
    ),
    "Raters disagree": Pattern(
        _disagreeing, _for_agreement, "Overview", _signed(Kind.AGREEMENT, -1), "raters"
    ),
    "A lean disappears": _lean(_drained, Case.DISAPPEARS),
    "A lean reverses": _lean(partial(_drained, back=3.0), Case.REVERSES),
}


def run(samples: int, rng: np.random.Generator) -> Iterator[tuple[str, str, float]]:
    for (name, pattern), size in product(PATTERNS.items(), _SIZES):
        cells, hits = pattern.truth(size, rng), 0
        plan = Plan((pattern.subjects(cells),))
        for _ in range(samples):
            table = sample([cells], plan, rng)[0].replace(about=About(pattern.kind))
            found = stated(pattern.page, table, "calibrated")
            hits += any(one.clear and pattern.named(one) for one in found)
        yield name, f"{size} categories, {plan}", hits / samples
