"""Shows a section, with calibrated intervals where they are quick or have been asked for."""

from dataclasses import replace
from typing import Any

import streamlit as st

from measures.jobs import JobError, tasks
from measures.presentation.markup import markdown
from measures.presentation.results.memo import remember
from measures.presentation.results.requests import TOO_SLOW, answer
from measures.presentation.results.view import Built, Section, View, build, with_wald
from measures.ui.shared import waiting
from measures.ui.shared.draw import draw, has_open_aside

QUICK_SECONDS = 2.0
MOST_SECONDS = 120.0
_SLOWEST_CELL = 1 / 64  # seconds, in the slowest section of a small table
_REMEMBERED = 50


def show(section: Section, view: View, *options: Any) -> None:
    key = section.__name__
    calibrated = view.interval == "calibrated" and _can_calibrate(section, view, options, key)
    shown = replace(view if calibrated else with_wald(view), folded=not has_open_aside(key))
    built = build(section, shown, *options)
    draw(built.blocks, key)
    if view.further and any(getattr(block, "role", "") == "answer" for block in built.blocks):
        st.caption(f"This page shows the first {len(view.tables)} tables. Compare shows all.")


def is_small(view: View) -> bool:
    """Whether every section is sure to be quick."""
    cells = sum(table.size**2 for table in view.tables)
    return len(view.tables) <= 4 and cells * _SLOWEST_CELL <= QUICK_SECONDS


def _can_calibrate(section: Section, view: View, options: tuple[Any, ...], key: str) -> bool:
    """Another λ or level at most doubles the cost, so one trial usually settles it for them all."""
    if is_small(view) and all(table.n for table in view.tables):
        return True
    usual = build(section, replace(with_wald(view), lam=0.0, level=0.95), *options)
    if 0 < usual.seconds <= QUICK_SECONDS / 2:
        return True
    built = build(section, with_wald(view), *options)
    return bool(built.requests) and _calibrate(built, key)


def _calibrate(built: Built, key: str) -> bool:
    if built.seconds <= QUICK_SECONDS:
        return True
    asked, token = st.session_state.setdefault("calibrations", []), hash(built.requests)
    offer = st.empty()
    if token not in asked:
        with offer.container():
            st.warning(TOO_SLOW.format(seconds=built.seconds))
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
