"""The teacher's page. Its top is for the projector, and the buttons under that run the rounds."""

from typing import Any

import streamlit as st

from measures.polls import rehearsal, tables
from measures.polls.database import StorageError, from_environment
from measures.polls.poll import Poll, PollError, Stage, Tally
from measures.presentation.markup import markdown
from measures.ui.parts import room
from measures.ui.polls import compose, keys, managing, projector, results
from measures.ui.polls.desk import Desk, button
from measures.ui.polls.routes import OFF
from measures.ui.server.personal import owner
from measures.ui.server.personal.room import ROOM
from measures.ui.session import state
from measures.ui.shared import controls, navigation, sharing

_LOOK_EVERY = 1  # seconds
_FIRST_BUTTON = 185  # pixels
_LONG, _LONGEST = 90, 170  # characters of a question, past which its type is smaller
_ABOUT = (
    "Ask one question twice. Students answer on their phones, with no account or name, and you see "
    "who moved where."
)
_NOT_OWNER = (
    "Only the person who started this copy can make a poll on it. If that is you, double-click its "
    "icon again, or follow the private address that the command printed."
)
_NO_COOKIES = (
    "No cookie of this browser reaches Offdiagonal, as happens inside another site’s page, so a "
    "reload would lose your polls. Open it in a tab of its own, or save each poll’s key."
)
_LOCAL = (
    "Phones cannot reach this address, which works on this computer alone. To let them in, start "
    "Offdiagonal from its icon, or with the command “offdiagonal” and no flags."
)


def page() -> None:
    database = from_environment()
    if database is None or owner.is_guest():
        controls.heading("poll")
        st.markdown(OFF if database is None else _NOT_OWNER)
        return
    desk = Desk(database)
    try:
        _draw(desk)
    except StorageError as error:
        controls.heading("poll")
        st.error(markdown(str(error)))
        st.button("Try again")
    keys.report_changes()


def _draw(desk: Desk) -> None:
    polls = desk.polls()
    poll = next(iter(polls), None)
    if poll:
        desk.take_up(poll)
    st.html(projector.STYLE)
    _keep_in_view(poll)
    if poll is None or compose.purpose():
        controls.heading("poll")
        if poll is None:
            st.markdown(_ABOUT)
        compose.form(desk, poll)
        st.caption(managing.KEPT)
    else:
        _heading(poll)
        # A busy server can drop a fragment's first drawing. Without a container to keep its
        # place, the next would be drawn over the buttons.
        with st.container(key="poll-screen"):
            _screen(desk, poll)
        _rounds(desk, poll)
        if not poll.stage.is_open:
            _between_rounds(desk, poll)
    if desk.needs_keys and not keys.can_be_kept():
        st.warning(_NO_COOKIES)
    if not compose.purpose():
        managing.polls(desk, polls)


def _keep_in_view(poll: Poll | None) -> None:
    """Scroll up to a refusal or a new question, since the controls that cause them lie lower."""
    shown = compose.purpose() or (poll and (poll, results.as_marks(poll)))
    if state.refused() or st.session_state.get("poll-on-screen", shown) != shown:
        navigation.show_the_top()
    st.session_state["poll-on-screen"] = shown


def _heading(poll: Poll) -> None:
    text = poll.question.text
    size = "longest" if len(text) > _LONGEST else "long" if len(text) > _LONG else ""
    with st.container(key=f"poll-heading-{size}"):
        controls.heading("poll", markdown(text))


@st.fragment(run_every=_LOOK_EVERY)
def _screen(desk: Desk, poll: Poll) -> None:
    """Keep up with the votes. Any other change, such as one in another tab, redraws the page."""
    try:
        if desk.store.reload(poll) != poll:
            st.rerun()
        tally = desk.store.tally(poll, poll.current)
        with st.container(gap="xsmall"):
            projector.status(poll, tally)
            if _is_shown(poll):
                _results(poll, tally)
            else:
                _invitation(poll)
            projector.cautions(tally)
        rehearsal.let_some_answer(desk.database, poll, tally)
    except StorageError as error:
        st.error(markdown(str(error)))
    except PollError:
        st.rerun()


def _invitation(poll: Poll) -> None:
    left, right = st.columns([1, 1], gap="small", vertical_alignment="center")
    with left:
        projector.answers(poll.question)
    with right:
        if _can_be_joined():
            projector.joining(poll)
        else:
            st.markdown("Phones can join once this copy is open to the room.")
            if st.button("Open to this room", icon=":material/qr_code_2:"):
                room.open_now()
                st.rerun()
            st.caption(room.CAUTIONS)


def _can_be_joined() -> bool:
    return not owner.exists() or bool(ROOM.url)


def _results(poll: Poll, tally: Tally) -> None:
    question, is_over = poll.question, poll.stage is Stage.DONE
    if poll.stage.round == 1:
        projector.answers(question, tally.in_round(1).tolist())
    else:
        if results.as_marks(poll):
            question, tally = tables.marked(question, tally)
        projector.table_and_flows(question, tally, is_over=is_over)
    if poll.stage.is_open and _can_be_joined():
        projector.joining(poll, with_qr_code=False)


def _rounds(desk: Desk, poll: Poll) -> None:
    """Open and Close each keep their place, so that a double click does no more than one."""
    stage = poll.stage
    with st.container(horizontal=True, vertical_alignment="center", key="poll-buttons"):
        if stage is Stage.DONE:
            results.analyse_button(desk, poll, type="primary", width=_FIRST_BUTTON)
        else:
            opened = Stage.FIRST if stage is Stage.READY else Stage.SECOND
            label = f"Open the {opened} round"
            button(label, _move, desk, poll, opened, width=_FIRST_BUTTON, **_due(not stage.is_open))
        closed = Stage.BETWEEN if stage is Stage.FIRST else Stage.DONE
        button("Close the round", _move, desk, poll, closed, **_due(stage.is_open))
        if stage is not Stage.READY:
            _show_switch(poll)
        if stage is Stage.DONE:
            results.link_button(desk, poll)
        if not stage.is_open:
            managing.next_question(desk, poll)
    if _can_be_joined() and sharing.is_local(sharing.public_url()) and not poll.is_rehearsal:
        st.caption(_LOCAL)


def _due(is_due: bool) -> dict[str, Any]:
    """Return the options of a button that is the next to press, or cannot be pressed."""
    return {"type": "primary" if is_due else "secondary", "disabled": not is_due}


def _between_rounds(desk: Desk, poll: Poll) -> None:
    """Offer what is less often needed."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if poll.stage is Stage.READY:
            button("Change this question", compose.begin, "change", poll.question)
        else:
            last = Stage.FIRST if poll.stage is Stage.BETWEEN else Stage.SECOND
            button(f"Reopen the {last} round", _move, desk, poll, last)
        if _is_shown(poll):
            results.marks_switch(poll)
    managing.questions(desk, poll)
    results.offered_link(desk, poll)


def _move(desk: Desk, poll: Poll, stage: Stage) -> None:
    desk.store.move(poll, stage)
    if stage.is_open:
        st.session_state.pop("poll-shown", None)


def _is_shown(poll: Poll) -> bool:
    """Results are shown for one round of one question, and only in the tab that asked for them."""
    return st.session_state.get("poll-shown") == (poll.id, poll.current, poll.stage.round)


def _show_switch(poll: Poll) -> None:
    def turn(on: bool) -> None:
        st.session_state["poll-shown"] = (poll.id, poll.current, poll.stage.round) if on else None

    controls.bound(st.toggle, "Show the results", "poll-show", _is_shown(poll), turn)
