"""Tests that several tables changed alike."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from measures.errors import TableError
from measures.inference.effective import effective
from measures.result import Floats
from measures.significance.adjustment import at_subjects, margin_contrasts, whitener
from measures.significance.pairs import FEW_DISAGREEMENTS, too_thin
from measures.studies import outcome
from measures.studies.outcome import Outcome
from measures.studies.waves import share_subjects
from measures.table import Table
from measures.table.covariance import are_related, are_simple, covariance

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
    against_first = np.hstack([-np.ones((count - 1, 1)), np.eye(count - 1)])
    gaps = (against_first @ [np.tensordot(moves, table.proportions) for table in tables]).ravel()
    actual = covariance(
        (table, np.kron(signs[:, None, None], moves) / table.counts.sum())
        for table, signs in zip(tables, against_first.T, strict=True)
    )
    movers = np.array([np.tensordot(np.abs(moves), effective(table).counts) for table in tables])
    small = (movers[:, movers.any(0)] < _FEW_MOVERS).any() or movers.sum(
        1
    ).min() < 2 * FEW_DISAGREEMENTS
    if are_simple(tables):
        draws = outcome.draws_for(2 * counts.size) * outcome.can_deal(tables)
        permute = partial(_permuted_changes, _in_standard_order(counts), moves, seed)
        wald = outcome.quadratic(gaps, actual)
        # If every subject of each group moved alike there is no variance, but there is a test.
        wald = wald._replace(df=wald.df or int(gaps.any() and bool(draws)))
        return outcome.with_permutations(wald, small, exact, draws, permute)
    if exact:
        raise TableError(outcome.NO_PERMUTATION)
    if not small and not any(table.survey for table in tables):
        return outcome.hotelling(outcome.quadratic(gaps, actual), sizes.min() - 1)
    # Measured against the pooled variation, which is steadier than each table's own.
    assumed = np.kron(against_first / sizes @ against_first.T, _moments(counts.sum(0), moves)[1])
    found = outcome.rao_scott(outcome.quadratic(gaps, assumed), actual, assumed, tables)
    return found.noting(outcome.ROUGH, small)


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
    moves = np.tensordot(whitener(_moments(counts.sum(0), moves)[1]).T, moves, 1)
    drawn = outcome.dealt(counts.reshape(len(counts), -1), draws, np.random.default_rng(seed))
    mean, spread = _moments(np.concatenate([counts[None], drawn.reshape(-1, *counts.shape)]), moves)
    weights = np.linalg.inv((sizes * spread + np.eye(len(moves))) / sizes**2)
    pulls = (weights @ mean[..., None])[..., 0]
    common = np.linalg.solve(weights.sum(1), pulls.sum(1)[..., None])[..., 0]
    values = (pulls * mean).sum((1, 2)) - (common * pulls.sum(1)).sum(1)
    return float(values[0]), values[1:]


def adjusted(trend: bool, tables: Sequence[Table], seed: int, exact: bool | None) -> Outcome:
    """The generalised Cochran–Mantel–Haenszel test, with the rows as strata."""
    if share_subjects(tables):
        raise TableError(
            "The baseline-adjusted test compares separate groups, and some of these tables hold "
            "the same subjects. Give one table for each group."
        )
    for table in tables if trend else ():
        table.require_order("The baseline-adjusted trend test")
    counts, count, size = _stack(tables), len(tables), tables[0].size
    scores = np.arange(size, dtype=float)[None] if trend else np.eye(size)
    outcome.check_contrasts(count * len(scores))
    strata = counts.sum((0, 2))
    who, where = (
        x / np.where(strata > 0, strata, 1)[:, None] for x in (counts.sum(2).T, counts.sum(0))
    )
    centred = scores - (where @ scores.T)[:, :, None]  # by row, score and column

    def excess(stack: Floats) -> Floats:
        return np.einsum("...kij,isj->...ks", stack, centred).reshape(*stack.shape[:-3], -1)

    assumed = np.zeros((count * len(scores),) * 2)
    for n, a, b, own in zip(strata, who, where, centred, strict=True):
        if n > 1:
            assumed += n * n / (n - 1) * np.kron(np.diag(a) - np.outer(a, a), own * b @ own.T)
    found = outcome.quadratic(excess(counts), assumed)
    expected = np.array([effective(table).counts.sum(1) for table in tables]) @ where
    small = too_thin(expected[:, where.any(0)].ravel()) or min(expected.sum(1)) < FEW_DISAGREEMENTS
    if are_related(tables) or any(table.survey for table in tables):
        if exact:
            raise TableError(outcome.NO_PERMUTATION)
        slopes = (np.einsum("ik,isj->ksij", own - who, centred) for own in np.eye(count))
        terms = zip(
            map(at_subjects, tables), (x.reshape(-1, size, size) for x in slopes), strict=True
        )
        return outcome.rao_scott(found, covariance(terms), assumed, tables).noting(
            outcome.ROUGH, small
        )

    def permute(draws: int) -> tuple[float, Floats]:
        rng, order = (
            np.random.default_rng(seed),
            sorted(range(count), key=counts.tolist().__getitem__),
        )
        drawn = np.zeros((draws, *counts.shape))
        for row in range(size):
            drawn[:, order, row] = outcome.dealt(counts[order, row], draws, rng)
        return found.statistic, ((excess(drawn) @ whitener(assumed)) ** 2).sum(1)

    draws = outcome.draws_for(counts.size) * outcome.can_deal(tables)
    return outcome.with_permutations(found, small, exact, draws, permute)
