"""The user's own tables, their earlier work, and opening a workspace that was saved or shared."""

from collections.abc import Callable
from functools import partial
from io import BytesIO
from typing import TypeVar

import streamlit as st

from measures.errors import TableError
from measures.presentation.markup import markdown
from measures.presentation.wording import count, listed
from measures.table import Table
from measures.ui.session import browser_storage, state
from measures.ui.session.stored import stored
from measures.ui.shared import controls, frames, navigation
from measures.workspace import Workspace, from_json, from_link
from measures.workspace.file import MAX_BYTES

Key = TypeVar("Key")
_MOST_LISTED = 20
_UNREADABLE = "Work that is damaged, or from a newer version of Offdiagonal"


def undo_button() -> None:
    st.button("Undo", icon=":material/undo:", on_click=state.undo, disabled=not state.can_undo())


def own_tables() -> None:
    workspace = state.workspace()
    titles = dict(zip(workspace.own_keys, map(_title, workspace.own), strict=True))
    if len(titles) > _MOST_LISTED:
        _remove_among(titles, stored(workspace).version)
        return
    names = {table.name: _title(table) for table in workspace.own}
    for name, title in _keeping_places("own", names).items():
        with st.container(horizontal=True, vertical_alignment="center"):
            _entry(title, name in names)
            st.button(
                "Remove" if name in names else "Removed",
                key=f"remove-{hash(name)}",
                disabled=name not in names,
                on_click=state.change,
                args=(partial(_without, name),),
            )
    if not workspace.own:
        st.markdown(
            "You have no tables of your own yet. Type, paste or upload one, or edit an example."
        )


def _without(name: str, workspace: Workspace) -> Workspace:
    """Remove a table by its name, since keys move up and a second click may come late."""
    keys = [key for key in workspace.own_keys if workspace.get(key).name == name]
    return workspace.remove(*keys) if keys else workspace


def _keeping_places(name: str, titles: dict[Key, str]) -> dict[Key, str]:
    """Add the entries that were removed on this visit to the page, each in its old place.

    Otherwise the next entry's button would move up under the second half of a double click.
    """
    before = {} if state.arriving() else st.session_state.get(f"listed-{name}", {})
    st.session_state[f"listed-{name}"] = before | titles
    return before | titles


def _entry(title: str, is_there: bool) -> None:
    st.markdown(markdown(title) if is_there else f"~~{markdown(title)}~~", width=420)


def _title(table: Table) -> str:
    size = "proportions" if table.n is None else f"n = {count(table.n)}"
    return f"{table.name} ({table.size} categories, {size})"


def _remove_among(titles: dict[str, str], version: str) -> None:
    """A questionnaire's tables would fill many screens with buttons."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        picked = st.multiselect(
            f"You have {len(titles)} tables. Pick any to remove",
            titles,
            format_func=titles.__getitem__,
            filter_mode="contains",
            select_all=True,
            key=f"remove-{version}",
            width=520,
        )
        st.button(
            "Remove",
            key=f"remove-picked-{version}",
            disabled=not picked,
            on_click=state.change,
            args=(lambda now: now.remove(*picked),),
        )


def earlier_work() -> None:
    controls.bound(
        st.toggle,
        "Remember my work in this browser",
        "remember",
        browser_storage.remembering(),
        browser_storage.remember,
    )
    st.caption(
        "Your tables then come back after the tab is closed, for whoever uses this browser next. "
        "Leave it off on a shared computer. Turning it off forgets them. A browser may forget them "
        "too, as Safari does after seven days without a visit, so save the file as well."
    )
    # By their hashes, so that work which is forgotten does not stay in memory.
    held = {hash(text): (text, work) for text, work in state.earlier().items()}
    titles = {
        key: listed((table.name for table in work.own), 4) if work else _UNREADABLE
        for key, (_, work) in held.items()
    }
    if not (entries := _keeping_places("earlier", titles)):
        return
    st.subheader("Earlier work", anchor=False)
    for key, title in entries.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            _entry(title, key in held)
            text, work = held.get(key, ("", None))
            st.button(
                "Bring back",
                f"back-{key}",
                on_click=state.replace_with,
                args=(work,),
                disabled=not work,
            )
            st.button("Forget", f"forget-{key}", on_click=_forget, args=(text,), disabled=not text)


def _forget(text: str) -> None:
    state.earlier().pop(text, None)


def openers() -> None:
    def opener(key: str, parse: Callable[..., Workspace]) -> Callable[[], None]:
        def attempt() -> None:
            if (given := st.session_state[key]) and not _is_data_file(given):
                try:
                    state.replace_with(parse(given))
                except TableError as error:
                    st.session_state["not-opened"] = str(error)

        return attempt

    blocked = frames.offer_a_tab()
    # Just above the boxes, since the top of this page is out of view, and they may be at its foot.
    messages = st.container()
    left, right = st.columns(2)
    file = left.file_uploader(
        "Open a workspace file",
        key="open-file",
        on_change=opener("open-file", lambda file: from_json(file.getvalue())),
        max_upload_size=MAX_BYTES // 10**6,
        disabled=blocked,
    )
    right.text_input(
        "Open a link, even one made on another server",
        key="open-link",
        on_change=opener("open-link", from_link),
    )
    with messages:
        if message := st.session_state.pop("not-opened", None):
            st.error(markdown(message))
        if file and _is_data_file(file):
            st.warning("This is not a workspace file. Data files go to Paste or upload.")
            navigation.link("import", "Go to Paste or upload")


def _is_data_file(given: object) -> bool:
    """Tell an upload that is not JSON at all from a workspace file, damaged or not, or a link."""
    if not isinstance(given, BytesIO):
        return False
    return not given.getvalue()[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")
