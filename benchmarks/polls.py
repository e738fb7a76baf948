"""A hall answers a poll twice, with its projector in Chromium, and with others browsing or not.

The phones, and those who browse, are processes of their own. All keep to one timetable.
"""

import argparse
import asyncio
import os
import random
import shutil
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.load.phone import Phone
from benchmarks.load.students import browse
from benchmarks.server import Server, serving
from benchmarks.timing import report
from measures.polls.database import Database
from measures.polls.store import Store, find_polls

# In seconds. Those who browse get a head start, so that the rounds do not meet a cold server.
HEAD_START, JOINING, ANSWERING, OPEN, APART = 60, 10, 10, 14, 24
ROUNDS, ANSWERS = (1, 2), 4
_WATCH_THE_COUNT = """() => {
  window.counts = [];
  new MutationObserver(() => {
    const shown = Number(document.querySelector(".poll-status b")?.textContent.replace(",", ""));
    if (shown >= 0 && shown !== counts.at(-1)?.[1]) counts.push([Date.now() / 1000, shown]);
  }).observe(document.body, { childList: true, subtree: true, characterData: true });
}"""


class Hall(NamedTuple):
    phones: int
    browsing: int
    spread: float = ANSWERING
    """The seconds over which the answers come. With 0, all are sent at one instant."""


class Vote(NamedTuple):
    answer: int
    sent: float
    confirmed: float


def _opening(start: float, round: int) -> float:
    return start + JOINING + 2 + (round - 1) * APART


async def _sleep_until(moment: float) -> None:
    await asyncio.sleep(max(0.0, moment - time.time()))


async def _student(phone: Phone, k: int, start: float, spread: float) -> dict[int, Vote]:
    """Join, follow the poll, and answer each round at a random moment or on first seeing it.

    Return the votes that were confirmed, by round.
    """
    rng, votes = random.Random(k), {}
    await _sleep_until(start + rng.uniform(0, JOINING))
    await phone.join()
    due = {x: _opening(start, x) + (rng.uniform(0, spread) if spread else OPEN / 2) for x in ROUNDS}
    while phone.screen["stage"] != "done":
        round = phone.screen["round"]
        if phone.screen["open"] and due.get(round, np.inf) < phone.next_look:
            await _sleep_until(due.pop(round))
            answer, sent = rng.randrange(ANSWERS), time.time()
            if await phone.answer(answer):
                votes[round] = Vote(answer, sent, time.time())
        await _sleep_until(phone.next_look)
        await phone.look()
    return votes


def _vote(port: int, code: str, hall: Hall, start: float) -> list[dict[int, Vote]]:
    async def everyone() -> list[dict[int, Vote]]:
        students = (_student(Phone(port, code), k, start, hall.spread) for k in range(hall.phones))
        return await asyncio.wait_for(asyncio.gather(*students), HEAD_START + 4 * APART)

    return asyncio.run(everyone())


def _browse(server: Server, students: int, start: float) -> list[float]:
    """Return the waits of the actions that began while answers were coming in."""

    async def everyone() -> list[tuple[dict[float, float], list[str]]]:
        seconds = _opening(start, 2) + ANSWERING - time.time()
        return await asyncio.gather(*(browse(server, k, "this", seconds) for k in range(students)))

    found = asyncio.run(everyone())
    if errors := [error for _, own in found for error in own]:
        raise RuntimeError(errors[0])
    return [
        wait
        for waits, _ in found
        for began, wait in waits.items()
        if any(0 <= began - _opening(start, round) < ANSWERING for round in ROUNDS)
    ]


def _make_the_poll(page: Page, server: Server) -> str:
    page.goto(f"{server.url}/poll")
    page.get_by_role("textbox", name="Question").fill("Which is it?")
    page.get_by_text("A to D").click()
    page.locator("textarea", has_text="D").wait_for()
    page.get_by_role("button", name="Start the poll").click()
    return page.locator(".poll-joining .code").inner_text().replace(" ", "")


