"""A joint statistic with its p-value, by whichever route suits the counts and the design."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.result import Floats
from measures.significance.adjustment import adjusted, f_p_value, relative, whitener
from measures.significance.catalogue import APPROXIMATE
from measures.significance.pairs import chi_squared_p
from measures.significance.results import Route
from measures.table import Table

MOST_CONTRASTS = 1250
_MOST_DEALT = 5_000_000
ROUGH = "Some counts are small, so the p-value is only rough."
NO_PERMUTATION = (
    "A permutation p-value needs whole counts from separate, simple random samples. Leave out "
    "“exact” to get the approximation that suits these tables."
)


class Outcome(NamedTuple):
    statistic: float
    df: int
    p_value: float
    method: str = APPROXIMATE
    f: tuple[float, ...] = ()
    notes: tuple[str, ...] = ()
    route: Route = Route.CHI_SQUARED

    def noting(self, note: str, applies: object = True) -> "Outcome":
        return self._replace(notes=(*self.notes, note)) if applies else self

    def permuted(self, observed: float, drawn: Floats) -> "Outcome":
        hits = int((drawn >= observed * (1 - 1e-9)).sum())
        method = f"permutation, {len(drawn):,} draws"
        p_value = (1 + hits) / (1 + len(drawn))
        return self._replace(p_value=p_value, method=method, route=Route.PERMUTATION)


def chi_squared(statistic: float, df: int) -> Outcome:
    return Outcome(statistic, df, chi_squared_p(statistic, df))


def quadratic(deviations: Floats, spread: Floats) -> Outcome:
    root = whitener(spread)
    return chi_squared(float(((deviations @ root) ** 2).sum()), root.shape[1])


def hotelling(wald: Outcome, df: float) -> Outcome:
    """A Wald statistic whose covariance was estimated with ``df`` degrees of freedom."""
    if np.isinf(df) or not wald.df:
        return wald
    if df < wald.df + 1:
        note = "There are too few clusters or subjects to test this many differences at once."
        return wald._replace(p_value=np.nan, method="none").noting(note)
    f = (wald.statistic * (df - wald.df + 1) / (df * wald.df), wald.df, df - wald.df + 1)
    return wald._replace(p_value=f_p_value(*f), method="adjusted F", f=f, route=Route.ADJUSTED_F)


def rao_scott(simple: Outcome, actual: Floats, assumed: Floats, tables: Sequence[Table]) -> Outcome:
    """``simple`` took the tested contrasts to have the ``assumed`` covariance."""
    found = adjusted(simple.statistic, simple.df, relative(actual, assumed), tables)
    return Outcome(
        found.statistic, simple.df, found.p_value, found.method, found.f, route=Route.RAO_SCOTT
    )


def check_contrasts(count: int) -> None:
    if count > MOST_CONTRASTS:
        raise TableError(
            "There are too many groups and categories to test them all at once. Merge some "
            "categories, or compare fewer tables."
        )


def draws_for(numbers: int) -> int:
    """How many permutations to draw if each holds so many numbers; 0 if that is too many."""
    return next(
        (draws for draws in (9999, 1999) if draws * numbers <= _MOST_DEALT / (draws // 1999)), 0
    )


def with_permutations(
    found: Outcome,
    small: object,
    exact: bool | None,
    draws: int,
    statistics: Callable[[int], tuple[float, Floats]],
) -> Outcome:
    """``draws`` is 0 if the tables cannot be permuted."""
    if exact and not draws:
        raise TableError(NO_PERMUTATION)
    if found.df and draws and (small if exact is None else exact):
        return found.permuted(*statistics(draws))
    return found.noting(ROUGH, small and found.df)


def dealt(counts: Floats, draws: int, rng: np.random.Generator) -> Floats:
    """Random tables (draws, groups, kinds) with the margins of these counts (groups, kinds)."""
    tables = np.zeros((draws, *counts.shape))
    left = np.tile(counts.sum(0).astype(np.int64), (draws, 1))
    for group, size in enumerate(counts.sum(1).astype(np.int64)[:-1]):
        wanted, beyond = np.full(draws, size), left.sum(1)
        for kind in np.flatnonzero(counts.any(0)):
            beyond -= left[:, kind]
            taken = rng.hypergeometric(left[:, kind], beyond, wanted)
            tables[:, group, kind] = taken
            left[:, kind] -= taken
            wanted -= taken
    tables[:, -1] = left
    return tables


def can_deal(tables: Sequence[Table]) -> bool:
    return all(table.whole for table in tables) and sum(x.counts.sum() for x in tables) < 1e9
