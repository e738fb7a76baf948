"""How many tables a calibration draws, what that costs, and how it reports its progress."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from measures.definitions import Measure, get_measure
from measures.definitions.means import ARITHMETIC
from measures.definitions.triples import POOLED_TRIPLES
from measures.errors import TableError
from measures.result import Floats
from measures.table import TableLike, as_table

T = TypeVar("T")
Progress = Callable[[float], object]
"""Called with the share of the work done. It may raise to cancel the work."""

_BATCH = 500_000
_MOST_LAMS = 64
_USUAL_NODES = 6


def draws_at_node(size: int) -> int:
    return max(120, min(800, 36_000 // size**2))


def resamples(size: int) -> int:
    return max(240, min(2000, 100_000 // size**2))


def is_inverted(measure: Measure) -> bool:
    """Whether the limits come from inverting a test. The others are resampled."""
    return measure.mean is ARITHMETIC and not measure.signed and POOLED_TRIPLES not in measure.pairs


def measure_list(measures: str | Sequence[str]) -> list[Measure]:
    names = [measures] if isinstance(measures, str) else list(measures)
    if not names:
        raise TableError("Choose at least one measure.")
    return list(dict.fromkeys(get_measure(name) for name in names))


def with_ceilings(measures: Sequence[Measure]) -> list[Measure]:
    """The measures, each after those that bound it."""

    def chain(measure: Measure) -> list[Measure]:
        return [*chain(get_measure(measure.ceiling)), measure] if measure.ceiling else [measure]

    return list(dict.fromkeys(one for measure in measures for one in chain(measure)))


def part_of(progress: Progress | None, part: int, parts: int) -> Progress | None:
    """For one of several equal jobs, counted from 0."""
    return None if progress is None else lambda share: progress((part + share) / parts)


def paced(steps: Sequence[T], progress: Progress | None) -> Iterator[T]:
    """The steps of a job, reporting the share of them that is done."""
    for done, step in enumerate(steps, start=1):
        yield step
        if progress:
            progress(done / len(steps))


def lam_groups(measure: Measure, size: int, lams: Floats) -> list[Floats]:
    """The values of λ in groups small enough to be worked on together."""
    if not measure.takes_lambda:
        return [np.zeros(1)]
    step = max(1, min(_MOST_LAMS, _BATCH // measure.pairs[0].count(size)))
    return [lams[start : start + step] for start in range(0, len(lams), step)]


def measure_seconds(measure: Measure, size: int, lam_count: int) -> float:
    """The constants were fitted to the timings that ``benchmarks.calibration`` checks."""
    if is_inverted(measure):
        tables = _USUAL_NODES * draws_at_node(size)
    else:
        tables = draws_at_node(size) + resamples(size) * (1 if measure.signed else 2)
    pairs = measure.pairs[0].count(size)
    nanoseconds = 50 * size**2 + (18 if POOLED_TRIPLES in measure.pairs else 50) * pairs
    if measure.takes_lambda:
        nanoseconds += (lam_count - 1) * (70 + 20 * pairs)
    return 4.3e-3 + 1.1e-9 * tables * nanoseconds


def calibration_seconds(
    table: TableLike, measures: str | Sequence[str], lam_count: int = 1
) -> float:
    """Roughly how long ``calibrate`` takes on one core. Nothing is timed, so it never varies."""
    size, needed = as_table(table).size, with_ceilings(measure_list(measures))
    return sum(measure_seconds(measure, size, lam_count) for measure in needed)


class Meter:
    """Cuts work into batches that are brief and fit in memory, and reports between them."""

    def __init__(
        self, progress: Progress | None, measures: list[Measure], size: int, lams: Floats
    ) -> None:
        self._progress, self._size = progress, size
        self._seconds = sum(
            measure_seconds(measure, size, len(group))
            for measure in measures
            for group in lam_groups(measure, size, lams)
        )
        self._done = self._share = self._scored = 0.0
        self._expected = 1.0

    def begin(self, measure: Measure, lam_count: int) -> None:
        """Start on a measure at some values of λ. How many nodes it will need is a guess."""
        self._done += self._share
        self._share = measure_seconds(measure, self._size, lam_count) / self._seconds
        self._scored, self._expected = 0.0, _USUAL_NODES * draws_at_node(self._size)
        self._report(self._done)

    def batches(self, count: int, work: int) -> Iterator[slice]:
        """Slices of ``count`` tables that each take ``work`` numbers."""
        step = max(1, _BATCH // work)
        for start in range(0, count, step):
            self._report(self._done + self._share * float(np.tanh(self._scored / self._expected)))
            yield slice(start, start + step)
            self._scored += min(step, count - start)

    def finish(self) -> None:
        self._report(1.0)

    def _report(self, share: float) -> None:
        if self._progress:
            self._progress(min(share, 1.0))
