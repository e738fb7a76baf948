"""What stands behind the Overview: tests, changes in share, agreement and the measures."""

import math
from collections.abc import Sequence

import pandas as pd

from measures.definitions import MEASURES
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Code, Heading, Text, notes, sheet
from measures.presentation.charts import plots
from measures.presentation.results import evidence
from measures.presentation.results.verdicts import asymmetry, circulation
from measures.presentation.results.view import Shown, View
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.sentences.splits import among_others
from measures.presentation.wording import (
    Style,
    count,
    level_text,
    listed,
    number,
    p_value,
    percent,
    quoted,
    statistic,
)
from measures.presentation.wording.vocabulary import Words
from measures.significance import COEFFICIENTS, TESTS, BowkerResult, agreement, share_changes
from measures.significance.agreement import specific_agreement
from measures.table import Table


def leading_measures(table: Table) -> list[str]:
    """The few that matter. The first is the headline size, and uses the order if there is one."""
    names = ("mh-ordinal", "psi", "mh", "s", "qs") if table.size > 2 else ("mh-ordinal", "mh")
    return [name for name in names if MEASURES[name].suits(table)]


def section(view: View) -> Blocks:
    table = view.table
    leading, kind = leading_measures(table), Words(table).kind
    found = view.estimates(table, leading)
    if table.n is not None:
        if kind == "raters":
            yield from _agreement(view)
        yield from _tests(table)
        yield from _shares(view, share_changes(table, level=view.level))
        if kind == "":
            yield Aside("Agreement", tuple(_agreement(view))[1:])
    yield Heading("The measures")
    yield from measures(view, leading)
    if not (math.isnan((size := found[leading[0]]).value) or size.vague):
        yield among_others(view, size)
    if table.n:
        yield from _slower_than_the_tests(view, [found[name] for name in leading[1:]])


def code(view: View) -> Code:
    table, leading = view.table, leading_measures(view.table)
    return snippet(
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
    signed = " Directions run from −1 ({}) to 1 ({}).".format(
        *map(Words(view.table).towards, (False, True))
    )
    yield plots.forest(
        title,
        [MEASURES[name].title for name in names],
        series,
        x_title="Departure (0 is none)",
        caption=f"{view.method}s, at λ = {count(view.lam)}."
        + signed * any(MEASURES[x].signed for x in names),
    )
    rows = [(table, one) for table, own in found.items() for one in own.values()]
    yield Aside(f"{title}, in numbers", (sentences.estimates_sheet(view, title, rows),))
    for table, own in found.items():
        gaps = (one for one in own.values() if table is view.table or math.isnan(one.low))
        yield from sentences.remarks(view, table, gaps, len(own))


def _tests(table: Table) -> Blocks:
    tests = evidence.suitable_tests(table)
    yield Heading("The tests" if len(tests) > 1 else "The test")
    if evidence.use_exact(table):
        yield Text(
            "Some counts are small, so the tests use exact p-values, or Monte Carlo estimates of "
            "them.",
            "note",
        )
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
    bowker = tests.get("bowker")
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
    caption += f" Shares are of the {Words(table).subjects}." * (Words(table).kind == "flows")
    series = plots.Series(
        table.name, view.colour(table), *changes[["change", "low", "high"]].T.values
    )
    yield plots.forest(
        "Each category’s change in share",
        table.labels,
        [series],
        x_title="{1} minus {0}".format(*Words(table).titles),
        percent=True,
        caption=caption,
    )
    shares = (*Words(table).titles, "Change", f"Lower ({level})", f"Upper ({level})")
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


def _agreement(view: View) -> Blocks:
    table, level = view.table, level_text(view.level)
    kinds = ("plain", "linear", "quadratic") if table.ordered and table.size > 2 else ("plain",)
    names = COEFFICIENTS if Words(table).kind == "raters" else ["cohen"]
    found = [agreement(table, name, kind, level=view.level) for kind in kinds for name in names]
    columns: dict[str, Style | None] = {"Coefficient": None, "Weights": None, "Value": number}
    columns |= dict.fromkeys(("Standard error", f"Lower ({level})", f"Upper ({level})"), number)
    rows = [
        (k.title, k.weights.capitalize(), k.value, k.se, k.low, k.high, k.method) for k in found
    ]
    caption = (
        "1 is perfect agreement, and except for the share 0 is what chance gives. Weights give "
        "near misses part credit."
    )
    yield Heading("Agreement")
    yield sheet("Coefficients of agreement", columns | {"Method": None}, rows, caption)
    kappas = (one for one in found if one.coefficient == "cohen")
    yield from notes(note for one in kappas for note in one.notes if note not in table.notes)
    if len(names) > 1:
        yield sheet(
            "Agreement by category",
            {"Category": None, "Specific agreement": percent},
            zip(table.labels, specific_agreement(table), strict=True),
            "When one rater chooses the category, how often the other does too.",
        )
