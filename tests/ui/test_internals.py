import asyncio
import logging
import re
from functools import partial
from pathlib import Path

import streamlit.web.server.starlette.starlette_app_utils as utilities

import measures
from measures.ui.server import internals


def test_only_one_file_reaches_into_streamlit():
    public = r"streamlit\.(delta_generator|navigation\.page|web import cli)\b"
    inside = re.compile(r"(from|import) streamlit\.|\bst\.(_|runtime)")
    files = [*Path(measures.__file__).parent.rglob("*.py"), *Path("pages").glob("*.py")]
    reaching = [x.name for x in files if inside.search(re.sub(public, "", x.read_text("utf-8")))]
    assert reaching == ["internals.py"]


def test_insides_that_have_changed_are_left_out(monkeypatch, caplog):
    monkeypatch.setattr(internals, "_unusable", set())
    monkeypatch.setattr(internals.st.runtime, "get_instance", object)
    monkeypatch.delattr("streamlit.config.get_options_for_section")
    monkeypatch.delattr(utilities, "decode_xsrf_token_string")
    with caplog.at_level(logging.WARNING):
        internals.install()
    assert len(caplog.records) == 4
    assert internals.live_sessions() == {} and internals.browser_token() is None


def test_calls_from_a_thread_all_arrive_in_order_even_after_one_fails():
    async def scene():
        loop, seen, done = asyncio.get_running_loop(), [], asyncio.Event()
        loop.set_exception_handler(lambda *_: seen.append("fault"))
        batches = internals.Batches(loop)
        for calls in ([partial(seen.append, k) for k in range(500)], [{}.popitem]):
            for call in (*calls, done.set):
                await asyncio.to_thread(batches.add, call)
            await asyncio.wait_for(done.wait(), 30)
            done.clear()
        return seen

    assert asyncio.run(scene()) == [*range(500), "fault"]
