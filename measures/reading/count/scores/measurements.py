"""An item's answers as numbers, however many different ones there are."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from measures.reading.count.sample import Sample, Wave
from measures.reading.formats.columns import Column, EncodedTexts
from measures.reading.labels import numerals
from measures.reading.labels.spelling import clean, key
from measures.reading.plan import Item, Scale
from measures.result import Floats

_ONE_BY_ONE = 5000  # distinct texts; of more, the plain numbers are parsed all at once


@dataclass(frozen=True)
class Measurements:
    """``numbers`` has one for each row of each of the ``waves``, with NaN for a blank or a text.

    ``texts`` are the values that are no numbers, each with the number of answers that give it.
    """

    waves: Sequence[Wave]
    numbers: Sequence[Floats]
    texts: Mapping[str, int]
    notes: Sequence[str] = ()

    @classmethod
    def of(cls, item: Item, sample: Sample, scale: Scale) -> "Measurements":
        """Read an item's values, under any new names that ``scale`` gives them."""
        waves = sample.of_item(item).waves_as_written(item)
        columns = [wave.answers for wave in waves]
        mark = sample.plan.decimal
        notes: list[str] = []
        if mark is None:
            written = (x.texts[:_ONE_BY_ONE] for x in columns if x.numbers is None)
            digits = [_digits(text) for own in written for text in own]
            mark, notes = numerals.decimal_mark(digits, sample.rows.records.delimiter)
        same = {key(old): new for old, new in scale.same.items()}
        numbers = []
        texts: Counter[str] = Counter()
        for column in columns:
            own, others = _read(column, mark, same)
            numbers.append(own)
            texts.update(others)
        return cls(waves, numbers, texts, notes)

    @cached_property
    def distribution(self) -> tuple[Floats, Floats]:
        """Give the distinct numbers of all waves, rising, and how often each was given."""
        every = np.concatenate(self.numbers)
        values, counts = np.unique(every[~np.isnan(every)], return_counts=True)
        return values, counts.astype(float)


def _read(column: Column, mark: str, same: Mapping[str, str]) -> tuple[Floats, dict[str, int]]:
    """Return each row's number, and the number of rows with each text that is none."""
    if column.numbers is not None:
        if not same and not np.isinf(column.numbers).any():
            return column.numbers, {}
        column = column.as_texts()
    numbers = np.full(len(column.texts), np.nan)
    if len(numbers) > _ONE_BY_ONE:
        numbers = _plain_numbers(column.texts, mark)
        numbers[np.isin(numbers, [numerals.number_of(old, mark) for old in same])] = np.nan
    times = np.bincount(column.codes, minlength=len(numbers))
    texts: dict[str, int] = {}
    for k in np.flatnonzero(np.isnan(numbers)).tolist():
        text = clean(column.texts[k])
        text = same.get(key(text), text)
        numbers[k] = numerals.number_of(text, mark)
        if text and np.isnan(numbers[k]):
            texts[text] = texts.get(text, 0) + int(times[k])
    return numbers.take(column.codes), texts


def _plain_numbers(texts: Sequence[str], mark: str) -> Floats:
    """Parse the texts that have only digits, a sign and this decimal mark. The others are NaN."""
    encoded = isinstance(texts, EncodedTexts)
    cells = texts.cells if encoded else np.array([x[:40].encode() for x in texts])  # type: ignore[attr-defined]
    unsigned = np.strings.lstrip(cells, b"-")
    plain = np.strings.isdigit(np.strings.replace(unsigned, mark.encode(), b"", 1))
    plain &= np.strings.str_len(cells) <= np.minimum(np.strings.str_len(unsigned) + 1, 30)
    numbers = np.full(len(cells), np.nan)
    if plain.any():
        numbers[plain] = np.strings.replace(cells[plain], mark.encode(), b".").astype(float)
    return numbers


def _digits(text: str) -> str:
    return clean(text).strip("% ").replace("−", "-")
