"""The phones' page, and the two requests that it makes.

A phone asks every few seconds whether anything has changed, and holds no connection in between.
So there is nothing to mend after a lost signal or a restart, and any replica can answer.
"""

import hashlib
import re
import secrets
import time
from base64 import b64encode
from functools import partial
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response

from measures.polls import voting
from measures.polls.database import Database, StorageError
from measures.polls.poll import Stage
from measures.polls.voting import Ballot, NoSuchPoll, Screen, Visit
from measures.ui.polls import web
from measures.ui.polls.traffic import Batches, Pacer, WrongCodes

COOKIE = "offdiagonal-voter"
_SECRET = re.compile(r"[0-9a-f]{32}")
_LARGEST_NUMBER = 1000  # in a ballot; above any question's or answer's position
_NO_COOKIE = (
    "This browser blocks the cookie that pairs your two answers. Allow cookies for this site, or "
    "use another browser, and reload the page."
)
_TOO_MANY = (
    "Too many wrong codes have come from your network. Scan the QR code instead, or wait a minute."
)
_NOT_A_BALLOT = "That answer could not be read. Reload the page."


def _assemble() -> tuple[str, str]:
    """Put the page together, with a policy that lets it run its own script and no other."""
    html, style, script = (
        Path(__file__).with_name(f"vote.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    style_hash, script_hash = (
        b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in (style, script)
    )
    policy = (
        f"default-src 'none'; style-src 'sha256-{style_hash}'; script-src 'sha256-{script_hash}'; "
        "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'self'"
    )
    return html.format(style=style, script=script), policy


class Phones:
    def __init__(self, database: Database) -> None:
        self._html, self._policy = _assemble()
        self._looks = Batches(partial(voting.look, database), pause=0.05)
        self._ballots = Batches(partial(voting.cast, database), pause=0.02)
        self._wrong_codes = WrongCodes()
        # A look costs about a millisecond. During a round there is little to learn from one, and
        # the ballots need the time.
        self._between_rounds, self._in_a_round = Pacer(200, 1, 5), Pacer(100, 2, 10)

    async def page(self, request: Request) -> Response:
        """Send the page, and the secret by which this browser's answers are paired."""
        headers = {**web.HEADERS, "Content-Security-Policy": self._policy}
        response = HTMLResponse(self._html, headers=headers)
        secret = _browser(request) or secrets.token_hex(16)
        web.set_cookie(request, response, COOKIE, secret, web.path("vote"))
        return response

    async def screen(self, request: Request) -> Response:
        """Say what the phone should show, unless it is showing that already."""
        if not (browser := _browser(request)):
            return web.refusal(_NO_COOKIE, 403)
        code, address = _code(request), request.client.host if request.client else ""
        try:
            found = await self._looks.submit(
                Visit(code, browser, request.query_params.get("seen", ""))
            )
        except StorageError as error:
            return web.refusal(str(error), 503)
        # A long code cannot be guessed, so those who have joined or who scan are never held up.
        if voting.is_short(code) and self._wrong_codes.are_too_many(address):
            return web.refusal(_TOO_MANY, 429)
        if isinstance(found, NoSuchPoll):
            if voting.is_short(code):
                self._wrong_codes.add(address)
            return web.refusal(str(found), 404)
        return self._reply(found)

    async def answer(self, request: Request) -> Response:
        """Take a ballot. The reply comes after the commit, and holds the answer that is stored."""
        if not (browser := _browser(request)):
            return web.refusal(_NO_COOKIE, 403)
        if not (ballot := _ballot(await web.small_json(request), _code(request), browser)):
            return web.refusal(_NOT_A_BALLOT, 400)
        try:
            found = await self._ballots.submit(ballot)
        except StorageError as error:
            return web.refusal(str(error), 503)
        if isinstance(found, NoSuchPoll):
            return web.refusal(str(found), 404)
        return self._reply(found)

    def _reply(self, screen: Screen) -> Response:
        pacer = self._in_a_round if screen.poll.stage.is_open else self._between_rounds
        reply = {
            "screen": None if screen.was_seen else _for_the_phone(screen),
            "refusal": screen.refusal,
            "wait": round(pacer.next_wait(time.monotonic()), 3),
        }
        return JSONResponse(reply, 409 if screen.refusal else 200, web.HEADERS)


def _browser(request: Request) -> str:
    secret = request.cookies.get(COOKIE, "")
    return secret if _SECRET.fullmatch(secret) else ""


def _code(request: Request) -> str:
    return voting.tidy_code(request.query_params.get("code", ""))


def _ballot(sent: dict[str, Any], code: str, browser: str) -> Ballot | None:
    """Read what a phone sent. One bad ballot must not fail the batch that it would be in."""
    numbers = [sent.get(name) for name in ("question", "round", "answer")]
    if sent.get("replaces") is not None:
        numbers.append(sent["replaces"])
    valid = [x for x in numbers if type(x) is int and 0 <= x < _LARGEST_NUMBER]
    return Ballot(code, browser, *valid) if len(valid) == len(numbers) else None


def _for_the_phone(screen: Screen) -> dict[str, Any]:
    """List all that a phone is told: never a count, the right answer, or a question not yet put."""
    poll, question = screen.poll, screen.poll.question
    is_put = poll.stage is not Stage.READY
    return {
        "version": voting.version(poll),
        "code": poll.long_code,
        "rehearsal": poll.is_rehearsal,
        "question": poll.current,
        "stage": poll.stage,
        "round": poll.stage.round,
        "open": poll.stage.is_open,
        "text": question.text if is_put else "",
        "answers": question.answers if is_put else (),
        "letters": question.letters if is_put else (),
        "answer": screen.answer,
        "link": poll.link,
    }
