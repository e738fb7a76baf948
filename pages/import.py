"""Paste a table or upload a file."""

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording import quoted
from measures.ui import controls, importing, opening, uploads

controls.heading("import")
st.markdown(
    "A table of counts, or the data behind one. You will check it before anything is added. Only "
    "the counts are saved or shared."
)
left, right = st.columns(2)
pasted = left.text_area(
    "Paste from Excel, Word, R, SPSS or SAS",
    key=uploads.paste_key(),
    height=130,
    placeholder="        Low  High\nLow     20    7\nHigh     4   15",
    persist_state="session",
)
left.button("Read the pasted text")  # leaving the box sends its text; the button gives a reason to
upload = right.file_uploader("Or upload a CSV, text, Excel, OpenDocument, SPSS, Stata or SAS file")
if upload:
    if pasted.strip():
        st.caption("The uploaded file is shown. Remove it to read the pasted text.")
    importing.preview(upload.getvalue(), upload.file_id, upload.name)
elif pasted.strip():
    importing.preview(pasted, f"pasted-{hash(pasted)}")
elif given := opening.data_file():
    st.caption(markdown(f"This is {quoted(given.name)}, the file that you named at the start."))
    importing.preview(given.content, "given", given.name)
