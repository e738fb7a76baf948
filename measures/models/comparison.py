"""Every model on one table, with the conditional tests between nested ones."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.models.catalogue import MODELS, NESTING
from measures.models.fitting import SUMMARY, Fit, fit
from measures.result import Floats, Result
from measures.significance.adjustment import (
    MOST_CATEGORIES,
    adjusted,
    at_subjects,
    effects,
    whitener,
)
from measures.significance.pairs import chi_squared_p, require_subjects
from measures.table import Table, TableLike, as_table
from measures.table.covariance import covariance

NO_TEST = (
    "Empty cells leave no degrees of freedom between some nested models, although their fits "
    "differ. Those comparisons have no p-value."
)


@dataclass(frozen=True, repr=False, eq=False)
class ModelComparison(Result):
    results: tuple[Fit, ...]
    reasons: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]
    table: Table | None = None

    @property
    def fits(self) -> dict[str, Fit]:
        return {result.model: result for result in self.results}

    @property
    def skipped(self) -> dict[str, str]:
        """Why each missing model is missing."""
        return dict(self.reasons)

    @property
    def conditional(self) -> pd.DataFrame:
        """Tests of each smaller model, which assume that the larger one holds."""
        columns = ["smaller", "larger", "g2", "df", "p_value"]
        return pd.DataFrame(_conditional(self.fits, self.table), columns=columns)

    def to_frame(self) -> pd.DataFrame:
        rows = [[getattr(result, name) for name in SUMMARY] for result in self.results]
        return pd.DataFrame(rows, columns=SUMMARY)


def fit_all(table: TableLike, *, level: float = 0.95) -> ModelComparison:
    """Fit every model that suits the table, and say why the others were skipped."""
    table = as_table(table)
    check_level(level)
    require_subjects(table, "Fitting models")
    fits, skipped = {}, {}
    for name in MODELS:
        try:
            fits[name] = fit(table, name, level=level)
        except TableError as error:
            skipped[name] = str(error)
    untested = any(math.isnan(row[-1]) for row in _conditional(fits, None))
    notes = table.notes + (NO_TEST,) * untested
    return ModelComparison(tuple(fits.values()), tuple(skipped.items()), notes, table)


def _conditional(
    fits: dict[str, Fit], table: Table | None
) -> list[tuple[str, str, float, int, float]]:
    rows = []
    for smaller, larger in NESTING:
        if smaller in fits and larger in fits:
            a, b = fits[smaller], fits[larger]
            g2, df = max(a.g2 * a.effect - b.g2 * b.effect, 0.0), max(a.df - b.df, 0)
            p_value = chi_squared_p(g2, df) if df or g2 <= 1e-8 * (1 + a.g2) else math.nan
            if table and table.survey and df:
                g2, p_value, *_ = adjusted(g2, df, _between(table, a, b), [table])
            rows.append((smaller, larger, g2, df, p_value))
    return rows


def _between(table: Table, smaller: Fit, larger: Fit) -> Floats:
    """The design effects of the contrasts that only the smaller model tests."""
    if table.size > MOST_CATEGORIES:
        return np.array([max(smaller.effect, larger.effect)])
    table = at_subjects(table)
    own, other = (MODELS[one.model].contrasts(table, smaller.fitted) for one in (smaller, larger))
    both = np.concatenate([own, other])
    simple, k = covariance([(table, both)], simple=True), len(own)
    root = whitener(simple[k:, k:])
    rest = own - np.tensordot(simple[:k, k:] @ root @ root.T, other, 1)
    # Only as many directions are left as the test has df; the others are rounding.
    rest = np.tensordot(whitener(simple[:k, :k]).T, rest, 1)
    axes = np.linalg.eigh(covariance([(table, rest)], simple=True))[1][:, larger.df - smaller.df :]
    return effects([table], [np.tensordot(axes.T, rest, 1)])
