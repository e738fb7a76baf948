"""Marking a test's answers as wrong or right, by its key."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from measures.errors import TableError
from measures.reading.count.answers import Answers, NoAnswer, no_answer
from measures.reading.count.sample import Sample, Wave
from measures.reading.count.tables import SharedScale
from measures.reading.formats.columns import Codes, Mask
from measures.reading.labels.spelling import key, matcher, quoted
from measures.reading.plan import Item, Scale
from measures.reading.questions import Choice, Question, error_in
from measures.table.about import About
from measures.table.values import number_in

MARKS = ("Wrong", "Right")
LEARNING = About(down="unlearnt it", up="learnt it")


def mark(sample: Sample, scales: Sequence[SharedScale]) -> list[SharedScale]:
    """Put marks in the sample in place of the keyed items' answers, and return the scales then.

    Each keyed item has one of its own, for the notes that are about it alone.
    """
    right = sample.plan.key
    scales = [_with_right_answers_kept(scale, sample) for scale in scales]
    present = _present(sample, scales) if sample.plan.blanks == "wrong" else None
    marked = []
    for scale in scales:
        keyed = [item for item in scale.items if item.name in right]
        if keyed and scale.missing.question:  # the driver asks it
            return [scale]
        if rest := [item for item in scale.items if item.name not in right]:
            unmarked = f"No right answer was given for {quoted(x.name for x in rest)}."
            notes = [*scale.missing.notes, *([unmarked] if keyed else [])]
            marked.append(scale._replace(items=rest, missing=scale.missing._replace(notes=notes)))
        for item in keyed:
            try:
                marked.append(_mark_item(item, scale, sample, present))
            except TableError as error:
                raise error_in(item.name, error) from None
    return marked


def _with_right_answers_kept(scale: SharedScale, sample: Sample) -> SharedScale:
    """Keep a right answer such as 99 or “NA” from being taken for a code."""
    right = [sample.plan.key[item.name] for item in scale.items if item.name in sample.plan.key]
    if not right:
        return scale
    keeping = replace(scale.chosen, keep=(*scale.chosen.keep, *right))
    own = no_answer(scale.answers, keeping)
    is_same = own.keys == scale.missing.keys and bool(own.question) == bool(scale.missing.question)
    return scale if is_same else scale._replace(missing=own)


def _units(sample: Sample, wave: Wave) -> Codes:
    """Say whose test each answer is part of: its row's or, with a row an item, its subject's."""
    rows = sample.rows.origins[wave.rows]
    if not sample.plan.item:
        return rows
    if sample.ids is None:
        raise TableError(
            "To tell a skipped question from a missed test, choose the column that names the "
            "subject."
        )
    return sample.ids.numbers[rows]


def _present(sample: Sample, scales: Sequence[SharedScale]) -> list[Mask]:
    """Mark, for each occasion, the ``_units`` that answered any keyed item."""
    present = np.zeros((2, len(sample.rows.kept) + 1), dtype=bool)
    for scale in scales:
        for item in (x for x in scale.items if x.name in sample.plan.key):
            own = sample.of_item(item)
            for row, wave in zip(present, own.waves_as_written(item), strict=True):
                # With a single question, nothing can show that a blank is a missed test.
                answered = wave.answers.answered(scale.missing.keys) | (len(sample.plan.key) == 1)
                row[_units(own, wave)[answered]] = True
    return list(present)


def _mark_item(
    item: Item, scale: SharedScale, sample: Sample, present: Sequence[Mask] | None
) -> SharedScale:
    own, answer = sample.of_item(item), sample.plan.key[item.name]
    accepted = _accepted(answer, scale, sample.plan.scale.keep)
    waves, right, as_wrong, left_out = [], 0, 0, 0
    for k, wave in enumerate(own.waves_as_written(item)):
        is_right = wave.answers.where(lambda text: key(text) in accepted)
        blank = ~wave.answers.answered(scale.missing.keys)
        if scale.chosen.same.get(""):  # they were named, and so are an answer
            blank &= wave.answers.filled
        skipped = blank & (present[k][_units(own, wave)] if present else False)
        waves.append(wave.with_answers(np.where(blank & ~skipped, -1, is_right), MARKS))
        right, as_wrong = right + int(is_right.sum()), as_wrong + int(skipped.sum())
        left_out += int((blank & ~skipped).sum())
    sample.recoded[item.name] = waves
    notes = [*scale.missing.notes, f"The right answer is {quoted([answer])}."]
    if not right:
        notes.append(f"Check the key: nobody gave {quoted([answer])} to {quoted([item.name])}.")
    notes += _blank_notes(as_wrong, left_out, as_chosen=present is not None)
    missing = NoAnswer(frozenset({""}), scale.missing.labels, notes, scale.missing.assumptions)
    answers = Answers.of({wave.name: wave.answers for wave in waves})
    return SharedScale([item], answers, Scale(), missing, scale.key, MARKS, LEARNING)


def _accepted(answer: str, scale: SharedScale, kept: Sequence[str]) -> set[str]:
    """Return the keys of the answers that the key means: by label, by new name, or by code."""
    labels, same = list(scale.answers.counts), scale.chosen.same
    identity = matcher([*labels, answer])
    if any(key(x) == key(answer) and identity(x) != identity(answer) for x in labels):
        raise TableError(
            f"Some answers differ from {quoted([answer])} only in case or in a dot, and a key "
            "cannot tell them apart. Spell them differently in the file."
        )
    renamed = {key(old): key(new) for old, new in same.items()}
    meant = renamed.get(key(answer), key(answer))
    number = number_in(answer)
    accepted = {
        key(label)
        for label in labels
        if renamed.get(key(label), key(label)).removesuffix(".") == meant.removesuffix(".")
        or (number is not None and number_in(label) == number)
    }
    accepted = accepted or {key(x) for x, code in scale.answers.codes.items() if code == number}
    if accepted & scale.missing.keys:
        raise TableError(
            f"The right answer, {quoted([answer])}, is counted as no answer. Change one or the "
            "other."
        )
    if not accepted and key(answer) not in map(key, (*scale.chosen.keep, *kept)):
        keep = {"keep": [*scale.chosen.keep, answer]}
        raise Question(
            f"Nobody gave the answer {quoted([answer])}. The answers are "
            f"{quoted(sorted(labels, key=key), 10)}. Check the key.",
            [Choice(f"{quoted([answer])} is right all the same", keep)],
        )
    return accepted


def _blank_notes(as_wrong: int, left_out: int, as_chosen: bool) -> list[str]:
    notes = ["A blank was counted as a wrong answer."] if as_wrong else []
    if left_out and as_chosen:
        notes.append("Those who answered none of the test on an occasion were left out.")
    elif left_out:
        notes.append("A blank was left out, and not counted as a wrong answer.")
    return notes
