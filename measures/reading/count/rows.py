"""The rows that a plan reads: loaded, put one under another, and filtered."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from measures.errors import TableError
from measures.reading import limits
from measures.reading.count.ids import Ids, subject_ids
from measures.reading.formats.columns import (
    MAX_SPELLINGS,
    Codes,
    Column,
    Form,
    Mask,
    NamedColumns,
    Records,
    Segment,
    code_type,
)
from measures.reading.formats.surveys import preview_columns, preview_rows
from measures.reading.labels.ordering import in_natural_order
from measures.reading.labels.spelling import BLANK, counted, key, quoted, shown
from measures.reading.labels.words import is_id_name
from measures.reading.plan import Plan
from measures.reading.questions import Assumption, Choice
from measures.reading.relations import MOST_CELLS, are_distinct
from measures.table import MAX_CATEGORIES
from measures.table.account import EntryKind

_MOST_LISTED = 20


class Dropped(NamedTuple):
    """Rows of the file that were left out for one reason: their positions, or a mask."""

    kind: EntryKind
    text: str
    rows: Codes | Mask


@dataclass(frozen=True, eq=False)
class Rows:
    """Some columns of a file or a stack of files, which rows are ``kept``, and why others are not.

    ``whole`` holds the columns with every row. ``ids`` are known if the plan names the subject.
    """

    records: Records
    whole: NamedColumns
    kept: Mask
    ids: Ids | None = None
    dropped: tuple[Dropped, ...] = ()
    notes: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    _columns: NamedColumns = field(default_factory=dict, init=False)

    @cached_property
    def origins(self) -> Codes:
        """List the position in the file of each row that is kept."""
        return np.flatnonzero(self.kept)

    @property
    def keeps_all(self) -> bool:
        return len(self.origins) == len(self.kept)

    def of(self, values: np.ndarray) -> np.ndarray:
        """Take the kept rows' values, from one for each row of the file."""
        return values if self.keeps_all else values.take(self.origins)

    def column(self, name: str) -> Column:
        """Return a column's kept rows, as texts if they hold few values, as one test's may."""
        if name not in self._columns:
            column = self.whole[name] if self.keeps_all else self.whole[name].take(self.origins)
            if not self.keeps_all and column.numbers is not None:
                few = len(np.unique(column.numbers[:MAX_SPELLINGS])) <= MAX_CATEGORIES
                column = column.as_texts() if few else column
            self._columns[name] = column
        return self._columns[name]

    @cached_property
    def filled(self) -> NamedColumns:
        """Give the columns to judge the file by: their kept rows, without blank lines."""
        columns = {name: self.column(name) for name in self.whole}
        if not columns or len(self.origins) > MOST_CELLS:
            return columns
        used = np.any([column.filled for column in columns.values()], axis=0)
        return columns if used.all() else {name: x.take(used) for name, x in columns.items()}

    def keeping(self, meets: Mask, name: str) -> "Rows":
        """Leave out the rows that fail a condition on the column of this name."""
        others = Dropped("filtered", f"Rows with another {quoted([name])}", self.kept & ~meets)
        return replace(self, kept=self.kept & meets, dropped=(*self.dropped, others))


def load_rows(forms: Sequence[Form], plan: Plan, further: Iterable[str] = ()) -> Rows:
    """Load what a plan needs, and any ``further`` columns of a single file, and filter the rows."""
    if plan.shape == "matched":
        return _filtered(_stacked_rows([forms[k] for k in plan.compared], plan), plan)
    records = forms[0].records
    wanted = {*plan.columns_in_use, *columns_to_filter_by(records, plan), *further}
    wanted.update(name for item in plan.used_items for name in plan.answer_columns(item))
    whole = records.load([name for name in records.names if name in wanted])
    if whole and not any(x.strip() for column in whole.values() for x in column.texts):
        raise TableError("There are column names but no data. Add the rows under them.")
    notes = records.notes
    if plan.layout != "records" and (filled := _filled_down(whole)):
        whole, notes = filled, (*notes, "A blank label was read as the label above it.")
    ids = None
    if plan.subject:
        ids = subject_ids([[whole[name] for name in plan.id_columns]], plan.same_subject)
    size = len(next(iter(whole.values())).codes) if whole else 0
    return _filtered(Rows(records, whole, np.ones(size, dtype=bool), ids, notes=notes), plan)


def columns_to_filter_by(records: Records, plan: Plan) -> list[str]:
    """List the columns of ``where`` that this file has, and those that may mark previews."""
    names = [name for name in map(records.find, plan.where) if name]
    marking = [] if plan.previews else preview_columns(records)
    return names + [name for name in marking if name not in plan.roles.values()]