def _teach(page: Page, server: Server, start: float) -> tuple[list[list[float]], float, float]:
    """Run both rounds, the second with its results in view.

    Return the projector's counts with their times, the server's megabytes at the end of the last
    round, and the share of a core that it took during that round.
    """
    page.evaluate(_WATCH_THE_COUNT)
    for round, name in ((1, "first"), (2, "second")):
        time.sleep(max(0.0, _opening(start, round) - time.time()))
        page.get_by_role("button", name=f"Open the {name} round").click()
        began, used = time.time(), server.processor_seconds()
        if round == 2:
            page.get_by_text("Second round:").wait_for()
            page.get_by_text("Show the results").click()
        time.sleep(max(0.0, _opening(start, round) + OPEN - time.time()))
        load = (server.processor_seconds() - used) / (time.time() - began)
        megabytes = server.megabytes("rss")
        page.get_by_role("button", name="Close the round").click()
    return page.evaluate("counts"), megabytes, load


def _lag(votes: list[dict[int, Vote]], counts: list[list[float]], start: float) -> float:
    """Find the longest time from the k-th confirmation of a round to a count of k on the screen."""
    worst = 0.0
    for round in ROUNDS:
        opened = _opening(start, round)
        shown = [(at, count) for at, count in counts if opened < at < opened + APART]
        for k, confirmed in enumerate(sorted(x[round].confirmed for x in votes if round in x), 1):
            seen = min((at for at, count in shown if count >= k), default=np.inf)
            worst = max(worst, seen - confirmed)
    return worst


def _lost(votes: list[dict[int, Vote]], folder: Path) -> int:
    """Count the students whose confirmed answers are not in the stored table, cell by cell."""
    database = Database(folder / "polls.sqlite")
    with database.reading() as connection:
        (poll,) = find_polls(connection, database, "1")
    stored = Store(database).tally(poll, 0).counts
    cells = (tuple(own[x].answer if x in own else ANSWERS for x in ROUNDS) for own in votes if own)
    return sum(max(0, number - stored[cell]) for cell, number in Counter(cells).items())


def measure(hall: Hall, browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["OFFDIAGONAL_POLL_FOLDER"] = folder
        with serving() as server, ProcessPoolExecutor(2, get_context("spawn")) as clients:
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            code, before = _make_the_poll(page, server), server.megabytes("rss")
            start = time.time() + (HEAD_START if hall.browsing else 3)
            browsing = clients.submit(_browse, server, hall.browsing, start)
            voting = clients.submit(_vote, server.port, code, hall, start)
            counts, megabytes, load = _teach(page, server, start)
            votes, waits = voting.result(), browsing.result()
            page.close()
        lost = _lost(votes, Path(folder))
    at_once = "" if hall.spread else ", all answering at one instant"
    print(f"{hall.phones:,} phones and {hall.browsing} browsing{at_once}")
    print(f"{megabytes:.0f} MB, from {before:.0f} before anyone came; {load:.0%} of a core")
    if waits:
        middle, slow = np.quantile(waits, [0.5, 0.95])
        print(f"browsing: median {middle:.3f} s, 95th percentile {slow:.3f} s, of {len(waits)}")
    if votes:
        report("students with a confirmed answer lost", lost, 0, "in all")
        _report_votes(votes, counts, start, hall)


def _report_votes(
    votes: list[dict[int, Vote]], counts: list[list[float]], start: float, hall: Hall
) -> None:
    every = [(round, vote) for own in votes for round, vote in own.items()]
    report("answers not confirmed", len(ROUNDS) * hall.phones - len(every), 0, "in all")
    times = np.array([vote.confirmed - vote.sent for _, vote in every])
    last = max(vote.confirmed - _opening(start, round) for round, vote in every)
    details = f"slowest {times.max():.2f} s; the last came {last:.1f} s into its round"
    report("tap to confirmation, 95th percentile", np.quantile(times, 0.95), 0.3, "s", details)
    report("the projector behind, at worst", _lag(votes, counts, start), 2, "s")


HALLS = {
    "small": Hall(100, 0),
    "large": Hall(1000, 0),
    "instant": Hall(1000, 0, spread=0),
    "browsing": Hall(0, 100),
    "both": Hall(1000, 100),
    "browsing-at-capacity": Hall(0, 300),
    "both-at-capacity": Hall(1000, 300),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("halls", nargs="*", help=", ".join(HALLS))
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        for name in parser.parse_args().halls or HALLS:
            measure(HALLS[name], chromium)
