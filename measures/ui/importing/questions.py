"""Why there is no table yet, and the suggestions that would give a sensible one."""

from collections.abc import Sequence

import streamlit as st

from measures.presentation.markup import markdown
from measures.presentation.sections.reading import corner, subjects, summary
from measures.presentation.wording import quoted
from measures.reading import Candidate, Reading
from measures.reading.checks import merges
from measures.reading.inspection import Inspection
from measures.reading.keywords import parse
from measures.reading.labels.ordering import in_natural_order
from measures.reading.recipe import steps_of
from measures.ui.importing import bands
from measures.ui.importing.arranging import two_abreast
from measures.ui.importing.choices import Choices
from measures.ui.shared.draw import plain_sheet

_MOST_PAIRED = 24  # labels
_NEEDED = "Say in the steps below which rows and columns to use."


def show(inspection: Inspection, choices: Choices, all_offered: bool) -> bool:
    """Draw the problem or question, and return whether one click answers it.

    ``all_offered`` says that a button for the whole questionnaire stands above.
    """
    reading = inspection.reading
    if reading.tables:
        return False
    if (
        reading.question is None
        and inspection.scores
        and bands.are_needed(inspection.scores, choices)
    ):
        st.info(
            f"These are measurements, with {len(inspection.scores.values):,} different values. "
            "Under **Answers**, below, give cut points that put them into bands."
        )
    elif reading.question is None:
        st.error(markdown(reading.problem or ""))
    # A choice without a layout answers a direct question, and may lead on to the next one.
    answers = [x for x in reading.candidates if "layout" not in x.options]
    answers = [x for x in answers if x.sensible or not x.tables]
    guesses = [x for x in reading.candidates if "layout" in x.options and not x.doubted]
    # One that only leads to a further question is less use than reading all the questions.
    guesses = [x for x in guesses if x.tables or not all_offered]
    direct = bool(answers and reading.question and not guesses)
    if reading.question and not (all_offered and guesses):
        st.warning(markdown(reading.question if direct else f"{reading.question} {_NEEDED}"))
    _answers(answers, choices)
    if direct:
        _pair_labels(inspection, choices)
    if guesses:
        st.markdown("Or take one question:" if all_offered else "Or start from one of these:")
        _guesses(guesses, reading, choices)
    if doubted := next((x for x in reading.candidates if _insists(x, reading)), None):
        _button("I have checked: read it this way all the same", None, doubted, choices)
    return direct


def _answers(candidates: Sequence[Candidate], choices: Choices) -> None:
    places = two_abreast()
    for k, candidate in enumerate(candidates):
        with next(places).container(border=True):
            _button(markdown(candidate.title), f"candidate-{k}", candidate, choices)
            if candidate.tables:
                st.caption(markdown(summary(candidate.tables)))
            if candidate.tables and not candidate.tables[0].item:  # it may be on another scale
                plain_sheet(corner(candidate.tables[0]))


def _pair_labels(inspection: Inspection, choices: Choices) -> None:
    """Let the user say which labels are the same, if each side has some that the other lacks."""
    candidates = inspection.reading.candidates
    for scale in inspection.scales:
        same, counts = scale.chosen.same, scale.answers.counts
        open_labels = [x for x in counts if x not in (*same, *same.values(), *scale.missing.labels)]
        rows = [x for x in open_labels if not any(counts[x][1:])]
        columns = [x for x in open_labels if not counts[x][0]]
        rows, columns = (in_natural_order(side) or side for side in (rows, columns))
        if rows and columns and not scale.missing.question:
            break
    else:
        return
    offered: dict[str, str] = next(
        (x.options["same"] for x in candidates if "same" in x.options), {}
    )
    likely = {**offered, **{new: old for old, new in offered.items()}}
    own = choices.of_scale(scale, len(inspection.scales))
    with st.expander("Pair the labels yourself", expanded=not offered):
        with st.container(horizontal=True):
            partners = {
                column: st.selectbox(
                    markdown(f"{quoted(column)} is the same as"),
                    rows,
                    rows.index(likely[column]) if likely.get(column) in rows else None,
                    key=own.key(f"partner-{hash((column, *rows))}"),
                    placeholder="Nothing",
                    width=220,
                )
                for column in columns[:_MOST_PAIRED]
            }
        paired = {column: row for column, row in partners.items() if row}
        alone = [x for x in (*rows, *columns) if x not in (*paired, *paired.values())]
        options = {"same": {**same, **dict(merges(paired))}, "keep": [*scale.chosen.keep, *alone]}
        st.button("Pair these labels", on_click=own.take, args=(options,), disabled=not paired)


def _guesses(candidates: Sequence[Candidate], reading: Reading, choices: Choices) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        for k, candidate in enumerate(candidates):
            size = f" ({subjects(candidate.tables)})" if candidate.tables else ""
            title = _difference(candidate, reading) + size
            _button(markdown(title), f"guess-{k}", candidate, choices)


def _button(title: str, key: str | None, candidate: Candidate, choices: Choices) -> None:
    st.button(title, key, on_click=choices.take, args=(candidate.options,))


def _difference(candidate: Candidate, reading: Reading) -> str:
    """Its title, without what the form already says."""
    own = {k: x for k, x in candidate.options.items() if x != getattr(reading, k, None)}
    if own.keys() & {"layout", "waves"} or not (words := steps_of(parse(own)).columns):
        return candidate.title
    return words[0].upper() + words[1:]


def _insists(candidate: Candidate, reading: Reading) -> bool:
    """Whether it is the reading on the form, which the reader doubts."""
    if not candidate.doubted or "layout" not in candidate.options:
        return False
    return all(getattr(reading, name, None) == x for name, x in candidate.options.items())
