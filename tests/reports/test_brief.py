from io import BytesIO

import docx
import pytest

from measures import TableError, load_dataset, write_report
from measures.presentation.results.view import View
from measures.reports import report_bytes
from measures.reports.full import full_report
from tests.presentation.test_first_screen import KINDS, PAIN


@pytest.mark.parametrize("table", [PAIN, *map(load_dataset, KINDS)], ids=lambda table: table.name)
def test_a_brief_report_has_one_picture_and_at_most_700_words(table):
    document = docx.Document(BytesIO(report_bytes(View((table,)), ".docx", "brief")))
    texts = [x.text for x in document.paragraphs]
    texts += [cell.text for x in document.tables for row in x.rows for cell in row.cells]
    assert len(" ".join(texts).split()) <= 700 and len(document.inline_shapes) == 1
    assert any(f"{table.n:,.0f}" in text for text in texts)


def test_the_full_report_has_the_sections_that_were_chosen():
    titles = {part.title for part in full_report(View((PAIN,), interval="wald"), ["models"]).parts}
    assert "Which simple pattern describes the table?" in titles
    assert "Which category matters most?" not in titles


@pytest.mark.parametrize("options", [{"length": "long"}, {"sections": ["nothing"]}])
def test_an_unknown_length_or_section_is_refused(options, tmp_path):
    with pytest.raises(TableError, match=r"length|sections"):
        write_report(PAIN, tmp_path / "a.html", **options)
