"""The browser's copies of the work: one for the tab, and one that outlasts it if asked for.

A session can start at any moment, with no address or a stale one, when the server has restarted or
dropped the last. So keeper.js writes nothing for a session until that has heard what it holds.
"""

import uuid
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from measures.ui import state

_KEEPER = Path(__file__).with_name("keeper.js").read_text("utf-8")
_FAILED = (
    "This browser cannot keep a copy of your tables: its storage is full or switched off. Save "
    "the workspace file before you leave, or forget some earlier work under Save and report."
)


@dataclass
class _Exchange:
    linked: bool = True
    problem: str = ""
    if_empty: str = ""
    session: str = field(default_factory=lambda: uuid.uuid4().hex)
    heard: bool = False
    failed: bool = False
    remember: bool = False
    order: str = ""
    """New each time that the user chooses, so that a tab never undoes a choice made in another."""


def _exchange() -> _Exchange:
    if "browser" not in st.session_state:
        st.session_state["browser"] = _Exchange()
    return st.session_state["browser"]


def consult(*, linked: bool, problem: str, if_empty: str) -> None:
    """``problem`` is said in any case, and ``if_empty`` if the browser holds nothing."""
    st.session_state["browser"] = _Exchange(linked, problem, if_empty)


def awaited() -> bool:
    """Whether the address promised work that only the browser can now supply."""
    now = _exchange()
    return bool(now.problem or now.if_empty) and not now.heard


def remembering() -> bool:
    return _exchange().remember


def remember(wanted: bool) -> None:
    now = _exchange()
    now.remember, now.order = wanted, uuid.uuid4().hex


def keep(text: str) -> None:
    now = _exchange()
    told = {
        name: getattr(now, name) for name in ("session", "heard", "failed", "remember", "order")
    }
    tables = bool(state.workspace().own)
    work = {"text": text, "tables": tables, "earlier": list(state.earlier())}
    keeper = st.components.v2.component("offdiagonal_keeper", js=_KEEPER)
    keeper(key="keeper", data=told | work | {"awaited": awaited()}, on_news_change=_listen)
    if now.failed and tables:
        st.warning(_FAILED)


def _listen() -> None:
    hear(st.session_state["keeper"]["news"])


def hear(news: Any) -> None:
    now = _exchange()
    if not isinstance(news, dict) or news.get("session") != now.session:
        return
    now.remember, now.failed = bool(news.get("remember")), bool(news.get("failed"))
    if isinstance(texts := news.get("texts"), list) and not now.heard:
        now.heard = True
        _reconcile([text for text in texts if isinstance(text, str)], bool(news.get("resumed")))


def _reconcile(texts: list[str], resumed: bool) -> None:
    """A link that was just opened wins, or else the browser's latest. The rest is set aside."""
    now, present = _exchange(), state.workspace()
    latest = state.readable(texts[0]) if texts else None
    untouched = not state.can_undo()
    if latest and untouched and (resumed or not now.linked):
        state.begin(latest)
    elif latest and not set(latest.own) <= set(present.own):
        state.begin(latest)
        state.replace_with(present)
    state.set_aside(texts)
    if problem := now.problem or now.if_empty * (latest is None):
        state.complain(problem)
