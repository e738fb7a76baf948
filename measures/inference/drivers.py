"""Which pairs (categories, cuts, cells or triples) drive a measure's value."""

import numpy as np
import pandas as pd

from measures.definitions import get_measure
from measures.definitions.balance import balance
from measures.definitions.means import ARITHMETIC
from measures.errors import TableError
from measures.inference import arguments
from measures.table import TableLike, as_table


def drivers(table: TableLike, measure: str, lam: float = 0.0) -> pd.DataFrame:
    """Each pair's part in a measure: which categories, cuts, cells or triples drive it.

    Parameters
    ----------
    table : Table or array_like
        The counts, with the same categories in rows and columns.
    measure : str
        A name from ``MEASURES``. For ``psi`` and ``upsilon``, give the forward or reverse form.
    lam : float
        λ, above −1 and at most 100. A measure that has no λ ignores it.

    Returns
    -------
    DataFrame
        One row a ``pair``: its masses ``a`` and ``b``, its ``weight``, ``score`` and ``share``.
        Empty pairs have no score.

    Notes
    -----
    A pair's share is the part of the mean's sum that it supplies: weight × score for an arithmetic
    mean, weight × log score for a geometric one, weight / score for a harmonic one. So it marks the
    pairs that push the first up, and those that pull the other two down.

    Examples
    --------
    >>> from measures import drivers
    >>> found = drivers([[30, 10, 12], [10, 30, 12], [3, 3, 30]], "s")
    >>> found["weight"].tolist(), found["share"].tolist()
    ([0.4, 0.3, 0.3], [0.0, 0.5, 0.5])
    """
    table, definition = as_table(table), get_measure(measure)
    definition.check(table)
    if len(definition.pairs) > 1:
        raise TableError(f"“{measure}” averages two measures. Ask for its forward or reverse form.")
    pairs, mean = definition.pairs[0], definition.mean
    lams = arguments.checked_lam(lam).reshape(1, 1)
    if not definition.takes_lambda:
        lams = np.zeros((1, 1))
    masses = pairs.masses(table.counts[None])
    pair = balance(masses)
    used = pair.mass[0] > 0
    with np.errstate(divide="ignore", invalid="ignore"):
        scores, _ = definition.score(pair, lams, False)
        score = scores[0]
        weight = np.nan_to_num(pair.mass[0] / pair.mass.sum())
        terms = np.where(used, weight * mean.forward(score), 0.0)
        if mean is not ARITHMETIC and np.isinf(terms).any():
            terms = np.where(np.isinf(terms), weight, 0.0)  # balanced pairs alone make it 0
        share = np.abs(terms) / np.abs(terms).sum()
    return pd.DataFrame(
        {
            "pair": pairs.names(table.labels),
            "a": masses.a[0],
            "b": masses.b[0],
            "weight": weight,
            "score": np.where(used, score, np.nan),
            "share": np.nan_to_num(share),
        }
    )
