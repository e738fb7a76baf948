"""Running a poll in Chromium, as a teacher and as students with phones."""

from playwright.sync_api import expect

from tests.browser.application import scan_the_code
from tests.browser.driving import main, open_page, settle

PROJECTOR = {"viewport": {"width": 1280, "height": 720}}
SMALLEST_PHONE = {"viewport": {"width": 320, "height": 568}, "has_touch": True, "is_mobile": True}


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def write(teacher, question, *answers):
    teacher.get_by_role("textbox", name="Question").fill(question)
    teacher.get_by_role("textbox", name="one on each line").fill("\n".join(answers))


def start(teacher, question, *answers):
    write(teacher, question, *answers)
    press(teacher, "Start the poll")
    expect(teacher.locator("h1")).to_have_text(question)
    return settle(teacher)


def run(teacher, label, status):
    """Presses one of the rounds' buttons, and waits until the projector says this."""
    press(teacher, label)
    says(teacher, status)


def says(teacher, status):
    expect(main(teacher).get_by_role("status")).to_contain_text(status)


def code_of(teacher):
    return teacher.locator(".poll-joining .code").inner_text()


def phone(visitor, address, **options):
    return visitor(address, wait=False, **SMALLEST_PHONE, **options)


def tap(phone, answer):
    phone.get_by_role("button", name=answer).click()


def has_stored(phone, answer):
    expect(phone.get_by_role("button", pressed=True)).to_contain_text(answer)
    expect(phone.get_by_role("status")).to_contain_text("Stored")


def vote(phone, round, answer):
    expect(phone.get_by_text(f"{round} round", exact=True)).to_be_visible()
    tap(phone, answer)
    has_stored(phone, answer)


def one_vote(visitor, teacher, folder):
    """On a copy whose room is open."""
    start(open_page(teacher, "poll"), "Ready?", "No", "Yes")
    student = phone(visitor, scan_the_code(teacher, folder))
    run(teacher, "Open the first round", "First round")
    vote(student, "First", "Yes")
    says(teacher, "1 has answered")


def cells(teacher):
    """The projector's table, with 0 for a blank."""
    teacher.locator(".poll-cells").wait_for()
    rows = teacher.locator(".poll-cells tbody tr").all()
    return [[int(text or 0) for text in row.locator("td").all_inner_texts()] for row in rows]


def lesson(visitor, site, folder):
    """From the question to the Overview. ``site`` is the dashboard's address."""
    teacher = visitor(f"{site}/poll", **PROJECTOR)
    teacher.get_by_text("The answers have an order").click()
    start(teacher, "How sure are you?", "Unsure", "So-so", "Certain")
    scanned = scan_the_code(teacher, folder)
    assert scanned.startswith(f"{site}/vote?code={code_of(teacher).replace(' ', '')}")
    expect(teacher.locator(".poll-joining")).to_contain_text(f"{site}/vote")

    steady, changer, leaver = (phone(visitor, scanned) for _ in range(3))
    typist = phone(visitor, f"{site}/vote")
    typist.get_by_label("The code").fill("bbb bbb")
    press(typist, "Join")
    expect(typist.get_by_role("alert")).to_contain_text("No poll has that code")
    typist.get_by_label("The code").fill(code_of(teacher).lower())
    press(typist, "Join")
    expect(typist.locator("h1")).to_contain_text("You have joined")

    run(teacher, "Open the first round", "First round: 0 have answered")
    for student, answer in ((steady, "So-so"), (changer, "Certain"), (leaver, "Unsure")):
        vote(student, "First", answer)
    vote(changer, "First", "Unsure")
    vote(typist, "First", "Unsure")
    says(teacher, "4 have answered")
    expect(teacher.locator(".poll-answers .bar")).to_have_count(0)
    leaver.close()

    # This phone does not hear that the round has closed, and so still offers its buttons.
    steady.route("**/vote/screen*", lambda route: route.abort())
    run(teacher, "Close the round", "First round, closed: 4 answered")
    tap(steady, "Certain")
    steady.unroute("**/vote/screen*")
    expect(steady.get_by_role("alert")).to_contain_text("That round has closed")
    steady.reload()
    has_stored(steady, "So-so")
    expect(steady.get_by_role("button", name="Certain")).to_be_disabled()

    teacher.get_by_text("Show the results").click()
    expect(teacher.locator(".poll-answers .bar")).to_have_text(["3", "1", "0"])
    run(teacher, "Open the second round", "Second round: 0 have answered")
    expect(teacher.locator("img.qr")).to_be_visible()  # a new round's results are hidden again
    latecomer = phone(visitor, scanned)
    for student, answer in ((steady, "So-so"), (changer, "Certain"), (latecomer, "Certain")):
        vote(student, "Second", answer)
    teacher.get_by_text("Show the results").click()
    expect(main(teacher)).to_contain_text("Of the 2 in both rounds, 1 changed")
    vote(typist, "Second", "So-so")
    expect(main(teacher)).to_contain_text("Of the 3 in both rounds, 2 changed")
    assert cells(teacher) == [[0, 1, 1], [0, 1, 0], [0, 0, 0]]
    expect(
        main(teacher).get_by_label("Flow diagram of the table beside it", exact=True)
    ).to_be_visible()
    expect(teacher.get_by_role("button", name="Analyse")).to_have_count(0)

    run(teacher, "Close the round", "Second round, closed: 4 answered")
    run(teacher, "Give students a link", "Tap the link on your phone")
    typist.get_by_role("link", name="Explore").click()
    expect(main(typist)).to_contain_text("the 3 students")
    press(teacher, "Analyse this table")
    expect(teacher.locator("h1")).to_have_text("What does this table say?")
    expect(main(teacher)).to_contain_text("the 3 students")
    expect(main(teacher)).to_contain_text("If students talked between the rounds")
    open_page(teacher, "table").get_by_text("From the poll to this table").click()
    account = teacher.get_by_role("group", name="Where everyone went")
    expect(account.locator("td")).to_have_text(["5", "1", "1", "3"])
    return teacher, [steady, changer, latecomer]
