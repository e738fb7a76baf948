"""From two forms to the ranked picture, one question, and the Word report."""

from pathlib import Path

import docx
from playwright.sync_api import expect

from tests.browser.driving import download, main, settle, upload

STUDIES = Path(__file__).parents[1] / "reading" / "inputs" / "studies"


def test_two_forms_to_the_word_report(visitor):
    page = visitor("import")
    menu = page.get_by_test_id("stSidebarNav")
    expect(menu).not_to_contain_text("All questions")
    upload(page, [STUDIES / "form-before.csv", STUDIES / "form-after.csv"])
    page.get_by_role("button", name="Read all 2 questions at once").click()
    page.get_by_role("button", name="Use these 2 questions").click()
    expect(page.locator("h1")).to_have_text("Which questions moved?")
    expect(page.locator("h1")).to_be_in_viewport()
    expect(menu).to_contain_text("All questions")
    # 15 of 50 moved up and 6 moved down.
    row = page.get_by_role("row").filter(has_text="I can plan a project").first.get_by_role("cell")
    expect(row.nth(4)).to_have_text("18.0%")

    picture = settle(page).locator(".vega-embed .marks")
    picture.click(position={"x": 200, "y": picture.bounding_box()["height"] - 20})
    expect(page.locator("h1")).to_have_text("What does this table say?")
    expect(page.get_by_role("combobox", name="Question")).to_have_value("I enjoy group work")
    settle(page).get_by_role("link", name="Back to all 2 questions").click()
    expect(main(page)).to_contain_text("Who moved on each question")

    settle(page).get_by_role("button", name="Take all of this away").click()
    expect(main(page)).to_contain_text("All 2 questions")
    report = docx.Document(download(settle(page), "Word"))
    numbers, means, account = (
        [[x.text for x in row.cells] for row in one.rows] for one in report.tables
    )
    assert len(means) == len(numbers) and "Paired t" in means[0]
    assert numbers[1][:6] == ["I can plan a project", "50", "12.0%", "58.0%", "30.0%", "18.0%"]
    assert ["− Unmatched: no row at “form-after”", "6"] in account
    assert len(report.inline_shapes) == 1
