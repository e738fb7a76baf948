"""The input is a request, as a line of JSON, and then the file's bytes."""

import contextlib
import io
import json
import pickle
import sys
from typing import Any

from .workbook import write_sheet


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    data = sys.stdin.buffer.read()
    if request["kind"] == "workbook":
        _limit_memory(2**30)
        write_sheet(data, request)
    else:
        _limit_memory(3 * 2**30)
        _write_columns(data, request)


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put the file on disk.
        for kind, limit in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, size)):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


def _write_columns(data: bytes, request: dict[str, Any]) -> None:
    """The data, at most one row past the limits, with the labels, levels and numeric names."""
    import numpy as np
    import pyreadstat

    read = getattr(pyreadstat, "read_" + request["kind"])
    # Dates stay numbers: converting one that is out of range fails the whole file.
    settings = {"output_format": "dict", "disable_datetime_conversion": True}
    _, meta = read(io.BytesIO(data), metadataonly=True, encoding=request["encoding"], **settings)
    settings["row_limit"] = min(request["rows"], request["cells"] // meta.number_columns) + 1
    try:
        columns, meta = read(io.BytesIO(data), encoding=request["encoding"], **settings)
    except (UnicodeError, pyreadstat.ReadstatError):
        if request["encoding"] or request["kind"] not in ("xport", "dta"):
            raise
        # These need not state an encoding.
        columns, meta = read(io.BytesIO(data), encoding="cp1252", **settings)
    numeric = [name for name in columns if meta.readstat_variable_types[name] != "string"]
    columns |= {name: np.array(columns[name], dtype=float) for name in numeric}
    declared = (meta.variable_value_labels, meta.column_names_to_labels)
    pickle.dump((columns, *declared, meta.variable_measure, numeric), sys.stdout.buffer)
