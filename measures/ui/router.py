"""The script that Streamlit runs for every request: restore the workspace, then run a page."""

from pathlib import Path

import streamlit as st

from measures.ui import address, navigation, state, turns, uploads

with turns.PAGES.take():
    st.set_page_config(layout="wide", page_icon=Path(__file__).with_name("icon.svg"))
    st.logo(Path(__file__).with_name("logo.svg"), size="large")
    address.restore()
    page = navigation.menu()
    st.html(Path(__file__).with_name("style.css"))
    address.publish()
    uploads.follow(page.url_path)
    with state.on_page(page.url_path):
        page.run()
