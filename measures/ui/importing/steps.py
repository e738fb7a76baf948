"""The steps by which a user says what their data are. One that is settled folds to a line."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from measures.presentation.markup import markdown
from measures.presentation.wording import listed, quoted
from measures.reading.inspection import Inspection
from measures.reading.labels.spelling import shortened
from measures.table.values import is_score
from measures.ui.importing import answers, bands, columns, ids, items, rows, scoring, shape
from measures.ui.importing.choices import Choices

_LONGEST_LINE = 150


class _Step(NamedTuple):
    """``line`` says what is chosen while the step is folded. One that is ``needed`` opens."""

    name: str
    line: str
    draw: Callable[[Inspection, Choices], None]
    needed: bool


def show(inspection: Inspection, choices: Choices, stuck: bool) -> None:
    """Draw the steps. ``stuck`` says that there is no table, and no question for one click."""
    reading, told = inspection.reading, inspection.steps
    has_columns = all(source.columns for source in inspection.sources)
    # Cut points, a key or a sum are put right in their own steps, and the others can stay folded.
    cutting = bands.are_needed(inspection.scores, choices) or "bands" in choices.picks
    scored = bool(choices.picks.get("is_test") or choices.picks.get("sum_lines"))
    stuck = stuck and not (inspection.scores and cutting) and not (inspection.scales and scored)
    # With a good guess at hand, only the columns are left to choose.
    lost = stuck and not any(candidate.sensible for candidate in reading.candidates)
    several_sheets = any(len(source.sheets) > 1 for source in inspection.sources)
    steps = [_Step("Shape", told.shape, shape.step, lost or several_sheets)]
    if has_columns:
        steps.append(_Step("Rows", _rows_line(inspection), rows.step, lost))
        steps.append(_Step("Columns", told.columns, columns.step, stuck))
    if inspection.items and (inspection.items.entries or len(inspection.items.sides) == 2):
        steps.append(
            _Step("Questions", items.summary_line(inspection.items, choices), items.step, True)
        )
    if inspection.scales or inspection.scores or (cutting and not inspection.items):
        needed = stuck or cutting or bool(inspection.scores)
        steps.append(_Step("Answers", _answers_line(inspection), answers.step, needed))
    if inspection.items and inspection.plan.used_items:
        steps.append(_Step("Scoring", scoring.summary_line(choices), scoring.step, scored))
    folded = choices.picks.get("folded", 0)  # how often all the steps were closed again
    with st.container(gap="xsmall", key="steps"):
        for number, step in enumerate(steps, 1):
            line = markdown(shortened(step.line or "not settled", _LONGEST_LINE))
            key = choices.key(f"step-{step.name}-{folded}")
            with _fold(f"**{number} {step.name}** · {line}", key, step.needed):
                step.draw(inspection, choices)
        lone = sum(side.number for side in inspection.unmatched)
        if lone or "same_subject" in choices.options:
            title = f"**Unmatched ids** · {f'{lone:,}' if lone else 'none'} with no partner"
            with _fold(title, choices.key("step-ids"), needed=False):
                ids.step(inspection, choices)


def _fold(title: str, key: str, needed: bool) -> DeltaGenerator:
    """An expander that opens when it comes to be needed, and then stays as the user leaves it."""
    was_needed, times = st.session_state.get(f"{key}-needed", (False, 0))
    if needed and not was_needed:
        times += 1
    st.session_state[f"{key}-needed"] = needed, times
    # The browser remembers by its key whether it is open, so a new key opens it afresh.
    return st.expander(title, expanded=times > 0, key=f"{key}-{times}")


def _rows_line(inspection: Inspection) -> str:
    sizes = [source.preview.size or 0 for source in inspection.sources if source.preview]
    kept = [
        size if x.kept is None else x.kept
        for x, size in zip(inspection.sources, sizes, strict=False)
    ]
    if sum(kept) == sum(sizes):
        return f"all {sum(sizes):,}"
    why = inspection.steps.rows if "where" in inspection.settled else "without previews and spam"
    return f"{sum(kept):,} of {sum(sizes):,}, {why}"


def _answers_line(inspection: Inspection) -> str:
    scales = inspection.scales
    if not inspection.reading.tables:
        return ""
    if len(scales) > 1:
        return f"{len(scales)} scales"
    table = answers.asked_table(scales[0], inspection)
    if table is None:
        line = "marked as wrong or right"
    elif is_score(table):
        line = f"scores from {table.labels[0]} to {table.labels[-1]}"
    else:
        line = f"{', '.join(table.labels)} ({'in that order' if table.ordered else 'no order'})"
    if scales[0].missing.labels:
        line += f"; {listed(map(quoted, scales[0].missing.labels), 4)} as no answer"
    return line
