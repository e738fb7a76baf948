"""Independence, everywhere or only off the diagonal."""

import numpy as np

from measures.models.likelihoods import Poisson
from measures.models.linear import fit_linear, independent_columns, with_design
from measures.models.solution import Solution, deviances
from measures.models.wording import Ratio, describe
from measures.result import Floats
from measures.significance.mirror_pairs import in_use, off_diagonal, reachable
from measures.table import Table


def everywhere(table: Table, level: float) -> Solution:
    """m_ij = n_i· n_·j / n."""
    rows, columns = table.counts.sum(axis=1), table.counts.sum(axis=0)
    fitted = np.outer(rows, columns / rows.sum())
    df = int((np.count_nonzero(rows) - 1) * (np.count_nonzero(columns) - 1))
    return Solution(fitted, float(deviances(table.counts, fitted).sum()), df)


def among_movers(table: Table, level: float) -> Solution:
    """log m_ij = u_i − v_j, with one more term for each diagonal cell."""
    used = in_use(table.counts)
    counts, size = table.counts[np.ix_(used, used)], len(used)
    row, column = np.divmod(np.arange(size**2), size)
    identity = np.eye(size)
    design = np.hstack([identity[row], -identity[column], identity[row] * identity[column]])
    fit = fit_linear(Poisson(counts.ravel()), design, _directions(counts))
    fitted = np.zeros_like(table.counts)
    fitted[used[row[fit.face]], used[column[fit.face]]] = np.exp(fit.eta)
    np.fill_diagonal(fitted, table.counts.diagonal())
    moves = off_diagonal(counts)
    informed = (moves.sum(axis=1)[row] > 0) & (moves.sum(axis=0)[column] > 0) & (row != column)
    df = int(informed.sum()) - len(independent_columns(design[informed]))
    other = "the pattern among those who move would predict"
    wanted = [
        Ratio(2 * size + k, f"Staying in {label}", f"staying in “{label}”", other)
        for k, label in enumerate(table.labels[i] for i in used)
        if table.about.kind != "flows"
    ]

    def scores(influence: Floats) -> Floats:
        found = np.zeros((len(influence), table.size, table.size))
        found[:, used[row[fit.face]], used[column[fit.face]]] = influence
        return found

    fit = with_design(fit, table, level, scores)
    parameters, notes = describe(fit, wanted, level) if wanted else ((), ())
    return Solution(fitted, fit.g2, df, parameters, notes)


def _directions(counts: Floats) -> Floats:
    """No cell may grow (u_i ≤ v_j) and no observed one shrink: raise all that one node reaches."""
    size = len(counts)
    none, identity = np.zeros((size, size)), np.eye(size)
    must_follow = np.block([[none, 1 - identity], [off_diagonal(counts).T, none]]) > 0
    raised = reachable(must_follow).astype(float)
    keeping_diagonal = np.hstack([raised, raised[:, size:] - raised[:, :size]])
    return np.vstack([keeping_diagonal, np.hstack([none, none, -identity])])
