"""Which model describes a table, without contradicting what the other pages found."""

from collections.abc import Iterable, Sequence

from measures.models import Fit
from measures.models.catalogue import NESTING
from measures.presentation.finding import Case, Evidence, Finding, Kind
from measures.presentation.results import evidence
from measures.presentation.verdicts import rules
from measures.presentation.verdicts.table import circulation, pattern
from measures.significance.mirror_pairs import chi_squared_p
from measures.table import Table
from measures.table.values import is_score, values_of

_WITHOUT_CIRCULATION = ("s", "ldps", "qs", "qi", "independence")  # all within quasi-symmetry


def preferred(table: Table, level: float) -> Finding:
    """The model to describe the table by.

    It is symmetry unless the tests find asymmetry: the best of ten models is often best by chance.
    Otherwise it has the lowest AIC among the models left standing or, if none is, among those that
    no finding rules out. GQS fixes one number and leaves the rest of the table free, so it is no
    pattern and is never chosen.
    """
    fits, asymmetric = evidence.all_fits(table, level), pattern(table, level).any_clear
    symmetry = fits.fits["s"]
    if not symmetry.df:  # nobody moved
        return Finding(Kind.MODEL, Evidence.UNCLEAR, names=("s",), case=Case.TOO_FEW)
    if not asymmetric:
        doubted = rules.rejects(symmetry.p_value, level)
        verdict = Evidence.MIXED if doubted else Evidence.UNCLEAR
        return Finding(Kind.MODEL, verdict, p_value=symmetry.p_value, names=("s",))
    ruled_out = _ruled_out(table, level)
    left = [one for one in standing(table, level) if one.model not in ruled_out]
    passed_over = {"gqs"}
    if any(one.model == "qs" for one in left):  # EQS adds a circulation that nothing has shown
        passed_over.add("eqs")
    best = lowest_aic(one for one in left if one.model not in passed_over)
    case = Case.PLAIN if best else Case.NONE_FITS
    possible = (one for one in fits.results if one.df and one.model not in {"gqs", *ruled_out})
    best = best or lowest_aic(possible) or symmetry
    return Finding(Kind.MODEL, Evidence.CLEAR, p_value=best.p_value, names=(best.model,), case=case)


def standing(table: Table, level: float) -> list[Fit]:
    """The models that were tested, and that their own G² does not reject."""
    tested = (one for one in evidence.all_fits(table, level).results if one.df)
    return [one for one in tested if not rules.rejects(one.p_value, level)]


def lone_rejections(table: Table, fits: Sequence[Fit], level: float) -> list[Finding]:
    """Models that are rejected while a special case is not, which cannot both be right.

    It happens when the wider model fits hardly better, and is judged on fewer degrees of freedom.
    The finding is clear only if the other pages' findings rule the special case out as well.
    """
    p_values = {one.model: one.p_value for one in fits if one.df}
    rejected = {name for name, p_value in p_values.items() if rules.rejects(p_value, level)}
    by_model: dict[str, Finding] = {}
    for special, wider in NESTING:
        if wider in rejected and special in p_values.keys() - rejected:
            verdict = Evidence.CLEAR if special in _ruled_out(table, level) else Evidence.MIXED
            by_model[wider] = Finding(
                Kind.LONE_REJECTION, verdict, p_value=p_values[wider], names=(wider, special)
            )
    return list(by_model.values())


def _ruled_out(table: Table, level: float) -> set[str]:
    """The models that a finding on another page counts against."""
    findings = pattern(table, level)
    names = {"s"} if findings.any_clear else set()
    if findings.moved:
        names.add("mh")
    if table.size > 2 and circulation(table, level).clear:
        names.update(_WITHOUT_CIRCULATION)
    if is_score(table) and _are_correlated(table, level):
        names.update(("independence", "qi"))
    return names


def _are_correlated(table: Table, level: float) -> bool:
    """Test the two scores' correlation r by M² = (n − 1) r², on 1 df.

    A score's table is mostly empty, and G² then finds no fault with independence however closely
    the scores are tied.
    """
    shares, values = table.proportions, values_of(table)
    rows, columns = (values - shares.sum(axis) @ values for axis in (1, 0))
    variances = (shares.sum(1) @ rows**2) * (shares.sum(0) @ columns**2)
    r_squared = (rows @ shares @ columns) ** 2 / variances if variances else 0.0
    return rules.rejects(chi_squared_p(max((table.effective_n or 1) - 1, 0) * r_squared, 1), level)


def lowest_aic(fits: Iterable[Fit]) -> Fit | None:
    """The fit with the lowest AIC. Of those that differ only by rounding, it is the first."""
    return min(fits, key=lambda one: round(one.aic, 6), default=None)
