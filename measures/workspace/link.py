"""The whole workspace in a link's query string, described in docs/formats.md."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import parse_qsl, urlencode

from measures.errors import TableError
from measures.table import Table
from measures.workspace import file
from measures.workspace.capacity import size_of
from measures.workspace.records import records_of
from measures.workspace.restoring import tables_from
from measures.workspace.settings import DEFAULTS, Settings
from measures.workspace.stored import as_stored
from measures.workspace.values import dump, inflated, parse
from measures.workspace.workspace import Workspace

VERSION = "4"
_KNOWN_VERSIONS = ("1", "2", "3", VERSION)
MAX_LENGTH = 6000  # web servers commonly refuse a request line past 8,000 characters
MAX_UNPACKED = 2_000_000
_MOST_NUMBERS = MAX_UNPACKED // 2  # each takes a digit and a comma, so more need not be tried
_DAMAGED = "It is damaged or cut short. Ask for it again, and copy all of it."


class LinkTooLong(TableError):
    def __init__(self) -> None:
        super().__init__("Your tables are too large for a link. Share the workspace file instead.")


def to_query(workspace: Workspace, packed_tables: str | None = None) -> dict[str, str]:
    """A link's parameters. ``packed_tables`` is what ``pack`` gave, if that is at hand."""
    query = {"v": VERSION}
    if workspace.own:
        query["own"] = packed_tables or pack(workspace.own)
    if workspace.compared:
        query["compare"] = ".".join(workspace.compared)
    for name, value in vars(workspace.settings).items():
        if value != DEFAULTS[name]:
            query[name] = value if isinstance(value, str) else dump(value)
    # Last and required, so that a link cut short anywhere is noticed.
    query["table"] = workspace.current
    if len(urlencode(query)) > MAX_LENGTH:
        raise LinkTooLong
    return query


def to_link(workspace: Workspace, page_url: str = "") -> str:
    """A link to the whole workspace. It holds what joins the tables: see ``tables_alone``."""
    return f"{page_url}?{urlencode(to_query(workspace))}"


def is_link(query: Mapping[str, str]) -> bool:
    return "v" in query or "table" in query or "own" in query


def from_query(query: Mapping[str, str]) -> Workspace:
    """The workspace in a link. Parameters of others, as mail programs add, are ignored."""
    try:
        if len(query.get("own", "")) > MAX_LENGTH:
            raise TableError("It is longer than any link of ours. Ask for the workspace file.")
        version = query.get("v", "1")
        if version not in _KNOWN_VERSIONS:
            raise TableError(file.NEWER if version.isdigit() else _DAMAGED)
        if "table" not in query:
            raise TableError(_DAMAGED)
        return Workspace(
            _unpack(query["own"]) if "own" in query else (),
            query["table"],
            tuple(filter(None, query.get("compare", "").split("."))),
            Settings(**{name: _setting(name, query[name]) for name in DEFAULTS if name in query}),
        )
    except TableError as error:
        raise TableError(f"The link could not be opened. {error}") from None


def from_link(link: str) -> Workspace:
    """The workspace in a link of any version, whatever its page."""
    return from_query(dict(parse_qsl(link.strip().partition("#")[0].rpartition("?")[2])))


def _setting(name: str, text: str) -> Any:
    return text if isinstance(DEFAULTS[name], str) else parse(text)


def pack(tables: Sequence[Table]) -> str:
    """The tables as the value of a link's parameter ``own``: JSON, compressed, in base64."""
    tables = as_stored(tables)
    if size_of(tables).numbers > _MOST_NUMBERS:
        raise LinkTooLong
    text = dump(records_of(tables, packing=False)).encode()
    if len(text) > MAX_UNPACKED:
        raise LinkTooLong
    return base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")


def _unpack(packed: str) -> tuple[Table, ...]:
    # ``pack`` leaves off the padding, and any that is to spare is ignored.
    text = inflated(packed + "==", base64.urlsafe_b64decode, MAX_UNPACKED)
    if text is None:
        raise TableError(_DAMAGED)
    stored = parse(text)  # version 1 holds just the list of tables
    return tables_from(stored if isinstance(stored, dict) else {"tables": stored}, packing=False)
