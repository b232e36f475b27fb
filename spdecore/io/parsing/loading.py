"""From a file's bytes to a table. The format is told from the contents, never from the name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from spdecore.core.errors import DataError, LimitError, SpdeError
from spdecore.io.options import Options
from spdecore.io.parsing.archives import check_size, open_archive
from spdecore.io.parsing.blocks import read_octave
from spdecore.io.parsing.cells import Sheet
from spdecore.io.parsing.containers import Variables, read_container, read_npz
from spdecore.io.parsing.delimited import read_text
from spdecore.io.parsing.fill_values import without_fill_values
from spdecore.io.parsing.layouts import read_sheet
from spdecore.io.parsing.table import Table
from spdecore.io.parsing.variables import as_table, choose_arrays
from spdecore.io.parsing.workbook import read_workbook
from spdecore.io.wording import printable

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one with a password",
    b"\x1f\x8b": "packed with gzip, as .gz and R's .rds files are",
    b"%PDF-": "a PDF",
    b"CDF\x05": "a NetCDF file of the CDF-5 kind",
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
        check_size(path.stat().st_size, max_bytes)
        with path.open("rb") as file:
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
    if (variables := read_container(data, options.max_bytes, notes)) is not None:
        return variables
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_octave(data) or read_text(data, options, notes)
    with open_archive(data, options.max_bytes) as archive:
        names = archive.namelist()
        if names and all(name.endswith(".npy") for name in names):
            return read_npz(archive, options.max_bytes)
    if not any(name.startswith("xl/") for name in names):
        raise DataError("It is a ZIP archive, but neither XLSX nor NPZ. Unpack it, or save it as CSV.")
    return read_workbook(data, options, notes)


def table_of(opened: Sheet | Variables, options: Options, notes: list[str]) -> Table:
    """The table in what `open_file` found, with both axes increasing."""
    if isinstance(opened, Sheet):
        table = read_sheet(opened, options, notes)
    else:
        table = as_table(choose_arrays(opened, options, notes), options.transpose, notes)
    return without_fill_values(table, options.missing, notes).ordered(notes)
