"""What a student does."""

import asyncio
import random
import time
from collections.abc import Awaitable, Callable
from functools import partial

import numpy as np

from benchmarks.load.session import Session, visiting
from benchmarks.server import Server
from measures import Table, load_dataset

LINK = ("sweep", "v=1&compare=japan-occupation-1975&table=japan-occupation-1955")
ANALYSES = ("sweep", "regions", "leave-one-out", "quasi-symmetry", "overview", "compare", "models")
SHIPPED = {4: "japan-occupation-1955", 8: "japan-occupation8-1955"}
PAUSE = 10.0  # seconds between actions, on average

Action = Callable[[], Awaitable[float]]


def sample(size: int, rng: random.Random) -> Table:
    """A fresh one, so that no cache has seen it."""
    source = load_dataset(SHIPPED[size])
    draw = np.random.default_rng(rng.getrandbits(32)).multinomial(1500, source.proportions.ravel())
    return Table(draw.reshape(size, size), source.labels)


def own_table(size: int, rng: random.Random) -> str:
    """Text to paste."""
    table = sample(size, rng)
    rows = zip(table.labels, table.counts.astype(int).tolist(), strict=True)
    lines = [["", *table.labels], *([label, *map(str, cells)] for label, cells in rows)]
    return "\n".join(map(",".join, lines))


def bringing(session: Session, text: str) -> list[Action]:
    return [
        partial(session.open, "import"),
        partial(session.set, "Paste from Excel, Word, R, SPSS or SAS", text),
        partial(session.click, "Use this table"),
    ]


def opening_the_questionnaire(session: Session) -> list[Action]:
    return [
        partial(session.open, "questions"),
        partial(session.click, "Open an example: a simulated course of 20 questions"),
    ]


def act(session: Session, rng: random.Random, *, wander: bool = True) -> Awaitable[float]:
    """Go to another analysis, or give any control but the table picker a value at random."""
    controls = [
        (label, widget)
        for label, widget in session.widgets.items()
        if label not in ("Table", "Calibrated intervals")
        and type(widget).__name__ in ("Slider", "Selectbox", "Checkbox")
    ]
    if wander and (not controls or rng.random() < 0.4):
        pages = [page for page in (*ANALYSES, "questions") if page in session.menu]
        return session.open(rng.choice([page for page in pages if page != session.page]))
    label, widget = rng.choice(controls)
    if hasattr(widget, "step"):
        return session.set(label, round(rng.randrange(-18, 61) * 0.05, 2))
    return session.set(label, rng.choice(getattr(widget, "options", [True, False])))


async def browse(
    server: Server, k: int, kind: str, seconds: float
) -> tuple[dict[float, float], list[str]]:
    """Return student k's waits, by the time at which each began, and the errors that they met.

    The server's ``kind`` is "bare", "this", or "other", which may have no questionnaires.
    """
    rng, bare = random.Random(k), kind == "bare"
    await asyncio.sleep(rng.uniform(0, PAUSE))
    end = time.monotonic() + seconds
    async with visiting(server) as session:
        waits = {time.time(): await (session.open("") if bare else session.open(*LINK))}
        steps: list[Action] = []
        if not bare and k % 5 == 0:
            steps = bringing(session, own_table(8 if k % 2 else 4, rng))
        elif kind == "this" and k % 10 == 1:
            steps = opening_the_questionnaire(session)
        while time.monotonic() < end:
            await asyncio.sleep(rng.uniform(0.5, 1.5) * PAUSE)
            began = time.time()
            waits[began] = await (steps.pop(0)() if steps else act(session, rng, wander=not bare))
    return waits, session.errors
