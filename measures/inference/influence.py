"""A measure with each category removed in turn."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from measures.definitions import Measure, get_measure, gradients
from measures.errors import TableError
from measures.inference import arguments
from measures.inference.arguments import Interval
from measures.inference.calibration.calibrate import BELOW_NOTE, CONSTANT_NOTE
from measures.inference.calibration.limits import is_constant
from measures.inference.calibration.possible_truths import with_unseen
from measures.inference.delta import covariance
from measures.inference.difference import bias_notes
from measures.inference.effective import effective
from measures.inference.gaps import Gap, Side, WaldGap, gap_between, sides
from measures.inference.progress import Progress
from measures.result import Floats
from measures.table import Table, TableLike, as_table
from measures.table.covariance import variance

_ROUNDING = 1e-9  # relative


def leave_one_out(
    table: TableLike,
    measure: str,
    lam: float = 0.0,
    *,
    level: float = 0.95,
    interval: Interval = "wald",
    seed: int = 0,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A measure with each category removed in turn, from both the rows and the columns.

    Parameters
    ----------
    table : Table or array_like
        With at least three categories, or four for a measure of quasi-symmetry.
    measure : str
        A name from ``MEASURES``.
    lam : float
        λ, above −1 and at most 100. A measure that has no λ ignores it.
    level : float
        The confidence level.
    interval : {"wald", "calibrated"}
        The papers' method, or the simulated one of docs/intervals.md, which suits small counts too.
    seed : int
        For the calibrated method's draws.
    progress : callable, optional
        Called with the share of the work done. It may raise to cancel.

    Returns
    -------
    DataFrame
        One row a removed ``category``, with the measure's ``value``, ``se``, ``low`` and ``high``
        without it; the ``full`` table's value; the ``change`` from that, with ``change_se``,
        ``change_low``, ``change_high`` and ``change_p``; a ``note``; and ``most_influential``, true
        for the category whose removal brings the measure nearest to 0, if any brings it nearer. Its
        ``attrs`` hold the ``measure``, ``level``, ``method`` and ``notes``.

    Notes
    -----
    The idea is that of Altun and Aktaş (2018). The two estimates share their data, so the change's
    error is the delta method's for the difference of their gradients.

    Examples
    --------
    Only moves to and from C are out of balance.

    >>> from measures import Table, leave_one_out
    >>> table = Table([[30, 10, 12], [10, 30, 12], [3, 3, 30]], ["A", "B", "C"])
    >>> leave_one_out(table, "s")[["category", "value", "most_influential"]].round(3)
      category  value  most_influential
    0        A  0.278             False
    1        B  0.278             False
    2        C  0.000              True
    """
    table, definition = as_table(table), get_measure(measure)
    interval, seed = arguments.check_interval(interval), arguments.check_seed(seed)
    level = arguments.check_level(level)
    _check_size(table, definition)
    rests = [table.drop(k) for k in range(table.size)]
    *parts, whole = sides([*rests, table], definition, lam, level, interval, seed, progress)
    changes = _changes(parts, whole, definition)
    influential = _nearest_zero([part.estimate.value for part in parts], whole.estimate.value)
    rows = [
        _row(label, part, whole, change, is_influential)
        for label, part, change, is_influential in zip(
            table.labels, parts, changes, influential, strict=True
        )
    ]
    frame = pd.DataFrame(rows)
    notes = whole.estimate.notes
    frame.attrs = {"measure": definition.name, "level": level, "method": interval, "notes": notes}
    return frame


def _check_size(table: Table, measure: Measure) -> None:
    measure.check(table)
    needed = measure.pairs[0].min_size + 1
    if table.size < needed:
        remedy = "Choose another measure." if table.size > 2 else "With two, both matter alike."
        raise TableError(
            f"Leaving a category out of “{measure.title}” needs at least {needed} categories, "
            f"and this table has {table.size}. {remedy}"
        )


def _changes(parts: list[Side], whole: Side, measure: Measure) -> Iterator[Gap]:
    """Each part's estimate minus the whole table's."""
    table, full, lams = whole.table, whole.estimate, np.array([whole.estimate.lam])
    errors = change_errors(table, measure, lams)[:, 0]
    if whole.curve is None:  # only the calibrated method asks for the correlations
        shared = np.zeros(table.size)
    else:
        shared = correlations(table, measure, lams)[:, 0]
    for part, error, correlation in zip(parts, errors, shared, strict=True):
        known = not np.isnan(part.estimate.se + full.se) and error > _ROUNDING * full.se
        wald = WaldGap(part.estimate.value - full.value, error if known else np.nan, table.df)
        yield gap_between(part, whole, correlation, full.level, nested=wald)


def _nearest_zero(values: list[float], full: float) -> list[bool]:
    """Which of the values lie nearest to 0, if that is nearer than the full table's."""
    distances = np.abs(values)
    nearest = np.isclose(distances, np.fmin.reduce(distances), rtol=_ROUNDING, atol=0)
    return (nearest & (distances < abs(full) * (1 - _ROUNDING))).tolist()


def _row(label: str, part: Side, whole: Side, change: Gap, influential: bool) -> dict[str, Any]:
    found, measure = part.estimate, get_measure(part.estimate.measure)
    low, high = part.limits()
    notes = [note for note in found.notes if note not in part.table.notes]
    if part.curve is not None:
        if is_constant(measure, part.table):
            notes.append(CONSTANT_NOTE)
        if high < found.value * (1 - _ROUNDING) and not measure.signed:
            notes.append(BELOW_NOTE)
    elif influential:
        notes += bias_notes(part.table, whole.table, measure, found.lam, change.low, change.high)
    return {
        "category": label,
        "value": found.value,
        "se": found.se,
        "low": low,
        "high": high,
        "full": whole.estimate.value,
        "change": change.value,
        "change_se": change.se,
        "change_low": change.low,
        "change_high": change.high,
        "most_influential": influential,
        "note": " ".join(notes),
        "change_p": change.p_value,
    }


def _slopes(counts: Floats, measure: Measure, lams: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each category, the gradients by all the cells of the measure without it and with it."""
    whole = gradients(measure, counts, lams)[1]
    for k in range(len(counts)):
        kept, part = np.delete(np.arange(len(counts)), k), np.zeros_like(whole)
        part[:, kept[:, None], kept] = gradients(measure, counts[np.ix_(kept, kept)], lams)[1]
        yield part, whole


def change_errors(table: Table, measure: Measure, lams: Floats) -> Floats:
    """The delta-method error of each category's change, at each λ."""
    changes = (part - whole for part, whole in _slopes(table.counts, measure, lams))
    return np.sqrt([variance(table, change) for change in changes])


@np.errstate(divide="ignore", invalid="ignore")
def correlations(table: Table, measure: Measure, lams: Floats) -> Floats:
    """Of the estimates without each category and with it, at each λ; 0 where there is no slope."""
    cells = with_unseen(effective(table).counts)
    found = [
        covariance(cells, part, whole)
        / np.sqrt(covariance(cells, part, part) * covariance(cells, whole, whole))
        for part, whole in _slopes(cells, measure, lams)
    ]
    if np.isfinite(table.df):  # the design may tie the two less closely
        # Var(a + b) − Var(a − b) is 4 Cov(a, b).
        own = [
            (variance(table, a + b) - variance(table, a - b))
            / 4
            / np.sqrt(variance(table, a) * variance(table, b))
            for a, b in _slopes(table.counts, measure, lams)
        ]
        return np.clip(np.nan_to_num(np.fmin(found, own)), -1, 1)
    return np.clip(np.nan_to_num(found), -1, 1)
