"""What was done for these tables, in words that can go into a paper."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from measures.definitions import MEASURES
from measures.inference.change import has_direction
from measures.models import MODELS
from measures.presentation.blocks import Text, findings_in
from measures.presentation.finding import Kind
from measures.presentation.results import evidence
from measures.presentation.results.study import Study, dependence, in_points
from measures.presentation.results.view import View
from measures.presentation.sections.compare.common import too_thin_for_measures
from measures.presentation.sentences.scores import has_means
from measures.presentation.wording import count, level_text, listed, lower_first, quoted
from measures.presentation.wording.papers import PAPERS
from measures.presentation.wording.vocabulary import Words
from measures.reports.analyses import Analysis
from measures.reports.document import Part, Reference
from measures.reports.provenance import sources
from measures.reports.references import cited
from measures.significance import TestResult
from measures.significance.results import Route
from measures.table import Table
from measures.table.values import is_score, numbers_in

_TESTS = {
    "bowker": "Bowker’s test of symmetry (Bowker, 1948)",
    "mcnemar": "McNemar’s test",
    "stuart-maxwell": "the Stuart–Maxwell test of marginal homogeneity (Stuart, 1955)",
    "bhapkar": "Bhapkar’s test of marginal homogeneity (Bhapkar, 1966)",
    "marginal-trend": "a test for a trend between the margins",
}
_MODEL_SOURCES = {"qs": "Bishop et al., 1975", "cs": "McCullagh, 1978", "ldps": "Agresti, 1983"}
AGREEMENT = "Agreement is Cohen’s kappa, unweighted, with a delta-method error."
_COMPARISONS = {
    Kind.ADJUSTED_GAP: "The adjusted difference is the group’s coefficient in the regression of "
    "the final category, scored in steps, on the group and the starting category, with {error}.",
    Kind.CONTRARY_START: "A start at which it ran the other way was judged with Bonferroni’s "
    "adjustment for the number of starts.",
    Kind.FINAL_GAP: "With no baseline, groups were compared by their mean final category, scored "
    "in steps, with {error}.",
    Kind.ODDS_RATIO: "The odds ratio is from a proportional-odds model (McCullagh, 1980), with any "
    "baseline as a factor, and has {odds} on the log scale.",
    Kind.WIN: "The win probability counts ties as half, and has a delta-method interval on the "
    "logit scale.",
    Kind.STRENGTH_GAP: "Strengths of association are those of the UNIDIFF model (Xie, 1992), by "
    "maximum likelihood, with sandwich errors for their logarithms; the two furthest apart were "
    "compared with Bonferroni’s adjustment for all pairs.",
    Kind.NET_GAP: "The interval for a difference in net change combines those of the two groups.",
    Kind.SHARES_GAP: "Changes in share were compared between groups by Wald’s test.",
    Kind.ENDS_GAP: "Final categories were compared by the generalised Cochran–Mantel–Haenszel "
    "test.",
    Kind.DROP_OUT: "Drop-out was called uneven if groups differed by 10 points, or by Pearson’s "
    "test; only subjects with both answers were analysed.",
    Kind.WAVES: "Waves were compared by {margins} test of equal margins, on the subjects who were "
    "seen at every wave.",
}
_COMPARISONS_IN_POINTS = {
    Kind.ADJUSTED_GAP: "For scores, the adjusted difference is the group’s coefficient in the "
    "regression of the final score on the group and the starting score as a straight line "
    "(analysis of covariance), with {error} and Student’s t.",
    Kind.FINAL_GAP: "With no baseline, groups were compared by their mean final score, with "
    "{error} and Student’s t.",
    Kind.CHANGE_GAP: "A difference in mean change has {two_means}.",
    Kind.WAVE_CHANGE: "Every two waves were compared by the mean change of the subjects who were "
    "seen at every wave, with {one_mean} and Bonferroni’s adjustment for all those comparisons.",
}
_LINEARISED = "a t interval linearised for the design"
_SIMPLE = {
    "error": "a sandwich error (HC1)",
    "odds": "Wald’s interval",
    "margins": "Madansky’s",
    "one_mean": "the paired t interval",
    "two_means": "Welch’s t interval",
}
_SURVEY = {
    "error": "an error linearised for the design",
    "odds": _LINEARISED,
    "margins": "a Rao–Scott",
    "one_mean": _LINEARISED,
    "two_means": _LINEARISED,
}
_BANDED = "The values were cut into bands"  # how ``Bands.note`` begins
_P_VALUES = {
    Route.CHI_SQUARED: "come from the chi-squared approximation",
    Route.EXACT: "are exact",
    Route.RAO_SCOTT: "come from Rao and Scott’s second-order correction for the design",
}


class _Contents(NamedTuple):
    """What a report holds: the ids of its topics, and the kinds of its findings."""

    topics: Collection[str]
    kinds: Collection[Kind]

    def has(self, *topics: str) -> bool:
        return any(topic in self.topics for topic in topics)

    @property
    def all_means(self) -> bool:
        """Whether it shows the geometric and harmonic means beside the arithmetic one."""
        return self.has("sweep", "other-measures")


def settings(view: View, analyses: Sequence[Analysis]) -> str:
    """The line under the report's title."""
    slow = ", or Wald where marked" if any(analysis.caution for analysis in analyses) else ""
    intervals = f"{view.method}s{slow}; tests at the {level_text(1 - view.level)} level"
    if not any(table.n for table in view.tables):
        intervals = "no intervals or tests, for want of a sample size"
    return f"An Offdiagonal report. Settings: λ = {count(view.lam)}; {intervals}."


