"""Keep a hall full of phones from taking the server away from everyone else."""

import asyncio
import math
import time
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from cachetools import TTLCache

Asked = TypeVar("Asked")
Answer = TypeVar("Answer")

WRONG_CODES_A_MINUTE = 1_000  # from one address, which a whole class may share
_MOST_ADDRESSES = 10_000


class Batches(Generic[Asked, Answer]):
    """Requests that arrive together go to the database together, in one thread at a time.

    After each batch comes a ``pause``, in seconds, in which another replica can have the file.
    """

    def __init__(self, work: Callable[[list[Asked]], Sequence[Answer]], pause: float) -> None:
        self._work, self._pause = work, pause
        self._waiting: list[tuple[Asked, asyncio.Future[Answer]]] = []
        self._worker: asyncio.Task[None] | None = None

    async def submit(self, request: Asked) -> Answer:
        """Wait for this request's answer. If its batch fails, so does every request in it."""
        answer: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()
        self._waiting.append((request, answer))
        if self._worker is None or self._worker.done():
            self._worker = asyncio.create_task(self._work_through())
        return await asyncio.shield(answer)

    async def _work_through(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting, []
            try:
                results = await asyncio.to_thread(self._work, [request for request, _ in batch])
            except Exception as error:
                for _, answer in batch:
                    answer.set_exception(error)
            else:
                for (_, answer), result in zip(batch, results, strict=True):
                    answer.set_result(result)
            await asyncio.sleep(self._pause)


class Pacer:
    """Gives each phone its next turn to look, so that a larger class looks less often.

    There are ``per_second`` turns, unless that would put a wait outside its bounds, in seconds.
    """

    def __init__(self, per_second: float, shortest: float, longest: float) -> None:
        self._gap, self._shortest, self._longest = 1 / per_second, shortest, longest
        self._last_turn = -math.inf

    def next_wait(self, now: float) -> float:
        """Book a turn, and return the seconds until it."""
        wait = min(max(self._last_turn + self._gap - now, self._shortest), self._longest)
        self._last_turn = now + wait
        return wait


class WrongCodes:
    """Counts each address's wrong codes for a minute from its first, in memory alone."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        # A count is a list, so that adding to it does not restart its minute.
        self._counts: TTLCache[str, list[int]] = TTLCache(_MOST_ADDRESSES, 60, clock)

    def add(self, address: str) -> None:
        self._counts.setdefault(address, [0])[0] += 1

    def are_too_many(self, address: str) -> bool:
        return self._counts.get(address, [0])[0] >= WRONG_CODES_A_MINUTE
