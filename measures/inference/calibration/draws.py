"""The random tables of one calibration, shared among its measures and values of λ."""

from collections.abc import Callable, Hashable

import numpy as np

from measures.definitions.pairs import upper_cells
from measures.inference.calibration import effort
from measures.inference.calibration.paths import Line, with_unseen
from measures.result import Floats

_KEPT_BYTES = 32e6


class Draws:
    """Each stack (B, r, r) has a seed of its own, so what else was drawn never changes it."""

    def __init__(self, counts: Floats, seed: int) -> None:
        self.counts, self._seed = counts, seed
        self._lines: dict[str, Line] = {}
        self._kept: dict[Hashable, Floats] = {}

    def line(self, model: str) -> Line:
        if model not in self._lines:
            self._lines[model] = Line(self.counts, model)
        return self._lines[model]

    def samples(self, truth: Floats, conditional: bool, node: int) -> Floats:
        """Samples from a table of expected counts on a path."""
        draw = _binomial if conditional else _poisson
        count = effort.draws_at_node(len(truth))
        key = (truth.tobytes(), conditional, node)
        return self._stack(key, lambda: draw(truth, count, self._rng(1, node)))

    def truths(self, prior: float | None = None, count: int | None = None) -> Floats:
        """Tables from the Dirichlet distribution of the counts plus ``prior`` (not rescaled)."""
        shape = (*self.counts.shape, count or effort.resamples(len(self.counts)))
        weights = (self.counts + prior if prior else with_unseen(self.counts))[..., None]
        return self._stack((prior, count), lambda: self._rng(2).standard_gamma(weights, shape))

    def _rng(self, *stream: int) -> np.random.Generator:
        return np.random.default_rng([self._seed, *stream])

    def _stack(self, key: Hashable, draw: Callable[[], Floats]) -> Floats:
        """``draw`` fills one cell at a time, which lets the generator reuse its set-up."""
        if key in self._kept:
            return self._kept[key]
        stack = np.ascontiguousarray(draw().transpose(2, 0, 1), dtype=float)
        if stack.nbytes + sum(kept.nbytes for kept in self._kept.values()) <= _KEPT_BYTES:
            self._kept[key] = stack
        return stack


def _poisson(truth: Floats, count: int, rng: np.random.Generator) -> Floats:
    """No measure depends on a table's total, so independent cells stand in for a multinomial."""
    return rng.poisson(truth[..., None], (*truth.shape, count)).astype(float)


def _binomial(truth: Floats, count: int, rng: np.random.Generator) -> Floats:
    i, j = upper_cells(len(truth))
    totals = np.rint(truth[i, j] + truth[j, i])[:, None]
    shares = np.minimum(truth[i, j][:, None] / np.maximum(totals, 1), 1)
    above = rng.binomial(totals.astype(np.int64), shares, (len(i), count))
    tables = np.zeros((*truth.shape, count))
    tables[i, j], tables[j, i] = above, totals - above
    return tables