def parts(view: View, analyses: Sequence[Analysis]) -> list[Part]:
    """The methods, and the references for them and for the data."""
    tables = [table for table in view.tables if table.counts.any()]
    sampled = [table for table in tables if table.n]
    kinds = {finding.kind for one in analyses for finding in findings_in(one.blocks)}
    contents = _Contents({one.topic.id for one in analyses}, kinds)
    said = [_measures(view, tables, contents)] if tables else []
    if sampled:
        said += [_intervals(view, sampled, analyses, contents), _tests(view, sampled, contents)]
    said.append(chain(of_comparisons(kinds, sampled), _joint(sampled, contents)))
    paragraphs = [paragraph for sentences in said if (paragraph := " ".join(sentences))]
    origins = [source for table in view.tables for source in sources(table)]
    works = cited(" ".join(paragraphs + origins))
    return [
        Part("Methods", "Methods", tuple(map(Text, paragraphs))),
        Part("References", "References", tuple(map(Reference, works))),
    ]


def _scope(view: View, tables: Sequence[Table]) -> str:
    """As in “ for “A” and “B””, or empty if these are all the report's tables."""
    names = listed((quoted(table.name) for table in tables), len(tables))
    return "" if len(tables) == len(view.tables) else f" for {names}"


def of_net_change(sampled: Sequence[Table]) -> Iterator[str]:
    """The sentences on the net change's interval, for whichever kinds of table have one."""
    directed = [table for table in sampled if has_direction(table)]
    if any(not table.survey for table in directed):
        yield "The net change has the score interval and test of Tango (1998)."
    if any(table.survey for table in directed):
        yield "A survey’s net change has a linearised error, with Student’s t."
    if directed:
        yield "It is called borderline if the sign test does not bear its interval out."


def of_mean_change(tables: Sequence[Table]) -> Iterator[str]:
    """Describe the mean change and the signed-rank test, for those tables that are scores."""
    scores = [table for table in tables if is_score(table)]
    yield "The mean change is in the units of the table’s labels."
    if any(numbers_in(table.labels) is None for table in scores):
        yield "Labels that are not numbers were scored 1, 2, 3 and so on."
    if any(table.n and not table.survey for table in scores):
        yield "It has the paired t interval and test."
    if any(table.survey for table in scores):
        yield "A survey’s mean change has an error linearised for the design, with Student’s t."
    if any(table.n and evidence.signed_rank(table) for table in scores):
        yield (
            "Wilcoxon’s signed-rank test (zeros dropped, ties corrected, no continuity correction) "
            "is given with the rank-biserial correlation, and was used for no verdict."
        )


def of_bands(tables: Sequence[Table]) -> Iterator[str]:
    """Record the cut points of banded tables, once for all that share them."""
    names: dict[str, list[str]] = {}
    for table in (table for table in tables if table.about.score == "banded"):
        labels = listed(map(quoted, table.labels), table.size)
        cuts = [note for note in table.notes if note.startswith(_BANDED)]
        names.setdefault(cuts[-1] if cuts else f"{_BANDED}: {labels}.", []).append(table.name)
    for note, own in names.items():
        whose = listed(map(quoted, own), len(own))
        yield note if len(own) == len(tables) else f"For {whose}, {lower_first(note)}"


