"""Paste a table or upload files."""

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording import quoted
from measures.reading import MAX_BYTES
from measures.ui import importing
from measures.ui.importing.sources import Brought
from measures.ui.server import start_file
from measures.ui.session import uploads
from measures.ui.shared import controls, frames

controls.heading("import")
uploaded = uploads.are_open()
if uploads.were_lost():
    st.warning("The connection was renewed, and your file is never saved. Please upload it again.")
elif not uploaded:
    st.markdown(
        "A table of counts, or the data behind one. You will check it before anything is added. "
        "Your file is never saved or shared."
    )
else:
    st.empty()  # what follows keeps its place, or it would show twice while a file is opened
blocked = frames.offer_a_tab()
with st.container(horizontal=True, gap="medium"):
    pasted = ""
    if not uploaded:
        with st.container(key="paste"):
            pasted = st.text_area(
                "Paste from Excel, Word, R, SPSS or SAS",
                key=uploads.paste_key(),
                height=130,
                placeholder="        Low  High\nLow     20    7\nHigh     4   15",
                persist_state="session",
            )
            # Leaving the box sends its text, and the button gives a reason to leave it.
            st.button("Read the pasted text")
    else:
        st.empty()
    files = st.container(key="upload").file_uploader(
        "Upload a CSV, Excel, SPSS, Stata or SAS file, or one for each occasion",
        accept_multiple_files=True,
        key=uploads.files_key(),
        max_upload_size=MAX_BYTES // 2**20,
        disabled=blocked,
    )
if files:
    importing.show([Brought(file.file_id, file.name, file.getvalue()) for file in files])
elif pasted.strip():
    importing.show([Brought(f"{uploads.PASTED}-{hash(pasted)}", "", pasted)])
elif given := start_file.data_file():
    st.caption(markdown(f"This is {quoted(given.name)}, the file that you named at the start."))
    importing.show([Brought("given", given.name, given.content)])
else:
    uploads.forget()
