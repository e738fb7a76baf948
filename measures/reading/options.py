"""What the user can choose."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from typing import Any, Literal

from measures.errors import TableError
from measures.reading.limits import MAX_WAVES
from measures.table.checks import checked_n

LAYOUTS = {
    "counts": "A table of counts",
    "records": "One row a subject",
    "frequencies": "One row a cell, with a count",
    "occasions": "One row a subject and occasion",
}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "mac-roman": "Western European (Mac)",
    "cp1250": "Central European (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp932": "Japanese (Shift-JIS)",
    "euc-jp": "Japanese (EUC)",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp949": "Korean",
}
DELIMITERS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar", " ": "Spaces"}
DECIMALS = {".": "Point (1,234.5)", ",": "Comma (1.234,5)"}
# The options that name a column. In the layout “occasions”, the first two name occasions.
ROLES = ("rows", "columns", "weight", "group", "subject", "occasion", "answer", "strata", "cluster")


@dataclass(frozen=True)
class Options:
    """The keyword options of ``read``. None leaves the choice to the reader."""

    layout: str | None = None
    sheet: str | int | None = None
    rows: str | None = None
    columns: str | None = None
    weight: str | Literal[False] | None = None
    group: str | None = None
    subject: str | None = None
    occasion: str | None = None
    answer: str | None = None
    waves: tuple[str, ...] = ()
    weight_kind: str | None = None
    strata: str | None = None
    cluster: str | None = None
    design_effect: float | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None
    order: tuple[str, ...] | None = None
    ordered: bool | None = None
    n: float | None = None
    name: str | None = None
    filename: str | None = None
    as_counts: bool | None = None
    totals: bool | None = None
    missing: tuple[str, ...] | None = None
    same: tuple[tuple[str, str], ...] = ()
    keep: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    hidden: bool | None = None
    swap: bool | None = None

    @property
    def roles(self) -> dict[str, str]:
        return {role: name for role in ROLES if isinstance(name := getattr(self, role), str)}

    @property
    def sampling(self) -> list[str]:
        """The columns that say where a subject belongs."""
        return [name for name in (self.group, self.strata, self.cluster) if name]

    def allows(self, layout: str) -> bool:
        if self.layout:
            return self.layout == layout
        if self.subject or self.occasion or self.answer:
            return layout == "occasions"
        return layout != "counts" or not (self.roles or self.waves)


def checked_options(given: Mapping[str, Any]) -> Options:
    known = [option.name for option in fields(Options)]
    for name in given:
        if name not in known:
            raise TableError(f"There is no option “{name}”. The options are {', '.join(known)}.")
    options = Options(**{k: _checked(k, x) for k, x in given.items() if x is not None})
    if options.waves and (options.rows or options.columns):
        raise TableError("Give either the waves, or the rows and the columns, but not both.")
    if len(options.waves) == 2:
        return replace(options, rows=options.waves[0], columns=options.waves[1], waves=())
    return options


def _checked(name: str, value: Any) -> Any:
    if name == "n":
        return checked_n(value)
    if name == "design_effect":
        _require(isinstance(value, Real) and not isinstance(value, bool), name, "a number")
        return float(value)
    if name in ("order", "missing", "keep", "ignore", "waves"):
        listed = isinstance(value, Iterable) and not isinstance(value, str | bytes)
        _require(listed, name, "a list of labels")
        labels = tuple(str(label) for label in value)
        distinct = 1 < len(set(labels)) == len(labels) <= MAX_WAVES
        _require(distinct or name != "waves", name, f"2 to {MAX_WAVES} different names")
        return labels
    if name == "same":
        _require(isinstance(value, Mapping), name, "a mapping from labels to labels")
        return tuple((str(old), str(new)) for old, new in value.items())
    if name == "header":
        fits = isinstance(value, int) and 0 <= value <= 9
        _require(fits, name, "True, False or the number of rows of names")
        return value if value > 1 else bool(value)
    if name == "weight" and value is False:
        return value
    if name in ("ordered", "as_counts", "totals", "hidden", "swap"):
        _require(isinstance(value, bool), name, "True or False")
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        if name == "sheet":
            return int(value)
        if name in ROLES:
            return str(value)
    _require(isinstance(value, str), name, "text")
    if name == "layout":
        _require(value in LAYOUTS, name, "one of " + ", ".join(LAYOUTS))
    elif name == "weight_kind":
        _require(value in ("counts", "sampling"), name, "“counts” or “sampling”")
    elif name == "decimal":
        _require(value in DECIMALS, name, "a point or a comma")
    elif name == "delimiter":
        single = len(value) == 1 and value.isascii() and value not in '"\r\n\0'
        _require(single and not value.isalnum(), name, "one character, such as a comma or a tab")
    elif name == "encoding":
        _require(_is_encoding(value), name, "the name of an encoding, such as utf-8 or cp1252")
    return value


def _is_encoding(name: str) -> bool:
    try:
        b"    ".decode(name, "ignore")
    except (LookupError, ValueError):
        return False
    return True


def _require(holds: bool, name: str, wanted: str) -> None:
    if not holds:
        raise TableError(f"The option “{name}” must be {wanted}.")
