"""Every value that was given as an answer, with its count, before anything is made of it."""

from collections.abc import Mapping

import numpy as np

from measures.reading.formats.columns import Column
from measures.reading.labels.spelling import key
from measures.reading.layouts.categories import not_categories, recoded, spellings
from measures.reading.layouts.no_answer import no_answer
from measures.reading.options import Options
from measures.reading.proposals import Answers
from measures.result import Floats


def answers_in(
    waves: Mapping[str, Column], options: Options, copies: Floats | None = None
) -> Answers:
    for name, column in waves.items():
        if column.numerous:
            raise not_categories(name)
    spelling, _ = spellings(list(waves.values()))
    labels = list(dict.fromkeys(label for label in spelling.values() if label))
    counts = [
        np.bincount(recoded(column, spelling, labels) + 1, copies, len(labels) + 1)[1:]
        for column in waves.values()
    ]
    missing = no_answer(waves.values(), options).keys
    return Answers(
        tuple(waves),
        dict(zip(labels, map(tuple, np.transpose(counts).tolist()), strict=True)),
        tuple(label for label in labels if key(label) in missing),
        {
            spelling[text]: rank
            for column in waves.values()
            for text, rank in zip(column.texts, column.ranks or (), strict=False)
        },
    )
