"""MAT files of every version, through mat-io, which also decodes sparse matrices, cells, tables and dates.

What is nested gets a path: the field `u` of the struct `run` is "run/u", and the second entry of a cell is "cell/2".
"""

import struct
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from mmap import mmap
from pathlib import Path
from typing import Any

import numpy as np

from spdecore.core.errors import DataError
from spdecore.io.arrays.variable import Variable, Variables
from spdecore.io.parsing.archives import check_size, decoding

_HEADER_BYTES, _COMPRESSED = 128, 15
_PLAIN_CLASSES = ("double", "single", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)))


def is_version_5(data: bytes | mmap) -> bool:
    """Whether the file is of versions 5 to 7.2, which share one format."""
    return data[:7] == b"MATLAB " and data[124:_HEADER_BYTES] in (b"\0\1IM", b"\1\0MI")


def is_version_4(data: bytes) -> bool:
    """Version 4 has no signature. It starts with a type, two sizes, a flag, and a name after its length."""
    for order in "<>" * (len(data) > 20):
        kind, _, _, flag, length = struct.unpack_from(f"{order}5I", data)
        if kind < 1053 and flag < 2 and 1 < length < 65 and data[20 : 19 + length].decode("latin-1").isidentifier():
            return True
    return False


def check_unpacked_size(data: bytes | mmap, max_bytes: int) -> None:
    """Refuse a file of version 5 whose variables are above the limit, by the sizes that they declare."""
    tag = struct.Struct("<II" if data[126:_HEADER_BYTES] == b"IM" else ">II")
    offset, total, packed = _HEADER_BYTES, _HEADER_BYTES, []
    with decoding("MATLAB"):
        while offset + tag.size <= len(data):
            kind, size = tag.unpack_from(data, offset)
            start, offset = offset + tag.size, offset + tag.size + size
            if kind == _COMPRESSED:
                size = tag.unpack(zlib.decompressobj().decompress(data[start : start + 1024], tag.size))[1]
                packed.append((start, offset, size + tag.size))
            total += size + tag.size
        # MATLAB may store a value in one byte, and the limit counts two for each.
        check_size(max(total, len(data)), max_bytes, "would unpack to at least", enough=2 * max(total, len(data)))
        if any(len(zlib.decompressobj().decompress(data[a:b], size + 8)) > size + 7 for a, b, size in packed):
            raise DataError("It is a damaged MATLAB file: a variable is larger than it says.")


def read_matlab(data: bytes, names: list[str] | None = None) -> Variables:
    """The variables with these names, or all of them."""
    with decoding("MATLAB"), warnings.catch_warnings(), tempfile.TemporaryDirectory() as folder:
        warnings.simplefilter("ignore")  # about classes that it does not convert
        import matio

        path = Path(folder, "file.mat")  # the library reads only from disk
        path.write_bytes(data)
        entries = matio.load_from_mat(str(path), variable_names=names)
        return dict(pair for name in entries if not name.startswith("__") for pair in _flattened(name, entries[name]))


def read_version_7_3(data: bytes, datasets: Variables, max_bytes: int) -> Variables:
    """The variables among the `datasets` of an HDF5 file. Plain arrays are still read only if they are used."""
    plain = {
        name: dataset
        for name, dataset in datasets.items()
        if "/" not in name
        and dataset.attributes.get("MATLAB_class") in _PLAIN_CLASSES
        and not (dataset.dtype.names or "MATLAB_empty" in dataset.attributes)
    }
    rest = {name: dataset for name, dataset in datasets.items() if name not in plain}
    if not (names := sorted({name.partition("/")[0] for name in rest if not name.startswith("#")})):
        return plain
    if unread := next((dataset.unread for dataset in rest.values() if dataset.unread), None):
        raise DataError(f"A part of it is {unread}. Save it again from MATLAB.")
    unpacked = sum(max(dataset.size, dataset.chunk) * dataset.dtype.itemsize for dataset in rest.values())
    check_size(unpacked, max_bytes, "would unpack to", enough=2 * unpacked)
    try:
        return plain | read_matlab(data, names)
    except DataError:
        classes = {name: rest[name].attributes.get("MATLAB_class") if name in rest else "struct" for name in names}
        return plain | {name: Variable.opaque(f"a MATLAB {classes[name]} that cannot be decoded") for name in names}


def _flattened(name: str, entry: Any) -> Iterator[tuple[str, Variable]]:
    if hasattr(entry, "toarray"):  # a sparse matrix
        yield name, Variable(entry.shape, entry.dtype, entry.toarray)
    elif hasattr(entry, "to_records"):  # a table, or a timetable with the times as its index
        yield name, Variable.of(_records(entry.reset_index(drop=entry.index.dtype.kind not in "Mm")))
    elif type(entry).__name__ in ("MatlabFunction", "Categorical", "MatlabCanonicalEmpty"):
        yield name, Variable.opaque("a function, a list of categories or empty", ())
    elif not isinstance(entry, np.ndarray):
        yield name, Variable.opaque(f"a MATLAB {getattr(entry, 'classname', 'object')} that cannot be decoded")
    elif entry.dtype.names:  # a struct, or an array of them
        for member in entry.dtype.names:
            yield from _flattened(f"{name}/{member}", np.asarray(entry[member]))
    elif entry.dtype == object:
        yield from _cell(name, entry)
    else:
        yield name, Variable.of(np.asarray(entry))


def _cell(name: str, cell: Any) -> Iterator[tuple[str, Variable]]:
    """Entries of one shape and kind are stacked into one array. Any others stay apart."""
    entries = list(cell.flat)
    forms = {(entry.shape, entry.dtype.kind) if type(entry) is np.ndarray else ((), "O") for entry in entries}
    if len(entries) == 1:
        yield from _flattened(name, entries[0])
    elif len(forms) == 1 and forms.pop()[1] not in "OV":
        yield name, Variable.of(np.stack(entries).reshape(*cell.shape, *entries[0].shape).squeeze())
    else:
        for number, entry in enumerate(entries, start=1):
            yield from _flattened(f"{name}/{number}", entry)


def _records(table: Any) -> Any:
    for column in table.select_dtypes("timedelta"):
        table[column] = table[column].dt.total_seconds()
    return table.astype(dict.fromkeys(table.select_dtypes("datetime"), str)).to_records(index=False)
