"""What the user has said about one paste or upload, and the widgets that are tied to it.

Most picks are options of ``read``. The others only hold the state of the form:

``first_in_order``  the labels picked so far in the box for the order
``sheet_picks``     the box of sheets to match, which may be empty
``confirmed``       the questions to which the user said that the reader's guess was right
``survey``          whether the boxes for a design are shown
``item_lines``      the list of a questionnaire's pairs, as edited
``item_start``      the lines on which that list's widget was last made anew
``half_made``       for each scale, those of its picks that are no options
``typed_bands``     the cut points and names as typed, by the name of their sum or under none
``typed_key``       a test's right answers as pasted
``is_test``         whether the key is shown, and used
``sum_lines``       each sum's name and questions, of which it may not have enough yet
``faults``          what is wrong with anything that was typed; no table is accepted meanwhile
``folded``          how often all the steps were closed again
``added``           the tables already taken from this file
``just_added``      whether the choices for the answers are still those of the last such table
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from measures.reading.count.tables import SharedScale
from measures.reading.keywords import NAMES, SCALE_OPTIONS
from measures.reading.plan import ROLES
from measures.ui.session import uploads

_ORDER = ("order", "ordered", "first_in_order")
_ANSWERS = ("same", "keep", "ignore", "missing", "bands", "typed_bands", "faults", *_ORDER)
_SCORING = ("key", "typed_key", "is_test", "blanks", "sum_lines")
_OF_ITEMS = ("item_lines", "item_start", "reversed_items", "scales", "half_made", *_SCORING)
_FORMAT = ("sheet", "encoding", "delimiter", "header")
_PAIR = ("rows", "columns")
_COLUMNS = (*ROLES, "waves", "swap", "repeated", "same_subject", "weight_kind", *_ANSWERS)
# The choices that lose their meaning when another changes.
_RESETS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_FORMAT, ("layout", "where", *_COLUMNS)),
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
# The same for a suggestion, which was worked out with the other picks and so keeps most of them.
_OUTDATED_BY: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("same", "missing", "keep"), _ORDER),  # an order lists the old categories
    "waves": _PAIR,
    "rows": ("waves",),
    "sheet": ("sheet_picks",),
}
# With any of these, other items are found, so the user's own list of them starts again.
_MOVE_THE_ITEMS = (*_FORMAT, "layout", "item", "waves")
# After a table is added, any of these begins another, whose answers may mean something else.
_ANOTHER_QUESTION = (*_MOVE_THE_ITEMS, *_PAIR, "answer", "items", "where")


def _updated(picks: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in {**picks, **changes}.items() if value is not None}


def as_titles(names: Iterable[str]) -> dict[str, str]:
    """For a box whose entries are shown as they are."""
    return {name: name for name in names}


def with_one(values: Sequence[Any], place: int, value: Any) -> list[Any]:
    """A pick for each file, with one of them changed."""
    return [value if k == place else old for k, old in enumerate(values)]


@dataclass(frozen=True)
class Choices:
    """The picks for one paste or upload. ``identity`` changes with the content, and clears them."""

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
        conditions = options.get("where", {}).items()
        options["where"] = {column: values for column, values in conditions if values}
        if len(options.get("waves", ())) < 2:
            options.pop("waves", None)
        for name in ("subject", "answer", "sheet"):
            if isinstance(each := options.get(name), list) and not (each and all(each)):
                del options[name]
        if not (self.picks.get("is_test") and options.get("key")):
            options = {name: x for name, x in options.items() if name not in ("key", "blanks")}
        options["sums"] = {name: x for name, x in self.picks.get("sum_lines", ()) if len(x) > 1}
        if "items" in options:
            each = options.get("bands", {}).items()
            options["bands"] = {name: own for name, own in each if name in options["sums"]}
        return {name: value for name, value in options.items() if value != {} or name == "items"}

    @property
    def faults(self) -> dict[str, str]:
        return self.picks.get("faults", {})

    def set_fault(self, box: str, message: str | None) -> None:
        """Store what is wrong with the text in a box. None says that nothing is."""
        self.set({"faults": _updated(self.faults, {box: message}) or None})

    def set(self, changes: Mapping[str, Any]) -> None:
        """Store these picks and no others. None removes one."""
        if self.picks.get("just_added") and not changes.keys().isdisjoint(_ANOTHER_QUESTION):
            changes = {**dict.fromkeys((*_ANSWERS, "confirmed", "just_added")), **changes}
        st.session_state[uploads.CHOICES] = self.identity, _updated(self.picks, changes)

    def change(self, name: str, value: Any) -> None:
        """Store one pick, and forget those that lose their meaning with it."""
        self.set({**dict.fromkeys(_RESETS.get(name, ())), name: value})
        if name in _MOVE_THE_ITEMS and "items" in self.picks:
            self.set(
                {"items": "all", **dict.fromkeys((*_OF_ITEMS, "bands", "typed_bands", "faults"))}
            )

    def take(self, options: Mapping[str, Any]) -> None:
        """Follow one of the reader's suggestions, and forget the picks that it outdates."""
        outdated = [name for option in options for name in _OUTDATED_BY.get(option, ())]
        self.set({**dict.fromkeys(outdated), **options})

    def clear(self) -> None:
        self.set(dict.fromkeys(self.picks.keys() - {"added"}))

    def key(self, name: str) -> str:
        return f"{self.identity}-{name}"

    def of_scale(self, scale: SharedScale, scales: int) -> "Choices":
        """Return the picks for one scale, where a questionnaire has several."""
        return (
            ChoicesForScale(self.identity, scale.key)
            if scales > 1 or "scales" in self.picks
            else self
        )

    def bound(
        self, name: str, shown: Any, store: Callable[[Any], None] | None = None
    ) -> dict[str, Any]:
        """The arguments of a widget that shows a choice, or the guess that stands in for it.

        A new value goes to ``store`` or, by default, to ``change``.
        """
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
        """A box for one of the keys of ``titles``, tied to ``name`` as by ``bound``."""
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
        """The same for several. Any that are ``shown`` are on offer too."""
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
        options = {name: value for name, value in changes.items() if name in SCALE_OPTIONS}
        others = {name: value for name, value in changes.items() if name not in options}
        for pick, new in (("scales", options), ("half_made", others)):
            by_scale = whole.picks.get(pick, {})
            whole.set({pick: {**by_scale, self.item: _updated(by_scale.get(self.item, {}), new)}})

    def key(self, name: str) -> str:
        return f"{self.identity}-{name}-{hash(self.item)}"
