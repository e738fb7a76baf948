import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from io import BytesIO
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

from measures import Table, TableError
from measures.presentation.charts import BLUE, ORANGE, Chart, Layer, canvas, marks, plots
from measures.presentation.sections.table import counts_map
from measures.reports import fonts
from measures.reports.figures import figure_bytes, font_warning
from tests.reports.examples import charts, prose, report_on

LONG = "A label that goes on and on, well past the width of any figure " * 3


def forest(rows=("a", "b"), name="First", title="Title", caption="95% Wald intervals."):
    series = [
        plots.Series(name, BLUE, [0.1, 0.2], [0, 0.1], [0.2, 0.3]),
        plots.Series("Second", ORANGE, [0.3, np.nan]),
    ]
    return plots.forest(title, rows, series, x_title="Departure", caption=caption)


def pixels(chart):
    return np.asarray(Image.open(BytesIO(figure_bytes(chart, "png"))).convert("RGB"))


def test_the_three_formats_are_fit_for_print():
    image = Image.open(BytesIO(figure_bytes(forest(), "png")))
    assert round(image.info["dpi"][0]) == 300
    assert image.width == 6.5 * 300
    assert b"/FontFile2" in figure_bytes(forest(), "pdf")
    assert ElementTree.fromstring(figure_bytes(forest(), "svg")).tag.endswith("svg")
    with pytest.raises(TableError, match="png, svg or pdf"):
        figure_bytes(forest(), "gif")


def test_text_is_literal_and_all_there():
    svg = figure_bytes(forest([r"$\nonsense$", "a\x00b"], "_hidden", "$x^2$"), "svg").decode()
    drawn = set(re.findall("<!-- (.*?) -->", svg))
    assert drawn >= {r"$\nonsense$", "a b", "_hidden", "$x^2$", "Departure", "95% Wald intervals."}
    assert svg.count("#DejaVuSans-") and "Oblique" not in svg  # mathtext would slant the x


@pytest.mark.parametrize(
    "chart",
    [
        forest([LONG, "W" * 200], LONG, LONG, LONG),
        counts_map(Table(np.eye(3) * 1e9, [LONG, "b", "M" * 90], row_name=LONG, column_name=LONG)),
        counts_map(Table(np.ones((100, 100)))),
    ],
    ids=["forest", "heat map", "100 categories"],
)
def test_nothing_reaches_the_edge(chart):
    image = pixels(chart)
    assert image.min() < 40
    assert all((edge == 255).all() for edge in (image[:4], image[-4:], image[:, :4], image[:, -4:]))


def test_marks_land_where_the_data_say():
    box = Layer("box", marks(0, 0, x2=0.25, y2=1), "#FF0000")
    whole = Layer("box", marks(0, 0, x2=1, y2=1), "#0000FF")
    image = pixels(Chart("", "", canvas(0, 1), canvas(0, 1), (whole, box)))
    line = image[len(image) // 2]
    red, blue = (np.flatnonzero((line == rgb).all(1)) for rgb in ([255, 0, 0], [0, 0, 255]))
    assert red.max() < blue.min()
    assert len(blue) / len(red) == pytest.approx(3, abs=0.05)


def test_threads_and_the_users_own_settings_change_nothing():
    some = [forest(title=f"Chart {k}") for k in range(4)]
    alone = [figure_bytes(chart, "svg") for chart in some]
    with (
        matplotlib.rc_context({"text.usetex": True, "font.size": 30}),
        ThreadPoolExecutor() as pool,
    ):
        assert list(pool.map(figure_bytes, some, ["svg"] * 4)) == alone
        assert matplotlib.rcParams["font.size"] == 30


@pytest.mark.filterwarnings("error")
def test_other_scripts_are_drawn_or_else_named():
    assert font_warning([forest(["İlköğretim", "Ψ₁ → χ² ş"])]) is None
    one, other = forest(["農業", "b"]), forest(["専門", "b"])
    drawn = not np.array_equal(pixels(one), pixels(other))
    assert drawn == (font_warning([one, other]) is None)
    assert figure_bytes(one, "pdf").startswith(b"%PDF")
    if any("CJK" in family for family in fonts.installed()):
        assert drawn


@pytest.mark.filterwarnings("error")
def test_a_machine_without_the_font_says_so(monkeypatch):
    monkeypatch.setattr(fonts, "installed", lambda: ())
    monkeypatch.setattr(fonts, "_cover", fonts._cover.__wrapped__)
    chart = replace(forest(), title="農業")
    assert re.search("業 and 農.*install a font", font_warning([chart]))
    assert figure_bytes(chart, "png") == figure_bytes(replace(chart, title="□□"), "png")
    report = report_on(Table([[5, 1], [3, 4]], ["農", "b"]))
    assert font_warning(charts(report)) in prose(report, "Findings")
