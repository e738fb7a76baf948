"""The whole analysis as a Word document, a web page or an Excel workbook."""

import os
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from measures.errors import TableError
from measures.inference.arguments import check_interval, check_level, checked_lam
from measures.inference.progress import Progress, part_of
from measures.presentation.wording.places import PLACES
from measures.table import Table, TableLike, as_table

if TYPE_CHECKING:
    from measures.presentation.results.view import View

__all__ = ["FORMATS", "SECTIONS", "report_bytes", "write_report"]


class Format(NamedTuple):
    title: str
    mime: str


_OFFICE = "application/vnd.openxmlformats-officedocument"
FORMATS = {
    ".docx": Format("Word document", f"{_OFFICE}.wordprocessingml.document"),
    ".html": Format("Web page", "text/html"),
    ".xlsx": Format("Excel workbook", f"{_OFFICE}.spreadsheetml.sheet"),
}
SECTIONS = {
    "compare": "Groups and waves",
    "other-measures": "Other measures",
    **{
        x: PLACES[x].title
        for x in ("sweep", "regions", "leave-one-out", "quasi-symmetry", "models")
    },
    "python": "Python",
}
# Each of these modules has render(report, progress) -> bytes, and is imported only when needed.
_WRITERS = {".docx": "word", ".html": "web", ".htm": "web", ".xlsx": "excel"}


def report_bytes(
    view: "View",
    suffix: str,
    length: str = "full",
    sections: Sequence[str] | None = None,
    *,
    progress: Progress | None = None,
) -> bytes:
    """The report on the view's tables, made in memory."""
    from measures.reports.brief import brief
    from measures.reports.outline import outline

    if length not in ("full", "brief"):
        raise TableError(f"A report’s length is “full” or “brief”, not “{length}”.")
    if sections is not None and (length == "brief" or not set(sections) <= SECTIONS.keys()):
        raise TableError(f"Only a full report has sections. Choose among: {', '.join(SECTIONS)}.")
    writer = import_module(f"{__name__}.{_writer(suffix)}")
    finding, writing = (part_of(progress, half, 2) for half in (0, 1))
    report = brief(view, finding) if length == "brief" else outline(view, sections, finding)
    return writer.render(report, writing)


def write_report(
    tables: TableLike | Sequence[TableLike] | Mapping[str, TableLike],
    path: str | os.PathLike[str],
    *,
    lam: float = 0.0,
    level: float = 0.95,
    interval: str = "calibrated",
    length: str = "full",
    sections: Sequence[str] | None = None,
) -> Path:
    """Write the report on one table or several. The format follows the suffix of ``path``.

    A dict's keys name its tables. A file that exists is replaced only by a complete report.
    """
    from measures.presentation.results.view import View

    if not isinstance(path, str | os.PathLike):
        raise TableError("Give the name of a file to write, such as “report.docx”.")
    target = Path(path)
    _writer(target.suffix)
    check_level(level)
    check_interval(interval)
    view = View(_tables(tables), float(checked_lam(lam)[0]), float(level), interval)
    _replace(target, report_bytes(view, target.suffix, length, sections))
    return target


def _writer(suffix: str) -> str:
    if suffix.lower() not in _WRITERS:
        raise TableError(
            "A report’s file name must end in .docx (Word), .html (web page) or .xlsx (Excel)"
            + (f", not “{suffix}”." if suffix else ".")
        )
    return _WRITERS[suffix.lower()]


def _tables(given: Any) -> tuple[Table, ...]:
    if isinstance(given, Mapping):
        tables = [as_table(table).replace(name=name) for name, table in given.items()]
    elif isinstance(given, list | tuple) and (not given or _depth(given[0]) >= 2):
        tables = [as_table(table) for table in given]
    else:
        tables = [as_table(given)]
    if not tables:
        raise TableError("A report needs at least one table.")
    return tuple(tables)


def _depth(item: Any) -> int:
    """1 for a row of counts, 2 for a table."""
    if isinstance(item, list | tuple):
        return 1 + (_depth(item[0]) if item else 0)
    return 2 if isinstance(item, Table | pd.DataFrame) else np.ndim(item)


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except (OSError, ValueError) as error:
        raise TableError(
            f"The report could not be saved as “{target}” ({getattr(error, 'strerror', error)}). "
            "Choose a folder that exists and that you may write to, and close the file if it is "
            "open."
        ) from None
    finally:
        with suppress(OSError, ValueError):
            draft.unlink()
