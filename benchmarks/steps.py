"""Filters, matches and the import page's steps on large files: python -m benchmarks.steps"""

import io
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from benchmarks.reading import LEVELS, PEAK, in_turn
from benchmarks.timing import report
from measures.locate import APP_ROOT, ROUTER
from measures.reading import MAX_BYTES, read_table

MILLION = 1_000_000


class Study(NamedTuple):
    title: str
    files: list[bytes]
    options: dict[str, Any]


def _csv(columns: dict[str, Any]) -> bytes:
    return pd.DataFrame(columns).to_csv(index=False).encode()


def studies(rows: int) -> Iterator[Study]:
    """Each has so many rows in all."""
    rng = np.random.default_rng(0)
    before, after = LEVELS[rng.integers(len(LEVELS), size=(2, rows))]
    tests = np.array(["ALT", "AST", "BILI", "CREAT"])[rng.integers(4, size=rows)]
    wide = _csv({"test": tests, "before": before, "after": after})
    yield Study("a filter", [wide], {"where": {"test": ["ALT", "AST"]}})
    for kind, prefix in (("numbers", ""), ("text", "P")):
        forms = [
            _csv({"id": np.char.add(prefix, rng.permutation(rows // 2).astype(str)), "q": x[::2]})
            for x in (before, after)
        ]
        yield Study(f"two files, ids as {kind}", forms, {"subject": "id", "answer": "q"})


def against_pandas(study: Study) -> None:
    ours, theirs = in_turn(
        lambda: read_table(study.files, **study.options),
        lambda: [pd.read_csv(io.BytesIO(file)) for file in study.files],
    )
    times = f"{ours:.3f} s against {theirs:.3f} s"
    report(f"A million rows, {study.title}", ours / theirs, 5, "× read_csv", times)


def peak_megabytes(study: Study) -> float:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{k}.csv") for k in range(len(study.files))]
        for path, file in zip(paths, study.files, strict=True):
            path.write_bytes(file)
        command = [sys.executable, "-c", PEAK, json.dumps(study.options), *map(str, paths)]
        return float(subprocess.check_output(command))


def memory() -> None:
    for pair in zip(studies(MILLION // 5), studies(2 * MILLION), strict=True):
        small, large = map(peak_megabytes, pair)
        sizes = f"{small:.0f}, {large:.0f} MB"
        report(f"Memory, ten times the rows, {pair[0].title}", large / small, 10, "×", sizes)


def full_files() -> Iterator[tuple[str, bytes, list[tuple[str, Any]]]]:
    """Files of nearly 50 MB, each with the changes that a user would make on the page."""
    rng, rows = np.random.default_rng(0), 1_400_000
    answers = {x: LEVELS[rng.integers(4, size=rows)] for x in ("before", "after", "later")}
    tests = np.array(["ALT", "AST", "BILI", "CREAT"])[rng.integers(4, size=rows)]
    about = {"id": np.arange(rows), "arm": rng.choice(["Drug", "Placebo"], rows), "test": tests}
    pair = ("Row variable: the first answer", "Column variable: the second answer")
    yield (
        "1.4 million rows",
        _csv(about | answers),
        [
            *zip(pair, ("before", "later"), strict=True),
            ("Keep only the rows where", "test"),
            ("is one of", ["ALT", "AST"]),
            ("One table for each", "arm"),
            ("Count as no answer", ["None"]),
        ],
    )
    codes = rng.integers(1, 6, size=(4000, 6000))
    yield (
        "4,000 columns",
        _csv({f"v{k}": column for k, column in enumerate(codes)}),
        [
            *zip(pair, ("v17", "v3017"), strict=True),
            ("Keep only the rows where", "v2500"),
            ("is one of", ["1", "2"]),
            ("One table for each", "v9"),
            ("Count as no answer", ["5"]),
        ],
    )


def redrawing(title: str, file: bytes, changes: list[tuple[str, Any]]) -> None:
    """The server's time for a whole run of the page. The browser's own is not in it."""
    assert 0.9 * MAX_BYTES < len(file) <= MAX_BYTES, len(file)
    app = AppTest.from_file(ROUTER, default_timeout=120).run()
    app.switch_page(str(APP_ROOT / "pages" / "import.py")).run()
    start = time.process_time()
    app.file_uploader[0].set_value([("large.csv", file, "text/csv")]).run()
    opening, seconds = time.process_time() - start, []
    for label, value in changes:
        (widget,) = (x for x in (*app.selectbox, *app.multiselect) if x.label == label)
        start = time.process_time()
        widget.set_value(value).run()
        seconds.append(time.process_time() - start)
    assert any(button.label == "Use these tables" for button in app.button)
    each = f"{', '.join(f'{x:.2f}' for x in seconds)}; opening took {opening:.1f} s"
    report(f"Slowest change of a step, 50 MB in {title}", max(seconds), 1, "s", each)


if __name__ == "__main__":
    for study in studies(MILLION):
        against_pandas(study)
    if sys.platform == "linux":
        memory()
    for case in full_files():
        redrawing(*case)
