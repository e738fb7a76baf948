"""The reader's options that the user has set for one paste or upload, and their controls."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording import quoted
from measures.reading import DECIMALS, DELIMITERS, ENCODINGS, LAYOUTS, Reading
from measures.reading.options import ROLES

_PAIR = {"rows": "Row variable", "columns": "Column variable"}
_GROUP = {"group": "One table for each"}
_COLUMNS = {
    "records": {**_PAIR, "weight": "Weight", **_GROUP},
    "frequencies": {**_PAIR, "weight": "Count", **_GROUP},
    "occasions": {
        "subject": "Subject",
        "occasion": "Occasion",
        "answer": "Answer",
        "weight": "Weight",
        **_GROUP,
    },
}
_LABELS = ("same", "keep", "ignore", "swap")
# The options that lose their meaning when another changes.
_RESETS = {
    **dict.fromkeys(ROLES, _LABELS),
    "occasion": (*_PAIR, "waves", *_LABELS),
    **dict.fromkeys(_PAIR, ("waves", *_LABELS)),
    "waves": (*_PAIR, *_LABELS),
    "weight": ("weight_kind",),
    "layout": (*ROLES, "waves", *_LABELS),
    **dict.fromkeys(
        ("sheet", "encoding", "delimiter", "header"), ("layout", *ROLES, "waves", *_LABELS)
    ),
}


@dataclass(frozen=True)
class Choices:
    """``identity`` changes with the content, and clears the choices made for other content."""

    identity: str

    @property
    def options(self) -> dict[str, Any]:
        identity, options = st.session_state.get("reading-options", (None, {}))
        return options if identity == self.identity else {}

    def set(self, changes: Mapping[str, Any]) -> None:
        options = {k: x for k, x in {**self.options, **changes}.items() if x is not None}
        st.session_state["reading-options"] = self.identity, options

    def clear(self) -> None:
        self.set(dict.fromkeys(self.options))

    def bound(self, name: str) -> dict[str, Any]:
        """The arguments that tie a widget to an option."""
        key, value = f"{self.identity}-{name}", self.options.get(name)
        if name == "waves":  # a single wave is kept on screen, but is no option yet
            value = value or st.session_state.get(key, [])[:1]
        st.session_state[key] = None if name == "weight" and value is False else value

        def changed() -> None:
            new = st.session_state[key]
            new = None if name == "waves" and len(new) < 2 else new
            self.set({**dict.fromkeys(_RESETS.get(name, ())), name: new})

        return {"key": key, "on_change": changed}

    def pick(
        self, label: str, name: str, titles: Mapping[Any, str], found: Any, unset: str = "Automatic"
    ) -> None:
        """Until the user chooses, the box shows what the reader found."""
        if chosen := self.options.get(name):
            titles = {**titles, chosen: titles.get(chosen, str(chosen))}
        shown = titles.get(found, found) or unset
        st.selectbox(
            label, list(titles), None, titles.__getitem__, placeholder=shown, width=200,
            **self.bound(name),
        )  # fmt: skip


def columns(choices: Choices, reading: Reading) -> None:
    """Which sheet and which columns: only those that this layout has."""
    layout = reading.layout or ("records" if reading.column_names else "")
    names = {name: name for name in reading.column_names}
    roles = dict(_COLUMNS.get(layout, {}) if len(names) > 2 or not reading.tables else {})
    used = {getattr(reading, role) for role in roles}
    if reading.tables and used >= names.keys():  # no column is left to weight or to group by
        roles = {k: x for k, x in roles.items() if getattr(reading, k)}
    waves = choices.options.get("waves")
    roles = {k: x for k, x in roles.items() if not (waves and k in _PAIR)}
    with st.container(horizontal=True):
        if len(reading.sheets) > 1:
            choices.pick("Sheet", "sheet", {x: x for x in reading.sheets}, reading.sheet)
        for role, label in roles.items() if len(names) > 1 else ():
            choices.pick(label, role, names, getattr(reading, role), "Not chosen")
        for role, label in _PAIR.items() if len(reading.occasions) > 2 and not waves else ():
            occasions = {x: x for x in reading.occasions}
            label = label.replace("variable", "occasion")
            choices.pick(label, role, occasions, getattr(reading, role), "Not chosen")


def design(choices: Choices, reading: Reading) -> None:
    """Waves, strata and clusters, for data that have columns to spare."""
    names = {name: name for name in reading.column_names}
    if reading.layout == "counts" or len(names) < 3:
        return
    chosen = choices.options.keys() & {"waves", "strata", "cluster"}
    with st.expander("Several waves, or a survey’s strata and clusters?", expanded=bool(chosen)):
        waves = reading.occasions if reading.layout == "occasions" else reading.column_names
        if len(waves) > 2:
            st.multiselect(
                "Waves or raters, from first to last",
                list(dict.fromkeys([*waves, *choices.options.get("waves", ())])),
                select_all=False,
                **choices.bound("waves"),
            )
        with st.container(horizontal=True):
            choices.pick("Strata", "strata", names, None, "None")
            choices.pick("Clusters, such as schools", "cluster", names, None, "None")


def weight_kind(choices: Choices, reading: Reading) -> bool:
    """Asks what whole weights are, and says whether that is settled."""
    if reading.weight and (reading.weight_kind is None or "weight_kind" in choices.options):
        kinds = {
            "counts": "Counts: a row with 3 stands for three subjects who were all observed",
            "sampling": "Sampling weights: each row is one subject, who represents others",
        }
        label = markdown(f"What does {quoted(reading.weight)} hold? The errors depend on it.")
        st.radio(label, list(kinds), None, kinds.__getitem__, **choices.bound("weight_kind"))
    return not reading.weight or reading.weight_kind is not None


def corrections(choices: Choices, reading: Reading, is_file: bool) -> None:
    stuck = bool(reading.problem and not reading.candidates)
    with st.expander("Not read as you meant?", expanded=stuck), st.container(horizontal=True):
        choices.pick("Layout", "layout", LAYOUTS, reading.layout)
        if is_file and (reading.encoding or reading.problem or "encoding" in choices.options):
            choices.pick("Encoding", "encoding", ENCODINGS, reading.encoding)
        if reading.delimiter or "delimiter" in choices.options:
            choices.pick("Separator", "delimiter", DELIMITERS, reading.delimiter)
            if reading.layout == "counts" or reading.weight or "decimal" in choices.options:
                choices.pick("Decimal mark", "decimal", DECIMALS, None)
        if reading.delimiter or reading.sheet:
            headers = {True: "Holds names", False: "Holds data", 2: "Is one of two headings"}
            choices.pick("First row", "header", headers, None)
        if reading.layout in ("counts", "frequencies"):
            totals = {True: "Are totals", False: "Are a category"}
            choices.pick("Last row and column", "totals", totals, None)
