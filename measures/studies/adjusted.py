"""How far apart two groups ended, among subjects who started alike."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from measures.errors import TableError
from measures.inference.arguments import check_level
from measures.inference.change import (
    FEW_VARYING,
    LINEARISED,
    Change,
    by_student,
    has_direction,
    without_interval,
)
from measures.result import Floats
from measures.studies.alignment import aligned, shared_notes, with_values
from measures.studies.waves import design_of, share_subjects
from measures.table import Table, TableLike
from measures.table.covariance import common_sample, joint_df
from measures.table.values import values_of

SANDWICH = "sandwich error (HC1) and Student's t"
NO_OVERLAP = (
    "No category has subjects of both groups starting in it, so there are none who started alike "
    "to compare."
)
NO_ERROR = (
    "The starting category and the group account for where every subject ended, so the data do not "
    "show how much chance varies the difference. It has no standard error or interval."
)
ROUGH = (
    "Few subjects of one group started where the other did, or few ended differently from the "
    "rest, so the error may be too small."
)
TOO_SMALL = (
    "One group is too small to show how much its subjects vary, so no interval would hold its "
    "level, and none is given."
)
ONE_START_EACH = (
    "All the subjects of each group started at one value, and not the same one, so the group "
    "cannot be told from the start."
)
NO_SCATTER = (
    "The starting value and the group account for where every subject ended, so the data do not "
    "show how much chance varies the difference. It has no standard error or interval."
)
EXTRAPOLATED = (
    "The groups’ starting values do not overlap, so nobody started alike. The adjusted difference "
    "rests wholly on extending a straight line."
)
UNEVEN = (
    "One group is small, and under half the size of the other. The interval may then be too "
    "narrow, above all if the scores are skewed."
)
PILED_UP = (
    "Most of one group had the same result, as happens at the end of a scale, and few had any "
    "other. The interval may be too narrow."
)
_SMALL_IF_UNEVEN = 30
"""Beside a group four times as large, skewed scores cover 91% for 15 or 20, and 92% for 30."""
FEWEST_SUBJECTS, _FEWEST_IF_UNEVEN = 4, 10
"""Subjects that the smaller group needs: always, and if the other is over twice as large. Against
100, a 95% interval covers 40% for a group of one, 88% for five and 92% for ten."""
_PURPOSE = "The adjusted difference"


def adjusted_difference(
    a: TableLike, b: TableLike, level: float = 0.95, *, scores: Literal["ranks", "values"] = "ranks"
) -> Change:
    """Estimate how much higher ``a`` ended than ``b``, among subjects who started alike.

    By ranks, columns are scored 1 to r. The difference of the groups' means within each row i is
    averaged with weights n_ai n_bi / (n_ai + n_bi). That is the group's coefficient in the
    regression of the final score on the group and the starting category; with two categories it is
    the Mantel–Haenszel risk difference.

    By values, it is the group's coefficient in the regression of the final value on the group and
    the starting value as a straight line: the analysis of covariance. A category's value is its
    label where all labels are numbers, and otherwise its position from 1.

    Parameters
    ----------
    a, b : Table or array_like
        Two separate groups with the same categories, ordered or two in number. Rows are the start.
        By values, tables whose labels are numbers need not have the same ones.
    level : float
        The confidence level.
    scores : {"ranks", "values"}
        Use values for marks, totals and measurements, where few subjects share a start.

    Returns
    -------
    Change
        ``value``, in categories or in the labels' own units, with ``se``, ``low``, ``high``,
        ``p_value`` and ``df``.

    Notes
    -----
    The variance is the sandwich estimate times n / df (HC1), with df = n − (starting categories in
    use) − 1 by ranks. By values it is n − 3, or n − 2 if everyone started at one value. With a
    sampling design it is linearised, on the design's degrees of freedom. A group of under four,
    or of under ten beside one over twice as large, gets no interval.

    In a randomised trial this is the effect to report. Groups that were not assigned at random can
    differ by it and not in their net changes, or the other way round (Lord's paradox).

    Examples
    --------
    >>> from measures import adjusted_difference
    >>> found = adjusted_difference([[30, 20], [40, 60]], [[90, 30], [18, 12]])
    >>> round(found.value, 3), round(found.low, 3), round(found.high, 3)
    (0.17, 0.045, 0.294)
    """
    level = check_level(level)
    if scores not in ("ranks", "values"):
        raise TableError(f"“scores” cannot be “{scores}”. Choose one of: ranks, values.")
    if scores == "values":
        return _by_values(separate_groups(with_values([a, b], _PURPOSE)), level, adjust=True)
    tables = separate_groups(aligned([a, b], _PURPOSE))
    counts, notes = weighted_counts(tables), shared_notes(tables)
    if not _shared_starts(counts).any():
        return without_interval(math.nan, math.nan, level, (*notes, NO_OVERLAP))
    value, gradient, residuals = _regression(counts)
    spread = _variance(tables, counts, gradient)
    if any(table.survey for table in tables):
        method, df = LINEARISED, joint_df(tables, (counts * gradient**2).sum((1, 2)))
    else:
        n = float(counts.sum())
        method, df = SANDWICH, n - np.count_nonzero(counts.sum((0, 2))) - 1
        spread = spread * n / df if df > 0 else 0.0
    # Below this only rounding is left: one subject who differs gives about 1 / n².
    if spread <= 1e-4 / sum(table.n or 0 for table in tables) ** 2:
        return without_interval(value, max(df, 0), level, (*notes, NO_ERROR))
    if _rests_on_few(tables, counts, residuals):
        notes = (*notes, ROUGH)
    if _has_a_tiny_group(tables, counts):
        return without_interval(value, max(df, 0), level, (*notes, TOO_SMALL))
    return by_student(value, math.sqrt(spread), float(df), level, method, notes)


def final_difference(a: TableLike, b: TableLike, level: float = 0.95) -> Change:
    """Estimate the mean final value in ``a`` minus that in ``b``, with HC1 on n − 2 df."""
    tables = separate_groups(with_values([a, b], _PURPOSE))
    return _by_values(tables, check_level(level), adjust=False)


def ends_only(table: Table) -> Table:
    """As if everyone had started in the first category, so that nothing is adjusted for."""
    counts = np.zeros_like(table.counts)
    counts[0] = table.counts.sum(0)
    design = table.design and replace(table.design, rows=np.zeros_like(table.design.rows))
    return table.replace(counts=counts, design=design)


def separate_groups(tables: list[Table], purpose: str = _PURPOSE) -> list[Table]:
    """Refuse tables that have no direction, or that hold the same subjects."""
    for table in tables:
        if not has_direction(table):
            table.require_order(purpose)
    if share_subjects(tables):
        raise TableError(
            f"{purpose} compares separate groups, and these tables hold the same subjects. Give "
            "one table for each group."
        )
    return tables


def weighted_counts(tables: Sequence[Table]) -> Floats:
    """By group, start and end, with all the groups on one scale."""
    return np.array(_weighted(tables))


def _weighted(tables: Sequence[Table]) -> list[Floats]:
    """Put each table's counts on one scale.

    Groups of one survey keep their sums of weights. Weights from separate files have no common
    unit, so there each group counts for as many subjects as it holds.
    """
    if all(table.survey and design_of(table).group for table in tables):
        sizes = [float(design_of(table).totals.sum()) for table in tables]
    else:
        sizes = [table.n or 0 for table in tables]
    return [table.counts * (n / table.counts.sum()) for table, n in zip(tables, sizes, strict=True)]


def _shared_starts(counts: Floats) -> np.ndarray:
    """Whether each category has subjects of both groups starting in it."""
    return np.asarray(counts.any(axis=2).all(axis=0))


def _regression(counts: Floats) -> tuple[float, Floats, Floats]:
    """The group's coefficient, its gradient in the counts, and each cell's residual.

    With x (1 in the first group) and y (the final score) each centred within the starting category,
    the coefficient is Σ n x y / Σ n x², and its gradient is x × residual / Σ n x².
    """
    scores = np.arange(counts.shape[-1])
    starting = counts.sum((0, 2))
    starting = np.where(starting > 0, starting, 1)
    x = (np.array([[1], [0]]) - counts[0].sum(1) / starting)[:, :, None]
    y = scores - (counts.sum(0) @ scores / starting)[:, None]
    squares = (counts * x**2).sum()
    value = float((counts * x * y).sum() / squares)
    if abs(value) < 1e-14:  # rounding, which would give a difference of 0 a sign
        value = 0.0
    residuals = y - value * x
    return value, x * residuals / squares, residuals


class Lines(NamedTuple):
    """Two groups' parallel lines, each through its own mean start and mean end."""

    slope: float
    starts: tuple[float, float]
    ends: tuple[float, float]
    squares: float
    """Of the starts about their groups' means. It is 0 if they do not vary within a group."""

    @property
    def gap(self) -> float:
        """Give the first line's height above the second."""
        return self.ends[0] - self.ends[1] - self.slope * (self.starts[0] - self.starts[1])


def parallel_lines(tables: Sequence[Table]) -> Lines:
    """Fit the slope Σ n x y / Σ n x², with start x and end y each centred within its group."""
    starts, ends, squares, products = [], [], 0.0, 0.0
    for table, cells in zip(tables, _weighted(tables), strict=True):
        values = values_of(table)
        starts.append(_mean(values, cells.sum(1)))
        ends.append(_mean(values, cells.sum(0)))
        squares += float(cells.sum(1) @ (values - starts[-1]) ** 2)
        products += float((values - starts[-1]) @ cells @ (values - ends[-1]))
    slope = products / squares if squares else 0.0
    return Lines(slope, (starts[0], starts[1]), (ends[0], ends[1]), squares)


def _mean(values: Floats, weights: Floats) -> float:
    """Average about a value that occurs, so that a constant's mean is exactly that constant."""
    origin = values[weights.argmax()]
    return float(origin + weights @ (values - origin) / weights.sum())


def _by_values(tables: Sequence[Table], level: float, *, adjust: bool) -> Change:
    """Regress the final value on the group and, to ``adjust``, on the starting value."""
    notes, counts, lines = shared_notes(tables), _weighted(tables), parallel_lines(tables)
    if not adjust:
        lines = lines._replace(slope=0.0, squares=0.0)
    elif not lines.squares and lines.starts[0] != lines.starts[1]:
        return without_interval(math.nan, math.nan, level, (*notes, ONE_START_EACH))
    elif _started_apart(tables):
        notes = (*notes, EXTRAPOLATED)
    rounding = 1e-13 * max(float(np.abs(values_of(table)).max()) for table in tables)
    value = lines.gap if abs(lines.gap) > rounding else 0.0
    gradient = [_gradient(lines, k, tables[k], counts[k]) for k in (0, 1)]
    parts = [float((cells * own**2).sum()) for cells, own in zip(counts, gradient, strict=True)]
    spread = _variance(tables, counts, gradient)
    if any(table.survey for table in tables):
        method, df = LINEARISED, joint_df(tables, parts)
    else:
        n = float(sum(table.n or 0 for table in tables))
        method, df = SANDWICH, n - (3 if lines.squares else 2)
        spread = spread * n / df if df > 0 else 0.0
    # Clusters whose totals cancel leave a rounding error in proportion to their subjects' parts.
    apart = sum(float(((c * g) ** 2).sum()) for c, g in zip(counts, gradient, strict=True))
    if spread <= max(rounding**2, 1e-13 * apart):
        return without_interval(value, max(df, 0), level, (*notes, NO_SCATTER))
    if is_too_small([table.n or 0 for table in tables]):
        return without_interval(value, max(df, 0), level, (*notes, TOO_SMALL))
    notes += cautions(tables, [np.broadcast_to(values_of(x), x.counts.shape) for x in tables])
    return by_student(value, math.sqrt(spread), float(df), level, method, notes)


def cautions(tables: Sequence[Table], outcomes: Sequence[Floats]) -> tuple[str, ...]:
    """Say why an interval for two means' difference may be too short, given each cell's outcome."""
    sizes = [min(table.effective_n or 0, table.n or 0) for table in tables]
    uneven = min(sizes) < _SMALL_IF_UNEVEN and max(sizes) > 2 * min(sizes)
    piled_up = False
    for table, outcome, size in zip(tables, outcomes, sizes, strict=True):
        _, kinds = np.unique(outcome.ravel(), return_inverse=True)
        others = 1 - np.bincount(kinds, table.proportions.ravel()).max()
        piled_up |= bool(others < 0.5 and others * size < FEW_VARYING / 2)
    return (UNEVEN,) * uneven + (PILED_UP,) * piled_up


def _gradient(lines: Lines, group: int, table: Table, cells: Floats) -> Floats:
    """Differentiate the gap in one group's counts: (±1 / n − (x̄_a − x̄_b) x / Σ n x²) × residual."""
    values = values_of(table)
    x, y = (values - lines.starts[group])[:, None], values - lines.ends[group]
    pull = (lines.starts[0] - lines.starts[1]) / lines.squares if lines.squares else 0.0
    return np.asarray(((-1 if group else 1) / cells.sum() - pull * x) * (y - lines.slope * x))


def _started_apart(tables: Sequence[Table]) -> bool:
    """Tell whether all of one group started below all of the other."""
    first, second = (values_of(table)[table.counts.any(axis=1)] for table in tables)
    return bool(first.max() < second.min() or second.max() < first.min())


def _variance(
    tables: Sequence[Table], counts: Iterable[Floats], gradient: Iterable[Floats]
) -> float:
    """The gradient's variance with the groups' sizes left free, as in a regression.

    ``table.covariance`` holds each table's total fixed, and so gives slightly less than the
    sandwich estimate wherever the groups differ more in some rows than in others.
    """
    total = 0.0
    by_sample: dict[str, list[tuple[Table, Floats]]] = {}
    for table, cells, slopes in zip(tables, counts, gradient, strict=True):
        if not table.survey:
            total += float((cells * slopes**2).sum())
            continue
        design = design_of(table)
        own = slopes[design.rows, design.columns] * cells.sum() / design.totals.sum()
        if design.sample.linked:
            by_sample.setdefault(design.sample.token, []).append((table, own))
        else:
            total += float(own**2 @ design.sample.spread[design.places])
    for related in by_sample.values():
        sample = common_sample([table for table, _ in related])
        together = np.zeros(len(sample.ids))
        for table, own in related:
            together[sample.places(design_of(table).ids)] += own
        total += float(together @ sample.spread @ together)
    return total


def _has_a_tiny_group(tables: Sequence[Table], counts: Floats) -> bool:
    """Whether a group has too few subjects, in the starts that both share, for a sandwich error."""
    shared_rows = _shared_starts(counts)
    subjects = (table.proportions[shared_rows].sum() * (table.n or 0) for table in tables)
    return is_too_small(subjects)


def is_too_small(subjects: Iterable[float]) -> bool:
    """Tell whether the smaller of two groups of these sizes cannot show how much it varies."""
    smaller, larger = sorted(round(float(number), 6) for number in subjects)
    return smaller < (_FEWEST_IF_UNEVEN if larger > 2 * smaller else FEWEST_SUBJECTS)


def _rests_on_few(tables: Sequence[Table], counts: Floats, residuals: Floats) -> bool:
    """Whether either group's part of the variance comes from few subjects.

    They are counted as (Σ e²)² / Σ e⁴, which is all of them if their residuals e are alike in size.
    Each group needs more than half of ``FEW_VARYING``.
    """
    shared_rows = _shared_starts(counts)
    for table, own in zip(tables, residuals, strict=True):
        subjects = table.proportions[shared_rows] * (table.effective_n or 0)
        squares = own[shared_rows] ** 2
        if (subjects * squares).sum() ** 2 <= FEW_VARYING / 2 * (subjects * squares**2).sum():
            return True
    return False
