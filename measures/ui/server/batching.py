"""A page's elements reach the event loop, and leave it, in batches.

Streamlit wakes the loop for every element, the loop then looks at every session, and it yields
after each message that it sends. With a class connected, those hand-overs between threads cost
over a sixth of a page's time.
"""

import asyncio
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_GATHER, _IN_A_CROWD = 0.015, 0.08  # seconds
_BUNDLE = 100  # messages; a connection that has 500 unsent is dropped


class Batches:
    """Like ``call_soon_threadsafe``, in the same order, but waking the loop once for many calls."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop, self._lock = loop, threading.Lock()
        self._waiting: list[Callable[[], None]] = []

    def add(self, callback: Callable[[], None]) -> None:
        with self._lock:
            self._waiting.append(callback)
            first = len(self._waiting) == 1
        if first:
            delay = _GATHER
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(self._loop.call_later, delay, self._run)

    def _run(self) -> None:
        with self._lock:
            batch, self._waiting = self._waiting, []
        for callback in batch:
            try:
                callback()
            except Exception as error:
                self._loop.call_exception_handler({"message": "A call failed", "exception": error})


def install() -> None:
    from streamlit.runtime import get_instance
    from streamlit.runtime.app_session import AppSession

    runtime: Any = get_instance()
    sessions: Any = AppSession
    flush, send = sessions.flush_browser_queue, runtime._send_message

    def bundles(session: AppSession) -> list[list[Any]]:
        messages = flush(session)
        return messages and [messages[k : k + _BUNDLE] for k in range(0, len(messages), _BUNDLE)]

    def send_all(session: Any, bundle: list[Any]) -> None:
        for message in bundle:
            send(session, message)

    sessions._call_soon_on_event_loop = staticmethod(Batches(asyncio.get_running_loop()).add)
    sessions.flush_browser_queue, runtime._send_message = bundles, send_all
    # Sessions call this on the loop, which therefore needs no waking.
    runtime._session_mgr._message_enqueued_callback = runtime._get_async_objs().need_send_data.set
