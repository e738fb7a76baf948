"""Reports, the workspace file and links."""

import streamlit as st

from measures.ui import address, controls, keeping, reporting

controls.heading("save")
st.header("A report", anchor=False)
deliver_report = reporting.offer()

st.header("Your workspace", anchor=False)
keeping.own_tables()
with st.container(horizontal=True):
    address.workspace_download("save-file")
    keeping.undo_button()
st.caption(
    "One small file holds all your tables and settings. To send someone a page instead, go to it "
    "and choose Share this page, under the menu."
)
keeping.earlier_work()
keeping.openers()
deliver_report()
