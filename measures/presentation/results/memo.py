"""One bounded cache for pure functions, keyed by their arguments and shared by all visitors.

A key holds the whole table, so a visitor can only ever get back results for a table they have.
"""

import pickle
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, ParamSpec, TypeVar

from cachetools import LRUCache, cached

MAX_BYTES = 24_000_000  # as pickled; live objects take about five times as much
_CACHE: LRUCache[Any, Any] = LRUCache(
    MAX_BYTES, getsizeof=lambda value: 2000 + len(pickle.dumps(value))
)
_TURN = threading.Condition()

P = ParamSpec("P")
T = TypeVar("T")


def _key(function: Callable[..., Any], *args: Any, progress: Any = None) -> tuple[Any, ...]:
    return (function, *args)


def memo(function: Callable[P, T]) -> Callable[P, T]:
    """Visitors who ask for the same thing at once wait for one computation.

    Arguments are positional and hashable, but for ``progress``, which is not part of the key.
    """
    return cached(_CACHE, key=partial(_key, function), condition=_TURN)(function)


def remembered(function: Any, *args: Any) -> bool:
    """Whether a memoised function would answer these arguments at once."""
    with _TURN:
        return function.cache_key(*args) in _CACHE
