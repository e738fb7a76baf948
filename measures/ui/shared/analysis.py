"""Shows a section, with calibrated intervals where they are quick or have been asked for."""

from dataclasses import replace
from typing import Any

import streamlit as st

from measures.jobs import JobError, tasks
from measures.presentation.markup import markdown
from measures.presentation.results.budget import within_budget
from measures.presentation.results.memo import remember
from measures.presentation.results.requests import answer
from measures.presentation.results.study import group_of
from measures.presentation.results.view import Built, Section, View, build, with_wald
from measures.presentation.wording import listed
from measures.presentation.wording.items import title_of
from measures.ui.server import workers
from measures.ui.shared import waiting
from measures.ui.shared.draw import draw, has_open_aside

QUICK_SECONDS = 2.0
MOST_SECONDS = 120.0
_SLOWEST_CELL = 1 / 64  # seconds, in the slowest section of a small table
_MOST_CELLS_SENT = 1000  # about 30 categories; a larger table would hold up a worker's queue
_REMEMBERED = 50  # slow calibrations that a visitor need not ask for again


def show(section: Section, view: View, *options: Any) -> None:
    key = section.__name__
    quick = view.interval != "calibrated" or _is_quick(section, view, options)
    shown = view if quick else _affordable(section, view, options, key)
    shown = replace(shown, folded=not has_open_aside(key))
    # A slow calibration has been brought back to this process, and must not be repeated in another.
    built = build_quick(section, shown, *options) if quick else build(section, shown, *options)
    draw(built.blocks, key, names=names_for(section, view))
    if view.further and any(getattr(block, "role", "") == "answer" for block in built.blocks):
        st.caption(f"This page shows the first {len(view.tables)} tables. Compare shows all.")


def names_for(section: Section, view: View) -> list[str]:
    """List what a section's downloads may be named after: each table, or all of them as one."""
    if not getattr(section, "is_joint", False):
        return [table.name for table in view.tables]
    questions = dict.fromkeys(x.item.name for x in view.tables if x.item and not x.item.parts)
    if len(questions) > 1:
        return [title_of(list(questions))]
    return [listed(dict.fromkeys(map(group_of, view.tables)), 3)]


def build_quick(section: Section, view: View, *options: Any) -> Built:
    """By a worker, unless the tables are so large that it could be held up for long."""
    if view.cells > _MOST_CELLS_SENT:
        return build(section, view, *options)
    return workers.built_on_another_core(section, view, *options)


def is_small(view: View) -> bool:
    """Whether every section is sure to be quick."""
    return len(view.tables) <= 4 and view.cells * _SLOWEST_CELL <= QUICK_SECONDS


def _affordable(section: Section, view: View, options: tuple[Any, ...], key: str) -> View:
    """The view as asked for or, where that is slow and not yet wanted, with Wald intervals."""
    trial = build_quick(section, with_wald(view), *options)
    chosen = within_budget(view, trial.seconds, QUICK_SECONDS)
    if not trial.requests:  # as for proportions, which have no intervals of either kind
        return with_wald(view)
    if chosen.caution and _calibrated_on_request(trial, chosen.caution, key):
        return view
    return chosen.view


def _is_quick(section: Section, view: View, options: tuple[Any, ...]) -> bool:
    """Another λ or level at most doubles the cost, so one trial usually settles it for them all."""
    if is_small(view) and all(table.n for table in view.tables):
        return True
    usual = build_quick(section, replace(with_wald(view), lam=0.0, level=0.95), *options)
    return 0 < usual.seconds <= QUICK_SECONDS / 2


def _calibrated_on_request(built: Built, caution: str, key: str) -> bool:
    """Offers a slow calibration and, once it is asked for, waits for a worker to make it."""
    asked, token = st.session_state.setdefault("calibrations", []), hash(built.requests)
    offer = st.empty()
    if token not in asked:
        with offer.container():
            st.warning(caution)
            if built.seconds > MOST_SECONDS:
                st.caption(
                    "That is too long for this page. Merge categories, or compare fewer tables."
                )
                return False
            if not st.button("Calibrate the intervals", key=f"calibrate-{key}", type="primary"):
                return False
    offer.empty()
    asked[:] = [*(other for other in asked if other != token), token][-_REMEMBERED:]
    if missing := [request for request in built.requests if not request.ready]:
        try:
            answers = waiting.wait(tasks.calibration(missing), "Calibrating the intervals", key)
        except JobError as error:
            asked.remove(token)
            st.warning(markdown(f"{error} These are Wald intervals."))
            st.button(
                "Calibrate the intervals",
                key=f"calibrate-again-{key}",
                on_click=asked.append,
                args=(token,),
            )
            return False
        for request, found in zip(missing, answers, strict=True):
            remember(found, answer, request)
    return True
