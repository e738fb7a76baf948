"""Which of a measure's pairs are out of balance by more than chance."""

import numpy as np
from scipy.special import ndtr

from measures.definitions import MEASURES, Measure
from measures.definitions.triples import Triples, triple_corners
from measures.inference.effective import effective, excess, student
from measures.result import Floats
from measures.significance.flips import sign_test
from measures.significance.pairs import off_diagonal
from measures.table import Table


def imbalance_p_values(table: Table, measure: Measure) -> Floats:
    """One for each row of ``drivers``, multiplied by the number of pairs in use (Bonferroni).

    A triple gets the Wald test of its log ratio, with ½ added to each cell. Any other pair sets two
    separate groups of movers against each other, and gets the sign test.
    """
    # Any one pair may have a larger design effect than the effective table allows for.
    cautious = effective(table).counts / _worst_effect(table)
    pairs = measure.pairs[0]
    a, b, _ = pairs.masses(off_diagonal(cautious))
    if isinstance(pairs, Triples):
        i, j, k = triple_corners(table.size)
        start, end = np.array([i, j, k]), np.array([j, k, i])
        there, back = cautious[start, end] + 0.5, cautious[end, start] + 0.5
        p = 2 * ndtr(-np.abs(np.log(there / back).sum(0)) / np.sqrt((1 / there + 1 / back).sum(0)))
    else:
        p = np.array(list(map(sign_test, a + b, a - b)))
    tests = 1 if table.size == 2 else np.count_nonzero(a + b)
    return np.where(a + b > 0, np.minimum(p * tests, 1), 1.0)


def _worst_effect(table: Table) -> float:
    if not table.survey:
        return 1.0
    worst = max(excess(table, MEASURES[name]) for name in ("s", "mh"))
    return (worst * float(student(2.5, table.df)) / 2.5) ** 2
