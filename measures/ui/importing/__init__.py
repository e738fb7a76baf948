"""The import page: show the data, let their owner say what they are, and only then add a table."""

from collections.abc import Sequence

import streamlit as st

from measures.errors import TableError
from measures.presentation.markup import markdown
from measures.ui.importing import grid, items, questions, result, steps
from measures.ui.importing.choices import Choices
from measures.ui.importing.sources import Brought, opened
from measures.ui.session import state, uploads
from measures.ui.shared import navigation
from measures.workspace import from_json
from measures.workspace.file import is_workspace_file

_SLOW_BYTES = 200_000  # past this the guesses take a moment, and the rows do not wait for them


def show(brought: Sequence[Brought]) -> None:
    """Draw the rows, any question, the steps and the result, for a paste or for uploads."""
    if saved := next((one for one in brought if is_workspace_file(one.content)), None):
        _offer_to_open(saved)
        return
    # Each part has a place of its own, so that one that comes and goes does not redraw the others.
    rows = st.empty()
    doubts, form, outcome = (st.container() for _ in range(3))
    try:
        with doubts, st.spinner("Reading…"):
            identity, inspector = opened(brought)
            choices = Choices(identity)
            if inspector.is_new and any(len(one.content) > _SLOW_BYTES for one in brought):
                with rows.container():
                    grid.show(inspector.glance())
            inspection = inspector.inspect(choices.options)
    except TableError as error:
        st.error(markdown(str(error)))
        return
    with rows.container():
        grid.show(inspection.sources)
    with doubts:
        offered = not inspection.reading.tables and items.offer(inspection, choices)
        asked = questions.show(inspection, choices, offered)
    with form:
        steps.show(inspection, choices, stuck=not inspection.reading.tables and not asked)
    with outcome:
        if inspection.reading.tables:
            result.show(inspection, choices)
        if choices.options and not choices.picks.get("just_added") and brought[0].name:
            # The browser asks before leaving a page that has this: see arrival.js.
            st.html('<span class="unsaved-steps"></span>')
        if choices.options:
            st.button(
                "Forget my choices", on_click=choices.clear, type="tertiary", icon=":material/undo:"
            )


def _offer_to_open(saved: Brought) -> None:
    st.info(
        "This is a workspace that Offdiagonal saved, and not a data file. Such files are opened "
        "under Save and report, or you can open it here."
    )
    if st.button("Open the workspace", type="primary"):
        try:
            state.replace_with(from_json(saved.content))
        except TableError as error:
            st.error(markdown(str(error)))
            return
        uploads.accept()
        navigation.go("table")
