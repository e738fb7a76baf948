"""How each category's share differs between the two variables."""

import numpy as np
import pandas as pd

from measures.inference.arguments import check_level
from measures.inference.delta import z_value
from measures.inference.effective import effective
from measures.inference.multiplicity import holm
from measures.inference.tango import score_limits
from measures.result import Floats
from measures.significance.mirror_pairs import in_use, off_diagonal, require_subjects
from measures.significance.rao_scott import f_p_value, margin_contrasts
from measures.table import Table, TableLike, as_table
from measures.table.covariance import variance

METHOD = "Tango's score interval and McNemar's score test, each category against the rest"
NO_ERROR = (
    "A category that nobody entered or left, or that everybody did, has no standard error. "
    "Its interval does not need one."
)
# In a survey a category's effective size is at most _MOST_GAIN times the table's, and no more than
# the table's if it rests on fewer than _FEW_MOVERS. ``benchmarks.studies surveys`` covers both.
_FEW_MOVERS = 30
_MOST_GAIN = 4


def share_changes(table: TableLike, *, level: float = 0.95) -> pd.DataFrame:
    """Each category's column share minus its row share.

    Parameters
    ----------
    table : Table or array_like
        The counts, with the same categories in rows and columns.
    level : float
        The confidence level.

    Returns
    -------
    DataFrame
        One row a ``category``: ``row_share``, ``column_share``, ``change``, ``se``, ``low``,
        ``high``, ``p_value`` and ``p_holm``. Its ``attrs`` hold the ``method`` and ``notes``.

    Notes
    -----
    The p-value is McNemar's score test of the category against the rest, and the interval is
    Tango's (1998), which excludes 0 exactly when the p-value is below 1 − level. Only ``p_holm``
    allows for the number of categories.

    Examples
    --------
    Of 1,600 people, 150 stopped approving and 86 began to.

    >>> from measures import load_dataset, share_changes
    >>> share_changes(load_dataset("approval"))["change"].round(3).tolist()
    [-0.04, 0.04]
    """
    table = as_table(table)
    level = check_level(level)
    require_subjects(table, "Testing the changes in share")
    moves = off_diagonal(table.proportions)
    entered, left = moves.sum(axis=0), moves.sum(axis=1)
    moved, gain = entered + left, entered - left
    # One subject's variance, moved − gain², as a sum that cannot cancel.
    spread = moved * (1 - moved) + 4 * entered * left
    has_error = spread > 1e-14 * moved
    variances = _variances(table) if table.survey else spread / (table.n or 1)
    errors = np.sqrt(np.where(has_error, variances, np.nan))
    sizes, z = _sizes(table, spread, has_error), z_value(level, table.df)
    mcnemar = sizes * gain**2 / np.where(moved > 0, moved, 1)
    p_value = np.array([f_p_value(statistic, 1, table.df) for statistic in mcnemar])
    limits = [score_limits(*shares, z) for shares in zip(entered, left, sizes, strict=True)]
    low, high = np.array(limits).T
    # Empty categories are no tests, and two categories are the same test.
    used = len(in_use(table.counts))
    tests = used if used > 2 else 1
    frame = pd.DataFrame(
        {
            "category": table.labels,
            "row_share": table.proportions.sum(axis=1),
            "column_share": table.proportions.sum(axis=0),
            "change": gain,
            "se": errors,
            "low": low,
            "high": high,
            "p_value": p_value,
            "p_holm": holm(p_value, tests),
        }
    )
    frame.attrs.update(
        method=f"{METHOD}, at its effective sample size" if table.survey else METHOD,
        notes=table.notes if has_error.all() else (*table.notes, NO_ERROR),
    )
    return frame


def _variances(table: Table) -> Floats:
    return variance(table, margin_contrasts(table) / table.counts.sum())


def _sizes(table: Table, spread: Floats, has_error: np.ndarray) -> Floats:
    """For each category, the simple sample in which its change would be as uncertain.

    A design effect that rests on a few movers may be small by chance, so the table's bounds it.
    """
    sizes = np.full(table.size, effective(table).counts.sum())
    if table.survey:
        own = spread / np.maximum(_variances(table), 1e-300)
        most = np.where(spread * sizes < _FEW_MOVERS, sizes, _MOST_GAIN * sizes)
        sizes = np.where(has_error, np.minimum(own, most), sizes)
    return sizes
