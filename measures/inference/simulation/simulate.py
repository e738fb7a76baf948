"""Repeated sampling from a table taken as the truth."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from measures.definitions import Measure
from measures.errors import TableError
from measures.inference import arguments, reasons
from measures.inference.arguments import Interval
from measures.inference.calibration import Progress, calibrate, calibration_seconds
from measures.inference.calibration.workload import measure_list
from measures.inference.delta import with_errors, z_value
from measures.inference.simulation.budget import Budget, checked_count
from measures.inference.simulation.result import Simulation, design_notes
from measures.result import Floats, frozen
from measures.table import Table, TableLike, as_table

MAX_N = 10**12
MAX_SAMPLES = 100_000
_MAX_ESTIMATES = 5_000_000
_BATCH_SECONDS = 0.05

# The model of a simulation's time, fitted to the timings that ``benchmarks.calibration`` checks.
_SECONDS_TO_DRAW_A_CELL = 1e-7
_SECONDS_TO_SCORE_A_NUMBER = 3.3e-8
_WARM = 0.8  # a calibration among many, against a first one


def draw_tables(truth: Table, n: int, count: int, rng: np.random.Generator) -> Floats:
    shares = truth.proportions
    tables = np.zeros((count, *shares.shape))
    tables[:, shares > 0] = rng.multinomial(n, shares[shares > 0], count)
    return tables


class Sampler:
    """Draws samples a few at a time. The k-th sample is the same however they are batched."""

    def __init__(
        self,
        truth: TableLike,
        measures: str | Sequence[str],
        n: int,
        lams: ArrayLike,
        level: float,
        intervals: Interval | Sequence[Interval],
        seed: int,
    ) -> None:
        self.truth, self.measures = as_table(truth), measure_list(measures)
        self.n = checked_count(n, "The sample size n", MAX_N)
        self.lams, self.intervals = arguments.checked_lams(lams), _interval_list(intervals)
        self.level, seed = arguments.check_level(level), arguments.check_seed(seed)
        self.done = 0
        true = [self._true_value(measure) for measure in self.measures]
        self.truths, self.errors = np.array(true).swapaxes(0, 1)
        self._rng = np.random.default_rng(seed)
        self._parts: list[tuple[Floats, Floats]] = []
        each = simulation_seconds(self.truth, measures, self.n, len(self.lams), 1, self.intervals)
        self.batch = max(1, int(_BATCH_SECONDS / each))

    def _true_value(self, measure: Measure) -> tuple[Floats, Floats]:
        measure.check(self.truth)
        value, se = with_errors(measure, self.truth.counts, self.lams)
        if np.isnan(value).any():
            why = reasons.why_undefined(self.truth, measure)
            raise TableError(f"This table cannot be the truth for “{measure.title}”. {why}")
        return value, se * np.sqrt(self.truth.counts.sum() / self.n)

    def draw(self, count: int, progress: Progress | None = None) -> None:
        """Add ``count`` samples; ``progress`` gets the number of samples done, fractions too."""
        tables = draw_tables(self.truth, self.n, count, self._rng)
        found = np.array([with_errors(measure, tables, self.lams) for measure in self.measures])
        value, se = found.transpose(1, 0, 3, 2)  # each by measure, λ and sample
        margin = z_value(self.level) * se
        limits = [
            np.stack([value - margin, value + margin], axis=2)
            if method == "wald"
            else self._calibrated(tables, progress)
            for method in self.intervals
        ]
        self._parts.append((value, np.stack(limits, axis=2)))
        self.done += count

    def _calibrated(self, tables: Floats, progress: Progress | None) -> Floats:
        names = [measure.name for measure in self.measures]
        limits = np.empty((len(names), len(self.lams), 2, len(tables)))
        for k, counts in enumerate(tables):
            inner = _offset(progress, self.done + k)
            table = Table(counts, shares=False)
            found = calibrate(table, names, self.lams, level=self.level, progress=inner)
            limits[..., k] = [np.transpose([one.low, one.high]) for one in found.values()]
        return limits

    def result(self, requested: int) -> Simulation:
        estimates, limits = (np.concatenate(part, -1) for part in zip(*self._parts, strict=True))
        notes = []
        if self.done < requested:
            notes.append(f"Time ran out after {self.done:,} of the {requested:,} samples.")
        for measure, values in zip(self.measures, estimates, strict=True):
            if missing := int(np.isnan(values[0]).sum()):
                notes.append(
                    f"“{measure.title}” is undefined in {missing:,} of the {self.done:,} samples, "
                    "which were left out."
                )
        return Simulation(
            measures=tuple(measure.name for measure in self.measures),
            lams=tuple(self.lams.tolist()),
            intervals=self.intervals,
            n=self.n,
            level=self.level,
            truths=frozen(self.truths),
            errors=frozen(self.errors),
            estimates=frozen(estimates),
            limits=frozen(limits),
            requested=requested,
            notes=(*notes, *design_notes(self.truth)),
        )


def simulate(
    truth: TableLike,
    measures: str | Sequence[str],
    n: int,
    lams: ArrayLike = (0.0,),
    *,
    samples: int = 1000,
    level: float = 0.95,
    intervals: Interval | Sequence[Interval] = arguments.INTERVALS,
    seed: int = 0,
    progress: Progress | None = None,
    seconds: float | None = None,
) -> Simulation:
    """Draw tables from a known truth, and give each the intervals that a user would get.

    Parameters
    ----------
    truth : Table or array_like
        Its proportions are the population.
    measures : str or sequence of str
        One or more names from ``MEASURES``.
    n : int
        The subjects in each sample, which is multinomial.
    lams : array_like
        The values of λ, each above −1 and at most 100.
    samples : int
        How many tables to draw. At least one is drawn, however short ``seconds`` is.
    level : float
        The confidence level.
    intervals : {"wald", "calibrated"} or a sequence of them
        The methods to try.
    seed : int
        Chooses the samples.
    progress : callable, optional
        Called with the share of the work done. It may raise to cancel.
    seconds : float, optional
        After this long the run stops with what it has, and a note says so.

    Returns
    -------
    Simulation
        Its ``summary`` has each method's coverage, with its Monte Carlo error, widths and misses.

    Notes
    -----
    A sample with an estimate but no interval counts as a miss. One in which the measure is
    undefined is left out and counted apart.

    Examples
    --------
    In large samples Wald's interval holds its level.

    >>> from measures import simulate
    >>> found = simulate([[40, 12], [3, 45]], "s", 5000, samples=2000, intervals="wald")
    >>> abs(found.summary["coverage"].item() - 0.95) < 0.02
    True
    """
    budget = Budget(seconds)
    samples = checked_count(samples, "The number of samples", MAX_SAMPLES)
    sampler = Sampler(truth, measures, n, lams, level, intervals, seed)
    if samples * sampler.truths.size > _MAX_ESTIMATES:
        raise TableError(
            f"That asks for more than {_MAX_ESTIMATES:,} estimates. Use fewer samples, measures or "
            "values of λ."
        )

    def report(done: float) -> None:
        if progress:
            progress(max(done / samples, budget.used))

    while sampler.done < samples and (budget.left or not sampler.done):
        sampler.draw(min(sampler.batch, samples - sampler.done), report)
        report(sampler.done)
    return sampler.result(samples)


def simulation_seconds(
    truth: TableLike,
    measures: str | Sequence[str],
    n: int,
    lam_count: int = 1,
    samples: int = 1000,
    intervals: Interval | Sequence[Interval] = arguments.INTERVALS,
) -> float:
    """Roughly how long ``simulate`` takes on one core.

    Parameters
    ----------
    truth : Table or array_like
        Its proportions are the population.
    measures : str or sequence of str
        One or more names from ``MEASURES``.
    n : int
        The subjects in each sample, which makes little difference.
    lam_count, samples : int
        How many values of λ, and how many tables.
    intervals : {"wald", "calibrated"} or a sequence of them
        The methods to try.

    Returns
    -------
    float
        Seconds, from a model of the cost. Nothing is timed, so it never varies.

    Examples
    --------
    >>> from measures.inference.simulation import simulation_seconds
    >>> simulation_seconds([[40, 12], [3, 45]], "s", 500, intervals="wald") < 0.1
    True
    """
    table, lam_count = as_table(truth), int(lam_count)
    cells = table.size**2
    each = _SECONDS_TO_DRAW_A_CELL * min(cells, 10 * int(n))
    for measure in measure_list(measures):
        lams = lam_count if measure.takes_lambda else 1
        numbers = cells + measure.pairs[0].count(table.size)
        each += _SECONDS_TO_SCORE_A_NUMBER * numbers * (1 + lams) / 2
    if "calibrated" in _interval_list(intervals):
        each += _WARM * calibration_seconds(table, measures, lam_count)
    return int(samples) * each


def _offset(progress: Progress | None, start: int) -> Progress | None:
    return None if progress is None else lambda share: progress(start + share)


def _interval_list(intervals: Interval | Sequence[Interval]) -> tuple[Interval, ...]:
    names = (intervals,) if isinstance(intervals, str) else tuple(dict.fromkeys(intervals))
    if not names:
        raise TableError("Choose at least one kind of interval: “wald” or “calibrated”.")
    return tuple(arguments.check_interval(name) for name in names)
