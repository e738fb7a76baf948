"""Every use of Streamlit's insides, each with its reason. Nothing else may make any.

``install`` checks at the start that they are as expected. A part that is not is left out with a
line in the log, and the dashboard runs without it.
"""

import asyncio
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st

_LOG = logging.getLogger(__name__)
_GATHER = 0.06  # seconds: longer than most runs of a page, and too short for anyone to notice
_BUNDLE = 100  # messages; a connection that has 500 unsent is dropped
_MISMATCH = (ImportError, AttributeError, TypeError, ValueError)
_unusable: set[Callable[..., Any]] = set()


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
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(self._loop.call_later, _GATHER, self._run)

    def _run(self) -> None:
        with self._lock:
            batch, self._waiting = self._waiting, []
        for callback in batch:
            try:
                callback()
            except Exception as error:
                self._loop.call_exception_handler({"message": "A call failed", "exception": error})


def install() -> None:
    """Call it on the server's event loop, before any visitor comes."""
    parts = {
        _send_in_batches: "a page costs the server more",
        _remember_the_theme: "a page costs the server a little more",
        _sessions: "the rows of a closed tab are released late",
        _file_remover: "an upload is released only when its tab closes",
        _cookie_reader: "each tab counts as a visitor, and every frame as another site's",
    }
    for part, loss in parts.items():
        try:
            part()
        except _MISMATCH:
            _unusable.add(part)
            _LOG.warning("This version of Streamlit is not the expected one, so %s.", loss)


def _send_in_batches() -> None:
    """Have a page's elements reach the event loop, and leave it, in batches.

    Streamlit wakes the loop for every element, the loop then looks at every session, and it yields
    after each message that it sends. Its public interface has no way to send less often. The gain
    is measured in docs/validation.md, under “A class on one server”.
    """
    from streamlit.runtime.app_session import AppSession

    runtime: Any = st.runtime.get_instance()
    sessions: Any = AppSession
    # Everything is looked up before anything is replaced, so that a mismatch changes nothing.
    _require(AppSession, "_call_soon_on_event_loop")
    flush, send = sessions.flush_browser_queue, runtime._send_message
    manager, wake = runtime._session_mgr, runtime._get_async_objs().need_send_data.set
    if "_message_enqueued_callback" not in vars(manager):
        raise AttributeError("_message_enqueued_callback")

    def bundles(session: AppSession) -> list[list[Any]]:
        messages = flush(session)
        return messages and [messages[k : k + _BUNDLE] for k in range(0, len(messages), _BUNDLE)]

    def send_all(session: Any, bundle: list[Any]) -> None:
        for message in bundle:
            send(session, message)

    sessions._call_soon_on_event_loop = staticmethod(Batches(asyncio.get_running_loop()).add)
    sessions.flush_browser_queue, runtime._send_message = bundles, send_all
    # Sessions call this on the loop, which therefore needs no waking.
    manager._message_enqueued_callback = wake


def _remember_the_theme() -> None:
    """Every run would otherwise search all of Streamlit's options six times over, for the theme."""
    from streamlit import config

    config.get_options_for_section = cache(config.get_options_for_section)


def live_sessions() -> dict[str, Any]:
    """By their ids, without those that have been disconnected for too long.

    Streamlit drops those only when it is busy, so a quiet server would keep their uploads.
    """
    return {} if _sessions in _unusable else _sessions()


def _sessions() -> dict[str, Any]:
    from streamlit.runtime.app_session import AppSession

    _require(AppSession, "shutdown", "session_state")
    manager: Any = st.runtime.get_instance()._session_mgr
    manager._session_storage._cache.expire()
    return {info.session.id: info.session for info in manager.list_sessions()}


def end_session(session: Any) -> set[str]:
    """For one that ``live_sessions`` no longer lists. It returns the keys that its state had."""
    session.shutdown()
    keys = set(session.session_state)
    # Streamlit's own loop holds on to the last session that it served, and so to its open files.
    session.session_state.clear()
    return keys


def remove_uploads() -> None:
    """This session's. Streamlit would keep them for as long as the session lasts."""
    if _file_remover not in _unusable:
        _file_remover()()


def _file_remover() -> Callable[[], None]:
    from streamlit.runtime.scriptrunner import ScriptRunContext, get_script_run_ctx
    from streamlit.runtime.uploaded_file_manager import UploadedFileManager

    _require(UploadedFileManager, "remove_session_files")
    _require(ScriptRunContext, "uploaded_file_mgr", "session_id")

    def remove() -> None:
        if context := get_script_run_ctx():
            context.uploaded_file_mgr.remove_session_files(context.session_id)

    return remove


def browser_token() -> bytes | None:
    """What all the tabs of one browser share: the token in Streamlit's own cookie."""
    return None if _cookie_reader in _unusable else _cookie_reader()()


def _cookie_reader() -> Callable[[], bytes | None]:
    from streamlit.web.server.starlette.starlette_app_utils import decode_xsrf_token_string
    from streamlit.web.server.starlette.starlette_server_config import XSRF_COOKIE_NAME

    _, _ = decode_xsrf_token_string("")
    return lambda: decode_xsrf_token_string(st.context.cookies.get(XSRF_COOKIE_NAME, ""))[0]


def _require(kind: type, *names: str) -> None:
    """Methods, properties or declared fields."""
    for name in names:
        if not hasattr(kind, name) and name not in getattr(kind, "__annotations__", {}):
            raise AttributeError(name)
