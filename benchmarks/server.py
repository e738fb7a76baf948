"""A real dashboard server on loopback, for the browser tests and the load benchmark."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil

from measures.locate import APP_ROOT

_PATIENCE = 90  # seconds


@dataclass(frozen=True)
class Server:
    port: int
    pid: int

    @property
    def url(self) -> str:
        return f"http://localhost:{self.port}"

    def megabytes(self, kind: str = "pss") -> float:
        """With its workers. "pss", where there is one, counts shared libraries only once."""
        process, total = psutil.Process(self.pid), 0
        for one in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                found = one.memory_full_info()
                total += getattr(found, kind, found.rss)
        return total / 1e6

    def processor_seconds(self) -> float:
        """With its workers, living or ended."""
        process = psutil.Process(self.pid)
        return sum(sum(one.cpu_times()[:4]) for one in (process, *process.children(recursive=True)))


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def streamlit_command(script: Path = APP_ROOT / "dashboard.py") -> list[str]:
    return [sys.executable, "-m", "streamlit", "run", str(script)]


def serving(
    command: Sequence[str] = (), *flags: str, cwd: Path = APP_ROOT, log: IO[bytes] | None = None
) -> AbstractContextManager[Server]:
    """The dashboard, or another command that takes Streamlit's flags, on a free port."""
    port = free_port()
    start = [*(command or streamlit_command()), f"--server.port={port}", "--server.headless=true"]
    return running([*start, *flags], port, cwd=cwd, log=log)


@contextmanager
def running(
    command: Sequence[str], port: int, *, cwd: Path = APP_ROOT, log: IO[bytes] | None = None
) -> Iterator[Server]:
    """Yields as soon as the port accepts connections, before any page has run."""
    output = log or subprocess.DEVNULL
    with subprocess.Popen(command, cwd=cwd, stdout=output, stderr=output) as process:
        try:
            _wait_for(port, process)
            yield Server(port, process.pid)
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()


def _wait_for(port: int, process: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + _PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        try:
            socket.create_connection(("localhost", port), 1).close()
            return
        except OSError:
            time.sleep(0.01)
    raise RuntimeError(f"The server did not start: {process.args!r}")
