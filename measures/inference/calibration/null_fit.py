"""The table nearest the data in which every pair of a measure balances.

This is the fit of docs/intervals.md, "Arithmetic means", step 1.
"""

import numpy as np
from scipy.special import expit

from measures.definitions import Measure
from measures.definitions.pairs import CELLS, CORNERS
from measures.definitions.scores import disagreement
from measures.definitions.triples import Triples
from measures.inference.change import move_signs
from measures.result import Floats

# Numerical: Newton's method changes no logit by more than _LONGEST_STEP at a time, and stops when a
# step gains less than _SETTLED in log likelihood.
_LONGEST_STEP = 1.5
_SETTLED = 1e-8
_MOST_STEPS = 80


def null_model(measure: Measure) -> str:
    """Which of ``s``, ``mh``, ``qs`` and ``eqs`` makes every score of the measure 0."""
    if isinstance(measure.pairs[0], Triples):
        return "eqs" if measure.score is disagreement else "qs"
    return "s" if measure.pairs[0] in (CELLS, CORNERS) else "mh"


def degrees_of_freedom(model: str, totals: Floats) -> int:
    """Roughly how many ways the data can depart from the model, given the totals n_ij + n_ji."""
    pairs, shifts = int(np.count_nonzero(totals)) // 2, len(totals) - 1
    by_model = {"s": pairs, "mh": shifts, "qs": pairs - shifts, "eqs": pairs - shifts - 1}
    return max(1, by_model[model])


def null_logits(model: str, totals: Floats, logits: Floats) -> Floats:
    """log(p_ij / p_ji) under the model, for data with these logits and totals n_ij + n_ji > 0."""
    if model == "s":
        return np.zeros_like(logits)
    if model == "mh":  # from the data, until each category loses as many as it gains
        return _match(totals, logits, totals / 2, extended=False)
    # From symmetry, until each category loses as many as in the data: the likelihood equations.
    return _match(totals, np.zeros_like(logits), totals * expit(logits), extended=model == "eqs")


def _match(totals: Floats, logits: Floats, target: Floats, *, extended: bool) -> Floats:
    """Add α_i − α_j to the logits until the rows add up as those of ``target`` do (Newton).

    If ``extended``, also add γ above the diagonal until the cells there add up as the target's.
    """
    upper = move_signs(len(totals)) if extended else np.zeros_like(totals)
    for _ in range(_MOST_STEPS):
        shares = expit(logits)
        weight, residual = totals * shares * shares.T, target - totals * shares
        hessian = np.diag(np.append(weight.sum(1), (weight * upper**2).sum() / 2))
        hessian[:-1, :-1] -= weight
        hessian[-1, :-1] = hessian[:-1, -1] = (weight * upper).sum(1)
        slope = np.append(residual.sum(1), (residual * upper).sum() / 2)
        solution = np.linalg.lstsq(hessian, slope, rcond=1e-14)[0]
        step = solution[:-1, None] - solution[:-1] + solution[-1] * upper
        logits = logits + step / max(1.0, np.abs(step).max() / _LONGEST_STEP)
        if slope @ solution < _SETTLED:
            break
    return logits
