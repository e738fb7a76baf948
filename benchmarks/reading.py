"""Reading a million rows, against pandas.read_csv: python -m benchmarks.reading"""

import io
import json
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import median_seconds, report
from measures.reading import MAX_BYTES, MAX_ROWS, read, read_table

LEVELS = np.array(["Low", "Medium", "High", "None"])
DESIGN = "weights, strata and clusters"
BANDED = ("measurements in bands", "measurements in bands, decimal commas")
# The peak of resident memory, which counts pandas' own buffers too. Linux only.
PEAK = """
import json, re, sys
from measures.reading import read_table
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
before = peak()
read_table(sys.argv[2:], **json.loads(sys.argv[1]))
print(peak() - before)
"""


def subjects(rows: int, kind: str) -> bytes:
    rng = np.random.default_rng(0)
    if kind in BANDED:
        return measurements(rows, rng, **pandas_options(kind))
    codes = rng.integers(len(LEVELS), size=(2, rows))
    if kind.startswith("long"):
        ids = np.arange(rows) // 2 if "sorted" in kind else rng.permutation(rows) // 2
        visits = pd.Series(ids).groupby(ids).cumcount().to_numpy()
        long = {"id": ids, "time": np.array(["pre", "post"])[visits], "pain": LEVELS[codes[0]]}
        if "text" in kind:
            long["id"] = np.char.add("P", ids.astype(str))
        return pd.DataFrame(long).to_csv(index=False).encode()
    before, after = codes if kind == "codes" else LEVELS[codes]
    frame = pd.DataFrame({"before": before, "after": after})
    if kind == "id and labels":
        frame.insert(0, "id", np.arange(rows))
    if kind == "text id and labels":
        frame.insert(0, "id", np.char.add("P", np.arange(rows).astype(str)))
    if "weights" in kind:
        frame["weight"] = rng.lognormal(size=rows).round(6)
    if kind == DESIGN:
        frame["cluster"] = rng.integers(rows // 20, size=rows)
        frame["stratum"] = frame["cluster"] % 100
    return frame.to_csv(index=False).encode()


def measurements(rows: int, rng: np.random.Generator, **style: Any) -> bytes:
    before = rng.lognormal(1.8, 0.25, rows)
    after = before * rng.lognormal(-0.03, 0.1, rows)
    frame = pd.DataFrame({"id": np.arange(rows), "before": before, "after": after})
    return frame.round(4).to_csv(index=False, **style).encode()


def pandas_options(kind: str) -> dict[str, Any]:
    return {"sep": ";", "decimal": ","} if "commas" in kind else {}


def options_for(kind: str) -> dict[str, Any]:
    if kind in BANDED:
        return {"bands": [5.6, 7]}
    design = {"strata": "stratum", "cluster": "cluster"} if kind == DESIGN else {}
    return {"weight": "weight", **design} if "weights" in kind else {}


def in_turn(*actions: Callable[[], object]) -> list[float]:
    """Median processor seconds, taking turns so that other load falls on all alike."""
    rounds = [
        [timeit.timeit(x, timer=time.process_time, number=1) for x in actions] for _ in range(8)
    ]
    return np.median(rounds[1:], axis=0).tolist()


def against_pandas(kind: str) -> None:
    data = subjects(1_000_000, kind)
    ours, theirs = in_turn(
        lambda: read_table(data, **options_for(kind)),
        lambda: pd.read_csv(io.BytesIO(data), **pandas_options(kind)),
    )
    times = f"{ours:.3f} s against {theirs:.3f} s"
    report(
        f"A million rows, {kind}",
        ours / theirs,
        5 if kind.startswith("long") or kind in (DESIGN, *BANDED) else 3,
        "× read_csv",
        times,
    )


def peak_megabytes(data: bytes, kind: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "subjects.csv")
        path.write_bytes(data)
        options = json.dumps(options_for(kind))
        return float(subprocess.check_output([sys.executable, "-c", PEAK, options, path]))


def growth(kind: str) -> None:
    files = [subjects(rows, kind) for rows in (400_000, 1_600_000)]
    small, large = in_turn(*(partial(read_table, data, **options_for(kind)) for data in files))
    report("Time, four times the rows", large / small, 5, "×", f"{small:.3f} s, {large:.3f} s")
    if sys.platform == "linux":
        small, large = (peak_megabytes(data, kind) for data in files)
        report("Memory, four times the rows", large / small, 5, "×", f"{small:.0f}, {large:.0f} MB")


def refusals() -> None:
    for what, data in (
        ("bytes", bytes(MAX_BYTES + 1)),
        ("rows", b"a,b\n" + b"1,2\n" * (MAX_ROWS + 100)),
        ("categories", b"a,b\n" + b"".join(b"%d,%d\n" % (i, i) for i in range(1_000_000))),
    ):
        assert read(data).problem
        report(f"Refusing too many {what}", median_seconds(partial(read, data), repeats=3), 1, "s")


if __name__ == "__main__":
    for kind in ("labels", "id and labels", "codes", "labels and weights", DESIGN):
        against_pandas(kind)
    for kind in ("text id and labels", "long, sorted", "long, shuffled", "long, shuffled text ids"):
        against_pandas(kind)
    for kind in BANDED:
        against_pandas(kind)
    growth("id and labels")
    growth(DESIGN)
    refusals()
