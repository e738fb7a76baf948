"""The data files of SPSS, Stata and SAS."""

import math
import pickle
import struct
from dataclasses import replace

import pandas as pd

from measures.reading import limits
from measures.reading.formats.frames import frame_records, from_frame
from measures.reading.formats.isolation import run_child
from measures.reading.formats.parts import FilePart, Format
from measures.reading.labels.spelling import clean

_CELLS_AT_ONCE = 10_000_000  # so that the largest file stays within the memory of a job
# In an SPSS file: the bytes at which the header says how numbers are stored and which variable is
# the weight, and at which the variables' records start.
_LAYOUT_CODE_AT, _WEIGHT_INDEX_AT, _VARIABLES_AT = 64, 76, 176
_VARIABLE_RECORD, _VARIABLE_BYTES = 2, 32
_PROGRAMS = {"sav": "SPSS", "dta": "Stata", "xport": "SAS", "sas7bdat": "SAS"}


def from_statistics_file(data: bytes, kind: str, options: Format) -> FilePart:
    most = {"rows": limits.MAX_ROWS, "cells": limits.MAX_CELLS, "at_once": _CELLS_AT_ONCE}
    done = run_child({"kind": kind, "encoding": options.encoding, **most}, data)
    if done.fault:
        program = _PROGRAMS[kind]
        raise done.error(
            damaged=f"The {program} file cannot be read: it is damaged, cut short, encrypted or in "
            f"another encoding. Save it again from {program}, or export it as CSV.",
            too_large=f"The {program} file needs more memory than one file may take here. Keep "
            "only the variables that you need, or export them as CSV.",
        )
    # Pickled by our child, not by the user.
    columns, labels, questions, levels, numeric, missing = pickle.loads(done.output)
    frame = pd.DataFrame({name: pd.Series(values) for name, values in columns.items()})
    if options.counts:
        return FilePart(from_frame(frame, options))
    limits.check_shape(*frame.shape)
    nominal = frozenset(x for x, level in levels.items() if level == "nominal")
    questions = {name: clean(text) for name, text in questions.items() if text}
    records = replace(frame_records(frame, labels), nominal=nominal, questions=questions)
    if kind != "sav":
        return FilePart(records)
    note = "Values that the file declares missing count as missing."
    ranges = {name: [(x["lo"], x["hi"]) for x in own] for name, own in missing.items()}
    records = replace(records, weight=_weight_variable(data, numeric), missing_ranges=ranges)
    return FilePart(records, notes=(note,))


def _weight_variable(data: bytes, numeric: list[str]) -> str | None:
    """The variable of WEIGHT BY, which ReadStat does not pass on.

    The header gives its place among the variable records. A long string takes several records, so
    only the numeric ones, whose width is 0, are counted.
    """
    order = "<" if data[_LAYOUT_CODE_AT] in (2, 3) else ">"
    at, seen, width = _VARIABLES_AT, 0, -1
    try:
        for _ in range(struct.unpack_from(order + "i", data, _WEIGHT_INDEX_AT)[0]):
            record, width, labelled, missing = struct.unpack_from(order + "4i", data, at)
            if record != _VARIABLE_RECORD:
                return None
            at += _VARIABLE_BYTES
            if labelled:  # the label's length, then the label, padded to a multiple of 4 bytes
                (length,) = struct.unpack_from(order + "I", data, at)
                at += 4 + 4 * math.ceil(length / 4)
            at += 8 * abs(missing)  # each missing value is a double; a range has a negative count
            if width == 0:
                seen += 1
    except struct.error:
        return None
    return numeric[seen - 1] if width == 0 and seen <= len(numeric) else None
