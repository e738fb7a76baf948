"""How a file is to be opened, and the file or sheet that comes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from measures.errors import TableError
from measures.reading.formats.columns import Records
from measures.reading.formats.sheets import TextSheet
from measures.reading.questions import Assumption

ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "mac-roman": "Western European (Mac)",
    "cp1250": "Central European (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp932": "Japanese (Shift-JIS)",
    "euc-jp": "Japanese (EUC)",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp949": "Korean",
}
DELIMITERS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar", " ": "Spaces"}


class Format(NamedTuple):
    """The options that say how a file is written. None leaves one to be worked out."""

    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None
    hidden: bool | None = None
    counts: bool | None = None
    """Whether it is a table of counts. Typed columns are made into cells only if it may be."""


@dataclass(frozen=True)
class FilePart:
    """A file, or one sheet of it. Its ``data`` may be the reason why it cannot be opened."""

    data: TextSheet | Records | TableError
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    notes: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    all_columns: bool = False
    """Whether to parse every column in one pass, so that choosing another costs nothing."""
    parsed: dict[object, Records] = field(default_factory=dict, init=False, compare=False)
    """What ``headers.records_of`` has made of it."""


Parts: TypeAlias = Sequence[tuple[str, FilePart]]
"""Files or sheets under their titles. Where there are several, each holds one occasion."""
