"""How the subjects were sampled: what kind of weights they have, their strata and clusters."""

from collections.abc import Sequence

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import Codes, Columns
from measures.reading.labels.spelling import loose_key, quoted
from measures.reading.labels.words import WEIGHTS, is_count_name
from measures.reading.layouts.outline import Outline
from measures.result import Floats
from measures.table.design import Design
from measures.table.summing import LoneCluster, Subjects, designs_of


def weight_kind(outline: Outline, weights: Floats, by_cell: bool) -> str:
    """A list of cells with fractions holds a survey's weighted counts, not its subjects."""
    options, whole = outline.options, bool((weights == np.rint(weights)).all())
    if options.weight_kind == "counts" and not whole and (options.strata or options.cluster):
        raise TableError(
            "Weights that are not whole cannot count subjects. Read them as sampling weights."
        )
    listed = by_cell and not (options.strata or options.cluster or options.waves)
    return options.weight_kind or ("counts" if whole or listed else "sampling")


def may_be_sampling_weights(outline: Outline, name: str, weights: Floats, by_cell: bool) -> bool:
    """Whole numbers beside what look like subjects, or under a name such as “weight”."""
    if outline.options.weight_kind or (weights != np.rint(weights)).any() or is_count_name(name):
        return False
    named = not WEIGHTS.isdisjoint(loose_key(name).split()) or "weight" in name.lower()
    return (not by_cell or named) and bool((weights[weights > 0] != 1).any())


def designs_for(
    outline: Outline,
    subjects: Subjects,
    about: Columns,
    origins: Codes,
    used: np.ndarray,
    size: int,
    groups: Sequence[str],
) -> list[Design]:
    """``subjects`` has the ``used`` rows only, and as yet no strata or clusters."""
    options, codes = outline.options, []
    for name, noun in ((options.strata, "stratum"), (options.cluster, "cluster")):
        values = (
            None if name is None else about[name].values if used.all() else about[name].values[used]
        )
        if name and values is not None and values.min() < 0:
            line = outline.records.first_line + origins[used][values.argmin()]
            raise TableError(
                f"Row {line} has no {noun} in the column {quoted([name])}. Every subject needs "
                "one: fill it in, or remove the row."
            )
        codes.append(values if values is None else values.astype(np.int32, copy=False))
    try:
        return designs_of(subjects._replace(strata=codes[0], clusters=codes[1]), size, groups)
    except LoneCluster as lone:
        column = about[options.strata or ""]
        stratum = column.text(int(np.argmax(column.values == lone.stratum)))
        unit = "cluster" if options.cluster else "subject, and so one cluster"
        raise TableError(
            f"The stratum {quoted([stratum])} of {quoted([options.strata or ''])} has only one "
            f"{unit}, so its variation cannot be estimated. Join it to a similar stratum, or leave "
            "out the strata, which errs on the safe side."
        ) from None
