"""The dashboard's slow work, each piece with a guess at its time."""

import gc
from collections.abc import Callable, Hashable, Iterable
from importlib import import_module
from typing import Any

from measures.inference.calibration import Progress
from measures.jobs.job import Task
from measures.presentation.results import memo
from measures.presentation.results.requests import Request, calibrate_all
from measures.presentation.results.view import View
from measures.presentation.teaching import experiments
from measures.reports import report_bytes

_KEPT_BYTES = 3_000_000


def prepare() -> None:
    """In a new worker: load what a report needs, and spare the collector from looking at it."""
    for name in ("outline", "panels", "word"):
        import_module(f"measures.reports.{name}")
    gc.freeze()


def report(view: View, suffix: str, length: str = "full", sections: Any = None) -> Task:
    chosen = None if sections is None else tuple(sections)
    seconds = sum(1 + (table.size / 4) ** 2 / 2 for table in view.tables)
    seconds += sum(table.size**2 / 400 for table in view.further)
    return Task(_report, (view, suffix, length, chosen), seconds / (3 if length == "brief" else 1))


def _report(*arguments: Any, progress: Progress) -> bytes:
    memo.shrink(_KEPT_BYTES)
    return report_bytes(*arguments[:2])


def calibration(requests: Iterable[Request]) -> Task:
    requests = tuple(requests)
    return Task(_calibration, requests, sum(request.seconds for request in requests))


def _calibration(*requests: Request, progress: Progress) -> list[Any]:
    memo.shrink(_KEPT_BYTES)
    return calibrate_all(requests, progress)


def experiment(run: Callable[..., experiments.Outcome], *design: Hashable) -> Task:
    return Task(run, (*design, experiments.SECONDS), experiments.SECONDS)
