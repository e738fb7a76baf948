"""The workspace file: one JSON object, described in docs/formats.md."""

import json
from dataclasses import asdict
from typing import Any

from measures.errors import TableError
from measures.workspace.records import entry, records_of, tables_from, texts
from measures.workspace.settings import DEFAULTS, Settings
from measures.workspace.workspace import Workspace

FORMAT, VERSION = "offdiagonal-workspace", 3
MAX_BYTES = 20_000_000
NEWER = "It was made by a newer version of Offdiagonal. Update this copy to open it."


def to_json(workspace: Workspace) -> str:
    return dump(
        {
            "format": FORMAT,
            "version": VERSION,
            **records_of(workspace.own),
            "current": workspace.current,
            "compared": workspace.compared,
            "settings": asdict(workspace.settings),
        }
    )


def from_json(text: str | bytes) -> Workspace:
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
            tables_from(record),
            entry(record, "current", str),
            tuple(texts(record, "compared")),
            Settings(**{name: value for name, value in settings.items() if name in DEFAULTS}),
        )
    except TableError as error:
        raise TableError(f"The workspace file could not be opened. {error}") from None


def dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def parse(text: str | bytes) -> Any:
    try:
        value = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
        dump(value).encode()  # JSON can spell half a character, which no page could show
    except (ValueError, RecursionError):
        raise TableError("It is damaged or cut short. Ask for a fresh copy.") from None
    return value
