"""Simulated answers to many correlated questions, asked twice.

Run as a module, it writes the example that ships with the product.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from measures.presentation.teaching.questionnaire import FILE
from measures.result import Floats

LABELS = np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])
CUTS = (-1.5, -0.5, 0.5, 1.5)
# Each item's level, and the shift and the stretch of its second answers. The rest do not change.
_COURSE = {
    "I can explain what a p-value means": (-0.7, 0.9, 1.0),
    "I can read a confidence interval": (-0.4, 0.7, 1.0),
    "I can choose a suitable graph": (0.0, 0.45, 1.0),
    "Statistics is mostly arithmetic": (0.5, -0.6, 1.0),
    "I like working in a group": (0.0, 0.0, 2.2),
    "I enjoy reading novels": (0.3, 0.0, 1.0),
    "I sleep well before exams": (-0.3, 0.0, 1.0),
    "I keep my notes tidy": (0.0, 0.0, 1.0),
    "I am a morning person": (-0.5, 0.0, 1.0),
    "I like to cook": (0.4, 0.0, 1.0),
    "I follow the news": (0.2, 0.0, 1.0),
    "I prefer paper to screens": (-0.2, 0.0, 1.0),
    "I plan my week ahead": (0.0, 0.0, 1.0),
    "I enjoy long walks": (0.5, 0.0, 1.0),
    "I ask questions in class": (-0.4, 0.0, 1.0),
    "Honesty matters in research": (2.3, 0.0, 1.0),
    "I like crosswords": (-0.3, 0.0, 1.0),
    "I study best with music": (0.1, 0.0, 1.0),
    "I arrive early for lectures": (0.0, 0.0, 1.0),
    "I enjoy team sports": (0.2, 0.0, 1.0),
}
# The first seed that gives what happens more often than not: one false alarm among the fifteen.
_SEED = 0


def latent(
    rng: np.random.Generator, n: int, items: int, between: float, over_time: float
) -> Floats:
    """Standard normal, of shape (2, n, items).

    ``between`` is the correlation of two items at one occasion, and ``over_time`` that of an item
    with itself. So the items' changes are correlated too.
    """

    def correlated() -> Floats:
        shared = np.sqrt(between) * rng.standard_normal((n, 1))
        return shared + np.sqrt(1 - between) * rng.standard_normal((n, items))

    first = correlated()
    return np.array([first, over_time * first + np.sqrt(1 - over_time**2) * correlated()])


def answers(values: Floats, cuts: Sequence[float] = CUTS) -> np.ndarray:
    return np.digitize(values, cuts)


def course(seed: int = _SEED, n: int = 80) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    level, shift, stretch = np.array(list(_COURSE.values())).T
    first, second = latent(rng, n, len(_COURSE), between=0.1, over_time=0.6)
    given = LABELS[answers(np.array([level + first, level + shift + stretch * second]))]
    given[rng.random(given.shape) < 0.02] = ""
    columns = {
        f"{text} ({occasion})": given[k, :, item]
        for k, occasion in enumerate(("before", "after"))
        for item, text in enumerate(_COURSE)
    }
    return pd.DataFrame({"Simulated student": np.arange(1, n + 1), **columns})


if __name__ == "__main__":
    course().to_csv(FILE, index=False)
