"""The controls for tables that are not a simple count of subjects."""

import streamlit as st

from measures.table import Table
from measures.table.checks import MAX_TOTAL
from measures.ui.session import state


def may_edit(table: Table) -> bool:
    """A design belongs to the counts that were read, so changing one needs a yes first."""
    if table.design is None or table.design.df == float("inf"):
        return True
    loss = (
        "Changing a count keeps only the number of subjects and one overall design effect. The "
        "strata, clusters and links to other tables are lost."
        if table.survey
        else "Changing a count ends this table’s link to its other waves."
    )
    st.warning(f"These counts come from your subjects’ rows. {loss} Undo brings them back.")
    return st.checkbox("Let me change the counts", key=f"unlock-{hash(table.design)}")


def stated_design(table: Table) -> None:
    """For weighted counts that were typed or pasted, and so have no subjects behind them."""
    if table.design and table.design.df != float("inf"):
        return
    version, n = hash((table.n, table.design)), table.n or 0
    with st.expander("Are these a survey’s weighted counts?"):
        st.caption(
            "The design effect is in the survey’s documentation; 1 is a simple random sample."
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            given = round(n) if table.survey else None
            subjects = st.number_input(
                "Subjects (n)", 1, int(MAX_TOTAL), given, key=f"n-{version}", width=200
            )
            known = round(n / (table.effective_n or 1), 6) if table.survey else None
            effect = st.number_input(
                "Design effect", 0.01, 1e6, known, 0.1, key=f"deff-{version}", width=200
            )
            st.button(
                "Allow for the design",
                disabled=not (subjects and effect),
                on_click=state.edit,
                args=(lambda now: now.replace(n=subjects, design_effect=effect),),
            )
