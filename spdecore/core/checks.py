"""Argument checks. Each returns the value as a plain Python number or a float array."""

import math
import numbers
import os
import reprlib
from collections.abc import Collection
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError, ParameterError

T = TypeVar("T")

#: What a user's function may raise when it is given an array, or a number outside its domain.
CALL_ERRORS = (TypeError, ValueError, IndexError, ArithmeticError)
#: Products of a few such magnitudes, squared, stay inside double precision.
_SMALLEST, _LARGEST = 1e-30, 1e30


def real(name: str, value: object, low: float = -_LARGEST, high: float = _LARGEST) -> float:
    """Check for a finite number in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value != value:
        raise ParameterError(f"{name} must be a finite number, not {reprlib.repr(value)}.")
    if value < low or not value <= high:
        raise ParameterError(f"{name} must be between {low:g} and {high:g}, not {reprlib.repr(value)}.")
    return float(value)


def positive(name: str, value: object) -> float:
    """Check for a finite number above zero."""
    if real(name, value) <= 0:
        raise ParameterError(f"{name} must be greater than 0, not {value}.")
    return real(name, value, low=_SMALLEST)


def integer(name: str, value: object, low: int, high: int | None = None) -> int:
    """Check for a whole number in [low, high]. A whole float such as 1e9 counts."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < low:
        raise ParameterError(f"{name} must be a whole number of at least {low}, not {reprlib.repr(value)}.")
    if high is not None and int(value) > high:
        raise LimitError(f"{name} = {int(value):,} is above the limit of {high:,}.")
    return int(value)


def pair(name: str, value: Any) -> tuple[float, float]:
    """Check for two finite numbers."""
    try:
        first, second = value
    except (TypeError, ValueError) as error:
        raise ParameterError(f"{name} must be two numbers such as (0, 1), not {reprlib.repr(value)}.") from error
    return real(f"{name}[0]", first), real(f"{name}[1]", second)


def choice(name: str, value: object, options: Collection[str]) -> str:
    """Check for one of a few words."""
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(map(repr, options))
        raise ParameterError(f"{name} must be one of {listed}, not {reprlib.repr(value)}.")
    return value


def instance(name: str, value: object, kind: type[T], example: str) -> T:
    """Check for an object of one class."""
    if not isinstance(value, kind):
        raise ParameterError(f"{name} must be like {example}, not {reprlib.repr(value)}.")
    return value


def function(name: str, value: T) -> T:
    """Check for something that can be called, or None."""
    if value is not None and not callable(value):
        raise ParameterError(f"{name} must be a function, not {reprlib.repr(value)}.")
    return value


def path(name: str, value: object) -> Path:
    """Check for the name of a file."""
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise ParameterError(f"{name} must be the name of a file, not {reprlib.repr(value)}.")
    return Path(value)


def in_time(name: str, value: object) -> bool:
    """Check for a direction, by its noun or its adjective. True is "time" or "temporal"."""
    return choice(name, value, ("time", "space", "temporal", "spatial")) in ("time", "temporal")


def array(name: str, value: ArrayLike, low: float = -math.inf, high: float = math.inf) -> Array:
    """Check for finite real numbers, in any shape, in [low, high]."""
    try:
        values = np.asarray(value).astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise ParameterError(f"{name} must hold real numbers, not {reprlib.repr(value)}.") from error
    if not (finite := np.isfinite(values)).all():
        raise ParameterError(f"{name} must be finite, but holds {values[~finite][0]}.")
    if (outside := (values < low) | (values > high)).any():
        raise ParameterError(f"{name} must lie between {low:g} and {high:g}, but holds {values[outside][0]:g}.")
    return values


def broadcast(**arrays: Array) -> tuple[Array, ...]:
    """Broadcast named arrays to one shape."""
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError as error:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
        raise ParameterError(f"These shapes must broadcast together: {shapes}.") from error


def store(frozen: object, **values: object) -> None:
    """Write checked values back into a frozen dataclass, so that equal settings compare and print alike."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)
