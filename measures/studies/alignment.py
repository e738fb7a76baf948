"""Putting several tables on one list of categories."""

from collections.abc import Iterable

from measures.errors import TableError
from measures.table import Table, TableLike, as_table
from measures.table.covariance import check_comparable
from measures.table.values import numbers_in


def as_tables(tables: Iterable[TableLike]) -> list[Table]:
    if isinstance(tables, Table | str) or not isinstance(tables, Iterable):
        raise TableError("Give a list of tables, such as read_tables returns.")
    if not (listed := [as_table(table) for table in tables]):
        raise TableError("Give at least one table.")
    return listed


def aligned_to(first: Table, other: Table) -> Table:
    """The other table in the first one's order."""
    if other.labels == first.labels:
        return other
    if set(other.labels) != set(first.labels):
        shared = set(first.labels) & set(other.labels)
        lone = [label for label in (*first.labels, *other.labels) if label not in shared]
        raise TableError(
            f"“{other.name}” does not have the same categories as “{first.name}”: only one of them "
            f"has “{lone[0]}”. Merge, drop or rename categories on the Table page until they agree."
        )
    if first.ordered and other.ordered and other.labels != first.labels[::-1]:
        raise TableError(
            f"“{other.name}” puts the categories in another order than “{first.name}”. Reorder one "
            "of them, or mark it as nominal."
        )
    return other.reorder(first.labels)


def aligned(tables: Iterable[TableLike], purpose: str) -> list[Table]:
    """Tables of subjects, all with the first one's categories."""
    listed = _of_subjects(tables, purpose)
    return [aligned_to(listed[0], table) for table in listed]


def with_values(tables: Iterable[TableLike], purpose: str) -> list[Table]:
    """Give tables whose values are on one scale: any numbers, or else the same categories."""
    listed = _of_subjects(tables, purpose)
    if all(numbers_in(table.labels) is not None for table in listed):
        return listed
    return [aligned_to(listed[0], table) for table in listed]


def _of_subjects(tables: Iterable[TableLike], purpose: str) -> list[Table]:
    listed = as_tables(tables)
    check_comparable(listed)
    for table in listed:
        table.require_n(purpose)
        if not table.counts.any():
            raise TableError(f"{purpose} needs data, and “{table.name}” is empty. Leave it out.")
    return listed


def shared_notes(tables: Iterable[Table]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(note for table in tables for note in table.notes))
