"""What a table is a table of, in the user's own words."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from measures.errors import TableError

KINDS = ("change", "raters", "pairs", "flows")
ASSIGNMENTS = ("random", "random-earlier", "not-random")
"""``random-earlier`` is at random, but with no baseline: even the rows came after treatment."""
SCORES = ("yes", "no", "banded")


@dataclass(frozen=True)
class About:
    """Anything may be left blank. ``down`` names a move towards the first category.

    Where the table is one of several groups, ``assigned`` says how its subjects came to be in it,
    and ``role`` is "control" for the group that the others are compared with.

    ``score`` is "yes" or "no" where the user has said whether to tell the table in points, and
    "banded" for a score that was cut into bands. Left blank, the labels decide.
    """

    kind: str = ""
    subjects: str = ""
    down: str = ""
    up: str = ""
    assigned: str = ""
    role: str = ""
    score: str = ""

    def __post_init__(self) -> None:
        if not all(isinstance(getattr(self, field.name), str) for field in fields(self)):
            raise TableError("A table's kind, subjects and directions must be text.")
        if self.kind not in ("", *KINDS):
            raise TableError(f"There is no kind “{self.kind}”. Choose one of: {', '.join(KINDS)}.")
        if self.assigned not in ("", *ASSIGNMENTS):
            choices = ", ".join(ASSIGNMENTS)
            raise TableError(f"“assigned” cannot be “{self.assigned}”. Choose one of: {choices}.")
        if self.role not in ("", "control"):
            raise TableError(f"A table's role is “control” or blank, not “{self.role}”.")
        if self.score not in ("", *SCORES):
            choices = ", ".join(SCORES)
            raise TableError(f"“score” cannot be “{self.score}”. Choose one of: {choices}.")

    def reordered(self, positions: Sequence[int]) -> "About":
        """The directions keep their meaning only if the categories keep or reverse their order."""
        if list(positions) == sorted(positions):
            return self
        if list(positions) == sorted(positions, reverse=True):
            return replace(self, down=self.up, up=self.down)
        return replace(self, down="", up="")

    def transposed(self) -> "About":
        """Who “improved” from the rows to the columns now moves the other way along the scale."""
        return replace(self, down=self.up, up=self.down)
