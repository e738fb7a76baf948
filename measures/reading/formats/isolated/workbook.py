"""One sheet of a workbook, as tab-separated text."""

import csv
import io
import json
from typing import Any

from .cells import cell_text
from .marks import Marks, marks_of


def write_sheet(data: bytes, request: dict[str, Any]) -> None:
    """Lines of JSON: all the names, the name of each sheet tried, and the first with content."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    _say([sheet.name for sheet in sheets])
    if request["sheet"] is None:
        wanted = [x for x in sheets[request["start"] :] if x.visible == SheetVisibleEnum.Visible]
    else:
        wanted = [x for i, x in enumerate(sheets) if request["sheet"] in (i, x.name)]
    for name in (sheet.name for sheet in wanted):
        _say(name)
        sheet = book.get_sheet_by_name(name)
        if sheet.height * sheet.width > request["cells"]:
            raise MemoryError
        if sheet.height or request["sheet"] is not None:
            _say(_content(sheet, marks_of(data, name), request))
            return


def _say(value: object) -> None:
    print(json.dumps(value), flush=True)


def _content(sheet: Any, marks: Marks, request: dict[str, Any]) -> dict[str, Any]:
    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    left = (sheet.start or (0, 0))[1]
    lines: dict[int, int] = {}
    gap = hidden = 0
    # The rows start at the top of the sheet, and the columns at the first that is used.
    for i, row in enumerate(sheet.iter_rows() if sheet.height else ()):
        for j in (j - left for j in marks.errors.get(i, ()) if j >= left):
            row += [""] * (j + 1 - len(row))
            row[j] = "#ERROR!"
        blank = row.count("") == len(row)
        hidden += i in marks.hidden and not blank
        gap = gap + 1 if blank else 0
        # A stray cell far below does not make a small table a long one.
        if gap <= 3 and (request["hidden"] or i not in marks.hidden):
            lines[i] = len(lines)
            writer.writerow([] if blank else map(cell_text, row))
        if out.tell() > request["size"]:
            raise MemoryError
    areas = marks.merged or [(*a, *b) for a, b in sheet.merged_cell_ranges or ()]
    merged = [
        (rows[0], first - left, rows[-1], min(last - left, sheet.width - 1))
        for top, first, bottom, last in areas
        if top in lines and first >= left
        for rows in [
            [lines[i] for i in range(top, min(bottom, len(lines) + top) + 1) if i in lines]
        ]
    ]
    return {"text": out.getvalue(), "merged": merged, "hidden": hidden}
