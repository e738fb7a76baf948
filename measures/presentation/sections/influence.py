"""Leave one out: a measure with each category removed."""

import math

import numpy as np
import pandas as pd

from measures.definitions import MEASURES
from measures.inference.difference import BIAS_NOTE
from measures.presentation import sentences
from measures.presentation.blocks import Aside, Blocks, Row, Text, sheet
from measures.presentation.charts import plots
from measures.presentation.results.verdicts import asymmetry
from measures.presentation.results.view import Shown, View
from measures.presentation.sentences.snippets import options, snippet
from measures.presentation.wording import count, limits, listed, number, quoted
from measures.presentation.wording.papers import PAPERS


def section(view: View, name: str) -> Blocks:
    table, measure = view.table, MEASURES[name]
    sentences.require_counts(table)
    lam = view.lam if measure.takes_lambda else 0.0
    frame, full = view.changes(name), view.estimates(table, [name])[name]
    if math.isnan(full.value):
        yield Text(" ".join(full.notes), "caution", page="table")
        return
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
    yield Text(
        f"{opening} {sentences.with_interval(view, full)}. {_verdict(view, full, frame)}",
        "answer",
    )
    _, _, values, errors, low, high, *_ = zip(full, *parts, strict=True)
    changes = [
        [math.nan, *frame[key]] for key in ("change", "change_se", "change_low", "change_high")
    ]
    vague = np.array([full.vague or part.vague for part in parts])
    change, lower, upper = np.where(vague, np.nan, frame[["change", "change_low", "change_high"]].T)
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
                labels[1:],
                [plots.Series(table.name, view.colour(table), change, lower, upper, vague=vague)],
                x_title="Change in the measure",
                caption=f"{measure.title}{at}, with {view.method}s, which allow for the two "
                "estimates sharing data.",
            ),
        )
    )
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


def _verdict(view: View, full: Shown, frame: pd.DataFrame) -> str:
    """Singles a category out only if there is a departure that its removal clearly lessens."""
    sampled = view.table.n is not None
    if sampled and (full.vague or full.low <= 0 <= full.high or not asymmetry(view).found):
        return "It is not clear that there is anything to explain, so no category is singled out."
    most = frame[frame["most_influential"]]
    if most.empty:
        return "Removing a category never brings it nearer to 0, so no single one accounts for it."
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
            f"No category stands out clearly. Without {'any one of ' * (len(most) > 1)}{names} it "
            f"is {nearest}.{how} could be chance."
        )
    if len(most) > 1:
        return f"{names} are equally influential: without any one of them it is {nearest}."
    text = (
        f"{names} is the most influential category: without it the measure is nearest to 0, at "
        f"{number(row['value'])}."
    )
    if not sampled:
        return text
    reach = (frame["change_high"] - frame["change_low"]) / 2
    close = frame["value"].abs() - abs(row["value"]) < np.hypot(reach, reach[row.name])
    rivals = frame["category"][close].drop(index=row.name)
    said = [text, f"That is {change}."]
    said += [BIAS_NOTE] * (BIAS_NOTE in row["note"])
    return " ".join(said + [f"Close behind: {listed(map(quoted, rivals), 4)}."] * bool(len(rivals)))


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
