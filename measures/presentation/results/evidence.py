"""The tests and fits that sections quote, chosen to suit the counts."""

from dataclasses import replace
from typing import cast

import pandas as pd

from measures.models import MODELS, Fit, ModelComparison, fit, fit_all
from measures.models.catalogue import ModelName
from measures.presentation.results.memo import memo
from measures.presentation.results.requests import Request, answer
from measures.presentation.wording.vocabulary import Words, kind_of
from measures.significance import (
    TESTS,
    SignedRankResult,
    TestResult,
    run_test,
    share_changes,
    small_counts,
)
from measures.studies import JointFit, fit_joint, run_joint_test
from measures.studies.catalogue import JointTestName
from measures.studies.models import JointModelName
from measures.table import Table

_EACH_FIT = 0.0015  # seconds a category, roughly
_FEW_RANKS = 50  # movers, as in R's wilcox.test


def use_exact(table: Table) -> bool:
    return table.whole and small_counts(table)


@memo
def suitable_tests(table: Table) -> dict[str, TestResult]:
    """Every test of symmetry or equal margins that applies, exact where the counts are small."""
    exact = use_exact(table)
    skipped = {"symmetry-exact", "bhapkar"} if exact else {"symmetry-exact"}
    if table.size == 2:  # all the others are McNemar's test under other names
        skipped = set(TESTS) - {"mcnemar"}
    return {
        name: run_test(table, test.name, exact=exact or None)
        for name, test in TESTS.items()
        if name not in skipped and not test.by_ranks and test.suits(table)
    }


@memo
def signed_rank(table: Table) -> SignedRankResult | None:
    """Wilcoxon's test where it applies, with an exact p-value if few subjects changed."""
    if not TESTS["signed-rank"].suits(table):
        return None
    exact = table.whole and Words(table).movers < _FEW_RANKS
    return cast(SignedRankResult, run_test(table, "signed-rank", exact=exact))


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
