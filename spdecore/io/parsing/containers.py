"""Files of named arrays: NPY, NPZ, MATLAB, HDF5 and NetCDF. No pickle is loaded, and no link is followed."""

import dataclasses
import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from spdecore.core.errors import DataError
from spdecore.io.parsing.archives import check_count, check_size, decoding
from spdecore.io.wording import listed, quoted
from spdecore.io.writing import JUMP_ARRAYS

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MAT_HEADER_BYTES = 128
_MAT_COMPRESSED = 15
#: The attributes that bear on an array's numbers, and those that `Field.to_xarray` writes.
_ATTRIBUTES = (
    "_FillValue",
    "missing_value",
    "scale_factor",
    "add_offset",
    "units",
    "calendar",
    "meta",
    "ends",
    *JUMP_ARRAYS,
)


@dataclass(frozen=True, eq=False)
class Variable:
    """An array in a file, whose numbers `read` fetches. `dimensions` names its axes, if the file does."""

    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    read: Callable[[], NDArray[Any]]
    dimensions: tuple[str, ...] = ()
    attributes: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    @classmethod
    def of(cls, array: NDArray[Any]) -> "Variable":
        """An array that is in memory already."""
        return cls(array.shape, array.dtype, lambda: array)

    @property
    def long_axes(self) -> list[int]:
        """The axes with more than one entry. MATLAB stores a vector as a matrix with one such axis."""
        return [axis for axis, size in enumerate(self.shape) if size > 1]


Variables: TypeAlias = dict[str, Variable]


def read_container(data: bytes, max_bytes: int, notes: list[str]) -> Variables | None:
    """The arrays of an NPY, MATLAB, HDF5 or NetCDF file. None for a file of any other kind."""
    if data.startswith(b"\x93NUMPY"):
        return {"values": Variable.of(_numpy_array(io.BytesIO(data), len(data), max_bytes))}
    # HDF5 may follow a block of the user's own, which is where MATLAB 7.3 puts its header.
    if any(data.startswith(_HDF5_SIGNATURE, offset) for offset in (0, 512, 1024, 2048, 4096)):
        return _read_hdf5(data, max_bytes, notes)
    if data.startswith(b"MATLAB ") and data[126:_MAT_HEADER_BYTES] in (b"IM", b"MI"):
        return _read_mat(data, max_bytes)
    if data.startswith((b"CDF\x01", b"CDF\x02")):
        return _read_classic_netcdf(data)
    return None


def read_npz(archive: zipfile.ZipFile, max_bytes: int) -> Variables:
    """The arrays of an NPZ file. One that holds Python objects is refused only if it is asked for."""
    variables = {}
    for member in archive.infolist():
        name = member.filename.removesuffix(".npy")
        with decoding("NPZ"), archive.open(member) as file:
            shape, dtype = _numpy_header(file)
            file.seek(0)
            if dtype.hasobject:
                variables[name] = Variable(shape, dtype, _refuse_objects)
            else:
                variables[name] = Variable.of(_numpy_array(file, member.file_size, max_bytes))
    return variables


def _refuse_objects() -> NDArray[Any]:
    raise DataError("It holds Python objects, which need pickle and are never loaded. Save plain numbers.")


def _numpy_header(file: Any) -> tuple[tuple[int, ...], np.dtype[Any]]:
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    return shape, dtype


def _numpy_array(file: Any, size: int, max_bytes: int) -> NDArray[Any]:
    """One array, once its header is known to claim no more than the `size` of its file."""
    with decoding("NPY"):
        shape, dtype = _numpy_header(file)
        if dtype.hasobject:
            _refuse_objects()
        if math.prod(shape) * max(1, dtype.itemsize) > size:
            raise DataError(f"It is cut short: it claims an array of shape {shape}, in {size:,} bytes.")
        check_count(math.prod(shape), max_bytes)
        file.seek(0)
        return npy.read_array(file, allow_pickle=False)


