"""What each answer on a scale counts in a sum."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from measures.errors import TableError
from measures.reading.count.tables import CategoryOrder, SharedScale
from measures.reading.labels.codes import codes_apart
from measures.reading.labels.scales import LONGEST_SCALE, two_sided_steps
from measures.reading.labels.spelling import key, loose_key, quoted
from measures.reading.labels.words import says_no_answer
from measures.reading.questions import Assumption, Choice, Question
from measures.table.values import numbers_in

# The usual forms of one-sided scales. Each has shorter forms in use too, so a gap is a question.
_USUAL = (
    ("Never", "Rarely", "Sometimes", "Often", "Always"),
    ("Never", "Seldom", "Sometimes", "Often", "Always"),
    ("Never", "Almost never", "Sometimes", "Fairly often", "Very often"),
    ("Poor", "Fair", "Good", "Very good", "Excellent"),
    ("Very poor", "Poor", "Fair", "Good", "Very good"),
    ("None", "Mild", "Moderate", "Severe", "Very severe"),
    ("Not at all", "Slightly", "Moderately", "Very", "Extremely"),
    ("Not at all", "A little", "Moderately", "Quite a bit", "Extremely"),
    ("Very low", "Low", "Medium", "High", "Very high"),
)


class Points(NamedTuple):
    """Each label's value, and the values at the ends of the scale, between which it is turned."""

    values: Mapping[str, float]
    ends: tuple[float, float]
    notes: Sequence[str] = ()
    assumptions: Sequence[Assumption] = ()


def points_on(scale: SharedScale, order: CategoryOrder) -> Points:
    """Value the labels: as the numbers that they are, or by their places on the whole scale."""
    labels, names = order.labels, quoted(item.name for item in scale.items)
    if scale.about.score == "banded":
        raise TableError(f"{names} was cut into bands, and bands cannot be added up.")
    if scale.labels:  # wrong and right
        return Points(dict(zip(labels, (0.0, 1.0), strict=True)), (0, 1))
    if aside := list(filter(says_no_answer, labels)):
        raise Question(
            f"{quoted(aside)} has no place on the scale of {names}, so it cannot be added up.",
            [Choice("Count it as no answer", {"missing": [*scale.missing.labels, *aside]})],
        )
    if not (not order.guessed if scale.chosen.ordered is None else scale.chosen.ordered):
        raise TableError(
            f"The answers to {names} have no order, so they cannot be added up. For a test, give "
            "the right answers. For a scale, give its order."
        )
    if (numbers := numbers_in(labels)) is not None:
        values = dict(zip(labels, numbers.tolist(), strict=True))
        return Points(values, (numbers.min(), numbers.max()))
    steps, assumptions = _all_steps(labels, scale)
    values = {label: steps.index(label) + 1.0 for label in labels}
    listed = ", ".join(f"{quoted([label])} {value:g}" for label, value in values.items())
    unused = ", which allows for steps that nobody chose" if len(steps) > len(labels) else ""
    return Points(values, (1, len(steps)), [f"The answers count {listed}{unused}."], assumptions)


def _all_steps(labels: list[str], scale: SharedScale) -> tuple[list[str], list[Assumption]]:
    """List the scale's steps with those that nobody chose, which may have no name."""
    if scale.chosen.order:
        return labels, []
    if steps := _by_codes(labels, scale) or _by_numbers(labels):
        return steps, []
    if two_sided := two_sided_steps(labels):
        return _mirrored(labels, *two_sided)
    _ask_about_gaps(labels)
    return labels, []


def _by_codes(labels: list[str], scale: SharedScale) -> list[str]:
    """Follow the file's value labels, which name the unused steps too."""
    renamed = {key(old): new for old, new in scale.chosen.same.items()}
    declared = scale.answers.codes
    apart = [x for own in codes_apart(list(declared), declared) for x in own]
    codes = {
        renamed.get(key(label), label): code
        for label, code in declared.items()
        if key(label) not in scale.missing.keys and not says_no_answer(label)
        if label in labels or label not in apart
    }
    if codes and all(code % 1 == 0.5 for code in codes.values()):  # places in a pandas Categorical
        return _at_places({label: int(code) for label, code in codes.items()}, labels)
    steps = sorted(codes, key=codes.__getitem__)
    used = [label for label in steps if label in labels]
    if used == labels:
        return steps
    return steps[::-1] if used == labels[::-1] else []


def _by_numbers(labels: list[str]) -> list[str]:
    """Follow the numbers in labels such as “1 = poor” and “Grade 3”."""
    found = {label: re.findall(r"\d+", label) for label in labels}
    if any(len(own) != 1 or len(own[0]) > 2 for own in found.values()):
        return []
    numbers = {label: int(own[0]) for label, own in found.items()}
    first = min(1, *numbers.values())
    if max(numbers.values()) >= LONGEST_SCALE:
        return []
    return _at_places({label: number - first for label, number in numbers.items()}, labels)


def _at_places(places: Mapping[str, int], labels: list[str]) -> list[str]:
    """Lay the labels out at their places from 0, if those rise or fall in their order."""
    steps = [""] * (max(places.values()) + 1)
    for label, place in places.items():
        steps[place] = label
    used = [label for label in steps if label in labels]
    if used == labels:
        return steps
    return steps[::-1] if used == labels[::-1] else []


def _mirrored(
    labels: list[str], steps: list[str], middle: int
) -> tuple[list[str], list[Assumption]]:
    """Take each step of a two-sided scale to have its opposite, and ask about the middle."""
    steps = steps if [x for x in steps if x in labels] == labels else steps[::-1]
    assumptions = []
    if unused := [step for step in steps if step not in labels]:
        assumptions.append(
            Assumption(
                f"Nobody chose {quoted(unused)}. Is that a step of the scale that is added up?",
                "Yes",
                Choice("No, the scale has only the steps that were chosen", {"order": labels}),
            )
        )
    if len(steps) % 2 == 0:
        with_middle = [*steps[:middle], "Neutral", *steps[middle:]]
        assumptions.append(
            Assumption(
                "Does the scale that is added up have a middle step that nobody chose?",
                "No",
                Choice("Yes, it has a middle step", {"order": with_middle}),
            )
        )
    return steps, assumptions


def _ask_about_gaps(labels: list[str]) -> None:
    """Ask if the labels skip a step of a usual scale, since that changes what they count."""
    spelling = {loose_key(label): label for label in labels}
    forms = [[spelling.get(loose_key(step), step) for step in form] for form in _USUAL]
    gapped = []
    for form in (x for x in forms if set(labels) <= set(x)):
        places = list(map(form.index, labels))
        if all(abs(b - a) == 1 for a, b in pairwise(places)):
            return
        gapped.append(form[: max(places) + 1][:: 1 if places[0] < places[-1] else -1])
    if gapped and len(labels) > 2:
        unused = quoted(step for step in gapped[0] if step not in labels)
        raise Question(
            f"Nobody chose {unused}. If it is a step of the scale, those after it count more in a "
            "sum.",
            [
                Choice(f"The scale has {unused}", {"order": gapped[0]}),
                Choice("It has only the steps that were chosen", {"order": labels}),
            ],
        )
