"""The guesses behind a table that would change the result, as questions above its button."""

from collections.abc import Sequence

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording import listed, quoted
from measures.presentation.wording.items import some_named
from measures.reading.count.tables import SharedScale
from measures.reading.inspection import Inspection
from measures.reading.labels.spelling import shortened
from measures.reading.questions import Assumption
from measures.ui.importing.answers import asked_table
from measures.ui.importing.choices import Choices

_MOST_AT_ONCE = 3  # the others follow as these are answered
_MOST_TO_CLICK = 12  # categories: more are put in order under Answers


def show(inspection: Inspection, choices: Choices) -> None:
    confirmed = choices.picks.get("confirmed", [])
    unanswered = [x for x in inspection.reading.assumptions if x.change.title not in confirmed]
    for number, assumption in enumerate(unanswered[:_MOST_AT_ONCE]):
        _ask(assumption, number, confirmed, choices)
    scales = inspection.scales
    for scale in scales:  # one at a time, since it may take several clicks
        own = choices.of_scale(scale, len(scales))
        table = asked_table(scale, inspection)
        if table and scale.key in inspection.unconfirmed:
            _ask_order(table.labels, scale if scales[1:] else None, own, bool(inspection.items))
            return


def _ask(assumption: Assumption, number: int, confirmed: list[str], choices: Choices) -> None:
    question, as_read, change = assumption
    with st.container(horizontal=True, vertical_alignment="center", key=f"asking-{number}"):
        st.markdown(f"**{markdown(question)}**", width="content")
        agreeing = {"confirmed": [*confirmed, change.title]}
        key = choices.key(f"assumed-{hash(change.title)}")
        st.button(markdown(as_read), key, on_click=choices.set, args=(agreeing,))
        st.button(markdown(change.title), on_click=choices.take, args=(change.options,))


def _ask_order(
    labels: Sequence[str], scale: SharedScale | None, choices: Choices, of_items: bool
) -> None:
    first = [label for label in choices.picks.get("first_in_order", []) if label in labels]
    rest = [label for label in labels if label not in first]
    whose = f" They answer {some_named((x.name for x in scale.items), 2)}." if scale else ""

    def answer(title: str, changes: dict[str, object]) -> None:
        st.button(title, choices.key(title), on_click=choices.set, args=(changes,))

    with st.container(gap="xsmall", key="asking-order"):
        with st.container(horizontal=True, vertical_alignment="center"):
            shown = markdown(f"{listed(map(quoted, labels), 8)}.{whose}")
            st.markdown(f"**Do these have an order?** {shown}", width="content")
            answer("No order", {"ordered": False, "first_in_order": None})
            answer("Yes, as listed", {"ordered": True, "first_in_order": None})
            if of_items and not (for_all := Choices(choices.identity)).picks.get("is_test"):
                st.button("No: one is right", on_click=for_all.set, args=({"is_test": True},))
        if len(labels) > _MOST_TO_CLICK:
            return
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            so_far = f"So far {listed(map(quoted, first), 12)}. Next:" if first else ""
            st.markdown(markdown(so_far or "Or click them from first to last:"), width="content")
            for label in rest:
                chosen = [*first, label]
                # Half an order is not applied: the table would claim what nobody has said.
                whole = [*chosen, *(x for x in rest if x != label)] if len(rest) < 3 else None
                st.button(
                    markdown(shortened(label, 40)),
                    choices.key(f"next-{labels.index(label)}"),
                    on_click=choices.set,
                    args=({"first_in_order": whole or chosen, "order": whole},),
                )
