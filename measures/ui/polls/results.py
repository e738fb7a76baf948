"""Taking a poll's results to the other pages, or giving them to the phones as a link."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from measures.polls import tables
from measures.polls.poll import Poll, PollError, Stage
from measures.table import Table
from measures.ui.polls import projector
from measures.ui.polls.desk import Desk, button
from measures.ui.session import state
from measures.ui.shared import controls, navigation
from measures.workspace import LinkTooLong, Workspace

_TOO_LONG = (
    "These questions are too long for one link. Give a link to each, or analyse them and send the "
    "workspace file from Save and report."
)


def as_marks(poll: Poll) -> bool:
    """Tell whether the teacher wants the current question as Wrong and Right."""
    return _can_be_marked(poll) and st.session_state.get("poll-marks") == (poll.id, poll.current)


def marks_switch(poll: Poll) -> None:
    def turn(on: bool) -> None:
        st.session_state["poll-marks"] = (poll.id, poll.current) if on else None

    if _can_be_marked(poll):
        controls.bound(st.toggle, "As right or wrong", "poll-as-marks", as_marks(poll), turn)


def _can_be_marked(poll: Poll) -> bool:
    """The right answer is not given away until both rounds are over."""
    return poll.stage is Stage.DONE and poll.question.right is not None


def analyse_button(desk: Desk, poll: Poll, **options: Any) -> None:
    _analyse_button("Analyse this table", partial(_current_table, desk, poll), **options)


def link_button(desk: Desk, poll: Poll) -> None:
    button("Give students a link", _offer, desk, poll, partial(_current_table, desk, poll))


def questionnaire_buttons(desk: Desk, poll: Poll) -> None:
    """Offer the finished questions together."""
    make = partial(_questionnaire, desk, poll)
    _analyse_button(f"Analyse {len(poll.finished)} questions as a questionnaire", make)
    button("Give students a link to them", _offer, desk, poll, make)


def offered_link(desk: Desk, poll: Poll) -> None:
    if poll.link:
        with st.expander("The link that the phones now show"):
            button("Take it off the phones", desk.store.offer_link, poll, "")
            st.code(projector.address_of(poll.link), language=None, wrap_lines=True)


def _current_table(desk: Desk, poll: Poll) -> list[Table]:
    tally = desk.store.tally(poll, poll.current)
    return [tables.table_of(poll, poll.current, tally, as_marks=as_marks(poll))]


def _questionnaire(desk: Desk, poll: Poll) -> list[Table]:
    return tables.questionnaire_of(poll, {k: desk.store.tally(poll, k) for k in poll.finished})


def _analyse_button(label: str, make: Callable[[], list[Table]], **options: Any) -> None:
    # A callback cannot change the page, so this is done in the run itself.
    if st.button(label, **options):
        state.attempt(_analyse, make)
        st.rerun()


def _analyse(make: Callable[[], list[Table]]) -> None:
    made = make()
    state.put(_with_tables(state.workspace(), made))
    navigation.go(tables.page_for(made))


def _with_tables(workspace: Workspace, made: list[Table]) -> Workspace:
    """Bring these tables into view, and add them unless an earlier click did so."""
    own = dict(zip(workspace.own_keys, workspace.own, strict=True))
    places = [
        next((key for key, table in own.items() if table.replace(name=new.name) == new), None)
        for new in made
    ]
    return workspace.showing(places[0], ()) if places[0] and all(places) else workspace.add(made)


def _offer(desk: Desk, poll: Poll, make: Callable[[], list[Table]]) -> None:
    try:
        desk.store.offer_link(poll, tables.link_to(make()))
    except LinkTooLong:
        raise PollError(_TOO_LONG) from None
