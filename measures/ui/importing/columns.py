"""Step 3: which columns hold the answers, the subject, the group and a survey's design."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.wording import quoted
from measures.reading.inspection import ColumnChoices, Inspection
from measures.reading.labels.names import stems
from measures.reading.labels.words import looks_like_a_survey
from measures.ui.importing.arranging import two_abreast
from measures.ui.importing.choices import Choices, as_titles, with_one

_REPEATED = {"first": "Take the first", "last": "Take the last"}
_BY_TIME = "By the form’s timestamp if it has one. Otherwise the last is the one in the lowest row."
_KINDS = {
    "counts": "Counts: a row with 3 stands for three subjects who were all observed",
    "sampling": "Sampling weights: each row is one subject, who represents others",
}
_DESIGN = {"weight": "Weight", "strata": "Strata", "cluster": "Clusters, such as schools"}
_OPTIONAL_ID = "The subject’s id, if somebody may have more than one row"
_SEARCH = "Type part of a name, a question or a value"


def step(inspection: Inspection, choices: Choices) -> None:
    layout = inspection.settled.get("layout")
    many = _many_questions(inspection, choices)
    if len(inspection.sources) > 1:
        _one_file_an_occasion(inspection, choices)
    elif layout == "occasions":
        _long(inspection, choices)
    elif many and not inspection.settled.get("item"):
        _occasions(inspection, choices)
        _subject(_OPTIONAL_ID, inspection, choices)
    else:
        _side_by_side(inspection, choices)
    left, right = st.columns(2)
    with left:
        _column("One table for each", "group", inspection, choices, placeholder="No groups")
    with right:
        if layout == "frequencies":
            _column("Count", "weight", inspection, choices)
        elif layout == "occasions" or "subject" in inspection.settled:
            label = "If a subject answered twice, differently"
            shown = choices.picks.get("repeated")
            choices.pick(label, "repeated", _REPEATED, shown, placeholder="Tell me", help=_BY_TIME)
    _design(inspection, choices)


def _many_questions(inspection: Inspection, choices: Choices) -> bool:
    """Draw the switch for a whole questionnaire, and return whether it is on."""
    many = "items" in choices.picks
    if many or len(inspection.column_titles) > 2:
        st.toggle(
            "Many questions at once",
            **choices.bound(
                "many", many, lambda on: choices.change("items", "all" if on else None)
            ),
        )
    if many and len(inspection.sources) == 1:
        label = "If the questions lie one under another: the column that says which a row is about"
        _column(label, "item", inspection, choices, placeholder="Each has columns of its own")
    return many


def _column(label: str, name: str, inspection: Inspection, choices: Choices, **style: Any) -> None:
    choices.pick(label, name, inspection.column_titles, inspection.settled.get(name), **style)


def _pair(inspection: Inspection) -> list[str]:
    return [inspection.settled[name] for name in ("rows", "columns") if name in inspection.settled]


def _likely_first(names: Sequence[str], titles: Mapping[str, str]) -> dict[str, str]:
    return {name: titles[name] for name in (*names, *titles)}


def _side_by_side(inspection: Inspection, choices: Choices) -> None:
    titles, settled = inspection.column_titles, inspection.settled
    waves = choices.picks.get("waves")
    if waves is None:
        _column("Row variable: the first answer", "rows", inspection, choices, placeholder=_SEARCH)
        label = "Column variable: the second answer"
        _column(label, "columns", inspection, choices, placeholder=_SEARCH)
    else:
        choices.pick_several("Waves or raters, from first to last", "waves", titles, waves)
    if len(titles) > 2 and "items" not in choices.picks:
        start = _pair(inspection)
        st.toggle(
            "More than two waves or raters",
            **choices.bound(
                "many-waves",
                waves is not None,
                lambda many: choices.change("waves", start if many else None),
            ),
        )
    if len(titles) > 2 and settled.get("layout") != "frequencies":
        _subject(_OPTIONAL_ID, inspection, choices)


def _subject(label: str, inspection: Inspection, choices: Choices) -> None:
    choices.pick_several(
        label, "subject", inspection.column_titles, _id_columns(inspection, choices, 0)
    )


def _long(inspection: Inspection, choices: Choices) -> None:
    _subject("Subject: the column, or the columns, of the id", inspection, choices)
    _column("Occasion", "occasion", inspection, choices, placeholder=_SEARCH)
    if "items" not in choices.picks or inspection.settled.get("item"):
        _column("Answer", "answer", inspection, choices, placeholder=_SEARCH)
    _occasions(inspection, choices)


def _occasions(inspection: Inspection, choices: Choices) -> None:
    occasions = inspection.reading.occasions
    if len(occasions) < 3 and "waves" not in choices.picks:
        return
    everything = (
        list(occasions) if len(inspection.sources) > 1 and "items" not in choices.picks else []
    )
    choices.pick_several(
        "The occasions to compare, from first to last",
        "waves",
        as_titles(occasions),
        choices.picks.get("waves", _pair(inspection) or everything),
        placeholder="Choose two" if "items" in choices.picks else "Choose two or more",
    )


def _id_columns(inspection: Inspection, choices: Choices, place: int) -> list[str]:
    """The columns of one source's id, as the user picked them or else as the reader guessed."""
    ids = choices.picks.get("subject", inspection.settled.get("subject", []))
    if isinstance(ids, str):
        return [ids]
    return list(ids[place] if ids and isinstance(ids[0], list) else ids)


