"""Latency, a class browsing and handing in, memory and cold start. Name parts to run only those."""

import argparse
import asyncio
import random
import statistics
import time
from collections.abc import Callable, Coroutine, Iterator
from contextlib import AsyncExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.load.handing_in import behind, hand_in
from benchmarks.load.session import Session, visiting
from benchmarks.load.students import (
    ANALYSES,
    LINK,
    act,
    bringing,
    browse,
    own_table,
)
from benchmarks.server import Server, serving, streamlit_command
from benchmarks.timing import report
from measures.locate import APP_ROOT
from measures.result import Floats

STUDENTS, LESSON = 300, 180.0  # the last in seconds
RERUNS = 10_000


@contextmanager
def _server(bare: bool) -> Iterator[Server]:
    """Both run under the project's configuration."""
    with serving(streamlit_command(Path(__file__).with_name("bare.py")) if bare else ()) as server:
        yield server


async def latency() -> None:
    rng = random.Random(0)
    with _server(bare=True) as server:
        async with visiting(server) as session:
            await session.open("")
            bare = statistics.median([await act(session, rng, wander=False) for _ in range(30)])
    beside = f"bare page: {bare * 1e3:.0f} ms"
    with _server(bare=False) as server:
        for size in (4, 8):
            waits: dict[tuple[str, str], list[float]] = {}
            for _ in range(5):
                async with visiting(server) as session:
                    for action in bringing(session, own_table(size, rng)):
                        await action()
                    await _tour(session, waits)
            for kind, limit in (("cached", 150), ("not cached", 700)):
                medians = {page: statistics.median(waits[page, kind]) for page in ANALYSES}
                slowest = max(medians, key=medians.__getitem__)
                what = f"{size}×{size}, {kind}, median on the slowest page ({slowest})"
                report(what, medians[slowest] * 1e3, limit, "ms", beside)


async def _tour(session: Session, waits: dict[tuple[str, str], list[float]]) -> None:
    """A new confidence level needs every interval afresh; the old one is then cached."""
    for page in ANALYSES:
        await session.open(page)
        for kind, level in (("not cached", "90%"), ("cached", "95%")):
            waits.setdefault((page, kind), []).append(await session.set("Confidence", level))
    if session.errors:
        raise RuntimeError(session.errors[0])


class Lesson(NamedTuple):
    waits: Floats
    milliseconds: float
    """Of the processor, for each action."""
    megabytes: float
    errors: int


async def _lesson(server: Server, students: int, kind: str) -> Lesson:
    before = server.processor_seconds()
    seconds = LESSON / 3 if kind == "bare" else LESSON
    found = await asyncio.gather(*(browse(server, k, kind, seconds) for k in range(students)))
    waits = np.array([wait for own, _ in found for wait in own.values()])
    cost = 1e3 * (server.processor_seconds() - before) / len(waits)
    return Lesson(waits, cost, server.megabytes(), sum(len(errors) for _, errors in found))


async def classroom(students: int = STUDENTS, beside: Path | None = None) -> None:
    """Each server is cold. ``beside`` is another checkout, such as the release, to measure too."""
    with _server(bare=True) as server:
        bare = await _lesson(server, students, "bare")
    for kind, root in (("this", APP_ROOT), ("other", beside)):
        if root is None:
            continue
        # Python looks in the folder that it starts in first, so each imports its own library.
        with serving(streamlit_command(root / "dashboard.py"), cwd=root) as server:
            waits, cost, memory, errors = await _lesson(server, students, kind)
        print(root.name if kind == "other" else "this checkout")
        details = (
            f"{len(waits)} actions, median {np.median(waits):.3f} s, slowest {waits.max():.2f} s, "
            f"{memory:.0f} MB; bare page: {np.quantile(bare.waits, 0.95):.3f} s"
        )
        slow = float(np.quantile(waits, 0.95))
        report(f"{students} students, 95th percentile", slow, 1.5, "s", details)
        details = f"{cost:.1f} ms; bare page: {bare.milliseconds:.1f} ms"
        report("server time an action", cost / bare.milliseconds, 4, "× the bare page", details)
        report("errors", errors, 0, "in all")


async def burst() -> None:
    """No target: everyone opens the link in the same instant, on a server that has shown it."""
    for bare in (True, False):
        with _server(bare) as server:
            async with AsyncExitStack() as stack:
                first, *rest = [
                    await stack.enter_async_context(visiting(server)) for _ in range(STUDENTS + 1)
                ]
                link = ("", "") if bare else LINK
                await first.open(*link)
                waits = await asyncio.gather(*(session.open(*link) for session in rest))
            print(
                f"{STUDENTS} at once, {'bare page' if bare else 'dashboard'}: last after "
                f"{max(waits):.2f} s"
            )


async def memory() -> None:
    """Visitors come and go, each with a new table of their own, so that the cache keeps filling."""
    rng, done, marks = random.Random(0), 0, []
    with _server(bare=False) as server:
        while done < RERUNS:
            async with visiting(server) as session:
                steps = bringing(session, own_table(8 if done % 500 == 0 else 4, rng))
                steps += [partial(act, session, rng)] * 47
                for action in steps:
                    await action()
                if session.errors:
                    raise RuntimeError(session.errors[0])
            done += 50
            marks.append(server.megabytes())
    tenths = ", ".join(f"{mark:.0f}" for mark in marks[len(marks) // 10 - 1 :: len(marks) // 10])
    report(f"peak memory over {RERUNS:,} reruns", max(marks), 1000, "MB", f"by tenths: {tenths}")


async def cold() -> None:
    times: dict[bool, list[float]] = {True: [], False: []}
    for bare in (True, False) * 7:
        start = time.perf_counter()
        with _server(bare) as server:
            async with visiting(server) as session:
                await session.open("")
            times[bare].append(time.perf_counter() - start)
    baseline, ours = (statistics.median(times[bare]) for bare in (True, False))
    beside = f"{ours:.2f} s from launch; bare page: {baseline:.2f} s"
    report("first page from a cold start", ours / baseline, 2, "× the bare page", beside)


PARTS: dict[str, Callable[[], Coroutine[None, None, None]]] = {
    part.__name__: part for part in (cold, latency, classroom, hand_in, behind, burst, memory)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--students", type=int, default=STUDENTS, help="in the classroom")
    parser.add_argument("--beside", type=Path, help="another checkout, for the classroom")
    given = parser.parse_args()
    PARTS["classroom"] = partial(classroom, given.students, given.beside and given.beside.resolve())
    for name in given.parts or PARTS:
        print(f"{name}, at a load average of {psutil.getloadavg()[0]:.1f}")
        asyncio.run(PARTS[name]())
