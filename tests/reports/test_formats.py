import subprocess
import sys
from html.parser import HTMLParser
from io import BytesIO
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from measures import Table, TableError, estimate, reports
from measures.presentation.results.view import View
from measures.reports import report_bytes, write_report
from tests.reports.examples import AWKWARD, COUNTS, LABELS

VIEW = View((AWKWARD,), interval="wald")
EMPTY = [[0, 0], [0, 0]]


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)


def test_word_has_real_tables_and_is_accessible():
    document = docx.Document(BytesIO(report_bytes(VIEW, ".docx")))
    counts = [[cell.text for cell in row.cells] for row in document.tables[0].rows]
    assert counts[0] == ["https://example.org/ p < .05", *LABELS, "Total"]
    assert counts[2] == ["=1+1", "4", "15", "9", "28"]
    page = document.sections[0]
    for table in document.tables:
        assert table.rows[0]._tr.xpath("w:trPr/w:tblHeader")
        width = sum(column.width for column in table.columns)
        assert width <= 1.001 * (page.page_width - page.left_margin - page.right_margin)
    assert len(document.inline_shapes) > 10
    assert all(shape._inline.docPr.get("descr") for shape in document.inline_shapes)
    assert "PAGE" in page.footer._element.xml
    assert {"Title", "Heading 1", "Caption"} <= {one.style.name for one in document.paragraphs}
    assert any(one.style.name == "Answer" for one in document.paragraphs)
    test = next(one for one in document.paragraphs if "χ²(" in one.text)
    assert [run.text for run in test.runs if run.italic] == ["N", "p"]


def test_html_is_self_contained_and_literal():
    page = Page(report_bytes(VIEW, ".html"))
    assert not {"script", "r", "iframe"} & {tag for tag, _ in page.tags}
    addresses = [value for _, a in page.tags for key, value in a.items() if key in ("src", "href")]
    assert all(address.startswith(("data:", "#")) for address in addresses)
    images = [attributes for tag, attributes in page.tags if tag == "img"]
    assert len(images) > 10 and all(image["alt"] for image in images)
    assert {AWKWARD.name, AWKWARD.column_name, *LABELS} <= set(page.texts)


def test_excel_keeps_numbers_as_numbers_and_text_as_text():
    book = openpyxl.load_workbook(BytesIO(report_bytes(VIEW, ".xlsx")))
    cells = [cell for page in book for row in page.iter_rows() for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    values = [cell.value for cell in cells if cell.value is not None]
    assert {AWKWARD.column_name, *LABELS} <= set(values)
    assert pytest.approx(estimate(AWKWARD, "psi").value, rel=1e-12) in values
    counts = book.worksheets[2]
    assert counts.title == "a b <script>alert(1)< script>"
    assert [cell.value for cell in counts[4]] == ["=1+1", 4, 15, 9, 28]
    assert "exact p = .052" in " ".join(str(row[0].value) for row in book["Findings"].rows)
    assert sum(len(page._images) for page in book) > 10


def test_worksheet_names_are_valid_and_distinct(tmp_path):
    names = ["data", "History", "???", "x" * 40, "x" * 41, "😀" * 20, "y" * 30 + "'s", "'"]
    path = write_report(dict.fromkeys(names, EMPTY), tmp_path / "a.xlsx")
    found = openpyxl.load_workbook(path).sheetnames
    assert len({name.casefold() for name in found} - {"history"}) == len(names) + 2
    assert all(0 < len(name.encode("utf-16-le")) <= 62 for name in found)


@pytest.mark.parametrize(
    ("given", "names"),
    [
        (COUNTS, ["Table"]),
        (np.array(COUNTS), ["Table"]),
        (list(np.array(COUNTS)), ["Table"]),
        (pd.DataFrame(COUNTS), ["Table"]),
        ([COUNTS, np.eye(2)], ["Table", "Table"]),
        ((Table(COUNTS, name="A"), pd.DataFrame(COUNTS)), ["A", "Table"]),
        ({1955: COUNTS, "B": Table(COUNTS)}, ["1955", "B"]),
    ],
)
def test_one_table_or_several(given, names, tmp_path, monkeypatch):
    views = []
    monkeypatch.setattr(reports, "report_bytes", lambda view, *_, items: views.append(view) or b"x")
    assert write_report(given, str(tmp_path / "a.HTM"), lam=1, level=0.9).read_bytes() == b"x"
    assert [table.name for table in views[0].tables] == names
    assert views[0].table.counts.tolist() == COUNTS
    assert (views[0].lam, views[0].level, views[0].interval) == (1, 0.9, "calibrated")


def test_namesakes_are_told_apart(tmp_path):
    page = Page(write_report([EMPTY, EMPTY], tmp_path / "a.htm").read_bytes())
    assert {"Table (1)", "Table (2)"} <= set(page.texts)


@pytest.mark.parametrize(
    ("tables", "name", "options", "message"),
    [
        (EMPTY, "a.pdf", {}, r"\.docx"),
        (EMPTY, "a", {}, r"\.docx"),
        (EMPTY, "missing/a.html", {}, "could not be saved"),
        (EMPTY, "folder.html", {}, "could not be saved"),
        ([], "a.html", {}, "at least one"),
        ([[1, 2], [3]], "a.html", {}, None),
        (EMPTY, "a.html", {"lam": -1}, "λ"),
        (EMPTY, "a.html", {"level": 95}, "level"),
        (EMPTY, "a.html", {"interval": "exact"}, "interval"),
    ],
)
def test_a_refusal_leaves_no_file(tables, name, options, message, tmp_path):
    (tmp_path / "folder.html").mkdir()
    with pytest.raises(TableError, match=message):
        write_report(tables, tmp_path / name, **options)
    assert [path.name for path in tmp_path.rglob("*")] == ["folder.html"]


def test_a_full_disk_leaves_the_old_report(tmp_path, monkeypatch):
    def fail(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    old = tmp_path / "a.html"
    old.write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fail)
    with pytest.raises(TableError, match="No space left"):
        write_report(EMPTY, old)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_importing_loads_no_file_format_library():
    code = (
        "import sys, measures.reports.figures, measures.reports.sheets;"
        "print({'matplotlib', 'docx', 'xlsxwriter'} & set(sys.modules))"
    )
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b"set()"


@pytest.mark.parametrize(
    ("suffix", "length"), [(".xlsx", "full"), (".docx", "brief"), (".html", "brief")]
)
def test_a_report_says_how_far_it_has_come(suffix, length):
    shares = []
    report_bytes(VIEW, suffix, length, progress=shares.append)
    assert shares == sorted(set(shares)) and shares[0] <= 0.5 < shares[-2] < shares[-1] == 1
