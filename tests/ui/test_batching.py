import asyncio
from functools import partial

from measures.ui.server.batching import Batches


def test_calls_from_a_thread_all_arrive_in_order_even_after_one_fails():
    async def scene():
        loop, seen, done = asyncio.get_running_loop(), [], asyncio.Event()
        loop.set_exception_handler(lambda *_: seen.append("fault"))
        batches = Batches(loop)
        for calls in ([partial(seen.append, k) for k in range(500)], [{}.popitem]):
            for call in (*calls, done.set):
                await asyncio.to_thread(batches.add, call)
            await asyncio.wait_for(done.wait(), 30)
            done.clear()
        return seen

    assert asyncio.run(scene()) == [*range(500), "fault"]
