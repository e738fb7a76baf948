"""A lesson on the page: predict first, then move something."""

import streamlit as st

from measures.presentation.results.view import fixed
from measures.presentation.teaching import lessons
from measures.presentation.wording import count
from measures.ui.session import state
from measures.ui.shared import controls
from measures.ui.shared.draw import draw


def lesson(name: str) -> None:
    one = lessons.LESSONS[name]
    st.header(one.title, anchor=False)
    st.markdown(one.question)
    guess = st.radio(
        "Your prediction",
        one.answers,
        None,
        key=f"guess-{name}",
        horizontal=True,
        persist_state="session",
    )
    if guess is None and not state.settings().dial:
        st.caption("Choose one, and the experiment opens.")
        draw(fixed(lessons.question_tables, name), "question")
        return
    stop = controls.choice(
        one.dial, "dial", dict(enumerate(map(count, one.stops))), st.select_slider, width=440
    )
    draw(fixed(lessons.experiment, name, stop), "lesson")
    if not stop:
        st.info("Move the slider to test your prediction.")
    elif guess == one.answers[one.right]:
        st.success(f"You predicted it. {one.why}")
    else:
        st.info(f"The answer is “{one.answers[one.right]}”. {one.why}")