def of_comparisons(kinds: Collection[Kind], sampled: Sequence[Table]) -> Iterator[str]:
    """The sentences on the comparisons of groups and waves that gave findings of these kinds."""
    ways = _SURVEY if any(table.survey for table in sampled) else _SIMPLE
    if ways is _SURVEY:  # whose contrary starts are not tested
        kinds = set(kinds) - {Kind.CONTRARY_START}
    scores = sum(map(is_score, sampled))
    for kind in (kind for kind in _COMPARISONS | _COMPARISONS_IN_POINTS if kind in kinds):
        # A questionnaire's report may hold one kind both ways: of its questions, and of its sums.
        both = kind in _COMPARISONS and kind in _COMPARISONS_IN_POINTS
        if kind in _COMPARISONS and not (both and in_points(sampled)):
            yield _COMPARISONS[kind].format(**ways)
        if kind in _COMPARISONS_IN_POINTS and scores > 1:
            yield _COMPARISONS_IN_POINTS[kind].format(**ways)


def _joint(sampled: Sequence[Table], contents: _Contents) -> Iterator[str]:
    """What stands behind the answers about groups and waves."""
    if contents.has("groups") and len(sampled) > 1:
        yield from _behind_groups(sampled, contents)
    if contents.has("waves"):
        yield "Differences between steps allow for the subjects that they share."


def _behind_groups(sampled: Sequence[Table], contents: _Contents) -> Iterator[str]:
    several = len(Study(tuple(sampled)).units) > 2
    if several and {Kind.ADJUSTED_GAP, Kind.FINAL_GAP} & set(contents.kinds):
        yield "Each group was compared with one other, with Bonferroni’s adjustment."
    if not in_points(sampled):
        yield (
            "Further tests of the groups are listed with the results, among them the difference in "
            "G² between common and separate asymmetry parameters; unless the main comparison was "
            "clear, these were read at a tenth of the level."
        )
    elif not too_thin_for_measures(sampled):
        yield (
            "A measure of departure was compared between the groups; unless the main comparison "
            "was clear, it was read at a tenth of the level."
        )
    else:
        return
    if several:
        yield (
            "Pairwise differences in a measure have Bonferroni intervals and Holm-adjusted "
            "p-values."
        )


def _measures(view: View, tables: Sequence[Table], contents: _Contents) -> Iterator[str]:
    yield "The analysis was made with Offdiagonal."
    yield from of_bands(tables)
    if Kind.MEAN_CHANGE in contents.kinds:
        yield from of_mean_change(tables)
    if Kind.NET_CHANGE in contents.kinds:
        yield (
            "The net change is the share of subjects who moved one way minus the share who moved "
            "the other."
        )
        yield from of_net_change([table for table in tables if table.n])
    means = "arithmetic, geometric and harmonic" if contents.all_means else "arithmetic"
    symmetry = ""
    if contents.has("other-measures") or any(table.size > 2 for table in tables):
        symmetry = "from symmetry (Tomizawa et al., 1998) and "
    yield (
        f"Departures {symmetry}from marginal homogeneity (Tomizawa and Makii, 2001) were measured "
        f"on a scale from 0 to 1 by power-divergence measures at λ = {count(view.lam)}, as {means} "
        "means (Saito et al., 2022)."
    )
    if contents.has("sweep"):
        yield "The departure from marginal homogeneity was also traced across λ."
    if ordered := [table for table in tables if table.ordered]:
        yield _use_of_order(view, ordered, contents)
    if larger := [table for table in tables if MEASURES["qs"].suits(table)]:
        yield from _three_or_more_categories(view, larger, contents)
    if shares := [table for table in tables if table.n is None]:
        yield (
            f"No sample size was given{_scope(view, shares)}, so there are no standard errors, "
            "intervals, tests or model fits for those proportions."
        )


def _use_of_order(view: View, ordered: Sequence[Table], contents: _Contents) -> str:
    works = "Tomizawa et al., 2003" + ("; Nakagawa et al., 2020" if contents.all_means else "")
    uses = [f"in measures over cuts ({works})"]
    if contents.has("other-measures") or any(table.size > 2 for table in ordered):
        uses.append("in the direction of the shift (Altun and Aktaş, 2018)")
    if contents.has("regions", "other-measures") or Kind.SIZE_GAP in contents.kinds:
        uses.append(f"in its size, as {PAPERS['ando-vector'].short} define it")
    return f"The order of the categories was used{_scope(view, ordered)} {listed(uses)}."


