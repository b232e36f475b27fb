"""NPY and NPZ files. No pickle is loaded."""

import io
import math
import zipfile
from collections.abc import Callable
from functools import partial
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from spdecore.core.errors import DataError
from spdecore.io.arrays.variable import Variable, Variables
from spdecore.io.parsing.archives import decoding


def read_npy(data: bytes) -> Variables:
    """The one array of an NPY file."""
    return {"values": _variable(partial(io.BytesIO, data), len(data))}


def read_npz(archive: zipfile.ZipFile) -> Variables:
    """The arrays of an NPZ file."""
    return {
        member.filename.removesuffix(".npy"): _variable(partial(archive.open, member), member.file_size)
        for member in archive.infolist()
    }


def _variable(opener: Callable[[], IO[bytes]], size: int) -> Variable:
    def fetch() -> NDArray[Any]:
        with decoding("NPY"), opener() as file:
            return npy.read_array(file, allow_pickle=False)

    with decoding("NPY"), opener() as file:
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return Variable.opaque("made of Python objects, which need pickle and are never loaded", shape)
    if math.prod(shape) * max(1, dtype.itemsize) > size:
        raise DataError(f"It is cut short: it claims an array of shape {shape}, in {size:,} bytes.")
    return Variable(shape, dtype, fetch)
