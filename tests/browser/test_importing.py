"""From an upload to the Overview, through the steps."""

import re
from pathlib import Path

import docx
import pandas as pd
from playwright.sync_api import expect

from measures import Table
from measures.workspace import Workspace, to_json
from tests.browser.driving import download, main, open_page, open_step, pick, settle, upload

STUDIES = Path(__file__).parents[1] / "reading" / "inputs" / "studies"


def test_one_laboratory_test_at_one_visit_by_arm(visitor):
    rows = pd.read_csv(STUDIES / "laboratory.csv")
    kept = rows.query("PARAMCD == 'AST' and AVISIT == 'Week 8' and SAFFL == 'Y'")
    sizes = kept.dropna().groupby("TRTA").size()
    page = visitor("import")
    upload(page, STUDIES / "laboratory.csv")
    expect(page.locator(".rows")).to_contain_text("01-701-1001")
    open_step(page, "Shape").get_by_text("a subject", exact=True).click()
    for k, (column, value) in enumerate((("PARAMCD", "AST"), ("AVISIT", "Week 8"), ("SAFFL", "Y"))):
        pick(page, "where", column, k)
        pick(page, "is one of", value, k)
    expect(main(page)).to_contain_text(f"{len(kept)} of {len(rows)}")
    expect(page.locator(".rows tr.out").first).to_contain_text("ALT")
    pick(page, "Row variable", "BNRIND")
    pick(page, "Column variable", "ANRIND")
    pick(page, "One table for each", "TRTA")
    analysed = page.get_by_role("row").filter(has_text="Analysed").get_by_role("cell")
    expect(analysed).to_have_text(["50", *map(str, sizes)])
    settle(page).get_by_role("button", name="Use these tables").click()
    expect(page.locator("h1")).to_contain_text("groups")
    overview = main(open_page(settle(page), "overview"))
    for arm in sizes.index:
        expect(overview).to_contain_text(arm)


def test_two_forms(visitor):
    page = visitor("import")
    upload(page, [STUDIES / "form-after.csv", STUDIES / "form-before.csv"])
    expect(page.locator(".rows")).to_have_count(2)
    pick(page, "The answer in", "I can plan a project")
    expect(main(page)).to_contain_text("50 subjects; rows are “form-before”")
    lone = open_step(page, "Unmatched ids").get_by_role("group", name="Unmatched ids")
    expect(lone.get_by_role("row").nth(1)).to_have_text("AP114AK210")
    page.get_by_role("button", name="Use this table").click()
    expect(page.locator("h1")).not_to_contain_text("What data")
    # 15 moved up and 6 moved down, which is 18 in every 100.
    expect(main(open_page(settle(page), "overview"))).to_contain_text("18 in every 100")
    report = docx.Document(download(open_page(page, "save"), "Word"))
    text = " ".join(paragraph.text for paragraph in report.paragraphs)
    assert "no row at “form-after”, 6" in text and "AK210" not in text


def test_leaving_asks_first_once_an_upload_has_steps(visitor):
    page, asked = visitor("import"), []
    upload(page, STUDIES / "no-answer-codes.csv")
    page.get_by_role("button", name="as no answer").click()
    expect(page.get_by_role("button", name="Use this table")).to_be_visible()
    page.once("dialog", lambda dialog: asked.append(dialog.message) or dialog.dismiss())
    settle(page).get_by_test_id("stSidebarNav").get_by_text("Save and report").click()
    assert "lose this file's steps" in asked[0]
    expect(settle(page).get_by_role("button", name="Use this table")).to_be_visible()
    page.once("dialog", lambda dialog: dialog.accept())
    open_page(page, "save")


def test_each_kind_of_file_is_pointed_to_its_own_page(visitor, tmp_path):
    saved = tmp_path / "saved.json"
    saved.write_text(to_json(Workspace().add([Table([[1, 2], [3, 4]], name="Kept")])))
    page = visitor("import")
    upload(page, saved)
    page.get_by_role("button", name="Open the workspace").click()
    expect(page.get_by_role("combobox", name="Table").first).to_have_value(re.compile("Kept"))
    open_page(settle(page), "save")
    page.get_by_text("Open a workspace file").scroll_into_view_if_needed()
    upload(page, STUDIES / "laboratory.csv")
    expect(page.get_by_text("Data files go to Paste or upload")).to_be_in_viewport()
