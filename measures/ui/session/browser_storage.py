"""The browser's copies of the work: one for the tab, and one that outlasts it if asked for.

A session can start at any moment, with no address or a stale one, when the server has restarted or
dropped the last. So keeper.js writes nothing for a session until that has heard what it holds.

The tables are sent once for each change of them. Every other run sends only the settings.
"""

import uuid
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from measures.ui.session import state, uploads
from measures.ui.session.stored import stored
from measures.workspace.file import view_text

_KEEPER = Path(__file__).with_name("keeper.js").read_text("utf-8")
_MOST_SENT = 25_000_000
"""Characters. Storage takes about a fifth of that, but the page's own copy outlasts a restart."""
_JUST_FAILED = "This browser could not keep your latest work. Save it at the top of the page."
_OLDER = (
    "This browser could not keep your latest work, so this is an older copy. If you saved the "
    "workspace file, open it under Save and report."
)


@dataclass
class _Exchange:
    linked: bool = True
    problem: str = ""
    if_empty: str = ""
    session: str = field(default_factory=lambda: uuid.uuid4().hex)
    heard: bool = False
    failed: bool = False
    framed: bool = False
    remember: bool = False
    order: dict[str, Any] | None = None
    """The user's last choice about remembering, under a new id each time. So a tab never undoes a
    choice made in another, and news that crossed the choice on its way cannot turn it round."""
    sent: str = ""
    """The version of the tables and the earlier work that the page was last given."""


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


def is_behind() -> bool:
    """Whether there are tables whose latest state the browser could not store."""
    return _exchange().failed and bool(state.workspace().own or state.earlier())


def is_framed() -> bool:
    return _exchange().framed


def remembering() -> bool:
    return _exchange().remember


def remember(wanted: bool) -> None:
    now = _exchange()
    now.remember, now.order = wanted, {"id": uuid.uuid4().hex, "remember": wanted}


def keep() -> None:
    keeper = st.components.v2.component("offdiagonal_keeper", js=_KEEPER)
    keeper(key="keeper", data=message(), on_news_change=_listen)


def message() -> dict[str, Any]:
    """What keeper.js is told in this run."""
    now, workspace, earlier = _exchange(), state.workspace(), tuple(state.earlier())
    names = ("session", "heard", "failed", "framed", "remember", "order")
    told = {name: getattr(now, name) for name in names}
    version = f"{stored(workspace).version}{hash(earlier)}"
    told |= {"awaited": awaited(), "version": version, "view": view_text(workspace)}
    told["uploading"] = uploads.are_open()
    if now.sent != version:
        now.sent, text = version, stored(workspace).text
        if sum(map(len, (text, *earlier))) > _MOST_SENT:
            told["work"] = {"tooLarge": True}
        else:
            told["work"] = {"text": text, "earlier": earlier, "hasTables": bool(workspace.own)}
    return told


def _listen() -> None:
    hear(st.session_state["keeper"]["news"])


def hear(news: Any) -> None:
    now = _exchange()
    if not isinstance(news, dict) or news.get("session") != now.session:
        return
    if news.get("failed") and not now.failed and state.workspace().own:
        st.toast(_JUST_FAILED, duration="long")  # the top of the page may be out of sight
    now.remember, now.failed = bool(news.get("remember")), bool(news.get("failed"))
    now.framed = bool(news.get("framed"))
    if news.get("missed"):  # the run that sent the tables was overtaken by the next
        now.sent = ""
    if isinstance(texts := news.get("texts"), list) and not now.heard:
        now.heard = True
        if news.get("lostUpload"):
            uploads.note_loss()
        texts = [text for text in texts if isinstance(text, str)]
        _reconcile(texts, resumed=bool(news.get("resumed")), behind=bool(news.get("behind")))


def _reconcile(texts: list[str], *, resumed: bool, behind: bool) -> None:
    """A link that was just opened wins, or else the browser's latest. The rest is set aside.

    ``behind`` says that there was later work than that, which the browser could not keep.
    """
    now, present = _exchange(), state.workspace()
    latest = state.readable(texts[0]) if texts else None
    problems = [now.problem or (now.if_empty if latest is None else "")]
    untouched = not state.can_undo()
    if latest and untouched and (resumed or not now.linked):
        state.begin(latest)
        if behind:
            problems.append(_OLDER)
    elif latest and not state.holds(present, latest):
        state.begin(latest)
        state.replace_with(present)
    state.set_aside(texts)
    if any(problems):
        state.complain(" ".join(filter(None, problems)))
