"""The difference of a measure between two tables, and the notes that a difference may need."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from measures.definitions import Measure, get_measure
from measures.inference import arguments
from measures.inference.arguments import Interval
from measures.inference.calibration.limits import typical_value
from measures.inference.estimate import Estimate
from measures.inference.gaps import correlations, gap_between, sides
from measures.inference.progress import Progress
from measures.table import Table, TableLike, as_table
from measures.table.covariance import check_comparable

# The first warns of one difference, whose two biases were simulated and found to be far enough
# apart. The second goes with any significant Wald test of several tables, which checks no bias.
BIAS_NOTE = (
    "Small-sample bias may explain this difference: chance alone moves the two estimates by "
    "unequal amounts. The Wald method does not allow for that; the calibrated one does."
)
BIAS_IN_TEST_NOTE = (
    "Chance alone raises this measure, and by more in smaller tables. The Wald test can mistake "
    "that for a difference; the calibrated one allows for it."
)
APART_NOTE = (
    "The calibrated interval does not hold the plain difference. That is no error: chance alone "
    "moves the two estimates by unequal amounts, and the interval allows for it."
)


@dataclass(frozen=True, repr=False)
class Difference(Estimate):
    """A measure in one table minus the same in another, as ``compare`` gives it.

    Attributes
    ----------
    p_value : float
        Two-sided, for a true difference of 0. The other attributes are an ``Estimate``'s.

    Examples
    --------
    >>> from measures import compare
    >>> found = compare([[40, 12], [3, 45]], [[10, 12], [3, 75]], "s")
    >>> found.value, found.p_value
    (0.0, 1.0)
    """

    p_value: float

    @property
    def split(self) -> float:
        """NaN: a difference has no equivalent split."""
        return math.nan


def compare(
    a: TableLike,
    b: TableLike,
    measure: str,
    lam: float = 0.0,
    *,
    level: float = 0.95,
    interval: Interval = "wald",
    seed: int = 0,
    progress: Progress | None = None,
) -> Difference:
    """The measure in ``a`` minus the measure in ``b``, allowing for anything that they share.

    Parameters
    ----------
    a, b : Table or array_like
        Separate samples, or tables that were read together and so know their shared subjects.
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
    Difference
        ``value`` and ``se`` are the same by either method.

    Notes
    -----
    The error is √(s₁² + s₂² − 2 ρ s₁ s₂), for the estimates' errors s and their correlation ρ.
    Chance raises most measures, and by more in a smaller table. Wald's method can take that for a
    difference; the calibrated one (docs/intervals.md, "Differences") takes out each table's bias.

    Examples
    --------
    Saito et al. (2022), Table 5, give 0.1172 (error 0.0314) for 1975 and 0.0055 (0.0158) for 1955.

    >>> from measures import compare, load_dataset
    >>> later = load_dataset("japan-occupation-1975")
    >>> earlier = load_dataset("japan-occupation-1955")
    >>> found = compare(later, earlier, "clmh")
    >>> round(found.value, 3), round(found.se, 3)
    (0.112, 0.035)
    """
    a, b, definition = as_table(a), as_table(b), get_measure(measure)
    check_comparable([a, b])
    interval, seed = arguments.check_interval(interval), arguments.check_seed(seed)
    level = arguments.check_level(level)
    first, second = sides([a, b], definition, lam, level, interval, seed, progress)
    lam = first.estimate.lam
    gap = gap_between(first, second, correlations([a, b], definition, lam)[0, 1], level)
    notes = paired_notes(a, first.estimate.notes, b, second.estimate.notes)
    notes += gap_notes(a, b, definition, lam, interval, (gap.value, gap.low, gap.high))
    return Difference(
        definition.name, lam, **gap._asdict(), level=level, method=interval, notes=notes
    )


def gap_notes(
    a: Table, b: Table, measure: Measure, lam: float, interval: str, gap: Sequence[float]
) -> tuple[str, ...]:
    """``gap`` is a difference with its limits."""
    value, low, high = gap
    if interval == "wald":
        return bias_notes(a, b, measure, lam, low, high)
    if math.isnan(low) or low <= value <= high:
        return ()
    return (APART_NOTE,)


def bias_notes(
    a: Table, b: Table, measure: Measure, lam: float, low: float, high: float
) -> tuple[str, ...]:
    """Warn if a Wald interval clears 0 by less than the two estimates' biases may differ."""
    excludes_zero = low * high > 0
    if measure.signed or not excludes_zero:
        return ()
    first, second = (typical_value(table, measure, lam) for table in (a, b))
    clearance = min(abs(low), abs(high))
    return (BIAS_NOTE,) if abs(first - second) > clearance else ()


def paired_notes(
    a: Table, first: tuple[str, ...], b: Table, second: tuple[str, ...]
) -> tuple[str, ...]:
    return (
        *(f"{a.name}: {note}" for note in first),
        *(f"{b.name}: {note}" for note in second),
        *comparability_notes(a, b),
    )


def comparability_notes(a: Table, b: Table) -> tuple[str, ...]:
    nominal = not (a.ordered and b.ordered)
    if a.labels == b.labels or (nominal and set(a.labels) == set(b.labels)):
        return ()
    return (
        "The two tables do not have the same categories in the same order, so a difference may "
        "come from the classification and not from the subjects.",
    )
