"""A column of weights or counts, as numbers."""

import numpy as np

from measures.errors import TableError
from measures.reading.formats.columns import Codes, Column
from measures.reading.labels import numerals
from measures.reading.labels.numerals import Numbers
from measures.reading.labels.spelling import counted, quoted
from measures.reading.labels.words import is_missing
from measures.reading.layouts.outline import Outline


def weights_of(
    name: str, column: Column, origins: Codes, outline: Outline, by_cell: bool
) -> Numbers:
    def place(rows: np.ndarray) -> str:
        line = outline.records.first_line + origins[np.argmax(rows)]
        return f"The column {quoted([name])}, in row {line},"

    if (values := column.numbers) is not None:
        if (wrong := (values < 0) | (values > 1e15)).any():
            value = f"{values[wrong][0]:g}"
            raise TableError(
                f"{place(wrong)} holds {value}, which is negative or too large. Correct it."
            )
        whole = (values % 1 == 0).all()
        numbers = Numbers(np.nan_to_num(values), False, 1 if whole else 1e-9)
        return numbers._replace(notes=_lacking(np.isnan(values)))
    texts = list(column.texts)
    absent = [i for i, text in enumerate(texts) if len(text) < 9 and is_missing(text)]
    notes: tuple[str, ...] = ()
    if absent and by_cell and not any(texts[i].strip(" .") for i in absent):
        notes = ("Blank counts were read as 0.",)
    elif not by_cell:
        notes = _lacking(np.isin(column.codes, absent))
        texts = ["0" if i in absent else text for i, text in enumerate(texts)]
    marks = outline.options.decimal, outline.records.delimiter
    numbers = numerals.parse(texts, lambda code: place(column.codes == code), *marks)
    return numbers._replace(values=numbers.values[column.codes], notes=notes + numbers.notes)


def _lacking(rows: np.ndarray) -> tuple[str, ...]:
    return (f"{counted(rows.sum(), 'row')} left out for want of a weight.",) * bool(rows.any())
