"""Two arms' ordered outcomes, as trials report them: win probability and common odds ratio."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from measures.inference.arguments import check_level
from measures.inference.delta import two_sided_p, z_value
from measures.models.solution import ConvergenceError
from measures.result import Floats, Result, one_row
from measures.significance.mirror_pairs import chi_squared_p
from measures.studies import cumulative_logits
from measures.studies.adjusted import TOO_SMALL, separate_groups, weighted_counts
from measures.studies.alignment import aligned, shared_notes
from measures.table import Table, TableLike
from measures.table.covariance import covariance, joint_df

NO_OVERLAP = (
    "Every subject of one group ended beyond every subject of the other, so the win probability "
    "is at its limit and has no interval."
)
NO_SPREAD = (
    "Everyone ended in one category, or the data do not otherwise show how much chance varies the "
    "result. It has no interval."
)
NOT_FINITE = (
    "The groups’ final categories do not overlap{among}, but perhaps in one that they share. The "
    "odds ratio has no finite estimate."
)
NOT_KNOWN = (
    "There is nothing to compare{among}: the groups do not meet, or everyone ended in "
    "one category. The odds ratio cannot be estimated."
)
NOT_CONVERGED = "The fit did not converge, so there is no estimate. Merge rare categories."
UNEQUAL_CUTS = (
    "The odds ratio plainly differs from one cut of the scale to another, so a common one is only "
    "a rough average. The win probability does not assume one."
)
THIN = (
    "There are few subjects for so many categories, so the odds ratio may be exaggerated and its "
    "interval too narrow."
)
_FEWEST = 10  # subjects in a group, below which a normal interval covers too seldom
_SUBJECTS_A_PARAMETER = 4
# The cuts plainly differ if the score test says so, and by enough to matter in a large trial.
_PLAIN_P, _PLAIN_RATIO = 0.01, 1.5


@dataclass(frozen=True, repr=False)
class Effect(Result):
    """An effect whose interval is found on the logarithm of its odds.

    Attributes
    ----------
    value : float
        Larger when the first group ends later on the scale, which may be the worse end.
    se : float
        Of a win probability itself, and of the logarithm of an odds ratio.
    low, high, level : float
        The limits, and their confidence level.
    p_value : float
        Two-sided, for no effect: a win probability of ½, or an odds ratio of 1.
    method : str
        How the interval was found.
    notes : tuple of str
        Cautions, and why any number is NaN.

    Examples
    --------
    >>> from measures import win_probability
    >>> win_probability([[10, 30], [0, 0]], [[20, 20], [0, 0]]).value
    0.625
    """

    value: float
    se: float
    low: float
    high: float
    p_value: float
    level: float
    method: str
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        return one_row(self)


def _without_interval(value: float, level: float, *notes: str) -> Effect:
    return Effect(value, math.nan, math.nan, math.nan, math.nan, level, "none", notes)


def win_probability(a: TableLike, b: TableLike, level: float = 0.95) -> Effect:
    """Estimate the chance that a subject of ``a`` ends later on the scale than one of ``b``.

    It is P(Y_a > Y_b) + ½ P(Y_a = Y_b), from the two column margins, so it does not adjust for
    the start.

    Parameters
    ----------
    a, b : Table or array_like
        Two separate groups with the same categories, ordered or two in number.
    level : float
        The confidence level.

    Returns
    -------
    Effect
        ``value``, ``se``, ``low``, ``high`` and ``p_value``.

    Notes
    -----
    The error is the delta method's, under any sampling design. The interval and the p-value are
    taken on the logit scale. A group of under ten gets no interval.

    Examples
    --------
    >>> from measures import load_dataset, win_probability
    >>> found = win_probability(load_dataset("insomnia-active"), load_dataset("insomnia-placebo"))
    >>> round(found.value, 3), round(found.se, 3)
    (0.385, 0.035)
    """
    level, tables = check_level(level), _two_arms(a, b, "The win probability")
    notes = shared_notes(tables)
    first, second = (table.proportions.sum(0) for table in tables)
    later = np.sign(np.subtract.outer(range(len(first)), range(len(second))))
    wins = (1 + later) / 2  # by the category of the subject of a, and of b
    # Wins less losses, pair by pair, so that equal margins give exactly ½.
    value = 0.5 + float(np.tril(np.outer(first, second) - np.outer(second, first)).sum()) / 2
    if len(met := np.unique(later[np.ix_(first > 0, second > 0)])) == 1:
        return _without_interval(
            (1 + int(met[0])) / 2, level, *notes, NO_OVERLAP if met[0] else NO_SPREAD
        )
    gradient = [
        np.broadcast_to(by_final / table.counts.sum(), table.counts.shape)
        for table, by_final in zip(tables, (wins @ second, first @ wins), strict=True)
    ]
    se, df = _error(tables, gradient)
    if reason := _why_no_interval(tables, se):
        return _without_interval(value, level, *notes, reason)
    centre, error = float(logit(value)), se / (value * (1 - value))
    low, high = expit(centre + np.array([-1, 1]) * z_value(level, df) * error).tolist()
    method = "delta method, on the logit scale"
    return Effect(value, se, low, high, two_sided_p(centre / error, df), level, method, notes)


def common_odds_ratio(
    a: TableLike, b: TableLike, level: float = 0.95, *, adjusted: bool = True
) -> Effect:
    """Estimate the odds of ending beyond any cut of the scale in ``a``, over those in ``b``.

    It is exp(β) in the proportional-odds model logit P(Y > j) = α_j + β·[group a] + γ_start.

    Parameters
    ----------
    a, b : Table or array_like
        Two separate groups with the same categories, ordered or two in number. Rows are the start.
    level : float
        The confidence level.
    adjusted : bool
        False leaves γ out, as for a trial with no baseline.

    Returns
    -------
    Effect
        ``value``, ``low``, ``high`` and ``p_value``. Where the groups do not overlap the value is 0
        or infinite, with no interval. A note cautions if the cuts plainly have different ratios.

    Notes
    -----
    The fit is by maximum likelihood, and the interval is Wald's for β, from the observed
    information. With a sampling design the likelihood is weighted and the error linearised. A group
    of under ten gets no interval.

    Examples
    --------
    >>> from measures import common_odds_ratio, load_dataset
    >>> found = common_odds_ratio(load_dataset("insomnia-active"), load_dataset("insomnia-placebo"))
    >>> round(found.value, 2), round(found.low, 2), round(found.high, 2)
    (0.4, 0.25, 0.65)
    """
    level, tables = check_level(level), _two_arms(a, b, "The common odds ratio")
    notes, every = shared_notes(tables), _by_start(tables, adjusted)
    in_use = np.ix_(every.any((1, 2)), every.any((0, 2)), every.any((0, 1)))
    counts = every[in_use]
    ways = cumulative_logits.unbounded_ways(counts) if counts.shape[2] > 1 else [1, -1]
    among = " among subjects who started alike" if counts.shape[1] > 1 else ""
    if len(ways) == 2:
        return _without_interval(math.nan, level, *notes, NOT_KNOWN.format(among=among))
    if ways:
        limit = math.inf if ways == [1] else 0.0
        return _without_interval(limit, level, *notes, NOT_FINITE.format(among=among))
    try:
        fit = cumulative_logits.fitted(counts)
    except ConvergenceError:
        return _without_interval(math.nan, level, *notes, NOT_CONVERGED)
    beta = round(float(fit.parameters[0]), 13)  # so that equal groups give exactly 1
    se, df, method = math.sqrt(fit.variance), math.inf, "Wald, on the log scale"
    if any(table.survey for table in tables):
        slopes = np.zeros_like(every)
        slopes[in_use] = fit.gradient
        gradient = [
            np.broadcast_to(own * cells.sum() / table.counts.sum(), table.counts.shape)
            for table, cells, own in zip(tables, every, slopes, strict=True)
        ]
        (se, df), method = _error(tables, gradient), "linearised, on the log scale"
    if reason := _why_no_interval(tables, se):
        return _without_interval(math.exp(beta), level, *notes, reason)
    low, high = np.exp(beta + np.array([-1, 1]) * z_value(level, df) * se).tolist()
    notes += _cautions(tables, counts, fit.parameters)
    return Effect(math.exp(beta), se, low, high, two_sided_p(beta / se, df), level, method, notes)


def odds_ratios_by_cut(a: TableLike, b: TableLike, *, adjusted: bool = True) -> Floats:
    """Give Mantel and Haenszel's odds ratio of ending beyond each cut, within the starts."""
    return _by_cut(_by_start(_two_arms(a, b, "The odds ratio"), adjusted))


