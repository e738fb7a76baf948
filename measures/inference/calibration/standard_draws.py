"""What a calibration draws from: the table in a standard arrangement, with its design.

That is why no limit depends on how the table was typed (docs/intervals.md, "The method").
"""

from typing import NamedTuple

import numpy as np

from measures.definitions import Measure
from measures.inference.calibration.dependence import dependence_of
from measures.inference.calibration.draws import Draws
from measures.inference.calibration.survey_draws import SurveyDraws
from measures.inference.effective import effective
from measures.inference.orientation import category_keys, ordered_arrangements, oriented
from measures.result import Floats
from measures.table import Table
from measures.table.sample import Ints


class StandardDraws(NamedTuple):
    """``sign`` times this measure of the draws' counts is the original measure of the table."""

    draws: Draws
    measure: Measure
    sign: int


def standard_draws(table: Table, measure: Measure, seed: int) -> StandardDraws:
    """A stated design effect needs no more than its effective size. Other surveys do."""
    plain, design = effective(table).counts, table.design
    if design is None or np.isinf(table.df):
        counts, equivalent, sign = oriented(plain, measure)
        return StandardDraws(Draws(counts, seed), equivalent, sign)
    design_cells = design.rows * table.size + design.columns
    # Cells with equal counts may differ in their design, so they are told apart by that too.
    sort_keys = plain + dependence_of(design, plain, design_cells).cell_units
    sources, equivalent, sign = _arrangement(sort_keys, measure)
    counts = plain.ravel()[sources]
    destinations = sources.ravel().argsort()
    dependence = dependence_of(design, counts, destinations[design_cells])
    return StandardDraws(SurveyDraws(counts, seed, dependence), equivalent, sign)


def _arrangement(sort_keys: Floats, measure: Measure) -> tuple[Ints, Measure, int]:
    """As ``oriented``, with the flat index that each cell came from, for the design to follow."""
    cells: Ints = np.arange(sort_keys.size).reshape(sort_keys.shape)
    flat = sort_keys.ravel()
    if measure.needs_order:
        ways = ordered_arrangements(cells, measure)
    else:
        ways = [(_categories_sorted(way, flat[way]), measure, 1) for way in (cells, cells.T)]
    return min(ways, key=lambda way: (flat[way[0]].tolist(), way[1].name))


def _categories_sorted(cells: Ints, sort_keys: Floats) -> Ints:
    """With the categories sorted by the keys in their own row and column."""
    order = sorted(range(len(cells)), key=category_keys(sort_keys).__getitem__)
    return cells[np.ix_(order, order)]
