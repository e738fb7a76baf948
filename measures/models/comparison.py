"""Every model on one table, with the conditional tests between nested ones."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.models.catalogue import MODELS, NESTING
from measures.models.fitting import SUMMARY, Fit, fit
from measures.result import Floats, Result
from measures.significance.mirror_pairs import chi_squared_p, require_subjects
from measures.significance.rao_scott import (
    MOST_CATEGORIES,
    adjusted,
    at_subjects,
    effects,
    whitener,
)
from measures.table import Table, TableLike, as_table
from measures.table.covariance import covariance

NO_TEST = (
    "Empty cells leave no degrees of freedom between some nested models, although their fits "
    "differ. Those comparisons have no p-value."
)


@dataclass(frozen=True, repr=False, eq=False)
class ModelComparison(Result):
    """Every model that suits one table, as ``fit_all`` gives them.

    Attributes
    ----------
    results : tuple of Fit
        The fits; ``fits`` has them by name.
    reasons : tuple
        Each missing model with why it is missing; ``skipped`` has them by name.
    conditional : DataFrame
        The tests between nested models.
    table : Table
        The table that they are of.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import fit_all
    >>> list(fit_all([[40, 12], [3, 45]]).skipped)
    ['eqs', 'gqs']
    """

    results: tuple[Fit, ...]
    reasons: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]
    table: Table | None = None

    @property
    def fits(self) -> dict[str, Fit]:
        """Each model's fit, by name."""
        return {result.model: result for result in self.results}

    @property
    def skipped(self) -> dict[str, str]:
        """Why each missing model is missing."""
        return dict(self.reasons)

    @property
    def conditional(self) -> pd.DataFrame:
        """Tests of each smaller model, which assume that the larger one holds."""
        return pd.DataFrame(_conditional(self.fits, self.table), columns=_NestedTest._fields)

    def to_frame(self) -> pd.DataFrame:
        rows = [[getattr(result, name) for name in SUMMARY] for result in self.results]
        return pd.DataFrame(rows, columns=SUMMARY)


def fit_all(table: TableLike, *, level: float = 0.95) -> ModelComparison:
    """Fit every model that suits the table, and say why the others were skipped.

    Parameters
    ----------
    table : Table or array_like
        The counts, with the same categories in rows and columns.
    level : float
        The confidence level of the parameters' limits.

    Returns
    -------
    ModelComparison

    Notes
    -----
    A conditional test takes the differences in G² and df between two models of ``NESTING``, and
    assumes that the larger one holds.

    Examples
    --------
    R's ``glm`` gives symmetry 19.25 on 6 df, and quasi-symmetry 7.27 on 3.

    >>> from measures import fit_all, load_dataset
    >>> tests = fit_all(load_dataset("vision-women")).conditional
    >>> tests.query("smaller == 's' and larger == 'qs'")[["g2", "df"]].round(2).to_dict("records")
    [{'g2': 11.98, 'df': 3}]
    """
    table = as_table(table)
    level = check_level(level)
    require_subjects(table, "Fitting models")
    fits, skipped = {}, {}
    for name, model in MODELS.items():
        try:
            fits[name] = fit(table, model.name, level=level)
        except TableError as error:
            skipped[name] = str(error)
    notes = table.notes
    if any(math.isnan(test.p_value) for test in _conditional(fits, None)):
        notes += (NO_TEST,)
    return ModelComparison(tuple(fits.values()), tuple(skipped.items()), notes, table)


class _NestedTest(NamedTuple):
    smaller: str
    larger: str
    g2: float
    df: int
    p_value: float


def _conditional(fits: dict[str, Fit], table: Table | None) -> list[_NestedTest]:
    return [
        _nested_test(fits[smaller], fits[larger], table)
        for smaller, larger in NESTING
        if smaller in fits and larger in fits
    ]


def _nested_test(smaller: Fit, larger: Fit, table: Table | None) -> _NestedTest:
    """The difference in G², before any design effect was divided out, on the difference in df."""
    g2 = max(smaller.g2 * smaller.effect - larger.g2 * larger.effect, 0.0)
    df = max(smaller.df - larger.df, 0)
    same_fit = g2 <= 1e-8 * (1 + smaller.g2)
    p_value = chi_squared_p(g2, df) if df or same_fit else math.nan
    if table and table.survey and df:
        corrected = adjusted(g2, df, _between(table, smaller, larger), [table])
        g2, p_value = corrected.statistic, corrected.p_value
    return _NestedTest(smaller.model, larger.model, g2, df, p_value)


def _between(table: Table, smaller: Fit, larger: Fit) -> Floats:
    """The design effects of the contrasts that only the smaller model tests."""
    if table.size > MOST_CATEGORIES:
        return np.array([max(smaller.effect, larger.effect)])
    table = at_subjects(table)
    own, other = (MODELS[one.model].contrasts(table, smaller.fitted) for one in (smaller, larger))
    both = np.concatenate([own, other])
    simple, k = covariance([(table, both)], simple=True), len(own)
    # Take out of the smaller model's k contrasts their regression on the larger model's.
    root = whitener(simple[k:, k:])
    rest = own - np.tensordot(simple[:k, k:] @ root @ root.T, other, 1)
    # Only as many directions are left as the test has df; the others are rounding.
    rest = np.tensordot(whitener(simple[:k, :k]).T, rest, 1)
    _, axes = np.linalg.eigh(covariance([(table, rest)], simple=True))
    axes = axes[:, -(smaller.df - larger.df) :]
    return effects([table], [np.tensordot(axes.T, rest, 1)])
