"""The whole analysis in brief: findings, tests, changes in share, measures and agreement."""

import math
from collections.abc import Sequence

import pandas as pd

from measures.definitions import MEASURES
from measures.inference.difference import APART_NOTE, BIAS_NOTE, Difference, comparability_notes
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Heading, Text, notes, sheet
from measures.presentation.charts import plots
from measures.presentation.results import evidence
from measures.presentation.results.study import dependence
from measures.presentation.results.verdicts import asymmetry, circulation
from measures.presentation.results.view import Shown, View
from measures.presentation.sentences import forms
from measures.presentation.sentences.findings import findings, how_much
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.wording import (
    count,
    level_text,
    limits,
    listed,
    number,
    p_clause,
    p_value,
    percent,
    quoted,
    statistic,
)
from measures.significance import TESTS, BowkerResult, kappa, share_changes
from measures.table import Table


def leading_measures(table: Table) -> list[str]:
    """The few that matter. The first is the headline size, and uses the order if there is one."""
    names = ("mh-ordinal", "psi", "mh", "s", "qs")
    return [name for name in names if MEASURES[name].suits(table)]


def section(view: View) -> Blocks:
    table = view.table
    sentences.require_counts(table)
    leading = leading_measures(table)
    found = view.estimates(table, leading)
    size = found[leading[0]]
    if table.n is None:
        yield Text(how_much(view, size), "answer", "sweep", (("family", size.measure),))
        yield Text(
            "Tests and intervals need the sample size n.",
            "caution",
            "table",
        )
    else:
        changes = share_changes(table, level=view.level)
        yield from findings(view, size, changes)
        if evidence.use_exact(table):
            yield Text(
                "Some counts are small, so the tests use exact p-values, or Monte Carlo "
                "estimates of them.",
                "note",
            )
    yield from sentences.table_notes(view.tables)
    if len(view.tables) > 1:
        yield from _comparisons(view)
    if table.n is not None:
        yield from _tests(table)
        yield from _shares(view, changes)
        yield _agreement(view)
    yield Heading("The measures")
    yield from measures(view, leading)
    if table.n:
        yield from _slower_than_the_tests(view, [found[name] for name in leading[1:]])
    yield snippet(
        [table],
        f"for measure in {leading}:",
        f"    print(measures.estimate(table, measure, {view.lam}, {options(view)}))",
        then=[
            f"for test in {list(evidence.suitable_tests(table))}:",
            "    print(measures.run_test(table, "
            f"test{', exact=True' * evidence.use_exact(table)}))",
            f"print(measures.share_changes(table, level={view.level}))",
        ]
        if table.n
        else [],
    )


def _slower_than_the_tests(view: View, estimates: Sequence[Shown]) -> Blocks:
    verdict = asymmetry(view)
    rejected = {"mh": verdict.moved, "s": verdict.rejected}
    rejected["qs"] = view.table.size > 2 and circulation(view)[0]
    slow = [one.measure for one in estimates if rejected.get(one.measure) and one.low <= 0]
    if slow:
        yield Text(
            f"For {listed(quoted(MEASURES[name].title) for name in slow)} the interval reaches 0 "
            "although a test finds a departure. A test asks only whether there is any; an interval "
            "is more cautious, and leaves open that it is very slight.",
            "note",
        )


def other_measures(view: View) -> Blocks:
    leading = leading_measures(view.table)
    rest = [m.name for m in MEASURES.values() if m.suits(view.table) and m.name not in leading]
    yield from measures(view, rest, "The other measures")


def measures(
    view: View, names: Sequence[str], title: str = "The measures that matter most"
) -> Blocks:
    """A forest plot and a table. A compared table shows those measures that suit it."""
    suiting = {t: [name for name in names if MEASURES[name].suits(t)] for t in view.tables}
    found = {table: view.estimates(table, own) for table, own in suiting.items() if own}
    series = [
        sentences.series(view, table, [own.get(name) for name in names])
        for table, own in found.items()
    ]
    signed = " Directions run from −1 (to later categories) to 1 (to earlier ones)."
    yield plots.forest(
        title,
        [MEASURES[name].title for name in names],
        series,
        x_title="Departure (0 is none)",
        caption=f"{view.method}s, at λ = {count(view.lam)}." + signed * view.table.ordered,
    )
    rows = [(table, one) for table, own in found.items() for one in own.values()]
    yield Aside(f"{title}, in numbers", (sentences.estimates_sheet(view, title, rows),))
    for table, own in found.items():
        gaps = (one for one in own.values() if table is view.table or math.isnan(one.low))
        yield from sentences.remarks(view, table, gaps, len(own))


