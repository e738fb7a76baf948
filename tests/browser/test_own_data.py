import sys
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from benchmarks.server import serving
from measures import Table
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.workspace import Workspace, to_json, to_link
from tests.browser.driving import (
    download,
    main,
    open_asides,
    open_page,
    paste,
    settle,
    shared_link,
    upload,
    use_table,
)

INPUTS = Path(__file__).parents[1] / "reading" / "inputs"


def test_paste_reload_and_share(visitor):
    page = visitor()
    paste(page, (INPUTS / "title-and-totals.tsv").read_text("utf-8"))
    expect(main(page)).to_contain_text("72 subjects; rows are “Before”, columns are “After”")
    open_page(use_table(page), "sweep").get_by_text("Calibrated intervals", exact=True).click()
    expect(main(page)).to_contain_text("95% Wald interval")
    answer = settle(page).locator('[class*="st-key-answer"]').text_content()
    assert "apart on a scale to 1" in answer
    expect(main(page)).to_contain_text("“Before” and “After”")
    page.reload()
    expect(main(page)).to_contain_text(answer)
    expect(main(visitor(shared_link(page)))).to_contain_text(answer)

    stranger = visitor("save")
    expect(main(stranger)).to_contain_text("no tables of your own")


def test_upload_save_and_open(visitor, log, tmp_path):
    rows = [
        f"patient-{k},{a},{b}"
        for k, (a, b) in enumerate([("Low", "High")] * 7 + [("High", "Low")] * 2)
    ]
    (tmp_path / "trial.csv").write_text("\n".join(["id,before,after", *rows]))
    page = visitor("import")
    upload(page, tmp_path / "trial.csv")
    expect(main(use_table(page))).to_contain_text("Of the 9 subjects")
    saved = download(open_page(page, "save"), "Save the workspace file")
    assert "patient" not in saved.read_text("utf-8") + log.read_text("utf-8")

    other = visitor("save")
    upload(other, saved)
    expect(main(other)).to_contain_text("trial (2 categories, n = 9)")


def test_a_workspace_too_large_for_a_link_survives_a_reload(visitor, tmp_path):
    table = Table(np.random.default_rng(0).integers(0, 10**6, (45, 45)), name="Large")
    (tmp_path / "large.json").write_text(to_json(Workspace().add([table])))
    page = visitor("save")
    upload(page, tmp_path / "large.json")
    expect(main(page)).to_contain_text("Large (45 categories")
    page.wait_for_function("sessionStorage.offdiagonal.includes('Large')")
    page.reload()
    expect(main(page)).to_contain_text("Large (45 categories")
    settle(page).get_by_role("button", name="Share this page").click()
    expect(page.get_by_test_id("stPopoverBody")).to_contain_text("too large for a link")
    expect(main(visitor(page.url))).to_contain_text("does not hold its tables")


def test_a_damaged_link_leaves_the_tabs_work_intact(visitor, server):
    link = to_link(Workspace().add([Table([[1, 2], [3, 4]])]), server.url + "/")
    page = visitor(link)
    page.wait_for_function("sessionStorage.offdiagonal")
    page.goto(link[:-40])
    expect(main(page)).to_contain_text("Of the 10 subjects")
    expect(main(page)).to_contain_text("damaged or cut short")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()


def test_awkward_labels_stay_literal_on_every_page(visitor):
    page = visitor("import?measure=mh&table=vision-women")
    upload(page, INPUTS / "awkward-labels.csv")
    labels = ["> 50", "=1+1", "<b>$5_$10*</b>"]
    for address in (
        "import",
        "table",
        "sweep",
        "leave-one-out",
        "quasi-symmetry",
        "overview",
        "models",
    ):
        if address == "table":
            use_table(page)
        elif address != "import":
            open_page(page, address)
        for label in labels:
            expect(main(page)).to_contain_text(label)
        expect(main(page).locator("b, blockquote, em")).to_have_count(0)


def test_markup_in_names_stays_literal_on_every_page(visitor, server):
    name = (
        ":tada: :red[a] $x$ `b` *c* <i>d</i> &amp; -> -- >= www.example.org a@example.org "
        "![e](http://example.org/e.png) :material/home: \\"
    )
    counts = [[20, 7, 3], [4, 15, 9], [1, 2, 11]]
    table = Table(counts, ["__proto__", "constructor", '"]+1'], name=name, row_name=name)
    other = table.transpose().replace(name="B")
    page = visitor(to_link(Workspace().add([table, other]), server.url + "/"))
    naming_no_table = {"import", "learn", "papers", "questions", "room", "poll"}
    for address in PAGE_HEADINGS.keys() - naming_no_table:
        prose = main(open_asides(open_page(page, address))).get_by_test_id("stMarkdownContainer")
        assert name in " ".join(prose.all_text_contents()).replace("\u2060", ""), address
        expect(main(page).locator("img, i, em, a[href*=example]")).to_have_count(0)


def test_a_large_upload_never_goes_to_a_temporary_file(visitor, tmp_path):
    (tmp_path / "rows.csv").write_text("before,after\n" + "Low,High\nHigh,Low\n" * 150_000)
    spy = (
        "import sys; sys.addaudithook(lambda event, _: event.startswith('tempfile.mkstemp') and "
        "print('SPOOLED', flush=True))"
    )
    start = f"{spy}; from measures.ui.command import main; main()"
    with (
        (tmp_path / "log").open("wb") as log,
        serving([sys.executable, "-c", start], log=log) as server,
    ):
        page = visitor(f"{server.url}/import")
        before = (tmp_path / "log").read_text().count("SPOOLED")
        upload(page, tmp_path / "rows.csv")
        expect(main(page)).to_contain_text("300,000 subjects")
        assert (tmp_path / "log").read_text().count("SPOOLED") == before
