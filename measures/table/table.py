"""The immutable square table.

``checks`` tests its cells and labels, ``sample_size`` finds how many subjects they stand for, and
``regrouping`` works out a merge.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from measures.errors import TableError
from measures.result import Floats, for_console, frozen
from measures.table import checks, frames
from measures.table.about import About
from measures.table.account import Account
from measures.table.bands import Bands, BandsLike
from measures.table.cell_notes import CELL_NOTES, cell_notes
from measures.table.design import Design
from measures.table.origin import Item, Origin
from measures.table.regrouping import Category, CategoryGroups, merge_of, positions_of
from measures.table.sample_size import sized, without_design
from measures.table.texts import Shortener
from measures.table.values import number_in


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Table:
    """Counts of subjects classified twice by the same categories.

    A table never changes: each method gives a new one. A label or a name of over 1,000 characters
    is shortened, with a note.

    Parameters
    ----------
    counts : array_like or DataFrame
        A square of 2 to 100 categories. Rows are the first variable, such as the earlier occasion.
        A DataFrame's rows meet its columns by label.
    labels : iterable, optional
        The categories in order. By default a DataFrame's own, or 1, 2, 3 and so on.
    ordered : bool
        False for nominal categories, on which the ordinal measures and models are refused.
    name, row_name, column_name : str, optional
        What the table and its two variables are called.
    n : float, optional
        The number of subjects. It turns proportions or percentages into counts that add up to it.
    shares : bool, optional
        Whether the cells are proportions or percentages, in which case ``n`` is None unless given.
        By default they are if some are not whole, and they add up to under 1.5 or to about 100.
    notes : iterable of str
        What was done to the data. Tables that are made from this one keep them.
    design_effect : float, optional
        With ``n``, it makes the cells a survey's weighted counts, whose variances are so many
        times those of a simple random sample.
    about : About, optional
        What it is a table of, in the user's words.
    design, account, origin, item : optional
        What the reader found: how the cells vary together, where every row of the file went, which
        study it is a part of, and its place in a questionnaire.

    Attributes
    ----------
    counts : ndarray
        The cells, as floats that cannot be written to.
    labels : tuple of str
        The categories in order.
    n : float or None
        The number of subjects, or None for shares.

    Raises
    ------
    TableError
        If the counts are not a square of numbers from 0 up, or the labels or ``n`` do not fit them.

    See Also
    --------
    read_table : A table from a file or from pasted text.

    Examples
    --------
    >>> from measures import Table
    >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"], row_name="Before", column_name="After")
    >>> table.n, table.labels
    (46, ('No', 'Yes'))
    >>> Table([[0.4, 0.2], [0.1, 0.3]], n=50).counts.tolist()
    [[20.0, 10.0], [5.0, 15.0]]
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
        cells, n, design, rescaling = sized(
            cells, n=n, shares=shares, design_effect=design_effect, design=design
        )
        # The class is frozen, so its fields cannot be assigned one by one.
        self.__dict__.update(
            counts=frozen(cells + 0.0),  # adding 0 turns −0 into 0
            labels=names,
            ordered=bool(ordered),
            name=short.text(name),
            row_name=short.text(row_name or "Row variable"),
            column_name=short.text(column_name or "Column variable"),
            n=n,
            design=design and short.design(design),
            about=short.about(about or About()),
            account=short.account(account) if account and account.entries else None,
            origin=origin and short.origin(origin),
            item=item and short.item(item),
            notes=(*short.notes([*said, *rescaling]), *cell_notes(cells, n is None, design)),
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
        """The size of a simple random sample that would be as precise."""
        return self.design.effective_n if self.design else self.n

    @property
    def proportions(self) -> Floats:
        """The cells divided by their total."""
        return self.counts / (self.counts.sum() or 1.0)

    def require_n(self, purpose: str) -> float:
        """The sample size, for a method that cannot do without it.

        Parameters
        ----------
        purpose : str
            What needs it, as the subject of the error's sentence.

        Returns
        -------
        float
            The number of subjects.

        Raises
        ------
        TableError
            If the table holds only proportions.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"])
        >>> table.require_n("A test")
        46
        """
        if self.n is None:
            raise TableError(
                f"{purpose} needs the sample size, and this table holds only proportions. "
                "Give n, the number of subjects."
            )
        return self.n

    def require_order(self, purpose: str) -> None:
        """Refuse a nominal table, for a method that depends on the order of the categories.

        Parameters
        ----------
        purpose : str
            What needs the order, as the subject of the error's sentence.

        Raises
        ------
        TableError
            If the table is nominal.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ordered=False)
        >>> table.require_order("A trend")  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        measures.errors.TableError: A trend depends on the order of the categories, ...
        """
        if not self.ordered:
            raise TableError(
                f"{purpose} depends on the order of the categories, and this table is nominal. "
                "If its categories do have an order, put them in it and mark the table as ordered."
            )

    def replace(self, **changes: Any) -> "Table":
        """A copy with some of the constructor's arguments changed.

        Parameters
        ----------
        **changes : Any
            Any arguments of ``Table``.

        Returns
        -------
        Table
            With new counts or a new ``n``, a survey keeps only an overall design effect, and a
            step between waves is no longer linked to the others. A note says so.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"])
        >>> table.replace(name="Pilot").name
        'Pilot'
        """
        fields = ("counts", "labels", "ordered", "name", "row_name", "column_name", "notes")
        context = ("design", "about", "account", "origin", "item")
        kept: dict[str, Any] = {field: getattr(self, field) for field in (*fields, *context)}
        given = {**kept, "shares": self.n is None, **changes}
        if self.design and not changes.keys() & {"design", "design_effect"}:
            same = np.array_equal(checks.square_array(given["counts"]), self.counts)
            if same and given.get("n") in (None, self.n):
                given["n"] = None  # the design has it, and the cells must not be rescaled
            else:
                given |= without_design(self.design, self.n, given)
        return Table(**given)

    def transpose(self) -> "Table":
        """Swap the two variables.

        Returns
        -------
        Table
            Its rows are this table's columns, so every move runs the other way.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"])
        >>> table.transpose().counts.tolist()
        [[20.0, 4.0], [7.0, 15.0]]
        """
        return self.replace(
            counts=self.counts.T,
            row_name=self.column_name,
            column_name=self.row_name,
            design=self.design and self.design.transposed(),
            about=self.about.transposed(),
            item=self.item and self.item.transposed(),
        )

    def reorder(self, order: Iterable[Category]) -> "Table":
        """Put the categories in another order, on both variables.

        Parameters
        ----------
        order : iterable of str or int
            Every category once, by its label or its position from 0.

        Returns
        -------
        Table
            The same subjects.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7, 3], [4, 15, 9], [1, 2, 11]], ["Low", "Mid", "High"])
        >>> table.reorder(["Mid", "Low", "High"]).counts[0].tolist()
        [15.0, 4.0, 9.0]
        """
        positions = positions_of(order, self.labels)
        if sorted(positions) != list(range(self.size)):
            raise TableError("A new order must list every category exactly once.")
        return self._subtable(positions)

    def reverse(self) -> "Table":
        """Turn the order of the categories round.

        Returns
        -------
        Table
            The same subjects, with the last category first.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7, 3], [4, 15, 9], [1, 2, 11]], ["Low", "Mid", "High"])
        >>> table.reverse().labels
        ('High', 'Mid', 'Low')
        """
        return self.reorder(reversed(range(self.size)))

    def rename(self, names: Mapping[Category, str]) -> "Table":
        """Give some categories new labels.

        Parameters
        ----------
        names : mapping
            From a category's label, or its position from 0, to its new label.

        Returns
        -------
        Table
            The same counts.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"])
        >>> table.rename({"No": "Against", 1: "For"}).labels
        ('Against', 'For')
        """
        new = dict(zip(positions_of(names, self.labels), names.values(), strict=True))
        return self.replace(labels=[new.get(i, label) for i, label in enumerate(self.labels)])

    def drop(self, *categories: Category | Iterable[Category]) -> "Table":
        """Remove categories, with every subject who is in one of them on either variable.

        Parameters
        ----------
        *categories : str, int or iterable
            Their labels, or their positions from 0. At least two categories must remain.

        Returns
        -------
        Table
            With a note on what was dropped.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7, 3], [4, 15, 9], [1, 2, 11]], ["Low", "Mid", "High"])
        >>> table.n, table.drop("High").n
        (72, 46)
        """
        gone = {i for item in categories for i in positions_of(item, self.labels)}
        if self.size - len(gone) < 2:
            raise TableError("At least 2 categories must remain. Drop fewer.")
        notes = [f"Dropped “{self.labels[i]}”." for i in sorted(gone)]
        return self._subtable([i for i in range(self.size) if i not in gone], notes)

    def merge(self, groups: CategoryGroups, labels: Sequence[str] | None = None) -> "Table":
        """Add categories together; each group takes the place of its earliest member.

        Parameters
        ----------
        groups : iterable or mapping
            One group of labels or positions, a list of groups, or a mapping from new labels to
            groups.
        labels : sequence of str, optional
            One for each group. By default its members' labels are joined by “ + ”.

        Returns
        -------
        Table
            The same subjects. Those who moved within a group are now on the diagonal.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7, 3], [4, 15, 9], [1, 2, 11]], ["Low", "Mid", "High"])
        >>> merged = table.merge({"Raised": ["Mid", "High"]})
        >>> merged.labels, merged.counts.tolist()
        (('Low', 'Raised'), [[20.0, 10.0], [5.0, 37.0]])
        """
        membership, names, notes = merge_of(groups, labels, self.labels, self.ordered)
        return self.replace(
            counts=membership @ self.counts @ membership.T,
            labels=names,
            notes=[*self.notes, *notes],
            design=self.design and self.design.moved(membership.argmax(0)),
        )

    def band(self, bands: BandsLike | Bands) -> "Table":
        """Cut a table whose labels are numbers into bands, alike on both variables.

        Parameters
        ----------
        bands : iterable or mapping
            The number that starts each band after the first, rising. Or those by the bands' names,
            with None for the first.

        Returns
        -------
        Table
            The same subjects, from the lowest band to the highest. An empty band is kept.

        Raises
        ------
        TableError
            If a label is not a number, or the cut points are not rising numbers.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7, 3], [4, 15, 9], [1, 2, 11]], [12, 14, 25])
        >>> table.band([14, 20]).labels
        ('Under 14', '14 to 19', '20 and over')
        >>> table.band({"Low": None, "High": 14}).labels
        ('Low (under 14)', 'High (14 and over)')
        """
        cut = Bands.of(bands)
        numbers = [number_in(label) for label in self.labels]
        if None in numbers:
            raise TableError(
                f"Only numbers can be cut into bands, and “{self.labels[numbers.index(None)]}” is "
                "not one. Drop or rename that category, or merge categories instead."
            )
        values = np.array(numbers, dtype=float)
        places, labels = cut.places(values), cut.labels(whole=not (values % 1).any())
        membership = np.equal.outer(range(len(labels)), places).astype(float)
        about = self.about.reordered(np.argsort(values).tolist())
        return self.replace(
            counts=membership @ self.counts @ membership.T,
            labels=labels,
            ordered=True,
            notes=[*self.notes, cut.note],
            design=self.design and self.design.moved(places),
            about=replace(about, score="banded"),
        )

    def resize(self, size: int) -> "Table":
        """Drop the last categories, or add empty ones under numbers that are not yet labels.

        Parameters
        ----------
        size : int
            The number of categories wanted.

        Returns
        -------
        Table
            A smaller one has lost the subjects of the dropped categories.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"])
        >>> table.resize(3).labels
        ('No', 'Yes', '3')
        """
        if size <= self.size:
            return self.drop(range(max(size, 0), self.size))
        unused = (str(k) for k in count(self.size + 1) if str(k) not in self.labels)
        return self.replace(
            counts=np.pad(self.counts, (0, size - self.size)),
            labels=[*self.labels, *islice(unused, size - self.size)],
            design=self.design,
        )

    def plus(self, amount: float) -> "Table":
        """Add a constant to every cell. Nothing does this unasked.

        Parameters
        ----------
        amount : float
            The constant, such as 0.5.

        Returns
        -------
        Table
            With a larger ``n``, and a note.

        Raises
        ------
        TableError
            If the cells are shares or a survey's, and so are not numbers of subjects.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"])
        >>> table.plus(0.5).counts.tolist()
        [[20.5, 7.5], [4.5, 15.5]]
        """
        self.require_n("Adding a constant to every count")
        if self.survey:
            raise TableError(
                "A constant cannot be added to a survey's cells, which are not numbers of separate "
                "subjects. The calibrated intervals allow for empty cells without it."
            )
        note = f"{amount:g} was added to every cell."
        return self.replace(counts=self.counts + amount, notes=[*self.notes, note])

    def to_frame(self) -> pd.DataFrame:
        """The counts with their labels.

        Returns
        -------
        DataFrame
            Its axes are named after the variables. Whole counts of a simple sample are integers.

        Examples
        --------
        >>> from measures import Table
        >>> table = Table([[20, 7], [4, 15]], ["No", "Yes"])
        >>> table.to_frame().loc["No"].to_dict()
        {'No': 20, 'Yes': 7}
        """
        return pd.DataFrame(
            self.counts.astype(int if self.whole else float),
            index=pd.Index(self.labels, name=self.row_name),
            columns=pd.Index(self.labels, name=self.column_name),
        )

    def __repr__(self) -> str:
        kind = "ordered" if self.ordered else "nominal"
        size = "proportions" if self.n is None else f"n = {self.n}"
        if self.survey:
            size += f", effective size {self.effective_n:.1f}"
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
