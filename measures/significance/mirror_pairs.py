"""The pairs of mirror cells that carry all the evidence about symmetry, and how they connect."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from measures.errors import TableError
from measures.inference.effective import effective
from measures.result import Floats
from measures.table import Table, TableLike, as_table

Flags = NDArray[np.bool_]
Positions = NDArray[np.intp]

FEW_DISAGREEMENTS = 25


class MirrorPairs(NamedTuple):
    """The non-empty pairs i < j: n_ij lies ``above`` the diagonal and n_ji ``below`` it."""

    first: Positions
    second: Positions
    above: Floats
    below: Floats

    @property
    def totals(self) -> Floats:
        return self.above + self.below

    @property
    def differences(self) -> Floats:
        return self.above - self.below

    def incidence(self, size: int) -> Floats:
        """One row a pair: −1 at its first category and +1 at its second."""
        identity = np.eye(size)
        return identity[self.second] - identity[self.first]


def filled_pairs(counts: Floats) -> MirrorPairs:
    first, second = np.nonzero(np.triu(counts + counts.T, 1))
    return MirrorPairs(first, second, counts[first, second], counts[second, first])


def off_diagonal(counts: Floats) -> Floats:
    return counts - np.diag(counts.diagonal())


def in_use(counts: Floats) -> Positions:
    """The categories that hold somebody on either variable."""
    return np.flatnonzero(counts.any(axis=0) | counts.any(axis=1))


def reachable(edges: Flags) -> Flags:
    """Whether a path, possibly of no steps, leads from the row's node to the column's."""
    reach = edges | np.eye(len(edges), dtype=bool)
    while not reach.all():
        further = reach.astype(float) @ reach > 0
        if (further == reach).all():
            break
        reach = further
    return reach


def group_leaders(counts: Floats) -> Positions:
    """For each category, the earliest one that non-empty pairs connect it with."""
    return reachable(counts + counts.T > 0).argmax(axis=1)


def require_subjects(table: Table, purpose: str) -> float:
    n = table.require_n(purpose)
    if not table.counts.any():
        raise TableError(f"{purpose} needs data, and every count is 0. Enter the counts.")
    return n


def chi_squared_p(statistic: float, df: int) -> float:
    """The upper tail. With no degrees of freedom there is nothing to reject, so it is 1."""
    return float(chdtrc(df, statistic)) if df else 1.0


def too_thin(expected: Floats) -> bool:
    """Cochran's rule: an expected count below 1, or more than a fifth of them below 5."""
    return bool((expected < 1).any() or 5 * (expected < 5).sum() > expected.size)


def small_counts(table: TableLike) -> bool:
    """Whether the tests' chi-squared approximation is doubtful.

    Parameters
    ----------
    table : Table or array_like
        Counts of subjects. A survey is judged at its effective size.

    Returns
    -------
    bool
        True when a non-empty pair of mirror cells holds fewer than 2 subjects, more than a fifth of
        those pairs hold fewer than 10, or all of them together hold fewer than 25. A table with
        nobody off the diagonal needs no approximation.

    Notes
    -----
    The first two are Cochran's rule for the counts expected under symmetry.

    Examples
    --------
    >>> from measures.significance import small_counts
    >>> small_counts([[40, 12], [3, 45]]), small_counts([[40, 22], [3, 45]])
    (True, False)
    """
    table = as_table(table)
    table.require_n("Judging whether the counts are small")
    totals = filled_pairs(effective(table).counts).totals
    return too_thin(totals / 2) or bool(0 < totals.sum() < FEW_DISAGREEMENTS)
