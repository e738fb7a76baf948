"""The step that marks a test by its key, and adds questions into a total or subscales."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from measures.errors import TableError
from measures.presentation.markup import markdown
from measures.presentation.wording import listed
from measures.reading.inspection import Inspection
from measures.reading.labels.ordering import in_natural_order
from measures.reading.labels.spelling import key, shortened
from measures.ui.importing import bands
from measures.ui.importing.choices import Choices, as_titles, with_one
from measures.ui.importing.pasted_key import key_in

_TOTAL = "Total"
_BLANKS = {"missing": "Leave it out", "wrong": "Count it as wrong"}
_ON_BLANKS = (
    "Left out, it takes that person out of the question and of any sum. Somebody who answered "
    "none of the test is left out either way."
)
_MOST_PICKERS = 60  # a longer test's key is pasted
_MOST_SUBSCALES = 20


def summary_line(choices: Choices) -> str:
    """Say what is chosen, while the step is folded."""
    options, parts = choices.options, []
    if right := options.get("key"):
        parts.append(f"right answers for {len(right)}")
    if sums := options.get("sums"):
        parts.append(f"added up as {listed(sums, 4)}")
    return "; ".join(parts) or "no right answers and no total"


def step(inspection: Inspection, choices: Choices) -> None:
    is_test = choices.picks.get("is_test", False)

    def set_test(on: bool) -> None:
        choices.set({"is_test": on})
        choices.set_fault("key", None)

    if st.toggle("It is a test, with right answers", **choices.bound("is_test", is_test, set_test)):
        _key(inspection, choices)
    if len(inspection.plan.used_items) > 1:
        _sums(inspection, choices)


def _key(inspection: Inspection, choices: Choices) -> None:
    items, right = inspection.plan.used_items, choices.picks.get("key", {})

    def paste(text: str) -> None:
        choices.set({"typed_key": text})
        try:
            choices.set({"key": key_in(text, items) or right})
            choices.set_fault("key", None)
        except TableError as error:
            choices.set_fault("key", str(error))

    def pick(name: str, answer: str | None) -> None:
        changed = {**right, name: answer}
        choices.set({"key": {x.name: changed[x.name] for x in items if changed.get(x.name)}})
        choices.set_fault("key", None)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_area(
            "Paste the right answers: in order, or each after its question’s name",
            height=68,
            max_chars=100_000,
            placeholder="B D C A",
            **choices.bound("typed_key", choices.picks.get("typed_key", ""), paste),
        )
        st.button("Read the key")  # leaving the box sends its text
    if fault := choices.faults.get("key"):
        st.error(markdown(fault))
    given = {x.name: scale.answers.counts for scale in inspection.scales for x in scale.items}
    with st.container(horizontal=True):
        for item in items[:_MOST_PICKERS]:
            labels = list(given.get(item.name, ()))
            labels = in_natural_order(labels) or sorted(labels, key=key)
            own = right.get(item.name)
            own = next((x for x in labels if own and key(x) == key(own)), own)
            choices.pick(
                markdown(shortened(item.name, 50)),
                f"right-{hash(item.name)}",
                as_titles([*labels, *filter(None, [own])]),
                own,
                partial(pick, item.name),
                placeholder="None",
                width=100 if max(map(len, [item.name, *labels])) < 7 else 280,
            )
    keyed = (x for x in inspection.scales if any(item.name in right for item in x.items))
    if "blanks" in choices.picks or any(x.answers.blanks or x.missing.labels for x in keyed):
        shown = choices.bound("blanks", choices.picks.get("blanks", "missing"))
        label = "If somebody left a question blank"
        st.radio(label, _BLANKS, 0, _BLANKS.__getitem__, horizontal=True, help=_ON_BLANKS, **shown)


def _sums(inspection: Inspection, choices: Choices) -> None:
    names = [item.name for item in inspection.plan.used_items]
    lines: list[tuple[str, Sequence[str]]] = choices.picks.get("sum_lines", [])

    def store(new: Sequence[tuple[str, Sequence[str]]]) -> None:
        _store_sums(new, lines, choices)

    for k, (title, parts) in enumerate(lines):

        def rename(text: str, k: int = k) -> None:
            store(with_one(lines, k, (text.strip() or lines[k][0], lines[k][1])))

        def tick(ticked: list[str], k: int = k) -> None:
            store(with_one(lines, k, (lines[k][0], [x for x in names if x in ticked])))

        with st.container(horizontal=True, vertical_alignment="bottom"):
            bound = choices.bound(f"sum-name-{k}", title, rename)
            st.text_input("Name of the sum", max_chars=100, width=170, **bound)
            label, hint = "Its questions", "Choose two or more"
            choices.pick_several(label, f"sum-{k}", as_titles(names), parts, tick, placeholder=hint)
            others = [*lines[:k], *lines[k + 1 :]]
            st.button("Remove", choices.key(f"no-sum-{k}"), on_click=store, args=(others,))
        if len(parts) == 1:
            st.warning("A sum needs two questions or more. Until then it is left out.")
        problem = inspection.reading.problem or ""
        too_many = f"“{title}”" in problem and "cut points" in problem
        if too_many or title in choices.picks.get("typed_bands", ()):
            bands.boxes(choices, title)
    # A survey's other questions are no part of its test's total.
    right = choices.options.get("key", {})
    everything = [name for name in names if name in right] if len(right) > 1 else names
    with st.container(horizontal=True):
        if all(list(parts) != everything for _, parts in lines):
            total = [(_TOTAL, everything), *lines]
            st.button("Add up a total", icon=":material/functions:", on_click=store, args=(total,))
        if len(lines) < _MOST_SUBSCALES and len(names) > 2:
            subscale = [*lines, ("Subscale", [])]
            st.button("Add a subscale", icon=":material/add:", on_click=store, args=(subscale,))


def _store_sums(
    new: Sequence[tuple[str, Sequence[str]]],
    old: Sequence[tuple[str, Sequence[str]]],
    choices: Choices,
) -> None:
    """Store the sums, each under a name of its own. Bands follow a sum that is renamed."""
    lines: dict[str, Sequence[str]] = {}
    for title, parts in new:
        numbered = (title, *(f"{title} {k}" for k in range(2, len(new) + 2)))
        lines[next(x for x in numbered if x not in lines)] = parts
    before = [title for title, _ in old]
    renamed = dict(zip(before, lines, strict=True)) if len(old) == len(new) else as_titles(lines)
    for title in before:
        fault = choices.faults.get(f"bands {title}")
        choices.set_fault(f"bands {title}", None)
        if fault and title in renamed:
            choices.set_fault(f"bands {renamed[title]}", fault)
    follow = {x: _renamed(choices.picks.get(x, {}), renamed) for x in ("bands", "typed_bands")}
    choices.set({"sum_lines": list(lines.items()), **{x: own or None for x, own in follow.items()}})


def follow_items(names: Mapping[str, str], choices: Choices) -> None:
    """Keep the key and the sums with questions that are renamed. ``names`` lacks unticked ones."""
    lines = choices.picks.get("sum_lines", [])
    choices.set(
        {
            "key": _renamed(choices.picks.get("key", {}), names),
            "sum_lines": [(title, [names[x] for x in own if x in names]) for title, own in lines],
        }
    )


def _renamed(picks: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    return {names[old]: value for old, value in picks.items() if old in names}
