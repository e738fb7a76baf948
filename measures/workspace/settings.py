"""The choices that carry over between pages and travel in files and links.

Names and defaults belong to the stored formats: a link leaves out whatever is at its default.
"""

import re
from dataclasses import dataclass, field, fields
from typing import Any

from measures.errors import TableError


def _between(default: float, low: float, high: float) -> Any:
    return field(default=default, metadata={"range": (low, high)})


@dataclass(frozen=True)
class Settings:
    """The pages' choices. A text is a stable name; a page that does not know it takes its first."""

    lam: float = _between(0.0, -0.9, 3.0)
    level: float = _between(0.95, 0.5, 0.999)
    calibrated: bool = True
    family: str = "mh"
    measure: str = "psi"
    all_measures: bool = False
    reverse: bool = False
    resampled: bool = False
    model: str = "preferred"
    lab: str = "draw"
    lab_measure: str = "s"
    lab_n: int = _between(200, 10, 1_000_000)
    lab_samples: int = _between(200, 100, 1000)
    lab_width: float = _between(0.1, 0.001, 1.0)
    paper: str = "saito-2022"
    topic: str = "guide"
    dial: int = _between(0, 0, 100)
    question: str = "groups"
    step: str = "whole"
    compare_measure: str = "psi"
    effect: str = "difference"
    heat: str = "counts"
    means: str = "apart"
    scale: str = "value"
    audience: str = "compared"
    items_picture: str = "ranked"
    items_measure: str = "none"

    def __post_init__(self) -> None:
        for entry in fields(self):
            value, kind = getattr(self, entry.name), type(DEFAULTS[entry.name])
            valid = type(value) is kind or (kind is float and type(value) is int)
            if valid and kind is str:
                valid = bool(re.fullmatch(r"[a-z0-9-]{1,40}", value))
            if valid and "range" in entry.metadata:
                low, high = entry.metadata["range"]
                valid = low <= value <= high
            if not valid:
                raise TableError(f"The setting “{entry.name}” has a value that it cannot take.")
            object.__setattr__(self, entry.name, kind(value))


DEFAULTS: dict[str, Any] = {entry.name: entry.default for entry in fields(Settings)}
RANGES: dict[str, Any] = {
    entry.name: entry.metadata["range"] for entry in fields(Settings) if entry.metadata
}
