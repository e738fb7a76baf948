"""Reports, the workspace file and links."""

import streamlit as st

from measures.ui.parts import reporting, saved_work
from measures.ui.shared import controls, sharing

controls.heading("save")
st.header("A report", anchor=False)
deliver_report = reporting.offer()

st.header("Your workspace", anchor=False)
saved_work.own_tables()
sharing.downloads(beside=saved_work.undo_button)
st.caption(
    f"{sharing.contents('file')} To send someone a page instead, go to it and choose Share this "
    "page, under the menu."
)
saved_work.earlier_work()
saved_work.openers()
deliver_report()
