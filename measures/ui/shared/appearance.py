"""What every page has: the tab's icon, the logo and the style sheet."""

from base64 import b64encode
from pathlib import Path

import streamlit as st


def _picture(name: str) -> str:
    content = Path(__file__).with_name(name).read_bytes()
    return f"data:image/svg+xml;base64,{b64encode(content).decode()}"


_ICON, _LOGO = _picture("icon.svg"), _picture("logo.svg")
_STYLE = f"<style>{Path(__file__).with_name('style.css').read_text('utf-8')}</style>"


def apply() -> None:
    """Before the menu: until a tab has an icon, the browser fetches the page's own from Google."""
    st.set_page_config(page_icon=_ICON, layout="wide")
    st.logo(_LOGO, size="large")
    st.html(_STYLE)
