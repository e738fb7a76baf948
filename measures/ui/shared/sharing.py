"""Giving the workspace to someone as a link or a file, after saying what they could learn."""

from collections.abc import Callable
from functools import partial
from urllib.parse import urlencode, urlsplit

import streamlit as st

from measures.ui.server.personal import owner
from measures.ui.server.personal.room import ROOM
from measures.ui.session import browser_storage, state
from measures.ui.session.stored import Stored, stored
from measures.workspace import LinkTooLong
from measures.workspace.sharing import Join

_LEARNT = {
    Join.SEQUENCES: "each subject’s answers from wave to wave",
    Join.WEIGHTS: "subjects’ weights or clusters, together with their answers",
    Join.CLUSTERS: "how one cluster or stratum answered across all the groups",
}
_LARGE = 1_000_000  # characters
_CHOICES = {True: "The tables alone", False: "Everything"}
_ALONE = (
    "Each table can then be analysed, but tables of the same people or clusters cannot be tested "
    "against each other."
)
_SURVEY = (
    "A survey’s table also shows the weight of anyone who is alone in a cell, which can be looked "
    "for in other tables, and may show which cells share a cluster."
)


def share_button() -> None:
    popover = st.popover(
        "Share this page", icon=":material/link:", key="share", on_change="rerun", width="stretch"
    )
    if popover.open:
        with popover:
            _share(public_url())


def public_url() -> str:
    """Return this page's address as others reach it: through the room, while that is open."""
    own = st.context.url or ""
    return ROOM.url + urlsplit(own).path if ROOM.url and owner.is_visiting() else own


def is_local(url: str) -> bool:
    """Tell whether an address works on this computer alone."""
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")


def _share(page_url: str) -> None:
    workspace = state.workspace()
    whole, alone = stored(workspace), False
    if whole.joins:
        alone = st.radio(
            "What to share", _CHOICES, format_func=_CHOICES.__getitem__, horizontal=True,
            key=f"share-alone-{whole.version}",
        )  # fmt: skip
        if alone:
            st.caption(f"{_risk(whole)} The tables alone leave it out. {_ALONE}")
        else:
            st.warning(f"{_risk(whole)} Share it only with those who may see the data.")
    download = partial(_alone_download if alone else workspace_download, "share-file")
    try:
        link = f"{page_url}?{urlencode((whole.alone if alone else whole).query(workspace))}"
    except LinkTooLong as error:
        st.warning(str(error))
        st.caption(contents("file"))
        download()
        return
    st.code(link, language=None, wrap_lines=len(link) < 400)
    st.caption(f"{contents('link')} The server keeps no copy of it.")
    if is_local(page_url):
        unless = ", unless you open it to this room" if owner.is_visiting() else ""
        st.caption(f"This copy runs on your own computer, so others need the file instead{unless}.")
        download()
    elif ROOM.url:
        st.caption("It works on this network only, and while the room is open.")


def contents(form: str) -> str:
    """What every link and file gives away, whether or not anything joins its tables."""
    said = (
        f"The {form} contains your settings, and the counts, labels and notes of all your tables "
        "with the account of their reading. Anyone who has it can read them. It holds no subject’s "
        "id."
    )
    if any(table.survey for table in state.workspace().own):
        return f"{said} {_SURVEY}"
    return said


def downloads(beside: Callable[[], None]) -> None:
    """The Save page's files. The buttons follow the warning, so that it is read first."""
    whole = stored(state.workspace())
    if whole.joins:
        st.warning(
            f"{_risk(whole)} Keep the workspace file as safe as your data, and give others the "
            f"tables alone. {_ALONE}"
        )
    with st.container(horizontal=True):
        workspace_download("save-file")
        if whole.joins:
            _alone_download("save-alone")
        beside()


def _risk(whole: Stored) -> str:
    learnt = ", and ".join(text for join, text in _LEARNT.items() if join in whole.joins)
    return f"Your workspace holds what joins its tables. From that, someone can work out {learnt}."


def workspace_download(key: str) -> None:
    _download("Save the workspace file", "workspace", key, lambda whole: whole)


def _alone_download(key: str) -> None:
    _download("Save the tables alone", "tables", key, lambda whole: whole.alone)


def _download(label: str, name: str, key: str, chosen: Callable[[Stored], Stored]) -> None:
    """A large file is put together only at the click, so that a change of setting does not copy it.

    A small one is handed over now, because a click that crosses a rerun can miss a deferred file.
    """
    workspace = state.workspace()
    whole = stored(workspace)

    def text() -> str:
        return chosen(whole).file(workspace)

    st.download_button(
        label,
        text if len(whole.text) > _LARGE else text(),
        f"offdiagonal-{name}.json",
        "application/json",
        key=key,
        on_click="ignore",
        icon=":material/save:",
        disabled=browser_storage.awaited(),  # until then, the file would lack the tab's tables
    )