def _three_or_more_categories(
    view: View, tables: Sequence[Table], contents: _Contents
) -> Iterator[str]:
    scope = _scope(view, tables)
    if contents.has("leave-one-out"):
        yield f"Each category was removed in turn{scope} (Altun and Aktaş, 2018)."
    parted = contents.has("quasi-symmetry", "other-measures") and any(x.ordered for x in tables)
    split = ", and for ordered categories split in two," if parted else ""
    yield (
        f"Departure from quasi-symmetry was measured{scope}{split} as "
        f"{PAPERS['tahata-qs-partition'].short} describe."
    )


def _intervals(
    view: View, tables: Sequence[Table], analyses: Sequence[Analysis], contents: _Contents
) -> Iterator[str]:
    slow = [quoted(analysis.topic.question) for analysis in analyses if analysis.caution]
    yield from _standard_errors(view, tables)
    if any(analysis.calibrated for analysis in analyses):
        yield from _calibrated_intervals(view, tables, slow)
    else:
        why = ", because calibrating them would have taken too long" if slow else ""
        yield (
            f"The measures have {level_text(view.level)} Wald intervals{why}. These can miss the "
            "true value more often than they claim in small or sparse tables, and near a measure’s "
            "limits."
        )
    if used := _other_intervals(tables, contents):
        how = "In each part, the method of its intervals was" if slow else "The same method was"
        yield f"{how} used for {listed(used)}."
    if len(tables) > 1:
        yield dependence(tables)
    if Kind.DIRECTION in contents.kinds or Kind.SIZE_GAP in contents.kinds:
        yield (
            "A verdict on the size or direction of Λ was given as firm only where its forward and "
            "reverse forms agreed."
        )


def _with_estimated_design(tables: Sequence[Table]) -> list[Table]:
    """The surveys with a design of their own. A stated design effect has infinite df instead."""
    return [table for table in tables if table.survey and math.isfinite(table.df)]


def _standard_errors(view: View, tables: Sequence[Table]) -> Iterator[str]:
    surveys = [table for table in tables if table.survey]
    if simple := [table for table in tables if not table.survey]:
        scope = _scope(view, simple) if surveys else ""
        yield f"Standard errors{scope} come from the delta method, assuming a simple random sample."
    designed = _with_estimated_design(tables)
    if designed:
        yield (
            f"Standard errors{_scope(view, designed)} come from the delta method with the "
            "covariance of the sampling design (first stage, with replacement), and intervals use "
            "Student’s t on its degrees of freedom."
        )
    if stated := [table for table in surveys if table not in designed]:
        yield (
            f"Standard errors and intervals{_scope(view, stated)} are those of a simple random "
            "sample of the effective size, which is N over the stated design effect."
        )
    if weighted := [table for table in simple if not table.whole]:
        yield (
            f"Some counts are not whole{_scope(view, weighted)}; their total was taken as the "
            "sample size, which usually understates the uncertainty of weighted data."
        )


def _calibrated_intervals(view: View, tables: Sequence[Table], slow: list[str]) -> Iterator[str]:
    """``slow`` names the parts that fell back to Wald intervals."""
    yield (
        f"The measures have {level_text(view.level)} calibrated intervals, found from simulated "
        "tables with a fixed seed. This calibration is Offdiagonal’s own: it is supported by "
        "simulation, not by a published proof, and is not part of the papers cited, which use Wald "
        "intervals."
    )
    if designed := _with_estimated_design(tables):
        yield (
            f"The simulated tables{_scope(view, designed)} were drawn with the design’s "
            "variances and correlations between cells (a Gaussian copula)."
        )
    if slow:
        yield f"To save time, Wald intervals were used instead under {listed(slow, 9)}."


def _other_intervals(tables: Sequence[Table], contents: _Contents) -> list[str]:
    """What else in the report follows the measures' interval method."""
    used = []
    if contents.has("regions") and any(table.ordered for table in tables):
        used.append("confidence regions")
    if contents.has("leave-one-out") and any(table.size > 2 for table in tables):
        used.append("changes on removing a category")
    if len(tables) > 1:
        used.append("differences between tables")
    return used


