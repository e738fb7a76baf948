"""A class asks for its reports, while one visitor asks for the largest that there can be."""

import asyncio
import random
import re
import statistics
import sys
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

import numpy as np

from benchmarks.load.session import Session, visiting
from benchmarks.load.students import LINK, act, sample
from benchmarks.server import Server, serving
from benchmarks.timing import report
from measures import Table
from measures.table.checks import MAX_CATEGORIES
from measures.workspace import Workspace, to_json, to_link
from measures.workspace.workspace import MAX_COMPARED

STUDENTS, ONLOOKERS, MINUTE, PAUSE = 100, 20, 60.0, 10.0
_COMMAND = [sys.executable, "-c", "from measures.ui.command import main; main()"]
_LAB = "v=1&lab_samples=1000&table=japan-occupation8-1955"


@asynccontextmanager
async def _with_the_largest() -> AsyncIterator[tuple[Server, Session]]:
    """A server, and a visitor one click from the full report on a full workspace."""
    shape = (1 + MAX_COMPARED, MAX_CATEGORIES, MAX_CATEGORIES)
    tables = [Table(counts) for counts in np.random.default_rng(0).poisson(20, shape)]
    with tempfile.TemporaryDirectory() as folder:
        file, log = Path(folder, "largest.json"), Path(folder, "log")
        file.write_text(to_json(Workspace().add(tables)), "utf-8")
        with log.open("wb") as output, serving(_COMMAND, str(file), log=output) as server:
            async with visiting(server) as session:
                (query,) = re.findall(r"open=\S+", log.read_text("utf-8"))
                await session.open("save", query)
                await session.set("Length", "Full: every analysis")
                yield server, session


def _own(rng: random.Random, size: int = 4) -> str:
    return to_link(Workspace().add([sample(size, rng)])).removeprefix("?")


async def _student(session: Session, link: str, rng: random.Random, pages: list[float]) -> float:
    """At some moment of the minute: a table that is new to the server, its report, and on."""
    end = time.monotonic() + MINUTE
    await asyncio.sleep(rng.uniform(0, MINUTE))
    pages.append(await session.open("overview", link))
    pages.append(await session.open("save"))
    wait = await session.report()
    pages.append(await session.open("overview"))
    await _browse(session, end, rng, pages)
    return wait


async def _browse(session: Session, end: float, rng: random.Random, pages: list[float]) -> None:
    while (pause := rng.uniform(0.5, 1.5) * PAUSE) < end - time.monotonic():
        await asyncio.sleep(pause)
        pages.append(await act(session, rng))


async def _experimenter(session: Session) -> None:
    end = time.monotonic() + MINUTE
    while time.monotonic() < end:
        await session.click("Draw samples")


async def hand_in() -> None:
    rng = random.Random(0)
    pages: list[float] = []
    memory: list[tuple[float, float]] = []

    async def weigh() -> None:
        while True:
            memory.append(
                await asyncio.to_thread(lambda: (server.megabytes(), server.megabytes("rss")))
            )
            await asyncio.sleep(1)

    async def arrive(page: str, query: str) -> Session:
        session = await stack.enter_async_context(visiting(server))
        await session.open(page, query)
        return session

    async with _with_the_largest() as (server, visitor), AsyncExitStack() as stack:
        links = [_own(rng, 4 if k % 10 else 8) for k in range(STUDENTS)]
        students = {await stack.enter_async_context(visiting(server)): link for link in links}
        onlookers = [await arrive(*LINK) for _ in range(ONLOOKERS)]
        experimenter = await arrive("sampling-lab", _LAB)
        weighing = asyncio.create_task(weigh())
        end = time.monotonic() + MINUTE
        waits, largest, _, _ = await asyncio.gather(
            asyncio.gather(*(_student(one, link, rng, pages) for one, link in students.items())),
            visitor.report(),
            asyncio.gather(*(_browse(one, end, rng, pages) for one in onlookers)),
            _experimenter(experimenter),
        )
        weighing.cancel()
    errors = [x for one in (*students, *onlookers, visitor, experimenter) for x in one.errors]
    beside = f"median {np.median(waits):.2f} s, slowest {max(waits):.2f} s"
    report(f"{STUDENTS} brief reports, 95th percentile", np.quantile(waits, 0.95), 10, "s", beside)
    beside = f"{len(pages)} actions, slowest {max(pages):.2f} s"
    report("pages meanwhile, 95th percentile", np.quantile(pages, 0.95), 1.5, "s", beside)
    shared, apart = np.max(memory, axis=0)
    beside = f"{apart:.0f} MB as a sum of resident sets; the largest report took {largest:.0f} s"
    report("peak memory of all processes", shared, 1500, "MB", beside)
    report("errors and missing files", len(errors), 0, "in all", "; ".join(errors[:3]))


async def behind() -> None:
    rng = random.Random(0)

    async def small(server: Server) -> float:
        async with visiting(server) as session:
            await session.open("save", _own(rng))
            wait = await session.report()
        if session.errors:
            raise RuntimeError(session.errors[0])
        return wait

    async with _with_the_largest() as (server, visitor):
        first, *alone = [await small(server) for _ in range(6)]
        largest = asyncio.create_task(visitor.report())
        await asyncio.sleep(3)
        waits = [await small(server) for _ in range(5)]
        if largest.done():
            raise RuntimeError("The largest report ended too soon.")
        largest.cancel()
    usual = statistics.median(alone)
    beside = f"alone: {usual:.2f} s; the server's first: {first:.2f} s"
    report("behind the largest report, slowest of 5", max(waits), 2 * usual + 1, "s", beside)
