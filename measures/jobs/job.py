"""What is asked of the pool, how far it has come, and its limits."""

import os
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from typing import Any

from measures.errors import TableError

SHORT_SECONDS = 6.0


class JobError(TableError):
    """A job ended without a result."""


class Lane(Enum):
    """Each has its own workers and its own queue."""

    SHORT = auto()
    LONG = auto()
    READING = auto()


@dataclass(frozen=True)
class Task:
    """``function(*arguments, progress=...)``. Equal tasks share one job and one result."""

    function: Callable[..., Any]
    arguments: tuple[Hashable, ...]
    seconds: float = field(compare=False)
    """A guess at its time, which decides its queue and its place there."""
    errand: bool = field(default=False, compare=False)
    """Whether the caller could do it itself. It is then not remembered, nor given a new process."""
    reading: bool = False
    """Whether it opens someone's file. It then starts its own process, and is not remembered: see
    ``ReadingWorker``."""

    @property
    def lane(self) -> Lane:
        if self.reading:
            return Lane.READING
        return Lane.LONG if self.seconds > SHORT_SECONDS else Lane.SHORT


@dataclass(frozen=True)
class Limits:
    workers: int = min(max(os.cpu_count() or 2, 2), 4)
    """In each lane."""
    job_seconds: int = 600
    job_megabytes: int = 1000

    @classmethod
    def from_environment(cls) -> "Limits":
        given = {}
        for name in (limit.name for limit in fields(cls)):
            variable = f"OFFDIAGONAL_{name.upper()}"
            if text := os.environ.get(variable, "").strip():
                if not text.isdecimal() or int(text) < 1:
                    raise TableError(f"{variable} must be a whole number above 0, not “{text}”.")
                given[name] = int(text)
        return cls(**given)


class Job:
    """It goes on only while one of its owners keeps asking after it."""

    def __init__(self, task: Task, first_owner: Hashable) -> None:
        self.task, self.first_owner = task, first_owner
        self.visitors: list[Hashable] = []
        """Its worker counts as held by the first."""
        self.owners: dict[Hashable, float] = {}
        """When each last asked."""
        self.due = time.monotonic() + task.seconds
        """Queues go by this: short jobs pass long ones, but not for ever."""
        self.started: float | None = None
        self.share = 0.0
        """How much is done."""
        self.finished = threading.Event()
        self._value: Any = None
        self._problem: str | None = None

    @property
    def elapsed(self) -> float:
        return 0.0 if self.started is None else time.monotonic() - self.started

    def finish(self, value: Any = None, problem: str | None = None) -> None:
        self._value, self._problem = value, problem
        self.finished.set()

    def result(self) -> Any:
        self.finished.wait()
        if self._problem is not None:
            raise JobError(self._problem)
        return self._value
