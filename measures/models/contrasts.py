"""The directions in which a table can miss a model, whose design effects correct its test.

Each function takes the table and its fitted counts, and gives gradients of shape (m, r, r).
"""

from collections.abc import Callable

import numpy as np

from measures.models.logits import Build
from measures.result import Floats
from measures.significance.mirror_pairs import filled_pairs, off_diagonal
from measures.significance.rao_scott import margin_contrasts
from measures.table import Table

Contrasts = Callable[[Table, Floats], Floats]


def _beyond(design: Floats) -> Floats:
    """Rows that span what is orthogonal to the columns of a design."""
    if not design.size:
        return np.eye(len(design))
    axes, sizes, _ = np.linalg.svd(design)
    return axes[:, int((sizes > 1e-9 * sizes.max()).sum()) :].T


def of_logits(build: Build, table: Table, fitted: Floats) -> Floats:
    pairs = filled_pairs(table.counts)
    above, below = fitted[pairs.first, pairs.second], fitted[pairs.second, pairs.first]
    inner = above * below > 0
    rows = _beyond(build(table, pairs).matrix[inner])
    found = np.zeros((len(rows), table.size, table.size))
    found[:, pairs.first[inner], pairs.second[inner]] = rows / above[inner]
    found[:, pairs.second[inner], pairs.first[inner]] = -rows / below[inner]
    return found


def of_independence(table: Table, fitted: Floats, *, movers_only: bool) -> Floats:
    identity = np.eye(table.size)
    modelled = off_diagonal(fitted) if movers_only else fitted
    i, j = np.nonzero(modelled > 0)
    rows = _beyond(np.hstack([identity[i], identity[j]]))
    found = np.zeros((len(rows), table.size, table.size))
    found[:, i, j] = rows / fitted[i, j]
    return found


def of_margins(table: Table, fitted: Floats) -> Floats:
    return margin_contrasts(table)


def of_circuits(table: Table, fitted: Floats) -> Floats:
    """The gradient of Σ m_ij m_jk m_ki − Σ m_ji m_kj m_ik over i < j < k."""

    def slope(cells: Floats) -> Floats:
        up, down = np.triu(cells, 1), np.tril(cells, -1)
        return np.triu((up @ down + down @ up).T, 1) + np.tril((up @ up).T, -1)

    shares = fitted / fitted.sum()
    return (slope(shares) - slope(shares.T).T)[None]
