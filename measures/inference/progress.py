"""How a long job reports the share of its work that is done."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")
Progress = Callable[[float], object]
"""Called with the share of the work done. It may raise to cancel the work."""


def part_of(progress: Progress | None, part: int, parts: int) -> Progress | None:
    """For one of several equal jobs, counted from 0."""
    return None if progress is None else lambda share: progress((part + share) / parts)


def paced(steps: Sequence[T], progress: Progress | None) -> Iterator[T]:
    """The steps of a job, reporting the share of them that is done."""
    for done, step in enumerate(steps, start=1):
        yield step
        if progress:
            progress(done / len(steps))
