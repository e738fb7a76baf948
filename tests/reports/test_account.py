"""Who was left out, and how the file was read, reach every report."""

from io import BytesIO

import docx
import openpyxl
import pytest

from measures import Table, read_table, read_tables
from measures.presentation.blocks import Code, Text
from measures.presentation.results.view import View, build
from measures.presentation.sections import compare
from measures.reports import report_bytes
from measures.reports.brief import brief
from measures.reports.full import full_report
from tests.reports.examples import COUNTS, items, prose
from tests.reports.test_formats import Page
from tests.studies.data import TRIAL, survey

ROWS = TRIAL.assign(visit4=TRIAL["visit4"].mask(TRIAL.index < 13))
SIDES = {"rows": "visit1", "columns": "visit4"}
TABLE = read_table(ROWS, **SIDES, where={"arm": ["Active", "Placebo"]})


def text_of(content, suffix):
    if suffix == ".html":
        return " ".join(Page(content).texts)
    if suffix == ".xlsx":
        book = openpyxl.load_workbook(BytesIO(content))
        return " ".join(str(x) for page in book for row in page.values for x in row if x)
    document = docx.Document(BytesIO(content))
    cells = (cell for x in document.tables for row in x.rows for cell in row.cells)
    return " ".join(x.text for x in (*document.paragraphs, *cells))


@pytest.mark.parametrize("suffix", [".docx", ".html", ".xlsx"])
@pytest.mark.parametrize("length", ["brief", "full"])
def test_every_report_says_who_was_left_out_and_how_the_file_was_read(length, suffix):
    sections = [] if length == "full" else None
    content = report_bytes(View((TABLE,), interval="wald"), suffix, length, sections)
    text = " ".join(text_of(content, suffix).replace(",", "").split())
    assert "with no second answer 13" in text.lower()
    assert "Rows: those where" in text and "Columns: from “visit1” to “visit4”." in text
    if (length, suffix) == ("brief", ".docx"):
        assert len(text.split()) <= 700


def test_the_python_says_so_too():
    (code,) = items(full_report(View((TABLE,), interval="wald"), ["python"]), Code)
    assert code.source.count("# With no second answer: 13") == 1
    assert "where={'arm': ['Active', 'Placebo']}" in code.source


def test_notes_are_not_chosen_by_their_words():
    notes = [f"Remark number {k}." for k in range(5)]
    text = prose(brief(View((Table(COUNTS, notes=notes).plus(0.5),), interval="wald")))
    assert all(note in text for note in (*notes, "0.5 was added to every cell."))
    arms = [x.replace(notes=[]) for x in read_tables(ROWS, **SIDES, group="arm")]
    blocks = build(compare.groups, View(tuple(arms), interval="wald")).blocks
    assert Text("Left out of the file: with no second answer, 13.", "note") in blocks


def test_the_methods_describe_the_design_that_the_table_has():
    def methods(*tables):
        return prose(full_report(View(tables), []), "Methods")

    clustered, stated = methods(survey("clusters")), methods(Table(COUNTS, design_effect=2))
    assert "Gaussian copula" in clustered and "stated design effect" not in clustered
    assert "stated design effect" in stated and "copula" not in stated
    arms = tuple(read_tables(ROWS, **SIDES, group="arm"))
    simple = prose(full_report(View(arms, interval="wald"), ["compare"]), "Methods")
    assert "HC1" in simple and "survey" not in simple and "Bonferroni intervals" not in simple
