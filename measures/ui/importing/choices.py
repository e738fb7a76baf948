"""What the user has said about one paste or upload, and the widgets that are tied to it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from measures.reading.option_checks import NAMES
from measures.reading.options import ANSWER_OPTIONS, ROLES
from measures.ui.session import uploads

_ORDER = ("order", "ordered", "first_in_order")
_ANSWERS = ("same", "keep", "ignore", "missing", *_ORDER)
_OF_ITEMS = ("item_lines", "item_start", "reversed_items", "scales", "half_made")
_PAIR = ("rows", "columns")
_COLUMNS = (*ROLES, "waves", "swap", "repeated", "same_subject", "weight_kind", *_ANSWERS)
# The choices that lose their meaning when another changes.
_RESETS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("sheet", "encoding", "delimiter", "header"), ("layout", "where", *_COLUMNS)),
    "layout": tuple(
        name for name in _COLUMNS if name not in ("group", "strata", "cluster", "item")
    ),
    "occasion": (*_PAIR, "waves"),
    "subject": ("same_subject",),
    "answer": _ANSWERS,
    **dict.fromkeys(_PAIR, ("waves", *_ANSWERS)),
    "waves": _PAIR,
    "weight": ("weight_kind",),
    **dict.fromkeys(("same", "missing"), _ORDER),
    "items": ("layout", "item", "answer", "waves", *_PAIR, *_ANSWERS, *_OF_ITEMS),
    "item": ("answer", "waves", *_PAIR, *_ANSWERS),
}
# With any of these, other items are found, so the user's own list of them starts again.
_MOVE_THE_ITEMS = ("sheet", "encoding", "delimiter", "header", "layout", "item", "waves")


@dataclass(frozen=True)
class Choices:
    """``identity`` changes with the content, and clears the choices made for other content."""

    identity: str

    @property
    def picks(self) -> dict[str, Any]:
        """Everything on the form, with choices that are only half made."""
        identity, picks = st.session_state.get(uploads.CHOICES, (None, {}))
        return picks if identity == self.identity else {}

    @property
    def options(self) -> dict[str, Any]:
        """Those that are options of ``read``, and are complete."""
        options = {name: value for name, value in self.picks.items() if name in NAMES}
        options["where"] = {k: values for k, values in options.get("where", {}).items() if values}
        if len(options.get("waves", ())) < 2:
            options.pop("waves", None)
        for name in ("subject", "answer", "sheet"):
            if isinstance(each := options.get(name), list) and not (each and all(each)):
                del options[name]
        return {name: value for name, value in options.items() if value != {} or name == "items"}

    def set(self, changes: Mapping[str, Any]) -> None:
        picks = {k: x for k, x in {**self.picks, **changes}.items() if x is not None}
        st.session_state[uploads.CHOICES] = self.identity, picks

    def change(self, name: str, value: Any) -> None:
        self.set({**dict.fromkeys(_RESETS.get(name, ())), name: value})
        if name in _MOVE_THE_ITEMS and "items" in self.picks:
            self.set({"items": "all", **dict.fromkeys(_OF_ITEMS)})

    def take(self, options: Mapping[str, Any]) -> None:
        """One of the reader's suggestions. An order lists the categories, so new ones undo it."""
        changed = options.keys() & {"same", "missing", "keep"}
        outdated = [*(_ORDER if changed else ()), *(_PAIR if "waves" in options else ())]
        outdated += ["waves"] if "rows" in options else []
        outdated += ["sheet_picks"] if "sheet" in options else []
        self.set({**dict.fromkeys(outdated), **options})

    def clear(self) -> None:
        self.set(dict.fromkeys(self.picks))

    def key(self, name: str) -> str:
        return f"{self.identity}-{name}"

    def bound(
        self, name: str, shown: Any, store: Callable[[Any], None] | None = None
    ) -> dict[str, Any]:
        """The arguments of a widget that shows a choice, or the guess that stands in for it."""
        key = self.key(name)
        st.session_state[key] = shown

        def changed() -> None:
            if store:
                store(st.session_state[key])
            else:
                self.change(name, st.session_state[key])

        return {"key": key, "on_change": changed}

    def pick(
        self,
        label: str,
        name: str,
        titles: Mapping[Any, str],
        shown: Any,
        store: Callable[[Any], None] | None = None,
        **style: Any,
    ) -> None:
        st.selectbox(
            label,
            list(titles),
            None,
            titles.__getitem__,
            filter_mode="contains",
            **{"placeholder": "Not chosen", **style},
            **self.bound(name, shown if shown in titles else None, store),
        )

    def pick_several(
        self,
        label: str,
        name: str,
        titles: Mapping[Any, str],
        shown: Sequence[Any],
        store: Callable[[Any], None] | None = None,
        **style: Any,
    ) -> None:
        st.multiselect(
            label,
            list(dict.fromkeys([*titles, *shown])),
            format_func=lambda value: titles.get(value, value),
            filter_mode="contains",
            **{"select_all": False, "placeholder": "Not chosen", **style},
            **self.bound(name, list(shown), store),
        )


@dataclass(frozen=True)
class ChoicesForScale(Choices):
    """The same widgets, tied to one scale of a questionnaire: the one that ``item`` is on."""

    item: str

    @property
    def picks(self) -> dict[str, Any]:
        everything = Choices(self.identity).picks
        shared = {name: everything[name] for name in _ANSWERS if name in everything}
        own = everything.get("scales", {}).get(self.item, {})
        return {**shared, **own, **everything.get("half_made", {}).get(self.item, {})}

    def set(self, changes: Mapping[str, Any]) -> None:
        whole = Choices(self.identity)
        stored = {}
        for name, are_options in (("scales", True), ("half_made", False)):
            scales = whole.picks.get(name, {})
            new = {k: x for k, x in changes.items() if (k in ANSWER_OPTIONS) == are_options}
            own = {k: x for k, x in {**scales.get(self.item, {}), **new}.items() if x is not None}
            stored[name] = {**scales, self.item: own}
        whole.set(stored)

    def key(self, name: str) -> str:
        return f"{self.identity}-{name}-{hash(self.item)}"
