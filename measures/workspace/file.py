"""The workspace file: one JSON object, described in docs/formats.md."""

from collections.abc import Sequence

from measures.errors import TableError
from measures.table import Table
from measures.workspace.records import records_of
from measures.workspace.restoring import tables_from
from measures.workspace.settings import DEFAULTS, Settings
from measures.workspace.values import dump, entry, parse, texts
from measures.workspace.workspace import Workspace

FORMAT, VERSION = "offdiagonal-workspace", 4
MAX_BYTES = 150_000_000
"""More than the fullest workspace takes. By ``capacity.py``, that is 11 bytes for each of 8 million
numbers, 13 more for each of 600,000 counts, and at worst 6 for each of 8 million characters."""
NEWER = "It was made by a newer version of Offdiagonal. Update this copy to open it."


def to_json(workspace: Workspace) -> str:
    """The text of a workspace file. It holds what joins the tables: see ``tables_alone``."""
    return tables_text(workspace.own) + view_text(workspace)


def tables_text(tables: Sequence[Table]) -> str:
    """The first part of the file, which no setting changes."""
    record = {"format": FORMAT, "version": VERSION, **records_of(tables, packing=True)}
    return dump(record).removesuffix("}")


def view_text(workspace: Workspace) -> str:
    """The rest, which is short. ``ui/session/keeper.js`` finds it by its first key."""
    record = {
        "current": workspace.current,
        "compared": workspace.compared,
        "settings": vars(workspace.settings),
    }
    return "," + dump(record).removeprefix("{")


def is_workspace_file(content: str | bytes) -> bool:
    """Tell by its start whether a file is meant for a workspace, even if it is damaged."""
    start = content[:200] if isinstance(content, str) else content[:200].decode(errors="ignore")
    return start.lstrip("\ufeff \t\r\n").startswith("{") and FORMAT in start


def from_json(text: str | bytes) -> Workspace:
    """The workspace in a file of any version."""
    try:
        if len(text) > MAX_BYTES:
            raise TableError(f"It is larger than {MAX_BYTES // 10**6} MB, which no workspace is.")
        record = parse(text)
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            raise TableError("It was not saved by Offdiagonal. Data files go to Paste or upload.")
        if entry(record, "version", int) not in range(1, VERSION + 1):
            raise TableError(NEWER)
        settings = entry(record, "settings", dict)
        return Workspace(
            tables_from(record, packing=True),
            entry(record, "current", str),
            tuple(texts(record, "compared")),
            Settings(**{name: value for name, value in settings.items() if name in DEFAULTS}),
        )
    except TableError as error:
        raise TableError(f"The workspace file could not be opened. {error}") from None