@np.errstate(divide="ignore", invalid="ignore")
def _by_cut(counts: Floats) -> Floats:
    counts = counts[:, counts.any((0, 2))]
    within, beyond = counts.cumsum(2)[..., :-1], counts[..., ::-1].cumsum(2)[..., -2::-1]
    sizes = counts.sum((0, 2))[:, None]
    return (beyond[0] * within[1] / sizes).sum(0) / (within[0] * beyond[1] / sizes).sum(0)


def _two_arms(a: TableLike, b: TableLike, purpose: str) -> list[Table]:
    return separate_groups(aligned([a, b], purpose), purpose)


def _by_start(tables: Sequence[Table], adjusted: bool) -> Floats:
    """Give the counts by group, start and end. Unadjusted, everyone has one start."""
    counts = weighted_counts(tables)
    return counts if adjusted else counts.sum(1, keepdims=True)


def _error(tables: Sequence[Table], gradient: Sequence[Floats]) -> tuple[float, float]:
    """Give the delta method's error and its degrees of freedom, from the slopes in each table."""
    terms = [(table, own[None]) for table, own in zip(tables, gradient, strict=True)]
    apart = [covariance([term]).item() for term in terms]
    return math.sqrt(max(covariance(terms).item(), 0)), joint_df(tables, apart)


def _why_no_interval(tables: Sequence[Table], se: float) -> str:
    if min(table.n or 0 for table in tables) < _FEWEST:
        return TOO_SMALL
    return NO_SPREAD if se < 1e-6 / sum(table.n or 0 for table in tables) else ""


def _cautions(tables: Sequence[Table], counts: Floats, parameters: Floats) -> tuple[str, ...]:
    """Hold the fit against the data, which for a survey count as their effective size."""
    size = sum(table.effective_n or 0 for table in tables)
    cautions = (THIN,) if size < _SUBJECTS_A_PARAMETER * len(parameters) else ()
    ratios = _by_cut(counts)
    ratios = ratios[~np.isnan(ratios)]
    if len(ratios) < 2 or ratios.max() <= _PLAIN_RATIO * ratios.min():
        return cautions
    statistic = cumulative_logits.unequal_cuts(counts * size / counts.sum(), parameters)
    unequal = chi_squared_p(statistic, counts.shape[2] - 2) < _PLAIN_P
    return (*cautions, UNEQUAL_CUTS) if unequal else cautions
