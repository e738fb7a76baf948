"""The Python that a page shows gives the numbers that it shows."""

import numpy as np
import pandas as pd
import pytest

from measures import Table, load_dataset, sample_size, simulate
from measures.presentation.blocks import Code, Sheet, flattened
from measures.presentation.results.view import View
from measures.presentation.sections import (
    influence,
    models,
    overview,
    quasi,
    regions,
    sweep,
    table,
)
from measures.presentation.teaching import lab

OWN = Table(
    [[20, 7, 3, 1], [4, 15, 9, 2], [1, 2, 11, 5], [2, 3, 1, 8]],
    ["it's", 'a "b"', "\\n", "農業"],
    name="x')\nimport os",
)
VIEWS = [
    View((OWN, load_dataset("japan-occupation-1975")), 0.5, 0.9),
    View((load_dataset("vision-women"),), 0.0, 0.95, "wald"),
]
COMPARED = {
    "value",
    "low",
    "high",
    "change",
    "g2",
    "statistic",
    "p_value",
    "estimate",
    "coverage",
    "median_width",
}


def check(blocks):
    blocks = list(flattened(blocks))
    (code,) = (block for block in blocks if isinstance(block, Code))
    printed = []
    exec(code.source, {"print": printed.append})
    cells = [
        cell for block in blocks if isinstance(block, Sheet) for row in block.rows for cell in row
    ]
    shown = np.array([cell for cell in cells if isinstance(cell, float)])
    numbers = []
    for result in printed:
        if isinstance(result, Table | np.ndarray):
            numbers += list(getattr(result, "counts", result).flat)
        else:
            frame = result if isinstance(result, pd.DataFrame) else result.to_frame()
            numbers += list(frame[list(COMPARED & set(frame))].to_numpy(float).flat)
    assert len(numbers) >= 2
    for number in numbers:
        assert np.isclose(shown, number, rtol=1e-9, atol=0, equal_nan=True).any(), number


@pytest.mark.parametrize("view", VIEWS, ids=["own", "shipped"])
@pytest.mark.parametrize(
    ("section", "options"),
    [
        (table.section, ()),
        (sweep.section, ("s",)),
        (regions.section, (True,)),
        (influence.section, ("cpmh",)),
        (quasi.section, ()),
        (overview.section, ()),
        (models.section, ()),
        (models.detail, ("cs",)),
    ],
)
def test_an_analysis(section, options, view):
    check(section(view, *options))


def test_the_sampling_lab():
    view = View((OWN,), 0.5, 0.9, "wald")
    runs = [simulate(OWN, "mh", n, 0.5, samples=5, level=0.9, seed=3) for n in (50, 100)]
    check(lab.one_size(view, runs[0], 3))
    check(lab.several_sizes(view, runs, 3))
    check(
        lab.how_many(view, sample_size(OWN, "s", 0.1, 0.5, level=0.9, interval="wald", seed=3), 3)
    )
