"""The menu, and links between pages."""

import time
from copy import copy
from functools import cache
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import Page

from measures.locate import APP_ROOT
from measures.polls import database
from measures.presentation.wording.pages import PAGE_HEADINGS
from measures.ui.server.personal import owner

_GROUPS = {
    "Your questionnaire": {"questions": "list_alt"},
    "Core pages: start at 1": {
        "table": "counter_1",
        "overview": "counter_2",
        "sweep": "counter_3",
        "regions": "counter_4",
        "leave-one-out": "counter_5",
        "quasi-symmetry": "counter_6",
    },
    "Going further": {
        "compare": "compare_arrows",
        "models": "account_tree",
    },
    "Your data": {"import": "upload", "save": "download"},
    "For the classroom": {
        "room": "qr_code_2",
        "poll": "how_to_vote",
        "learn": "school",
        "sampling-lab": "casino",
        "papers": "article",
    },
}
_ARRIVAL = Path(__file__).with_name("arrival.js").read_text("utf-8")
_ICONS = {address: icon for group in _GROUPS.values() for address, icon in group.items()}


def page(address: str, listed: bool = True) -> Page:
    """A run marks its own page, so each has a copy."""
    return copy(_page(address, listed))


@cache
def _page(address: str, listed: bool) -> Page:
    return st.Page(
        APP_ROOT / "pages" / f"{address.replace('-', '_')}.py",
        title=PAGE_HEADINGS[address].in_menu,
        icon=f":material/{_ICONS[address]}:",
        url_path=address,
        default=address == "table",
        visibility="visible" if listed else "hidden",
    )


def menu(has_questionnaire: bool) -> Page:
    """A page that is not listed can still be opened by its address."""
    may_ask = not owner.is_guest() and database.from_environment() is not None
    listed = {"questions": has_questionnaire, "room": owner.is_visiting(), "poll": may_ask}
    groups = {
        name: [page(address, listed.get(address, True)) for address in group]
        for name, group in _GROUPS.items()
    }
    chosen = st.navigation(groups, expanded=True)
    title = PAGE_HEADINGS[chosen.url_path or "table"].title
    st.set_page_config(page_title=f"{title} · Offdiagonal")
    return chosen


def link(address: str, label: str = "") -> None:
    st.page_link(page(address), label=label or PAGE_HEADINGS[address].title)


def start_at_the_top(address: str) -> None:
    """On coming to a page, show its top, with nothing over it."""
    if st.session_state.get("shown-page") != address:
        st.session_state["shown-page"] = address
        show_the_top()


def show_the_top() -> None:
    # With the time in it, because the same script would not be run again.
    script = f"<script>{_ARRIVAL}// {time.monotonic_ns()}</script>"
    st.sidebar.html(script, unsafe_allow_javascript=True)


def go(address: str) -> None:
    st.switch_page(page(address))
