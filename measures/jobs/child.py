"""What runs inside a worker process."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from measures.jobs.job import Task

_line: Any = None
"""The pipe to the server, which carries the share of the work that is done."""


def start(line: Any, long: bool, prepare: Callable[[], None] | None) -> None:
    global _line
    _line = line
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which ends its workers
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    give_way(os.getpid(), long)
    if sys.platform != "win32":
        import resource

        with suppress(OSError):  # a core dump would put tables on disk
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if prepare:
        prepare()


def give_way(pid: int, long: bool) -> None:
    """The processor goes to pages first, then to short jobs, then to long ones."""
    with suppress(psutil.Error, OSError):
        process = psutil.Process(pid)
        if sys.platform == "win32":
            process.nice(psutil.IDLE_PRIORITY_CLASS if long else psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            process.nice(process.nice() + (15 if long else 3))


def _end_with_the_server() -> None:
    with suppress(EOFError, OSError):
        _line.recv()  # nothing is ever sent, so this returns only when the server has gone
    os._exit(0)


def perform(task: Task) -> Any:
    reported = 0.0

    def progress(share: float) -> None:
        nonlocal reported
        if share >= reported + 0.01:
            reported = float(share)
            _line.send(reported)

    return task.function(*task.arguments, progress=progress)
