"""One asymmetry model in several tables, with parameters common to them or separate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_seed
from measures.models import fit, logits
from measures.models.solution import deviances
from measures.result import Floats, Result
from measures.significance.adjustment import at_subjects, f_p_value, whitener
from measures.significance.pairs import Pairs, filled_pairs, small_counts
from measures.significance.results import Route
from measures.studies import outcome
from measures.studies.alignment import aligned, shared_notes
from measures.table import Table, TableLike
from measures.table.covariance import are_simple, covariance

_LOGITS = {"cs": logits.conditional, "ldps": logits.linear_diagonals, "qs": logits.quasi}
JOINT_MODELS = tuple(_LOGITS)
ADJUSTED = (
    "Both values of G² are divided by the design effect of their difference, which alone is tested."
)


class Deviance(NamedTuple):
    g2: float
    df: int


@dataclass(frozen=True, repr=False)
class JointFit(Result):
    """``p_value`` tests equal asymmetry, by the difference in G², assuming that the model holds."""

    model: str
    title: str
    common: Deviance
    separate: Deviance
    statistic: float
    df: int
    p_value: float
    method: str
    f: tuple[float, ...]
    notes: tuple[str, ...]
    route: Route = field(default=Route.CHI_SQUARED, kw_only=True)

    def to_frame(self) -> pd.DataFrame:
        rows = [("common", *self.common, np.nan), ("separate", *self.separate, np.nan)]
        rows += [("difference", self.statistic, self.df, self.p_value)]
        return pd.DataFrame(rows, columns=["parameters", "g2", "df", "p_value"])


def fit_joint(
    tables: Iterable[TableLike], model: str, *, seed: int = 0, exact: bool | None = None
) -> JointFit:
    """Fit one of ``JOINT_MODELS`` to all the tables. ``exact`` is as in ``run_joint_test``."""
    if not isinstance(model, str) or model not in JOINT_MODELS:
        raise TableError(
            f"There is no joint model “{model}”. Choose one of: {', '.join(JOINT_MODELS)}."
        )
    check_seed(seed)
    given = aligned(tables, "A joint model")
    listed = [at_subjects(table) for table in given]
    each = [fit(table.replace(design=None, shares=False), model) for table in listed]
    # With common parameters the likelihood is that of the tables added together.
    pooled = listed[0].replace(counts=sum(x.counts for x in listed), design=None, shares=False)
    joint, pairs = fit(pooled, model), filled_pairs(pooled.counts)
    up = joint.fitted[pairs.first, pairs.second] / pairs.totals
    above = np.array([table.counts[pairs.first, pairs.second] for table in listed])
    below = np.array([table.counts[pairs.second, pairs.first] for table in listed])
    totals = above + below
    down = joint.fitted[pairs.second, pairs.first] / pairs.totals
    g2 = float((deviances(above, totals * up) + deviances(below, totals * down)).sum())
    common = Deviance(g2, int((totals > 0).sum()) - len(up) + joint.df)
    separate = Deviance(sum(one.g2 for one in each), sum(one.df for one in each))
    found = outcome.chi_squared(max(g2 - separate.g2, 0.0), common.df - separate.df)
    small = any(map(small_counts, given))
    design = _LOGITS[model](pooled, pairs).matrix
    if found.df and not are_simple(listed):
        if exact:
            raise TableError(outcome.NO_PERMUTATION)
        terms = list(zip(listed, _contrasts(listed, pairs, design, up, totals), strict=True))
        simple, found = (
            found,
            outcome.rao_scott(found, covariance(terms), covariance(terms, simple=True), listed),
        )
        shrink = found.statistic / simple.statistic if simple.statistic else 1.0
        score = float(_scores(above[None], totals, design, up)[0])
        if small and score < simple.statistic:  # G² rejects too often among small counts
            f = (found.f[0] * score / simple.statistic, found.f[1], found.f[2])
            found = found._replace(f=f, p_value=f_p_value(*f))
        common, separate = (Deviance(x.g2 * shrink, x.df) for x in (common, separate))
        found = found.noting(ADJUSTED).noting(outcome.ROUGH, small)
    else:
        draws = outcome.draws_for(2 * above.size) * outcome.can_deal(listed)
        found = outcome.with_permutations(
            found, small, exact, draws, lambda n: _permuted(above, totals, design, up, seed, n)
        )
    notes = shared_notes(given) + found.notes
    return JointFit(model, joint.title, common, separate, *found[:5], notes, route=found.route)


def _information(design: Floats, up: Floats, totals: Floats) -> Floats:
    """By table."""
    return np.einsum("pa,kp,pb->kab", design, totals * up * (1 - up), design, optimize=True)


def _contrasts(
    tables: Sequence[Table], pairs: Pairs, design: Floats, up: Floats, totals: Floats
) -> list[Floats]:
    """Each table's score for the parameters, less its part in the common estimate."""
    outcome.check_contrasts(len(tables) * design.shape[1])
    information = _information(design, up, totals)
    parts = information @ np.linalg.pinv(information.sum(0), hermitian=True)
    scores = np.zeros((design.shape[1], *tables[0].counts.shape))
    scores[:, pairs.first, pairs.second] = design.T * (1 - up)
    scores[:, pairs.second, pairs.first] = -design.T * up
    own = np.eye(len(tables))[:, :, None, None] * np.eye(design.shape[1])
    return [np.tensordot(np.concatenate(x - parts), scores, 1) for x in own]


def _permuted(
    above: Floats, totals: Floats, design: Floats, up: Floats, seed: int, draws: int
) -> tuple[float, Floats]:
    """Within each pair of cells, the directions of the moves are dealt among the tables.

    The score statistic orders the results, so that no model has to be fitted again.
    """
    rng, order = np.random.default_rng(seed), np.lexsort(np.hstack([above, totals]).T)
    above, totals = above[order], totals[order]
    ways = np.stack([above, totals - above], axis=-1).swapaxes(0, 1)
    drawn = np.stack([outcome.dealt(pair, draws, rng)[..., 0] for pair in ways], axis=-1)
    values = _scores(np.concatenate([above[None], drawn]), totals, design, up)
    return float(values[0]), values[1:]


def _scores(above: Floats, totals: Floats, design: Floats, up: Floats) -> Floats:
    """The score statistic for equal parameters, for a stack of counts (draws, tables, pairs)."""
    scores = (above - totals * up) @ design
    roots = map(whitener, _information(design, up, totals))
    return np.sum([((scores[:, k] @ root) ** 2).sum(1) for k, root in enumerate(roots)], axis=0)
