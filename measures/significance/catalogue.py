"""The list of tests, and the one function that runs any of them."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from types import MappingProxyType
from typing import Literal

from measures.errors import TableError
from measures.inference.arguments import check_name, check_seed
from measures.inference.orientation import arranged
from measures.result import Floats, console_repr
from measures.significance import statistics
from measures.significance.exact import exact_p
from measures.significance.mirror_pairs import chi_squared_p, require_subjects, small_counts
from measures.significance.rao_scott import (
    adjusted_for,
    at_subjects,
    margin_contrasts,
    mirror_contrasts,
    trend_contrast,
)
from measures.significance.results import (
    BowkerResult,
    McNemarResult,
    Route,
    SignedRankResult,
    TestResult,
    TrendResult,
)
from measures.significance.statistics import TestEvidence
from measures.table import Table, TableLike, as_table, passes

TestName = Literal[
    "bowker",
    "symmetry-exact",
    "mcnemar",
    "stuart-maxwell",
    "bhapkar",
    "marginal-trend",
    "signed-rank",
]
SYMMETRY = "Symmetry"
HOMOGENEITY = "Marginal homogeneity"
APPROXIMATE = "chi-squared approximation"
NORMAL = "normal approximation"
_FEW_RANKS = 20  # movers, below which the signed-rank test's normal p-value is only rough


@console_repr
@dataclass(frozen=True)
class SignificanceTest:
    """An entry of ``TESTS``.

    Attributes
    ----------
    name, title, hypothesis : str
        As ``run_test`` takes it, as people read it, and its null.
    evidence : callable
        Gives a table's statistic.
    contrasts : callable
        Gives the gradients of what it tests, whose design effects correct it for a survey.
    result : type
        The class of its result.
    needs_order, two_categories, always_exact : bool
        Whether it needs ordered categories, needs just two, and has only an exact p-value.
    by_ranks : bool
        Whether it ranks the changes in the categories' values, which no survey's design allows.

    Examples
    --------
    >>> from measures import TESTS
    >>> TESTS["bhapkar"].hypothesis, TESTS["mcnemar"].suits([[40, 12], [3, 45]])
    ('Marginal homogeneity', True)
    """

    name: TestName
    title: str
    hypothesis: str
    evidence: Callable[[Table], TestEvidence] = field(repr=False)
    contrasts: Callable[[Table], Floats] = field(default=mirror_contrasts, repr=False, kw_only=True)
    result: type[TestResult] = field(default=TestResult, repr=False)
    needs_order: bool = False
    two_categories: bool = False
    always_exact: bool = False
    by_ranks: bool = False

    def check(self, table: Table, exact: bool = False) -> None:
        """Raise a TableError that explains why the test does not suit the table."""
        require_subjects(table, self.title)
        if self.needs_order:
            table.require_order(self.title)
        if self.two_categories and table.size != 2:
            raise TableError(
                f"{self.title} is for 2 categories, and this table has {table.size}. "
                "Use Bowker's test, which extends it."
            )
        if self.by_ranks and table.survey:
            raise TableError(
                f"{self.title} ranks the subjects of a simple random sample, and this is a survey. "
                "Use the mean change, which allows for the design."
            )
        if (exact or self.always_exact) and table.survey:
            raise TableError(
                "An exact test is unavailable for a survey, whose subjects are not a simple random "
                "sample. Use the Rao–Scott test, which allows for the design."
            )
        if (exact or self.always_exact) and not table.whole:
            raise TableError(
                "An exact test needs whole counts, and some of these are not whole. "
                "Use the chi-squared approximation, or the unweighted counts."
            )

    def suits(self, table: TableLike) -> bool:
        """Whether ``run_test`` accepts this table."""
        return passes(self.check, table)


_TESTS = (
    SignificanceTest("bowker", "Bowker's test", SYMMETRY, statistics.bowker, BowkerResult),
    SignificanceTest(
        "symmetry-exact",
        "Exact test of symmetry",
        SYMMETRY,
        statistics.bowker,
        BowkerResult,
        always_exact=True,
    ),
    SignificanceTest(
        "mcnemar",
        "McNemar's test",
        SYMMETRY,
        statistics.mcnemar,
        McNemarResult,
        two_categories=True,
    ),
    SignificanceTest(
        "stuart-maxwell",
        "Stuart–Maxwell test",
        HOMOGENEITY,
        statistics.stuart_maxwell,
        contrasts=margin_contrasts,
    ),
    SignificanceTest(
        "bhapkar", "Bhapkar's test", HOMOGENEITY, statistics.bhapkar, contrasts=margin_contrasts
    ),
    SignificanceTest(
        "marginal-trend",
        "Marginal trend test",
        HOMOGENEITY,
        statistics.marginal_trend,
        TrendResult,
        needs_order=True,
        contrasts=trend_contrast,
    ),
    SignificanceTest(
        "signed-rank",
        "Wilcoxon's signed-rank test",
        "Changes are symmetric about 0",
        statistics.signed_rank,
        SignedRankResult,
        needs_order=True,
        by_ranks=True,
    ),
)
TESTS: Mapping[str, SignificanceTest] = MappingProxyType({test.name: test for test in _TESTS})


def run_test(
    table: TableLike, name: TestName, *, seed: int = 0, exact: bool | None = None
) -> TestResult:
    """Test symmetry or marginal homogeneity.

    Parameters
    ----------
    table : Table or array_like
        The counts, with the same categories in rows and columns.
    name : str
        One of ``TESTS``: "bowker", "symmetry-exact" or "mcnemar" for symmetry; "stuart-maxwell",
        "bhapkar" or "marginal-trend" for equal margins; "signed-rank" for a change in a score.
    seed : int
        For an exact p-value that has to be estimated from random tables.
    exact : bool, optional
        Whether the p-value comes from the exact distribution under symmetry. Left out, it does only
        for "symmetry-exact" (always) and "mcnemar" (on whole counts).

    Returns
    -------
    TestResult
        A ``BowkerResult``, ``McNemarResult``, ``TrendResult`` or ``SignedRankResult`` where the
        test has more to give.

    Notes
    -----
    docs/models.md, "Tests", gives each statistic and its degrees of freedom. A survey's test has
    Rao and Scott's second-order correction.

    Examples
    --------
    As in R's package coin:

    >>> from measures import load_dataset, run_test
    >>> found = run_test(load_dataset("vision-women"), "stuart-maxwell")
    >>> round(found.statistic, 2), found.df
    (11.96, 3)
    """
    table = as_table(table)
    test = TESTS[check_name(name, TESTS, "test")]
    seed = check_seed(seed)
    if exact is None:
        exact = test.two_categories and table.whole
    exact = exact or test.always_exact
    test.check(table, exact)
    if table.survey:
        return _for_survey(at_subjects(table), test)
    evidence = test.evidence(table)
    if exact:
        p_value, method = exact_p(test.evidence(_standard(table, test)).ordering, seed)
        route = Route.EXACT if method == Route.EXACT.value else Route.MONTE_CARLO
    else:
        p_value = chi_squared_p(evidence.value, evidence.df)  # of z², the two-sided normal p
        method, route = (
            (NORMAL, Route.NORMAL) if test.by_ranks else (APPROXIMATE, Route.CHI_SQUARED)
        )
    notes = (*table.notes, *evidence.notes, *_notes(table, test, evidence, method))
    return test.result(
        test.name,
        test.title,
        df=evidence.df,
        p_value=p_value,
        method=method,
        notes=notes,
        route=route,
        **{"statistic": evidence.value, **evidence.extras},
    )


def _standard(table: Table, test: SignificanceTest) -> Table:
    """Arrange the table so that its mirror images draw the same random tables.

    Ranks depend on the labels, and are in one order whichever way the table lies.
    """
    if test.by_ranks:
        return table
    return Table(arranged(table.counts, ordered=test.needs_order), shares=False)


def _for_survey(table: Table, test: SignificanceTest) -> TestResult:
    """Every figure that is a chi-squared, or the root of one, shrinks by the design effect."""
    evidence = test.evidence(table)
    found = adjusted_for(table, evidence.value, evidence.df, partial(test.contrasts, table))
    extras = dict(evidence.extras)
    if "z" in extras:
        extras["z"] /= math.sqrt(found.effect)
    if "asymptotic_p_value" in extras:
        extras["asymptotic_p_value"] = found.p_value
    if "pairs" in extras:
        extras["pairs"] = tuple((*pair, term / found.effect) for *pair, term in extras["pairs"])
    # McNemar's own note would blame the counts for the lack of an exact p-value.
    own = () if "exact_p_value" in extras else evidence.notes
    notes = (*table.notes, *own, *_notes(table, test, evidence, APPROXIMATE))
    return test.result(
        test.name,
        test.title,
        statistic=found.statistic,
        df=evidence.df,
        p_value=found.p_value,
        method=found.method,
        notes=notes,
        f=found.f,
        route=Route.RAO_SCOTT,
        **extras,
    )


def _notes(
    table: Table, test: SignificanceTest, evidence: TestEvidence, method: str
) -> Iterator[str]:
    textbook = f"df is {evidence.df}, not the textbook {evidence.textbook_df}"
    if not evidence.df:
        yield (
            "No pair disagrees: every subject is in the same category on both variables, so there "
            f"is nothing to test and {textbook}."
        )
        return
    if evidence.df != evidence.textbook_df:
        yield (
            f"Pairs of mirror cells that are both empty say nothing about symmetry, so {textbook}."
            if test.hypothesis == SYMMETRY
            else f"Nobody moves between some groups of categories, so {textbook}."
        )
    if method == NORMAL:
        if table.counts.sum() - table.counts.trace() < _FEW_RANKS:
            remedy = " Prefer the exact p-value." if table.whole else ""
            yield f"Few subjects changed, so the normal p-value is only rough.{remedy}"
        return
    if method == APPROXIMATE:
        if small_counts(table) and not math.isnan(evidence.value):
            remedy = " Prefer the exact p-value." if table.whole else ""
            yield f"Some counts are small, so the chi-squared p-value is only rough.{remedy}"
        return
    if test.hypothesis == HOMOGENEITY and table.size > 2:
        yield (
            "This p-value treats each subject's move as equally likely to have gone the other way. "
            "It is exact under symmetry, and approximate if the margins are equal without symmetry."
        )
    if method != "exact":
        yield (
            "There are too many possible tables to list, so the p-value is estimated from random "
            "ones. It cannot fall below 1 / (draws + 1)."
        )
