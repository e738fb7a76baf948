"""Words that hold for all the items of a questionnaire, whatever their scales."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from measures.presentation.wording import listed, quoted
from measures.presentation.wording.vocabulary import Words, capitalised
from measures.table import Table
from measures.table.values import is_score

SIMULATED = "These answers are simulated: no real students gave them."
TALKED = (
    "If students talked between the rounds, their changes are not independent, and the intervals "
    "may be too narrow."
)
CAVEATS = (SIMULATED, TALKED)
"""Notes on a table that bear on its verdict, and so are never folded away."""
_LONGEST_NAME = 60


def abridged(name: str, most: int) -> str:
    """Its first and its last words: the questions of one block may differ only at the end."""
    if len(name) <= most:
        return name
    opening, closing = name[: most * 2 // 3], name[-(most // 3) :]
    # A script without spaces, or a code, is cut where it must be.
    return f"{opening.rpartition(' ')[0] or opening} … {closing.partition(' ')[2] or closing}"


def marked_name(table: Table, name: str = "") -> str:
    """Return an item's name, marked if it was turned round so that up is the subjects' down."""
    name = name or table.name
    return f"{name} (reversed)" if is_turned(table) else name


def is_turned(table: Table) -> bool:
    """Tell whether it is told the other way round. A score rises and falls with its numbers."""
    return bool(table.item and table.item.reversed) and not is_score(table)


def named(name: str) -> str:
    return quoted(abridged(name, _LONGEST_NAME))


def some_named(names: Iterable[str], most: int = 3) -> str:
    return listed(map(named, dict.fromkeys(names)), most)


def title_of(names: Sequence[str]) -> str:
    """Of a questionnaire, from the names of its items."""
    return f"{len(names)} questions: {abridged(names[0], 40)} and others"


@dataclass(frozen=True)
class ItemWords:
    tables: Sequence[Table]

    @cached_property
    def ends(self) -> list[tuple[str, str]]:
        """The first and last categories of each scale with an order, as the subjects saw it."""
        found = []
        for table in (x for x in self.tables if x.ordered or x.size == 2):
            first, last = table.labels[0], table.labels[-1]
            found.append((last, first) if table.item and table.item.reversed else (first, last))
        return list(dict.fromkeys(found))

    def own(self, down: bool) -> str:
        """The user's word for a direction, such as “improved”, if all the items have the same."""
        words = {table.about.down if down else table.about.up for table in self.tables}
        return words.pop() if len(words) == 1 else ""

    def moved(self, down: bool) -> str:
        return self.own(down) or f"moved {'down' if down else 'up'}"

    def legend(self, down: bool) -> str:
        if self.tables[0].about.kind == "raters":
            return f"{self.titles[1]} {'lower' if down else 'higher'}"
        return capitalised(self.moved(down))

    @property
    def up_is(self) -> str:
        """As in “from “Disagree” towards “Agree””."""
        ways = (f"from {quoted(first)} towards {quoted(last)}" for first, last in self.ends[:3])
        return ", or ".join(ways) + (", and so on" if len(self.ends) > 3 else "")

    @property
    def subjects(self) -> str:
        return Words(self.tables[0]).subjects

    @cached_property
    def titles(self) -> tuple[str, str]:
        """Of the two occasions, or raters."""
        own = {Words(table).titles for table in self.tables}
        if len(own) == 1:
            return own.pop()
        by_raters = self.tables[0].about.kind == "raters"
        return ("First rater", "Second rater") if by_raters else ("First time", "Second time")
