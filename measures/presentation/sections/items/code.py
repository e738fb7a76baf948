"""The Python that reproduces a questionnaire's numbers, for whichever answers are in view."""

from collections.abc import Collection, Sequence

from measures.inference.change import has_direction
from measures.presentation.blocks import Code
from measures.presentation.results.questionnaire import COMPARED, EVERYONE, Questionnaire
from measures.presentation.results.study import Allocation, allocation_of
from measures.presentation.results.view import View
from measures.presentation.sections.items import statistics
from measures.presentation.sentences.snippets import from_the_workspace, options
from measures.presentation.verdicts import items as verdicts
from measures.presentation.verdicts import sums
from measures.presentation.wording.items import is_turned
from measures.studies.items import is_sum
from measures.table import Table
from measures.table.values import is_score

_ENDS_ONLY = "from measures.studies.adjusted import ends_only"
_NET_DIFFERENCE = "from measures.studies.net_difference import net_difference"
_FINAL_DIFFERENCE = "from measures.studies.adjusted import final_difference"
_CHANGE_DIFFERENCE = "from measures.studies.means import change_difference"
_REVERSE_SCORED = "from measures.studies.items import reverse_scored"


def code(view: View, audience: str, measure: str, extras: Collection[str] = ()) -> Code:
    whole = Questionnaire(view.tables)
    if audience == COMPARED:
        tables, (imports, lines) = whole.tables, _groups_compared(view, whole)
    else:
        tables, imports, lines = whole.of(audience), [], _questions(view, whole, audience, measure)
    if means := _means(tables, extras, view.level):
        imports += [_REVERSE_SCORED] if any(map(is_turned, tables)) else []
        by_name = "stored" if audience == COMPARED else "{table.name: table for table in tables}"
        lines += [f"named = {by_name}", *means]
    return from_the_workspace(view.tables, imports, *lines)


def _means(tables: Sequence[Table], extras: Collection[str], level: float) -> list[str]:
    """Write the means of the scores and sums, and whatever ``extras`` ask of the other tables."""
    wants_means = bool(set(extras) - {"signed-rank"})
    averaged = [x for x in tables if statistics.has_means(x) and (wants_means or is_score(x))]
    ranked = [x for x in tables if statistics.has_ranks(x) and "signed-rank" in extras]
    lines = []
    for table in dict.fromkeys([*averaged, *ranked]):
        name, source = repr(table.name), f"named[{table.name!r}]"
        source = f"reverse_scored({source})" if is_turned(table) else source
        if table in averaged:
            lines.append(f"print({name}, measures.mean_change({source}, level={level}))")
        if table in ranked:
            exact = statistics.is_exact(table)
            lines.append(f"print({name}, measures.run_test({source}, 'signed-rank', {exact=}))")
    return lines


def _questions(view: View, whole: Questionnaire, audience: str, measure: str) -> list[str]:
    lines, asked = _tables(whole, audience), [x for x in whole.of(audience) if not is_sum(x)]
    if any(has_direction(x) and x.counts.any() and not is_score(x) for x in asked):
        if any(map(is_score, asked)):
            lines.append("# On the page, a score enters Holm's adjustment by its paired t instead.")
        lines.append(f"print(measures.item_changes(tables, level={view.level}))")
    if whole.by_raters:
        call = f"measures.agreement(table, 'cohen', level={view.level})"
        lines += ["for table in tables:", f"    print(table.name, {call})"]
    if measure:
        lam = view.for_measures(measure).lam
        call = f"measures.estimate(table, {measure!r}, {lam}, {options(view)})"
        suited = f"filter(measures.MEASURES[{measure!r}].suits, tables)"
        lines += [f"for table in {suited}:", f"    print(table.name, {call})"]
    return lines


def _tables(whole: Questionnaire, audience: str) -> list[str]:
    """Write the lines that define ``tables``: one a question, of one group or of all together."""
    group = None if audience == EVERYONE else whole.audiences[audience]
    lines = ["questions = {"]
    for name, by_group in whole.items.items():
        if names := [table.name for own, table in by_group.items() if group in (None, own)]:
            lines.append(f"    {name!r}: {names!r},")
    return [
        *lines,
        "}",
        "tables = []",
        "for question, (first, *others) in questions.items():",
        "    table = stored[first].replace(name=question)",
        "    for other in others:  # add the groups together",
        "        table = table.replace(counts=table.counts + stored[other].counts)",
        "    tables.append(table)",
    ]


def _groups_compared(view: View, whole: Questionnaire) -> tuple[list[str], list[str]]:
    """Write the imports and the lines that set each group against the control on each item.

    The page's p-values are Holm's.
    """
    rows = (
        *sums.differences(view.tables, view.level),
        *verdicts.differences(view.tables, view.level),
    )
    imports, lines = [], []
    for in_points, comparisons in ((False, _in_categories), (True, _in_points)):
        pairs = [
            (row.tables[gap.group].name, row.tables[whole.control].name)
            for row in rows
            for gap in row.gaps
            if row.in_points == in_points
        ]
        if pairs:
            needed, calls = comparisons(allocation_of(view.tables), view.level)
            imports += needed
            lines += ["pairs = [", *(f"    {pair!r}," for pair in pairs), "]"]
            lines += ["for name, control in pairs:", "    a, b = stored[name], stored[control]"]
            lines += [f"    {call}" for call in calls]
    return imports, lines


def _in_categories(allocation: Allocation, level: float) -> tuple[list[str], list[str]]:
    adjusted = f"print(name, measures.adjusted_difference(a, b, level={level}))"
    if allocation is Allocation.NO_BASELINE:
        return [_ENDS_ONLY], ["a, b = ends_only(a), ends_only(b)", adjusted]
    if allocation is Allocation.OBSERVED:
        return [_NET_DIFFERENCE], [f"print(name, net_difference(a, b, level={level}))", adjusted]
    return [], [adjusted]


def _in_points(allocation: Allocation, level: float) -> tuple[list[str], list[str]]:
    adjusted = f"print(name, measures.adjusted_difference(a, b, level={level}, scores='values'))"
    if allocation is Allocation.NO_BASELINE:
        return [_FINAL_DIFFERENCE], [f"print(name, final_difference(a, b, level={level}))"]
    if allocation is Allocation.OBSERVED:
        changed = f"print(name, change_difference(a, b, level={level}))"
        return [_CHANGE_DIFFERENCE], [changed, adjusted]
    return [], [adjusted]
