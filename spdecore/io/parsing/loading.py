"""From a file's bytes to a table. The format is told from the contents, never from the name."""

import dataclasses
import mmap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from spdecore.core.errors import DataError, LimitError, SpdeError
from spdecore.io.arrays import matlab
from spdecore.io.arrays.choosing import arrays_beside, choose_arrays, field_name
from spdecore.io.arrays.netcdf import read_netcdf
from spdecore.io.arrays.numpy_files import read_npy, read_npz
from spdecore.io.arrays.octave import read_octave
from spdecore.io.arrays.orienting import as_table
from spdecore.io.arrays.variable import Variables
from spdecore.io.options import Options
from spdecore.io.parsing.archives import check_size, open_archive
from spdecore.io.parsing.cells import Sheet, collect
from spdecore.io.parsing.delimited import read_text
from spdecore.io.parsing.fill_values import without_fill_values
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.layouts import read_sheet
from spdecore.io.parsing.leftovers import account_for, unsettled_axes
from spdecore.io.parsing.table import Table
from spdecore.io.parsing.workbook import read_workbook
from spdecore.io.wording import printable

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"\x1f\x8b": "packed with gzip, as .gz and R's .rds files are",
    b"%PDF-": "a PDF",
    b"PAR1": "a Parquet file",
    **{bytes([0x80, protocol]): "a pickle, which is never loaded" for protocol in range(2, 6)},
}


@contextmanager
def reading_file(name: str, verb: str = "read") -> Iterator[None]:
    """Put the file's name before any refusal. Its numbers may be of any size, so tests on them may overflow."""
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            yield
    except SpdeError as error:
        raise type(error)(f"Cannot {verb} {printable(name, 80)}. {error}") from error
    except MemoryError as error:
        raise LimitError(f"Cannot {verb} {printable(name, 80)}. It needs more memory than is free.") from error


def file_bytes(path: Path, max_bytes: int) -> bytes:
    """The contents of a file or a pipe, if they are within the limit."""
    try:
        with path.open("rb") as file:
            if (size := path.stat().st_size) > max_bytes:
                # A MAT file tells how far it unpacks, so the advice can be a limit that is enough.
                with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as contents:
                    if matlab.is_version_5(contents):
                        matlab.check_unpacked_size(contents, max_bytes)
                check_size(size, max_bytes)
            if path.is_file():
                return file.read()
            return file.read(max_bytes + 1)
    except OSError as error:
        raise DataError(f"{error.strerror or error}.") from error


def load_table(data: bytes, options: Options) -> Table:
    """The whole table in a file, with both axes increasing."""
    notes: list[str] = []
    return table_of(open_file(data, options, notes), options, notes)


def open_file(data: bytes, options: Options, notes: list[str]) -> Sheet | Variables:
    """The cells of a text file or a workbook, or the named arrays of any other file."""
    check_size(len(data), options.max_bytes)
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise DataError(f"It is {what}. Save it as CSV, XLSX, NPY or NPZ.")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        archive = open_archive(data, options.max_bytes)
        names = archive.namelist()
        if any(name.startswith("xl/") for name in names):
            return read_workbook(data, options, notes)
        if not names or not all(name.endswith(".npy") for name in names):
            raise DataError("It is a ZIP archive, but neither XLSX nor NPZ. Unpack it, or save it as CSV.")
        return read_npz(archive)
    variables = _named_arrays(data, options.max_bytes)
    return read_text(data, options, notes) if variables is None else variables


def _named_arrays(data: bytes, max_bytes: int) -> Variables | None:
    if data.startswith(b"\x93NUMPY"):
        return read_npy(data)
    if data.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        return read_netcdf(data)
    # HDF5 may follow a block of the user's own, which is where MATLAB 7.3 puts its header.
    if any(data.startswith(_HDF5_SIGNATURE, offset) for offset in (0, 512, 1024, 2048, 4096)):
        from spdecore.io.arrays.hdf5 import read_hdf5  # h5py is slow to import

        datasets = read_hdf5(data)
        return matlab.read_version_7_3(data, datasets, max_bytes) if data.startswith(b"MATLAB") else datasets
    if matlab.is_version_5(data):
        matlab.check_unpacked_size(data, max_bytes)
    elif not matlab.is_version_4(data):
        return read_octave(data)
    return matlab.read_matlab(data)


def as_sheet(opened: Sheet | Variables, options: Options, notes: list[str]) -> Sheet | Variables:
    """What `open_file` found, or the cells of its field if that is a table with named columns."""
    if isinstance(opened, Sheet) or not opened[name := field_name(opened, options)].dtype.names:
        return opened
    sheet = collect(opened[name].rows(options.max_bytes), "point", options, notes)
    return dataclasses.replace(sheet, name=name, beside=arrays_beside(opened, name))


def table_of(opened: Sheet | Variables, options: Options, notes: list[str], frames: list[Frame] | None = None) -> Table:
    """The table in what `open_file` found, with both axes increasing. `frames` is as for `read_sheet`."""
    opened = as_sheet(opened, options, notes)
    if isinstance(opened, Sheet):
        table = read_sheet(opened, options, notes, frames)
    elif options.skip_columns:
        raise DataError("It holds arrays and no table. Leave skip_columns= out, and set columns= to those to keep.")
    else:
        stored = choose_arrays(opened, options, notes)
        table = as_table(stored, options.transpose, notes)
        indexed = {"positions"} if stored.indexed and options.interval is None else set()
        account_for(stored.leftovers, unsettled_axes(table, options) | indexed, notes)
    return without_fill_values(table, options.missing, notes).ordered(notes)
