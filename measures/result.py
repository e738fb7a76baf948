"""What every result shares: it converts to a DataFrame and prints readably."""

import sys
import unicodedata
from abc import ABC, abstractmethod
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
T = TypeVar("T")
_PLAIN = {"–": "-", "−": "-", "—": "-", "“": '"', "”": '"', "‘": "'", "’": "'", "×": "x"}
_PLAIN |= {"≤": "<=", "≥": ">=", "≈": "~", "±": "+/-", "→": "->", "²": "^2", "∞": "inf", "·": "."}


class Result(ABC):
    """What every result is: frozen, readable when printed, and a DataFrame by ``to_frame()``.

    Attributes
    ----------
    notes : tuple of str
        Cautions, and why any number is NaN.

    Notes
    -----
    A subclass is a dataclass declared with ``repr=False``, so that it keeps this way of printing.

    Examples
    --------
    >>> from measures import Result, net_change
    >>> found = net_change([[1, 1], [7, 12]])
    >>> isinstance(found, Result), found.to_frame().shape
    (True, (1, 8))
    """

    notes: tuple[str, ...]

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The result as a new DataFrame."""

    def __repr__(self) -> str:
        body = self.to_frame().to_string(index=False, na_rep="–", float_format="{:.4g}".format)
        return for_console("\n".join([body, *(f"Note: {note}" for note in self.notes)]))


def one_row(result: Any) -> pd.DataFrame:
    """The fields of a result, but for its notes, as the columns of one row."""
    names = [field.name for field in fields(result) if field.name != "notes"]
    return pd.DataFrame([{name: getattr(result, name) for name in names}])


def for_console(text: str) -> str:
    """Characters that the standard output cannot encode are spelt out, as λ by “lambda”."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = (c for c in set(text) if not c.encode(encoding, "ignore"))
    return text.translate({ord(c): _spelt(c) for c in lacking})


def console_repr(kind: type[T]) -> type[T]:
    """For a dataclass that users may print."""
    plain = kind.__repr__
    kind.__repr__ = lambda self: for_console(plain(self))  # type: ignore[method-assign]
    return kind


def _spelt(character: str) -> str:
    match unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", case, "LETTER", name]:
            return name.title() if case == "CAPITAL" else name.lower()
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAIN.get(character) or bare or character.encode("ascii", "backslashreplace").decode()


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy, which cannot be made writeable again."""
    array = np.asarray(values, dtype=float)
    return np.frombuffer(array.tobytes()).reshape(array.shape)