def _read_mat(data: bytes, max_bytes: int) -> Variables:
    from scipy.io import loadmat  # slow to import, and few files need it

    with decoding("MATLAB"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about objects and function handles, which are passed over
        check_size(_unpacked_mat_size(data, max_bytes), max_bytes, "would unpack to at least")
        return dict(_mat_arrays(loadmat(io.BytesIO(data))))  # type: ignore[arg-type]  # the stubs lack open files


def _unpacked_mat_size(data: bytes, max_bytes: int) -> int:
    """The bytes in a MATLAB file's variables, counted no further than the limit."""
    tag = struct.Struct("<II" if data[126:_MAT_HEADER_BYTES] == b"IM" else ">II")
    offset, total = _MAT_HEADER_BYTES, 0
    while offset + tag.size <= len(data) and total <= max_bytes:
        kind, size = tag.unpack_from(data, offset)
        offset += tag.size
        if kind == _MAT_COMPRESSED:
            total += len(zlib.decompressobj().decompress(data[offset : offset + size], max_bytes + 1))
        else:
            total += min(size, len(data) - offset)
        offset += size
    return total


def _mat_arrays(entries: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Variable]]:
    for name, entry in entries.items():
        if name.startswith("__") or not isinstance(entry, np.ndarray):
            continue
        if entry.dtype.names and entry.size == 1:
            members = {member: entry[member].item() for member in entry.dtype.names}
            yield from _mat_arrays(members, f"{prefix}{name}/")
        elif entry.dtype.kind in "fiuc":
            yield prefix + name, Variable.of(entry)


def _read_classic_netcdf(data: bytes) -> Variables:
    from scipy.io import netcdf_file  # slow to import, and few files need it

    variables = {}
    with decoding("NetCDF"), netcdf_file(io.BytesIO(data), mmap=False) as file:
        for name, stored in file.variables.items():
            attributes = {key: _plain(getattr(stored, key)) for key in _ATTRIBUTES if hasattr(stored, key)}
            array = stored.data.astype(stored.data.dtype.newbyteorder("="))
            variables[name] = dataclasses.replace(
                Variable.of(array), dimensions=tuple(stored.dimensions), attributes=attributes
            )
    return variables


def _read_hdf5(data: bytes, max_bytes: int, notes: list[str]) -> Variables:
    try:
        import h5py
    except ImportError as error:
        raise DataError('HDF5, NetCDF-4 and MATLAB 7.3 files need h5py: pip install "spdecore[formats]".') from error

    variables: Variables = {}
    elsewhere: list[str] = []
    with decoding("HDF5"), h5py.File(io.BytesIO(data), "r") as file:
        links: dict[str, Any] = {}
        file.visititems_links(links.__setitem__)
        for name, link in links.items():
            # A soft link may lead through an external one. What it reaches in this file has a name of its own.
            if isinstance(link, h5py.ExternalLink):
                elsewhere.append(quoted(name))
            elif isinstance(link, h5py.HardLink) and isinstance(dataset := file[name], h5py.Dataset):
                if dataset.is_virtual or dataset.external:
                    elsewhere.append(quoted(name))
                elif _holds_numbers(name, dataset):
                    variables[name] = _hdf5_variable(data, name, dataset, max_bytes)
    if elsewhere:
        message = f"Links to other files are never followed: {listed(elsewhere)}."
        if not any(len(variable.long_axes) > 1 for variable in variables.values()):
            raise DataError(f"{message} Save the numbers in the file itself.")
        notes.append(message)
    return variables


def _holds_numbers(name: str, dataset: Any) -> bool:
    # NetCDF stands a dataset of zeros in for a dimension that has no coordinates.
    placeholder = str(_plain(dataset.attrs.get("NAME", ""))).startswith("This is a netCDF dimension but not")
    text = _plain(dataset.attrs.get("MATLAB_class", "")) == "char"
    return dataset.shape is not None and not (dataset.dtype.hasobject or placeholder or text or name.startswith("#"))


def _hdf5_variable(data: bytes, name: str, dataset: Any, max_bytes: int) -> Variable:
    dimensions = [axis[0].name.lstrip("/") if len(axis) else axis.label for axis in dataset.dims]
    attributes = {key: _plain(dataset.attrs[key]) for key in _ATTRIBUTES if key in dataset.attrs}
    # MATLAB stores columns first, so HDF5 sees its arrays with their axes reversed.
    reverse = "MATLAB_class" in dataset.attrs
    shape = dataset.shape[::-1] if reverse else dataset.shape
    read = partial(_read_dataset, data, name, reverse, max_bytes)
    return Variable(shape, dataset.dtype, read, tuple(dimensions) if any(dimensions) else (), attributes)


def _read_dataset(data: bytes, name: str, reverse: bool, max_bytes: int) -> NDArray[Any]:
    import h5py

    with decoding("HDF5"), h5py.File(io.BytesIO(data), "r") as file:
        dataset = file[name]
        # A chunk is unpacked whole, and may be larger than its dataset.
        count = max(math.prod(dataset.shape), math.prod(dataset.chunks or ()))
        check_size(count * dataset.dtype.itemsize, max_bytes, "would unpack to")
        array = np.asarray(dataset[()])
    return array.T if reverse else array


def _plain(attribute: Any) -> Any:
    return attribute.decode(errors="replace") if isinstance(attribute, bytes) else attribute
