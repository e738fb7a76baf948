"""A table of results as a file of its own: CSV, or the LaTeX of ``latex.py``."""

import csv
import math
import re
from io import StringIO

from measures.presentation.blocks import Sheet
from measures.presentation.wording import number
from measures.reports.latex import latex_text

__all__ = ["csv_bytes", "latex_text"]

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NEGATIVE = re.compile(r"-\d+(\.\d+)?")


def csv_bytes(sheet: Sheet) -> bytes:
    """Full precision, in UTF-8 with the mark by which Excel knows it. A missing number is blank."""
    file = StringIO()
    csv.writer(file).writerows(map(_csv_cell, row) for row in (sheet.columns, *sheet.rows))
    return file.getvalue().encode("utf-8-sig", errors="replace")


def _csv_cell(cell: str | float) -> str:
    if isinstance(cell, str):
        return "'" + cell if _FORMULA.match(cell) and not _NEGATIVE.fullmatch(cell) else cell
    if not math.isfinite(cell):
        return "" if math.isnan(cell) else number(cell)
    return repr(float(cell) + 0.0).removesuffix(".0")
