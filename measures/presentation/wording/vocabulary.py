"""The user's own words for a table, and neutral ones where they gave none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from measures.presentation.wording import count, quoted
from measures.presentation.wording.amounts import two_shares
from measures.presentation.wording.valence import sounds_better
from measures.table import Table
from measures.table.values import is_score, values_of

KINDS = {
    "change": "Change over time",
    "raters": "Two raters",
    "pairs": "Related pairs, like father and son",
    "flows": "Flows, with no stayers",
}
_FINEST_SHARE = 0.001  # a gap that one decimal of a percentage still shows
_MANY_MOVES = 30  # among so many subjects, some would have stayed if stayers were counted
_UNNAMED = ("Row variable", "Column variable")
_SUBJECTS = {"pairs": "pairs", "flows": "movers", "raters": "cases"}
_SAME = {"change": "stayed the same", "pairs": "were alike", "raters": "were rated alike"}


def kind_of(table: Table) -> str:
    """What the table is of: a key of ``KINDS``, or "" if that is not known.

    If the user has not said, many moves and not one stayer mean that stayers were not counted.
    On a score's long scale it is no surprise.
    """
    if table.about.kind:
        return table.about.kind
    no_stayers = table.size > 2 and not table.counts.trace() and table.counts.any()
    many = table.n is None or table.n >= _MANY_MOVES
    return "flows" if no_stayers and many and not is_score(table) else ""


@dataclass(frozen=True)
class Words:
    """The nouns and phrases for one table.

    ``down`` is towards the first category, and so below the diagonal.
    """

    table: Table

    @property
    def kind(self) -> str:
        return kind_of(self.table)

    @property
    def subjects(self) -> str:
        return self.table.about.subjects or _SUBJECTS.get(self.kind, "subjects")

    @property
    def named(self) -> tuple[bool, bool]:
        """Whether the row variable and the column variable have names of their own."""
        return self.table.row_name not in _UNNAMED, self.table.column_name not in _UNNAMED

    @property
    def titles(self) -> tuple[str, str]:
        """The two variables, for axes and headings."""
        neutral = ("First rater", "Second rater") if self.kind == "raters" else ("Rows", "Columns")
        rows_named, columns_named = self.named
        return (
            self.table.row_name if rows_named else neutral[0],
            self.table.column_name if columns_named else neutral[1],
        )

    @property
    def variables(self) -> tuple[str, str]:
        """The two variables, for the middle of a sentence."""
        noun = "rater" if self.kind == "raters" else "answer"
        rows_named, columns_named = self.named
        return (
            quoted(self.table.row_name) if rows_named else f"the first {noun}",
            quoted(self.table.column_name) if columns_named else f"the second {noun}",
        )

    def end(self, down: bool) -> str:
        """The first or the last category, in quotes."""
        return quoted(self.table.labels[0 if down else -1])

    def is_rise(self, down: bool) -> bool:
        """Tell whether a move that way leads to higher values. A scale may list them falling."""
        values = values_of(self.table)
        return down == bool(values[0] > values[-1])

    def towards(self, down: bool) -> str:
        """As in “towards the “High” end”, since “towards “High”” would read as arriving there."""
        if is_score(self.table):
            return f"towards {'higher' if self.is_rise(down) else 'lower'} scores"
        end = self.end(down)
        return f"towards {end}" if self.table.size == 2 else f"towards the {end} end"

    def nearer(self, down: bool) -> str:
        """As in “nearer “Low””."""
        return f"nearer {self.end(down)}"

    def named_way(self, down: bool) -> str:
        """The table's own words for moving that way, if it has any."""
        return self.table.about.down if down else self.table.about.up

    def more_one_way(self, down: bool) -> str:
        """What a net change that way means, as in “more improved than worsened”."""
        if self.kind == "raters" and not self.named_way(down):
            return f"{self.variables[1]} was more often the one nearer {self.end(down)}"
        other = self.moved(not down) if is_score(self.table) else self.named_way(not down)
        return f"more {self.moved(down)} than {other or 'the other way'}"

    def moved(self, down: bool) -> str:
        """As in “23 improved”, or “23 moved towards the “None” end”."""
        if own := self.named_way(down):
            return own
        if self.kind == "raters":
            return f"were put nearer {self.end(down)} by {self.variables[1]}"
        if is_score(self.table) and self.kind == "pairs":
            return f"were {'higher' if self.is_rise(down) else 'lower'} for {self.variables[1]}"
        if is_score(self.table):
            return "rose" if self.is_rise(down) else "fell"
        if self.table.size == 2:
            return f"went from {self.end(not down)} to {self.end(down)}"
        return f"moved {self.towards(down)}"

    def direction(self, down: bool) -> str:
        """A way of moving, as a legend names it."""
        if is_score(self.table) and not self.named_way(down):
            ways = ("Lower", "Higher") if self.kind == "pairs" else ("Fell", "Rose")
            return ways[self.is_rise(down)]
        label = self.table.labels[0 if down else -1]
        end = label if self.table.size == 2 else f"the {label} end"
        return capitalised(self.named_way(down) or f"towards {end}")

    @property
    def favours_down(self) -> bool:
        """Whether down is the way that sounds the better. It is if neither way has a name."""
        about = self.table.about
        return not sounds_better(about.up, about.down)

    @property
    def started_alike(self) -> str:
        """As in “patients who started alike”."""
        if self.kind in ("", "change", "flows"):
            return f"{self.subjects} who started alike"
        return f"{self.subjects} alike in {self.variables[0]}"

    @property
    def stayed(self) -> str:
        return _SAME.get(self.kind, "stayed")

    @property
    def everyone(self) -> str:
        n = self.table.n
        return f"all {self.subjects}" if n is None else f"the {count(n)} {self.subjects}"

    def amount(self, cells: float) -> str:
        """A sum of cells: a number of subjects if it is one, and otherwise a share."""
        return count(cells) if self.table.whole else share(cells / self.table.counts.sum())

    def two_amounts(self, first: float, second: float, decimals: int = 0) -> tuple[str, str]:
        """Two shares of this table, as percentages or, if those would barely differ, as counts."""
        if self.table.whole and 0 < abs(first - second) < _FINEST_SHARE:
            total = self.table.counts.sum()
            return count(round(first * total)), count(round(second * total))
        return two_shares(first, second, decimals)

    @property
    def moves(self) -> tuple[float, float, float]:
        """The sums of the cells that go down, stay and go up."""
        counts = self.table.counts
        return (
            float(np.tril(counts, -1).sum()),
            float(counts.trace()),
            float(np.triu(counts, 1).sum()),
        )

    @property
    def movers(self) -> float:
        """The sum of the cells off the diagonal."""
        down, _, up = self.moves
        return down + up


def towards_in(tables: Sequence[Table], down: bool) -> str:
    """Name a direction on a chart of several tables. An end is named only if all share it."""
    if len({table.labels for table in tables}) == 1:
        return Words(tables[0]).towards(down)
    return f"towards the {'first' if down else 'last'} category"


def share(x: float) -> str:
    """Whole percents for a headline, but never a false 0% or 100%."""
    if 0 < x < 0.0005:
        return "under 0.1%"
    if 0.9995 < x < 1 - 1e-12:
        return "over 99.9%"
    near_an_end = 0 < x < 0.0095 or 0.9905 < x < 1 - 1e-12
    return f"{100 * x:.1f}%" if near_an_end else f"{100 * x:.0f}%"


def split_text(split: float) -> str:
    """As in “58 : 42”, with a decimal near either end, where a whole number would mislead."""
    major = 100 * split
    decimals = 1 if 50 < major < 50.95 or 99.05 < major < 100 else 0
    major = min(round(major, decimals), 100 if split == 1 else 99.9)
    return f"{major:.{decimals}f}\xa0:\xa0{100 - major:.{decimals}f}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
