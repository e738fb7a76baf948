"""Opening files is a job like any other."""

import gc
import json
import weakref
from contextlib import closing

import psutil
import pytest

from measures.jobs import JobError, Limits, Pool, tasks
from measures.reading.formats.isolation import Fault
from tests.waiting import until

REQUEST = json.dumps({"kind": "workbook", "megabytes": 1000})
# In place of the library: it writes its process id under the file's content, and never ends.
STUCK = """
import os, pathlib, time
class CalamineWorkbook:
    def from_filelike(file):
        name = file.read().decode()
        held = b"x" * (200_000_000 if name == "hoard" else 0)
        pathlib.Path(__file__).with_name(f"{name}-{os.getpid()}").touch()
        time.sleep(60)
SheetTypeEnum = SheetVisibleEnum = None
"""


@pytest.fixture
def child_of(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text(STUCK)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr("measures.jobs.pool.PATIENCE", 60)
    monkeypatch.setattr("measures.jobs.pool.GRACE", 0)

    def child(name):
        until(lambda: list(tmp_path.glob(f"{name}-*")))
        return int(next(tmp_path.glob(f"{name}-*")).name.split("-")[1])

    return child


def opening(pool, name, visitor=None):
    return pool.submit(name, tasks.reading(REQUEST, name.encode()), visitor)


def test_readers_are_counted_queued_and_stopped(child_of):
    with closing(Pool(Limits(workers=2))) as pool:
        jobs = {name: opening(pool, name, "greedy") for name in "ab"}
        jobs |= {name: opening(pool, name) for name in "cd"}
        assert [pool.ask_after(name, job) for name, job in jobs.items()] == [0, 1, 0, 2]
        first, other = child_of("a"), child_of("c")
        pool.withdraw("a")
        with pytest.raises(JobError, match="stopped"):
            jobs["a"].result()
        assert not psutil.pid_exists(first)
        second = child_of("b")
    until(lambda: not psutil.pid_exists(second) and not psutil.pid_exists(other))


def test_readers_have_the_limits_of_jobs_and_are_not_remembered(child_of):
    with closing(Pool(Limits(workers=1, job_megabytes=150))) as pool:
        assert opening(pool, "hoard").result().fault is Fault.TOO_LARGE
        assert not opening(pool, "hoard").finished.is_set()
    with closing(Pool(Limits(job_seconds=1))) as pool, pytest.raises(JobError, match="after 1 s"):
        opening(pool, "slow").result()


def test_a_file_whose_owner_left_the_queue_is_let_go(child_of):
    with closing(Pool(Limits(workers=1))) as pool:
        opening(pool, "a")
        queued = weakref.ref(opening(pool, "b").task)
        pool.withdraw("b")
        pool.tidy()
        gc.collect()
        assert queued() is None
