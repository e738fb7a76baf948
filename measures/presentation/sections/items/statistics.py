"""The figures that a reviewer expects of each question. No verdict rests on them."""

import math
from collections.abc import Collection, Iterator, Sequence

from measures.inference.mean_change import MeanChange, mean_change
from measures.presentation.blocks import Sheet
from measures.presentation.results import evidence
from measures.presentation.results.questionnaire import Form, form_of
from measures.presentation.sections.items.columns import (
    Column,
    both_times,
    filled,
    sheet_of,
    style_of_points,
)
from measures.presentation.wording import count, p_value, statistic
from measures.presentation.wording.items import is_turned, marked_name
from measures.significance import TESTS, SignedRankResult
from measures.significance.results import Route
from measures.studies.items import is_sum, reverse_scored
from measures.table import Table
from measures.table.values import is_score, numbers_in

CHOICES = {
    "means": "Means",
    "sds": "Standard deviations",
    "medians": "Medians",
    "t": "Paired t",
    "signed-rank": "Signed-rank test",
}
_NEITHER = (math.nan, math.nan)


def _is_on_a_scale(table: Table) -> bool:
    """Tell whether it has values to average or rank. Wrong and Right have the share right."""
    return table.ordered and bool(table.counts.any()) and form_of(table) is not Form.KEYED


def has_means(table: Table) -> bool:
    """Tell whether a mean describes it. That of a band's number would pass for the score's."""
    return _is_on_a_scale(table) and table.about.score != "banded"


def has_ranks(table: Table) -> bool:
    return _is_on_a_scale(table) and TESTS["signed-rank"].suits(table)


def is_exact(table: Table) -> bool:
    """Tell whether its signed-rank test has an exact p-value, as it does on its own Overview."""
    ranked = evidence.signed_rank(_scored(table)) if has_ranks(table) else None
    return ranked is not None and ranked.route is not Route.NORMAL


def offered(tables: Sequence[Table]) -> dict[str, str]:
    """Give those of ``CHOICES`` that would fill a cell for some of these tables."""
    means, ranks = any(map(has_means, tables)), any(map(has_ranks, tables))
    applies = {"t": any(has_means(x) and x.n for x in tables), "signed-rank": ranks}
    return {name: title for name, title in CHOICES.items() if applies.get(name, means)}


def _scored(table: Table) -> Table:
    return reverse_scored(table) if is_turned(table) else table


def columns(tables: Sequence[Table], chosen: Collection[str]) -> list[Column]:
    """Make the ``chosen`` columns, but for those that apply to none of the tables."""
    made: list[Column] = []
    if set(chosen) - {"signed-rank"}:
        means = [mean_change(_scored(x)) if has_means(x) else None for x in tables]
        made += _of_means(tables, means, chosen)
    if "signed-rank" in chosen:
        ranks = [evidence.signed_rank(_scored(x)) if has_ranks(x) else None for x in tables]
        made += _of_ranks(ranks)
    return filled(made)


def _of_means(
    tables: Sequence[Table], means: Sequence[MeanChange | None], chosen: Collection[str]
) -> Iterator[Column]:
    if "means" in chosen:
        pairs = [(x.before, x.after) if x else _NEITHER for x in means]
        yield from both_times("Mean", style_of_points(tables), tables, pairs)
    if "sds" in chosen:
        pairs = [(x.sd_before, x.sd_after) if x else _NEITHER for x in means]
        yield from both_times("SD", style_of_points(tables), tables, pairs)
    if "medians" in chosen:
        pairs = [(x.median_before, x.median_after) if x else _NEITHER for x in means]
        yield from both_times("Median", count, tables, pairs)
    if "t" in chosen:
        tested = [x if x and not math.isnan(x.p_value) else None for x in means]
        yield "Paired t", statistic, [x.t if x else math.nan for x in tested]
        yield "df", count, [x.df if x and math.isfinite(x.df) else math.nan for x in tested]
        yield "p of t (unadj.)", p_value, [x.p_value if x else math.nan for x in tested]


def _of_ranks(ranks: Sequence[SignedRankResult | None]) -> Iterator[Column]:
    yield "V", count, [x.statistic if x else math.nan for x in ranks]
    yield "p of V (unadj.)", p_value, [x.p_value if x else math.nan for x in ranks]
    yield "Effect r", statistic, [x.rank_biserial if x else math.nan for x in ranks]


def caption(tables: Sequence[Table], chosen: Collection[str]) -> str:
    """Explain the columns that ``columns`` makes of these tables. It is empty if there are none."""
    shown = set(chosen) & offered(tables).keys()
    if not shown:
        return ""
    scaled, said = list(filter(_is_on_a_scale, tables)), []
    if any(numbers_in(table.labels) is None for table in scaled):
        said.append("Categories that are not numbers count as 1, 2, 3 and so on.")
    if any(map(is_turned, scaled)):
        said.append("A reversed question is scored the other way round.")
    if "t" in shown and any(table.survey for table in scaled):
        said.append("The paired t allows for the sampling design.")
    if "signed-rank" in shown:
        said.append("V is the signed-rank statistic, and r the rank-biserial correlation.")
    if shown & {"t", "signed-rank"}:
        # A score's verdict does start from its t.
        aside = "" if any(map(is_score, scaled)) else ", and decide no verdict"
        said.append(f"Unadjusted p-values ignore the number of tests{aside}.")
    if shown - {"signed-rank"} and any(table.about.score == "banded" for table in scaled):
        said.append("A score in bands has no mean.")
    return " ".join(said)


def sheets(title: str, tables: Sequence[Table], chosen: Collection[str]) -> list[Sheet]:
    """Make a table of the ``chosen`` columns alone, if they apply to any of these tables."""
    tables = [table for table in tables if has_means(table) or has_ranks(table)]
    if not (tables and (own := columns(tables, chosen))):
        return []
    noun = "Sum" if all(map(is_sum, tables)) else "Question"
    names: Column = (noun, None, list(map(marked_name, tables)))
    sizes: Column = ("n", count, [table.n or math.nan for table in tables])
    return [sheet_of(title, [names, sizes, *own], caption(tables, chosen))]
