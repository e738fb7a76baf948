"""Reports, the workspace file and links."""

import streamlit as st

from measures.ui import controls, keeping, reporting, sharing

controls.heading("save")
st.header("A report", anchor=False)
deliver_report = reporting.offer()

st.header("Your workspace", anchor=False)
keeping.own_tables()
sharing.downloads(beside=keeping.undo_button)
st.caption(
    f"{sharing.contents('file')} To send someone a page instead, go to it and choose Share this "
    "page, under the menu."
)
keeping.earlier_work()
keeping.openers()
deliver_report()
