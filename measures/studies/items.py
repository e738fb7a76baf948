"""Many questions of the same people: each one's net change, allowing for their number."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.special import ndtr

from measures.inference.arguments import check_level
from measures.inference.change import has_direction, move_signs, net_change
from measures.inference.multiplicity import holm
from measures.result import Floats
from measures.studies.alignment import as_tables
from measures.studies.net_difference import net_difference
from measures.table import Table, TableLike
from measures.table.values import numbers_in

_COLUMNS = ("item", "n", "down", "same", "up", "value", "low", "high", "p_value")
_FARTHEST = 7.0  # standard errors; the level of a wider interval would round to 1


def item_changes(tables: Iterable[TableLike], level: float = 0.95) -> pd.DataFrame:
    """The net change of each item, with p-values adjusted for the number of items.

    Parameters
    ----------
    tables : iterable of Table or array_like
        One table an item, such as ``read_tables(..., items="all")`` returns.
    level : float
        The confidence level of each interval, taken by itself.

    Returns
    -------
    DataFrame
        A row a table, in the order given. ``item`` is its name and ``n`` its own sample size.
        ``down``, ``same`` and ``up`` are the shares below, on and above the diagonal. ``value``,
        which is ``up − down``, ``low``, ``high`` and ``p_value`` are those of ``net_change``.
        ``p_holm`` is the p-value to judge by. A figure that an item lacks is NaN, with the reason
        in ``attrs["notes"]``, and that item does not count among the tests. Nor does a sum of
        items, whose ``p_holm`` is NaN: ``mean_change`` gives its change in points.

    Notes
    -----
    With the m p-values in rising order, Holm's (1979) adjusted value of the i-th is the largest of
    (m − j + 1) pⱼ over j ≤ i, and at most 1. If items are called changed when that is below α, the
    chance of any false call is at most α, however the items are correlated. No item is tested
    against another.

    Examples
    --------
    >>> from measures import item_changes
    >>> found = item_changes([[[1, 1], [7, 12]], [[10, 3], [2, 6]]])
    >>> found[["value", "p_value", "p_holm"]].round(3).to_numpy().tolist()
    [[-0.286, 0.034, 0.068], [0.048, 0.655, 0.655]]
    """
    listed = as_tables(tables)
    level = check_level(level)
    if not any(map(_has_a_net_change, listed)):
        net_change(listed[0], level)  # which raises the reason
    frame = pd.DataFrame([_row(table, level) for table in listed], columns=list(_COLUMNS))
    sums = np.array([is_sum(table) for table in listed])
    frame["p_holm"] = holm_adjusted(np.where(sums, np.nan, frame["p_value"].to_numpy(float)))
    frame.attrs["notes"] = tuple(filter(None, map(_note, listed)))
    return frame


def is_sum(table: Table) -> bool:
    """Tell whether it adds up several items, and so is no question itself."""
    return bool(table.item and table.item.parts)


def reverse_scored(table: Table) -> Table:
    """Mirror numeric labels within their range, so that 5 counts as 1 on a scale from 1 to 5.

    Words need nothing: they count by their position, which turning the table has already mirrored.
    """
    numbers = numbers_in(table.labels)
    if numbers is None:
        return table
    return table.replace(labels=[f"{x:.15g}" for x in numbers.min() + numbers.max() - numbers])


def holm_adjusted(p_values: Floats) -> Floats:
    """Over those that are not NaN."""
    return holm(p_values, int(np.isfinite(p_values).sum()))


def move_shares(table: Table) -> tuple[float, float, float]:
    """The shares that went down, stayed and went up. Without an order, only the second is known."""
    if not table.counts.any():
        return math.nan, math.nan, math.nan
    signs = move_signs(table.size)
    down, same, up = (float(table.proportions[signs == way].sum()) for way in (-1, 0, 1))
    return (down, same, up) if has_direction(table) else (math.nan, same, math.nan)


def _has_a_net_change(table: Table) -> bool:
    return has_direction(table) and bool(table.counts.any())


def _row(table: Table, level: float) -> tuple[object, ...]:
    figures = (math.nan,) * 4
    if _has_a_net_change(table):
        change = net_change(table, level)
        figures = (change.value, change.low, change.high, change.p_value)
    return table.name, math.nan if table.n is None else table.n, *move_shares(table), *figures


def _note(table: Table) -> str:
    if not table.counts.any():
        return f"“{table.name}” is empty."
    if is_sum(table):
        return f"“{table.name}” is a sum of items, and so stands outside their adjustment."
    if not has_direction(table):
        return f"“{table.name}” has no order, and so no net change."
    return f"“{table.name}” holds proportions, and so has no test." if table.n is None else ""


def net_difference_p(a: Table, b: Table) -> float:
    """1 minus the level at which the interval of ``net_difference`` just reaches 0."""
    from scipy.optimize import brentq  # loading it would add a fifth to every start

    def clearance(z: float) -> float:
        _, low, high = net_difference(a, b, float(1 - 2 * ndtr(-z)))
        return max(low, -high)

    least = 1e-6
    if not clearance(least) > 0:
        return 1.0
    z = _FARTHEST if clearance(_FARTHEST) > 0 else brentq(clearance, least, _FARTHEST, xtol=1e-5)
    return float(2 * ndtr(-z))
