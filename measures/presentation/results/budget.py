"""The fall-back to Wald intervals, where calibrating would take longer than a reader will wait.

The cost is predicted and never timed, so the same tables always get the same intervals.
"""

from typing import NamedTuple

from measures.presentation.results.view import View, with_wald

TOO_SLOW = (
    "These are Wald intervals, because calibrating them would take about {seconds:,.0f} seconds. "
    "On large, sparse tables Wald intervals can miss the true value far more often than they claim."
)


class Affordable(NamedTuple):
    view: View
    """The one to build with."""
    calibrated: bool = False
    """Whether building with it calibrates anything."""
    caution: str = ""
    """Why the intervals are Wald's, if calibrated ones were asked for."""


def within_budget(view: View, seconds: float, budget: float) -> Affordable:
    """The view as asked for if ``seconds`` of calibration fit the ``budget``, or else with Wald's.

    ``build(section, with_wald(view)).seconds`` gives a section's cost without paying it.
    """
    if view.interval != "calibrated" or not seconds:
        return Affordable(view)
    if seconds <= budget:
        return Affordable(view, calibrated=True)
    return Affordable(with_wald(view), caution=TOO_SLOW.format(seconds=seconds))
