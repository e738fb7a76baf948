"""Where every row and subject went, and which values so many share that they point to nobody."""

from collections.abc import Iterator, Sequence

import numpy as np

from measures.reading.count.rows import rows_with
from measures.reading.count.sample import Sample
from measures.reading.count.subjects import Cases
from measures.reading.formats.columns import Codes, Mask
from measures.reading.labels.spelling import key, quoted
from measures.reading.labels.words import is_id_name, may_name_subjects
from measures.result import Floats
from measures.table.account import SUBTOTALS, Account, Entry, EntryKind

# A kind, a text, and the numbers: first of those in no group, then of each group.
_Line = tuple[EntryKind, str, Floats]
MANY = 5
"""Subjects: the usual least size of a cell that may be published."""
_MOST_VALUES = 12  # a filter with more is a list of people, or of families or classes
_ROWS_EXAMINED = 10_000  # of one value; looking at fewer can only make it seem rarer


def accounts_of(
    sample: Sample,
    cases: Cases,
    given: Sequence[Mask],
    groups: Sequence[str],
    member: Codes,
    weights: Floats | None,
    weights_count: bool,
) -> list[Account]:
    """Make one account for each group.

    ``given`` says, by wave, which cases have an answer, and ``member`` is each one's group or −1.
    ``weights_count`` says that a case's weight is the number of subjects that it stands for.
    """
    copies = weights if weights_count else None

    def by_group(which: Mask) -> Floats:
        return _by_group(member, which, copies, len(groups))

    lines = list(_rows(sample, cases, groups, member))
    left = np.ones(len(member), dtype=bool)
    if cases.owners or weights_count:
        lines.append(("subjects", "Subjects in the remaining rows", by_group(left)))
    reasons: list[tuple[EntryKind, str, Mask]] = [
        *_incomplete(cases, given, bool(sample.plan.swap)),
        ("no-group", "In no group", member < 0),
    ]
    if weights is not None:
        reasons.append(("no-weight", "With no weight, or a weight of 0", weights <= 0))
    for kind, text, which in reasons:
        lines.append((kind, text, by_group(left & which)))
        left &= ~which
    lines.append(("analysed", "Analysed", by_group(left)))
    lines = [line for line in lines if line[0] in SUBTOTALS or line[2].any()]

    def entries(k: int) -> tuple[Entry, ...]:
        return tuple(Entry(kind, text, float(x.sum()), float(x[k + 1])) for kind, text, x in lines)

    return [Account(entries(k), group=group) for k, group in enumerate(groups)]


def _by_group(member: Codes, which: Codes | Mask, copies: Floats | None, groups: int) -> Floats:
    """Count these: first in no group, then in each. ``copies`` weights them."""
    if which.dtype == bool and groups == 1 and copies is None:  # far quicker, and the usual case
        ungrouped = np.count_nonzero(which & (member < 0))
        return np.array([ungrouped, np.count_nonzero(which) - ungrouped], dtype=float)
    amounts = None if copies is None else copies[which]
    return np.bincount(member[which] + 1, amounts, groups + 1).astype(float)


def _rows(sample: Sample, cases: Cases, groups: Sequence[str], member: Codes) -> Iterator[_Line]:
    of_row = _group_of_each_row(sample, cases, groups, member)
    files = [(f"Rows in {quoted([x.title])}", x.rows) for x in sample.rows.records.stacked]
    for text, rows in files or [("Rows read", slice(None))]:
        own = of_row[rows]
        yield "read", text, _by_group(own, np.ones(len(own), dtype=bool), None, len(groups))
    for kind, text, dropped in cases.dropped:
        yield kind, text, _by_group(of_row, dropped, None, len(groups))


def _group_of_each_row(sample: Sample, cases: Cases, groups: Sequence[str], member: Codes) -> Codes:
    """Put each row in its subject's group, which may be written in another row."""
    if not sample.plan.group:
        return np.zeros(len(sample.rows.kept), dtype=np.int8)
    column = sample.rows.whole[sample.plan.group].as_texts()
    places = {key(group): k for k, group in enumerate(groups)}
    written = np.array([places.get(key(x), -1) for x in column.texts], np.int8).take(column.codes)
    if cases.owners is None:
        written[cases.origins] = member
        return written
    whose = cases.owners.of_row
    of_subject = np.full(whose.max() + 2, -1, dtype=np.int8)  # the last is for rows with no id
    telling = (written >= 0) & (whose >= 0)
    of_subject[whose[telling]] = written[telling]
    of_subject[cases.owners.of_case] = member
    return np.where(whose >= 0, of_subject[whose], written)


def _incomplete(
    cases: Cases, given: Sequence[Mask], swap: bool
) -> Iterator[tuple[EntryKind, str, Mask]]:
    """Yield the reasons for lacking an answer. A case is counted under the first that holds."""
    order = slice(None, None, -1 if swap else 1)
    first, *between, last = [quoted([name]) for name in cases.answers][order]
    given, absent = given[order], cases.owners.absent[order] if cases.owners else ()
    if len(absent):
        yield "no-first", f"Unmatched: no row at {first}", absent[0]
    yield "no-first", "With no first answer", ~given[0]
    if len(absent):
        yield "no-later", f"Unmatched: no row at {last}", absent[-1]
    yield "no-later", f"With no {'last' if between else 'second'} answer", ~given[-1]
    if between:
        yield "no-middle", "With no answer at a wave between", ~np.logical_and.reduce(given)


def private_filters(sample: Sample, cases: Cases, copies: Floats | None) -> list[str]:
    """List the columns of ``where`` that have a chosen value which too few subjects share.

    ``copies`` is the number of subjects that each case stands for, if that is not one.
    """
    plan = sample.plan
    ids = {sample.rows.records.find(name) for name in (*plan.id_columns, plan.cluster or "")}

    def is_private(name: str, wanted: tuple[str, ...]) -> bool:
        if name in ids or is_id_name(name) or len(wanted) > _MOST_VALUES:
            return True
        each = (rows & sample.rows.kept for rows in rows_with(sample.rows.whole[name], wanted))
        return any(_subjects_in(rows, sample, cases, copies) < MANY for rows in each)

    return [
        name
        for name, wanted in plan.where.items()
        if is_private(sample.rows.records.require(name), wanted)
    ]


def _subjects_in(rows: Mask, sample: Sample, cases: Cases, copies: Floats | None) -> float:
    """Count the subjects whom these rows describe. One subject may have any number of rows."""
    if copies is not None and cases.owners is None:
        return float(copies[rows[cases.origins]].sum())
    some = np.flatnonzero(rows)[:_ROWS_EXAMINED]
    distinct = (np.unique(ids[some]) for ids in _ids(sample, cases))
    return min((len(ids[ids >= 0]) for ids in distinct), default=len(some))


def _ids(sample: Sample, cases: Cases) -> Iterator[Codes]:
    """Give each row's subject or, where rows were not matched, each column that may name one."""
    if cases.owners:
        yield cases.owners.of_row
        return
    for name, column in sample.rows.whole.items():
        if may_name_subjects(name) and len(column.texts) > MANY:
            yield column.codes


def common_answers(cases: Cases, copies: Floats | None) -> frozenset[str]:
    """Return the keys of the answers that many subjects gave on one occasion."""
    common: set[str] = set()
    for column in cases.answers.values():
        subjects = np.bincount(column.codes, copies, len(column.texts))
        common.update(key(column.texts[k]) for k in np.flatnonzero(subjects >= MANY).tolist())
    return frozenset(common)
