"""One cache for the process, bounded in bytes and safe across threads."""

import functools
import sys
import threading
import types
from collections.abc import Callable, Hashable
from typing import ParamSpec, TypeVar, cast

import numpy as np
from cachetools import LRUCache

from spdecore.core.limits import CACHE_BYTES

P = ParamSpec("P")
T = TypeVar("T")

_entries: LRUCache[Hashable, tuple[object, int]] = LRUCache(CACHE_BYTES, getsizeof=lambda entry: entry[1])
_lock = threading.Lock()
#: Too small to count, or alive anyway.
_WEIGHTLESS = (float, int, type, types.FunctionType, types.MethodType, types.BuiltinFunctionType)


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Remember the results of a pure function of hashable arguments. Callers must not change them."""

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        key = (function, args, tuple(kwargs.items()))
        if (known := recall(key)) is not None:
            return cast(T, known)
        return remember(key, function(*args, **kwargs))

    return wrapper


def recall(key: Hashable) -> object | None:
    """What is remembered under `key`, if it still is."""
    with _lock:
        entry = _entries.get(key)
    return None if entry is None else entry[0]


def remember(key: Hashable, value: T) -> T:
    """Keep `value` under `key`, unless it would crowd out everything else, and return it."""
    size = _size((key, value), set())
    if size <= CACHE_BYTES // 2:
        with _lock:
            _entries[key] = (value, size)
    return value


def clear() -> None:
    """Forget everything."""
    with _lock:
        _entries.clear()


def _size(value: object, seen: set[int]) -> int:
    """Bytes held by a value and everything it contains."""
    if value is None or isinstance(value, _WEIGHTLESS) or id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        return _size(value.base, seen) if isinstance(value.base, np.ndarray) else int(value.nbytes)
    if isinstance(value, tuple | list):
        parts = list(value)
    else:
        parts = list((value if isinstance(value, dict) else getattr(value, "__dict__", {})).values())
    return sys.getsizeof(value) + sum(_size(part, seen) for part in parts)
