"""From a file of scores, or a test and its key, to the Word report."""

import docx
from playwright.sync_api import expect

from tests.browser.driving import download, main, open_page, settle, upload
from tests.reading.scores import REFERENCE, SCORES


def trial_by_arm(visitor):
    page = visitor("import")
    upload(page, SCORES / "trial-scores.csv")
    page.get_by_role("button", name="One table for each “arm”").click()
    expect(main(page)).to_contain_text("90 subjects in 2 groups")
    return settle(page)


def word_report(page):
    """Its text, and the rows of all its tables."""
    report = docx.Document(download(open_page(page, "save"), "Word"))
    rows = [[cell.text for cell in row.cells] for table in report.tables for row in table.rows]
    return "\n".join(paragraph.text for paragraph in report.paragraphs), rows


def test_a_trial_in_points(visitor):
    page = trial_by_arm(visitor)
    page.get_by_role("button", name="Use these tables").click()
    expect(page.locator("h1")).to_have_text("Did the groups change differently?")
    text, _ = word_report(settle(page))
    assert "3.0 points" in text and "between 0.2 and 5.8" in text
    assert "Lost after the first answer: 1 of 48" in text


def test_a_trial_in_bands(visitor):
    page = trial_by_arm(visitor)
    for label, text in (
        ("Cut points", "14, 20, 29"),
        ("Names for", "Minimal, Mild, Moderate, Severe"),
    ):
        box = settle(page).get_by_role("textbox", name=label)
        box.fill(text)
        box.press("Enter")
    expect(main(page)).to_contain_text("Moderate (20 to 28)")
    settle(page).get_by_role("button", name="Use these tables").click()
    expect(page.locator("h1")).to_have_text("Did the groups change differently?")
    text, rows = word_report(settle(page))
    assert "cut into bands at 14, 20, 29" in text
    for counts in REFERENCE["trial"]["counts"].values():
        assert ["Mild (14 to 19)", *map(str, [*counts[1], sum(counts[1])])] in rows


def test_a_quiz_with_its_key(visitor):
    page = visitor("import")
    upload(page, SCORES / "quiz.csv")
    page.get_by_role("button", name="Read all 8 questions at once").click()
    page.get_by_role("button", name="No: one is right").click()
    key = (SCORES / "quiz-key.csv").read_text("utf-8")
    settle(page).get_by_role("textbox", name="Paste the right answers").fill(key)
    page.get_by_role("button", name="Read the key").click()
    expect(main(page)).to_contain_text("right answers for 8")
    settle(page).get_by_role("button", name="Add up a total").click()
    expect(main(page)).to_contain_text("0.73, then 0.71")
    settle(page).get_by_role("button", name="Use these 8 questions").click()
    expect(page.locator("h1")).to_have_text("Which questions moved?")
    text, rows = word_report(settle(page))
    assert "from 2.9 to 5.1" in text and "marked by a key, with blanks left out" in text
    assert ["q1", "70", "B", "60.0%", "87.1%", "21", "2"] in [row[:7] for row in rows]
    assert any(row[0] == "Total" and row[-2:] == ["0.73", "0.71"] for row in rows)
