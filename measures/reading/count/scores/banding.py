"""Cutting an item's numbers into bands, with nothing but numbers let in unasked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from measures.errors import TableError
from measures.reading.count.answers import Answers, NoAnswer, codes_question, missing_keys
from measures.reading.count.sample import Sample
from measures.reading.count.scores.measurements import Measurements
from measures.reading.count.tables import SharedScale
from measures.reading.formats.columns import Codes
from measures.reading.labels.codes import codes_among_scores
from measures.reading.labels.spelling import key, quoted
from measures.reading.plan import Item, Scale
from measures.reading.questions import Choice, Question
from measures.reading.relations import may_be_ids
from measures.result import Floats
from measures.table.about import About
from measures.table.bands import Bands, spelt
from measures.table.values import number_in

BANDED = About(score="banded")
_LAST_DIGIT = 1e-14  # by this share of itself, a computed value may miss the cut that it is on
_MOST_TEXTS = 20  # with more, the column is not one of numbers with a few slips
_LIMIT = re.compile(r"(<=|>=|[<>≤≥]) ?(.+)")


def cut_into_bands(item: Item, sample: Sample, bands: Bands) -> SharedScale:
    """Put each answer's band in the sample in its place, and return the scale of the bands."""
    plan = sample.plan
    own = {x: choice for x, choice in plan.scales.get(item.name, {}).items() if x != "items"}
    chosen = replace(plan.scale, **own)
    if chosen.order and not plan.questionnaire:
        raise TableError("Bands run from the lowest to the highest. Leave out the order.")
    measured = Measurements.of(item, sample, chosen)
    _refuse_other_columns(measured, plan.answer_columns(item))
    values, counts = measured.distribution
    absent = missing_keys(measured.texts, chosen)
    marks = [text for text in measured.texts if key(text) in absent]
    codes = [x for x in chosen.missing or () if _value(x) in values]
    limits = _place_limits(
        [x for x in measured.texts if x not in marks], marks + codes, bands, chosen
    )
    dropped = list(map(_value, codes))
    real = ~np.isin(values, dropped)
    kept = set(map(_value, chosen.keep))
    if likely := [x for x in codes_among_scores(values[real], counts[real]) if x not in kept]:
        raise codes_question(list(map(spelt, likely)), marks + codes, chosen)

    labels = bands.labels(whole=not (values[real] % 1).any() and not limits)
    waves = []
    for wave, numbers in zip(measured.waves, measured.numbers, strict=True):
        places = places_in(bands, numbers)
        places[np.isin(numbers, dropped)] = -1
        for text, place in limits.items():
            places[wave.answers.where(lambda x, text=text: key(x) == key(text))] = place  # type: ignore[misc]
        waves.append(wave.with_answers(places, labels))
    sample.recoded[item.name] = waves
    notes = [*measured.notes, bands.note, *_notes(marks + codes, limits, labels, chosen)]
    answers = Answers.of({wave.name: wave.answers for wave in waves})
    answers = replace(answers, aliases={key(old): old for old in chosen.same})
    missing = NoAnswer(frozenset({""}), marks + codes, notes)
    return SharedScale(
        [item], answers, Scale(ordered=chosen.ordered), missing, item.name, labels, BANDED
    )


def places_in(bands: Bands, numbers: Floats) -> Codes:
    """Give each number's band, and −1 for NaN."""
    places = np.zeros(len(numbers), dtype=np.int8)
    for cut in bands.cuts:
        room = _LAST_DIGIT * abs(cut)
        places += numbers >= cut - room
        # Stata and SAS may hold 5.6 in four bytes, as 5.5999999.
        if not cut.is_integer() and (stored := float(np.float32(cut))) < cut - 2 * room:
            places += (numbers > stored - room) & (numbers < stored + room)
    places[np.isnan(numbers)] = -1
    return places


def _value(text: str) -> float:
    number = number_in(text)
    return np.nan if number is None else number


def _refuse_other_columns(measured: Measurements, names: Sequence[str]) -> None:
    """Refuse words, and ids, which are numbers too."""
    values, _ = measured.distribution
    if len(measured.texts) > _MOST_TEXTS or not len(values):
        held = f"such as {quoted(list(measured.texts)[:3])}" if measured.texts else "or blanks"
        where = quoted(dict.fromkeys(names))
        raise TableError(
            f"Only numbers can be cut into bands, and the answers in {where} are text, "
            f"{held}. Choose other columns, or leave out the bands."
        )
    for name, wave in zip([*names] * len(measured.waves), measured.waves, strict=False):
        if may_be_ids(name, wave.answers):
            raise TableError(
                f"The column {quoted([name])} looks like an id, which cannot be cut into bands. "
                "Choose the columns that hold the scores."
            )


def _place_limits(
    texts: Sequence[str], marks: Sequence[str], bands: Bands, chosen: Scale
) -> dict[str, int]:
    """Give the band of each kept limit, such as “<0.5”. Any other text is a question."""
    places = {text: place for text in texts if (place := _band_of_limit(text, bands)) is not None}
    kept = set(map(key, chosen.keep))
    unsettled = [text for text in texts if not (text in places and key(text) in kept)]
    if not unsettled:
        return places
    limits = [text for text in unsettled if text in places]
    asked = limits or unsettled  # limits first, so that they need not share the others' fate
    choices = [Choice(f"Count {quoted(asked)} as no answer", {"missing": [*marks, *asked]})]
    remedy = "Correct the file, or leave those answers out."
    if limits:
        title = f"Put {quoted(limits)} in the band at that end"
        choices.insert(0, Choice(title, {"keep": [*chosen.keep, *limits]}))
        remedy = "A limit that lies within the first or the last band can go there."
    verb = "is" if len(asked) == 1 else "are"
    raise Question(f"Among the numbers there {verb} {quoted(asked)}. {remedy}", choices)


def _band_of_limit(text: str, bands: Bands) -> int | None:
    """Return the first or the last band, if all that the text allows lies in it."""
    if not (limit := _LIMIT.fullmatch(text)):
        return None
    sign, bound = limit[1], _value(limit[2])
    if sign in (">", ">=", "≥"):
        return len(bands.cuts) if bound >= bands.cuts[-1] else None
    return 0 if bound < bands.cuts[0] or (sign == "<" and bound == bands.cuts[0]) else None


def _notes(
    marks: Sequence[str], limits: Mapping[str, int], labels: Sequence[str], chosen: Scale
) -> list[str]:
    notes = [f"{quoted([x])} was put in {quoted([labels[k]])}." for x, k in limits.items()]
    if marks:
        notes.append(f"Read as missing, not as a value: {quoted(marks)}.")
    return notes + [f"{quoted([x])} was read as {quoted([y])}." for x, y in chosen.same.items()]
