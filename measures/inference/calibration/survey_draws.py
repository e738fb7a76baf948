"""Random tables that vary as a survey's do.

Each cell, or each pair's split, is drawn as for a simple sample but in its own units. Its draws are
then put in the order of correlated normal ones (a Gaussian copula), which ties the cells together
and yet leaves each one's distribution, zeros included, as it was.
See docs/intervals.md, "Surveys", steps 2 and 3.
"""

import numpy as np

from measures.definitions.pairs import upper_cells
from measures.inference.calibration.dependence import Dependence, Links
from measures.inference.calibration.draws import RANKS, Draws
from measures.result import Floats


class SurveyDraws(Draws):
    dependence: Dependence

    def __init__(self, counts: Floats, seed: int, dependence: Dependence) -> None:
        super().__init__(counts, seed)
        self.dependence = dependence
        self._identity += (dependence.identity,)

    def _free_samples(self, truth: Floats, count: int, rng: np.random.Generator) -> Floats:
        units = self.dependence.cell_units[..., None]
        return self._tied_cells(
            units * rng.poisson(truth[..., None] / units, (*truth.shape, count))
        )

    def _samples_with_totals(self, truth: Floats, count: int, rng: np.random.Generator) -> Floats:
        i, j = upper_cells(len(truth))
        totals = (self.counts[i, j] + self.counts[j, i])[:, None]
        trials = np.maximum(np.rint(totals / self.dependence.pair_units[i, j, None]), 1)
        chances = np.minimum(truth[i, j, None] / np.where(totals > 0, totals, 1), 1)
        shares = rng.binomial(trials.astype(np.int64), chances, (len(i), count)) / trials
        shares = self._tied("pairs", self.dependence.pair_links, shares)
        tables = np.zeros((*truth.shape, count))
        tables[i, j], tables[j, i] = totals * shares, totals * (1 - shares)
        return tables

    def _dirichlet(self, prior: float, count: int, rng: np.random.Generator) -> Floats:
        units = self.dependence.cell_units[..., None]
        shapes = self.counts[..., None] / units + prior
        return self._tied_cells(units * rng.standard_gamma(shapes, (*self.counts.shape, count)))

    def _tied_cells(self, tables: Floats) -> Floats:
        flat = tables.reshape(self.counts.size, -1)
        return self._tied("cells", self.dependence.cell_links, flat).reshape(tables.shape)

    def _tied(self, name: str, links: Links, draws: Floats) -> Floats:
        """Reorders the linked rows of ``draws`` in place."""
        count = draws.shape[1]
        ranks = self.kept(("ranks", name, count), lambda: links.ranks(count, self._rng(RANKS)))
        draws[links.places] = np.take_along_axis(np.sort(draws[links.places]), ranks, axis=1)
        return draws
