"""The input is a request, as a line of JSON, and then the file's bytes."""

import contextlib
import io
import json
import pickle
import struct
import sys
import traceback
import zipfile
from importlib import import_module
from typing import Any
from xml.etree import ElementTree

from . import exits
from .workbook import write_sheet

_MALFORMED = (UnicodeError, struct.error, zipfile.BadZipFile, ElementTree.ParseError)
# By name, because a panic in Rust has no class that can be imported.
_REFUSALS = {
    *("CalamineError", "PanicException"),
    *("ReadstatError", "PyreadstatError"),
    *("XLRDError", "CompDocError"),
}


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    data = sys.stdin.buffer.read()
    is_workbook = request["kind"] == "workbook"
    _limit_memory(request["megabytes"] * 10**6)
    import_module("python_calamine" if is_workbook else "pyreadstat")
    print(exits.LOADED, file=sys.stderr, flush=True)
    try:
        if is_workbook:
            write_sheet(data, request)
        else:
            _write_columns(data, request)
    except BaseException as error:
        traceback.print_exc()
        sys.exit(_status(error))


def _status(error: BaseException) -> int:
    if isinstance(error, ImportError):  # some libraries are loaded only when a file needs them
        return exits.NO_LIBRARY
    kinds = {kind.__name__ for kind in type(error).__mro__}
    return exits.REFUSED if isinstance(error, _MALFORMED) or kinds & _REFUSALS else exits.UNEXPECTED


def _limit_memory(size: int) -> None:
    """Where the system enforces it, this stops one great allocation before the parent can look."""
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
