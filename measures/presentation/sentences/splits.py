"""A measure as its equivalent split, in words and as a picture."""

import math

from measures.datasets import describe_dataset, list_datasets, load_dataset
from measures.definitions import MEASURES, values
from measures.definitions.split import has_split, splits_of
from measures.presentation.charts import Chart
from measures.presentation.charts.yardstick import yardstick
from measures.presentation.results.memo import memo
from measures.presentation.results.view import Shown, View
from measures.presentation.wording import number
from measures.presentation.wording.vocabulary import split_text

BALANCE = f"where {split_text(0.5)} is balance"


def splits(shown: Shown) -> tuple[float, float, float]:
    """Of the value and of its limits; NaN for a measure that has none."""
    if not has_split(MEASURES[shown.measure]):
        return math.nan, math.nan, math.nan
    value, low, high = splits_of((shown.value, shown.low, shown.high), shown.lam)
    return value, low, high


def as_split(shown: Shown, *, limits: bool = True, measure: bool = True) -> str:
    """As in “58 : 42 (plausibly 57 : 43 to 60 : 40; the papers’ measure is 0.0204)”."""
    value, low, high = splits(shown)
    said = []
    if limits and not math.isnan(low) and split_text(low) != split_text(high):
        span = f"plausibly {split_text(low)} to {split_text(high)}"
        said = [f"more {span}, as small counts inflate it" if shown.value > shown.high else span]
    said += [f"the papers’ measure is {number(shown.value)}"] * measure
    return split_text(value) + f" ({'; '.join(said)})" * bool(said)


@memo
def _shipped(measure: str, lam: float) -> dict[str, float]:
    definition = MEASURES[measure]
    real = [load_dataset(name) for name in list_datasets() if not describe_dataset(name).artificial]
    sizes = {x.name: values(definition, x.counts, lam).item() for x in real if definition.suits(x)}
    found = dict(zip(sizes, splits_of(tuple(sizes.values()), lam), strict=True))
    return {name: split for name, split in found.items() if not math.isnan(split)}


def among_others(view: View, shown: Shown) -> Chart:
    others = {
        name: x for name, x in _shipped(shown.measure, shown.lam).items() if name != view.table.name
    }
    found = splits(shown)
    below = sum(x < found[0] for x in others.values())
    caption = (
        f"{MEASURES[shown.measure].short_title}: 50 : 50 is perfect balance. Grey dots are the "
        f"{len(others)} real tables that ship with Offdiagonal, and {below} of them are more even."
        + f" The line is the {view.method}."
        * (not math.isnan(shown.low))
    )
    return yardstick(found, view.colour(view.table), others, caption)
