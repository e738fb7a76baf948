"""How closely the two variables are tied in each of several tables: constant fluidity, UNIDIFF."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.inference.delta import z_value
from measures.models.solution import ConvergenceError, deviances
from measures.result import Floats, Result, frozen
from measures.significance.mirror_pairs import chi_squared_p
from measures.studies import layer_fit
from measures.studies.alignment import aligned, shared_notes
from measures.table import Table, TableLike
from measures.table.covariance import are_related

MOST_CATEGORIES = 20
NOT_CONVERGED = (
    "The fit of {model} did not converge, as can happen where cells are empty or a table has "
    "almost no association. It is not shown. Merge rare categories."
)
NOT_FINITE = (
    "The strengths have no finite estimate: in some table the variables are tied perfectly, or the "
    "tables share no association to scale."
)
OPPOSITE = (
    "A strength near 0 or below has no interval. That table has almost none of the first one's "
    "association, or its own runs the other way."
)
EMPTY_MARGINS = "Empty rows and columns say nothing about association, and are not counted in df."
SPARSE = "Many cells are small or empty, so the models' p-values are only rough."
TOO_NARROW = (
    "The tables are too sparse for Wald's intervals, which are too narrow here. Use robust=True."
)
_PURPOSE = "A comparison of association"
_WIDEST_ERROR = 20  # of a log strength: beyond it, the data allow any ratio
_NARROWEST = 0.9  # Wald's error as a part of the robust one; at this, 95% covers 92%


class AssociationFit(NamedTuple):
    """One model of all the tables. Every figure but ``df`` is NaN if its fit did not converge."""

    g2: float
    df: int
    p_value: float
    bic: float
    """G² − df × log N."""
    dissimilarity: float
    """Σ |n − m| / 2N, the share of subjects whom the model puts in another cell."""
    x2: float
    """Pearson's statistic."""


@dataclass(frozen=True, repr=False)
class Association(Result):
    """Three models of the association in several tables, as ``compare_association`` gives them.

    Attributes
    ----------
    independence, constant, unidiff : AssociationFit
        Each has ``g2``, ``df``, ``p_value``, ``bic``, ``dissimilarity`` and ``x2``.
    strengths : tuple
        The rows of the DataFrame ``strength``.
    log_covariance : ndarray
        Of the logarithms of the strengths, with NaN for one that has no interval.
    level : float
        The confidence level.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import compare_association
    >>> found = compare_association([[[40, 20], [20, 40]], [[80, 20], [20, 80]]])
    >>> found.strength["value"].round(3).tolist()
    [1.0, 2.0]
    """

    independence: AssociationFit
    constant: AssociationFit
    unidiff: AssociationFit
    strengths: tuple[tuple[str, float, float, float], ...]
    log_covariance: Floats = field(compare=False)
    level: float
    notes: tuple[str, ...]

    @property
    def strength(self) -> pd.DataFrame:
        """Each ``table``'s φ as a multiple of the first one's: ``value``, ``low`` and ``high``."""
        return pd.DataFrame(list(self.strengths), columns=["table", "value", "low", "high"])

    def to_frame(self) -> pd.DataFrame:
        names = ("independence", "constant", "unidiff")
        rows = [(name, *getattr(self, name)) for name in names]
        return pd.DataFrame(rows, columns=["model", *AssociationFit._fields])


