"""DataFrames, as a sheet if they are a cross-table and as columns otherwise."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from measures.reading import limits
from measures.reading.formats.columns import (
    MAX_SPELLINGS_AT_START,
    Column,
    Records,
    code_type,
    distinct_names,
)
from measures.reading.formats.isolated.cells import cell_text
from measures.reading.formats.parts import Format
from measures.reading.formats.sheets import HEAD_ROWS, TextSheet
from measures.reading.labels.spelling import clean
from measures.table import MAX_CATEGORIES


def from_frame(frame: pd.DataFrame, options: Format) -> TextSheet | Records:
    limits.check_shape(*frame.shape)
    if options.counts is not False:
        sheet = _as_counts(frame, options)
        if sheet is not None:
            return sheet
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    return frame_records(frame, {})


def _as_counts(frame: pd.DataFrame, options: Format) -> TextSheet | None:
    """The frame as a sheet of cells, if it may be a cross-table. It is then read like a paste."""
    numbered = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
    if options.counts is None and not _may_be_a_cross_table(frame, numbered):
        return None
    frame = frame.head(HEAD_ROWS + 1)
    rows = [["" if x is None else cell_text(x) for x in row] for row in _cells(frame)]
    if numbered and isinstance(frame.columns, pd.RangeIndex):
        return TextSheet.of(rows)
    header = [cell_text(name) for name in frame.columns]
    if numbered:
        return TextSheet.of([header, *rows])
    above = [["", str(frame.columns.name or "")], [str(frame.index.name or ""), *header]]
    return TextSheet.of(
        above + [[cell_text(x), *row] for x, row in zip(frame.index, rows, strict=True)]
    )


def _may_be_a_cross_table(frame: pd.DataFrame, numbered: bool) -> bool:
    """Whether its numbers form a square, or its index shares a label with its columns."""
    if len(frame) > MAX_CATEGORIES + 2:  # room for totals and a summary
        return False
    columns_of_numbers = len(frame.columns) - (frame.dtypes == "str").sum()
    if len(frame) > 1 and len(frame) == columns_of_numbers:
        return True
    shared = set(map(cell_text, frame.index)) & set(map(cell_text, frame.columns))
    return bool(shared) and not numbered


def _cells(frame: pd.DataFrame) -> Any:
    return frame.astype(object).where(frame.notna(), "NaN").to_numpy().tolist()


def frame_records(frame: pd.DataFrame, labels: Mapping[str, Any]) -> Records:
    """``labels`` gives, by column, the label of each code."""
    names = distinct_names(clean(str(name)) for name in frame.columns)
    series = {name: cells for name, (_, cells) in zip(names, frame.items(), strict=True)}
    first = {name: series[name].iloc[:HEAD_ROWS] for name in names}
    high_cardinality = {
        name: cells.dropna().astype(str).tolist()
        for name, cells in first.items()
        if _distinct(cells) > MAX_SPELLINGS_AT_START
    }
    if len(names) == 2 and len(labels) == 1:  # labelled for one variable only
        labels = dict.fromkeys(names, *labels.values())

    @cache
    def column(name: str) -> Column:
        if name in high_cardinality and series[name].dtype.kind in "iuf":
            numbers = series[name].to_numpy(float, na_value=np.nan)
            if not (np.abs(numbers) > 2**53).any():  # longer ids would lose digits
                return Column.of_numbers(numbers)
        return _column(series[name], labels.get(name, {}))

    return Records(
        names, lambda wanted: {x: column(x) for x in wanted}, high_cardinality, value_labels=labels
    )


def _distinct(cells: pd.Series) -> int:
    return int((cells.dropna().astype(str) if cells.dtype == object else cells).nunique())


def _column(series: pd.Series, labels: Mapping[Any, str]) -> Column:
    try:
        codes, values = pd.factorize(series)
    except TypeError:  # cells that are lists or the like
        codes, values = pd.factorize(series.astype(str))
    texts = [str(labels.get(value) or cell_text(value)) for value in values.tolist()]
    ranks = None
    if isinstance(series.dtype, pd.CategoricalDtype) and series.dtype.ordered:
        # Halves, because a gap among these is an unused category and not a code for no answer.
        ranks = [*(code + 0.5 for code in values.codes.tolist()), np.nan]
    elif labels and all(isinstance(value, int | float) for value in values):
        ranks = [*map(float, values), np.nan]
    codes = np.where(codes < 0, len(texts), codes).astype(code_type(len(texts)))
    return Column(codes, [*texts, ""], ranks).without_unused_texts()
