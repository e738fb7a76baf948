"""The phones' requests, against real servers."""

import asyncio
import json
import os
import signal
from contextlib import closing, suppress
from datetime import date
from http.client import HTTPConnection

import pytest

from benchmarks.load.phone import Phone
from benchmarks.server import serving
from measures.polls.poll import Stage
from tests.polls.classroom import KEY, MOOD, QUIZ, Classroom
from tests.waiting import until

pytestmark = pytest.mark.slow
COOKIE = {"Cookie": f"offdiagonal-voter={'a' * 32}"}
JSON = {"Content-Type": "application/json"}


def classroom(folder, monkeypatch):
    monkeypatch.setenv("OFFDIAGONAL_POLL_FOLDER", str(folder))
    room = Classroom(folder / "polls.sqlite")
    room.day = date.today()
    return room


def request(server, address, body=None, headers=COOKIE | JSON):
    with closing(HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request("GET" if body is None else "POST", address, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode(), response.headers


def test_what_a_phone_is_told_and_what_it_is_refused(tmp_path, monkeypatch):
    room = classroom(tmp_path / "polls", monkeypatch)
    with serving() as server:
        status, page, headers = request(server, "/vote", headers={})
        assert status == 200 and len(page.encode()) < 30_000 and "HttpOnly" in headers["set-cookie"]
        assert request(server, "/vote/?code=B")[2]["location"] == "/vote?code=B"
        assert request(server, "/vote/screen?code=BCDFGH")[0] == 404
        assert not room.database.path.parent.exists()

        poll = room.start(QUIZ)
        screen, answer = (f"/vote/{x}?code={poll.long_code}" for x in ("screen", "answer"))
        assert "prime" not in request(server, screen)[1]  # until it is put
        room.move(Stage.FIRST)
        before = json.loads(request(server, screen)[1])["screen"]
        assert before["text"] == QUIZ.text and "right" not in before
        room.vote("someone else", 1)
        assert json.loads(request(server, screen)[1])["screen"] == before

        good = {"question": 0, "round": 1, "answer": 2}
        bad = [good | {"answer": x} for x in (-1, 2**70, 1.5, True, "2", None)]
        for body in (*map(json.dumps, bad), "[]", "{", "[" * 999, json.dumps(good) + " " * 1000):
            assert request(server, answer, body)[0] == 400
        assert request(server, answer, json.dumps(good), COOKIE)[0] == 400  # as from a form
        status, said, _ = request(server, answer, json.dumps(good), JSON)
        assert status == 403 and "blocks the cookie" in said
        assert request(server, answer, json.dumps(good))[0] == 200
        room.move(Stage.BETWEEN)
        assert request(server, answer, json.dumps(good | {"answer": 0, "replaces": 2}))[0] == 409
        assert room.tally.in_round(1).tolist() == [0, 1, 1]

        # The teacher's cookie loses keys that open nothing here only when it is full.
        for number, kept in ((49, 49), (50, 0)):
            others, added = [f"{k:032x}" for k in range(number)], {"key": KEY, "wanted": True}
            held = {"Cookie": f"offdiagonal-polls={'.'.join(others)}"} | JSON
            cookie = request(server, "/vote/key", json.dumps(added), held)[2]["set-cookie"]
            assert f"={'.'.join([KEY, *others[:kept]])}; HttpOnly" in cookie

        async def guess():
            phones = [Phone(server.port, "BBBBBB", COOKIE["Cookie"]) for _ in range(111)]
            for _ in range(9):
                await asyncio.gather(*(phone.look() for phone in phones))

        assert request(server, f"/vote/screen?code={poll.code}")[0] == 200
        asyncio.run(guess())  # with the one above, 1,000
        status, said, _ = request(server, f"/vote/screen?code={poll.code}")
        assert status == 429 and "Scan the QR code" in said
        assert request(server, screen)[0] == 200

        room.database.path.write_text("Not a database. " * 100)
        status, said, _ = request(server, answer, json.dumps(good))
        assert status == 503 and "damaged" in said


def test_every_confirmed_vote_outlasts_a_killed_server_once(tmp_path, monkeypatch):
    room = classroom(tmp_path, monkeypatch)
    poll = room.start(MOOD)
    room.move(Stage.FIRST)
    phones, confirmed = [Phone(0, poll.code) for _ in range(300)], set()

    async def join(server):
        for phone in phones:
            phone.port, phone.screen = server.port, {}
        await asyncio.gather(*(phone.join() for phone in phones))

    async def answer(k, server):
        await asyncio.sleep(k / 300)
        with suppress(OSError):
            if await phones[k].answer(k % 3):
                confirmed.add(k)
                if len(confirmed) == 100:
                    os.kill(server.pid, signal.SIGKILL)

    async def first_life(server):
        await join(server)
        await asyncio.gather(*(answer(k, server) for k in range(300)))

    with serving() as server:
        asyncio.run(first_life(server))
    assert 100 <= len(confirmed) < 300

    async def second_life(server):
        await join(server)
        assert all(phones[k].screen["answer"] == k % 3 for k in confirmed)
        assert room.tally.counts.sum() == sum(x.screen["answer"] is not None for x in phones)
        assert all(await asyncio.gather(*(x.answer(k % 3) for k, x in enumerate(phones))))

    with serving() as server:
        asyncio.run(second_life(server))
    assert room.tally.in_round(1).tolist() == [100, 100, 100]


def test_a_server_deletes_expired_polls_as_it_starts(tmp_path, monkeypatch):
    room = classroom(tmp_path, monkeypatch)
    room.wait(-31)
    room.start()
    with serving():
        until(lambda: MOOD.text.encode() not in room.database.path.read_bytes())
    assert room.store.with_keys([KEY]) == {}


def test_with_polls_off_the_phones_are_told_so(tmp_path, monkeypatch):
    poll = classroom(tmp_path, monkeypatch).start()
    monkeypatch.setenv("OFFDIAGONAL_POLLS", "off")
    with serving() as server:
        for address in ("/vote", f"/vote/screen?code={poll.long_code}"):
            status, said, _ = request(server, address)
            assert status >= 400 and "turned off" in said
