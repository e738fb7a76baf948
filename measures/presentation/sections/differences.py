"""The current table against each of the others, in sentences."""

import math
from collections.abc import Sequence

from measures.definitions import MEASURES
from measures.inference.difference import APART_NOTE, BIAS_NOTE, Difference, comparability_notes
from measures.presentation.blocks import Blocks, Heading, Text, notes
from measures.presentation.results.study import dependence
from measures.presentation.results.view import View
from measures.presentation.sentences import forms
from measures.presentation.wording import (
    limits,
    number,
    p_clause,
    quoted,
)
from measures.table import Table


def comparisons(view: View) -> Blocks:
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
