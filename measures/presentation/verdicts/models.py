"""Which model describes a table, without contradicting what the other pages found."""

from collections.abc import Iterable

from measures.models import Fit
from measures.presentation.finding import Case, Evidence, Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.verdicts import rules
from measures.presentation.verdicts.table import circulation, pattern
from measures.table import Table

_WITHOUT_CIRCULATION = ("s", "ldps", "qs", "qi", "independence")  # all within quasi-symmetry


def preferred(table: Table, level: float) -> Finding | None:
    """Symmetry, unless the tests find asymmetry: the best of ten models is often best by chance.

    Otherwise the lowest AIC among the models left standing or, if none is, among all. There is no
    finding if no model can be tested.
    """
    fits, found = evidence.all_fits(table, level), pattern(table, level)
    symmetry = fits.fits["s"]
    if symmetry.df and not found.found:
        doubted = rules.rejects(symmetry.p_value, level)
        verdict = Evidence.MIXED if doubted else Evidence.UNCLEAR
        return Finding(Kind.MODEL, verdict, p_value=symmetry.p_value, names=("s",))
    ruled_out = {"s"} if found.found else set()
    if found.moved:
        ruled_out.add("mh")
    if table.size > 2 and circulation(table, level).clear:
        ruled_out.update(_WITHOUT_CIRCULATION)
    best = lowest_aic(one for one in standing(table, level) if one.model not in ruled_out)
    case = Case.PLAIN if best else Case.NONE_FITS
    best = best or lowest_aic(one for one in fits.results if one.df)
    if best is None:
        return None
    verdict = Evidence.CLEAR if found.found else Evidence.UNCLEAR
    return Finding(Kind.MODEL, verdict, p_value=best.p_value, names=(best.model,), case=case)


def standing(table: Table, level: float) -> list[Fit]:
    """The models that were tested, and that their own G² does not reject."""
    tested = (one for one in evidence.all_fits(table, level).results if one.df)
    return [one for one in tested if not rules.rejects(one.p_value, level)]


def lowest_aic(fits: Iterable[Fit]) -> Fit | None:
    return min(fits, key=lambda one: round(one.aic, 6), default=None)
