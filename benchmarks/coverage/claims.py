"""How often each page asserts a finding about a sample from a symmetric truth."""

import re
import zlib

import numpy as np
import pandas as pd

from benchmarks.coverage.truths import Case, sample
from measures import Table
from measures.presentation.blocks import Text, flattened
from measures.presentation.results.view import Section, View, build
from measures.presentation.sections import influence, models, overview, quasi, regions, sweep

PAGES: dict[str, tuple[Section, tuple[str, ...], str]] = {
    "Overview": (
        overview.section,
        (),
        "unlikely to be chance|clearly (?:changed|outnumber)|"
        "distribution shifted|trend finds one|"
        "tends to lie|ymmetry is rejected|There is evidence",
    ),
    "λ sweep": (sweep.section, ("mh",), "unlikely to be chance|supplies|supply"),
    "Λ regions": (regions.section, (), "is clearly towards|tends to lie|leans nearer"),
    "Leave one out": (influence.section, ("psi",), "is the most influential|equally influential"),
    "QS = GQS + EQS": (quasi.section, (), "Yes\\. |There is evidence|contributes? most"),
    "Models": (models.section, (), "AIC prefers (?!symmetry)|Every model that can be tested"),
}
"""Each page's section, its default options, and the words in which it asserts something."""


def asserts(page: str, table: Table, interval: str) -> bool:
    section, options, words = PAGES[page]
    blocks = flattened(build(section, View((table,), interval=interval), *options).blocks)
    return any(re.search(words, block.text) for block in blocks if isinstance(block, Text))


def run(case: Case, samples: int) -> pd.DataFrame:
    """One row a page, for the case's truth averaged with its mirror image."""
    rng = np.random.default_rng(zlib.crc32(case.label.encode()))
    tables = [sample(case.cells + case.cells.T, case.n, rng) for _ in range(samples)]
    found = [[asserts(page, table, "calibrated") for page in PAGES] for table in tables]
    return pd.DataFrame(
        {"case": case.label, "page": list(PAGES), "asserts": np.mean(found, 0), "samples": samples}
    )
