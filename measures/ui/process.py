"""Settings for the server's whole process, and what runs beside its pages."""

import asyncio
import gc
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache

from starlette.formparsers import MultiPartParser
from streamlit import config

from measures.ui import batching, uploads, work

ON_START: list[Callable[[], None]] = []
"""Called once the port is settled."""


def prepare() -> None:
    # The web framework would put an upload past 1 MB in a temporary file, and subjects' rows must
    # not touch the disk. Streamlit's own upload limit still bounds the memory.
    MultiPartParser.spool_max_size = sys.maxsize


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    # What is loaded by now stays for good, and one page makes thousands of short-lived objects.
    gc.freeze()
    gc.set_threshold(10_000)
    batching.install()
    # Every run would otherwise search all of Streamlit's options six times over, for the theme.
    config.get_options_for_section = cache(config.get_options_for_section)
    sweeper = asyncio.create_task(uploads.sweep_sessions())
    for action in ON_START:
        action()
    try:
        yield
    finally:
        sweeper.cancel()
        work.POOL.close()