def compare_association(
    tables: Iterable[TableLike], level: float = 0.95, *, robust: bool = False
) -> Association:
    """Ask whether the second variable depends more on the first in some tables than in others.

    The models are log m_ijk = row_ik + column_jk + φ_k ψ_ij for table k, with ψ = 0
    (``independence``), every φ_k = 1 (``constant`` fluidity) or φ_1 = 1 (``unidiff``: Xie, 1992).
    The strength φ_k scales all of table k's log odds ratios.

    Parameters
    ----------
    tables : iterable of Table or array_like
        Two or more separate simple random samples with the same categories, at most 20.
    level : float
        The confidence level.
    robust : bool
        Whether the intervals use a sandwich error, which allows for the noise in a pattern that is
        fitted to sparse tables. The dashboard's do. In large samples it makes little difference.

    Returns
    -------
    Association
        The three fits, and the DataFrame ``strength``.

    Notes
    -----
    With K tables of r categories the models have K (r − 1)², (K − 1)(r − 1)² and K − 1 fewer
    degrees of freedom, less those of empty rows and columns. A strength's interval is Wald's for
    log φ. The likelihood of ``unidiff`` is not concave, and is climbed from ``constant``.

    Examples
    --------
    >>> from measures import compare_association, load_dataset
    >>> names = ("mobility-us-1973", "mobility-uk-1972", "mobility-japan-1975")
    >>> found = compare_association([load_dataset(name) for name in names])
    >>> round(found.unidiff.g2, 1), found.strength["value"].round(2).tolist()
    (76.3, [1.0, 1.21, 0.93])
    """
    level, listed = check_level(level), checked(tables)
    counts = np.array([table.counts for table in listed])
    free = int(((counts.any(2).sum(1) - 1) * (counts.any(1).sum(1) - 1)).sum())
    df = free - layer_fit.shared_parameters(counts)
    notes = [*shared_notes(listed)]
    if free < len(counts) * (listed[0].size - 1) ** 2:
        notes.append(EMPTY_MARGINS)
    constant = unidiff = None
    try:
        constant = layer_fit.constant(counts)
        unidiff = layer_fit.unidiff(counts, constant)
    except ConvergenceError:
        notes.append(NOT_CONVERGED.format(model="UNIDIFF" if constant else "constant fluidity"))
    figures, spread = np.full((len(counts), 3), np.nan), np.full((len(counts),) * 2, np.nan)
    why: list[str] = []
    if unidiff:
        figures, spread, why = _strengths(counts, unidiff, level, robust)
    if constant and (constant.fitted[layer_fit.independent(counts) > 0] < 5).mean() > 0.2:
        notes.append(SPARSE)  # by Cochran's rule
    return Association(
        _fit(counts, layer_fit.independent(counts), free),
        _fit(counts, constant.fitted if constant else None, df),
        _fit(counts, unidiff.fitted if unidiff else None, max(df - len(counts) + 1, 0)),
        tuple(zip([table.name for table in listed], *figures.T.tolist(), strict=True)),
        frozen(spread),
        level,
        (*notes, *why),
    )


def checked(tables: Iterable[TableLike]) -> list[Table]:
    """Give the tables on one scale, or say why their association cannot be compared."""
    listed = aligned(tables, _PURPOSE)
    if len(listed) < 2:
        raise TableError(f"{_PURPOSE} needs at least two tables. Add another.")
    if listed[0].size > MOST_CATEGORIES:
        raise TableError(
            f"{_PURPOSE} takes at most {MOST_CATEGORIES} categories. Merge some, or cut a score "
            "into bands."
        )
    _refuse_designs(listed)
    for table in listed:
        if min(table.counts.any(0).sum(), table.counts.any(1).sum()) < 2:
            raise TableError(
                f"In “{table.name}” everyone is in one row or one column, so it has no association "
                "to compare. Leave it out."
            )
    return listed


def _refuse_designs(tables: Sequence[Table]) -> None:
    if surveys := [table for table in tables if table.survey]:
        raise TableError(
            f"{_PURPOSE} assumes simple random samples, and “{surveys[0].name}” has weights or a "
            "design, for which its tests and intervals would be wrong. Read the data without them."
        )
    if are_related(tables):
        raise TableError(
            f"{_PURPOSE} needs separate samples, and these tables hold the same subjects. Choose "
            "one table for each group."
        )


def _fit(counts: Floats, fitted: Floats | None, df: int) -> AssociationFit:
    if fitted is None:
        return AssociationFit(math.nan, df, math.nan, math.nan, math.nan, math.nan)
    g2, total = max(float(deviances(counts, fitted).sum()), 0.0), float(counts.sum())
    misses, possible = counts - fitted, fitted > 0
    return AssociationFit(
        g2,
        df,
        chi_squared_p(g2, df),
        bic=g2 - df * math.log(total),
        dissimilarity=float(np.abs(misses).sum()) / (2 * total),
        x2=float((misses[possible] ** 2 / fitted[possible]).sum()),
    )


@np.errstate(divide="ignore", invalid="ignore")
def _strengths(
    counts: Floats, layers: layer_fit.Layers, level: float, robust: bool
) -> tuple[Floats, Floats, list[str]]:
    """Give the strengths with their limits, their logs' covariance, and why any is missing."""
    values = layers.strengths / layers.strengths[0]
    wald, sandwich = (layer_fit.log_covariance(counts, layers, robust=x) for x in (False, True))
    spread = sandwich if robust else wald
    errors = np.sqrt(spread.diagonal())
    vague = ~(errors < _WIDEST_ERROR)
    unknown = vague & ~(np.abs(values) * errors < 1)  # the rest are known to be near 0
    without = vague | (values <= 0)
    values[unknown], errors[without] = np.nan, np.nan
    spread[without], spread[:, without] = np.nan, np.nan
    margins = np.exp(z_value(level) * errors)
    narrow = errors < _NARROWEST * np.sqrt(sandwich.diagonal())
    reasons = ((NOT_FINITE, unknown), (OPPOSITE, without & ~unknown), (TOO_NARROW, narrow))
    why = [note for note, who in reasons if who.any()]
    return np.column_stack([values, values / margins, values * margins]), spread, why