def _comparisons(view: View) -> Blocks:
    yield Heading("Compared with the other tables")
    first, said = view.table, [dependence(view.tables)]
    everyone = [forms.aligned(first, table) for table in view.tables]
    ordered = [table for table in everyone if table.ordered]
    for k, other in enumerate(everyone[1:], 1):
        if first.ordered and other.ordered:
            place = sum(table.ordered for table in everyone[:k])
            found = [view.difference(ordered, place, name) for name in ("omega", "omega-reverse")]
            yield Text(_comparison(view, other, found), page="regions")
        else:
            yield Text(_comparison(view, other, [view.difference(everyone, k, "mh")]), page="sweep")
        said += comparability_notes(first, other)
    said += ["Intervals and p-values allow for the number of pairs."] * (len(everyone) > 2)
    yield Text("All the tables can also be tested together.", page="compare")
    yield from notes([*said, *forms.turned_notes(first, list(view.tables[1:]))])


def _comparison(view: View, other: Table, found: Sequence[Difference]) -> str:
    """From the difference in the forward and reverse forms of the size, or in its only form."""
    a, b = quoted(view.table.name), quoted(other.name)
    if any(math.isnan(one.value) for one in found):
        return f"{a} cannot be compared with {b}: one of them has no shift to measure."
    details = [
        f"{quoted(MEASURES[one.measure].title)} is {number(one.value)}"
        + f" ({view.method} {limits(one.low, one.high)}, {p_clause(one.p_value)})"
        * (not math.isnan(one.low))
        for one in found
    ]
    detail = f"The difference in {'; that in '.join(details)}."
    if any(math.isnan(one.low) for one in found):
        return f"{a} and {b} can be compared only without an interval. {detail}"
    signs = forms.Signs(*(forms.sign(one.low, one.high) for one in (found[0], found[-1])))
    cautions = (note for note in (BIAS_NOTE, APART_NOTE) if any(note in one.notes for one in found))
    return " ".join([f"{forms.size_verdict(view.table, other, signs)}.", detail, *cautions])


def _tests(table: Table) -> Blocks:
    tests = evidence.suitable_tests(table)
    yield Heading("The tests")
    columns = {
        "Test": None,
        "Hypothesis": None,
        "χ²": statistic,
        "df": count,
        "p": p_value,
        "Method": None,
    }
    rows = [
        (test.title, TESTS[name].hypothesis, test.statistic, test.df, test.p_value, test.method)
        for name, test in tests.items()
    ]
    yield sheet("Tests of symmetry and of equal margins", columns, rows)
    yield from notes(
        note for test in tests.values() for note in test.notes if note not in table.notes
    )
    bowker = tests["bowker"]
    if isinstance(bowker, BowkerResult) and bowker.pairs:
        pairs = sorted(bowker.pairs, key=lambda pair: -pair[-1])
        columns = {
            "From": None,
            "To": None,
            "That way": count,
            "Back": count,
            "Contribution": statistic,
        }
        title = "Each pair’s contribution to Bowker’s test"
        yield Aside(title, (sheet(title, columns, pairs),))


def _shares(view: View, changes: pd.DataFrame) -> Blocks:
    table, level = view.table, level_text(view.level)
    caption = f"{level} intervals. Method: {changes.attrs['method']}."
    series = plots.Series(
        table.name, view.colour(table), *changes[["change", "low", "high"]].T.values
    )
    yield plots.forest(
        "Each category’s change in share",
        table.labels,
        [series],
        x_title="Column share minus row share",
        percent=True,
        caption=caption,
    )
    shares = (table.row_name, table.column_name, "Change", f"Lower ({level})", f"Upper ({level})")
    columns = [
        ("Category", None),
        *((name, percent) for name in shares),
        ("p", p_value),
        ("Holm-adjusted p", p_value),
    ]
    rows = changes.drop(columns="se").itertuples(index=False)
    yield Aside(
        "The changes in share, in numbers", (sheet("Changes in share", columns, rows, caption),)
    )


def _agreement(view: View) -> Aside:
    table, level = view.table, level_text(view.level)
    kinds = ("plain", "linear", "quadratic") if table.ordered else ("plain",)
    found = [kappa(table, weights, level=view.level) for weights in kinds]
    columns = {"Weights": None, "Kappa": number, "Standard error": number}
    columns |= {f"Lower ({level})": number, f"Upper ({level})": number, "Method": None}
    rows = [(k.weights.capitalize(), k.value, k.se, k.low, k.high, k.method) for k in found]
    caption = (
        "1 is perfect agreement; 0 is what chance gives. Weights give near misses part credit."
    )
    said = notes(note for one in found for note in one.notes if note not in table.notes)
    return Aside(
        "Agreement (Cohen’s kappa)", (sheet("Cohen’s kappa", columns, rows, caption), *said)
    )
