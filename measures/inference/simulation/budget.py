"""The time that a simulation may take, and checks on its size."""

import math
import time
from numbers import Real

from measures.errors import TableError


class Budget:
    """A number of seconds from now; None is no limit."""

    def __init__(self, seconds: float | None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
            raise TableError(f"The time limit must be a number of seconds, not {seconds}.")
        self.seconds = math.inf if seconds is None else float(seconds)
        self._start = time.monotonic()

    @property
    def left(self) -> float:
        return max(0.0, self.seconds - (time.monotonic() - self._start))

    @property
    def used(self) -> float:
        """The share of the time that has passed."""
        return min(1.0, (time.monotonic() - self._start) / self.seconds) if self.seconds else 1.0


def checked_count(count: float, what: str, most: float) -> int:
    if (
        isinstance(count, bool)
        or not isinstance(count, Real)
        or not 1 <= count <= most
        or count % 1
    ):
        raise TableError(f"{what} must be a whole number from 1 to {most:,.0f}, not {count}.")
    return int(count)
