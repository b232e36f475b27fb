"""The contents of files of named arrays, as each format's own library writes them."""

import io
import tempfile
import warnings
from pathlib import Path

import h5py
import numpy as np
import scipy.io


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def npz(**arrays):
    return written(lambda file: np.savez(file, **arrays))


def mat(**arrays):
    return written(lambda file: scipy.io.savemat(file, arrays, do_compression=True))


def hdf5(fill=lambda file: None, userblock_size=None, **arrays):
    def write(buffer):
        with h5py.File(buffer, "w", userblock_size=userblock_size) as file:
            file.update(arrays)
            fill(file)

    return written(write)


def netcdf(version="NETCDF4", **variables):
    """Each variable is its dimensions, its numbers as they are stored, and its attributes."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about attributes of another type than their variable
        import netCDF4

        with netCDF4.Dataset(path := Path(folder, "run.nc"), "w", format=version) as file:
            for name, (dimensions, array, attributes) in variables.items():
                for dimension, size in zip(dimensions, array.shape, strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, size)
                variable = file.createVariable(name, array.dtype, dimensions)
                variable[...] = array
                variable.setncatts(attributes)
        return path.read_bytes()
