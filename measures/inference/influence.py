"""A measure with each category removed in turn."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from measures.definitions import Measure, get_measure, gradients
from measures.errors import TableError
from measures.inference import arguments
from measures.inference.calibration.calibrate import BELOW_NOTE, CONSTANT_NOTE
from measures.inference.calibration.curves import curves
from measures.inference.calibration.effort import Progress, part_of
from measures.inference.calibration.limits import is_constant
from measures.inference.calibration.paths import with_unseen
from measures.inference.delta import covariance, z_value
from measures.inference.difference import CalibratedGap, WaldGap, bias_notes
from measures.inference.effective import effective
from measures.inference.estimate import estimate
from measures.result import Floats
from measures.table import Table, TableLike, as_table
from measures.table.covariance import variance

_COLUMNS = "category value se low high full change change_se change_low change_high note change_p"


def leave_one_out(
    table: TableLike,
    measure: str,
    lam: float = 0.0,
    *,
    level: float = 0.95,
    interval: str = "wald",
    seed: int = 0,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """One row a removed category, with the measure's ``value`` and its ``change`` from ``full``.

    The change's error and interval allow for the two estimates sharing data. ``most_influential``
    marks the category whose removal brings the measure nearest to 0, if any brings it nearer.
    """
    table, definition = as_table(table), get_measure(measure)
    arguments.check_interval(interval)
    arguments.check_seed(seed)
    full = estimate(table, measure, lam, level=level)
    needed = definition.pairs[0].min_size + 1
    if table.size < needed:
        raise TableError(
            f"Leaving a category out of “{definition.title}” needs at least {needed} categories, "
            f"and this table has {table.size}. "
            + ("Choose another measure." if table.size > 2 else "With two, both matter alike.")
        )
    lams, rests = np.array([full.lam]), [table.drop(k) for k in range(table.size)]
    calibrated = [
        curves(one, [definition], lams, seed, part_of(progress, k, table.size + 1))[measure][0]
        for k, one in enumerate([*rests, table])
        if interval == "calibrated"
    ]
    errors = change_errors(table, definition, lams)[:, 0]
    shared = correlations(table, definition, lams)[:, 0] if calibrated else np.empty(0)
    rows = []
    for k, (label, rest) in enumerate(zip(table.labels, rests, strict=True)):
        part = estimate(rest, measure, lam, level=level)
        known = not np.isnan(part.se + full.se) and errors[k] > 1e-9 * full.se
        wald = WaldGap(part.value - full.value, errors[k] if known else np.nan, table.df)
        gap: WaldGap | CalibratedGap = wald
        low, high = part.low, part.high
        notes = [note for note in part.notes if note not in rest.notes]
        if calibrated:
            gap = CalibratedGap(calibrated[k], calibrated[-1], shared[k], nested=True)
            low, high = calibrated[k](z_value(level) * np.array([-1, 1]))
            notes += [CONSTANT_NOTE] * is_constant(definition, rest)
            notes += [BELOW_NOTE] * bool(high < part.value * (1 - 1e-9) and not definition.signed)
        changes = (full.value, wald.value, wald.se, *gap.limits(level))
        rows.append(
            (label, part.value, part.se, low, high, *changes, " ".join(notes), gap.p_value())
        )
    frame = pd.DataFrame(rows, columns=_COLUMNS.split())
    distance = frame["value"].abs()
    nearest = np.isclose(distance, distance.min(), rtol=1e-9, atol=0)
    frame.insert(10, "most_influential", nearest & (distance < abs(full.value) * (1 - 1e-9)))
    for k in np.flatnonzero(frame["most_influential"] & (interval == "wald")).tolist():
        limits = frame.loc[k, ["change_low", "change_high"]]
        doubts = bias_notes(rests[k], table, definition, full.lam, *limits)
        frame.loc[k, "note"] = " ".join([frame["note"][k], *doubts]).strip()
    frame.attrs = {"measure": measure, "level": level, "method": interval, "notes": full.notes}
    return frame


def _slopes(counts: Floats, measure: Measure, lams: Floats) -> Iterator[tuple[Floats, Floats]]:
    """For each category, the gradients by all the cells of the measure without it and with it."""
    whole = gradients(measure, counts, lams)[1]
    for k in range(len(counts)):
        kept, part = np.delete(np.arange(len(counts)), k), np.zeros_like(whole)
        part[:, kept[:, None], kept] = gradients(measure, counts[np.ix_(kept, kept)], lams)[1]
        yield part, whole


def change_errors(table: Table, measure: Measure, lams: Floats) -> Floats:
    """The delta-method error of each category's change, at each λ."""
    changes = (part - whole for part, whole in _slopes(table.counts, measure, lams))
    return np.sqrt([variance(table, change) for change in changes])


@np.errstate(divide="ignore", invalid="ignore")
def correlations(table: Table, measure: Measure, lams: Floats) -> Floats:
    """Of the estimates without each category and with it, at each λ; 0 where there is no slope."""
    cells = with_unseen(effective(table).counts)
    found = [
        covariance(cells, part, whole)
        / np.sqrt(covariance(cells, part, part) * covariance(cells, whole, whole))
        for part, whole in _slopes(cells, measure, lams)
    ]
    if np.isfinite(table.df):  # the design may tie the two less closely
        own = [
            (variance(table, a + b) - variance(table, a - b))
            / 4
            / np.sqrt(variance(table, a) * variance(table, b))
            for a, b in _slopes(table.counts, measure, lams)
        ]
        return np.clip(np.nan_to_num(np.fmin(found, own)), -1, 1)
    return np.clip(np.nan_to_num(found), -1, 1)
