"""How often some item is called changed, or different between groups, when none is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from benchmarks.questionnaires.samples import answers, latent
from measures import Table, item_changes
from measures.presentation.results import memo
from measures.presentation.verdicts.items import differences, moves
from measures.table.about import About
from measures.table.design_estimation import Subjects, designs_of
from measures.table.origin import Item

ITEMS, LEVEL, TARGET = 30, 0.95, 0.065
_FIVE, _CEILING, _TWO = (-1.5, -0.5, 0.5, 1.5), (-2.6, -2.0, -1.3, -0.5), (0.3,)


class Setting(NamedTuple):
    title: str
    n: int
    between: float = 0.5
    cuts: tuple[float, ...] = _FIVE
    clusters: int = 0
    weighted: bool = False
    groups: tuple[float, ...] = (1.0,)
    """Their shares."""
    assigned: str = ""
    samples: int = 2000


SETTINGS = (
    Setting("20 subjects", 20),
    Setting("60 subjects", 60),
    Setting("500 subjects", 500),
    Setting("500, items unrelated", 500, between=0.0),
    Setting("200, items correlated 0.9", 200, between=0.9),
    Setting("100, most at the top", 100, cuts=_CEILING),
    Setting("300, yes or no", 300, between=0.2, cuts=_TWO),
    Setting("300 with weights", 300, between=0.2, weighted=True, samples=1000),
    Setting("400 in 20 clusters", 400, between=0.2, clusters=20, samples=1000),
    Setting("2 groups of 50", 100, between=0.2, groups=(0.5, 0.5), samples=600),
    Setting("2 arms of 50", 100, 0.2, groups=(0.5, 0.5), assigned="random", samples=1000),
    Setting("arms of 20 and 80", 100, 0.2, groups=(0.2, 0.8), assigned="random", samples=1000),
    Setting("3 arms of 60", 180, 0.2, groups=(1 / 3,) * 3, assigned="random", samples=600),
)


def sample(setting: Setting, rng: np.random.Generator) -> Iterator[Table]:
    """Both occasions have one distribution, in every group. Clusters change together."""
    n, size = setting.n, len(setting.cuts) + 1
    values = latent(rng, n, ITEMS, setting.between, over_time=0.6) + rng.normal(0, 0.4, ITEMS)
    clusters = np.arange(n) % setting.clusters if setting.clusters else None
    if clusters is not None:
        values += rng.normal(0, 0.25, (2, setting.clusters, ITEMS))[:, clusters]
    weights = rng.lognormal(0, 0.7, n) if setting.weighted else None
    member = np.digitize((np.arange(n) + 0.5) / n, np.cumsum(setting.groups))
    names = [f"Group {k}" for k in range(len(setting.groups))]
    for k, (first, second) in enumerate(answers(values, setting.cuts).transpose(2, 0, 1)):
        subjects = Subjects([first, second], member, weights=weights, clusters=clusters)
        for group, design in zip(names, designs_of(subjects, size, names), strict=True):
            yield Table(
                design.counts(size),
                name=f"{k}: {group}",
                design=design if subjects.is_survey else None,
                about=About(assigned=setting.assigned),
                item=Item("simulated", str(k), group),
            )


def calls_something(tables: tuple[Table, ...], groups: int) -> tuple[bool, bool]:
    """By the page's verdicts, and by the intervals without adjustment."""
    if groups > 1:
        found = [gap.lead for row in differences(tables, LEVEL) for gap in row.gaps]
    else:
        found = [row.net for row in moves(tables, LEVEL, False) if row.net]
        by_library = bool((item_changes(tables, LEVEL)["p_holm"] < 1 - LEVEL).any())
        assert by_library == any(finding.clear for finding in found)
    memo.shrink(0)
    return any(x.clear for x in found), any(x.excludes_zero for x in found)


def main() -> None:
    print(f"{ITEMS} items with no change. Target: something is called in at most {TARGET:.1%}.")
    for number, setting in enumerate(SETTINGS):
        rng = np.random.default_rng([19, number])
        calls = [
            calls_something(tuple(sample(setting, rng)), len(setting.groups))
            for _ in range(setting.samples)
        ]
        adjusted, alone = np.mean(calls, axis=0)
        verdict = "" if adjusted <= TARGET else "  MISSED"
        print(
            f"{setting.title:28}{setting.samples:6} samples {adjusted:7.1%}"
            f"   (unadjusted {alone:.0%}){verdict}",
            flush=True,
        )
