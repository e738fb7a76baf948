"""Excel and OpenDocument workbooks."""

import csv
import io
import json
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from measures.errors import TableError
from measures.reading import limits
from measures.reading.formats.isolation import run_child
from measures.reading.formats.parts import FilePart, Format
from measures.reading.formats.sheets import TextSheet
from measures.reading.formats.text.splitting import split
from measures.reading.labels.spelling import counted, quoted
from measures.reading.questions import Assumption, Choice

_MOST_SHEETS = 20
_DAMAGED = (
    "The workbook cannot be opened: it is damaged, cut short or protected by a password. "
    "Save it again without a password, or as CSV."
)
_LONG_CELL = "A cell of the sheet holds too much text. Copy the table to a new workbook."
_TOO_WIDE = (
    "The sheet covers too large an area, often because of a stray cell far from the table. "
    "Copy the table to a new workbook, or save it as CSV."
)


def from_workbook(data: bytes, options: Format) -> Iterator[FilePart]:
    """The chosen sheet, or the visible ones with content. Each is opened in a child of its own."""
    if data.startswith(b"PK"):
        _check_archive(data)
    request = {"kind": "workbook", "cells": limits.MAX_CELLS, "size": 2 * limits.MAX_BYTES}
    request |= {"sheet": options.sheet, "hidden": options.hidden is not False}
    start = 0
    for _ in range(_MOST_SHEETS):
        done = run_child({**request, "start": start}, data)
        # See ``write_sheet``. A last line with no line break was cut short by a fault.
        lines = [json.loads(line) for line in done.output.split(b"\n")[:-1]]
        names, opened = (lines[0], lines[1:]) if lines else ([], [])
        sheet = next((x for x in reversed(opened) if isinstance(x, str)), None)
        if done.fault:
            yield FilePart(done.error(damaged=_DAMAGED, too_large=_TOO_WIDE), tuple(names), sheet)
        elif opened and isinstance(opened[-1], dict):
            yield replace(_part(opened[-1], options), sheets=tuple(names), sheet=sheet)
        elif not start:
            problem = (
                f"The workbook has no sheet “{options.sheet}”. Choose from {quoted(names, 20)}."
                if options.sheet is not None
                else "The workbook is empty. Choose a file with data."
            )
            yield FilePart(TableError(problem), tuple(names))
        if sheet is None or options.sheet is not None or sheet == names[-1]:
            return
        start = names.index(sheet) + 1


def _part(opened: dict[str, Any], options: Format) -> FilePart:
    text = opened["text"].replace("\0", "")
    merged = tuple(map(tuple, opened["merged"]))
    part = FilePart(TextSheet(text, "\t", merged=merged, is_workbook=True))
    if "\t" not in text:  # all in one column: text that was pasted or opened without being split
        try:
            lines = map("".join, csv.reader(io.StringIO(text), delimiter="\t"))
            sheet, delimiter = split("\n".join(lines), options.delimiter)
            part = FilePart(sheet, delimiter=delimiter)
        except csv.Error:
            return FilePart(TableError(_LONG_CELL))
        except TableError as error:
            return FilePart(error)
    if not opened["hidden"]:
        return part
    rows = f"{counted(opened['hidden'], 'row')} hidden in the sheet, by a filter or by hand, and"
    if options.hidden is False:
        return replace(part, notes=(f"{rows} left out.",))
    assumption = Assumption(
        "Some rows are hidden in the sheet. Do they count?",
        "Yes, count them",
        Choice("Leave out the hidden rows", {"hidden": False}),
    )
    assumptions = () if options.hidden else (assumption,)
    return replace(part, notes=(f"{rows} read with the others.",), assumptions=assumptions)


def _check_archive(data: bytes) -> None:
    """Refuse a zip archive that is no workbook, is damaged, or unpacks to too much."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > limits.MAX_UNPACKED_BYTES:
                raise TableError(
                    f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // 2**20} MB. "
                    "Save the sheet that you need as CSV."
                )
            if not any(x.filename.startswith(("xl/", "content.xml")) for x in members):
                raise TableError(
                    "The file is a Word document or a zip archive, not a workbook. Copy the table "
                    "and paste it, or unpack the archive first."
                )
            # Reading every member to its end proves that the stated sizes are true.
            plain = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if any(x.compress_type not in plain for x in members) or archive.testzip():
                raise TableError(_DAMAGED)
    except TableError:
        raise
    except MemoryError:
        raise TableError("There is too little memory to open the workbook. Use CSV.") from None
    except Exception:  # zipfile passes on the errors of each decompressor
        raise TableError(_DAMAGED) from None
