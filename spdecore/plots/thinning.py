"""Choosing the points of a field that a browser can draw quickly, and saying so."""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Field

#: About 250 kB as float32 in base64.
PICTURE_POINTS = 42_000
LINE_POINTS = 5_001


@dataclass(frozen=True, eq=False)
class Thinned:
    """Part of a field, ready to send, and a sentence on what was left out."""

    t: Array
    x: Array
    values: Array
    note: str


def spaced(count: int, most: int) -> Integers:
    """At most `most` evenly spaced indices below `count`, with the first and the last."""
    stride = max(1, math.ceil((count - 1) / (most - 1)))
    return np.unique(np.append(np.arange(0, count, stride), count - 1))


def compact(values: Array) -> Array:
    """Half the bytes, unless single precision would overflow or flush the values to zero."""
    largest = float(np.abs(values).max(initial=0.0))
    return values.astype(np.float32) if largest == 0 or 1e-30 < largest < 1e30 else values


def thinning_note(**axes: tuple[int, int]) -> str:
    """For example "Drawn at 201 of 5,001 times.", from the (drawn, available) counts of each axis."""
    parts = [f"{drawn:,} of {count:,} {name}" for name, (drawn, count) in axes.items() if drawn < count]
    return f"Drawn at {' and '.join(parts)}." if parts else ""


def thin(field: Field, points: int = PICTURE_POINTS, most_times: int = 1001) -> Thinned:
    """At most `points` values of a field, shared between its axes."""
    if checks.instance("field", field, Field, "Field(t, x, values)").values.ndim != 2:
        raise DataError(f"This picture needs a field in one space dimension, not shape {field.values.shape}.")
    times, positions = field.values.shape
    rows = spaced(times, min(most_times, max(math.isqrt(points), points // positions)))
    columns = spaced(positions, min(1001, points // rows.size))
    note = thinning_note(times=(rows.size, times), positions=(columns.size, positions))
    return Thinned(field.t[rows], field.x[columns], compact(field.values[np.ix_(rows, columns)]), note)
