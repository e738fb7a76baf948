"""Choose, type or reshape a table, and look at it."""

import streamlit as st

from measures import describe_dataset
from measures.presentation.markup import markdown
from measures.presentation.sections import table
from measures.presentation.wording.papers import credit
from measures.ui.parts import banding, reshaping, saved_work, table_editor
from measures.ui.session import state
from measures.ui.shared import analysis, controls, navigation

controls.heading("table")
st.markdown("For subjects classified twice: before and after, father and son, two raters.")
with st.container(horizontal=True, vertical_alignment="bottom"):
    controls.pickers(compare=False)
    st.button("Type a new table", icon=":material/add:", on_click=table_editor.blank_table)
    if st.button("Paste or upload", icon=":material/upload:"):
        navigation.go("import")
    saved_work.undo_button()

workspace = state.workspace()
if workspace.current not in workspace.own_keys:
    entry = describe_dataset(workspace.current)
    st.caption(markdown(entry.story))
table_editor.ask_for_n()
tools = {"edit": "Edit counts, labels and names", "shape": "Merge, drop, reorder or swap"}
if banding.can_band(workspace.table):
    tools["bands"] = "Cut into bands"
tool = st.pills(
    "Change the table",
    tools,
    format_func=tools.__getitem__,
    key="tool",
    label_visibility="collapsed",
    wrap=True,
)
if tool in tools:
    with st.container(border=True):
        {"edit": table_editor.editor, "shape": reshaping.shaping, "bands": banding.cutting}[tool]()

analysis.show(table.section, state.view(compare=False), state.settings().heat)
if workspace.current not in workspace.own_keys:
    st.caption(markdown(credit(entry)))
