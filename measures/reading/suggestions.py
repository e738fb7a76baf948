"""What a table may be of, judged by its names and labels. The user confirms it."""

import re

from measures.reading.labels.names import in_time_order, is_by_an_observer
from measures.reading.labels.spelling import loose_key
from measures.table import Table
from measures.table.about import About

_RELATED = re.compile(
    r"\b(?:father|mother|parent|son|daughter|child|husband|wife|twin|left|right|eye|home|away)s?\b"
)
_GOOD = re.compile(r"none|absent|normal|healthy|no pain|mild|excellent|(?:very )?good")
_BAD = re.compile(r"(?:very )?(?:severe|poor|bad)(?: pain)?|extreme|critical")


def suggested(table: Table) -> About:
    """Flows if nobody stays; else raters, related pairs or change, as the two names suggest."""
    names = [table.row_name, table.column_name]
    if table.size > 2 and not table.counts.trace():
        return About("flows")
    if all(map(is_by_an_observer, names)):
        return About("raters")
    if all(_RELATED.search(loose_key(name)) for name in names):
        return About("pairs")
    if in_time_order(names) != names:
        return About()
    first, last = (loose_key(table.labels[k]) for k in (0, -1))
    if table.ordered and _GOOD.fullmatch(first) and _BAD.fullmatch(last):
        return About("change", down="improved", up="worsened")
    if table.ordered and _BAD.fullmatch(first) and _GOOD.fullmatch(last):
        return About("change", down="worsened", up="improved")
    return About("change")
