"""Maximum likelihood for log m_ijk = row_ik + column_jk + φ_k ψ_ij, by Fisher's scoring.

Each table's row and column terms are eliminated from the equations, so that a step costs one small
solve a table and one for ψ and φ. Tables are flattened to r² cells throughout.
"""

from typing import NamedTuple

import numpy as np

from measures.models.solution import ConvergenceError, deviances
from measures.result import Floats

MOST_STEPS = 400
_SETTLED = 1e-16  # the fall in G², a subject, that a further step would bring
_LONGEST_STEP = 3.0  # in the log of any fitted count
_RIDGE = 1e-12  # of the largest information; it holds still what the data do not determine


class Layers(NamedTuple):
    """A fit. Its counts are 0 wherever a row or a column is empty, or a cell is in every table."""

    fitted: Floats
    pattern: Floats
    """ψ, for each cell."""
    strengths: Floats
    """φ, for each table. Only their ratios have a meaning."""


def independent(counts: Floats) -> Floats:
    """Give each table's row total × column total / n."""
    rows, columns = counts.sum(2, keepdims=True), counts.sum(1, keepdims=True)
    return rows * columns / counts.sum((1, 2), keepdims=True)


def constant(counts: Floats) -> Layers:
    """Fit one pattern at one strength. The log likelihood is concave."""
    start = independent(counts) * counts.any(0)
    layers = Layers(start, np.zeros(counts[0].size), np.ones(len(counts)))
    return _climbed(counts, layers, free_strengths=False)


def unidiff(counts: Floats, start: Layers) -> Layers:
    """Fit one pattern at a strength for each table, from the fit at one strength."""
    layers = _climbed(counts, start, free_strengths=True)
    expected, observed = _on_strengths(counts, layers)
    if np.linalg.eigvalsh(observed).min() < -1e-6 * (1 + np.abs(expected).max()):
        raise ConvergenceError  # it has stopped at a saddle, as between two opposite patterns
    return layers


def shared_parameters(counts: Floats) -> int:
    """Count the odds ratios that the tables determine: (r − 1)² unless a row or column is empty."""
    possible = (independent(counts) > 0).astype(float)
    information = sum(_Margins.of(own).information for own in possible)
    return int((np.linalg.eigvalsh(information) > 1e-8).sum())


def log_covariance(counts: Floats, layers: Layers, *, robust: bool) -> Floats:
    """Give the covariance of log(φ_k / φ_1): the inverse of the expected information I on φ.

    That takes the fitted ψ for the true one. In sparse tables much of it is noise, which swells I
    but not the observed information H. The ``robust`` covariance is the sandwich H⁻¹ I H⁻¹.
    """
    phi = layers.strengths
    free = np.arange(len(phi)) != np.abs(phi).argmax()  # one is held still, to fix the scale
    expected, observed = (own[np.ix_(free, free)] for own in _on_strengths(counts, layers))
    slopes = np.diag(1 / phi)
    slopes[:, 0] -= 1 / phi[0]
    floor = _RIDGE * np.eye(len(expected))
    weights = np.linalg.solve((observed if robust else expected) + floor, slopes[:, free].T)
    return weights.T @ (expected + floor) @ weights


def _on_strengths(counts: Floats, layers: Layers) -> tuple[Floats, Floats]:
    """Give the expected and the observed information on φ, with ψ eliminated."""
    margins, cells = [_Margins.of(own) for own in layers.fitted], len(layers.pattern)
    information = _information(margins, layers, free_strengths=True)
    on_pattern, on_strengths = information[:cells, :cells], information[cells:, cells:]
    across, residuals = information[cells:, :cells], (counts - layers.fitted).reshape(-1, cells)
    left = np.array([own.left(x) for own, x in zip(margins, residuals, strict=True)])
    expected, observed = (
        on_strengths - x @ _solved(on_pattern, x.T) for x in (across, across - left)
    )
    return expected, observed


