"""The keys by which a teacher on a hosted copy holds their polls.

They are kept in a cookie, and never in an address or the workspace. A session sees cookies only as
they were when it connected, so it keeps a list of its own, and has the browser report each change.
"""

import json
import re

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from measures.polls.database import StorageError
from measures.polls.store import Store
from measures.table.sample import random_token
from measures.ui.polls import web

ADDRESS = "vote/key"
COOKIE = "offdiagonal-polls"
MOST = 50
"""Polls in one browser, whose keys must fit in one cookie."""
_KEY = re.compile(r"\b[0-9a-f]{32}\b")
# One change at a time, since each reads the cookie that the last one set.
_REPORT = """
export default function ({ data }) {
  const page = (window.offdiagonalKeys ??= { reported: new Set(), queue: Promise.resolve() });
  const send = async (change) => {
    const request = { method: "POST", headers: { "Content-Type": "application/json" } };
    const reply = await fetch(data.path, { ...request, body: change }).catch(() => null);
    if (!reply?.ok) await new Promise((done) => setTimeout(done, 2000)).then(() => send(change));
  };
  for (const change of data.changes.filter((change) => !page.reported.has(change))) {
    page.reported.add(change);
    page.queue = page.queue.then(() => send(change));
  }
}
"""


def keys_in(text: str) -> list[str]:
    """Find the keys in a cookie, or in what was pasted from a key's file."""
    return _KEY.findall(text.lower())


def held() -> list[str]:
    """List this browser's keys, the last used first."""
    if "poll-keys" not in st.session_state:
        st.session_state["poll-keys"] = keys_in(str(st.context.cookies.get(COOKIE)))[:MOST]
    return st.session_state["poll-keys"]


def hold(key: str, wanted: bool = True) -> None:
    """Put a key first among this browser's, or take it away."""
    st.session_state["poll-keys"] = _changed(held(), key, wanted)
    change = json.dumps({"key": key, "wanted": wanted, "id": random_token()})
    st.session_state.setdefault("poll-key-changes", {})[key] = change


def can_be_kept() -> bool:
    """Tell whether cookies reach this session. Streamlit sets one of its own in every browser."""
    return bool(st.context.cookies) or not st.get_option("server.enableXsrfProtection")


def report_changes() -> None:
    if changes := list(st.session_state.get("poll-key-changes", {}).values()):
        component = st.components.v2.component("offdiagonal_poll_keys", js=_REPORT)
        component(key="poll-key-reporter", data={"path": web.path(ADDRESS), "changes": changes})


async def set_cookie(store: Store, request: Request) -> Response:
    """Make one change to the cookie.

    Keys that open nothing here are dropped only to make room, since they may be those of another
    copy on this host, or of a disk that is away for now.
    """
    sent = await web.small_json(request)
    if not (named := keys_in(str(sent.get("key")))):
        return web.refusal("That is not a poll’s key.", 400)
    kept = keys_in(request.cookies.get(COOKIE, ""))[:MOST]
    keys = _changed(kept, named[0], bool(sent.get("wanted")))
    try:
        if len(keys) > MOST:
            keys = list(await run_in_threadpool(store.with_keys, keys))
    except StorageError as error:
        return web.refusal(str(error), 503)
    response = Response(status_code=204, headers=web.HEADERS)
    web.set_cookie(request, response, COOKIE, ".".join(keys), web.path())
    return response


def _changed(keys: list[str], key: str, wanted: bool) -> list[str]:
    others = [other for other in keys if other != key]
    return [key, *others] if wanted else others
