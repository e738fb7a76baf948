import threading
import time

from measures.ui.turns import Turns
from tests.waiting import until


def visitor(turns, events):
    def draw():
        with turns.take():
            events.append("second")

    thread = threading.Thread(target=draw)
    thread.start()
    return thread


def test_a_page_waits_for_the_one_being_drawn():
    turns, events = Turns(lease=60), []
    with turns.take():
        thread = visitor(turns, events)
        thread.join(0.05)
        events.append("first")
    thread.join()
    assert events == ["first", "second"]


def test_a_slow_page_loses_its_turn():
    turns, events = Turns(lease=0.01), []
    with turns.take():
        visitor(turns, events).join(60)
        events.append("first")
    assert events == ["second", "first"]


def test_a_page_that_waits_for_a_job_gives_up_its_turn():
    turns, entered = Turns(lease=3600), threading.Event()

    def another():
        with turns.take():
            entered.set()

    with turns.take():
        threading.Thread(target=another, daemon=True).start()
        turns.give_up()
        assert entered.wait(30)


def test_one_user_is_no_crowd_but_a_queue_is(monkeypatch):
    turns, events = Turns(lease=60), []
    for _ in range(10):
        with turns.take():
            assert not turns.crowded
    with turns.take():
        threads = [visitor(turns, events) for _ in range(3)]
        until(lambda: turns.crowded)
    for thread in threads:
        thread.join()
    assert turns.crowded and len(events) == 3
    later = time.monotonic() + 61
    monkeypatch.setattr("time.monotonic", lambda: later)
    assert not turns.crowded
