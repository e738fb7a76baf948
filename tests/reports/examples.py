"""Tables, charts and readers that the report tests share."""

from measures import Table
from measures.presentation.blocks import Text
from measures.presentation.results.view import View
from measures.reports.document import Figure, Listing
from measures.reports.full import full_report

LABELS = ("> 50", "=1+1", "<b>$5_$10*</b>")
COUNTS = [[20, 7, 3], [4, 15, 9], [1, 2, 11]]
AWKWARD = Table(
    COUNTS,
    LABELS,
    name="'[a]/b: <script>alert(1)</script> and a long tail",
    row_name="https://example.org/\x01p < .05",
    column_name="<r>İlköğretim</r>",
)


def report_on(*tables, interval="wald", **settings):
    return full_report(View(tables, interval=interval, **settings))


def items(report, kind, part=None):
    parts = (one for one in report.parts if part in (None, one.name))
    return [item for one in parts for item in one.items if isinstance(item, kind)]


def prose(report, part=None):
    return "\n".join(item.text for item in items(report, Text, part))


def sheets(report, part=None):
    return [item.sheet for item in items(report, Listing, part)]


def charts(report, part=None):
    return [chart for figure in items(report, Figure, part) for chart in figure.charts]
