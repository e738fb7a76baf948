"""Pages are drawn one after another.

Python runs one thread at a time anyway, and threads that interleave waste much of it on handing
over, just when the server is busiest. A turn is a short lease, so a slow page holds up nobody.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class PageQueue:
    def __init__(self, lease: float) -> None:
        self._lease, self._ends = lease, 0.0
        self._queue, self._finished = threading.Lock(), threading.Event()
        self._mine = threading.local()

    @contextmanager
    def take(self, *, at_once: bool = False) -> Iterator[None]:
        """Wait for a turn or, ``at_once``, run beside whoever has it."""
        finished = self._mine.finished = threading.Event()
        if not at_once:
            with self._queue:
                self._finished.wait(self._ends - time.monotonic())
                self._finished, self._ends = finished, time.monotonic() + self._lease
        try:
            yield
        finally:
            finished.set()

    def give_up(self) -> None:
        """For a page that is about to wait for something else."""
        self._mine.finished.set()


PAGES = PageQueue(lease=0.25)
