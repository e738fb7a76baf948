"""The owner's controls: the room's switch, what the projector shows, and Quit."""

from functools import lru_cache
from html import escape

import segno
import streamlit as st

from measures.presentation.markup import markdown
from measures.ui.server.personal import lifetime, owner
from measures.ui.server.personal.networks import networks
from measures.ui.server.personal.room import ROOM
from measures.ui.session import browser_storage, state
from measures.ui.shared import controls, navigation, sharing

_COUNT_EVERY = 2  # seconds
CAUTIONS = (
    "The connection is not encrypted, and anyone on this network can join, so do not upload "
    "confidential data through it. Some campus networks block it: if nobody can join, put "
    "everyone on a phone’s hotspot, and allow Offdiagonal if your firewall asks."
)
_HOSTED = (
    "This is a hosted copy, so there is no room to open. Send others the link from Share this page."
)
_NOT_OWNER = (
    "Only the person who started this copy can open it to the room. If that is you, double-click "
    "its icon again, or follow the private address that the command printed."
)
_NO_NETWORK = "This computer is not on a network. Join the room’s Wi-Fi, then reload this page."
_ENDED = """<div class="ended" role="alert"><h2>Offdiagonal has ended</h2>
<p>You can close this tab. Until you do, it keeps your tables:
start Offdiagonal again and reload it.</p>
</div>"""


def page() -> None:
    """Draw the switch and, while the room is open, its address in a size for a projector."""
    if not owner.is_visiting():
        st.markdown(_NOT_OWNER if owner.exists() else _HOSTED)
        return
    addresses = {network.address: network.adapter for network in networks()}
    if not addresses and not ROOM.address:
        st.warning(_NO_NETWORK)
        return
    _switch(addresses)
    if ROOM.address and ROOM.address not in addresses:
        st.warning("This computer has left that network. Switch this off and on for a new address.")
    elif ROOM.url:
        _projection(ROOM.url)
    else:
        st.markdown(
            "Students get an address and a QR code. Each works on tables of their own, and none "
            "sees yours unless you share them. It is off again at every start."
        )
    st.caption(CAUTIONS)


def _switch(addresses: dict[str, str]) -> None:
    def turn(on: bool) -> None:
        if on:
            open_now()
        else:
            ROOM.close()

    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        controls.bound(st.toggle, "Let others on this network in", "room", bool(ROOM.url), turn)
        if len(addresses) > 1 and ROOM.address in addresses:
            controls.bound(
                st.selectbox,
                "Network",
                "room-network",
                ROOM.address,
                _open,
                options=list(addresses),
                format_func=lambda address: f"Network: {addresses[address]} ({address})",
                label_visibility="collapsed",
                width=340,
            )


def open_now() -> None:
    """Open the room on the likeliest network, for a page that needs it."""
    if found := networks():
        _open(found[0].address)
    else:
        state.complain(_NO_NETWORK)


def _open(address: str) -> None:
    if not owner.is_visiting():
        return
    try:
        ROOM.open(address)
    except OSError as error:
        state.complain(
            f"The room could not be opened on {address} ({error.strerror}). Check that this "
            "computer is still on the network, then try again."
        )


@lru_cache(maxsize=256)  # a poll's page is drawn every second
def qr_code(url: str) -> str:
    """Make the HTML of an address's QR code."""
    # Dark on white in either theme, with the standard's margin of four squares, for any camera.
    code = segno.make_qr(url).svg_data_uri(scale=16, border=4, light="white")
    return f'<img class="qr" src="{code}" alt="QR code of {escape(url)}">'


def _projection(url: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="projection"):
        st.html(qr_code(url), width="content")
        with st.container(key="room-address"):
            st.html(f'<p>Scan the code, or go to</p><p class="url">{url}</p>')
            _joined()


@st.fragment(run_every=_COUNT_EVERY)
def _joined() -> None:
    count = ROOM.joined
    said = {0: "Nobody has joined yet", 1: "1 has joined"}.get(count, f"{count:,} have joined")
    st.html(f'<p role="status">{said}</p>')


def sidebar() -> None:
    """Give the owner Quit, and a reminder on every page while the room is open."""
    if not owner.is_visiting():
        return
    if st.session_state.get("has-quit"):
        st.html(_ENDED)
        lifetime.end()
        st.stop()
    with st.sidebar:
        popover = st.popover(
            "Quit",
            icon=":material/power_settings_new:",
            key="quit",
            on_change="rerun",
            width="stretch",
        )
        if popover.open:
            with popover:
                _confirm_quit()
        if ROOM.url:
            navigation.link("room", markdown(f"The room is open at {ROOM.address}"))


def _confirm_quit() -> None:
    st.markdown("This ends Offdiagonal" + (" for everyone in the room." if ROOM.url else "."))
    if state.workspace().own and not browser_storage.remembering():
        st.caption("Your tables go when you close this tab, unless you save them.")
        sharing.workspace_download("quit-file")
    st.button(
        "Quit now", type="primary", on_click=st.session_state.update, args=({"has-quit": True},)
    )