def _tests(view: View, tables: Sequence[Table], contents: _Contents) -> Iterator[str]:
    tests = {table: evidence.suitable_tests(table) for table in tables}
    names = dict.fromkeys(name for own in tests.values() for name in own)
    where = " and where they apply" if len(tables) > 1 else ""
    yield (
        f"The table{'s were' if len(tables) > 1 else ' was'} tested, at the "
        f"{level_text(1 - view.level)} level{where}, by {listed(_TESTS[name] for name in names)}."
    )
    alike: dict[str, list[Table]] = {}
    for table, own in tests.items():
        alike.setdefault(_source_of_p_values(own.values()), []).append(table)
    yield from (f"The p-values{_scope(view, who)} {how}." for how, who in alike.items())
    routes = {test.route for own in tests.values() for test in own.values()}
    if routes & {Route.EXACT, Route.MONTE_CARLO}:
        yield "Exact p-values are conditional on the total of each pair of mirror cells."
    if Kind.SPREAD in contents.kinds:
        yield "The variances of the two margins, scored in steps, were compared by a score test."
    if any(has_means(table) and not is_score(table) for table in tables):
        yield (
            "A rating scale’s means and medians are given with a t test and, without a design, "
            "Wilcoxon’s signed-rank test; neither was used for a verdict."
        )
    yield _matched_pairs(tables)
    yield from _models(tables, contents)
    yield from _multiplicity(tables, contents)


def _matched_pairs(tables: Sequence[Table]) -> str:
    parts = ["Changes in a category’s share have Tango’s intervals and Holm-adjusted p-values"]
    if any(map(has_direction, tables)):
        parts.append("the odds of a move one way have Clopper and Pearson’s interval")
    if any(table.survey for table in tables):
        parts.append("for a survey, such intervals are taken at an effective sample size")
    if any(Words(table).kind in ("raters", "") for table in tables):
        parts.append("coefficients of agreement have delta-method errors")
    return f"{'; '.join(parts)} (see Agresti, 2013, on matched pairs)."


def _models(tables: Sequence[Table], contents: _Contents) -> Iterator[str]:
    fitted = {name for name, model in MODELS.items() if any(map(model.suits, tables))}
    if not contents.has("models"):
        if Kind.CIRCULATION not in contents.kinds:
            return
        fitted &= {"qs"}  # by which circulation is judged
    if not fitted:
        return
    works = "; ".join(sorted(work for name, work in _MODEL_SOURCES.items() if name in fitted))
    text = "Models" if contents.has("models") else "Models of quasi-symmetry"
    text += f" ({works})" if works else ""
    text += " were fitted by maximum likelihood, and tested by G²"
    if any(table.survey for table in tables):
        text += " (for a survey, with Rao and Scott’s correction)"
    yield f"{text}."
    if contents.has("models"):
        yield (
            "Symmetry was preferred unless the tests found against it, and otherwise the model "
            "with the lowest AIC among those that no test rejected (never global "
            "quasi-symmetry, and its extended form only if quasi-symmetry was rejected)."
        )


def _multiplicity(tables: Sequence[Table], contents: _Contents) -> Iterator[str]:
    if any(table.ordered and table.size > 2 and not is_score(table) for table in tables):
        yield (
            "Unless the net change or a shift was clear, the tests of the margins, of their means, "
            "of their spread and of symmetry were each read at a quarter of the level."
        )
    if not all(map(has_direction, tables)):
        yield (
            "For nominal categories, the test of symmetry was read at half the level unless the "
            "margins clearly differed."
        )
    if Kind.DRIVER in contents.kinds:
        yield "A pair or triple was named as out of balance only after allowing for their number."
    yield "Other than as stated, no adjustment was made for the number of tests."


def _source_of_p_values(tests: Iterable[TestResult]) -> str:
    """What follows “The p-values”, as in “are exact”, naming the tests if they differ in it."""
    titles: dict[str, list[str]] = {}
    for test in tests:
        way = _P_VALUES.get(test.route, f"are estimates of the exact ones ({test.method})")
        titles.setdefault(way, []).append(test.title)
    if len(titles) == 1:
        return next(iter(titles))
    return ", and ".join(f"{way} for {listed(own)}" for way, own in titles.items())
