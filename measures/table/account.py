"""Where everyone went between a file and its table, and the steps that took them there."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias, get_args

EntryKind: TypeAlias = Literal[
    "read",  # a starting number: the rows of a file
    "not-data",  # blank lines, repeated headings, totals, a survey's previews
    "filtered",
    "no-id",
    "other-occasion",
    "repeat",
    "subjects",  # a new starting number: the subjects whom the remaining rows describe
    "no-first",
    "no-later",  # answered at first, and not at the end: drop-out
    "no-middle",  # answered at the first and last waves, and not at all those between
    "no-group",
    "no-weight",
    "analysed",
]
KINDS: tuple[EntryKind, ...] = get_args(EntryKind)
SUBTOTALS: tuple[EntryKind, ...] = ("read", "subjects", "analysed")
"""Every other kind counts those who were left out."""


class Entry(NamedTuple):
    """One line of an account. ``total`` covers all groups, and ``own`` this table's group alone."""

    kind: EntryKind
    text: str
    total: float
    own: float


class DropOut(NamedTuple):
    started: float
    """The subjects with a first answer."""
    lost: float
    """Those of them who lack a later one."""


@dataclass(frozen=True)
class Account:
    """It holds numbers, the names of columns and the user's choices, but no subject's id.

    It describes the table as it was read, and stays as it is when the table is reshaped.
    """

    entries: tuple[Entry, ...]
    steps: tuple[str, ...] = ()
    """What was done to the file, in words."""
    python: str = ""
    """The call that reads the file again."""
    group: str = ""

    @property
    def source(self) -> str:
        """What the table was made from, for a sentence. Only a file has rows that were read."""
        return "the file" if any(entry.kind == "read" for entry in self.entries) else "the poll"

    @property
    def left_out(self) -> tuple[Entry, ...]:
        return tuple(entry for entry in self.entries if entry.kind not in SUBTOTALS)

    def number(self, kind: EntryKind) -> float:
        """How many of this table's group are in the entries of one kind."""
        return sum(entry.own for entry in self.entries if entry.kind == kind)

    @property
    def drop_out(self) -> DropOut:
        lost = self.number("no-later") + self.number("no-middle")
        return DropOut(lost + self.number("no-weight") + self.number("analysed"), lost)

    def for_ends(self, analysed: float) -> "Account":
        """For the first wave against the last, which those who missed one between are in."""
        between = sum(entry.total for entry in self.entries if entry.kind == "no-middle")
        entries = (
            entry._replace(total=entry.total + between, own=analysed)
            if entry.kind == "analysed"
            else entry
            for entry in self.entries
            if entry.kind != "no-middle"
        )
        return replace(self, entries=tuple(entries))

    def shares_a_reading_with(self, other: "Account") -> bool:
        """Whether the two are groups, or steps between waves, that were read together."""
        return self._for_all_groups() == other._for_all_groups() and self.python == other.python

    def _for_all_groups(self) -> list[tuple[EntryKind, str, float]]:
        return [(entry.kind, entry.text, entry.total) for entry in self.entries]
