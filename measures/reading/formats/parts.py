"""What a format hands to the layouts."""

from typing import NamedTuple

from measures.errors import TableError
from measures.reading.formats.columns import Records
from measures.reading.formats.sheets import Sheet
from measures.reading.questions import Choice


class Part(NamedTuple):
    """A file, or one sheet of it. Its ``data`` may be the reason why it cannot be opened."""

    data: Sheet | Records | TableError
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    notes: tuple[str, ...] = ()
    offers: tuple[Choice, ...] = ()
