"""HDF5 files, through h5py. Soft links are followed inside the file, and nothing is followed out of it."""

import io
import math
import posixpath
from functools import partial
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from spdecore.io.arrays.coordinates import role
from spdecore.io.arrays.netcdf import read_netcdf
from spdecore.io.arrays.variable import Variable, Variables
from spdecore.io.parsing.archives import decoding
from spdecore.io.wording import quoted

ELSEWHERE = "a link to another file, and so never followed"
_PACKING = {"_FillValue", "missing_value", "scale_factor", "add_offset", "_Unsigned"}
_LONGEST_CHAIN = 16


def read_hdf5(data: bytes) -> Variables:
    """The datasets, by their paths. One that soft links lead to goes by their names."""
    variables: Variables = {}
    with decoding("HDF5"), h5py.File(io.BytesIO(data), "r") as file:
        links: dict[str, Any] = {}
        file.visititems_links(links.__setitem__)
        targets = {name: _target(name, links) for name in links}
        renamed = {target for name, target in targets.items() if target != name}
        netcdf, h5py_only = "_NCProperties" in file.attrs, False
        variables |= _attribute_arrays("", file)
        for name, target in targets.items():
            if isinstance(link := links.get(target), h5py.ExternalLink):
                variables[name] = Variable.opaque(ELSEWHERE)
            elif not isinstance(link, h5py.HardLink):
                variables[name] = Variable.opaque("a link that leads nowhere")
            elif name not in renamed and isinstance(dataset := file[target], h5py.Dataset):
                variables[name] = _variable(data, target, dataset)
                variables |= _attribute_arrays(f"{name}/", dataset)
                netcdf |= "_Netcdf4Dimid" in dataset.attrs
                h5py_only |= dataset.compression == "lzf"
    # The NetCDF library would follow a link to another file.
    linked = any(variable.unread == ELSEWHERE for variable in variables.values())
    return read_netcdf(data) if netcdf and not (linked or h5py_only) else variables


def _target(path: str, links: dict[str, Any]) -> str:
    """Where the soft links on a path lead, or else the first link on the way that leaves the file."""
    for _ in range(_LONGEST_CHAIN):
        parts = path.split("/")
        starts = ("/".join(parts[:count]) for count in range(1, len(parts) + 1))
        start = next((start for start in starts if not isinstance(links.get(start), h5py.HardLink)), path)
        if not isinstance(link := links.get(start), h5py.SoftLink):
            return start
        path = posixpath.normpath(posixpath.join(posixpath.dirname(start), link.path) + path[len(start) :]).lstrip("/")
    return path


def _attribute_arrays(prefix: str, owner: Any) -> Variables:
    """Some programs keep their coordinates among the attributes."""
    arrays = {key: owner.attrs[key] for key in owner.attrs if role(key, {}) in ("time", "position")}
    return {prefix + key: Variable.of(array) for key, array in arrays.items() if np.ndim(array) == 1}


def _variable(data: bytes, path: str, dataset: Any) -> Variable:
    if dataset.is_virtual or dataset.external:
        return Variable.opaque(ELSEWHERE)
    if dataset.shape is None:
        return Variable.opaque("empty", ())
    settings = dataset.id.get_create_plist()
    for code, _, _, name in map(settings.get_filter, range(settings.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            return Variable.opaque(f"packed by filter {code} {quoted(_plain(name))}, which h5py lacks", dataset.shape)
    attributes = {key: _plain(dataset.attrs[key]) for key in dataset.attrs if not key.endswith("_LIST")}
    dimensions = tuple(posixpath.basename(axis[0].name) if len(axis) else axis.label for axis in dataset.dims)
    if dataset.is_scale:
        dimensions = (posixpath.basename(path),)
    # MATLAB stores columns first, so HDF5 sees its arrays with their axes reversed.
    shape = dataset.shape[::-1] if "MATLAB_class" in attributes else dataset.shape
    dtype = np.dtype("S1") if h5py.check_string_dtype(dataset.dtype) else dataset.dtype
    fetch = partial(_fetch, data, path, attributes)
    chunk = math.prod(dataset.chunks or ())
    return Variable(shape, dtype, fetch, dimensions if any(dimensions) else (), attributes, chunk)


def _fetch(data: bytes, path: str, attributes: dict[str, Any]) -> NDArray[Any]:
    with decoding("HDF5"), h5py.File(io.BytesIO(data), "r") as file:
        array = np.asarray(file[path][()])
        limits = attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)
        low, high = attributes.get("valid_range", limits)
        invalid = (array < low) | (array > high) if array.dtype.kind in "fiu" else np.False_  # xarray ignores these
        if packing := {key: attributes[key] for key in _PACKING & attributes.keys()}:
            import xarray

            packed = xarray.Dataset({"array": ([f"axis {i}" for i in range(array.ndim)], array, packing)})
            array = xarray.decode_cf(packed)["array"].to_numpy()
    array = np.where(invalid, np.nan, array) if invalid.any() else array
    return array.T if "MATLAB_class" in attributes else array


def _plain(attribute: Any) -> Any:
    if isinstance(attribute, np.ndarray) and attribute.size == 1:
        attribute = attribute.flat[0]
    return attribute.decode(errors="replace") if isinstance(attribute, bytes) else attribute
