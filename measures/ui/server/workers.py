"""The server's one pool of worker processes, and the pages' calculations that go to it."""

from contextlib import suppress
from typing import Any

from measures.jobs import JobError, Limits, Pool, tasks
from measures.jobs.job import SHORT_SECONDS
from measures.presentation.results.requests import Request, work_out
from measures.ui.server.page_queue import PAGES

POOL = Pool(Limits.from_environment(), tasks.prepare)
_WORTH_SENDING, _LONGEST_QUEUE = 0.004, 1.0  # seconds


def on_another_core(request: Request, *, progress: None = None) -> Any:
    """All pages share one core, so their simulations and fits go to a worker.

    A page never waits long for one: until a worker has started, or if all are busy, it does the
    work itself.
    """
    if _WORTH_SENDING < request.seconds < SHORT_SECONDS:
        POOL.warm_up()
        if POOL.ready:
            PAGES.give_up()
            with suppress(JobError):
                return POOL.borrow(tasks.errand(request), _LONGEST_QUEUE)
    return work_out(request)
