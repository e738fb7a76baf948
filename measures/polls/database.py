"""The SQLite file that holds the polls: its place, its schema, and transactions on it.

It has a rollback journal and not a write-ahead log, which could not be read on a full or read-only
disk, and would keep copies of deleted votes. Every transaction has a connection of its own, so any
thread or replica may make one.
"""

import errno
import logging
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import platformdirs

from measures.polls.poll import DAYS_KEPT, PollError

VERSION = 1
MAX_BYTES = 1_000_000_000
CODE_CHARACTERS = "BCDFGHJKMNPQRSTVWXZ23456789"
"""No vowel, so that no code is a word, and nothing that looks like 0 or 1."""

_PAGE_BYTES = 4096
_BUSY_SECONDS = 2
_SCHEMA = (
    """CREATE TABLE polls (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        code TEXT NOT NULL UNIQUE,
        long_code TEXT NOT NULL UNIQUE,
        key_hash TEXT UNIQUE,
        study TEXT NOT NULL,
        is_rehearsal INTEGER NOT NULL,
        current INTEGER NOT NULL DEFAULT 0,
        link TEXT NOT NULL DEFAULT '',
        last_used TEXT NOT NULL,
        recency INTEGER NOT NULL DEFAULT 0
    )""",
    """CREATE TABLE questions (
        poll INTEGER NOT NULL REFERENCES polls ON DELETE CASCADE,
        position INTEGER NOT NULL,
        text TEXT NOT NULL,
        answers TEXT NOT NULL,
        ordered INTEGER NOT NULL,
        right_answer INTEGER,
        stage TEXT NOT NULL,
        PRIMARY KEY (poll, position)
    ) WITHOUT ROWID""",
    # Row ids would record the order in which people voted.
    """CREATE TABLE votes (
        poll INTEGER NOT NULL REFERENCES polls ON DELETE CASCADE,
        question INTEGER NOT NULL,
        round INTEGER NOT NULL,
        token TEXT NOT NULL,
        answer INTEGER NOT NULL,
        PRIMARY KEY (poll, question, round, token)
    ) WITHOUT ROWID""",
    f"PRAGMA user_version = {VERSION}",
)
_SETTINGS = f"""
    PRAGMA foreign_keys = ON;
    PRAGMA secure_delete = ON;  -- what is deleted is overwritten
    PRAGMA synchronous = EXTRA;  -- a commit outlasts a power cut
    PRAGMA temp_store = MEMORY;
    PRAGMA page_size = {_PAGE_BYTES};
"""

_STANDS = "Nothing new was stored, and earlier answers stand."
_FULL = f"The disk for polls is full. {_STANDS} Whoever runs this copy must make room on it."
_READ_ONLY = (
    f"The folder for polls cannot be written to. {_STANDS} Whoever runs this copy must make it "
    "writable, or name another."
)
_BUSY = f"The polls are busy. {_STANDS} Try again."
_DAMAGED = (
    "The file of polls is damaged, and was left as it is. Whoever runs this copy must restore it "
    "or move it away."
)
_FAILED = (
    f"The disk for polls failed, or is full. {_STANDS} Whoever runs this copy must look at it."
)
_NEWER = (
    "These polls were stored by a newer Offdiagonal, and were left as they are. Whoever runs this "
    "copy must update it."
)
_CAUSES = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: _READ_ONLY,
    sqlite3.SQLITE_PERM: _READ_ONLY,
    sqlite3.SQLITE_IOERR: _FAILED,
    sqlite3.SQLITE_BUSY: _BUSY,
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}
_LOG = logging.getLogger(__name__)


class StorageError(PollError):
    """The file could not be used just now. The message names no path, since anyone may read it."""


@dataclass(frozen=True)
class Database:
    path: Path
    code_prefix: str = ""
    """What every short code begins with, so that a proxy can tell machines apart."""
    max_bytes: int = MAX_BYTES
    today: Callable[[], date] = date.today

    @property
    def oldest_day(self) -> str:
        """A poll that was last used before this day has expired."""
        return (self.today() - timedelta(DAYS_KEPT)).isoformat()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """See the polls as they stand at one moment."""
        with self._transaction("BEGIN", create=False) as connection:
            yield connection

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[sqlite3.Connection]:
        """Make all of some changes, on the disk, or none. Only ``create`` makes the file."""
        with self._transaction("BEGIN IMMEDIATE", create) as connection:
            connection.execute(f"PRAGMA max_page_count = {self.max_bytes // _PAGE_BYTES}")
            yield connection

    @contextmanager
    def _transaction(self, begin: str, create: bool) -> Iterator[sqlite3.Connection]:
        try:
            with closing(self._connect(create)) as connection:
                connection.executescript(f"{_SETTINGS} {begin};")
                _check_version(connection)
                yield connection
                connection.commit()
        except sqlite3.DatabaseError as error:
            # The low byte is the kind of fault. Any but these would be a mistake of our own.
            cause = _CAUSES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
            if cause is None:
                raise
            raise StorageError(cause) from error

    def _connect(self, create: bool) -> sqlite3.Connection:
        """Open the file. Until there is one, an empty database in memory stands in for it."""
        try:
            if create:
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            has_file = create or (self.path.is_file() and self.path.stat().st_size > 0)
        except OSError as error:
            _LOG.warning("The folder for polls cannot be used: %s", error)
            raise StorageError(_FULL if error.errno == errno.ENOSPC else _READ_ONLY) from error
        place = self.path if has_file else ":memory:"
        return sqlite3.connect(place, _BUSY_SECONDS, isolation_level=None)


def _check_version(connection: sqlite3.Connection) -> None:
    """Give a new database its tables. A later schema's migrations belong here too."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version > VERSION:
        raise StorageError(_NEWER)
    if version == 0:
        if connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise StorageError(_DAMAGED)  # some other program's
        for statement in _SCHEMA:
            connection.execute(statement)


def from_environment() -> Database | None:
    """Find where this copy keeps its polls, or None if its host has turned them off."""
    switch = os.environ.get("OFFDIAGONAL_POLLS", "").strip().lower() or "on"
    if switch not in ("on", "off"):
        raise PollError(f"OFFDIAGONAL_POLLS must be “on” or “off”, not “{switch}”.")
    prefix = os.environ.get("OFFDIAGONAL_POLL_PREFIX", "").strip().upper()
    if len(prefix) > 1 or prefix not in CODE_CHARACTERS:
        raise PollError(f"OFFDIAGONAL_POLL_PREFIX must be one of {' '.join(CODE_CHARACTERS)}.")
    named = os.environ.get("OFFDIAGONAL_POLL_FOLDER", "").strip()
    folder = Path(named) if named else platformdirs.user_data_path("Offdiagonal", appauthor=False)
    return Database(folder / "polls.sqlite", prefix) if switch == "on" else None
