"""A user's tables and settings, and the two ways to keep them: a file and a link."""

from measures.workspace.file import from_json, to_json
from measures.workspace.link import LinkTooLong, from_link, to_link
from measures.workspace.settings import Settings
from measures.workspace.sharing import tables_alone
from measures.workspace.workspace import Workspace

__all__ = [
    "LinkTooLong",
    "Settings",
    "Workspace",
    "from_json",
    "from_link",
    "tables_alone",
    "to_json",
    "to_link",
]