class _Margins(NamedTuple):
    """One table's row and column terms Z, at its fitted counts D."""

    counts: Floats
    projection: Floats
    """Z (Zᵀ D Z)⁻ Zᵀ, which turns residuals into the step of the row and column terms."""

    @classmethod
    def of(cls, fitted: Floats) -> "_Margins":
        unit, ones = np.eye(len(fitted)), np.ones((len(fitted), 1))
        terms, counts = np.hstack([np.kron(unit, ones), np.kron(ones, unit)]), fitted.ravel()
        inverse = np.linalg.pinv((terms.T * counts) @ terms, 1e-13, hermitian=True)
        return cls(counts, terms @ inverse @ terms.T)

    @property
    def information(self) -> Floats:
        """Give the information on the cells' log counts that the margins leave."""
        return np.diag(self.counts) - self.counts[:, None] * self.projection * self.counts

    def left(self, residuals: Floats) -> Floats:
        """Give the part of the residuals that the margins cannot take up."""
        return residuals - self.counts * (self.projection @ residuals)


def _information(margins: list[_Margins], layers: Layers, free_strengths: bool) -> Floats:
    """Give the expected information on ψ, and then on φ if that is free."""
    each = [own.information for own in margins]
    on_pattern = sum(phi**2 * own for phi, own in zip(layers.strengths, each, strict=True))
    if not free_strengths:
        return np.asarray(on_pattern)
    pulls = np.array([own @ layers.pattern for own in each])
    across = pulls * layers.strengths[:, None]
    return np.block([[on_pattern, across.T], [across, np.diag(pulls @ layers.pattern)]])


def _solved(information: Floats, scores: Floats) -> Floats:
    ridge = _RIDGE * (information.diagonal().max() or 1.0)
    return np.linalg.solve(information + ridge * np.eye(len(information)), scores).astype(float)


def _climbed(counts: Floats, layers: Layers, free_strengths: bool) -> Layers:
    cells = counts[0].size
    for _ in range(MOST_STEPS):
        margins = [_Margins.of(own) for own in layers.fitted]
        residuals = (counts - layers.fitted).reshape(len(counts), cells)
        left = np.array([own.left(x) for own, x in zip(margins, residuals, strict=True)])
        scores = layers.strengths @ left
        if free_strengths:
            scores = np.r_[scores, left @ layers.pattern]
        step = _solved(_information(margins, layers, free_strengths), scores)
        by_pattern = step[:cells]
        by_strength = step[cells:] if free_strengths else np.zeros(len(counts))
        tied = np.outer(layers.strengths, by_pattern) + np.outer(by_strength, layers.pattern)
        changes = tied + np.array(
            [
                own.projection @ (x - own.counts * t)
                for own, x, t in zip(margins, residuals, tied, strict=True)
            ]
        )
        if (changes * residuals).sum() < _SETTLED * counts.sum():
            return layers
        layers = _downhill(counts, layers, changes, by_pattern, by_strength)
    raise ConvergenceError


def _downhill(
    counts: Floats, layers: Layers, changes: Floats, by_pattern: Floats, by_strength: Floats
) -> Layers:
    """Take as much of a step as lowers G². ``changes`` are in the log counts, to first order."""
    possible = layers.fitted > 0
    linear = np.where(possible, changes.reshape(counts.shape), 0)
    square = np.where(possible, np.outer(by_strength, by_pattern).reshape(counts.shape), 0)
    length = min(1.0, _LONGEST_STEP / max(np.abs(linear).max(), np.sqrt(np.abs(square).max())))
    most = deviances(counts, layers.fitted).sum() + 1e-14 * counts.sum()  # with its rounding
    for _ in range(40):
        fitted = layers.fitted * np.exp(length * linear + length**2 * square)
        if deviances(counts, fitted).sum() <= most:
            pattern = layers.pattern + length * by_pattern
            return Layers(fitted, pattern, layers.strengths + length * by_strength)
        length /= 2
    raise ConvergenceError
