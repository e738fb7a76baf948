"""Recognise the person who started this copy.

Where a request comes from proves nothing, because behind a proxy every visitor comes from loopback.
So the copy has a secret key, which only the address that it opens at the start contains. That
address puts the key in a cookie and redirects, so the key never stands in the address bar.
"""

import secrets
from collections.abc import Mapping
from urllib.parse import urlencode

import streamlit as st
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response

PATH = "/_owner"
COOKIE_PREFIX = "offdiagonal-owner-"
_COOKIE_SECONDS = 30 * 24 * 3600
_key: str | None = None


def appoint(key: str) -> None:
    """Make whoever has this key the owner. A hosted copy never calls this."""
    global _key
    _key = key


def exists() -> bool:
    """Tell whether this copy has an owner at all."""
    return _key is not None


def is_visiting() -> bool:
    """Tell whether the page that is being drawn is the owner's."""
    return exists() and is_key(st.context.cookies.get(_cookie_name()))


def is_guest() -> bool:
    """Tell whether this copy has an owner, and the page that is being drawn is someone else's."""
    return exists() and not is_visiting()


def is_key(text: str | None) -> bool:
    if _key is None or text is None:
        return False
    return secrets.compare_digest(text.encode(), _key.encode())


def entrance(page: str = "") -> str:
    """Return the path and query that make a browser the owner's, and then lead to ``page``."""
    return f"{PATH}?{urlencode({'key': _key, 'next': page})}"


async def enter(request: Request) -> Response:
    """Set the owner's cookie. The key of an earlier start still leads to the page, without it."""
    if not exists():
        return PlainTextResponse("Not found", 404)
    response = RedirectResponse(_next_page(request.query_params), 303)
    response.headers["Cache-Control"] = "no-store"
    if is_key(key := request.query_params.get("key", "")):
        response.set_cookie(_cookie_name(), key, _COOKIE_SECONDS, httponly=True, samesite="lax")
    return response


def _next_page(query: Mapping[str, str]) -> str:
    """Return a path on this server. One that began with two slashes would name another host."""
    return "/" + query.get("next", "").lstrip("/\\")


def _cookie_name() -> str:
    """A browser shares its cookies among all the ports of a host, so each port needs a name."""
    return f"{COOKIE_PREFIX}{st.get_option('server.port')}"
