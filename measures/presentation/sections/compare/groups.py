"""Did the groups change differently?"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from measures.models import MODELS
from measures.presentation.blocks import Aside, Block, Blocks, Heading, Row, Text, notes, sheet
from measures.presentation.charts import BLUE, GREY, ORANGE, Chart, plots
from measures.presentation.results import evidence
from measures.presentation.results.study import WHOLE, Study, comparable, dependence
from measures.presentation.results.view import View, joint
from measures.presentation.sections.compare import common
from measures.presentation.sections.models import model_title
from measures.presentation.sections.table import counts_map
from measures.presentation.sentences.headlines import unlikely
from measures.presentation.sentences.snippets import snippet
from measures.presentation.wording import Style, count, p_value, quoted, statistic
from measures.presentation.wording.vocabulary import Words, share
from measures.significance import TestResult
from measures.significance.pairs import chi_squared_p
from measures.studies import JOINT_MODELS
from measures.table import Table

_MOST_MULTIPLES = 12


@joint
def groups(view: View, span: str = WHOLE) -> Blocks:
    when, given = Study(view.tables).span(span)
    tables, _, why = comparable(given)
    if len(tables) < 2:
        yield Text(
            "These tables cannot be tested together, so they are compared by one measure only.",
            "answer",
        )
    else:
        yield from common.attempt(partial(_overall, view, tables, when))
    yield from notes([*why, dependence(given)])
    yield from common.study_notes(given)
    if len(tables) > 1 and tables[0].size <= plots.MOST_WRITTEN:
        yield from _multiples(tables)
    if len(tables) > 1:
        yield Heading("For a trial: allowing for where subjects started")
        yield from common.attempt(partial(_adjusted, view, tables))
        yield Heading("Is the asymmetry the same?")
        yield from common.attempt(partial(_models, view, tables))
        yield snippet(
            tables,
            then=[
                "for name in ['equal-change', 'adjusted']:",
                "    print(measures.run_joint_test(tables, name))",
                "print(measures.fit_joint(tables, 'qs'))",
            ],
        )


@joint
def groups_measure(view: View, measure: str, span: str = WHOLE) -> Blocks:
    tables, others, _ = comparable(Study(view.tables).span(span)[1])
    yield from common.across(view, [*tables, *others], measure, "group")


def _overall(view: View, tables: Sequence[Table], when: str) -> Blocks:
    test = evidence.joint_test(tuple(tables), "equal-change")
    over, said = f" from {when}" * bool(when), _in_numbers(tables)
    if not test.df:
        yield Text("Too few subjects changed category to compare the groups.", "answer")
    elif test.p_value < 1 - view.level:
        yield Text(
            f"Yes{over and ','}{over}. {said} {unlikely(test.p_value, 'So large a difference')}",
            "answer",
        )
    else:
        yield Text(
            f"Not clearly{over and ','}{over}. {said} The differences could be chance.", "answer"
        )
    yield _moves(tables)
    if test.df:
        yield Text(
            f"That compares each category’s change in share ({evidence.apa_joint(test)})."
            + " It does not show that the groups changed alike." * (test.p_value >= 1 - view.level)
        )
    yield from common.own_notes([test], tables)


def _in_numbers(tables: Sequence[Table]) -> str:
    """The two groups that lie furthest apart."""
    words = Words(tables[0])
    if all(table.ordered for table in tables) and words.kind not in ("raters", "flows"):
        down, _, up = np.array([np.divide(Words(x).moves, x.counts.sum()) for x in tables]).T
        i, j = sorted((up - down).argsort(kind="stable")[[0, -1]])
        ways = [(down, words.moved(True)), (up, words.moved(False))]
        (a, first), (b, second) = ways if down.sum() >= up.sum() else ways[::-1]
        return (
            f"In {quoted(tables[i].name)} {share(a[i])} {first} and {share(b[i])} {second}; in "
            f"{quoted(tables[j].name)}, {share(a[j])} and {share(b[j])}."
        )
    changes = np.array([x.proportions.sum(0) - x.proportions.sum(1) for x in tables])
    k = int(np.ptp(changes, axis=0).argmax())
    one, other = (
        f"{100 * changes[g, k]:+.1f} in {quoted(tables[g].name)}".replace(
            "-", "−", int(changes[g, k] < 0)
        )
        for g in changes[:, k].argsort(kind="stable")[[-1, 0]]
    )
    return f"In percentage points, {quoted(tables[0].labels[k])} changed by {one} and {other}."


def _moves(tables: Sequence[Table]) -> Chart:
    first, shares = tables[0], np.array([table.proportions for table in tables])
    down, up = np.tril(shares, -1).sum((1, 2)), np.triu(shares, 1).sum((1, 2))
    stayed = plots.Series("Stayed", GREY, 1 - down - up, opacity=0.45)
    series = [plots.Series("Moved", BLUE, down + up), stayed]
    if all(table.ordered for table in tables):
        ways = [Words(first).direction(way) for way in (True, False)]
        series = [plots.Series(ways[0], BLUE, down), stayed, plots.Series(ways[1], ORANGE, up)]
    rows = [f"{table.name} (N = {count(table.n or 0)})" for table in tables]
    return plots.bars(
        "Who moved, in each group",
        rows,
        series,
        x_title="Share of the group",
        stacked=True,
        percent=True,
    )


def _multiples(tables: Sequence[Table]) -> Blocks:
    """On one scale, as shares of each group."""
    shown = tables[:_MOST_MULTIPLES]
    deepest = max((table.proportions * (1 - np.eye(table.size))).max() for table in shown)
    maps = [replace(counts_map(table, deepest), title=table.name, caption="") for table in shown]
    across = 2 if len(shown) in (2, 4) or shown[0].size > 4 else 3
    rows = [Row(tuple(maps[k : k + across])) for k in range(0, len(maps), across)]
    more = f" These are the first {len(shown)} of {len(tables)}." * (len(shown) < len(tables))
    note = Text(
        f"Deeper cells hold a larger share of their group, on one scale for all.{more}", "note"
    )
    blocks: tuple[Block, ...] = (*rows, note)
    yield from blocks if len(shown) <= 3 else (Aside("Each group’s table", blocks),)


def _adjusted(view: View, tables: Sequence[Table]) -> Blocks:
    ordered = all(table.ordered for table in tables) and tables[0].size > 2
    names = ["adjusted-trend"] * ordered + ["adjusted"]
    tests = [evidence.joint_test(tuple(tables), name) for name in names]
    yield Text(_adjusted_verdict(view, tables, tests))
    overall = evidence.joint_test(tuple(tables), "equal-change")
    listing = common.tests_sheet("The tests", ((x.title, x) for x in (overall, *tests)))
    yield Aside("The tests in numbers", (*listing, *common.own_notes(tests, tables)))


def _adjusted_verdict(view: View, tables: Sequence[Table], tests: Sequence[TestResult]) -> str:
    """The first test is the one to go by, so that two chances do not become one finding."""
    first, alpha = tables[0], 1 - view.level
    lead, said = (
        f"Among {Words(first).subjects} alike in {Words(first).variables[0]}",
        evidence.apa_joint(tests[0]),
    )
    if not tests[0].df:
        return f"{lead} there is too little variation to compare the groups."
    use = " This is the test to report if the groups were formed at random."
    if tests[0].p_value >= alpha:
        other = f" Their distributions may still differ ({evidence.apa_joint(tests[-1])})."
        level = " on average" * (len(tests) > 1)
        return (
            f"{lead}, the groups do not differ clearly{level} in {Words(first).variables[1]} "
            f"({said}).{other * (tests[-1].p_value < alpha)}{use}"
        )
    which = ""
    if all(table.ordered for table in tables):
        counts = np.array([table.proportions * (table.n or 0) for table in tables])
        means = counts.sum(0) @ np.arange(first.size) / np.maximum(counts.sum((0, 2)), 1e-300)
        excess = (counts * (np.arange(first.size) - means[:, None])).sum((1, 2)) / counts.sum(
            (1, 2)
        )
        which = (
            f" {quoted(tables[int(excess.argmax())].name)} ends nearest {quoted(first.labels[-1])}."
        )
    return f"{lead}, {Words(first).variables[1]} depends on the group ({said}).{which}{use}"


def _models(view: View, tables: Sequence[Table]) -> Blocks:
    names = [x for x in JOINT_MODELS if all(map(MODELS[x].suits, tables))]
    names = names[:1] if tables[0].size == 2 else names  # with two categories they are one model
    fits, alpha = [evidence.joint_fit(tuple(tables), name) for name in names], 1 - view.level
    # The simplest model that the separate fits do not reject; for a survey, the most general.
    fitting = [x for x in fits if not x.f and chi_squared_p(*x.separate) >= alpha]
    lead = (fitting or fits[::-1])[0]
    if lead.df:
        verdict = (
            "differs between the groups" if lead.p_value < alpha else "does not differ clearly"
        )
        rough = " No model fits well, so read that as a rough summary." * (
            not fitting and not lead.f
        )
        yield Text(
            f"Under {lead.title.lower()}, the asymmetry {verdict} "
            f"({evidence.apa_joint(lead, 'G²')}).{rough}"
        )
    else:
        yield Text("Too few kinds of move occur to compare the groups’ asymmetry.")
    columns: dict[str, Style | None] = {"Model": None, "G², common": statistic, "df, common": count}
    columns |= {"G², separate": statistic, "df, separate": count, "p, equal asymmetry": p_value}
    title = "Common against separate asymmetry"
    rows = ((model_title(x.model), *x.common, *x.separate, x.p_value, x.method) for x in fits)
    told = {note for table in tables for note in table.notes}
    said = notes(note for one in fits for note in one.notes if note not in told)
    yield Aside(title, (sheet(title, columns | {"Method": None}, rows), *said))
