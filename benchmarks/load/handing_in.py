"""A class asks for its reports, while one visitor asks for the largest that there can be."""

import asyncio
import random
import re
import statistics
import sys
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import numpy as np

from benchmarks.load.session import Session, visiting
from benchmarks.load.students import act, sample
from benchmarks.server import Server, serving
from benchmarks.timing import report
from measures import Table
from measures.table.checks import MAX_CATEGORIES
from measures.workspace import Workspace, to_json, to_link
from measures.workspace.workspace import MAX_TABLES

STUDENTS, MINUTE, PAUSE = 100, 60.0, 10.0
_COMMAND = [sys.executable, "-c", "from measures.ui.command import main; main()"]
_LAB = "v=1&lab_samples=1000&table=japan-occupation8-1955"


@asynccontextmanager
async def _with_the_largest() -> AsyncIterator[tuple[Server, Session]]:
    """A server, and a visitor one click from the full report on a full workspace."""
    shape = (MAX_TABLES, MAX_CATEGORIES, MAX_CATEGORIES)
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


async def _student(server: Server, k: int) -> tuple[float, list[float], list[str]]:
    """Browses throughout, but for one moment of the minute, when they hand in."""
    rng = random.Random(k)
    start = time.monotonic() + PAUSE
    pages: list[float] = []

    async def browse(session: Session, until: float) -> None:
        while (pause := rng.uniform(0.5, 1.5) * PAUSE) < until - time.monotonic():
            await asyncio.sleep(pause)
            pages.append(await act(session, rng))
        await asyncio.sleep(until - time.monotonic())

    await asyncio.sleep(rng.uniform(0, PAUSE))
    async with visiting(server) as session:
        pages.append(await session.open("overview", _own(rng, 8 if k % 10 == 0 else 4)))
        await browse(session, start + rng.uniform(0, MINUTE))
        pages.append(await session.open("save"))
        wait = await session.report()
        pages.append(await session.open("overview"))
        await browse(session, start + MINUTE)
    return wait, pages, session.errors


async def _experimenter(server: Server) -> list[str]:
    end = time.monotonic() + PAUSE + MINUTE
    async with visiting(server) as session:
        await session.open("sampling-lab", _LAB)
        while time.monotonic() < end:
            await session.click("Draw samples")
    return session.errors


async def hand_in() -> None:
    memory = []

    async def weigh(server: Server) -> None:
        while True:
            memory.append(server.megabytes())
            await asyncio.sleep(0.5)

    async with _with_the_largest() as (server, visitor):
        weighing = asyncio.create_task(weigh(server))
        students = asyncio.gather(*(_student(server, k) for k in range(STUDENTS)))
        found, largest, errors = await asyncio.gather(
            students, visitor.report(), _experimenter(server)
        )
        weighing.cancel()
    waits = [wait for wait, _, _ in found]
    pages = np.concatenate([pages for _, pages, _ in found])
    errors += visitor.errors + [error for _, _, some in found for error in some]
    beside = f"median {np.median(waits):.2f} s, slowest {max(waits):.2f} s"
    report(f"{STUDENTS} brief reports, 95th percentile", np.quantile(waits, 0.95), 10, "s", beside)
    beside = f"{len(pages)} actions, slowest {pages.max():.2f} s"
    report("pages meanwhile, 95th percentile", np.quantile(pages, 0.95), 1.5, "s", beside)
    beside = f"the largest report took {largest:.0f} s"
    report("peak memory of all processes", max(memory), 1500, "MB", beside)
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
