"""What stands behind the Overview: tests, changes in share, agreement and the measures."""

import math
from collections.abc import Collection, Sequence

import pandas as pd

from measures.definitions import MEASURES
from measures.inference.change import has_direction, net_change
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Code, Heading, Sheet, Text, notes, sheet
from measures.presentation.charts import plots
from measures.presentation.results import evidence
from measures.presentation.results.estimates import ShownEstimate
from measures.presentation.results.view import View
from measures.presentation.sections import scores
from measures.presentation.sentences.scores import has_means
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.verdicts import sizes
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
from measures.presentation.wording.vocabulary import Words, towards_in
from measures.significance import COEFFICIENTS, TESTS, BowkerResult, agreement
from measures.significance.agreement import POWERS, CoefficientName, Weights, specific_agreement
from measures.significance.odds import direction_odds
from measures.significance.results import Route
from measures.table import Table
from measures.table.values import is_score


def leading_measures(table: Table) -> list[str]:
    """The few measures that the Overview shows. The first uses the order, if there is one."""
    names = ("mh-ordinal", "psi", "mh", "s", "qs") if table.size > 2 else ("mh-ordinal", "mh")
    return [name for name in names if MEASURES[name].suits(table)]


def section(view: View) -> Blocks:
    table = view.table
    leading, kind = leading_measures(table), Words(table).kind
    if is_score(table):
        yield from _of_a_score(view)
        return
    estimates = view.estimates(table, leading)
    if table.n is not None:
        if kind == "raters":
            yield Heading("Agreement")
            yield from _agreement(view)
        if has_direction(table):
            yield _net_change(view)
        if has_means(table):
            yield Aside("Means, medians and ranks", tuple(scores.section(table, view.level)))
        yield from _tests(table)
        yield from _shares(view, evidence.changes_in_share(table, view.level))
        if not kind:  # it may be two raters
            yield Aside("Agreement", tuple(_agreement(view)))
    yield Heading("The measures")
    yield from measures(view, leading)
    yield from _cautious_intervals_note(view, [estimates[name] for name in leading])


def _of_a_score(view: View) -> Blocks:
    """Leave out each value's share and the papers' measures, which have pages of their own."""
    yield from scores.section(view.table, view.level)
    if view.table.n is not None:
        yield _net_change(view)
        yield from _tests(view.table)


def code(view: View) -> Code:
    table, leading = view.table, leading_measures(view.table)
    if is_score(table):
        return _code_of_a_score(view)
    lines = [
        f"for measure in {leading}:",
        f"    print(measures.estimate(table, measure, {view.lam}, {options(view)}))",
    ]
    if has_direction(table):
        lines.insert(0, f"print(measures.net_change(table, level={view.level}))")
    if table.n:
        exact = ", exact=True" if evidence.use_exact(table) else ""
        lines += [
            f"for test in {list(evidence.suitable_tests(table))}:",
            f"    print(measures.run_test(table, test{exact}))",
            f"print(measures.share_changes(table, level={view.level}))",
        ]
    return snippet([table], *lines)


def _code_of_a_score(view: View) -> Code:
    lines = [f"print(measures.mean_change(table, level={view.level}))"]
    if ranked := evidence.signed_rank(view.table):
        exact = "" if ranked.route is Route.NORMAL else ", exact=True"
        lines.append(f'print(measures.run_test(table, "signed-rank"{exact}))')
    return snippet([view.table], *lines, f"print(measures.net_change(table, level={view.level}))")


def _net_change(view: View) -> Sheet:
    words, level = Words(view.table), level_text(view.level)
    net, odds = net_change(view.table, view.level), direction_odds(view.table, view.level)
    figures = (net.value, net.low, net.high)
    down = net.value <= 0
    if down:
        figures = (-net.value, -net.high, -net.low)
    else:
        odds = odds.inverted()
    columns: dict[str, Style | None] = {"Figure": None, "Estimate": number}
    columns |= {f"Lower ({level})": number, f"Upper ({level})": number, "p": p_value}
    method = "Clopper and Pearson’s interval" + (", exact" if odds.exact else "")
    return sheet(
        f"Those who {words.moved(down)}, against those who {words.moved(not down)}",
        columns | {"Method": None},
        [
            ("Net change", *figures, net.p_value, net.method),
            ("Odds ratio", odds.ratio, odds.low, odds.high, odds.p_value, method),
        ],
        "The odds ratio leaves out those who stayed, and its p-value is the sign test’s. Where "
        "only one of the two rejects, the evidence is borderline.",
    )


