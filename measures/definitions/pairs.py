"""The pairs of masses that a model says should balance.

Each kind gives its masses for a stack of tables (..., r, r), and carries derivatives with respect
to those masses back to the cells. Every measure is unchanged by the table's scale, so the cells
may be counts, which keeps sums and differences exact.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from measures.definitions.balance import Masses
from measures.result import Floats


class Pairs(ABC):
    noun: str
    """What one pair is called in a sentence."""
    plural: str
    why_empty = "every subject lies on the diagonal"
    """Why a table with subjects can have no pair with any mass."""
    min_size = 2

    @abstractmethod
    def masses(self, cells: Floats) -> Masses: ...

    @abstractmethod
    def pull_back(self, cells: Floats, by_a: Floats, by_b: Floats) -> Floats:
        """The chain rule, from derivatives by each a and b to derivatives by each cell."""

    @abstractmethod
    def names(self, labels: Sequence[str]) -> list[str]: ...

    @abstractmethod
    def count(self, size: int) -> int: ...


def _masses(a: Floats, b: Floats) -> Masses:
    return Masses(a, b, b - a)


@lru_cache(maxsize=16)
def _steps(size: int) -> Floats:
    """Ones on and below the diagonal: multiplying by it forms running sums."""
    return np.tri(size)


@lru_cache(maxsize=16)
def _off_diagonal(size: int) -> Floats:
    return 1 - np.eye(size)


@lru_cache(maxsize=16)
def upper_cells(size: int) -> tuple[Any, Any]:
    rows, columns = np.triu_indices(size, 1)
    return rows, columns


class Margins(Pairs):
    """Each category's row total against its column total."""

    noun, plural = "category", "categories"

    def masses(self, cells: Floats) -> Masses:
        ones = _steps(cells.shape[-1])[-1]
        return _masses(cells @ ones, ones @ cells)

    def pull_back(self, cells: Floats, by_a: Floats, by_b: Floats) -> Floats:
        return by_a[..., :, None] + by_b[..., None, :]

    def names(self, labels: Sequence[str]) -> list[str]:
        return list(labels)

    def count(self, size: int) -> int:
        return size


class MirrorCells(Pairs):
    """p_ij against p_ji, for i < j."""

    noun, plural = "pair of cells", "pairs of cells"

    def masses(self, cells: Floats) -> Masses:
        i, j = upper_cells(cells.shape[-1])
        return _masses(cells[..., i, j], cells[..., j, i])

    def pull_back(self, cells: Floats, by_a: Floats, by_b: Floats) -> Floats:
        i, j = upper_cells(cells.shape[-1])
        result = np.zeros(by_a.shape[:-1] + cells.shape[-2:])
        result[..., i, j] = by_a
        result[..., j, i] = by_b
        return result

    def names(self, labels: Sequence[str]) -> list[str]:
        return [
            f"{labels[i]} ↔ {labels[j]}" for i, j in zip(*upper_cells(len(labels)), strict=True)
        ]

    def count(self, size: int) -> int:
        return size * (size - 1) // 2


class Corners(Pairs):
    """P(X ≤ i, Y ≥ j) against its mirror image, for i < j."""

    noun, plural = "corner", "corners"

    def _where(self, size: int) -> tuple[Any, Any]:
        return upper_cells(size)

    def masses(self, cells: Floats) -> Masses:
        i, j = self._where(cells.shape[-1])
        steps = _steps(cells.shape[-1])
        above, below = steps @ cells @ steps, steps.T @ cells @ steps.T
        return _masses(above[..., i, j], below[..., j, i])

    def pull_back(self, cells: Floats, by_a: Floats, by_b: Floats) -> Floats:
        i, j = self._where(cells.shape[-1])
        placed = np.zeros((2, *by_a.shape[:-1], *cells.shape[-2:]))
        placed[0][..., i, j] = by_a
        placed[1][..., i, j] = by_b
        steps = _steps(cells.shape[-1]).T
        spread = steps @ placed @ steps
        return spread[0] + spread[1].swapaxes(-1, -2)

    def names(self, labels: Sequence[str]) -> list[str]:
        where = zip(*self._where(len(labels)), strict=True)
        return [f"up to {labels[i]} ↔ from {labels[j]}" for i, j in where]

    def count(self, size: int) -> int:
        return len(self._where(size)[0])


class Cuts(Corners):
    """Crossings of each cut between neighbours: the corners that touch the diagonal."""

    noun, plural = "cut", "cuts"

    def _where(self, size: int) -> tuple[Any, Any]:
        return np.arange(size - 1), np.arange(1, size)

    def names(self, labels: Sequence[str]) -> list[str]:
        return [f"{labels[i]} | {labels[i + 1]}" for i in range(len(labels) - 1)]


class Cumulative(Pairs):
    """(F^X, F^Y) at each cut or, in reverse, (S^Y, S^X); with or without the diagonal."""

    noun, plural = "cut", "cuts"
    names, count = Cuts().names, Cuts().count

    def __init__(self, *, reverse: bool, diagonal: bool = True) -> None:
        self.reverse, self.diagonal = reverse, diagonal
        end = "first" if reverse else "last"
        if diagonal:
            self.why_empty = f"every subject is in the {end} category on both variables"

    def _kept(self, cells: Floats) -> Floats:
        return cells if self.diagonal else cells * _off_diagonal(cells.shape[-1])

    def _sums(self, size: int) -> Floats:
        """Which categories (rows) count at which cuts (columns)."""
        return _steps(size)[:, 1:] if self.reverse else _steps(size).T[:, :-1]

    def masses(self, cells: Floats) -> Masses:
        rows, columns, _ = MARGINS.masses(self._kept(cells))
        sums = self._sums(cells.shape[-1])
        x, y = rows @ sums, columns @ sums
        return _masses(y, x) if self.reverse else _masses(x, y)

    def pull_back(self, cells: Floats, by_a: Floats, by_b: Floats) -> Floats:
        by_x, by_y = (by_b, by_a) if self.reverse else (by_a, by_b)
        sums = self._sums(cells.shape[-1]).T
        return self._kept(MARGINS.pull_back(cells, by_x @ sums, by_y @ sums))


MARGINS, CELLS, CORNERS, CUTS = Margins(), MirrorCells(), Corners(), Cuts()
