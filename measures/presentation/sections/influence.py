"""Leave one out: a measure with each category removed."""

import math

import numpy as np
import pandas as pd

from measures.datasets import load_dataset
from measures.definitions import MEASURES
from measures.errors import TableError
from measures.inference.difference import BIAS_NOTE
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Row, Text, sheet
from measures.presentation.charts import plots
from measures.presentation.results.verdicts import asymmetry
from measures.presentation.results.view import Shown, View, shown_by
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.wording import count, limits, listed, number, quoted
from measures.presentation.wording.papers import PAPERS
from measures.presentation.wording.vocabulary import share

_EXAMPLE = "turkey-spouses-2011"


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
    answer, detail = _verdict(view, full, frame)
    dull = answer.startswith(("No ", "It is not")) and table != load_dataset(_EXAMPLE)
    yield Text(answer, "answer", example=_EXAMPLE * dull)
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
                + " The dashed line is the full table." * (not full.vague),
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
    yield Text(f"{opening} {sentences.with_interval(view, full)}. {detail}".strip())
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
    yield sheet(
        f"{measure.title}{at}",
        columns,
        zip(labels, values, errors, low, high, *changes, strict=True),
        f"Estimates and changes have {view.method}s; standard errors by the delta method.",
    )
    yield _ABOUT
    yield snippet(
        [table], f"print(measures.leave_one_out(table, {name!r}, {lam}, {options(view)}))"
    )


def _verdict(view: View, full: Shown, frame: pd.DataFrame) -> tuple[str, str]:
    """The answer and its figures. A category is named only if its removal clearly helps."""
    sampled = view.table.n is not None
    if sampled and (full.vague or full.low <= 0 <= full.high or not asymmetry(view).found):
        return (
            "It is not clear that there is anything to explain, so no category is singled out.",
            "",
        )
    most = frame[frame["most_influential"]]
    if most.empty:
        return "No single category accounts for it: removing one never lessens the imbalance.", ""
    row, names = most.iloc[0], listed(map(quoted, most["category"]))
    nearest = f"nearest to 0, at {number(abs(row['value']))}"
    nearest += " in size" * MEASURES[full.measure].signed
    change = (
        f"a change of {number(row['change'])} ({view.method} "
        f"{limits(row['change_low'], row['change_high'])})"
    )
    if sampled and not ((most["change_low"] * most["change_high"]) > 0).all():
        how = f" That is {change}, which" if len(most) == 1 else " That"
        return (
            "No category stands out clearly: what changes when one is removed could be chance.",
            f"Without {'any one of ' * (len(most) > 1)}{names} it "
            f"is {nearest}.{how} could be chance.",
        )
    if len(most) > 1:
        tied = listed(map(quoted, most["category"]), 3)
        return f"{tied} are equally influential.", f"Without any one of them it is {nearest}."
    what = "lean of the shift" if MEASURES[full.measure].signed else "imbalance"
    answer = (
        f"{names} is the most influential category: without it, the {what} is "
        f"{share(1 - abs(row['value'] / full.value))} smaller."
    )
    text = f"Without {names} it is nearest to 0, at {number(row['value'])}."
    if not sampled:
        return answer, text
    reach = (frame["change_high"] - frame["change_low"]) / 2
    close = frame["value"].abs() - abs(row["value"]) < np.hypot(reach, reach[row.name])
    rivals = frame["category"][close].drop(index=row.name)
    said = [text, f"That is {change}."]
    said += [BIAS_NOTE] * (BIAS_NOTE in row["note"])
    close_behind = f" Close behind: {listed(map(quoted, rivals), 3)}." * bool(len(rivals))
    return f"{answer} That drop is unlikely to be chance.{close_behind}", " ".join(said)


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
