"""Cutting a table of scores into bands: on the Table page, and where the papers' pages offer it."""

import numpy as np
import streamlit as st

from measures.errors import TableError
from measures.presentation.markup import markdown
from measures.presentation.wording import listed, quoted
from measures.table import Table
from measures.table.bands import Bands, quantile_cuts, round_cuts, spelt, typed_bands
from measures.table.values import numbers_in, on_long_scale
from measures.ui.session import state
from measures.workspace import Workspace

_FEW = 5  # categories
_MOVES_A_PAIR = 5  # of mirror cells, as a rule of thumb for the measures that compare them


def can_band(table: Table) -> bool:
    """Tell whether its labels are numbers, and more of them than are as easily merged."""
    return bool(table.size > _FEW and table.counts.any() and numbers_in(table.labels) is not None)


def is_thin(table: Table) -> bool:
    """Tell whether it is of many scores, with too few moves between most of them to compare."""
    if not (table.ordered and table.effective_n and on_long_scale(table.labels)):
        return False
    moves = (table.proportions + table.proportions.T)[np.triu_indices(table.size, 1)]
    moves = moves[moves > 0] * table.effective_n
    return bool(moves.size and np.median(moves) < _MOVES_A_PAIR)


def offer() -> None:
    """Offer bands above a page of the papers' measures, if the table is too thin for them."""
    table = state.workspace().table
    if not is_thin(table):
        return
    with st.container(border=True):
        st.markdown(f"With {table.size} different scores, the table is too thin for this page.")
        cutting()


def cutting() -> None:
    """Take cut points and names, and add the tables in view in those bands."""
    tables = _alike(state.workspace())
    values = np.concatenate([numbers_in(table.labels) for table in tables])
    counts = np.concatenate([table.counts.sum(0) + table.counts.sum(1) for table in tables])
    key = f"bands-{hash(tables[0].labels)}"
    suggestions = {
        "round ones": round_cuts(values, counts),
        "quartiles": quantile_cuts(values, counts),
    }
    texts = {name: ", ".join(map(spelt, cuts)) for name, cuts in suggestions.items()}
    st.session_state.setdefault(key, texts["round ones"])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cuts = st.text_input("Each band after the first starts at", key=key, width=230)
        names = st.text_input("Names, if wanted", key=f"{key}-names", width=230)
        for name, text in texts.items():
            st.button(
                f"Suggest {name}",
                type="tertiary",
                on_click=st.session_state.update,
                args=({key: text},),
            )
        st.button("Cut into bands", type="primary", on_click=_cut, args=(key,))
    try:
        labels = tables[0].band(typed_bands(cuts, names)).labels
    except TableError as error:
        st.caption(markdown(str(error)))
        return
    st.caption(markdown(f"The bands: {listed(map(quoted, labels), 12)}. The scores are kept too."))


def _alike(workspace: Workspace) -> list[Table]:
    """List the tables in view that are on the current one's scale: its groups and waves."""
    first = workspace.table
    return [table for table in workspace.selected if table.labels == first.labels]


def _cut(key: str) -> None:
    def added(now: Workspace) -> Workspace:
        bands = typed_bands(st.session_state[key], st.session_state[f"{key}-names"])
        return now.add([_in_bands(table, bands) for table in _alike(now)])

    state.change(added)


def _in_bands(table: Table, bands: Bands) -> Table:
    """Give a copy in bands. It is no further question of the table's questionnaire."""
    return table.band(bands).replace(name=f"{table.name}, in bands", item=None)
