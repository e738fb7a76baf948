"""The tests and fits that sections quote, chosen to suit the counts and written in APA style."""

import math
from dataclasses import replace
from typing import cast

import pandas as pd

from measures.models import MODELS, Fit, ModelComparison, fit, fit_all
from measures.models.catalogue import ModelName
from measures.presentation.results.memo import memo
from measures.presentation.results.requests import Request, answer
from measures.presentation.wording import count, p_clause, statistic
from measures.presentation.wording.vocabulary import kind_of
from measures.significance import TESTS, TestResult, run_test, share_changes, small_counts
from measures.significance.results import Route
from measures.studies import Comparison, JointFit, fit_joint, run_joint_test
from measures.studies.catalogue import JointTestName
from measures.studies.models import JointModelName
from measures.table import Table

_EACH_FIT = 0.0015  # seconds a category, roughly


def use_exact(table: Table) -> bool:
    return table.whole and small_counts(table)


@memo
def suitable_tests(table: Table) -> dict[str, TestResult]:
    """Every test that applies, with exact p-values where the counts are small."""
    exact = use_exact(table)
    skipped = {"symmetry-exact", "bhapkar"} if exact else {"symmetry-exact"}
    if table.size == 2:  # all the others are McNemar's test under other names
        skipped = set(TESTS) - {"mcnemar"}
    return {
        name: run_test(table, test.name, exact=exact or None)
        for name, test in TESTS.items()
        if name not in skipped and test.suits(table)
    }


def _told(table: Table) -> Table:
    """With its kind stated, so that the models know when the diagonal is not data."""
    return table.replace(about=replace(table.about, kind=kind_of(table)))


def fitted(table: Table, model: str, level: float) -> Fit:
    return answer(Request(_fit, (table, model, level), (), _EACH_FIT * table.size, False))


def all_fits(table: Table, level: float) -> ModelComparison:
    seconds = _EACH_FIT * table.size * len(MODELS)
    return answer(Request(_fit_all, (table, level), (), seconds, False))


def _fit(table: Table, model: str, level: float) -> Fit:
    return fit(_told(table), cast(ModelName, model), level=level)


def _fit_all(table: Table, level: float) -> ModelComparison:
    return fit_all(_told(table), level=level)


@memo
def joint_test(tables: tuple[Table, ...], name: str) -> TestResult:
    return run_joint_test(tables, cast(JointTestName, name))


@memo
def joint_fit(tables: tuple[Table, ...], model: str) -> JointFit:
    return fit_joint(tables, cast(JointModelName, model))


@memo
def changes_in_share(table: Table, level: float) -> pd.DataFrame:
    """Shared between visitors, so not to be changed."""
    return share_changes(table, level=level)


def _apa_f(result: TestResult | Fit | JointFit | Comparison) -> str:
    value, *dfs = result.f
    first, second = ("∞" if math.isinf(df) else f"{round(df, 2):,g}" for df in dfs)
    hotelling = isinstance(result, Comparison) or _route(result) is Route.ADJUSTED_F
    kind = Route.ADJUSTED_F if hotelling else Route.RAO_SCOTT
    return f"{kind.value} F({first}, {second}) = {statistic(value)}, {p_clause(result.p_value)}"


def _route(result: TestResult | Fit | JointFit | Comparison) -> Route:
    return result.route if isinstance(result, TestResult | JointFit) else Route.CHI_SQUARED


def _apa_p(result: TestResult | JointFit | Comparison) -> str:
    """Says so if the p-value does not come from the statistic beside it."""
    if _route(result) is Route.CHI_SQUARED:
        return p_clause(result.p_value)
    return f"{_route(result).value} {p_clause(result.p_value)}"


def apa_joint(result: TestResult | JointFit | Comparison, symbol: str = "χ²") -> str:
    title = f"{result.title}, " if isinstance(result, TestResult) else ""
    if result.f:
        return title + _apa_f(result)
    return f"{title}{symbol}({result.df}) = {statistic(result.statistic)}, {_apa_p(result)}"


def apa_test(result: TestResult, table: Table) -> str:
    """As in “Bowker's test, χ²(6, N = 1,866) = 191.11, p < .001”."""
    if result.f:
        return f"{result.title}, {_apa_f(result)}"
    size = f"{result.df}, N = {count(table.n or math.nan)}"
    return f"{result.title}, χ²({size}) = {statistic(result.statistic)}, {_apa_p(result)}"


def apa_fit(result: Fit) -> str:
    if result.f:
        return _apa_f(result)
    return f"G²({result.df}) = {statistic(result.g2)}, {p_clause(result.p_value)}"
