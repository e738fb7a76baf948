"""What the polls' plain requests have in common: their paths, headers, cookies and refusals."""

import json
from typing import Any

import streamlit as st
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response

HEADERS = {
    "Cache-Control": "no-store",
    # Kept open, a hall's connections would pass the 256 files that macOS allows a program.
    "Connection": "close",
    "X-Content-Type-Options": "nosniff",
}
_MOST_BYTES = 1000
_COOKIE_SECONDS = 365 * 24 * 3600


def path(address: str = "") -> str:
    """Put an address under the server's sub-path, as Streamlit does for its own routes alone."""
    parts = (st.get_option("server.baseUrlPath").strip("/"), address)
    return "/" + "/".join(filter(None, parts))


def refusal(message: str, status: int) -> Response:
    return JSONResponse({"refusal": message}, status, HEADERS)


def set_cookie(request: Request, response: Response, name: str, value: str, under: str) -> None:
    """Set a lasting cookie. Safari would drop in a week what a script stores, but not this."""
    secure = request.url.scheme == "https"
    response.set_cookie(name, value, _COOKIE_SECONDS, path=under, secure=secure, httponly=True)


async def small_json(request: Request) -> dict[str, Any]:
    """Read a short JSON object, or return an empty one. Another site's form cannot send JSON."""
    if not request.headers.get("content-type", "").startswith("application/json"):
        return {}
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > _MOST_BYTES:
                return {}
        sent = json.loads(body)
    except (ClientDisconnect, ValueError, RecursionError):
        return {}
    return sent if isinstance(sent, dict) else {}
