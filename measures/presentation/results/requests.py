"""Calls to the library that may be slow: what they will cost, and their remembered results."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from measures.inference.calibration import Progress
from measures.presentation.results.memo import memo, remembered


class Request(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    options: tuple[tuple[str, Any], ...]
    seconds: float
    reports: bool = True
    """Whether the function takes ``progress``."""

    @property
    def ready(self) -> bool:
        return remembered(answer, self)


@memo
def answer(request: Request, *, progress: Progress | None = None) -> Any:
    watch = {"progress": progress} if request.reports else {}
    return request.function(*request.arguments, **dict(request.options), **watch)


def calibrate_all(requests: Iterable[Request], progress: Progress) -> list[Any]:
    """Their answers, reporting the share of the work that is done."""
    requests = list(requests)
    done, total, answers = 0.0, sum(request.seconds for request in requests), []
    for request in requests:

        def report(share: float, done: float = done, cost: float = request.seconds) -> None:
            progress(min(1.0, (done + share * cost) / total))

        answers.append(answer(request, progress=report))
        done += request.seconds
    return answers
