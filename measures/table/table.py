"""The immutable square table and the ways to reshape it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from measures.errors import TableError
from measures.result import Floats, for_console, frozen
from measures.table import checks, frames
from measures.table.about import About
from measures.table.account import Account
from measures.table.design import FEW_DF, Design
from measures.table.origin import Item, Origin
from measures.table.texts import Shortener, shortened

Category: TypeAlias = str | int
"""A category's label, or its position counted from 0."""

SHARES_NOTE = (
    "The cells are proportions or percentages. Estimates need nothing more, but standard errors, "
    "intervals and tests need the sample size n."
)
WEIGHTED_NOTE = (
    "Some counts are not whole numbers. Errors and tests treat their total as a simple random "
    "sample of that size; with survey weights the real uncertainty is usually larger. If "
    "these are weighted counts, give the number of subjects and a design effect."
)
SURVEY_NOTE = (
    "Standard errors, intervals and tests allow for the sampling design, and N is the number of "
    "subjects, whatever the cells add up to."
)
FEW_CLUSTERS_NOTE = (
    "There are few clusters, or few subjects, to judge the design's effect by. Intervals and tests "
    "allow for that, but with under about 20 they are only rough."
)
CELL_NOTES = (SHARES_NOTE, WEIGHTED_NOTE, SURVEY_NOTE, FEW_CLUSTERS_NOTE)
"""These follow from the cells; every other note is history, and is handed on to derived tables."""


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Table:
    """Counts of subjects classified twice by the same categories.

    Cells that add up to 1 or 100 and are not all whole are taken for shares, and ``n`` is None;
    ``shares`` overrides that guess. Giving ``n`` turns shares into counts that add up to ``n``.
    With ``design_effect`` too, they are a survey's weighted counts. A label or a name of over
    1,000 characters is shortened, with a note.
    """

    counts: Floats
    labels: tuple[str, ...]
    ordered: bool
    name: str
    row_name: str
    column_name: str
    n: float | None
    notes: tuple[str, ...]
    design: Design | None
    about: About
    account: Account | None
    origin: Origin | None
    item: Item | None

    def __init__(
        self,
        counts: ArrayLike | pd.DataFrame,
        labels: Iterable[object] | None = None,
        *,
        ordered: bool = True,
        name: str = "Table",
        row_name: str | None = None,
        column_name: str | None = None,
        n: float | None = None,
        shares: bool | None = None,
        notes: Iterable[str] = (),
        design_effect: float | None = None,
        design: Design | None = None,
        about: About | None = None,
        account: Account | None = None,
        origin: Origin | None = None,
        item: Item | None = None,
    ) -> None:
        said = [note for note in notes if note not in CELL_NOTES]
        if isinstance(counts, pd.DataFrame):
            row_name = row_name or counts.index.name
            column_name = column_name or counts.columns.name
            counts, found, remarks = frames.unpack(counts)
            labels = found if labels is None else labels
            said += remarks
        cells = checks.square_array(counts)
        short = Shortener()
        names = checks.checked_labels(labels, len(cells), short.text)
        checks.check_cells(cells, names)
        if design_effect is not None and n is None and (shares or not checks.is_whole(cells)):
            raise TableError("A design effect needs the number of subjects too. Give n.")
        if n is not None:
            cells, remarks = _scaled(
                cells, checks.checked_n(n), shares or design_effect is not None
            )
            said += remarks
        if design_effect is not None:
            design = Design.stated(cells, design_effect)
        if design and not design.fits(cells):
            raise TableError(
                "The sampling design is not that of these counts. Read the data again."
            )
        if n is not None or design:
            shares = False
        elif shares is None:
            shares = checks.look_like_shares(cells)
        total = round(design.n if design else float(cells.sum()), 9)
        self.__dict__.update(
            counts=frozen(cells + 0.0),  # adding 0 turns −0 into 0
            labels=names,
            ordered=bool(ordered),
            name=short.text(name),
            row_name=short.text(row_name or "Row variable"),
            column_name=short.text(column_name or "Column variable"),
            n=None if shares else int(total) if total.is_integer() else total,
            design=design and short.design(design),
            about=short.about(about or About()),
            account=short.account(account) if account and account.entries else None,
            origin=origin and short.origin(origin),
            item=item and short.item(item),
            notes=(*short.notes(said), *_cell_notes(cells, shares, design)),
        )

    @property
    def size(self) -> int:
        """The number of categories, r."""
        return len(self.labels)

    @cached_property
    def whole(self) -> bool:
        """Whether the cells count the subjects of a simple sample, as exact tests need."""
        return self.n is not None and not self.survey and checks.is_whole(self.counts)

    @property
    def survey(self) -> bool:
        """Whether it has sampling weights, strata, clusters or a design effect."""
        return self.design is not None and self.design.df is not None

    @property
    def df(self) -> float:
        """The degrees of freedom of its standard errors: infinite unless a design is estimated."""
        return self.design.df if self.design and self.design.df else np.inf

    @property
    def effective_n(self) -> float | None:
        return self.design.effective_n if self.design else self.n

    @property
    def proportions(self) -> Floats:
        return self.counts / (self.counts.sum() or 1.0)

    def require_n(self, purpose: str) -> float:
        """The sample size, or an error saying that ``purpose`` cannot do without it."""
        if self.n is None:
            raise TableError(
                f"{purpose} needs the sample size, and this table holds only proportions. "
                "Give n, the number of subjects."
            )
        return self.n

    def require_order(self, purpose: str) -> None:
        if not self.ordered:
            raise TableError(
                f"{purpose} depends on the order of the categories, and this table is nominal. "
                "If its categories do have an order, put them in it and mark the table as ordered."
            )

    def replace(self, **changes: Any) -> "Table":
        """A copy with some of the constructor's arguments changed."""
        fields = ("counts", "labels", "ordered", "name", "row_name", "column_name", "notes")
        context = ("design", "about", "account", "origin", "item")
        kept: dict[str, Any] = {field: getattr(self, field) for field in (*fields, *context)}
        given = {**kept, "shares": self.n is None, **changes}
        if self.design and not changes.keys() & {"design", "design_effect"}:
            given |= self._design_after(self.design, given)
        return Table(**given)

    def _design_after(self, design: Design, given: Mapping[str, Any]) -> dict[str, Any]:
        """New counts, or a new n, are no longer those that the design was found from."""
        same = np.array_equal(checks.square_array(given["counts"]), self.counts)
        if same and given.get("n") in (None, self.n):
            return {"n": None}
        if not self.survey:
            note = "A count was changed, so the table is no longer linked to its other waves."
            return {"design": None, "notes": [*given["notes"], note]}
        effect = design.n / design.effective_n
        note = (
            "A count was changed, so of the sampling design only the number of subjects and an "
            f"overall design effect of {effect:.3g} are kept."
        )
        stated = {"design": None, "n": given.get("n") or self.n, "design_effect": effect}
        return stated | {"notes": [*given["notes"], *[note] * (design.df != np.inf)]}

    def transpose(self) -> "Table":
        """Swap the two variables."""
        return self.replace(
            counts=self.counts.T,
            row_name=self.column_name,
            column_name=self.row_name,
            design=self.design and self.design.transposed(),
            about=self.about.transposed(),
        )

    def reorder(self, order: Iterable[Category]) -> "Table":
        positions = self._positions(order)
        if sorted(positions) != list(range(self.size)):
            raise TableError("A new order must list every category exactly once.")
        return self._subtable(positions)

    def reverse(self) -> "Table":
        return self.reorder(reversed(range(self.size)))

    def rename(self, names: Mapping[Category, str]) -> "Table":
        new = dict(zip(self._positions(names), names.values(), strict=True))
        return self.replace(labels=[new.get(i, label) for i, label in enumerate(self.labels)])

    def drop(self, *categories: Category | Iterable[Category]) -> "Table":
        """Remove categories, with every subject who is in one of them on either variable."""
        gone = {i for item in categories for i in self._positions(item)}
        if self.size - len(gone) < 2:
            raise TableError("At least 2 categories must remain. Drop fewer.")
        notes = [f"Dropped “{self.labels[i]}”." for i in sorted(gone)]
        return self._subtable([i for i in range(self.size) if i not in gone], notes)

    def merge(
        self,
        groups: Iterable[Iterable[Category] | Category] | Mapping[str, Iterable[Category]],
        labels: Sequence[str] | None = None,
    ) -> "Table":
        """Add categories together; each group takes the place of its earliest member.

        ``groups`` is one group, a list of groups, or a mapping from new labels to groups.
        """
        if isinstance(groups, Mapping):
            labels, groups = list(groups), list(groups.values())
        items: list[Any] = list(groups)
        if all(isinstance(item, str | Integral) for item in items):
            items = [items]
        members = [sorted(self._positions(item)) for item in items]
        used = [i for group in members for i in group]
        if not all(members) or len(set(used)) < len(used):
            raise TableError("Each group needs a category, and no category can be in two groups.")
        joined = [" + ".join(self.labels[i] for i in group) for group in members]
        names = checks.checked_labels(joined if labels is None else labels, len(members))
        notes = [
            f"Merged {text} into one category."
            + (" They were not neighbours: check the order." * self._has_gap(group))
            for text, group in zip(joined, members, strict=True)
            if len(group) > 1
        ]
        alone = [([i], label) for i, label in enumerate(self.labels) if i not in used]
        merged = sorted([*zip(members, names, strict=True), *alone])
        if len(merged) < 2:
            raise TableError("At least 2 categories must remain. Merge fewer.")
        member = np.array([np.isin(range(self.size), group) for group, _ in merged], dtype=float)
        return self.replace(
            counts=member @ self.counts @ member.T,
            labels=[label for _, label in merged],
            notes=[*self.notes, *notes],
            design=self.design and self.design.moved(member.argmax(0)),
        )

    def resize(self, size: int) -> "Table":
        """Drop the last categories, or add empty ones under numbers that are not yet labels."""
        if size <= self.size:
            return self.drop(range(max(size, 0), self.size))
        unused = (str(k) for k in count(self.size + 1) if str(k) not in self.labels)
        return self.replace(
            counts=np.pad(self.counts, (0, size - self.size)),
            labels=[*self.labels, *islice(unused, size - self.size)],
            design=self.design,
        )

    def plus(self, amount: float) -> "Table":
        """Add a constant, such as 0.5, to every cell. Nothing does this unasked."""
        self.require_n("Adding a constant to every count")
        if self.survey:
            raise TableError(
                "A constant cannot be added to a survey's cells, which are not numbers of separate "
                "subjects. The calibrated intervals allow for empty cells without it."
            )
        note = f"{amount:g} was added to every cell."
        return self.replace(counts=self.counts + amount, notes=[*self.notes, note])

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            self.counts.astype(int if self.whole else float),
            index=pd.Index(self.labels, name=self.row_name),
            columns=pd.Index(self.labels, name=self.column_name),
        )

    def __repr__(self) -> str:
        kind = "ordered" if self.ordered else "nominal"
        size = "proportions" if self.n is None else f"n = {self.n}"
        size += f", effective size {self.effective_n:.1f}" if self.survey else ""
        lines = [f"{self.name} ({kind}, {size})", self.to_frame().to_string()]
        return for_console("\n".join([*lines, *(f"Note: {note}" for note in self.notes)]))

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        names = (self.labels, self.name, self.row_name, self.column_name)
        return (
            self.counts.tobytes(),
            self.ordered,
            self.n,
            self.notes,
            *names,
            self.design,
            self.about,
            self.origin,
            self.item,
            # Two ways to read a file that leave out the same people give equal tables.
            self.account.left_out if self.account else (),
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __setstate__(self, state: dict[str, Any]) -> None:
        added_since = dict.fromkeys(("design", "account", "origin", "item")) | {"about": About()}
        self.__dict__.update(added_since | state, counts=frozen(state["counts"]))
        self.__dict__.pop("_identity", None)

    def _has_gap(self, group: list[int]) -> bool:
        return self.ordered and group[-1] - group[0] >= len(group)

    def _positions(self, categories: Category | Iterable[Category]) -> list[int]:
        if isinstance(categories, str) or not isinstance(categories, Iterable):
            categories = [categories]
        return [self._position(category) for category in categories]

    def _position(self, category: Category) -> int:
        if isinstance(category, str) and shortened(category) in self.labels:
            return self.labels.index(shortened(category))
        if isinstance(category, Integral) and 0 <= int(category) < self.size:
            return int(category)
        raise TableError(
            f"There is no category “{category}”. Give one of the labels "
            f"({', '.join(self.labels)}) or a position from 0 to {self.size - 1}."
        )

    def _subtable(self, positions: list[int], notes: Sequence[str] = ()) -> "Table":
        counts, places = self.counts[np.ix_(positions, positions)], np.full(self.size, -1)
        places[positions] = range(len(positions))
        return self.replace(
            counts=counts,
            design=self.design.moved(places) if self.design and counts.any() else None,
            about=self.about.reordered(positions),
            labels=[self.labels[i] for i in positions],
            notes=[*self.notes, *notes],
        )


TableLike: TypeAlias = Table | ArrayLike | pd.DataFrame


def as_table(table: TableLike) -> Table:
    return table if isinstance(table, Table) else Table(table)


def passes(check: Callable[[Table], object], table: TableLike) -> bool:
    """Whether ``check`` accepts the table. Counts that make no table at all are still an error."""
    table = as_table(table)
    try:
        check(table)
    except TableError:
        return False
    return True


def _cell_notes(cells: Floats, shares: bool, design: Design | None) -> tuple[str, ...]:
    if design and design.df:
        return (SURVEY_NOTE, FEW_CLUSTERS_NOTE) if design.df < FEW_DF else (SURVEY_NOTE,)
    if shares:
        return (SHARES_NOTE,)
    return () if checks.is_whole(cells) else (WEIGHTED_NOTE,)


def _scaled(cells: Floats, n: float, shares: bool | None) -> tuple[Floats, tuple[str, ...]]:
    total = float(cells.sum())
    if abs(total - n) <= 1e-12 * n:
        return cells, ()
    whole_percentages = abs(total - 100) <= len(cells)
    if not total or (checks.is_whole(cells) and not (shares or whole_percentages or total == 1)):
        raise TableError(
            f"The counts add up to {total:g}, but n is {n:g}. Leave n out for a table of counts; "
            "it is only for proportions, percentages and weighted counts."
        )
    scaled = cells * (n / total)
    nearest = np.rint(scaled)
    note = f"The cells, which added up to {total:.6g}, were rescaled to add up to n = {n:.15g}."
    return nearest if np.allclose(scaled, nearest, rtol=1e-12, atol=0) else scaled, (note,)
