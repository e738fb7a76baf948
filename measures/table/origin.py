"""Which study a table is a part of, where the way in which the parts vary together is not kept."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Origin:
    """Two tables with one ``study`` and different ``part``s come from the same people or clusters.

    Nothing records how such tables vary together, so no test may set one against the other.
    Tables of one part, such as the groups that answered one question, are compared as usual.
    """

    study: str
    """A token that means nothing by itself."""
    part: str


@dataclass(frozen=True)
class Item:
    """A table's place in a questionnaire."""

    questionnaire: str
    """A token that all the tables of one reading share."""
    name: str
    group: str = ""
    text: str = ""
    """The question in full, if the file gives more than the name."""
    reversed: bool = False
    """Whether it is worded in reverse, and its table was turned to run like the other items."""
    key: str = ""
    """The right answer, if the item was marked as Wrong or Right."""
    parts: tuple[str, ...] = ()
    """The names of the items that were added up, if the table is of their sum."""
    alpha: tuple[float | None, float | None] | None = None
    """A sum's Cronbach's alpha on each occasion, with None for one on which it does not vary."""

    def transposed(self) -> "Item":
        """Give the item of a table whose two occasions have changed places."""
        return replace(self, alpha=self.alpha and (self.alpha[1], self.alpha[0]))
