"""The example questionnaire, and its lesson on testing many questions."""

from dataclasses import replace
from functools import cache

from measures.inference.change import net_change
from measures.locate import APP_ROOT
from measures.presentation.blocks import Blocks, Text
from measures.presentation.sections.items import pictures
from measures.presentation.sections.table import counts_map
from measures.presentation.verdicts import rules
from measures.presentation.verdicts.items import moves
from measures.presentation.wording.items import SIMULATED
from measures.presentation.wording.vocabulary import share
from measures.reading import read_tables
from measures.table import Table
from measures.table.about import About

FILE = APP_ROOT / "datasets" / "questionnaires" / "simulated-course.csv"
CHANGED = 5
"""The file's first items were made to change. The truth is “no change” for all the others."""
_LEVEL = 0.95


@cache
def tables() -> tuple[Table, ...]:
    found = read_tables(FILE, items="all")
    about = About("change", "students")
    return tuple(x.replace(about=about, notes=[SIMULATED, *x.notes]) for x in found)


def unchanged(number: float) -> tuple[Table, ...]:
    """The first so many of the items that, in truth, did not change."""
    return tables()[CHANGED : CHANGED + int(number)]


def many_tests(number: float) -> Blocks:
    """How many unchanged items look changed, before and after Holm's adjustment."""
    asked = unchanged(number)
    rows = moves(asked, _LEVEL, False)  # not by raters; a remembered function takes no keywords
    alone = sum(rules.rejects(net_change(table).p_value, _LEVEL) for table in asked)
    together = sum(bool(row.net and row.net.clear) for row in rows)
    yield Text(
        f"Of {len(asked)} that did not change, {alone or 'none'} would be called changed at "
        f"p < .05, and {together or 'none'} after Holm’s adjustment. Among so many unrelated "
        f"questions, the chance of a false alarm without it is {share(1 - _LEVEL ** len(asked))}.",
        "answer",
    )
    yield from (replace(chart, picks=()) for chart in pictures.ranked(rows, _LEVEL, None))
    yield replace(counts_map(asked[0]), title=f"The first question: {asked[0].name}")
    yield Text(SIMULATED, "note")