def _one_file_an_occasion(inspection: Inspection, choices: Choices) -> None:
    files = {x.title: x.columns for x in inspection.sources if x.columns}
    if files and "items" not in choices.picks:
        _answer_in_each(files, inspection, choices)
    if files:
        _id_in_each(files, inspection, choices)
    _occasions(inspection, choices)


def _counterpart(name: str | None, columns: ColumnChoices) -> str | None:
    """The same question in another file, if its name says which that is."""
    if name is None:
        return None
    own = stems(name)
    alike = (other for other in columns.records.names if stems(other) & own)
    return columns.records.find(name) or next(alike, None)


def _answer_in_each(
    files: Mapping[str, ColumnChoices], inspection: Inspection, choices: Choices
) -> None:
    answer = choices.picks.get("answer", inspection.settled.get("answer"))
    answers = answer if isinstance(answer, list) else [answer] * len(files)
    _, *later = files.values()

    def store(place: int, name: str | None) -> None:
        each = with_one(answers, place, name)
        if place == 0:  # the others follow the first, until they are chosen themselves
            each = [name, *(_counterpart(name, columns) for columns in later)]
        choices.change("answer", each)

    for k, (title, columns) in enumerate(files.items()):
        label, keep = markdown(f"The answer in {quoted(title)}"), partial(store, k)
        choices.pick(label, f"answer-{k}", columns.titles, answers[k], keep, placeholder=_SEARCH)


def _id_in_each(
    files: Mapping[str, ColumnChoices], inspection: Inspection, choices: Choices
) -> None:
    ids = [_id_columns(inspection, choices, k) for k in range(len(files))]
    _, *later = files.values()

    def store(place: int, names: list[str]) -> None:
        each = with_one(ids, place, names)
        if place == 0:
            for k, columns in enumerate(later, 1):
                same = [_counterpart(name, columns) for name in names]
                if all(same):
                    each[k] = [name for name in same if name]
        choices.change("subject", each)

    places = two_abreast()
    for k, (title, columns) in enumerate(files.items()):
        with next(places):
            label = markdown(f"The subject’s id in {quoted(title)}")
            choices.pick_several(label, f"id-{k}", columns.titles, ids[k], partial(store, k))


def _design(inspection: Inspection, choices: Choices) -> None:
    """The boxes for a survey's design. They are shown at once if the file has likely columns."""
    titles, reading = inspection.column_titles, inspection.reading
    if len(titles) < 3:
        return
    likely = {
        role: [name for x in inspection.sources if x.columns for name in x.columns.likely[role]]
        for role in _DESIGN
    }
    roles = [x for x in _DESIGN if not (x == "weight" and reading.layout == "frequencies")]
    in_use = any(inspection.settled.get(role) for role in roles)
    wanted = in_use or choices.picks.get("survey", looks_like_a_survey(likely))
    shown = choices.bound("survey", wanted)
    if not st.toggle("A survey’s weights, strata or clusters", disabled=in_use, **shown):
        return

    def store_weight(name: str | None) -> None:
        """With none chosen, one that the file declares is not used either."""
        choices.change("weight", name or False)

    for role, place in zip(roles, st.columns(len(roles)), strict=True):
        with place:
            choices.pick(
                _DESIGN[role],
                role,
                _likely_first(likely[role], titles),
                inspection.settled.get(role),
                store_weight if role == "weight" else None,
                placeholder=f"Perhaps {likely[role][0]}" if likely[role] else "None",
            )


def ask_weight_kind(inspection: Inspection, choices: Choices) -> bool:
    """Ask what whole weights stand for, and return whether that is settled."""
    reading = inspection.reading
    if reading.weight and (reading.weight_kind is None or "weight_kind" in choices.picks):
        st.radio(
            markdown(f"What does {quoted(reading.weight)} hold? The errors depend on it."),
            list(_KINDS),
            None,
            _KINDS.__getitem__,
            **choices.bound("weight_kind", choices.picks.get("weight_kind")),
        )
    return not reading.weight or reading.weight_kind is not None
