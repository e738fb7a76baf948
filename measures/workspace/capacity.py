"""How much one workspace holds.

The limits are on the workspace and not on its file, so that whatever has been built can be saved
and opened again. The file's own limit, in ``file.py``, follows from them.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from measures.errors import TableError
from measures.table import Table
from measures.table.design import Design

MAX_TABLES = 400
"""Room for 100 items in each of three groups, and for other work beside them."""
MAX_CELLS = 600_000
"""60 tables of 100 categories."""
MAX_NUMBERS = 8_000_000
"""The cells and the designs' numbers. That is ten of the largest covariances, or one for each of
100 items with 11 answers in three groups."""
MAX_CHARACTERS = 8_000_000
SHARED_FROM = 30
"""A text of this length is stored once, and counted once, however many tables repeat it."""
_REMEDY = "Remove some tables, or save this workspace and start another."


class Size(NamedTuple):
    cells: int
    numbers: int
    characters: int


def size_of(tables: Iterable[Table]) -> Size:
    """What the tables take up. A table or a sample that occurs several times counts once."""
    distinct = {id(table): table for table in tables}.values()
    designs = [design for table in distinct for design in designs_in(table)]
    samples = {id(design.sample): design.sample for design in designs}.values()
    cells = sum(table.size**2 for table in distinct)
    numbers = cells + sum(3 * len(design.ids) for design in designs)  # id, row and column
    numbers += sum(sample_numbers(len(sample.ids), sample.linked) for sample in samples)
    texts = [text for table in distinct for text in _texts(table)]
    short = [text for text in texts if len(text) < SHARED_FROM]
    long = {text for text in texts if len(text) >= SHARED_FROM}
    return Size(cells, numbers, sum(map(len, short)) + sum(map(len, long)))


def sample_numbers(cells: int, linked: bool) -> int:
    """How many numbers a sample of so many cells stores."""
    spread = cells * (cells + 1) // 2 if linked else cells  # half a covariance, or the variances
    return 3 * cells + spread  # each cell has an id, a total and a number of subjects


def check_capacity(tables: Sequence[Table]) -> None:
    check_tables(len(tables))
    check_size(size_of(tables))


def check_tables(count: int) -> None:
    if count > MAX_TABLES:
        raise TableError(f"A workspace holds at most {MAX_TABLES} tables. Remove some first.")


def check_size(size: Size) -> None:
    if size.cells > MAX_CELLS:
        raise TableError(f"A workspace holds at most {MAX_CELLS:,} cells in all. {_REMEDY}")
    if size.numbers > MAX_NUMBERS:
        raise TableError(
            f"A workspace holds at most {MAX_NUMBERS:,} numbers, and the designs of these surveys "
            f"or waves need more. {_REMEDY}"
        )
    if size.characters > MAX_CHARACTERS:
        raise TableError(
            f"A workspace holds at most {MAX_CHARACTERS:,} characters of labels, names and notes. "
            f"{_REMEDY}"
        )


def designs_in(table: Table) -> list[Design]:
    """The table's own design, and that of its first wave against its last."""
    if table.design is None:
        return []
    return [table.design, table.design.ends] if table.design.ends else [table.design]


def _texts(table: Table) -> Iterator[str]:
    yield from (table.name, table.row_name, table.column_name, *table.labels, *table.notes)
    yield from (design.group for design in designs_in(table))
    for part in filter(None, (table.about, table.origin, table.item)):
        yield from (value for value in vars(part).values() if isinstance(value, str))
    yield from table.item.parts if table.item else ()
    if account := table.account:
        yield from (*account.steps, account.python, account.group)
        yield from (entry.text for entry in account.entries)
