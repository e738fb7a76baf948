"""The file: what it holds, for how long, and what happens when the disk fails."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from measures.locate import APP_ROOT
from measures.polls import database, voting
from measures.polls.database import StorageError
from measures.polls.poll import PollError, Stage
from measures.polls.voting import Ballot, NoSuchPoll, Visit
from tests.browser.driving import excuse, program
from tests.polls.classroom import KEY, MOOD, QUIZ, Classroom

SAMPLES = Path(__file__).with_name("samples")


def test_nothing_is_written_until_a_poll_is_made(room):
    assert room.store.with_keys([KEY]) == {} and room.store.without_keys() == []
    room.store.delete_expired()
    assert isinstance(voting.look(room.database, [Visit("BCDFGH", "Ann")])[0], NoSuchPoll)
    assert isinstance(voting.cast(room.database, [Ballot("B" * 16, "Ann", 0, 1, 0)])[0], NoSuchPoll)
    assert not room.database.path.parent.exists()
    room.start()
    assert [path.name for path in room.database.path.parent.iterdir()] == ["polls.sqlite"]


def test_a_vote_is_a_token_a_round_and_an_answer(room):
    tokens = []
    for key in (KEY, None):
        poll = room.start(key=key)
        room.ask_twice([(2, 1)])
        with closing(sqlite3.connect(room.database.path)) as file:
            votes = file.execute("SELECT * FROM votes WHERE poll = ?", (poll.id,)).fetchall()
            assert {day for (day,) in file.execute("SELECT last_used FROM polls")} == {"2027-01-11"}
        tokens.append(votes[0][3])
        assert votes == [(poll.id, 0, 1, tokens[-1], 2), (poll.id, 0, 2, tokens[-1], 1)]
    assert tokens[0] != tokens[1]  # though the browser was the same
    content = room.database.path.read_bytes()
    assert b"student 0" not in content and KEY.encode() not in content


@pytest.mark.parametrize("how", ["deleted", "expired"])
def test_a_poll_that_goes_leaves_nothing_in_the_file(room, how):
    poll = room.start()
    room.ask_twice([(0, 1)])
    with room.database.reading() as connection:
        (token,) = connection.execute("SELECT token FROM votes").fetchone()
    room.wait(20)
    other = room.start(QUIZ, key=None)
    room.wait(11)
    room.store.delete(poll) if how == "deleted" else room.store.delete_expired()
    content = room.database.path.read_bytes()
    assert not [x for x in (MOOD.text, "Middling", poll.long_code, token) if x.encode() in content]
    assert room.store.without_keys() == [other]


@pytest.mark.parametrize(
    "use",
    [
        lambda room: room.vote("Ann", 0),
        lambda room: room.move(Stage.BETWEEN),
        lambda room: room.store.note_use(room.poll),
    ],
    ids=["a vote", "a round", "a look"],
)
def test_a_poll_lasts_thirty_days_from_its_last_use(room, use):
    poll = room.start()
    room.move(Stage.FIRST)
    room.wait(30)
    use(room)
    room.wait(30)
    room.store.delete_expired()
    assert voting.look(room.database, [Visit(poll.code, "Bo")])[0].poll.id == poll.id
    room.wait(1)  # a phone's look is no use, and it is out of reach even before it is swept
    assert room.store.with_keys([KEY]) == {}
    assert isinstance(voting.look(room.database, [Visit(poll.code, "Bo")])[0], NoSuchPoll)


def test_version_1_opens_whole_and_goes_on(tmp_path):
    """It was left in its second question's second round, which student 0 had answered."""
    room = Classroom(Path(shutil.copy(SAMPLES / "polls-1.sqlite", tmp_path)))
    room.made = room.store.with_keys([KEY])[KEY]
    done, is_open = replace(MOOD, stage=Stage.DONE), replace(QUIZ, stage=Stage.SECOND)
    assert room.poll.questions == (done, is_open) and room.poll.current == 1
    first = [[0, 2, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0], [1, 0, 0, 0]]
    assert room.store.tally(room.poll, 0).counts.tolist() == first
    assert voting.look(room.database, [Visit(room.poll.code, "student 0")])[0].answer == 1
    room.vote("student 1", 1)
    assert room.tally.pairs.tolist() == [[0, 1, 0], [0, 0, 0], [0, 1, 0]]
    (personal,) = room.store.without_keys()
    assert personal.is_rehearsal and personal.link == "overview?table=approval"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("PRAGMA user_version = 2", "newer Offdiagonal"),
        ("PRAGMA user_version = 0", "damaged"),
        (None, "damaged"),
    ],
)
def test_a_file_that_is_not_understood_is_left_alone(room, change, said):
    room.start()
    if change:
        with closing(sqlite3.connect(room.database.path)) as file:
            file.execute(change)
    else:
        room.database.path.write_text("Not a database. " * 100)
    before = room.database.path.read_bytes()
    for action in (room.start, room.store.without_keys, room.store.delete_expired):
        with pytest.raises(StorageError, match=said):
            action()
    assert room.database.path.read_bytes() == before


