"""Speed and memory of calibrated intervals: ``python -m benchmarks.calibration``.

Times are processor time, so that other work on the machine disturbs them little.
"""

import statistics
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.coverage import clustered, surveys
from benchmarks.timing import report
from measures import MEASURES, Table, compare, estimate, load_dataset, region, region_difference
from measures.inference.arguments import Interval
from measures.inference.calibration import calibrate, calibration_seconds
from measures.inference.calibration.draws import forget
from measures.inference.region import Region
from measures.inference.simulation import simulate, simulation_seconds

SMALL, LARGE = load_dataset("japan-occupation-1955"), load_dataset("japan-occupation8-1955")
SIX = ["mh", "clmh", "s", "psi", "qs", "eqs"]
LAMS = np.linspace(-0.5, 3, 25)
SAMPLES: dict[Interval, int] = {"wald": 5000, "calibrated": 10}


def seconds(action: Callable[[], object], repeats: int = 5) -> float:
    return statistics.median(
        timeit.repeat(action, forget, timer=time.process_time, repeat=repeats, number=1)
    )


def random_table(size: int) -> Table:
    order = np.arange(size)
    means = 8 * np.exp(0.2 * np.sign(order[:, None] - order)) * (1 + order[:, None] / size)
    return Table(np.random.default_rng(0).poisson(means))


def targets() -> None:
    for table, limit in ((SMALL, 100), (LARGE, 500)):
        shape = f"{table.size}×{table.size}"
        times = {name: 1e3 * seconds(partial(calibrate, table, name)) for name in MEASURES}
        slowest = max(times, key=times.__getitem__)
        median = f"median {statistics.median(times.values()):.1f} ms"
        report(f"Slowest interval on {shape} ({slowest})", times[slowest], limit, "ms", median)
        report(f"Six measures on {shape}", 1e3 * seconds(partial(calibrate, table, SIX)), 700, "ms")
    sweeps = (partial(calibrate, SMALL, names.split(), LAMS) for names in ("mh pmh lmh", "s ps ls"))
    report("Three measures at 25 λ on 4×4", 1e3 * max(map(seconds, sweeps)), 500, "ms")


def regions_and_differences() -> None:
    """Against one calibrated interval: of the same measure, or for Λ of its size."""

    def cost(function: Callable[..., object], *arguments: object) -> float:
        return seconds(partial(function, *arguments, interval="calibrated"), 9)

    def drawn(function: Callable[..., Region], *tables: Table, interval: str) -> object:
        return function(*tables, interval=interval).boundary()

    others = load_dataset("japan-occupation-1975"), load_dataset("japan-occupation8-1965")
    for a, b in zip((SMALL, LARGE), others, strict=True):
        shape = f"on {a.size}×{a.size}"
        one = {name: (cost(estimate, a, name) + cost(estimate, b, name)) / 2 for name in MEASURES}
        ratios = {name: cost(compare, a, b, name) / one[name] for name in MEASURES}
        slowest = max(ratios, key=ratios.__getitem__)
        median = f"median {statistics.median(ratios.values()):.2f}"
        report(f"Slowest difference {shape} ({slowest})", ratios[slowest], 3, "×", median)
        report(f"A region {shape}", cost(drawn, region, a) / one["omega"], 3, "×")
        gap = cost(drawn, region_difference, a, b) / one["omega"]
        report(f"The region of a difference {shape}", gap, 3, "×")


def with_clusters() -> None:
    """Against the same counts as a simple sample."""
    for case in clustered.known():
        assert case.survey is not None
        (table,) = surveys.sample([case.survey], case.n, np.random.default_rng(0))
        pair = (table, Table(table.counts.round()))
        designed, simple = (seconds(partial(calibrate, one, SIX)) for one in pair)
        report(f"Six measures, {case.name}", 1e3 * designed, 700, "ms", f"{designed / simple:.1f}×")


def cost_models() -> None:
    ratios = []
    for table in (SMALL, LARGE, random_table(20), random_table(40)):
        for name in ("mh", "clmh", "s", "cls", "psi", "qs", "gqs"):
            for lams in (LAMS[:1], LAMS) if MEASURES[name].takes_lambda else (LAMS[:1],):
                taken = seconds(partial(calibrate, table, name, lams), 3)
                ratios.append(taken / calibration_seconds(table, name, len(lams)))
    _report_ratios("calibration_seconds", ratios)
    ratios = []
    for table in (SMALL, LARGE):
        for name in ("lmh", "s", "qs"):
            for method, samples in SAMPLES.items():
                run = partial(simulate, table, name, 1000, samples=samples, intervals=method)
                ratios.append(
                    seconds(run, 3) / simulation_seconds(table, name, 1000, 1, samples, method)
                )
    _report_ratios("simulation_seconds", ratios)


def _report_ratios(what: str, ratios: list[float]) -> None:
    spread = f"time taken / predicted: {min(ratios):.2f} to {max(ratios):.2f}"
    report(f"Worst error of {what}", max(max(ratios), 1 / min(ratios)), 2, "×", spread)


def largest_table() -> None:
    table, moments = random_table(100), [time.process_time()]
    calibrate(
        table, ["mh", "s", "cls", "qs"], progress=lambda _: moments.append(time.process_time())
    )
    whole = f"{moments[-1] - moments[0]:.1f} s for mh, s, cls and qs"
    report("Longest wait for progress on 100×100", np.diff(moments).max(), 0.3, "s", whole)
    tracemalloc.start()
    calibrate(table, ["mh", "s", "cls", "gqs"], LAMS[:5])
    report("Peak memory on 100×100", tracemalloc.get_traced_memory()[1] / 1e6, 200, "MB")
    tracemalloc.stop()


if __name__ == "__main__":
    targets()
    regions_and_differences()
    with_clusters()
    cost_models()
    largest_table()
