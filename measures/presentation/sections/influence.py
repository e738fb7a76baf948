"""Leave one out: a measure with each category removed."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from measures.datasets import load_dataset
from measures.definitions import MEASURES
from measures.errors import TableError
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Row, Text, sheet
from measures.presentation.charts import plots
from measures.presentation.finding import Case, Finding
from measures.presentation.results.view import View, shown_by
from measures.presentation.sentences import sizes
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.verdicts.sizes import influences, restraints, runners_up
from measures.presentation.verdicts.sizes import size as size_of
from measures.presentation.wording import TOO_FEW, count, limits, listed, number, quoted
from measures.presentation.wording.amounts import between, told_apart
from measures.presentation.wording.papers import PAPERS
from measures.presentation.wording.vocabulary import Words

_EXAMPLE = "turkey-spouses-2011"
_ADDS = "Unlike the net change, this shows where it comes from."


@shown_by(_EXAMPLE)
def section(view: View, name: str) -> Blocks:
    table, measure = view.table, MEASURES[name]
    sentences.require_counts(table)
    lam = view.for_measures(name).lam
    frame, full = view.changes(name), view.estimates(table, [name])[name]
    if math.isnan(full.value):
        raise TableError(" ".join(full.notes))
    parts = [
        full._replace(value=row.value, se=row.se, low=row.low, high=row.high)
        for row in frame.itertuples()
    ]
    labels = ["Full table", *(f"Without {label}" for label in table.labels)]
    at = f" at λ = {count(lam)}" if measure.takes_lambda else ""
    opening = (
        f"For {listed(sentences.variables(table))} with all categories, "
        f"{quoted(measure.title)}{at} is"
    )
    whole = size_of(view, full)
    found = influences(view, whole, frame)
    held = restraints(whole, frame)
    named = bool(found) and all(one.stands for one in found)
    example = "" if named or table == load_dataset(_EXAMPLE) else _EXAMPLE
    answer = _answer(whole, found, held, frame)
    yield Text(answer, "answer", example=example, findings=(whole, *found))
    yield sizes.beside_net_change(view, _compares(view, whole), _ADDS, whole)
    _, _, values, errors, low, high, *_ = zip(full, *parts, strict=True)
    changes = [
        [math.nan, *frame[key]] for key in ("change", "change_se", "change_low", "change_high")
    ]
    vague = np.array([False, *(full.vague or part.vague for part in parts)])
    change, _, lower, upper = np.where(vague, np.nan, changes)
    yield Row(
        (
            plots.forest(
                "With each category removed",
                labels,
                [sentences.series(view, table, [full, *parts])],
                x_title="Value of the measure",
                reference=0.0 if full.vague else full.value,
                caption=f"{measure.title}{at}, with {view.method}s."
                + ("" if full.vague else " The dashed line is the full table."),
            ),
            plots.forest(
                "Change from the full table",
                labels,
                [plots.Series(table.name, view.colour(table), change, lower, upper, vague=vague)],
                x_title="Change in the measure",
                caption=f"{measure.title}{at}, with {view.method}s, which allow for the two "
                "estimates sharing data.",
            ),
        )
    )
    if named:
        yield from sizes.other_question(
            view, found, f"which category the {_noun(whole)} depends on"
        )
    rivals = runners_up(found[0], frame) if len(found) == 1 else ()
    said = [f"{opening} {sentences.with_interval(view, full)}.", _detail(view, found, frame)]
    if rivals:
        said.append(f"Close behind: {listed((quoted(one.names[0]) for one in rivals), 3)}.")
    if held:
        names = listed((quoted(one.names[0]) for one in held), 3)
        which = names if len(held) == 1 else f"any one of {names}"
        said.append(f"Without {which} the {_noun(whole)} grows instead.")
    yield Text(" ".join(filter(None, said)), findings=(*rivals, *held))
    yield from sentences.remarks(view, table, [full])
    for label, row in zip(labels[1:], frame.itertuples(), strict=True):
        if math.isnan(row.low) and row.note:
            yield Text(f"{label}: {row.note}", "note")
    yield from sentences.table_notes([table])
    columns = {"Table": None, "Estimate": number, "Standard error": number}
    columns |= sentences.limit_columns(view)
    columns |= dict.fromkeys(
        ("Change", "Its standard error", "Change, lower", "Change, upper"), number
    )
    numbers = sheet(
        f"{measure.title}{at}",
        columns,
        zip(labels, values, errors, low, high, *changes, strict=True),
        f"Estimates and changes have {view.method}s; standard errors by the delta method.",
    )
    yield sentences.too_few_aside(numbers) if full.vague else numbers
    yield _ABOUT
    yield snippet(
        [table], f"print(measures.leave_one_out(table, {name!r}, {lam}, {options(view)}))"
    )


def _noun(whole: Finding) -> str:
    return "lean" if MEASURES[whole.names[0]].signed else "imbalance"


def _compares(view: View, whole: Finding) -> str:
    measure, words = MEASURES[whole.names[0]], Words(view.table)
    if measure.signed:
        text = (
            "The lean is the direction of the shift, from −1 "
            f"({words.towards(False)}) to 1 ({words.towards(True)})."
        )
    else:
        text = f"The imbalance is measured over {measure.pairs[0].plural}, from 0 to 1."
    if whole.stands and whole.case is not Case.TOO_FEW:  # otherwise the answer has said it
        text += f" In the full table it is {number(whole.value)}{sizes.limits_and_chance(whole)}."
    return text


def _answer(
    whole: Finding, found: Sequence[Finding], held: Sequence[Finding], frame: pd.DataFrame
) -> str:
    """A category is named only if its removal clearly matters. ``held`` make the measure grow."""
    noun = _noun(whole)
    if whole.case is Case.TOO_FEW:
        return f"There are {TOO_FEW} how large the {noun} is, so no category is singled out."
    if not whole.stands:
        size = f"{number(whole.value)}{sizes.limits_and_chance(whole)}"
        return f"No category is singled out. The {noun} is {size}. {sizes.verdict(whole)}".strip()
    if not found:
        return f"No single category accounts for the {noun}: removing one never lessens it."
    if not all(one.stands for one in found):
        return f"No category clearly accounts for the {noun}: any fall without one could be chance."
    top = found[0]
    alike = [one for one in found if one.case is top.case]
    names = listed((quoted(one.names[0]) for one in alike), 3)
    verb = {Case.REVERSES: "reverses", Case.DISAPPEARS: "disappears"}.get(top.case, "shrinks")
    if len(alike) == 2:
        first, second = (quoted(one.names[0]) for one in alike)
        return f"Without either {first} or {second}, the {noun} {verb}."
    if len(alike) > 2:
        return f"Without any one of {names}, the {noun} {verb}."
    before, after = map(number, top.pair)
    if before == after:
        before, after = told_apart(top.pair)
    row = frame.set_index("category").loc[top.names[0]]
    interval = f" {between(number(row.low), number(row.high))}" if row.low <= row.high else ""
    # The chart would belie “matters most” if another category moved it further the other way.
    does = "adds" if held and abs(held[0].value) > abs(top.value) else "matters"
    text = (
        f"{names} {does} most to the {noun}. Without it the {noun} {verb}, from {before} to "
        f"{after}{interval}."
    )
    if not top.tested:
        return text
    if top.case is Case.DISAPPEARS:
        return f"{text} What is left could be chance."
    return f"{text} That change is unlikely to be chance."


def _detail(view: View, found: Sequence[Finding], frame: pd.DataFrame) -> str:
    if len(found) != 1 or not found[0].has_interval:
        return ""
    (top,) = found
    note = frame.set_index("category").loc[top.names[0], "note"] if top.clear else ""
    return (
        f"Without {quoted(top.names[0])} it is {number(top.pair[1])}, a change of "
        f"{number(top.value)} ({view.method} {limits(top.low, top.high)}). {note}"
    ).strip()


_ABOUT = Aside(
    "How this works",
    (
        Text(
            "Removing a category removes its row and its column, and so everyone who was in it on "
            "either variable. The category whose removal brings the measure nearest to 0 is the "
            "one that the departure depends on most. Its interval does not allow for its having "
            "been picked as the most extreme."
        ),
        Text(PAPERS["altun-2018"].reference, "note"),
    ),
)
