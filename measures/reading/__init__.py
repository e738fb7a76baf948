"""One reader for pasted text and files: the right table, or a message that names the cause."""

from measures.reading.formats.parts import DELIMITERS, ENCODINGS
from measures.reading.keywords import ReadOptions
from measures.reading.labels.numerals import DECIMALS
from measures.reading.limits import MAX_BYTES, MAX_GROUPS, MAX_ROWS, MAX_UNPACKED_BYTES
from measures.reading.plan import LAYOUTS
from measures.reading.read import read, read_table, read_tables, unmatched_ids
from measures.reading.reading import Candidate, Reading
from measures.table import MAX_CATEGORIES

__all__ = [
    "DECIMALS",
    "DELIMITERS",
    "ENCODINGS",
    "LAYOUTS",
    "MAX_BYTES",
    "MAX_CATEGORIES",
    "MAX_GROUPS",
    "MAX_ROWS",
    "MAX_UNPACKED_BYTES",
    "Candidate",
    "ReadOptions",
    "Reading",
    "read",
    "read_table",
    "read_tables",
    "unmatched_ids",
]
