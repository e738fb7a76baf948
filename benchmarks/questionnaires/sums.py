"""How often a page with a total and five subscales asserts a finding, when nothing changed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from benchmarks.questionnaires.samples import answers, latent
from measures import Table
from measures.presentation.blocks import findings_in
from measures.presentation.results import memo
from measures.presentation.results.questionnaire import Questionnaire
from measures.presentation.results.view import View
from measures.presentation.sections import items
from measures.table.about import About
from measures.table.origin import Item

ITEMS, IN_A_SUBSCALE, TARGET = 20, 4, 0.10


class Setting(NamedTuple):
    title: str
    n: int
    between: float
    groups: tuple[str, ...] = ("",)
    assigned: str = ""
    samples: int = 2000


SETTINGS = (
    Setting("60, items unrelated", 60, 0.0),
    Setting("200, items unrelated", 200, 0.0),
    Setting("200, items correlated 0.5", 200, 0.5),
    Setting("2 arms of 50", 100, 0.2, ("a", "b"), "random", 1000),
    Setting("2 groups of 50", 100, 0.2, ("a", "b"), samples=300),
)


def sample(setting: Setting, rng: np.random.Generator) -> Iterator[Table]:
    """Draw the items' tables, and then those of their total and of each subscale."""
    given = answers(latent(rng, setting.n, ITEMS, setting.between, over_time=0.6))
    every = list(range(ITEMS))
    subscales = [every[k : k + IN_A_SUBSCALE] for k in every[::IN_A_SUBSCALE]]
    for number, added in enumerate([*([k] for k in every), every, *subscales]):
        totals = given[:, :, added].sum(axis=2)
        values, parts = np.unique(totals), tuple(map(str, added)) if len(added) > 1 else ()
        for k, group in enumerate(setting.groups):
            counts = np.zeros((len(values), len(values)))
            np.add.at(counts, tuple(values.searchsorted(totals[:, k :: len(setting.groups)])), 1)
            yield Table(
                counts,
                list(map(str, values)),
                name=f"{number} {group}".strip(),
                about=About(assigned=setting.assigned, score="yes" if parts else ""),
                item=Item("simulated", str(number), group, parts=parts),
            )


def asserts_something(tables: tuple[Table, ...]) -> bool:
    """Tell whether anything is called clear, with a measure's column added as well."""
    view, audience = View(tables, interval="wald"), Questionnaire(tables).audience("")
    told = [*items.sums.story(view, audience), *items.story(view, audience)]
    found = findings_in([*told, *items.measure_findings(view, audience, "mh")])
    memo.shrink(0)
    return any(finding.clear for finding in found)


def main() -> None:
    print(f"{ITEMS} items and their sums, with no change. Target: at most {TARGET:.0%} of pages.")
    for number, setting in enumerate(SETTINGS):
        rng = np.random.default_rng([28, number])
        pages = (tuple(sample(setting, rng)) for _ in range(setting.samples))
        share = np.mean(list(map(asserts_something, pages)))
        verdict = "" if share <= TARGET else "  MISSED"
        print(f"{setting.title:28}{setting.samples:6} samples {share:7.1%}{verdict}", flush=True)


if __name__ == "__main__":
    main()