def _cautious_intervals_note(view: View, estimates: Sequence[ShownEstimate]) -> Blocks:
    """Explains any measure whose interval reaches 0 although the tests find a departure."""
    findings = (sizes.size(view, one) for one in estimates if not MEASURES[one.measure].signed)
    cautious = [one for one in findings if one.mixed and one.has_interval and not one.excludes_zero]
    if cautious:
        yield Text(
            f"For {listed(quoted(MEASURES[one.names[0]].title) for one in cautious)} the interval "
            "reaches 0 although a test finds a departure. A test asks only whether there is any; "
            "an interval is more cautious, and leaves open that it is very slight.",
            "note",
            findings=tuple(cautious),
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
    estimates = {table: view.estimates(table, own) for table, own in suiting.items() if own}
    series = [
        sentences.series(view, table, [own.get(name) for name in names])
        for table, own in estimates.items()
    ]
    caption = f"{view.method}s, at λ = {count(view.lam)}."
    if any(MEASURES[name].signed for name in names):
        up, down = towards_in(view.tables, down=False), towards_in(view.tables, down=True)
        caption += f" Directions run from −1 ({up}) to 1 ({down})."
    yield plots.forest(
        title,
        [MEASURES[name].title for name in names],
        series,
        x_title="Departure (0 is none)",
        caption=caption,
        id="measures",
    )
    rows = [(table, one) for table, own in estimates.items() for one in own.values()]
    numbers = sentences.estimates_sheet(view, title, rows, "measures-in-numbers")
    yield Aside(f"{title}, in numbers", (numbers,))
    for table, own in estimates.items():
        remarked = (one for one in own.values() if table is view.table or math.isnan(one.low))
        yield from sentences.remarks(view, table, remarked, len(own))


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
        pairs = sorted(bowker.pairs, key=lambda pair: -pair[-1])  # by contribution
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
    before, after = Words(table).titles
    caption = f"{level} intervals. Method: {changes.attrs['method']}."
    if Words(table).kind == "flows":
        caption += f" Shares are of the {Words(table).subjects}."
    series = plots.Series(
        table.name, view.colour(table), *changes[["change", "low", "high"]].T.values
    )
    yield plots.forest(
        "Each category’s change in share",
        table.labels,
        [series],
        x_title=f"{after} minus {before}",
        percent=True,
        caption=caption,
    )
    shares = (before, after, "Change", f"Lower ({level})", f"Upper ({level})")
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
    weightings: Collection[Weights] = POWERS if table.ordered and table.size > 2 else ["plain"]
    names: Collection[CoefficientName] = (
        COEFFICIENTS if Words(table).kind == "raters" else ["cohen"]
    )
    results = [
        agreement(table, name, weights, level=view.level)
        for weights in weightings
        for name in names
    ]
    columns: dict[str, Style | None] = {"Coefficient": None, "Weights": None, "Value": number}
    columns |= dict.fromkeys(("Standard error", f"Lower ({level})", f"Upper ({level})"), number)
    rows = [
        (one.title, one.weights.capitalize(), one.value, one.se, one.low, one.high, one.method)
        for one in results
    ]
    caption = (
        "1 is perfect agreement, and except for the share 0 is what chance gives. Weights give "
        "near misses part credit."
    )
    yield sheet("Coefficients of agreement", columns | {"Method": None}, rows, caption)
    kappas = (one for one in results if one.coefficient == "cohen")
    yield from notes(note for one in kappas for note in one.notes if note not in table.notes)
    if len(names) > 1:
        yield sheet(
            "Agreement by category",
            {"Category": None, "Specific agreement": percent},
            zip(table.labels, specific_agreement(table), strict=True),
            "When one rater chooses the category, how often the other does too.",
        )
