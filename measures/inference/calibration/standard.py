"""What a calibration draws from: the table in a standard arrangement, with its design."""

from typing import NamedTuple

import numpy as np

from measures.definitions import MEASURES, Measure
from measures.inference.calibration.dependence import dependence_of
from measures.inference.calibration.draws import Draws
from measures.inference.calibration.survey_draws import SurveyDraws
from measures.inference.effective import effective
from measures.inference.orientation import oriented
from measures.result import Floats
from measures.table import Table
from measures.table.sample import Ints


class Standard(NamedTuple):
    """``sign`` times this measure of the draws' counts is the original measure of the table."""

    draws: Draws
    measure: Measure
    sign: int


def standard(table: Table, measure: Measure, seed: int) -> Standard:
    """A stated design effect needs no more than its effective size. Other surveys do."""
    plain, design = effective(table).counts, table.design
    if design is None or np.isinf(table.df):
        counts, turned, sign = oriented(plain, measure)
        return Standard(Draws(counts, seed), turned, sign)
    own = design.rows * table.size + design.columns
    marks = plain + dependence_of(design, plain, own).cell_units
    cells, turned, sign = _arrangement(marks, measure)
    counts = plain.ravel()[cells]
    dependence = dependence_of(design, counts, cells.ravel().argsort()[own])
    return Standard(SurveyDraws(counts, seed, dependence), turned, sign)


def _arrangement(marks: Floats, measure: Measure) -> tuple[Ints, Measure, int]:
    """As ``oriented``, but it gives the flat index that each cell came from, for the design to
    follow. ``marks`` tell cells apart by their design too, since equal counts may differ in that.
    """
    cells: Ints = np.arange(marks.size).reshape(marks.shape)
    if measure.needs_order:
        mirror, flip = MEASURES[measure.mirror or measure.name], -1 if measure.signed else 1
        back = cells[::-1, ::-1]
        ways = [(cells, measure, 1), (cells.T, measure, flip)]
        ways += [(back, mirror, flip), (back.T, mirror, 1)]
    else:
        ways = [(_by_marks(way, marks.ravel()[way]), measure, 1) for way in (cells, cells.T)]
    return min(ways, key=lambda way: (marks.ravel()[way[0]].tolist(), way[1].name))


def _by_marks(cells: Ints, marks: Floats) -> Ints:
    """With the categories sorted by the marks in their own row and column."""
    out, into = marks.tolist(), marks.T.tolist()
    keys = [(out[k][k], sorted(zip(out[k], into[k], strict=True))) for k in range(len(marks))]
    order = sorted(range(len(marks)), key=keys.__getitem__)
    return cells[np.ix_(order, order)]
