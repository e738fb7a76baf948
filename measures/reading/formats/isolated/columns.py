"""The columns of an SPSS, Stata or SAS file, pickled."""

import io
import pickle
import sys
from typing import Any

_DECLARED = ("variable_value_labels", "column_names_to_labels", "variable_measure")


def write_columns(data: bytes, request: dict[str, Any]) -> None:
    """Write the data, to one row past the limits, and what the file declares of its columns."""
    import pyreadstat

    def read(**settings: Any) -> Any:
        # Dates stay numbers: converting one that is out of range fails the whole file.
        return getattr(pyreadstat, "read_" + request["kind"])(
            io.BytesIO(data), output_format="dict", disable_datetime_conversion=True, **settings
        )

    declaring = {"user_missing": True} if request["kind"] == "sav" else {}
    _, meta = read(metadataonly=True, encoding=request["encoding"], **declaring)
    limit = min(request["rows"], request["cells"] // meta.number_columns) + 1
    # Some files do not state their rows, but no value takes much less than a byte.
    rows = meta.number_rows if (meta.number_rows or 0) > 0 else len(data) // meta.number_columns
    batches = _batches(meta.column_names, max(1, request["at_once"] // min(rows + 1, limit)))
    try:
        found = _gathered(read, batches, row_limit=limit, encoding=request["encoding"])
    except (UnicodeError, pyreadstat.ReadstatError):
        if request["encoding"] or request["kind"] not in ("xport", "dta"):
            raise
        # These need not state an encoding.
        found = _gathered(read, batches, row_limit=limit, encoding="cp1252")
    # Protocol 5 does not copy the arrays.
    pickle.dump((*found, meta.missing_ranges), sys.stdout.buffer, protocol=5)


def _batches(names: list[str], size: int) -> list[list[str] | None]:
    """None stands for all the columns."""
    if len(names) <= size:
        return [None]
    return [names[start : start + size] for start in range(0, len(names), size)]


def _gathered(read: Any, batches: list[list[str] | None], **settings: Any) -> tuple[Any, ...]:
    """Each value arrives as an object of its own, so a batch is compacted before the next."""
    import numpy as np

    columns: dict[str, Any] = {}
    declared: list[dict[str, Any]] = [{} for _ in _DECLARED]
    numeric = []
    for batch in batches:
        values, meta = read(usecols=batch, **settings)
        for name in list(values):
            if meta.readstat_variable_types[name] == "string":
                distinct: dict[str, str] = {}
                columns[name] = [distinct.setdefault(text, text) for text in values.pop(name)]
            else:
                columns[name] = np.array(values.pop(name), dtype=float)
                numeric.append(name)
        for known, attribute in zip(declared, _DECLARED, strict=True):
            known.update(getattr(meta, attribute))
    return columns, *declared, numeric
