"""python -m benchmarks.findings {pages,intervals,patterns} [--samples N] [--seed N]

The seed draws the truths as well as the samples.
"""

from benchmarks.findings import intervals, pages, patterns
from benchmarks.rates import run_part

_PARTS = {
    "pages": (pages.run, 400, "at most 10%"),
    "intervals": (intervals.run, 2000, "at least 92%"),
    "patterns": (patterns.run, 200, "at least 80%"),
}


if __name__ == "__main__":
    run_part(_PARTS, __doc__)
