"""Turning the chosen array into a table, with its times down."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.arrays.choosing import Stored
from spdecore.io.arrays.coordinates import finite
from spdecore.io.parsing.table import Axis, Table


def as_table(stored: Stored, transpose: bool, notes: list[str]) -> Table:
    """The stored values as a table with times down."""
    array, time_axis = _on_one_grid(stored, notes), stored.time_axis
    kept = [axis for axis, size in enumerate(array.shape) if size > 1]
    if array.ndim > 2 and stored.meta is None and len(kept) >= 2:
        array = array.squeeze()
        time_axis = kept.index(time_axis) if time_axis in kept else None
    if array.ndim == 3 and time_axis:
        array = np.moveaxis(array, time_axis, 0)
    square = array.ndim == 3 and array.shape[1] == array.shape[2] and not transpose
    if not (array.ndim == 2 or square) or not array.size:
        advice = " `spdecore audit` takes a stack of samples." if array.ndim == 3 else ""
        raise DataError(f"Its array has shape {array.shape}, but a field has times down and positions across.{advice}")
    if array.ndim == 2 and not transpose:
        transpose = _times_run_across(stored, array.shape, time_axis, notes)
    if np.isinf(array).any():
        i, k = np.argwhere(np.isinf(array))[0][:2] + 1
        raise DataError(f"The value in row {i:,}, column {k:,} is infinite. Mend it, or make it NaN for a blank.")
    values = (array.T if transpose else array).astype(np.float64, copy=False)
    time_line, site_line = ("column", "row") if transpose else ("row", "column")
    times = _axis(stored.t, "times", time_line, len(values))
    if stored.days is not None:
        times = dataclasses.replace(times, kind="dates", keys=stored.days, calendar=stored.calendar)
    sites = _axis(stored.x, "positions", site_line, values.shape[1])
    return Table(times, sites, values, meta=stored.meta, jumps=stored.jumps, ends=stored.ends)


def _on_one_grid(stored: Stored, notes: list[str]) -> NDArray[Any]:
    """The values, with any second axis of space in the order of the first. A field has one list of positions."""
    second, x = stored.second_space, stored.x
    if second is None or x is None or (y := finite(second.keys(), "positions")).size != x.size:
        return stored.values
    tolerance = 1e-6 * np.ptp(x)
    if np.allclose(x, y, rtol=0, atol=tolerance):
        return stored.values
    if second.axis is None or not np.allclose(np.sort(x), np.sort(y), rtol=0, atol=tolerance):
        raise DataError(
            f"Its two axes of space differ: one runs from {x[0]:g} to {x[-1]:g}, and the other from {y[0]:g} to "
            f"{y[-1]:g}. A field has the same positions on both. Set positions= to a list, to use that for both."
        )
    notes.append("The two axes of space have their positions in different orders, and are both sorted.")
    return stored.values.take(np.argsort(y)[np.argsort(np.argsort(x))], second.axis)


def _times_run_across(stored: Stored, shape: tuple[int, ...], time_axis: int | None, notes: list[str]) -> bool:
    across = time_axis == 1
    if time_axis is None and stored.t is not None and stored.x is not None:
        across = shape[0] != shape[1] and shape == (stored.x.size, stored.t.size)
        if shape[0] == shape[1] and stored.meta is None:
            notes.append("The array is square, and its times are taken to run down. Set transpose=True if not.")
    if across:
        notes.append("The table is transposed: its times run across.")
    return across


def _axis(keys: Array | None, what: str, line: str, count: int) -> Axis:
    places = np.arange(1, count + 1)
    if keys is None:
        return Axis.counting(line, places)
    if keys.size != count:
        raise DataError(
            f"Its {what} have shape {keys.shape}, but its values have {count:,} {line}s. If the times run across, set "
            "transpose=True."
        )
    return Axis("numbers", keys, line, places)
