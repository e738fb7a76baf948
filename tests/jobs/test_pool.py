import os
import subprocess
import sys
import threading
from contextlib import closing

import psutil
import pytest

from measures import TableError
from measures.jobs import JobError, Limits, Pool, Task
from measures.locate import APP_ROOT
from tests.jobs import chores
from tests.waiting import until

SHORT, LONG = 1, 100


@pytest.fixture(scope="module")
def pool():
    pool = Pool(Limits(workers=1, job_megabytes=400))
    yield pool
    pool.close()


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr("measures.jobs.pool.PATIENCE", 60)
    monkeypatch.setattr("measures.jobs.pool.GRACE", 0)


def holding(pool, owner, folder, seconds):
    """A job that has started, and its process."""
    job = pool.submit(owner, Task(chores.hold, (folder, owner), seconds))
    until((folder / owner).exists)
    return job, int((folder / owner).read_text())


def test_short_jobs_and_remembered_results_pass_a_long_one(pool, tmp_path):
    long, process = holding(pool, "a", tmp_path, LONG)
    until(lambda: long.share == 0.5)
    slow, quicker = (pool.submit(s, Task(chores.pid, (s,), s)) for s in (2 * LONG, LONG))
    assert [pool.ask_after("a", job) for job in (long, quicker, slow)] == [0, 1, 2]
    task = Task(chores.pid, ("small",), SHORT)
    assert pool.submit("b", task).result() != process

    short, _ = holding(pool, "c", tmp_path, SHORT)
    assert pool.submit("d", task).finished.is_set() and not long.finished.is_set()
    assert pool.submit("d", long.task) is long
    pool.withdraw("a")  # it is still wanted by d
    for name in "ac":
        (tmp_path / f"{name}.go").touch()
    assert [job.result() for job in (long, short, slow, quicker)] == ["a", "c", process, process]


def test_a_borrower_waits_for_a_slow_job_but_not_for_a_busy_worker(pool, tmp_path):
    held, process = holding(pool, "a", tmp_path, SHORT)
    with pytest.raises(JobError, match="No worker is free"):
        pool.borrow(Task(chores.hold, (tmp_path, "b"), SHORT), 0.01)
    (tmp_path / "a.go").touch()
    held.result()
    threading.Timer(0.2, (tmp_path / "c.go").touch).start()
    assert pool.borrow(Task(chores.hold, (tmp_path, "c"), SHORT), 0.01) == "c"
    assert (tmp_path / "c").read_text() == str(process) and not (tmp_path / "b").exists()


def test_a_refusal_is_passed_on_and_a_fault_is_put_into_words(pool):
    with pytest.raises(JobError, match="No such category"):
        pool.submit("a", Task(chores.refuse, (), SHORT)).result()
    with pytest.raises(JobError, match="Your tables are safe") as caught:
        pool.submit("a", Task(chores.fail, (), SHORT)).result()
    assert "secret" not in str(caught.value)


def test_a_worker_that_dies_while_idle_is_replaced(pool):
    first = psutil.Process(pool.submit("a", Task(chores.pid, (1,), SHORT)).result())
    first.kill()
    until(lambda: not first.is_running())
    assert pool.submit("a", Task(chores.pid, (2,), SHORT)).result() != first.pid


def test_an_owner_has_one_job_at_a_time(pool, tmp_path):
    first, process = holding(pool, "a", tmp_path, LONG)
    pool.submit("a", Task(chores.pid, ("instead",), SHORT)).result()
    assert first.finished.is_set() and not psutil.pid_exists(process)


def test_the_tabs_of_one_visitor_leave_a_worker_to_the_others(tmp_path):
    with closing(Pool(Limits(workers=2))) as pool:
        tabs = [pool.submit(x, Task(chores.hold, (tmp_path, x), LONG), "greedy") for x in "abc"]
        assert [pool.ask_after("a", job) for job in tabs] == [0, 1, 2]
        assert pool.submit("d", tabs[2].task, "another").started
        for name in "abc":
            (tmp_path / f"{name}.go").touch()
        assert [job.result() for job in tabs] == ["a", "b", "c"]


def test_an_errand_does_not_wait_for_a_new_process_and_is_not_remembered():
    errand = Task(chores.pid, ("errand",), SHORT, errand=True)
    with closing(Pool(Limits(workers=1))) as pool:
        with pytest.raises(JobError, match="No worker is free"):
            pool.borrow(errand, 0)
        until(lambda: pool.ready_for(errand))
        process = psutil.Process(pool.borrow(errand, 60))
        process.suspend()
        job = pool.submit("a", errand)
        assert not job.finished.is_set()
        process.resume()
        assert job.result() == process.pid


def test_a_job_stops_when_its_owner_stops_asking(pool, tmp_path, monkeypatch):
    job, process = holding(pool, "a", tmp_path, SHORT)
    queued = pool.submit("b", Task(chores.hold, (tmp_path, "b"), SHORT))
    monkeypatch.setattr("measures.jobs.pool.PATIENCE", 0)
    for one in (job, queued):
        with pytest.raises(JobError, match="stopped"):
            one.result()
    assert not psutil.pid_exists(process) and not (tmp_path / "b").exists()


def test_a_job_that_takes_too_much_memory_or_kills_its_worker_ends_with_a_reason(pool):
    with pytest.raises(JobError, match="more than 400 MB of memory"):
        pool.submit("a", Task(chores.hoard, (400,), SHORT)).result()
    with pytest.raises(JobError, match="ended twice"):
        pool.submit("a", Task(chores.die, (), SHORT)).result()


def test_the_limits_come_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("OFFDIAGONAL_JOB_SECONDS", "1")
    pool = Pool(Limits.from_environment())
    with pytest.raises(JobError, match="stopped after 1 s"):
        pool.submit("a", Task(chores.hold, (tmp_path, "a"), SHORT)).result()
    monkeypatch.setenv("OFFDIAGONAL_WORKERS", "many")
    with pytest.raises(TableError, match="OFFDIAGONAL_WORKERS must be a whole number"):
        Limits.from_environment()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has classes of priority")
def test_workers_give_way_to_pages_and_end_when_idle(pool, monkeypatch):
    short, long = (pool.submit("a", Task(chores.pid, (-s,), s)).result() for s in (SHORT, LONG))
    assert psutil.Process().nice() < psutil.Process(short).nice() < psutil.Process(long).nice()
    monkeypatch.setattr("measures.jobs.worker._IDLE_SECONDS", 0.2)
    with closing(Pool(Limits())) as idle:
        process = idle.submit("a", Task(chores.pid, (0,), SHORT)).result()
        until(lambda: not psutil.pid_exists(process))


def test_a_module_in_the_starting_folder_is_never_run(tmp_path):
    for name in ("random", "loky", "multiprocessing"):
        (tmp_path / f"{name}.py").write_text(f"open('{name}-was-run', 'w')")
    program = (
        "from measures.jobs import Limits, Pool, Task; from tests.jobs import chores; "
        "pool = Pool(Limits()); pool.submit(0, Task(chores.pid, (0,), 1)).result(); pool.close()"
    )
    # As from the command, the server itself does not look in that folder.
    environment = os.environ | {"PYTHONPATH": str(APP_ROOT), "PYTHONSAFEPATH": ""}
    start = [sys.executable, "-c", f"import sys; del sys.path[0]; {program}"]
    ended = subprocess.run(start, cwd=tmp_path, env=environment, timeout=60, check=False)
    assert not list(tmp_path.glob("*-was-run")) and ended.returncode == 0
