"""One worker process, as the server sees it: started when needed, watched, and replaced.

loky starts a fresh interpreter on every system. Unlike multiprocessing, it does not run the main
module again there, which under Streamlit would be a page.
"""

import multiprocessing
import os
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any

import psutil

from measures.jobs import child
from measures.jobs.job import Job, JobError, Lane, Limits

_LOOK_EVERY = 0.1  # seconds
_IDLE_SECONDS = 900
STOPPED = "This was stopped. Ask again."
_SMALLER = "Merge categories, compare fewer tables, or ask for less."
_DIED = f"The process that did this work ended twice, perhaps for lack of memory. {_SMALLER}"


class Worker:
    _remedy = _SMALLER

    def __init__(
        self, lane: Lane, limits: Limits, prepare: Callable[[], None] | None = None
    ) -> None:
        self.lane, self._limits, self._prepare = lane, limits, prepare
        self.job: Job | None = None
        self._executor: Any = None
        self._started: Future[int] = Future()
        self._lock = threading.RLock()

    @property
    def warm(self) -> bool:
        return bool(self._processes())

    @property
    def ready(self) -> bool:
        """Whether its process has also finished loading."""
        return self.warm and self._started.done()

    def run(self, job: Job, wanted: Callable[[Job], bool]) -> Any:
        """A process that dies is replaced, and the job has one more try."""
        for _ in range(2):
            try:
                return self._watch(self._submit(child.perform, job.task), job, wanted)
            except BrokenExecutor:
                self.end()
        raise JobError(_DIED)

    def warm_up(self) -> None:
        if not self.warm:
            with suppress(OSError):  # the job will then meet the same fault, and say so
                self._submit(os.getpid)

    def end(self) -> None:
        with self._lock:
            executor, self._executor = self._executor, None
            if executor:
                executor.shutdown(kill_workers=True)
                for end in self._line:
                    end.close()

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        from loky import ProcessPoolExecutor

        with self._lock:
            if self._executor:
                with suppress(BrokenExecutor):  # it died while idle
                    return self._executor.submit(function, *arguments)
                self.end()
            # Python would look for modules in the current folder first, and run a student's own
            # random.py. This is not in ``env``, which loky does not give to its helper processes.
            os.environ["PYTHONSAFEPATH"] = "1"
            self._line = multiprocessing.Pipe()
            self._executor = ProcessPoolExecutor(
                max_workers=1,
                timeout=_IDLE_SECONDS,
                initializer=child.start,
                initargs=(self._line[1], self.lane is Lane.LONG, self._prepare),
                env={"OPENBLAS_NUM_THREADS": "1"},
            )
            self._started = self._executor.submit(os.getpid)
            return self._executor.submit(function, *arguments)

    def _watch(self, future: Any, job: Job, wanted: Callable[[Job], bool]) -> Any:
        while True:
            done = wait([future], _LOOK_EVERY).done
            while self._line[0].poll():
                job.share = self._line[0].recv()
            if done:
                return future.result()
            if reason := self._excess(job) if wanted(job) else STOPPED:
                self.end()
                raise JobError(reason)

    def _excess(self, job: Job) -> str | None:
        seconds, megabytes = self._limits.job_seconds, self._limits.job_megabytes
        if job.elapsed > seconds:
            return f"This was stopped after {seconds:,} s, the limit here. {self._remedy}"
        if self._megabytes() > megabytes:
            return (
                f"This was stopped because it needed more than {megabytes:,} MB of memory, the "
                f"limit here. {self._remedy}"
            )
        return None

    def _megabytes(self) -> float:
        with suppress(psutil.Error):
            return sum(psutil.Process(pid).memory_info().rss for pid in self._processes()) / 1e6
        return 0.0

    def _processes(self) -> list[int]:
        return list(getattr(self._executor, "_processes", None) or ())


class ReadingWorker(Worker):
    """A turn to open one file, by ``function(*arguments, megabytes=..., watch=...)``.

    The function starts a small process that ends with the job, so subjects' rows never pass through
    one that lives on and serves others. It keeps that process within ``megabytes`` itself, because
    a workbook's other sheets can still be offered when one is too large.
    """

    _remedy = "Save the data as CSV."
    _ended = False

    def run(self, job: Job, wanted: Callable[[Job], bool]) -> Any:
        seen: set[int] = set()

        def watch(pid: int) -> None:
            if pid not in seen:
                seen.add(pid)
                child.give_way(pid, long=False)
            if reason := self._excess(job) if wanted(job) and not self._ended else STOPPED:
                raise JobError(reason)

        task = job.task
        return task.function(*task.arguments, megabytes=self._limits.job_megabytes, watch=watch)

    def end(self) -> None:
        self._ended = True
