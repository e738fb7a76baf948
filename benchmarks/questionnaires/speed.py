"""The time from a file's bytes to the finished page: its sentence, chart and table."""

import json
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.questionnaires.samples import LABELS, answers, latent
from measures.presentation.blocks import Sheet
from measures.presentation.charts import Chart
from measures.presentation.charts.vega import specification
from measures.presentation.markup import html_table
from measures.presentation.results import memo
from measures.presentation.results.questionnaire import COMPARED, Questionnaire
from measures.presentation.results.view import View, build
from measures.presentation.sections import items
from measures.reading import read_tables
from measures.table import Table

SIZES = ((25, 5000), (100, 5000), (400, 5000), (100, 20_000))
TARGET = 3.0  # seconds, for 100 items by 5,000 subjects
_MOST_STACKED = 1_000_000  # rows of the file with a column for the item


def files(items: int, n: int) -> Iterator[tuple[str, bytes | list[bytes], dict[str, str]]]:
    rng = np.random.default_rng(items)
    names = [f"Q{k + 1}" for k in range(items)]
    people = {"id": [f"P{k:06}" for k in range(n)], "arm": rng.choice(["A", "B", "C"], n)}
    given = LABELS[answers(latent(rng, n, items, 0.3, 0.6))]
    first, second = (pd.DataFrame(x, columns=names) for x in given)
    sides = [pd.DataFrame(people), first.add_suffix("_pre"), second.add_suffix("_post")]
    forms = [pd.concat([pd.DataFrame(people)[["id"]], x], axis=1) for x in (first, second)]
    long = pd.concat(forms, keys=["pre", "post"], names=["time"]).reset_index("time")

    def saved(frame: pd.DataFrame) -> bytes:
        return frame.to_csv(index=False).encode()

    wide = saved(pd.concat(sides, axis=1))
    yield "side by side", wide, {}
    if items <= 100:
        yield "in three groups", wide, {"group": "arm"}
    yield "two forms", list(map(saved, forms)), {}
    yield "a row an occasion", saved(long), {}
    if 2 * items * n <= _MOST_STACKED:
        yield "a row an answer", saved(long.melt(["id", "time"], var_name="item")), {}


def draw(tables: tuple[Table, ...]) -> None:
    view, audience = View(tables, interval="wald"), Questionnaire(tables).audience(COMPARED)
    summary = build(items.summary, view, audience, "ranked")
    for block in (*summary.blocks, *build(items.numbers, view, audience, "").blocks):
        if isinstance(block, Chart):
            json.dumps(specification(block))
        elif isinstance(block, Sheet):
            html_table(block)


def seconds(source: bytes | list[bytes], options: dict[str, Any]) -> tuple[float, float]:
    memo.shrink(0)
    start = time.perf_counter()
    tables = tuple(read_tables(source, items="all", **options))
    read = time.perf_counter()
    draw(tables)
    return read - start, time.perf_counter() - read


def main() -> None:
    print(f"Seconds, the better of two. Target: {TARGET:g} for 100 items by 5,000 subjects.")
    for number, n in SIZES:
        for title, source, options in files(number, n):
            reading, drawing = min((seconds(source, options) for _ in range(2)), key=sum)
            print(
                f"{number:4} items × {n:6,}  {title:18} read {reading:5.2f}  drawn {drawing:5.2f}"
                f"  in all {reading + drawing:5.2f}",
                flush=True,
            )
