"""The workspace as a file and as a link, written once for each change of its tables."""

import uuid
from functools import cached_property

import streamlit as st

from measures.table import Table
from measures.workspace import LinkTooLong, Workspace, file, link, tables_alone
from measures.workspace.sharing import Join, joins


class Stored:
    """One set of tables. Its methods take a workspace with those tables, for its settings."""

    def __init__(self, tables: tuple[Table, ...]) -> None:
        self.tables, self.version = tables, uuid.uuid4().hex

    @cached_property
    def text(self) -> str:
        """The first part of the file."""
        return file.tables_text(self.tables)

    @cached_property
    def joins(self) -> set[Join]:
        return joins(self.tables)

    @cached_property
    def alone(self) -> "Stored":
        """Kept, so that its random tokens do not change while someone copies the link."""
        return Stored(tables_alone(Workspace(self.tables)).own)

    def file(self, workspace: Workspace) -> str:
        return self.text + file.view_text(workspace)

    def query(self, workspace: Workspace) -> dict[str, str]:
        if self._packed is None:
            raise LinkTooLong
        return link.to_query(workspace, self._packed)

    @cached_property
    def _packed(self) -> str | None:
        try:
            return link.pack(self.tables) if self.tables else ""
        except LinkTooLong:
            return None


def stored(workspace: Workspace) -> Stored:
    """A change of setting or of view leaves ``own`` the very same tuple."""
    known = st.session_state.get("stored")
    if known is None or known.tables is not workspace.own:
        known = st.session_state["stored"] = Stored(workspace.own)
    return known
