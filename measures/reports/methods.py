"""What was done for these tables, in words that can go into a paper, and where they came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from measures.datasets import describe_dataset, list_datasets, load_dataset
from measures.definitions import MEASURES
from measures.models import MODELS
from measures.presentation.blocks import Text
from measures.presentation.results import evidence
from measures.presentation.results.study import dependence, sampling
from measures.presentation.results.view import View
from measures.presentation.wording import count, level_text, listed, quoted
from measures.presentation.wording.papers import PAPERS, credit
from measures.presentation.wording.vocabulary import Words
from measures.reports.analyses import Analysis
from measures.reports.document import Part, Reference
from measures.reports.references import cited
from measures.significance import TestResult
from measures.table import Table

_TESTS = {
    "bowker": "Bowker’s test of symmetry (Bowker, 1948)",
    "mcnemar": "McNemar’s test",
    "stuart-maxwell": "the Stuart–Maxwell test of marginal homogeneity (Stuart, 1955)",
    "bhapkar": "Bhapkar’s test of marginal homogeneity (Bhapkar, 1966)",
    "marginal-trend": "a test for a trend between the margins",
}
_MODEL_SOURCES = {"qs": "Bishop et al., 1975", "cs": "McCullagh, 1978", "ldps": "Agresti, 1983"}
_JOINT = {
    "Groups": "Groups were compared by Wald’s test that each category’s change in share is the "
    "same in all, by the generalised Cochran–Mantel–Haenszel test with the rows as strata, and by "
    "the difference in G² between common and separate asymmetry parameters. Pairwise differences "
    "have Bonferroni intervals and Holm-adjusted p-values. Small counts have permutation p-values, "
    "and surveys Rao and Scott’s correction, where the results say so.",
    "Waves": "Waves were compared by Madansky’s test of equal margins, or for a survey by a "
    "Rao–Scott test, on the subjects who were seen at every wave. Differences between steps allow "
    "for the subjects that they share.",
}


def settings(view: View, found: Sequence[Analysis]) -> str:
    slow = ", or Wald where marked" * any(analysis.caution for analysis in found)
    intervals = f"{view.method}s{slow}; tests at the {level_text(1 - view.level)} level"
    if not any(table.n for table in view.tables):
        intervals = "no intervals or tests, for want of a sample size"
    return f"An Offdiagonal report. Settings: λ = {count(view.lam)}; {intervals}."


def description(table: Table) -> str:
    kind = "ordered" if table.ordered else "unordered (nominal)"
    size = "proportions, with no sample size" if table.n is None else f"N = {count(table.n)}"
    size, (rows, columns) = sampling(table) or size, Words(table).variables
    return f"The table sets {rows} against {columns} in {table.size} {kind} categories ({size})."


def sources(table: Table) -> list[str]:
    """Where a shipped table comes from, as long as its counts and labels are unchanged."""
    for name in list_datasets():
        shipped = load_dataset(name)
        if shipped.labels == table.labels and (shipped.counts == table.counts).all():
            return [credit(describe_dataset(name))]
    return []


def parts(view: View, found: Sequence[Analysis]) -> list[Part]:
    """The methods, and the references for them and for the data."""
    tables = [table for table in view.tables if table.counts.any()]
    sampled = [table for table in tables if table.n]
    paragraphs = [" ".join(_measures(view, tables))] if tables else []
    if sampled:
        paragraphs += [" ".join(_intervals(view, sampled, found)), " ".join(_tests(view, sampled))]
    paragraphs += [_JOINT[one.topic.name] for one in found if not one.own]
    origins = [source for table in view.tables for source in sources(table)]
    return [
        Part("Methods", "Methods", tuple(map(Text, paragraphs))),
        Part("References", "References", tuple(map(Reference, cited(str(paragraphs + origins))))),
    ]


def _scope(view: View, tables: Sequence[Table]) -> str:
    """Names the tables, unless they are all of them."""
    names = listed((quoted(table.name) for table in tables), len(tables))
    return "" if len(tables) == len(view.tables) else f" for {names}"


def _measures(view: View, tables: Sequence[Table]) -> Iterator[str]:
    def where(check: Callable[[Table], object]) -> list[Table]:
        return [table for table in tables if check(table)]

    yield (
        "The analysis was made with Offdiagonal. Departures from symmetry (Tomizawa et al., 1998) "
        "and from marginal homogeneity (Tomizawa and Makii, 2001) were measured on a scale from 0 "
        f"to 1 by power-divergence measures at λ = {count(view.lam)}, as arithmetic, geometric and "
        "harmonic means (Saito et al., 2022). The headline measure was also traced across λ."
    )
    if ordered := where(lambda table: table.ordered):
        yield (
            f"The order of the categories was used{_scope(view, ordered)} in measures over cuts "
            "(Tomizawa et al., 2003; Nakagawa et al., 2020), and in the size and direction of the "
            f"shift, following {PAPERS['ando-vector'].short}"
            + ("" if PAPERS["ando-vector"].short.endswith(".") else ".")
        )
    if larger := where(MEASURES["qs"].suits):
        yield (
            f"Each category was removed in turn{_scope(view, larger)} (Altun and Aktaş, 2018), and "
            "departure from quasi-symmetry was measured"
            + ", and for ordered categories split in two," * any(t.ordered for t in larger)
            + f" as {PAPERS['tahata-qs-partition'].short} describe."
        )
    if shares := where(lambda table: table.n is None):
        yield (
            f"No sample size was given{_scope(view, shares)}, so there are no standard errors, "
            "intervals, tests or model fits for those proportions."
        )


def _intervals(view: View, tables: Sequence[Table], found: Sequence[Analysis]) -> Iterator[str]:
    level = level_text(view.level)
    slow = [quoted(analysis.topic.question) for analysis in found if analysis.caution]
    surveys = [table for table in tables if table.survey]
    if simple := [table for table in tables if not table.survey]:
        scope = _scope(view, simple) if surveys else ""
        yield f"Standard errors{scope} come from the delta method, assuming a simple random sample."
    if surveys:
        yield (
            f"Standard errors{_scope(view, surveys)} come from the delta method with the "
            "covariance of the sampling design (first stage, with replacement) or the stated "
            "design effect, and intervals use its degrees of freedom. Calibration is at the "
            "effective sample size."
        )
    if weighted := [table for table in simple if not table.whole]:
        yield (
            f"Some counts are not whole{_scope(view, weighted)}; their total was taken as the "
            "sample size, which usually understates the uncertainty of weighted data."
        )
    if any(analysis.calibrated for analysis in found):
        yield (
            f"The measures have {level} calibrated intervals, found from simulated tables with a "
            "fixed seed. This calibration is Offdiagonal’s own: it is supported by simulation, not "
            "by a published proof, and is not part of the papers cited, which use Wald intervals."
        )
        if slow:
            yield f"To save time, Wald intervals were used instead under {listed(slow, 9)}."
    else:
        why = ", because calibrating them would have taken too long" * bool(slow)
        yield (
            f"The measures have {level} Wald intervals{why}. These can miss the true value more "
            "often than they claim in small or sparse tables, and near a measure’s limits."
        )
    others = {
        "confidence regions": any(table.ordered for table in tables),
        "changes on removing a category": any(table.size > 2 for table in tables),
        "differences between tables": len(tables) > 1,
    }
    if used := [name for name, done in others.items() if done]:
        how = "The same method was" if not slow else "In each part, the method of its intervals was"
        yield f"{how} used for {listed(used)}."
    if len(tables) > 1:
        yield dependence(tables)
    if any(table.ordered for table in tables):
        yield (
            "A verdict on the size or direction of Λ was given as firm only where its forward and "
            "reverse forms agreed."
        )


def _tests(view: View, tables: Sequence[Table]) -> Iterator[str]:
    tests = {table: evidence.suitable_tests(table) for table in tables}
    names = dict.fromkeys(name for own in tests.values() for name in own)
    level = f"{level_text(1 - view.level)} level" + " and where they apply" * (len(tables) > 1)
    yield f"The tests, at the {level}, were {listed(_TESTS[name] for name in names)}."
    alike: dict[str, list[Table]] = {}
    for table, own in tests.items():
        alike.setdefault(_p_values(own.values()), []).append(table)
    yield from (f"The p-values{_scope(view, who)} {how}." for how, who in alike.items())
    if any(
        test.method.startswith(("exact", "Monte"))
        for own in tests.values()
        for test in own.values()
    ):
        yield "Exact p-values are conditional on the total of each pair of mirror cells."
    yield (
        "Changes in a category’s share have Tango’s score intervals and Holm-adjusted p-values, "
        "the odds of a move one way have Clopper and Pearson’s interval, and coefficients of "
        "agreement have delta-method errors (see Agresti, 2013, on matched pairs)."
    )
    if fitted := {name for name, model in MODELS.items() if any(map(model.suits, tables))}:
        works = "; ".join(sorted(work for name, work in _MODEL_SOURCES.items() if name in fitted))
        yield (
            f"Models{f' ({works})' * bool(works)} were fitted by maximum likelihood, tested by G² "
            "against the chi-squared distribution"
            + " (for a survey, with Rao and Scott’s correction)" * any(x.survey for x in tables)
            + ", and compared by AIC."
        )
    yield (
        "Where the test of the margins found no shift, the tests of trend and of symmetry were "
        "read at half the level, and symmetry was the preferred model unless one of them rejected "
        "it. A pair or triple was named as out of balance only after a Bonferroni adjustment. "
        "Apart from these and Holm’s, no adjustment was made for the number of tests."
    )


def _p_values(tests: Iterable[TestResult]) -> str:
    titles: dict[str, list[str]] = {}
    for test in tests:
        way = "are exact" if test.method == "exact" else "come from the chi-squared approximation"
        if test.f:
            way = "come from Rao and Scott’s second-order correction for the design"
        if test.method.startswith("Monte Carlo"):
            way = f"are estimates of the exact ones ({test.method})"
        titles.setdefault(way, []).append(test.title)
    if len(titles) == 1:
        return next(iter(titles))
    return ", and ".join(f"{way} for {listed(own)}" for way, own in titles.items())
