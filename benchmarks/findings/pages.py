"""How often each page asserts a finding about samples from a symmetric truth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.findings.samples import Plan, sample, truth
from measures import Table
from measures.presentation.blocks import findings_in
from measures.presentation.finding import Finding, Kind
from measures.presentation.results.view import Section, View, build
from measures.presentation.sections import (
    compare,
    influence,
    models,
    overview,
    quasi,
    regions,
    sweep,
)


class Page(NamedTuple):
    section: Section
    ordered: tuple[str, ...] = ()
    nominal: tuple[str, ...] = ()
    """The options with which the page opens, for each kind of table."""


PAGES = {
    "Overview": Page(overview.section),
    "λ sweep": Page(sweep.section, ("mh",), ("mh",)),
    "Λ regions": Page(regions.section),
    "Leave one out": Page(influence.section, ("psi",), ("mh",)),
    "QS = GQS + EQS": Page(quasi.section),
    "Models": Page(models.section),
}
_ALONE = (
    (2, Plan((40,)), True),
    (3, Plan((30,)), True),
    (4, Plan((150,)), True),
    (5, Plan((2000,)), True),
    (7, Plan((400,)), True),
    (4, Plan((200,)), False),
    (4, Plan((300,), weighted=True), True),
    (4, Plan((800,), clusters=20), True),
)
_TOGETHER = (
    (2, Plan((60, 60)), ""),
    (4, Plan((40, 200)), ""),
    (4, Plan((300, 300)), ""),
    (3, Plan((100, 100, 100)), ""),
    (4, Plan((400, 400), clusters=30, by_cluster=True), ""),
    (4, Plan((50, 50)), "random"),
    (3, Plan((80, 80, 80, 80)), "random"),
)


def stated(page: str, table: Table, interval: str) -> list[Finding]:
    section, ordered, nominal = PAGES[page]
    options = ordered if table.ordered else nominal
    return findings_in(build(section, View((table,), interval=interval), *options).blocks)


def stated_of_groups(tables: Sequence[Table], interval: str) -> list[Finding]:
    view = View(tuple(tables), interval=interval)
    blocks = build(compare.groups, view).blocks + build(compare.groups_measure, view, "psi").blocks
    return findings_in(blocks)


def asserts(findings: Sequence[Finding]) -> bool:
    """Raters may well agree in a symmetric table, so that is no false finding."""
    return any(one.clear and one.kind is not Kind.AGREEMENT for one in findings)


def run(samples: int, rng: np.random.Generator) -> Iterator[tuple[str, str, float]]:
    for size, plan, ordered in _ALONE:
        cells = truth(size, rng)
        tables = (sample([cells], plan, rng)[0].replace(ordered=ordered) for _ in range(samples))
        found = [[asserts(stated(page, x, "calibrated")) for page in PAGES] for x in tables]
        setting = f"{size} {'ordered' if ordered else 'nominal'}, {plan}"
        yield from ((page, setting, x) for page, x in zip(PAGES, np.mean(found, 0), strict=True))
    for size, plan, assigned in _TOGETHER:
        truths, hits = [truth(size, rng)] * len(plan.sizes), 0
        for _ in range(samples):
            drawn = sample(truths, plan, rng)
            groups = [x.replace(about=replace(x.about, assigned=assigned)) for x in drawn]
            hits += asserts(stated_of_groups(groups, "calibrated"))
        yield "Compare", f"{size} ordered, {plan}, {assigned or 'not stated'}", hits / samples