def test_a_folder_that_cannot_be_made_is_not_named_to_visitors(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StorageError, match="cannot be written to") as refusal:
        Classroom(tmp_path / "file" / "polls" / "polls.sqlite").start()
    assert str(tmp_path) not in str(refusal.value)


def test_a_file_that_another_program_holds_is_not_waited_for(room, monkeypatch):
    room.start()
    room.move(Stage.FIRST)
    ballot = room.ballot("Ann", 0)
    monkeypatch.setattr(database, "_BUSY_SECONDS", 0.01)
    with room.database.writing(), pytest.raises(StorageError, match="busy"):
        voting.cast(room.database, [ballot])
    assert voting.cast(room.database, [ballot])[0].answer == 0


def vote_until_refused(room):
    """Return the number of votes that were confirmed, and the refusal."""
    ballot = room.ballot("", 0)
    for hundreds in range(50):
        try:
            names = (f"{hundreds} {k}" for k in range(100))
            voting.cast(room.database, [replace(ballot, browser=name) for name in names])
        except StorageError as error:
            return 100 * hundreds, str(error)
    pytest.fail("Nothing was refused.")


def test_the_file_has_a_largest_size(tmp_path):
    room = Classroom(tmp_path / "polls.sqlite", max_bytes=60_000)
    room.start()
    room.move(Stage.FIRST)
    confirmed, said = vote_until_refused(room)
    assert "is full" in said and room.tally.counts.sum() == confirmed > 0
    assert room.database.path.stat().st_size <= 60_000


def fill_then_lock(folder):
    """Run on a small disk of its own, by the test below."""
    room = Classroom(Path(folder, "polls.sqlite"))
    room.start()
    room.move(Stage.FIRST)
    confirmed, said = vote_until_refused(room)
    assert "is full" in said and room.tally.counts.sum() == confirmed > 0
    subprocess.run(["mount", "-o", "remount,bind,ro", folder], check=True)
    room.wait(1)
    room.store.note_use(room.poll)
    for action in (lambda: room.vote("Ann", 0), lambda: room.move(Stage.BETWEEN), room.start):
        with pytest.raises(StorageError, match=r"cannot be written to.*earlier answers stand"):
            action()
    assert room.tally.counts.sum() == confirmed


def test_on_a_full_and_then_a_read_only_disk_earlier_votes_stand(tmp_path):
    unshare = [program("UNSHARE", "unshare"), "--mount", "--map-root-user", "sh", "-c"]
    mount = f"mount -t tmpfs -o size=120k none '{tmp_path}'"
    if subprocess.run([*unshare, mount], capture_output=True).returncode:
        excuse("This user may not mount a disk in a namespace.")
    script = f"from tests.polls.test_keeping import fill_then_lock as run; run('{tmp_path}')"
    command = [*unshare, f'{mount} && exec "$@"', "sh", sys.executable, "-c", script]
    done = subprocess.run(command, cwd=APP_ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_host_names_the_folder_or_turns_polls_off(monkeypatch, tmp_path):
    monkeypatch.setenv("OFFDIAGONAL_POLL_FOLDER", str(tmp_path))
    monkeypatch.setenv("OFFDIAGONAL_POLL_PREFIX", "k")
    named = database.from_environment()
    assert named.path == tmp_path / "polls.sqlite"
    poll = Classroom(named.path, code_prefix=named.code_prefix).start()
    assert poll.code[0] == "K" and poll.long_code.startswith(poll.code)
    monkeypatch.setenv("OFFDIAGONAL_POLLS", "Off")
    assert database.from_environment() is None


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems have folders of their own.")
def test_the_usual_folder_is_the_users_data_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("OFFDIAGONAL_POLL_FOLDER")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert database.from_environment().path == tmp_path / "Offdiagonal" / "polls.sqlite"


@pytest.mark.parametrize(("name", "value"), [("POLLS", "no"), ("POLL_PREFIX", "A")])
def test_a_mistyped_setting_is_refused(monkeypatch, name, value):
    monkeypatch.setenv(f"OFFDIAGONAL_{name}", value)
    with pytest.raises(PollError, match=f"OFFDIAGONAL_{name} must be"):
        database.from_environment()
