"""NPY and NPZ files, ours and others'. No pickle is ever loaded."""

import io
import json
import math
import zipfile
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Jumps
from spdecore.io.parsing import headers
from spdecore.io.parsing.archives import decoding
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.wording import listed, quoted
from spdecore.io.writing import FORMAT_VERSION, JUMP_ARRAYS


def read_npy(data: bytes, transpose: bool) -> Table:
    """A bare matrix."""
    return _table(_array(io.BytesIO(data), len(data)), None, None, transpose)


def read_npz(archive: zipfile.ZipFile, transpose: bool, notes: list[str]) -> Table:
    """`values` or the only matrix, with the times and positions if the archive names them."""
    arrays = {}
    for member in archive.infolist():
        with decoding("NPZ"), archive.open(member) as file:
            arrays[member.filename.removesuffix(".npy")] = _array(file, member.file_size)
    meta = _meta(arrays.pop("meta")) if "meta" in arrays else None
    ends = str(arrays.pop("ends")) if meta is not None and "ends" in arrays else None
    jumps = None
    if all(name in arrays for name in JUMP_ARRAYS):
        jumps = Jumps(**{part: arrays.pop(name) for name, part in JUMP_ARRAYS.items()})
    matrices = ["values"] if "values" in arrays else [name for name, array in arrays.items() if array.ndim > 1]
    if len(matrices) != 1:
        raise DataError(f"It holds {listed([quoted(name) for name in arrays])}. Name the one matrix to read `values`.")
    values = arrays.pop(matrices[0])
    t, x = (
        next((arrays.pop(name) for name in list(arrays) if headers.role(name) in roles), None)
        for roles in (headers.TIME, ("position",))
    )
    if arrays:
        notes.append(f"Arrays left out: {listed([quoted(name) for name in arrays])}.")
    table = _table(values, t, x, transpose)
    return Table(table.times, table.sites, table.values, meta=meta, jumps=jumps, ends=ends)


def _array(file: Any, size: int) -> NDArray[Any]:
    """One array, once its header is known to claim no more than the `size` of its file."""
    with decoding("NPY"):
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
        if dtype.hasobject:
            raise DataError("It holds Python objects, which need pickle and are never loaded. Save plain numbers.")
        if math.prod(shape) * max(1, dtype.itemsize) > size:
            raise DataError(f"It is cut short: it claims an array of shape {shape}, in {size:,} bytes.")
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def _meta(array: NDArray[Any]) -> dict[str, Any]:
    with decoding("NPZ"):
        meta = dict(json.loads(str(array)))
        if (version := int(meta.pop("format_version", FORMAT_VERSION))) > FORMAT_VERSION:
            raise DataError(f"It has format version {version}, and needs a newer spdecore.")
    return meta


def _table(array: NDArray[Any], t: NDArray[Any] | None, x: NDArray[Any] | None, transpose: bool) -> Table:
    square = array.ndim == 3 and array.shape[1] == array.shape[2] and not transpose
    if not (array.ndim == 2 or square) or not array.size:
        raise DataError(f"Its array has shape {array.shape}, but a field has times down and positions across.")
    values = _real(array.T if transpose else array, "values")
    if np.isinf(values).any():
        i, k = np.argwhere(np.isinf(array))[0][:2] + 1
        raise DataError(f"The value in row {i:,}, column {k:,} is infinite. Mend it, or make it NaN for a blank.")
    lines = ("column", "row") if transpose else ("row", "column")
    return Table(_axis(t, "times", lines[0], len(values)), _axis(x, "positions", lines[1], values.shape[1]), values)


def _axis(keys: NDArray[Any] | None, what: str, line: str, count: int) -> Axis:
    places = np.arange(1, count + 1)
    if keys is None:
        return Axis.counting(line, places)
    if keys.shape != (count,):
        raise DataError(
            f"Its {what} have shape {keys.shape}, but its values have {count:,} {line}s. If the times run across, set "
            "transpose=True."
        )
    dated = keys.dtype.kind == "M" and what == "times"
    with decoding("NPZ"):
        numbers = (keys - np.datetime64("1970-01-01")) / np.timedelta64(1, "D") if dated else _real(keys, what)
    if not (usable := abs(numbers) < (2e6 if dated else np.inf)).all():
        raise DataError(f"Its {what} must be finite, but that of {line} {np.argmin(usable) + 1:,} is not.")
    return Axis("dates" if dated else "numbers", numbers, line, places)


def _real(array: NDArray[Any], what: str) -> Array:
    if array.dtype.kind not in "fiu" or array.dtype.itemsize > 8:
        raise DataError(f"Its {what} are of type {quoted(str(array.dtype))}. Save them as float64.")
    return array.astype(np.float64, copy=False)
