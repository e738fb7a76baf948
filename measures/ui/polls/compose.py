"""Writing a question. What is typed is kept until it has been stored, whatever goes wrong."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import streamlit as st

from measures.polls.poll import SCALES, Poll, Question, answers_in
from measures.ui.polls.desk import Desk, button
from measures.ui.shared import controls

Purpose = Literal["new-poll", "add", "change"]
_EXAMPLE = replace(SCALES["Confidence"], text="How confident are you at reading a two-way table?")


@dataclass(frozen=True)
class Draft:
    """``right`` is the right answer's text, so that it stays right when lines are moved."""

    text: str = ""
    lines: str = ""
    ordered: bool = False
    right: str | None = None
    before_scale: "Draft | None" = None
    """What a ready scale replaced, to come back if that is unchosen."""


def purpose() -> Purpose | None:
    """Tell what a question is being written for, if one is."""
    return st.session_state.get("poll-writing")


def begin(wanted: Purpose, question: Question | None = None) -> None:
    """Open the form, blank or filled in."""
    st.session_state["poll-writing"] = wanted
    st.session_state["poll-draft"] = Draft()
    if question:
        lines = "\n".join(question.answers)
        _set(text=question.text, lines=lines, ordered=question.ordered, right=question.right_answer)


def form(desk: Desk, poll: Poll | None) -> None:
    """Draw the form and its buttons. ``poll`` is the one in view, if there is any."""
    _fields()
    with st.container(horizontal=True):
        if poll is None or purpose() == "new-poll":
            button("Start the poll", _create, desk, False, type="primary")
            button("Rehearse with simulated students", _create, desk, True)
        elif purpose() == "add":
            button("Add this question", _store, desk.store.add_question, poll, type="primary")
        else:
            button("Keep the changes", _store, desk.store.replace_question, poll, type="primary")
        if poll:
            button("Back to the poll", _end, type="tertiary")


def _create(desk: Desk, is_rehearsal: bool) -> None:
    """Make a poll. A rehearsal needs no typing: a blank form gives it an example."""
    entered = _question()
    if is_rehearsal and not entered.text.strip() and not entered.answers:
        entered = _EXAMPLE
    desk.create([entered], is_rehearsal)
    _end()


def _store(action: Callable[[Poll, Question], None], poll: Poll) -> None:
    action(poll, _question())
    _end()


def _end() -> None:
    for name in ("poll-writing", "poll-draft"):
        st.session_state.pop(name, None)


def _question() -> Question:
    """Return what has been entered, unchecked."""
    draft = _draft()
    answers = answers_in(draft.lines.splitlines())
    # One that was chosen and then retyped is refused, and not silently dropped.
    right = None if draft.right is None else (*answers, draft.right).index(draft.right)
    return Question(draft.text, answers, draft.ordered, right)


def _fields() -> None:
    draft, entered = _draft(), _question()
    with st.container(width=720):
        controls.bound(st.text_input, "Question", "poll-text", draft.text, lambda x: _set(text=x))
        controls.bound(
            st.pills,
            "A ready scale",
            "poll-scale",
            _scale(),
            _use_scale,
            options=list(SCALES),
            wrap=True,
        )
        controls.bound(
            st.text_area,
            "Or two to eight answers, one on each line",
            "poll-lines",
            draft.lines,
            _retype,
            height=150,
        )
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            _right_answer(entered.answers, draft.right)
            controls.bound(
                st.checkbox,
                "The answers have an order, as from low to high",
                "poll-ordered",
                draft.ordered,
                lambda x: _set(ordered=x),
            )


def _right_answer(answers: tuple[str, ...], chosen: str | None) -> None:
    """Offer the answers, and one that was chosen before it was retyped. "" stands for none."""
    controls.bound(
        st.selectbox,
        "The right answer, if any",
        "poll-right",
        chosen or "",
        lambda x: _set(right=x or None),
        options=list(dict.fromkeys(["", *answers, chosen or ""])),
        format_func=lambda x: f"“{x}”" if x else "No right answer",
        width=280,
    )


def _scale() -> str | None:
    """Name the ready scale whose answers are in the form, if any."""
    answers = _question().answers
    return next((name for name, scale in SCALES.items() if scale.answers == answers), None)


def _use_scale(name: str | None) -> None:
    draft = _draft()
    typed = (draft.before_scale or Draft()) if _scale() else draft
    if name:
        lines, ordered = "\n".join(SCALES[name].answers), SCALES[name].ordered
        _set(lines=lines, ordered=ordered, right=None, before_scale=typed)
    else:
        _set(lines=typed.lines, ordered=typed.ordered, right=typed.right)


def _retype(lines: str) -> None:
    """Store the answers. A ready scale's order does not pass to wholly different ones."""
    if _scale() and set(_question().answers).isdisjoint(answers_in(lines.splitlines())):
        _set(ordered=False)
    _set(lines=lines)


def _draft() -> Draft:
    return st.session_state.get("poll-draft", Draft())


def _set(**changes: Any) -> None:
    st.session_state["poll-draft"] = replace(_draft(), **changes)
