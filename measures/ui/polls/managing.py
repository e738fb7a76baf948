"""What lies under the projector's view: a poll's other questions, and the teacher's other polls."""

from collections.abc import Sequence

import streamlit as st

from measures.polls.poll import DAYS_KEPT, Poll, Stage
from measures.presentation.wording.items import abridged
from measures.ui.polls import compose, projector, results
from measures.ui.polls.desk import Desk, button
from measures.ui.session import state
from measures.ui.shared import controls

KEPT = (
    f"A poll is stored on the server until you delete it, or for {DAYS_KEPT} days after its last "
    "use. Answers are paired by browser, so one person with two browsers can vote twice."
)
_PROGRESS = {
    Stage.READY: "not yet asked",
    Stage.FIRST: "open",
    Stage.BETWEEN: "asked once",
    Stage.SECOND: "open",
    Stage.DONE: "asked twice",
}
_KEY_FILE = """\
The key to the Offdiagonal poll {code}. Whoever has it can run, see and delete that poll.
To use it, go to {url} and paste it under "Your polls".

{key}
"""
_ABOUT_KEYS = (
    "This browser holds your polls. To run one from another computer, save its key and paste that "
    "there. On a shared computer, forget the poll before you leave."
)


def next_question(desk: Desk, poll: Poll) -> None:
    """Offer the question that follows, or the form for one."""
    if poll.current + 1 < len(poll.questions):
        button("Next question", desk.store.select, poll, poll.current + 1)
    else:
        button("Add a question", compose.begin, "add")


def questions(desk: Desk, poll: Poll) -> None:
    """Offer the choice among several questions, and those that are finished as a questionnaire."""
    if len(poll.questions) > 1:
        with st.container(horizontal=True):
            _question_picker(desk, poll)
            if poll.current + 1 < len(poll.questions):
                button("Add a question", compose.begin, "add")
    if len(poll.finished) > 1:
        with st.container(horizontal=True):
            results.questionnaire_buttons(desk, poll)


def _question_picker(desk: Desk, poll: Poll) -> None:
    titles = [
        f"{k + 1}. {abridged(question.text, 50)} ({_PROGRESS[question.stage]})"
        for k, question in enumerate(poll.questions)
    ]
    controls.bound(
        st.selectbox,
        "Question on the screen",
        f"poll-question-picker-{hash(tuple(titles))}",  # a browser remembers a choice by its title
        poll.current,
        lambda position: state.attempt(desk.store.select, poll, position),
        options=range(len(titles)),
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        width=520,
    )


def polls(desk: Desk, own: Sequence[Poll]) -> None:
    """Fold away the choice of poll, and all that is done to a poll as a whole."""
    if not own and not desk.needs_keys:
        return
    fold = st.expander("Your polls", key="poll-fold", on_change="rerun")
    if not fold.open:
        return
    with fold:
        if own:
            _poll_picker(desk, own)
            _whole_poll(desk, own[0])
            st.caption(KEPT)
        if desk.needs_keys:
            _keys(desk, next(iter(own), None))


def _poll_picker(desk: Desk, own: Sequence[Poll]) -> None:
    by_id = {poll.id: poll for poll in sorted(own, key=lambda poll: -poll.id)}
    titles = {
        poll.id: f"{poll.code}: {'Rehearsal: ' * poll.is_rehearsal}"
        f"{abridged(poll.questions[0].text, 40)} ({_PROGRESS[poll.questions[0].stage]})"
        for poll in by_id.values()
    }
    controls.bound(
        st.selectbox,
        "Poll",
        f"poll-picker-{hash(tuple(titles.items()))}",
        own[0].id,
        lambda chosen: state.attempt(desk.take_up, by_id[chosen]),
        options=list(titles),
        format_func=titles.get,
        width=520,
    )


def _whole_poll(desk: Desk, poll: Poll) -> None:
    with st.container(horizontal=True):
        button("New poll", compose.begin, "new-poll")
        again = "Ask a real class" if poll.is_rehearsal else "Ask another class"
        button(f"{again} these questions", desk.create, poll.questions, False)
        if not poll.is_rehearsal:
            button("Rehearse them", desk.create, poll.questions, True)
        with st.popover("Delete this poll", key=f"poll-delete-{poll.id}"):
            st.markdown("Its questions and votes go for good. Tables made from it stay.")
            # Under a key of its own, or a double click would delete the next poll too.
            button("Delete it now", desk.delete, poll, type="primary", key=f"end-{poll.id}")


def _keys(desk: Desk, poll: Poll | None) -> None:
    """The key is never drawn, because this page is projected."""
    st.caption(_ABOUT_KEYS)
    if poll and (key := desk.key_of(poll)):
        with st.container(horizontal=True):
            text = _KEY_FILE.format(code=poll.code, url=projector.address_of("poll"), key=key)
            name = f"offdiagonal-poll-{poll.code}-key.txt"
            st.download_button("Save this poll’s key", text, name, on_click="ignore")
            with st.popover("Forget it in this browser", key=f"poll-forget-{poll.id}"):
                st.markdown("The poll stays on the server, and only its key will bring it back.")
                button("Forget it now", desk.forget, poll, type="primary", key=f"drop-{poll.id}")
    st.text_input(
        "Paste a poll’s key, and press Enter",
        type="password",
        key="poll-key",
        autocomplete="off",
        on_change=_open_with_key,
        args=(desk,),
        width=520,
    )


def _open_with_key(desk: Desk) -> None:
    pasted, st.session_state["poll-key"] = st.session_state["poll-key"], ""
    state.attempt(desk.open_with, pasted)
