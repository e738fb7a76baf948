"""A poll on a hosted copy. test_proxy.py and test_room.py have the other two ways to run one."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.server import running, serving, streamlit_command
from tests.browser.driving import course_page, download, main, settle, shared_link
from tests.browser.polling import (
    PROJECTOR,
    cells,
    code_of,
    has_stored,
    lesson,
    phone,
    press,
    run,
    says,
    start,
    tap,
    vote,
    write,
)
from tests.browser.test_accessibility import OUR_CONTENT
from tests.waiting import until

LOCK = """hidden => {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""


def keys_of(page):
    cookies = {cookie["name"]: cookie["value"] for cookie in page.context.cookies()}
    return cookies.get("offdiagonal-polls", "").strip('"')


def test_from_the_question_to_the_overview_and_on_to_a_questionnaire(visitor, server, tmp_path):
    teacher, phones = lesson(visitor, server.url, tmp_path)
    teacher.get_by_role("link", name="Ask the class").click()
    press(teacher, "Add a question")
    write(teacher, "Which is prime?", "Nine", "Seven")
    teacher.get_by_role("combobox", name="The right answer").click()
    teacher.get_by_role("option", name="Seven").click()
    run(teacher, "Add this question", "Get ready")
    for round, answers in (("First", "Nine Nine Seven"), ("Second", "Seven Seven Seven")):
        run(teacher, f"Open the {round.lower()} round", f"{round} round:")
        for student, answer in zip(phones, answers.split(), strict=True):
            vote(student, round, answer)
        teacher.get_by_text("Show the results").click()
        says(teacher, "3 have answered")
        expect(main(teacher)).not_to_contain_text("✓")
        run(teacher, "Close the round", "closed")
    expect(main(teacher)).to_contain_text("1 had it right at first, and 3 now")
    press(teacher, "Analyse 2 questions as a questionnaire")
    expect(main(teacher)).to_contain_text("Who got each question right")


def test_a_phone_and_a_teacher_outlast_every_interruption(visitor):
    with serving() as first:
        teacher = start(visitor(f"{first.url}/poll"), "Well?", "No", "Maybe", "Yes")
        student = phone(visitor, f"{first.url}/vote?code={code_of(teacher)}")
        sockets = []
        student.on("websocket", sockets.append)
        student.reload()
        expect(student.locator("h1")).to_contain_text("You have joined")
        student.evaluate(LOCK, True)
        run(teacher, "Open the first round", "First round")
        student.evaluate(LOCK, False)
        vote(student, "First", "No")
        assert not sockets

        student.context.set_offline(True)
        tap(student, "Maybe")
        expect(student.get_by_role("status")).to_contain_text("not stored yet")
        expect(student.get_by_role("button", pressed=True)).to_contain_text("No")
        student.context.set_offline(False)
        has_stored(student, "Maybe")

        # A ballot arrives, but its confirmation does not. The next choice must still win.
        student.route("**/vote/answer*", lambda route: (route.fetch(), route.abort()), times=1)
        tap(student, "No")
        expect(student.get_by_role("alert")).to_contain_text("No connection")
        tap(student, "Maybe")
        has_stored(student, "Maybe")
        student.reload()
        has_stored(student, "Maybe")

        student.route("**/vote/answer*", lambda route: route.abort())
        tap(student, "Yes")
        student.reload()
        expect(student.get_by_role("status")).to_contain_text("not stored yet")
        until(lambda: keys_of(teacher))
        lasting = [x for x in teacher.context.cookies() if x["expires"] > 0]
        teacher.close()

    student.unroute("**/vote/answer*")
    again = [*streamlit_command(), f"--server.port={first.port}", "--server.headless=true"]
    with running(again, first.port):
        has_stored(student, "Yes")
        teacher = visitor(f"{first.url}/poll", storage_state={"cookies": lasting, "origins": []})
        says(teacher, "First round: 1 has answered")
        teacher.get_by_text("Your polls").click()
        teacher.get_by_role("button", name="Delete this poll").click()
        press(teacher, "Delete it now")
        expect(student.get_by_role("alert")).to_contain_text("This poll has ended")


def test_a_clumsy_teacher_on_a_small_projector(visitor, server):
    teacher = visitor("poll", viewport={"width": 1024, "height": 768})
    press(teacher, "Start the poll")
    expect(main(teacher)).to_contain_text("Type the question")
    teacher.get_by_role("textbox", name="Question").fill("Well?")
    teacher.get_by_role("textbox", name="one on each line").click()
    teacher.keyboard.type("No\n")
    expect(main(teacher)).not_to_contain_text("Type the question")
    teacher.keyboard.type("Yes")
    run(teacher, "Rehearse with simulated students", "Rehearsal")
    run(teacher, "Open the first round", "First round")
    teacher.get_by_text("Your polls").click()
    run(teacher, "Ask a real class these questions", "Get ready")
    for part in ("h1", "img.qr", ".poll-joining .url", ".poll-joining .code"):
        expect(teacher.locator(part)).to_be_in_viewport(ratio=1)
    until(lambda: "." in keys_of(teacher))
    teacher.reload()
    says(teacher, "Get ready")

    student = phone(visitor, f"vote?code={code_of(teacher)}")
    run(teacher, "Open the first round", "First round")
    vote(student, "First", "Yes")
    close = teacher.get_by_role("button", name="Close the round")
    place = close.bounding_box()
    run(teacher, "Close the round", "closed")
    next_week = student.context.new_page()
    next_week.goto(student.url)
    expect(next_week.get_by_role("status")).to_contain_text("Stored: your first answer")
    expect(next_week.get_by_role("button", pressed=True)).to_have_count(0)
    run(teacher, "Open the second round", "Second round")
    run(teacher, "Close the round", "closed")
    expect(close).to_be_disabled()
    assert close.bounding_box() == place  # so a double click meets nothing else


def test_only_the_key_gives_a_teachers_power(visitor, server):
    teacher = start(visitor("poll"), "Whose is this?", "Mine", "Yours")
    until(lambda: keys_of(teacher))
    key, link = keys_of(teacher), shared_link(teacher)
    assert key not in teacher.url + link + teacher.inner_text("body")
    teacher.keyboard.press("Escape")
    other = visitor(link)
    expect(other.get_by_role("button", name="Start the poll")).to_be_visible()
    other.get_by_text("Your polls").click()

    def enter(text):
        settle(other).get_by_label("Paste a poll’s key").fill(text)
        other.keyboard.press("Enter")

    enter(code_of(teacher))
    expect(other.get_by_text("No poll on this copy has that key")).to_be_in_viewport()
    teacher.get_by_text("Your polls").click()
    enter(download(teacher, "Save this poll’s key").read_text("utf-8"))
    run(other, "Open the first round", "First round")
    says(teacher, "First round")

    other.get_by_role("button", name="Forget it in this browser").click()
    press(other, "Forget it now")
    expect(other.get_by_role("button", name="Start the poll")).to_be_visible()
    until(lambda: not keys_of(other))
    other.reload()
    expect(settle(other).get_by_role("button", name="Start the poll")).to_be_visible()


def test_a_frame_that_could_not_keep_a_key_says_so(visitor, server, tmp_path):
    with course_page(f"{server.url}/poll", tmp_path) as course:
        frame = visitor(course, wait=False).frame_locator("iframe")
        expect(main(frame)).to_contain_text("a reload would lose your polls")
    expect(main(visitor("poll"))).not_to_contain_text("a reload would lose")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_rehearsal_keeps_its_text_fits_its_screens_and_passes_axe(visitor, server, scheme):
    question = "Is <img src=x onerror=alert(1)> **bold**, :red[$x$] or [a link](http://a.b)?"
    answers = ("<b>constructor</b>", "</script> & &amp;", "W" * 100, "view_1", "نعم", *"xyz")
    teacher = visitor("poll", color_scheme=scheme, **PROJECTOR)
    write(teacher, question, *answers)
    run(teacher, "Rehearse with simulated students", "Rehearsal: simulated students")
    assert teacher.locator("h1").inner_text().replace("\u2060", "") == question
    student = phone(visitor, "vote", color_scheme=scheme)

    def check():
        assert not Axe().run(student).response["violations"]
        assert student.evaluate("document.documentElement.scrollWidth") <= 320
        assert not Axe().run(settle(teacher), OUR_CONTENT).response["violations"]
        expect(teacher.locator(".st-key-poll-buttons")).to_be_in_viewport(ratio=1)

    check()
    student.get_by_label("The code").fill(code_of(teacher))
    press(student, "Join")
    run(teacher, "Open the first round", "38 have answered")
    expect(student.locator("h1")).to_have_text(question)
    expect(student.locator("#answers span")).to_have_text(answers)
    expect(teacher.locator(".poll-answers span")).to_have_text(answers)
    assert min(x.bounding_box()["height"] for x in student.get_by_role("button").all()) >= 48
    vote(student, "First", "view_1")
    check()
    run(teacher, "Close the round", "closed")
    run(teacher, "Open the second round", "37 have answered")
    run(teacher, "Close the round", "closed")
    teacher.get_by_text("Show the results").click()
    run(teacher, "Give students a link", "Tap the link on your phone")
    expect(student.get_by_role("link", name="Explore")).to_be_visible()
    assert sum(map(sum, cells(teacher))) == 35
    check()
    press(teacher, "Analyse this table")
    expect(main(teacher)).to_contain_text("These answers are simulated")
