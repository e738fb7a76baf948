"""A reading of the user's data, in the terms that they can check it by."""

from collections.abc import Sequence

from measures.presentation.blocks import Sheet, sheet
from measures.presentation.results.study import Study
from measures.presentation.wording import count, quoted
from measures.presentation.wording.vocabulary import Words
from measures.table import Table

_SMALL = 6  # categories


def summary(tables: Sequence[Table]) -> str:
    first = tables[0]
    units = Study(tuple(tables)).units
    size = (
        "Proportions" if first.n is None else f"{count(sum(x[0].n or 0 for x in units))} subjects"
    )
    if first.survey:
        size += f" (effective size {sum(x[0].effective_n or 0 for x in units):,.0f})"
    size += f" in {len(units)} groups" * (len(units) > 1)
    sides = zip(("rows", "columns"), Words(first).variables, Words(first).named, strict=True)
    named = [f"{side} are {name}" for side, name, known in sides if known]
    if len(steps := units[0]) > 1:
        named = [
            f"{len(steps) + 1} waves, from {quoted(first.row_name)} "
            f"to {quoted(steps[-1].column_name)}"
        ]
    kind = f"{first.size} {'ordered' if first.ordered else 'nominal'} categories"
    return f"{size}; {', '.join(named)}. {kind}." if named else f"{size}; {kind}."


def corner(table: Table) -> Sheet:
    """Enough of a table to recognise it by."""
    labels, more = table.labels[:_SMALL], table.size > _SMALL
    rows = ((label, *row[:_SMALL]) for label, row in zip(labels, table.counts, strict=False))
    caption = f"The first {_SMALL} of {table.size} categories." * more
    return sheet(table.name, [(" ", None), *((label, count) for label in labels)], rows, caption)
