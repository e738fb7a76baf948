import threading

from measures.ui.server.page_queue import PageQueue


def visitor(turns, events):
    def draw():
        with turns.take():
            events.append("second")

    thread = threading.Thread(target=draw)
    thread.start()
    return thread


def test_a_page_waits_for_the_one_being_drawn():
    turns, events = PageQueue(lease=60), []
    with turns.take():
        thread = visitor(turns, events)
        thread.join(0.05)
        events.append("first")
    thread.join()
    assert events == ["first", "second"]


def test_a_slow_page_loses_its_turn():
    turns, events = PageQueue(lease=0.01), []
    with turns.take():
        visitor(turns, events).join(60)
        events.append("first")
    assert events == ["second", "first"]


def test_a_page_that_waits_for_a_job_gives_up_its_turn():
    turns, entered = PageQueue(lease=3600), threading.Event()

    def another():
        with turns.take():
            entered.set()

    with turns.take():
        threading.Thread(target=another, daemon=True).start()
        turns.give_up()
        assert entered.wait(30)


def test_a_page_that_cannot_wait_leaves_the_turn_where_it_was():
    turns, events = PageQueue(lease=60), []
    with turns.take():
        with turns.take(at_once=True):
            events.append("at once")
        thread = visitor(turns, events)
        thread.join(0.05)
        events.append("first")
    thread.join()
    assert events == ["at once", "first", "second"]
