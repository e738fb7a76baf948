"""Step 2: keep the rows where a column has certain values."""

from functools import partial

import streamlit as st

from measures.reading.inspection import Inspection
from measures.reading.labels.spelling import BLANK
from measures.ui.importing.choices import Choices


def step(inspection: Inspection, choices: Choices) -> None:
    where: dict[str, list[str]] = choices.picks.get("where", {})
    titles = inspection.column_titles

    def store_column(old: str | None, new: str | None) -> None:
        """A condition keeps its place in the list when its column changes."""
        names = [new if name == old else name for name in (*where, None)]
        choices.change("where", {name: where.get(name, []) for name in names if name})

    def store_values(name: str, values: list[str]) -> None:
        choices.change("where", {**where, name: values})

    for k, name in enumerate([*where, None]):
        left, right = st.columns(2)
        with left:
            choices.pick(
                "and where" if k else "Keep only the rows where",
                f"where-{k}",
                {x: title for x, title in titles.items() if x == name or x not in where},
                name,
                partial(store_column, name),
                placeholder="Add a condition" if k else "All rows are kept",
            )
        if name is not None:
            with right:
                choices.pick_several(
                    "is one of",
                    f"where-{k}-values",
                    _values(inspection, name),
                    where[name],
                    partial(store_values, name),
                    placeholder="Choose the values to keep",
                    select_all=True,
                    accept_new_options=True,
                )


def _values(inspection: Inspection, name: str) -> dict[str, str]:
    """Each value with its number of rows, in all the files that have this column."""
    counts: dict[str, int] = {}
    for columns in (
        x.columns for x in inspection.sources if x.columns and name in x.columns.titles
    ):
        for value, rows in columns.values(name).items():
            counts[value] = counts.get(value, 0) + rows
    return {value: f"{value or BLANK} ({rows:,})" for value, rows in counts.items()}
