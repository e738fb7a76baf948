"""How many subjects a table's cells stand for: they may be counts, shares or weighted counts."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from measures.errors import TableError
from measures.result import Floats
from measures.table import checks
from measures.table.design import Design


class SizedCells(NamedTuple):
    """``n`` is None if the cells are shares. ``notes`` say what was done to them."""

    cells: Floats
    n: float | None
    design: Design | None
    notes: tuple[str, ...]


def sized(
    cells: Floats,
    *,
    n: float | None,
    shares: bool | None,
    design_effect: float | None,
    design: Design | None,
) -> SizedCells:
    """The cells and their sample size, given these arguments of ``Table``."""
    notes: tuple[str, ...] = ()
    if n is not None:
        cells, notes = _scaled(cells, checks.checked_n(n), shares or design_effect is not None)
    elif design_effect is not None and (shares or not checks.is_whole(cells)):
        raise TableError("A design effect needs the number of subjects too. Give n.")
    if design_effect is not None:
        design = Design.stated(cells, design_effect)
    if design and not design.fits(cells):
        raise TableError("The sampling design is not that of these counts. Read the data again.")
    if n is not None or design:
        shares = False
    elif shares is None:
        shares = checks.look_like_shares(cells)
    return SizedCells(cells, None if shares else _subjects(cells, design), design, notes)


def _subjects(cells: Floats, design: Design | None) -> float:
    """An int where it is whole. Rounding takes away what rescaling left in the last digits."""
    total = round(design.n if design else float(cells.sum()), 9)
    return int(total) if total.is_integer() else total


def _scaled(cells: Floats, n: float, shares: bool | None) -> tuple[Floats, tuple[str, ...]]:
    total = float(cells.sum())
    if abs(total - n) <= 1e-12 * n:
        return cells, ()
    whole_percentages = abs(total - 100) <= len(cells)
    if not total or (checks.is_whole(cells) and not (shares or whole_percentages or total == 1)):
        raise TableError(
            f"The counts add up to {total:g}, but n is {n:g}. Leave n out for a table of counts; "
            "it is only for proportions, percentages and weighted counts."
        )
    scaled = cells * (n / total)
    nearest = np.rint(scaled)
    note = f"The cells, which added up to {total:.6g}, were rescaled to add up to n = {n:.15g}."
    return nearest if np.allclose(scaled, nearest, rtol=1e-12, atol=0) else scaled, (note,)


def without_design(design: Design, n: float | None, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of ``Table`` to change, once the counts are not those that gave the design.

    ``n`` is the sample size so far.
    """
    notes = list(arguments["notes"])
    if design.df is None:  # a simple sample, whose design only links its waves
        notes.append("A count was changed, so the table is no longer linked to its other waves.")
        return {"design": None, "notes": notes}
    effect = design.n / design.effective_n
    if design.df != np.inf:  # otherwise it was only a stated effect, and nothing is lost
        notes.append(
            "A count was changed, so of the sampling design only the number of subjects and an "
            f"overall design effect of {effect:.3g} are kept."
        )
    return {"design": None, "n": arguments.get("n") or n, "design_effect": effect, "notes": notes}
