"""The two likelihoods that the linear models use, as functions of the linear predictor η."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, log_expit

from measures.models.solution import deviances
from measures.result import Floats
from measures.significance.mirror_pairs import Flags


class Binomial(NamedTuple):
    """η is the log odds of ``above`` against ``below``, given their total."""

    above: Floats
    below: Floats

    def rows(self, kept: Flags) -> "Binomial":
        return Binomial(self.above[kept], self.below[kept])

    def guess(self) -> tuple[Floats, Floats]:
        """A rough η from each row alone, and its weight."""
        above, below = self.above + 0.25, self.below + 0.25
        return np.log(above / below), above * below / (above + below)

    def slope_and_weight(self, eta: Floats) -> tuple[Floats, Floats]:
        up, down = expit(eta), expit(-eta)
        return self.above * down - self.below * up, (self.above + self.below) * up * down

    def deviance(self, eta: Floats) -> float:
        both, totals = np.array([eta, -eta]), self.above + self.below
        logs = np.log(totals) + log_expit(both)
        return float(deviances(np.array(self), totals * expit(both), logs).sum())

    def allows(self, moves: Floats) -> Flags:
        """Which moves of η (one a row) can go on for ever without lowering the likelihood."""
        return np.asarray(~((moves > 0) & (self.below > 0) | (moves < 0) & (self.above > 0)).any(1))


class Poisson(NamedTuple):
    """η is the log of a fitted count."""

    counts: Floats

    def rows(self, kept: Flags) -> "Poisson":
        return Poisson(self.counts[kept])

    def guess(self) -> tuple[Floats, Floats]:
        return np.log(self.counts + 0.25), np.ones_like(self.counts)

    def slope_and_weight(self, eta: Floats) -> tuple[Floats, Floats]:
        fitted = np.exp(np.minimum(eta, 300))
        return self.counts - fitted, fitted

    def deviance(self, eta: Floats) -> float:
        return float(deviances(self.counts, np.exp(np.minimum(eta, 300)), eta).sum())

    def allows(self, moves: Floats) -> Flags:
        return np.asarray(~((moves > 0) | (moves < 0) & (self.counts > 0)).any(1))


Likelihood = Binomial | Poisson
