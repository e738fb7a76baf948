import asyncio

import pytest

from measures.ui.polls.traffic import Batches, Pacer, WrongCodes


def test_requests_that_come_together_share_a_batch_and_its_failure():
    batches = []

    def invert(numbers):
        batches.append(numbers)
        return [1 / number for number in numbers]

    async def ask():
        queue = Batches(invert, pause=0)
        together = await asyncio.gather(*map(queue.submit, (1, 2, 4)))
        failed = await asyncio.gather(*map(queue.submit, (5, 0)), return_exceptions=True)
        return together, list(map(type, failed)), await queue.submit(10)

    assert asyncio.run(ask()) == ([1, 0.5, 0.25], [ZeroDivisionError] * 2, 0.1)
    assert batches == [[1, 2, 4], [5, 0], [10]]


@pytest.mark.parametrize(("phones", "wait"), [(30, 1), (600, 3), (5000, 5)])
def test_a_larger_class_looks_less_often_within_bounds(phones, wait):
    pacer = Pacer(200, 1, 5)
    turns = [k / phones for k in range(phones)]
    for _ in range(10):
        waits = [pacer.next_wait(now) for now in turns]
        turns = [now + own for now, own in zip(turns, waits, strict=True)]
    assert waits == pytest.approx([wait] * phones)


def test_wrong_codes_hold_up_one_address_for_a_minute():
    now = 0
    wrong = WrongCodes(lambda: now)
    for k in range(1000):
        now = k / 20
        assert not wrong.are_too_many("hall")
        wrong.add("hall")
    assert wrong.are_too_many("hall") and not wrong.are_too_many("next door")
    now = 61
    assert not wrong.are_too_many("hall")
