"""One visitor's polls: which are theirs, which is in view, and making or giving up one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from measures.polls.database import Database
from measures.polls.poll import Poll, PollError, Question
from measures.polls.store import Store, new_key
from measures.ui.polls import keys
from measures.ui.server.personal import owner
from measures.ui.session import state

_TOO_MANY = f"One browser holds {keys.MOST} polls. Delete one of yours first."
_WRONG_KEY = (
    "No poll on this copy has that key. Paste it whole from its file. The poll may also have been "
    "deleted, or be on another copy."
)


@dataclass(frozen=True)
class Desk:
    """A personal copy's owner is known already, and so needs no keys."""

    database: Database

    @property
    def store(self) -> Store:
        return Store(self.database)

    @property
    def needs_keys(self) -> bool:
        return not owner.is_visiting()

    def polls(self) -> list[Poll]:
        """List this visitor's polls: the one in view, then the others, the last seen first."""
        if self.needs_keys:
            own = list(self.store.with_keys(keys.held()).values())
        else:
            own = self.store.without_keys()
        chosen = st.session_state.get("poll-in-view")
        return sorted(own, key=lambda poll: poll.id != chosen)

    def key_of(self, poll: Poll) -> str | None:
        held = self.store.with_keys(keys.held()) if self.needs_keys else {}
        return next((key for key, other in held.items() if other.id == poll.id), None)

    def take_up(self, poll: Poll) -> None:
        """Bring a poll into view. That is a use of it, and renews the browser's hold on its key."""
        if st.session_state.get("poll-in-view") != poll.id:
            st.session_state["poll-in-view"] = poll.id
            self.store.note_use(poll)
            if key := self.key_of(poll):
                keys.hold(key)

    def create(self, questions: Sequence[Question], is_rehearsal: bool) -> None:
        key = new_key() if self.needs_keys else None
        self._check_limit()
        poll = self.store.create(questions, key, is_rehearsal=is_rehearsal)
        if key:
            keys.hold(key)
        self.take_up(poll)

    def open_with(self, pasted: str) -> None:
        """Take up a poll that was made in another browser."""
        found = self.store.with_keys(keys.keys_in(pasted)[:1])
        if not found:
            raise PollError(_WRONG_KEY)
        ((key, poll),) = found.items()
        if key not in keys.held():
            self._check_limit()
        keys.hold(key)
        self.take_up(poll)

    def forget(self, poll: Poll) -> None:
        """Give up this browser's hold on a poll, which stays on the server."""
        if key := self.key_of(poll):
            keys.hold(key, wanted=False)

    def delete(self, poll: Poll) -> None:
        key = self.key_of(poll)
        self.store.delete(poll)
        if key:
            keys.hold(key, wanted=False)

    def _check_limit(self) -> None:
        if self.needs_keys and len(self.polls()) >= keys.MOST:
            raise PollError(_TOO_MANY)


def button(label: str, action: Callable[..., object], *arguments: Any, **options: Any) -> None:
    """Draw a button that attempts an action before the page is drawn again."""
    st.button(label, on_click=state.attempt, args=(action, *arguments), **options)
