"""How well the items of a sum hang together. ``values`` has a row an item, a column a subject."""

import numpy as np

from measures.result import Floats

_NO_VARIANCE = 1e-12
_AGAINST = -0.1
_CLEARLY = -1.645  # standard errors: one-sided, at 5%


def cronbach_alpha(values: Floats, weights: Floats) -> float | None:
    """Compute k / (k − 1) · (1 − Σ item variances / the sum's variance), if the sum varies."""
    if len(weights) < 2:
        return None
    covariance, items = np.cov(values, aweights=weights, ddof=0), len(values)
    if covariance.sum() < _NO_VARIANCE:
        return None
    return float(items / (items - 1) * (1 - covariance.trace() / covariance.sum()))


def running_against(occasions: list[Floats], weights: Floats, subjects: float) -> dict[int, float]:
    """Find the items whose correlation with the sum of the others is clearly negative.

    The occasions' covariances are pooled, so that change between them counts for nothing.
    """
    if len(weights) < 2:
        return {}
    covariance = np.sum([np.cov(x, aweights=weights, ddof=0) for x in occasions], axis=0)
    own = covariance.diagonal()
    with_rest = covariance.sum(axis=1) - own
    of_rest = covariance.sum() - 2 * with_rest - own
    correlations = with_rest / np.sqrt(np.maximum(own * of_rest, _NO_VARIANCE))
    limit = min(_AGAINST, _CLEARLY / np.sqrt(max(subjects - 1, 1)))
    return {k: r for k, r in enumerate(correlations.tolist()) if r < limit}
