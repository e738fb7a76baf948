"""What workbooks declare beside their values: errors, merged cells and hidden rows."""

import io
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from measures.reading import read
from tests.reading.expect import COUNTS, LEVELS, noted, pairs, reads_as, refused

ERROR = object()
GRID = [["", *LEVELS], *([label, *row] for label, row in zip(LEVELS, COUNTS, strict=True))]


def cells(rows):
    """The data start at B3, so that a position counted from the first cell would be wrong."""
    return [(i, j, x) for i, row in enumerate(rows, 2) for j, x in enumerate(row, 1) if x != ""]


def moved(merged):
    return [(top + 2, left + 1, bottom + 2, right + 1) for top, left, bottom, right in merged]


def xlsx(rows, hidden=(), merged=()):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for area in moved(merged):
            sheet.merge_range(*area, "")
        for i, j, x in cells(rows):
            sheet.write_formula(i, j, "=1/0", None, "#DIV/0!") if x is ERROR else sheet.write(
                i, j, x
            )
        for i in hidden:
            sheet.set_row(i + 2, options={"hidden": True})
    return buffer.getvalue()


def xls(rows, hidden=(), merged=()):
    buffer, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for top, left, bottom, right in moved(merged):
        sheet.merge(top, bottom, left, right)
    for i, j, x in cells(rows):
        sheet.row(i).set_cell_error(j, "#DIV/0!") if x is ERROR else sheet.write(i, j, x)
    for i in hidden:
        sheet.row(i + 2).hidden = True
    book.save(buffer)
    return buffer.getvalue()


def ods(rows, hidden=(), merged=()):
    buffer, book, sheet = (
        io.BytesIO(),
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="A"),
    )
    spans = {(a, b): (c - a + 1, d - b + 1) for a, b, c, d in merged}
    sheet.addElement(blank := table.TableRow(numberrowsrepeated=2))
    blank.addElement(table.TableCell())
    for i, row in enumerate(rows):
        sheet.addElement(line := table.TableRow(visibility="filter" if i in hidden else "visible"))
        line.addElement(table.TableCell())
        for j, x in enumerate(row):
            height, width = spans.get((i, j), (1, 1))
            line.addElement(
                cell := table.TableCell(numberrowsspanned=height, numbercolumnsspanned=width)
            )
            if x is ERROR:  # as LibreOffice writes it
                cell.setAttribute("valuetype", "string")
                cell.setAttribute("stringvalue", "")
                cell.setAttrNS("urn:calcext", "value-type", "error")
            elif x != "":
                cell.setAttribute("valuetype", "string")
                cell.addElement(text.P(text=str(x)))
    book.spreadsheet.addElement(sheet)
    book.write(buffer)
    return buffer.getvalue()


def xlsb(rows, hidden=(), merged=()):
    """The least that [MS-XLSB] asks for."""

    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(body)])
            + body
        )

    def wide(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 2, len(rows) + 1, 1, 9)) + record(145)
    for line in range(2, len(rows) + 2):
        sheet += record(0, struct.pack("<IIHBB5x", line, 0, 300, 0, 16 * (line - 2 in hidden)))
        for _, j, x in (cell for cell in cells(rows) if cell[0] == line):
            place = struct.pack("<II", j, 0)
            sheet += record(3, place + b"\7") if x is ERROR else record(6, place + wide(str(x)))
    sheet += record(146)
    for top, left, bottom, right in moved(merged):
        sheet += record(176, struct.pack("<4I", top, bottom, left, right))
    bundle = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Data"))
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        book = record(131) + record(143) + bundle + record(144) + record(157) + record(132)
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/_rels/workbook.bin.rels", link)
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(130))
    return buffer.getvalue()


every_format = pytest.mark.parametrize("book", [xlsx, xls, ods, xlsb])


@every_format
def test_an_error_among_the_counts_is_named(book):
    refused(book([*GRID[:2], ["Medium", 4, 15, ERROR], GRID[3]]), "error", "“Medium”", "“High”")


@every_format
def test_an_error_elsewhere_does_not_matter(book):
    rows = [[*row, x] for row, x in zip(GRID, ["Accuracy", 0.67, ERROR, 0.79], strict=True)]
    rows[3][1] = ""
    reads_as(book(rows), counts=[*COUNTS[:2], [0, 2, 11]])


@every_format
def test_an_error_for_an_answer_is_missing(book):
    table = reads_as(book([("before", "after"), ("Low", ERROR), *pairs()]))
    assert noted(table, "1 incomplete pair")


@every_format
def test_hidden_rows_are_read_and_can_be_left_out(book):
    data = book([("before", "after"), ("Low", "Low"), ("Low", "Low"), *pairs()], hidden=(1, 2))
    assert noted(reads_as(data, counts=[[22, 7, 3], *COUNTS[1:]]), "2 rows were hidden")
    reads_as(data, **read(data).offers[0].options)


@every_format
def test_a_merged_cell_holds_for_every_row_that_it_spans(book):
    ordered = sorted(pairs(), key=lambda pair: LEVELS.index(pair[0]))
    rows = [(a if i in (0, 30, 58) else "", b) for i, (a, b) in enumerate(ordered)]
    rows = [("id", "before", "after"), *((i + 1, *row) for i, row in enumerate(rows))]
    reads_as(book(rows, merged=[(1, 1, 30, 1), (31, 1, 58, 1), (59, 1, 72, 1)]))


@every_format
def test_a_count_merged_over_two_cells_is_refused(book):
    refused(book([GRID[0], ["Low", 27, "", 3], *GRID[2:]], merged=[(1, 1, 1, 2)]), "27", "merged")


def test_trouble_on_another_sheet_does_not_matter():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        far, sheet = book.add_worksheet("Far"), book.add_worksheet("Data")
        far.write("A1", "x")
        far.write("XFD1048576", "x")
        for i, row in enumerate(GRID):
            sheet.write_row(i, 0, row)
    assert noted(reads_as(buffer), "“Data”")


def test_a_slip_on_the_first_sheet_is_not_passed_over():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for rows in ([*GRID[:3], ["High", 1, "2x", 11]], GRID):
            sheet = book.add_worksheet()
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
    refused(buffer, "“2x”")
