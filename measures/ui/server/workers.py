"""The server's one pool of worker processes, and the pages' sections that are built there."""

from collections.abc import Hashable
from contextlib import suppress

from measures.jobs import JobError, Limits, Pool, tasks
from measures.presentation.results.memo import remember, remembered
from measures.presentation.results.view import Built, Section, View, build
from measures.ui.server.page_queue import PAGES

POOL = Pool(Limits.from_environment(), tasks.prepare)
_LONGEST_QUEUE = 3.0  # seconds


def built_on_another_core(section: Section, view: View, *options: Hashable) -> Built:
    """As ``build``, for a quick section. All pages share one core, so a worker does the work.

    A page never waits long for one: until a worker has started, or if all are busy, it builds the
    section itself.
    """
    task = tasks.errand(section, view, options)
    if not remembered(build, section, view, *options) and POOL.ready_for(task):
        PAGES.give_up()
        with suppress(JobError):
            built = POOL.borrow(task, _LONGEST_QUEUE)
            remember(built, build, section, view, *options)
            return built
    return build(section, view, *options)