def _filtered(rows: Rows, plan: Plan) -> Rows:
    """Leave out previews, then apply each condition of ``where``."""
    rows = _without_previews(rows, plan)
    before, conditions = int(rows.kept.sum()), {}
    for given, wanted in plan.where.items():
        name, conditions[given] = rows.records.require(given), wanted
        rows = rows.keeping(_in_all_files(meets(name, rows.whole[name], wanted), name, rows), name)
        if not rows.kept.any():
            raise TableError(
                f"There is no row where {conditions_text(conditions)}. Choose other values."
            )
    if not conditions:
        return rows
    note = f"Kept the {rows.kept.sum():,} of {before:,} rows where {conditions_text(conditions)}."
    return replace(rows, notes=(*rows.notes, note))


def _without_previews(rows: Rows, plan: Plan) -> Rows:
    names = [] if plan.previews else preview_columns(rows.records)
    marking = [rows.whole[name] for name in names if name not in plan.roles.values()]
    previews = preview_rows(rows.records, marking)
    if previews is None or not previews.any():
        return rows
    assumption = Assumption(
        "Some rows are marked as previews, tests or spam. Are they left out?",
        "Yes, leave them out",
        Choice("Keep the previews and spam", {"previews": True}),
    )
    return replace(
        rows,
        kept=~previews,
        dropped=(Dropped("not-data", "Previews, tests and spam", previews),),
        notes=(
            *rows.notes,
            f"{counted(previews.sum(), 'row')} left out as previews, tests or spam.",
        ),
        assumptions=(assumption,) if plan.previews is None else (),
    )


def conditions_text(where: Mapping[str, Sequence[str]], private: Sequence[str] = ()) -> str:
    """Word a filter, as in: “visit” is “4” or “8”. ``private`` values are only counted."""

    def values(name: str, wanted: Sequence[str]) -> str:
        if name in private:
            return f"one of {len(wanted):,} chosen values" if wanted[1:] else "one chosen value"
        return quoted((text or BLANK for text in wanted), joiner="or")

    return " and ".join(f"{quoted([name])} is {values(name, x)}" for name, x in where.items())


def value_counts(column: Column) -> dict[str, int]:
    """Count the rows with each value, in one spelling and in their natural order if any."""
    column = column.as_texts()
    times = np.bincount(column.codes, minlength=len(column.texts))
    spellings: dict[str, str] = {}
    counts: dict[str, int] = {}
    for k in np.argsort(-times, kind="stable")[:MAX_SPELLINGS].tolist():
        label = spellings.setdefault(key(column.texts[k]), shown(column.texts[k]))
        counts[label] = counts.get(label, 0) + int(times[k])
    filled = [label for label in counts if label]
    order = in_natural_order(filled) or sorted(filled, key=key)
    return {label: counts[label] for label in (*order, "") if label in counts}


def meets(name: str, column: Column, wanted: Sequence[str]) -> Mask:
    """Mark the rows that have any of these values. One that no row has is an error."""
    with_any = np.zeros(len(column.codes), dtype=bool)
    for value, rows in zip(wanted, rows_with(column, wanted), strict=True):
        if not rows.any():
            occurring = quoted((text or BLANK for text in value_counts(column)), _MOST_LISTED)
            raise TableError(
                f"The value {quoted([value or BLANK])} does not occur in the column "
                f"{quoted([name])}. Choose from {occurring}."
            )
        with_any |= rows
    return with_any


def rows_with(column: Column, wanted: Sequence[str]) -> Iterator[Mask]:
    """Mark each value's rows, whatever its case and spacing; a labelled one's by its code too."""
    if column.numbers is not None:
        for value in wanted:
            yield (column.numbers == _number(value)) if value else np.isnan(column.numbers)
        return
    keys = np.array([key(text) for text in column.texts], dtype=object)
    for value in wanted:
        matching = keys == key(value)
        if not matching.any() and column.ranks is not None:
            matching = np.array(column.ranks) == _number(value)
        yield matching.take(column.codes)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _in_all_files(passing: Mask, name: str, rows: Rows) -> Mask:
    """Let a question that only one form asks decide for the subject's rows in the others too."""
    segments = rows.records.stacked
    if rows.ids is None or all(name in segment.names for segment in segments):
        return passing
    asked, subjects = np.zeros(len(passing), dtype=bool), rows.ids.numbers
    for segment in segments:
        asked[segment.rows] = name in segment.names
    known = asked & rows.kept & (subjects >= 0)
    refused = np.isin(subjects, np.setdiff1d(subjects[known], subjects[known & passing]))
    return np.where(asked, passing, ~refused)


def stacked_name(columns: Sequence[str]) -> str:
    """Name the column that holds these, one from each file, one under another."""
    return " / ".join(dict.fromkeys(columns))


