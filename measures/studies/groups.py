"""Tests that several tables changed alike."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from measures.errors import TableError
from measures.inference.effective import effective
from measures.result import Floats
from measures.significance.mirror_pairs import FEW_DISAGREEMENTS, too_thin
from measures.significance.rao_scott import at_subjects, margin_contrasts, whitener
from measures.studies import outcome
from measures.studies.outcome import Outcome
from measures.studies.waves import share_subjects
from measures.table import Table
from measures.table.covariance import are_simple, covariance

_FEW_MOVERS = 20  # into or out of one category, in one group


def _stack(tables: Sequence[Table]) -> Floats:
    return np.array([at_subjects(table).counts for table in tables])


def _in_standard_order(counts: Floats) -> Floats:
    """So that the order of the tables moves no random draw."""
    return np.array(sorted(counts.tolist()))


def equal_change(tables: Sequence[Table], seed: int, exact: bool | None) -> Outcome:
    """Wald's test that column minus row shares are the same in every table."""
    count, size, counts = len(tables), tables[0].size, _stack(tables)
    outcome.check_contrasts((count - 1) * size)
    moves, sizes = margin_contrasts(tables[0]), counts.sum((1, 2))
    against_first = outcome.against_first(count)
    gaps = (against_first @ [np.tensordot(moves, table.proportions) for table in tables]).ravel()
    actual = covariance(
        (table, np.kron(signs[:, None, None], moves) / table.counts.sum())
        for table, signs in zip(tables, against_first.T, strict=True)
    )
    small = _few_movers(tables, moves)
    if are_simple(tables):
        draws = outcome.draws_for(tables, 2 * counts.size)
        permute = partial(_permuted_changes, _in_standard_order(counts), moves, seed)
        wald = outcome.quadratic(gaps, actual)
        if not wald.df and gaps.any() and draws:
            # Every subject of each group moved alike: there is no variance, but there is a test.
            wald = wald._replace(df=1)
        return outcome.with_permutations(wald, small, exact, draws, permute)
    outcome.refuse_exact(exact)
    if not small and not any(table.survey for table in tables):
        return outcome.hotelling(outcome.quadratic(gaps, actual), sizes.min() - 1)
    # Measured against the pooled variation, which is steadier than each table's own.
    _, pooled = _moments(counts.sum(0), moves)
    assumed = np.kron(against_first / sizes @ against_first.T, pooled)
    found = outcome.rao_scott(outcome.quadratic(gaps, assumed), actual, assumed, tables)
    return found.rough_if(small)


def _few_movers(tables: Sequence[Table], moves: Floats) -> bool:
    """Whether some table has few movers in all, or few into and out of some category."""
    movers = np.array([np.tensordot(np.abs(moves), effective(table).counts) for table in tables])
    in_a_category = movers[:, movers.any(0)]
    in_all = movers.sum(1) / 2  # each mover counts where they left and where they arrived
    return bool((in_a_category < _FEW_MOVERS).any() or in_all.min() < FEW_DISAGREEMENTS)


def _moments(counts: Floats, moves: Floats) -> tuple[Floats, Floats]:
    """The mean of one subject's move, and its covariance, for counts (..., r, r)."""
    flat = moves.reshape(len(moves), -1)
    shares = counts.reshape(*counts.shape[:-2], -1) / counts.sum((-2, -1))[..., None]
    mean = shares @ flat.T
    squares = np.tensordot(shares, flat.T[:, :, None] * flat.T[:, None, :], 1)
    return mean, squares - mean[..., :, None] * mean[..., None, :]


def _permuted_changes(counts: Floats, moves: Floats, seed: int, draws: int) -> tuple[float, Floats]:
    """Subjects are dealt among the groups.

    The statistic uses each group's own variance, so that it also holds its level when groups
    differ in how many move. One pooled subject in each keeps that variance above 0.
    """
    sizes = counts.sum((1, 2))[:, None, None]
    _, pooled = _moments(counts.sum(0), moves)
    moves = np.tensordot(whitener(pooled).T, moves, 1)
    drawn = outcome.dealt(counts.reshape(len(counts), -1), draws, np.random.default_rng(seed))
    mean, spread = _moments(np.concatenate([counts[None], drawn.reshape(-1, *counts.shape)]), moves)
    weights = np.linalg.inv((sizes * spread + np.eye(len(moves))) / sizes**2)
    # Σ (m − c)ᵀ W (m − c), for each group's mean m and weight W, and their weighted mean c.
    pulls = (weights @ mean[..., None])[..., 0]
    common = np.linalg.solve(weights.sum(1), pulls.sum(1)[..., None])[..., 0]
    values = (pulls * mean).sum((1, 2)) - (common * pulls.sum(1)).sum(1)
    return float(values[0]), values[1:]


