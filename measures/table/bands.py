"""Cut points that turn a score or a measurement into a few ordered categories."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import TypeAlias

import numpy as np

from measures.errors import TableError
from measures.result import Floats
from measures.table.checks import MAX_CATEGORIES
from measures.table.values import number_in

BandsLike: TypeAlias = Iterable[float] | Mapping[str, float | None]
"""The number that starts each band after the first, or those by name, with None for the first."""


@dataclass(frozen=True)
class Bands:
    """Each of ``cuts`` starts a band, and one more band lies below the first.

    ``names`` has one name for each band, or none at all.
    """

    cuts: tuple[float, ...]
    names: tuple[str, ...] = ()

    @classmethod
    def of(cls, given: "BandsLike | Bands") -> "Bands":
        """Check the cut points that a user gave."""
        if isinstance(given, Bands):
            return given
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise TableError("Give the cut points as a list of numbers, such as [14, 20, 29].")
        names: tuple[str, ...] = ()
        starts: list[object] = list(given)
        if isinstance(given, Mapping):
            names, starts = _names(given), list(given.values())
            if starts and starts.pop(0) is not None:
                raise TableError(
                    f"The first band, “{names[0]}”, takes every value below the second. Give None "
                    "as its start."
                )
        cuts = tuple(map(_cut, starts))
        if not 0 < len(cuts) < MAX_CATEGORIES:
            raise TableError(f"Give from 1 to {MAX_CATEGORIES - 1} cut points.")
        for lower, upper in pairwise(cuts):
            if upper <= lower:
                raise TableError(
                    f"The cut points must rise, and {spelt(upper)} comes after {spelt(lower)}. "
                    "List each once, from the lowest to the highest."
                )
        return cls(cuts, names)

    @property
    def as_option(self) -> list[float] | dict[str, float | None]:
        """Give them in the form that ``read_table`` and ``Table.band`` take."""
        cuts = [int(cut) if cut.is_integer() else cut for cut in self.cuts]
        return dict(zip(self.names, [None, *cuts], strict=True)) if self.names else cuts

    def places(self, values: Floats) -> np.ndarray:
        """Give each value's band, counted from 0. A value on a cut goes to the band above it."""
        return np.searchsorted(self.cuts, values, side="right")

    def labels(self, whole: bool) -> list[str]:
        """Label each band by its range. Where all values are ``whole``, 14 to 19 ends before 20."""
        whole = whole and all(cut.is_integer() for cut in self.cuts)
        between = [_range(start, stop, whole) for start, stop in pairwise(self.cuts)]
        ranges = [f"Under {spelt(self.cuts[0])}", *between, f"{spelt(self.cuts[-1])} and over"]
        if not self.names:
            return ranges
        return [f"{name} ({own.lower()})" for name, own in zip(self.names, ranges, strict=True)]

    @property
    def note(self) -> str:
        """Say what was done, for a table's notes."""
        cuts = ", ".join(map(spelt, self.cuts))
        return f"The values were cut into bands at {cuts}. A value on a cut is in the band above."


def typed_bands(cuts: str, names: str = "") -> Bands:
    """Read cut points as people type them: “14, 20, 29”, “14 20 29” or “5,6; 7”.

    ``names`` are parted by commas or semicolons.
    """
    parts = [part.strip(",") for part in re.split(r"[;\s]+", cuts)]
    parts = [part for part in parts if part]
    if len(parts) == 1 and parts[0].count(",") > 1:
        parts = parts[0].split(",")
    if len(parts) == 1 and "," in parts[0] and ";" not in cuts:
        raise TableError(
            f"“{parts[0]}” could be one cut point or two. Write a decimal point, or put a space "
            "after the comma."
        )
    bands = Bands.of([_cut(part) for part in parts])
    if not names.strip():
        return bands
    given = _names(re.split(";" if ";" in names else ",", names))
    if len(given) != len(bands.cuts) + 1:
        raise TableError(
            f"These cut points make {len(bands.cuts) + 1} bands. Give as many names, with commas "
            f"between them, and not {len(given)}."
        )
    return Bands(bands.cuts, given)


def round_cuts(values: Floats, counts: Floats, bands: int = 4) -> list[float]:
    """Suggest evenly spaced round cuts that make about so many bands of the middle 90%."""
    low, high = _quantiles(values, counts, [0.05, 0.95])
    if low == high:
        return quantile_cuts(values, counts, bands)
    wanted = (high - low) / bands
    power = math.floor(math.log10(wanted))
    step = min((k * 10.0**power for k in (1, 2, 5, 10)), key=lambda x: abs(math.log(x / wanted)))
    if (values % 1 == 0).all():
        step = max(step, 1)
    multiples = range(math.floor(low / step) + 1, math.floor(high / step) + 1)
    return [round(k * step, 1 - power) for k in multiples] or quantile_cuts(values, counts, bands)


def quantile_cuts(values: Floats, counts: Floats, bands: int = 4) -> list[float]:
    """Suggest cuts that leave about as many in each band. Tied values can make fewer bands."""
    order = np.argsort(values)
    values, counts = values[order], counts[order]
    values, counts = values[counts > 0], counts[counts > 0]
    if len(values) < 2:
        return []
    below = np.cumsum(counts)[:-1] / counts.sum()  # the share below each value after the first
    return sorted({float(values[1:][np.abs(below - k / bands).argmin()]) for k in range(1, bands)})


def spelt(number: float) -> str:
    """Write a number in full, with no trailing zeros."""
    return np.format_float_positional(number + 0.0, trim="-")


def _quantiles(values: Floats, counts: Floats, shares: list[float]) -> list[float]:
    order = np.argsort(values)
    reached = np.cumsum(counts[order]) / counts.sum()
    return [float(x) for x in values[order][np.searchsorted(reached, shares)]]


def _range(start: float, stop: float, whole: bool) -> str:
    if not whole:
        return f"{spelt(start)} to under {spelt(stop)}"
    return spelt(start) if stop - start == 1 else f"{spelt(start)} to {spelt(stop - 1)}"


def _names(given: Iterable[object]) -> tuple[str, ...]:
    names = tuple(str(name).strip() for name in given)
    if not all(names) or len(set(names)) < len(names):
        raise TableError("Give each band a name of its own, or name none of them.")
    return names


def _cut(given: object) -> float:
    number = number_in(str(given)) if isinstance(given, str | Real) else None
    if number is None:
        raise TableError(
            f"The cut point “{given}” is not a number. Give numbers such as 14 or 5.6."
        )
    return number
