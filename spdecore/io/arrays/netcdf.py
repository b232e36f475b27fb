"""NetCDF files of every version. The netCDF4 library applies their fill values, valid ranges, signs and scales."""

import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core.errors import DataError
from spdecore.io.arrays.variable import Variable, Variables
from spdecore.io.parsing.archives import decoding

#: The NetCDF library is not safe in two threads at once, and the app has one for each visitor.
_LOCK = threading.Lock()
#: It reads a classic header in blocks, and may look this far beyond the end of a small file.
_OVERSHOOT = 8192


def read_netcdf(data: bytes) -> Variables:
    """The variables in all groups, by their paths."""
    with _opened(data, b"\0") as root:
        return dict(_variables(data, root))


@contextmanager
def _opened(data: bytes, padding: bytes) -> Iterator[Any]:
    with _LOCK, decoding("NetCDF"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes that do not fit the type of their variable
        import netCDF4

        with netCDF4.Dataset("file", memory=data + padding * _OVERSHOOT if data[:3] == b"CDF" else data) as root:
            yield root


def _variables(data: bytes, group: Any) -> Iterator[tuple[str, Variable]]:
    for name, stored in group.variables.items():
        path = f"{group.path}/{name}".lstrip("/")
        shape, dimensions, dtype = stored.shape, stored.dimensions, np.dtype(stored.dtype)
        if dtype == "S1" and shape:  # words, spelt along the last axis
            shape, dimensions, dtype = shape[:-1], dimensions[:-1], np.dtype(f"S{max(shape[-1], 1)}")
        chunk = math.prod(chunks) if isinstance(chunks := stored.chunking(), list) else 0
        yield path, Variable(shape, dtype, partial(_fetch, data, path), dimensions, vars(stored), chunk)
    for child in group.groups.values():
        yield from _variables(data, child)


def _fetch(data: bytes, path: str) -> NDArray[Any]:
    array = _decoded(data, path, b"\0")
    # The library takes the padding for data, so numbers that change with it are missing from the file.
    if data[:3] == b"CDF" and array.tobytes() != _decoded(data, path, b"\1").tobytes():
        raise DataError("It is a damaged NetCDF file: it is cut short.")
    return array


def _decoded(data: bytes, path: str, padding: bytes) -> NDArray[Any]:
    with _opened(data, padding) as root:
        stored = root[path]
        stored.set_auto_chartostring(False)
        array = np.ma.asarray(stored[...])
        if array.dtype == "S1" and array.shape:
            return np.asarray(array.data).view(f"S{array.shape[-1]}")[..., 0]
        if array.dtype.kind not in "fiu":
            return np.asarray(array.astype(str) if stored.dtype is str else array)
        # The library ignores a mark in double precision on values in single precision.
        marks = np.asarray(vars(stored).get("missing_value", []))
        if stored.dtype == np.float32 and marks.dtype == np.float64:
            array = np.ma.masked_where(np.isin(array.data, marks.astype(np.float32)), array)
        return np.asarray(np.where(array.mask, np.nan, array.data) if np.ma.is_masked(array) else array)