def _stacked_rows(forms: Sequence[Form], plan: Plan) -> Rows:
    """Make one long file of the forms. A column that a form lacks is blank in its rows."""
    shared = [*plan.design_columns, *plan.where]
    loaded, id_columns = [], []
    for k, (_, records) in enumerate(forms):
        names = {name: own for name in shared if (own := records.find(name))}
        answers = {stacked_name(item.columns): item.columns[k] for item in plan.used_items}
        if not set(names.values()).isdisjoint(answers.values()):
            raise TableError("The answer is chosen twice. Choose another column for each purpose.")
        names |= {name: name for name in preview_columns(records)} | answers
        id_names = plan.subject[plan.compared[k]]
        columns = records.load([*dict.fromkeys([*id_names, *names.values()])])
        loaded.append({name: columns[own] for name, own in names.items()})
        id_columns.append([columns[name] for name in id_names])
    sizes = [len(columns[0].codes) for columns in id_columns]
    limits.check_shape(sum(sizes), 1)
    whole = {
        name: _stacked([columns.get(name) for columns in loaded], sizes)
        for name in dict.fromkeys(name for columns in loaded for name in columns)
    }
    segments = tuple(
        Segment(form.title, slice(end - size, end), form.records, frozenset(columns))
        for form, columns, size, end in zip(forms, loaded, sizes, accumulate(sizes), strict=True)
    )
    stack = Records(
        tuple(whole),
        lambda wanted: {name: whole[name] for name in wanted},
        delimiter=forms[0].records.delimiter,
        stacked=segments,
    )
    notes = tuple(dict.fromkeys(note for form in forms for note in form.records.notes))
    ids = subject_ids(id_columns, plan.same_subject)
    return Rows(stack, whole, np.ones(sum(sizes), dtype=bool), ids, notes=notes)


def _stacked(pieces: Sequence[Column | None], sizes: Sequence[int]) -> Column:
    present = [piece for piece in pieces if piece is not None]
    if all(piece.numbers is not None for piece in present):
        numbers = [
            np.full(size, np.nan) if piece is None else piece.numbers
            for piece, size in zip(pieces, sizes, strict=True)
        ]
        return Column.of_numbers(np.concatenate(numbers))  # type: ignore[arg-type]
    places: dict[str, int] = {}
    codes = []
    for piece, size in zip(pieces, sizes, strict=True):
        column = Column(np.zeros(size, np.int8), [""]) if piece is None else piece.as_texts()
        own = [places.setdefault(text, len(places)) for text in column.texts]
        codes.append(np.array(own, code_type(len(places))).take(column.codes))
    return Column(np.concatenate(codes), list(places), _ranks(present, places))


def _ranks(columns: Sequence[Column], texts: Mapping[str, int]) -> list[float] | None:
    """Return the files' own codes, if all have them. The first file's code for a label stands."""
    ranks: dict[str, float] = {}
    for column in reversed(columns):
        if column.ranks is None:
            return None
        ranks.update(zip(column.texts, column.ranks, strict=True))
    return [ranks.get(text, np.nan) for text in texts]


def _filled_down(columns: NamedColumns) -> NamedColumns | None:
    """Fill each blank label from above, or return None if the columns are not laid out so.

    Pivot tables and pandas print a label once, over the run of rows that it applies to.
    """
    listed = list(columns.values())
    if len(listed) < 3 or len(listed[0].codes) > MOST_CELLS or listed[0].numbers is not None:
        return None
    if not listed[-1].numeric and not is_id_name(next(iter(columns))):
        return None
    blanks = np.array([~column.filled for column in listed])
    used = ~blanks.all(axis=0)
    blanks &= used
    # The number of leading columns that are written so. An inner one is blank only beside a blank.
    depth = next((i for i, blank in enumerate(blanks[:-2]) if blank.sum() < 2), len(listed) - 2)
    nested = all((blanks[i + 1] <= blanks[i]).all() for i in range(depth - 1))
    written = listed[0].codes[used & ~blanks[0]].tolist()
    if not depth or not nested or blanks[0][0] or len(set(written)) < len(written):
        return None
    if len(written) > 0.7 * used.sum():  # a few ids are missing
        return None
    rows = np.arange(blanks.shape[1])
    # For each row, the last one so far that has a label.
    above = (np.maximum.accumulate(np.where(used & ~blank, rows, 0)) for blank in blanks[:depth])
    filled = [x.take(np.where(used, i, rows)) for x, i in zip(listed, above, strict=False)]
    if not are_distinct([column.take(used) for column in (*filled, listed[depth])]):
        return None
    return columns | dict(zip(columns, filled, strict=False))
