"""Whether a questionnaire's sums changed, or differ between a trial's arms.

The sums are one family of tests and the questions are another, each with Holm's adjustment. So
however many subscales there are, a page on which nothing changed errs at most 2α of the time.
"""

from typing import NamedTuple

from measures.inference.change import has_direction
from measures.presentation.finding import Finding
from measures.presentation.results.memo import memo
from measures.presentation.results.questionnaire import Questionnaire, item_of
from measures.presentation.results.study import Allocation, allocation_of
from measures.presentation.verdicts.items import ItemGaps, after_holm, against_control, change_of
from measures.studies.items import is_sum
from measures.table import Table


class SumChange(NamedTuple):
    """One sum. It has no ``change`` if nobody is in it, or if its order was taken away."""

    table: Table
    change: Finding | None


@memo
def changes(tables: tuple[Table, ...], level: float) -> tuple[SumChange, ...]:
    """Judge the sums among one audience's tables. The one of the most questions comes first."""
    sums = sorted(filter(is_sum, tables), key=_breadth, reverse=True)
    directed = [table for table in sums if has_direction(table) and table.counts.any()]
    judged = after_holm([change_of(table, level) for table in directed], level)
    by_table = dict(zip(directed, judged, strict=True))
    return tuple(SumChange(table, by_table.get(table)) for table in sums)


@memo
def differences(tables: tuple[Table, ...], level: float) -> tuple[ItemGaps, ...]:
    """Set a trial's arms against its control on each sum, the one of the most questions first.

    Other groups get no gaps: their two comparisons would take the page past its 2α.
    """
    whole = Questionnaire(tables)
    if allocation_of(tables) is Allocation.OBSERVED:
        rows = [ItemGaps(name, by_group, ()) for name, by_group in whole.sums.items()]
    else:
        rows = against_control(whole, whole.sums, level)
    return tuple(sorted(rows, key=lambda row: -max(map(_breadth, row.tables.values()))))


def _breadth(table: Table) -> int:
    return len(item_of(table).parts)
