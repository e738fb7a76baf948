"""Limits for an arithmetic mean: the truths along a path under which the estimate is plausible."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from measures.definitions import Measure, gradients, values
from measures.definitions.scores import disagreement
from measures.definitions.triples import CONDITIONAL_TRIPLES, TRIPLES
from measures.inference.calibration.draws import Draws
from measures.inference.calibration.effort import Meter
from measures.inference.calibration.paths import Line
from measures.inference.calibration.quantiles import MARGIN, Plot, angle, from_angle
from measures.inference.delta import standard_error
from measures.result import Floats

_FLOOR = -0.5
"""An estimate below this normal score of its null distribution gets that score's upper limit.
Otherwise one that is small by luck would reject every truth."""


def simulated(measure: Measure, tables: Floats, lams: Floats, meter: Meter) -> Floats:
    """The measure on a stack of tables, as angles of shape (L, B)."""
    work = measure.pairs[0].count(tables.shape[-1]) * len(lams) + tables[0].size
    parts = [values(measure, tables[rows], lams).T for rows in meter.batches(len(tables), work)]
    return angle(np.concatenate(parts, axis=1), measure.signed)


def null_plot(measure: Measure, lams: Floats, draws: Draws, meter: Meter) -> Plot:
    """The estimates that a table of this size gives when every pair truly balances."""

    def plot() -> Plot:
        line = draws.line(measure)
        tables = draws.samples(line.table(line.null), line.conditional, 0)
        return Plot(simulated(measure, tables, lams, meter))

    return draws.kept(("null", measure, lams.tobytes()), plot)


class _Node(NamedTuple):
    """The true value at a node, and the estimates of samples from it, as angles."""

    truth: Floats
    plot: Plot

    @property
    def nbytes(self) -> int:
        return self.plot.nbytes


class Inversion:
    """Simulates the nodes of a path only as the search for a limit reaches them."""

    def __init__(
        self, measure: Measure, lams: Floats, null: Plot, draws: Draws, meter: Meter
    ) -> None:
        self._measure, self._lams, self._draws, self._meter = measure, lams, draws, meter
        self._path = draws.path(measure)
        self._nodes = {0: _Node(np.zeros(len(lams)), null)}

    def limits(self, estimate: Floats, scores: Floats) -> tuple[Floats, Floats]:
        """Each of shape (Z, L), for rising normal scores."""
        seen, null, z = angle(estimate), self._nodes[0][1], scores[:, None] * MARGIN
        low = self._crossing(seen, z, wanted=null.score(seen) > z)
        floor = null.quantile(np.maximum(_FLOOR, -0.7 * z[:, 0]))
        bounded = np.broadcast_to((estimate < 1) & (not self._all_one_way()), low.shape)
        high = self._crossing(np.fmax(seen, floor), -z, wanted=bounded)
        high = np.minimum.accumulate(np.where(high > low, high, np.pi / 2)[::-1])[::-1]
        high = np.fmax(from_angle(high), self._with_true_zeros(z))
        known = self._known_share()
        return known * from_angle(low), np.minimum(known * high + (1 - known), 1)

    @np.errstate(divide="ignore", invalid="ignore")
    def _with_true_zeros(self, z: Floats) -> Floats | float:
        """The upper limits at negative λ, if the moves that were never seen never happen.

        No sample tells a rare move from an impossible one, yet near λ = −1 the first scores about 0
        and the second 1. The path takes such moves for rare. If they are impossible the estimate is
        no longer mostly bias, so this is Wald's limit, less a bias that fades as λ falls to −1.
        """
        counts, lams = self._draws.counts, self._lams
        a, b, _ = self._measure.pairs[0].masses(counts)
        if lams.min() >= 0 or ((a == 0) == (b == 0)).all():
            return 0.0
        value, gradient = gradients(self._measure, counts, lams)
        se = standard_error(self._measure, counts, value, gradient)
        if dependence := self._draws.dependence:
            variance = (gradient * dependence.times(counts, gradient)).sum((1, 2))
            se = np.where(np.isnan(se), np.nan, np.sqrt(np.maximum(variance, 0)))
        wald = from_angle(angle(value) + z * se / np.sqrt(4 * value * (1 - value)))
        return (wald - (1 + lams) * from_angle(self._nodes[0][1].median())) * (lams < 0)

    def _known_share(self) -> float:
        """The least weight of the triples that were seen, in ``qs-power``; 1 for other measures.

        It weighs a pair of cells fully however rare they are, so a pair that is empty in the sample
        may give its triples any score.
        """
        counts = self._draws.counts
        if CONDITIONAL_TRIPLES not in self._measure.pairs:
            return 1.0
        totals = counts + counts.T
        shares = counts / (totals + (totals == 0))
        seen, at_most = TRIPLES.masses(shares), TRIPLES.masses(shares + (totals == 0))
        weights = seen.a + seen.b
        unknown = np.maximum(at_most.a, at_most.b)[weights == 0].sum()
        return float(weights.sum() / (weights.sum() + unknown))

    def _all_one_way(self) -> bool:
        """With no pair seen on both sides, one more subject can give ``eqs`` any value."""
        if self._measure.score is not disagreement:
            return False
        a, b, _ = self._measure.pairs[0].masses(self._draws.counts)
        return not (a * b).any()

    def _crossing(self, seen: Floats, scores: Floats, wanted: np.ndarray) -> Floats:
        """The truths at which the normal score of ``seen`` falls to ``scores``; 0 unless wanted.

        Each search walks from the path’s start, up or down, to the first node on the other side.
        """
        result, upper = np.zeros(wanted.shape), bool(scores[0, 0] < 0)
        if not wanted.any():
            return result

        def visit(node: int) -> tuple[Floats, Floats]:
            truth, plot = self._node(node)
            return np.broadcast_to(truth, wanted.shape), plot.score(seen) - scores

        first = visit(self._path.start)
        rising = first[1] > 0
        down, up = (
            range(self._path.start - 1, -1, -1),
            range(self._path.start + 1, self._path.last + 1),
        )
        for nodes, waiting in ((down, wanted & ~rising), (up, wanted & rising)):
            before, gap_before = first
            for node in nodes:
                if not waiting.any():
                    break
                truth, gap = visit(node)
                truth = np.where(rising, np.maximum(truth, before), truth)
                found = waiting & ((gap > 0) != rising)
                share = gap_before[found] / (gap_before[found] - gap[found])
                result[found] = before[found] + share * (truth[found] - before[found])
                waiting, before, gap_before = waiting & ~found, truth, gap
            result[waiting & rising] = np.pi / 2 if upper else before[waiting & rising]
        return result

    def _node(self, node: int) -> _Node:
        if node not in self._nodes:
            key = ("node", self._measure, self._lams.tobytes(), node)
            self._nodes[node] = self._draws.kept(key, lambda: self._simulate(node))
        return self._nodes[node]

    def _simulate(self, node: int) -> _Node:
        table, conditional = self._path[node], self._path.line.conditional
        truth, gradient = gradients(self._measure, table, self._lams)
        samples = self._draws.samples(table, conditional, node)
        angles = simulated(self._measure, samples, self._lams, self._meter)
        if conditional:
            normals = ndtri((np.arange(len(samples)) + 0.5) / len(samples))
            spread = _spread_from_totals(self._path.line, table, truth, gradient)
            angles += spread[:, None] * normals
        return _Node(angle(truth), Plot(angles))


def _spread_from_totals(line: Line, table: Floats, truth: Floats, gradient: Floats) -> Floats:
    """What draws that keep the totals n_ij + n_ji leave out: the delta-method error from those."""
    gradient = np.nan_to_num(gradient)
    if line.dependence:
        # Totals and splits may vary together, so this is the whole variance less the splits' own.
        slopes = np.array([gradient, line.with_totals_kept(table, gradient)])
        whole, splits = (slopes * line.dependence.times(table, slopes)).sum((2, 3))
        variance = np.maximum(whole - splits, 0)
    else:
        by_cell = gradient * table
        by_total = by_cell + by_cell.swapaxes(1, 2)
        variance = (by_total**2 / np.maximum(table + table.T, 1)).sum((1, 2)) / 2
    inside = (truth > 0) & (truth < 1)
    return np.sqrt(variance / np.where(inside, 4 * truth * (1 - truth), np.inf))
