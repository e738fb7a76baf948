import re

import docx
from playwright.sync_api import expect

from tests.browser.driving import download, main, open_page, settle, upload
from tests.studies.data import TRIAL


def test_from_a_long_file_with_two_arms_to_the_answer_and_a_report(visitor, tmp_path):
    long = TRIAL.reset_index(names="patient").melt(["patient", "arm"], var_name="visit")
    long.to_csv(tmp_path / "trial.csv", index=False)
    page = visitor("import")
    upload(page, tmp_path / "trial.csv")
    page.get_by_role("button", name="All 4 as waves").click()
    page.get_by_role("button", name="One table for each “arm”").click()
    expect(main(page)).to_contain_text("111 subjects in 2 groups; 4 waves")
    settle(page).get_by_role("button", name="Use these tables").click()
    expect(page.locator("h1")).to_have_text("Did the groups change differently?")
    answer = settle(page).locator('[class*="st-key-answer"]').inner_text().strip()
    assert "Not clearly" in answer
    page.reload()
    expect(main(page)).to_contain_text(answer)
    report = docx.Document(download(open_page(settle(page), "save"), "Word"))
    text = " ".join(paragraph.text for paragraph in report.paragraphs)
    assert answer in text and "How did it change over time?" in text


def test_a_link_changes_no_setting_and_the_trial_opens_on_its_answer(visitor):
    page = visitor("overview?family=s&scale=split&table=insomnia-active")
    main(page).get_by_role("link", name="λ sweep: How far").click()
    expect(page.locator('[class*="st-key-answer"]')).to_contain_text("and the moves back are")
    expect(page).to_have_url(re.compile("/sweep.*family=s&.*scale=split"))
    open_page(settle(page), "compare").get_by_role("button", name="Insomnia trial:").click()
    expect(main(page)).to_contain_text("ended 0.4 of a category nearer")
    expect(page.locator(".vega-embed").first).to_contain_text("34%")  # 40 of the drug's 119
    main(page).get_by_text("Where the groups started, and who moved").click()
    expect(page.locator(".vega-embed").nth(1)).to_contain_text("Before: Over 60")
