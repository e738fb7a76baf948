"""Tasks that a worker process can import."""

import os
import time
from pathlib import Path

from measures import TableError


def pid(tag, *, progress):
    return os.getpid()


def hold(folder, name, *, progress):
    """Writes its process id to ``name``, and ends once ``name.go`` exists."""
    Path(folder, f"{name}.part").write_text(str(os.getpid()))
    Path(folder, f"{name}.part").replace(Path(folder, name))
    for _ in range(6000):
        if Path(folder, f"{name}.go").exists():
            break
        progress(0.5)
        time.sleep(0.01)
    return name


def hoard(megabytes, *, progress):
    held = b"x" * (megabytes * 10**6)
    time.sleep(60)
    return len(held)


def refuse(*, progress):
    raise TableError("No such category.")


def fail(*, progress):
    raise KeyError("a secret")


def die(*, progress):
    os._exit(1)
