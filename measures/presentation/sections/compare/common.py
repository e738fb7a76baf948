"""What the questions about groups and about waves share: one measure across the tables."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from measures.definitions import MEASURES
from measures.errors import TableError
from measures.presentation.blocks import Aside, Blocks, Text, notes, sheet
from measures.presentation.charts import plots
from measures.presentation.results import evidence
from measures.presentation.results.study import sampling
from measures.presentation.results.view import View, too_few
from measures.presentation.sentences import HISTORY, limit_columns
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.wording import count, listed, number, p_value, quoted, statistic
from measures.significance import TestResult
from measures.studies import JOINT_TESTS, Comparison
from measures.table import Table
from measures.table.table import CELL_NOTES


def across(view: View, tables: Sequence[Table], name: str, noun: str, whose: str = "") -> Blocks:
    """A forest plot, the test that the measure is the same in all, and the differences."""
    measure = MEASURES[name]
    suiting = [table for table in tables if measure.suits(table)]
    if unsuited := [quoted(table.name) for table in tables if not measure.suits(table)]:
        yield Text(f"This measure does not apply to {listed(unsuited)}.", "note")
    if len(suiting) < 2:
        return
    found = view.comparison(suiting, name)
    yield Text(_verdict(view, found, noun, whose))
    each = found.estimates
    vague = np.array([too_few(a, b, measure.range) for a, b in each[["low", "high"]].to_numpy()])
    values, low, high = each[["value", "low", "high"]].mask(np.tile(vague[:, None], 3)).to_numpy().T
    first, last = (quoted(suiting[0].labels[k]) for k in (0, -1))
    way = f" Above 0 is towards {first}, below 0 towards {last}." * measure.signed
    yield plots.forest(
        f"{whose}{measure.title}",
        each["table"].tolist(),
        [plots.Series(measure.title, view.colour(view.table), values, low, high, vague=vague)],
        x_title="Direction (0 is none)" if measure.signed else "Departure (0 is none)",
        caption=f"{view.method}s"
        + f", at λ = {count(found.lam)}" * measure.takes_lambda
        + f".{way}",
    )
    yield from notes(x for x in found.notes if not any(x in table.notes for table in suiting))
    numbers = {"Standard error": number, **limit_columns(view)}
    pairs = found.differences
    adjusted = f" The intervals hold for all {len(pairs):,} pairs together (Bonferroni)."
    yield Aside(
        f"{whose}Each {noun} and each pair, in numbers",
        (
            sheet(
                f"{whose}Each {noun}",
                {noun.capitalize(): None, "Estimate": number, **numbers},
                found.each,
            ),
            sheet(
                f"{whose}Differences between {noun}s",
                {"First": None, "Second": None, "Difference": number, **numbers}
                | {"p": p_value, "Holm-adjusted p": p_value},
                found.pairs,
                "First minus second." + adjusted * (len(pairs) > 1),
            ),
        ),
    )
    if not whose:
        call = f"measures.compare_all(tables, {name!r}, {found.lam}, {options(view)})"
        yield snippet(suiting, then=[f"print({call}.differences)"])


def _verdict(view: View, found: Comparison, noun: str, whose: str) -> str:
    if math.isnan(found.p_value):
        return f"{whose}Too few {noun}s have an interval for this measure to be tested."
    said, alpha = evidence.apa_joint(found), 1 - view.level
    if found.p_value >= alpha:
        return f"{whose}This measure does not differ clearly between the {noun}s ({said})."
    clear = found.differences[found.differences["p_holm"] < alpha]
    pairs = [
        "{} is above {}".format(
            *map(quoted, (row.first, row.second)[:: 1 if row.low + row.high > 0 else -1])
        )
        for row in clear.sort_values("p_holm", kind="stable").itertuples()
    ]
    which = f"{listed(pairs, 4)}." if pairs else "No one pair stands out."
    allowing = "Allowing for the number of pairs: " * (len(found.pairs) > 1)
    return f"{whose}This measure differs between the {noun}s ({said}). {allowing}{which}"


def tests_sheet(title: str, rows: Iterable[tuple[str, TestResult]], first: str = "Test") -> Blocks:
    rows = list(rows)
    columns = {first: None, "It tests that": None, "χ²": statistic, "df": count, "p": p_value}
    yield sheet(
        title,
        columns | {"Method": None},
        (
            (name, JOINT_TESTS[x.name].hypothesis, x.statistic, x.df, x.p_value, x.method)
            for name, x in rows
        ),
    )


def attempt(action: Callable[[], Blocks]) -> Blocks:
    """A part that cannot be done says why, and leaves the others standing."""
    try:
        yield from action()
    except TableError as error:
        yield Text(str(error), "note")


def own_notes(tests: Iterable[TestResult], tables: Sequence[Table]) -> Blocks:
    told = {note for table in tables for note in table.notes}
    yield from notes(note for test in tests for note in test.notes if note not in told)


def study_notes(tables: Sequence[Table]) -> Blocks:
    """Each note once, where the tables of one file all carry it."""
    said = dict.fromkeys(note for table in tables for note in table.notes)
    designs = dict.fromkeys(f"{x.name}: {sampling(x)}." for x in tables if x.survey)
    plain = [note for note in said if note in CELL_NOTES or " left out" in note]
    yield from notes([*plain, *list(designs)[:8]])
    if history := [note for note in said if note not in plain]:
        yield Aside(HISTORY, tuple(notes(history)))
