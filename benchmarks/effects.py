"""Coverage of the trials' effects and of UNIDIFF's strengths, and UNIDIFF's speed against gnm.

Run as ``python -m benchmarks.effects [trials] [association] [speed]``.
"""

import shutil
import subprocess
import sys
import time

import numpy as np
from scipy.special import expit, logit

from measures import common_odds_ratio, compare_association, win_probability
from measures.result import Floats
from measures.studies.arms import UNEQUAL_CUTS

SEED, TARGET = 2912, 0.92
OUTCOMES = {
    "3 even": [1, 1, 1],
    "5 skewed": [45, 25, 15, 10, 5],
    "7 as in a stroke trial": [10, 18, 14, 16, 16, 8, 18],
}
_GNM = """
suppressMessages(library(gnm)); n <- scan("stdin", quiet = TRUE)
d <- cbind(expand.grid(j = factor(1:8), i = factor(1:8), k = factor(1:10)), n)
set.seed(1)
took <- system.time(fit <- gnm(n ~ k * j + Mult(Exp(k), i:j), eliminate = k:i, family = poisson,
                               data = d, verbose = FALSE))
cat(took[["user.self"]] + took[["sys.self"]], deviance(fit))
"""


def arm(outcomes: list[int], beta: float) -> Floats:
    """Give an arm's cell probabilities under proportional odds, with an effect of the start."""
    shares = np.array(outcomes) / sum(outcomes)
    cuts, starts = logit(1 - shares.cumsum()[:-1]), np.linspace(-1, 1, len(shares))
    beyond = np.pad(expit(cuts + beta + starts[:, None]), ((0, 0), (1, 1)), constant_values=(1, 0))
    return shares[:, None] * -np.diff(beyond)


def sample(rng: np.random.Generator, truth: Floats, n: int) -> Floats:
    return rng.multinomial(n, truth.ravel()).reshape(truth.shape).astype(float)


def coverage(limits: list[tuple[float, float]], truth: float | Floats) -> str:
    """Give the share of intervals that hold the truth, and of samples that gave none."""
    low, high = np.array(limits).T
    given = ~np.isnan(low)
    share = ((low <= truth) & (truth <= high))[given].mean()
    missed = "" if share >= TARGET else ", MISSED"
    return f"{share:.1%} ({1 - given.mean():.1%} without{missed})"


def trials(samples: int = 1500) -> None:
    rng = np.random.default_rng(SEED)
    for name, outcomes in OUTCOMES.items():
        for sizes, beta in (((30, 30), 0.0), ((30, 30), 1.0), ((30, 120), 0.7), ((200, 200), 0.5)):
            a, b = arm(outcomes, beta), arm(outcomes, 0)
            first, second = a.sum(0), b.sum(0)
            wins = float(first @ (second.cumsum() - second / 2))
            drawn = [(sample(rng, a, sizes[0]), sample(rng, b, sizes[1])) for _ in range(samples)]
            odds = [common_odds_ratio(*pair) for pair in drawn]
            chances = [win_probability(*pair) for pair in drawn]
            print(
                f"{name}, arms of {sizes}, β = {beta}: "
                f"odds ratio {coverage([(x.low, x.high) for x in odds], np.exp(beta))}, "
                f"win probability {coverage([(x.low, x.high) for x in chances], wins)}, "
                f"false caution {np.mean([UNEQUAL_CUTS in x.notes for x in odds]):.1%}"
            )


def societies(rng: np.random.Generator, strengths: Floats, size: int, n: int) -> list[Floats]:
    """Draw mobility tables with one pattern of inheritance, each with margins of its own."""
    steps = np.abs(np.subtract.outer(range(size), range(size)))
    pattern = 0.8 * np.eye(size) - 2.4 * steps / size
    margins = rng.normal(0, 0.5, (2, len(strengths), size, 1))
    cells = np.exp(np.multiply.outer(strengths, pattern) + margins[0] + margins[1].mT)
    return [sample(rng, own / own.sum(), n) for own in cells]


def association(samples: int = 1000) -> None:
    rng = np.random.default_rng(SEED)
    for tables, size, n in ((2, 3, 300), (3, 5, 300), (6, 7, 300), (2, 9, 300), (3, 9, 1500)):
        strengths = np.r_[1, np.linspace(0.7, 1.3, tables - 1)]
        drawn = [societies(rng, strengths, size, n) for _ in range(samples)]
        said = []
        for name, robust in (("Wald", False), ("robust", True)):
            found = (compare_association(own, robust=robust) for own in drawn)
            limits = [row[2:] for one in found for row in one.strengths[1:]]
            said.append(f"{name} {coverage(limits, np.tile(strengths[1:], samples))}")
        print(f"{tables} tables of {size} × {size}, n = {n} each: {', '.join(said)}")


def speed() -> None:
    tables = societies(np.random.default_rng(SEED), np.linspace(0.7, 1.3, 10), 8, 3000)
    start = time.process_time()
    found = compare_association(tables)
    print(f"Ten 8 × 8 tables: {time.process_time() - start:.2f} s, G² = {found.unidiff.g2:.4f}")
    if rscript := shutil.which("Rscript"):
        counts = " ".join(map(str, np.ravel(tables)))
        ran = subprocess.run([rscript, "-e", _GNM], input=counts, capture_output=True, text=True)
        print(f"gnm, its seconds and G²: {ran.stdout or ran.stderr}")


if __name__ == "__main__":
    parts = {"trials": trials, "association": association, "speed": speed}
    for part in sys.argv[1:] or parts:
        parts[part]()
