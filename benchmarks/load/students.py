"""What a student does."""

import random
from collections.abc import Awaitable, Callable
from functools import partial

import numpy as np

from benchmarks.load.session import Session
from measures import Table, load_dataset

LINK = ("sweep", "v=1&compare=japan-occupation-1975&table=japan-occupation-1955")
ANALYSES = ("sweep", "regions", "leave-one-out", "quasi-symmetry", "overview", "compare", "models")
SHIPPED = {4: "japan-occupation-1955", 8: "japan-occupation8-1955"}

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