def adjusted(tables: Sequence[Table], seed: int, exact: bool | None, *, trend: bool) -> Outcome:
    """The generalised Cochran–Mantel–Haenszel test, with the rows as strata.

    It is that of general association or, with ``trend``, of mean scores (Landis, Heyman and Koch
    1978).
    """
    if share_subjects(tables):
        raise TableError(
            "The baseline-adjusted test compares separate groups, and some of these tables hold "
            "the same subjects. Give one table for each group."
        )
    if trend:
        for table in tables:
            table.require_order("The baseline-adjusted trend test")
    counts, size = _stack(tables), tables[0].size
    scores = np.arange(size, dtype=float)[None] if trend else np.eye(size)
    outcome.check_contrasts(len(tables) * len(scores))
    strata = _Strata(counts, scores)
    assumed = strata.null_covariance()
    found = outcome.quadratic(strata.excess(counts), assumed)
    small = strata.are_thin(tables)
    if not are_simple(tables):
        outcome.refuse_exact(exact)
        actual = covariance(zip(map(at_subjects, tables), strata.gradients(), strict=True))
        return outcome.rao_scott(found, actual, assumed, tables).rough_if(small)

    def permute(draws: int) -> tuple[float, Floats]:
        drawn = _dealt_within_rows(counts, draws, seed)
        return found.statistic, ((strata.excess(drawn) @ whitener(assumed)) ** 2).sum(1)

    draws = outcome.draws_for(tables, counts.size)
    return outcome.with_permutations(found, small, exact, draws, permute)


class _Strata:
    """The subjects who start in each row, from counts by group k, row i and column j.

    Each column has one score or several, s.
    """

    def __init__(self, counts: Floats, scores: Floats) -> None:
        self._sizes = counts.sum((0, 2))
        divisors = np.where(self._sizes > 0, self._sizes, 1)[:, None]
        self._group_shares = counts.sum(2).T / divisors  # by i and k
        self._column_shares = counts.sum(0) / divisors  # by i and j
        self._centred = scores - (self._column_shares @ scores.T)[:, :, None]  # by i, s and j

    def excess(self, counts: Floats) -> Floats:
        """Each group's sum of scores, less what its starts predict, for counts (..., k, i, j)."""
        by_group_and_score = np.einsum("...kij,isj->...ks", counts, self._centred)
        return by_group_and_score.reshape(*counts.shape[:-3], -1)

    def null_covariance(self) -> Floats:
        """Of ``excess``, if each row's subjects were dealt among the groups at random."""
        length = self._group_shares.shape[1] * self._centred.shape[1]
        total = np.zeros((length, length))
        for n, groups, columns, centred in zip(
            self._sizes, self._group_shares, self._column_shares, self._centred, strict=True
        ):
            if n > 1:
                of_groups = np.diag(groups) - np.outer(groups, groups)
                of_scores = centred * columns @ centred.T
                total += n * n / (n - 1) * np.kron(of_groups, of_scores)
        return total

    def gradients(self) -> Iterator[Floats]:
        """Of ``excess``, in each group's cells."""
        size, groups = self._group_shares.shape
        for is_own in np.eye(groups):
            slopes = np.einsum("ik,isj->ksij", is_own - self._group_shares, self._centred)
            yield slopes.reshape(-1, size, size)

    def are_thin(self, tables: Sequence[Table]) -> bool:
        """By Cochran's rule for the counts that each group is expected to end with."""
        starts = np.array([effective(table).counts.sum(1) for table in tables])
        expected = starts @ self._column_shares
        reached = expected[:, self._column_shares.any(0)]
        return too_thin(reached.ravel()) or bool(expected.sum(1).min() < FEW_DISAGREEMENTS)


def _dealt_within_rows(counts: Floats, draws: int, seed: int) -> Floats:
    rng = np.random.default_rng(seed)
    # Sorted, so that the order of the tables moves no random draw.
    order = sorted(range(len(counts)), key=counts.tolist().__getitem__)
    drawn = np.zeros((draws, *counts.shape))
    for row in range(counts.shape[1]):
        drawn[:, order, row] = outcome.dealt(counts[order, row], draws, rng)
    return drawn
