"""One cache for the process, bounded in bytes and safe across threads."""

import abc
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
_WEIGHTLESS = frozenset(
    {
        float,
        int,
        bool,
        slice,
        type,
        abc.ABCMeta,
        types.NoneType,
        types.FunctionType,
        types.MethodType,
        types.BuiltinFunctionType,
    }
)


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
    size = _size((key, value))
    if size <= CACHE_BYTES // 2:
        with _lock:
            _entries[key] = (value, size)
    return value


def clear() -> None:
    """Forget everything."""
    with _lock:
        _entries.clear()


def _size(value: object) -> int:
    """Bytes held by a value and everything it contains."""
    total, seen, waiting = 0, set(), [value]
    while waiting:
        item = waiting.pop()
        if type(item) in _WEIGHTLESS or id(item) in seen:
            continue
        seen.add(id(item))
        if type(item) is np.ndarray:
            if isinstance(item.base, np.ndarray):
                waiting.append(item.base)
            else:
                total += item.nbytes
            continue
        total += sys.getsizeof(item)
        if isinstance(item, tuple | list):
            waiting += item
        else:
            waiting += (item if isinstance(item, dict) else getattr(item, "__dict__", {})).values()
    return total
