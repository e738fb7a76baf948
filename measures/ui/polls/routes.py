"""What polls add to the server: the addresses under ``/vote``, and the deleting of old polls."""

import asyncio
from contextlib import suppress
from functools import partial

from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.routing import Route

from measures.polls.database import StorageError, from_environment
from measures.polls.store import Store
from measures.ui.polls import keys, web
from measures.ui.polls.phones import Phones

OFF = "Polls are turned off on this copy of Offdiagonal. Whoever runs it can turn them on."
_SWEEP_EVERY = 3600  # seconds


def routes() -> list[Route]:
    database = from_environment()
    if database is None:
        return [
            Route(web.path("vote"), lambda _: PlainTextResponse(OFF, 404, web.HEADERS)),
            Route(
                web.path("vote/{rest:path}"),
                lambda _: web.refusal(OFF, 503),
                methods=["GET", "POST"],
            ),
        ]
    phones = Phones(database)
    return [
        Route(web.path("vote"), phones.page),
        Route(web.path("vote/"), _to_the_page),
        Route(web.path("vote/screen"), phones.screen),
        Route(web.path("vote/answer"), phones.answer, methods=["POST"]),
        Route(web.path(keys.ADDRESS), partial(keys.set_cookie, Store(database)), methods=["POST"]),
    ]


async def _to_the_page(request: Request) -> Response:
    return RedirectResponse(f"{web.path('vote')}?{request.url.query}")


async def delete_expired() -> None:
    """Delete the polls whose time is up, at the start and then hourly."""
    while database := from_environment():
        with suppress(StorageError):  # they are out of everyone's reach even so
            await asyncio.to_thread(Store(database).delete_expired)
        await asyncio.sleep(_SWEEP_EVERY)
