"""Choose, type or reshape a table, and look at it."""

import streamlit as st

from measures import describe_dataset
from measures.presentation.markup import markdown
from measures.presentation.sections import table
from measures.presentation.wording.papers import credit
from measures.ui import analysis, controls, editor, keeping, navigation, shaping, state

controls.heading("table")
st.markdown("For subjects classified twice: before and after, father and son, two raters.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    controls.pickers(compare=False)
    st.button("Type a new table", icon=":material/add:", on_click=editor.blank_table)
    if st.button("Paste or upload", icon=":material/upload:"):
        navigation.go("import")
    keeping.undo_button()

workspace = state.workspace()
if workspace.current not in workspace.own_keys:
    entry = describe_dataset(workspace.current)
    st.caption(markdown(entry.story))
editor.ask_for_n()
tools = {"edit": "Edit counts, labels and names", "shape": "Merge, drop, reorder or swap"}
tool = st.pills(
    "Change the table",
    tools,
    format_func=tools.__getitem__,
    key="tool",
    label_visibility="collapsed",
    wrap=True,
)
if tool:
    with st.container(border=True):
        editor.editor() if tool == "edit" else shaping.shaping()

analysis.show(table.section, state.view(compare=False), state.settings().heat)
if workspace.current not in workspace.own_keys:
    st.caption(markdown(credit(entry)))
