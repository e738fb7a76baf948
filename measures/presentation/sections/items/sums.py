"""A questionnaire's sums, in a few sentences and one small table above its questions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from measures.presentation.blocks import Aside, Sheet, Text
from measures.presentation.finding import Finding
from measures.presentation.results.questionnaire import COMPARED, EVERYONE, Questionnaire, item_of
from measures.presentation.results.view import View
from measures.presentation.sections.items import statistics
from measures.presentation.sections.items.columns import (
    Column,
    both_times,
    estimates,
    filled,
    p_values,
    sheet_of,
    style_of_points,
)
from measures.presentation.sections.items.pictures import gap_title
from measures.presentation.sentences import sums as sentences
from measures.presentation.verdicts import sums as verdicts
from measures.presentation.verdicts.items import change_of
from measures.presentation.wording import count, level_text, lower_first, percent, quoted, statistic
from measures.table import Table
from measures.table.values import is_score

SHEET = "sums"
_MOST_IN_VIEW = 8  # lines, past which the questions would be a screen away
_UNANSWERED = ("no-first", "no-later", "no-middle")


class _Line(NamedTuple):
    """One sum, in one group or in all together."""

    name: str
    table: Table
    sources: tuple[Table, ...]
    """The tables as they were read, which know whom they left out."""
    change: Finding | None
    gap: Finding | None = None


def story(view: View, audience: str) -> list[Text]:
    """Tell the sums, the answer first. There is nothing to tell if these people have none."""
    whole = Questionnaire(view.tables)
    if audience == COMPARED:
        gaps = verdicts.differences(view.tables, view.level)
        return list(sentences.which_differed(gaps, whole.control)) if gaps else []
    rows = verdicts.changes(whole.of(audience), view.level)
    if not rows:
        return []
    if whole.by_raters:
        return [sentences.by_raters(rows[0].table)]
    return list(sentences.which_changed(rows))


def _lines(view: View, audience: str) -> Iterator[_Line]:
    whole = Questionnaire(view.tables)
    if audience != COMPARED:
        group = None if audience == EVERYONE else whole.audiences[audience]
        for table, change in verdicts.changes(whole.of(audience), view.level):
            read = (x for own, x in whole.sums[table.name].items() if group in (None, own))
            yield _Line(table.name, table, tuple(read), None if whole.by_raters else change)
        return
    for row in verdicts.differences(view.tables, view.level):
        for group, table in row.tables.items():
            has_change = table.ordered and table.counts.any()
            change, gap = change_of(table, view.level) if has_change else None, row.gap_of(group)
            lead = gap.lead if gap else None
            yield _Line(f"{row.name}: {group}", table, (table,), change, lead)


def _left_out(tables: Sequence[Table]) -> float:
    """Count those who lack an answer that the sum needs. It is NaN if that was not recorded."""
    accounts = [table.account for table in tables if table.account]
    if len(accounts) < len(tables):
        return math.nan
    entries = (entry for account in accounts for entry in account.left_out)
    return float(sum(entry.own for entry in entries if entry.kind in _UNANSWERED))


def _alphas(table: Table) -> list[float]:
    return [math.nan if x is None else x for x in item_of(table).alpha or (None, None)]


def sheets(view: View, audience: str) -> list[Sheet | Aside]:
    """Make the table of the sums, if there are any. On screen, a long one is folded away."""
    lines = list(_lines(view, audience))
    if not lines:
        return []
    tables = [line.table for line in lines]
    in_points = [line.change if is_score(line.table) else None for line in lines]
    in_people = [None if is_score(line.table) else line.change for line in lines]
    gaps = [line.gap for line in lines]
    judged = gaps if audience == COMPARED else [line.change for line in lines]
    tested = [x for x in judged if x and not math.isnan(x.p_value)]
    is_adjusted = len(tested) > 1
    yes_or_no = all(table.size == 2 for table in tables)
    columns: list[Column] = [
        ("Sum", None, [line.name for line in lines]),
        ("Questions", count, [len(item_of(table).parts) for table in tables]),
        ("n", count, [table.n or math.nan for table in tables]),
        ("Left out", count, [_left_out(line.sources) for line in lines]),
        *statistics.columns(tables, ["means"]),
        *estimates("Change", style_of_points(tables), in_points),
        *estimates("Net change", percent, in_people),
        *estimates("Difference", percent if yes_or_no else style_of_points(tables), gaps),
        *([p_values(judged)] if is_adjusted else []),
        *both_times("Alpha", statistic, tables, list(map(_alphas, tables))),
    ]
    caption = _caption(view, lines, is_adjusted)
    table = sheet_of("The sums", filled(columns), caption)
    if len(lines) > _MOST_IN_VIEW:
        return [Aside("All the sums in numbers", (table,), id=SHEET, on_screen_only=True)]
    return [replace(table, id=SHEET)]


def _caption(view: View, lines: Sequence[_Line], is_adjusted: bool) -> str:
    said = []
    if any(_left_out(line.sources) > 0 for line in lines):
        said.append("Those left out lacked an answer that the sum needs, one time or both.")
    if any(line.change and line.change.has_interval for line in lines):
        said.append(f"Intervals are {level_text(view.level)}.")
    if compared := [(line.gap, line.table) for line in lines if line.gap]:
        titles = (gap_title(gap.kind, x.size == 2, is_score(x)) for gap, x in compared)
        what = " or ".join(map(lower_first, dict.fromkeys(titles)))
        control = quoted(Questionnaire(view.tables).control)
        said.append(f"“Difference” is the {what}, against {control}.")
    if is_adjusted:
        said.append("The p-values allow for the number of tests in this table.")
    if any(item_of(line.table).alpha for line in lines):
        said.append("Cronbach’s alpha nears 1 as the questions go together.")
    elif any(item_of(table).alpha for line in lines for table in line.sources):
        said.append("Show one group for its Cronbach’s alpha.")
    return " ".join(said)
