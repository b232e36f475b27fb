"""Our own file formats: NPZ, which keeps everything, and CSV, which any program opens."""

import io
import json
import os
from collections.abc import Callable
from typing import Any, BinaryIO

import numpy as np

from spdecore.core import checks
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.field import Field
from spdecore.io.atomic import replacing

FORMAT_VERSION = 1
#: The arrays in an NPZ file that hold `field.jumps`, and the attribute that each holds.
JUMP_ARRAYS = {"jumps_t": "t", "jumps_x": "x", "jumps_size": "size"}


def write_field(field: Field, path: str | os.PathLike[str]) -> None:
    """Write a field as .npz or .csv. An existing file is replaced only once the new one is complete.

    NPZ holds `t`, `x`, `values`, a JSON `meta` and any jumps. CSV holds the numbers alone: a header
    of `t` and the positions, then one row for each time. Both read back to the same numbers.

    Args:
        field: What to write.
        path: A name that ends in .npz or .csv. A symbolic link is written through, and a file keeps its permissions.

    Returns:
        None.

    Examples:
        >>> import tempfile, spdecore as sc
        >>> from pathlib import Path
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write_field(Field([0, 1], [0.5], [[2.0], [3.5]]), Path(folder, "run.csv"))
        ...     sc.read_field(Path(folder, "run.csv")).values.tolist()
        [[2.0], [3.5]]
    """
    checks.instance("field", field, Field, "Field(t, x, values)")
    path = checks.path("path", path)
    if path.suffix.lower() not in WRITERS:
        raise ParameterError(f"The file name must end in .npz or .csv, not {path.name!r}.")
    with replacing(path) as file:
        WRITERS[path.suffix.lower()](field, file)


def file_contents(field: Field, suffix: str) -> bytes:
    """What `write_field` would put in a file with this suffix."""
    buffer = io.BytesIO()
    WRITERS[suffix](field, buffer)
    return buffer.getvalue()


def _write_npz(field: Field, file: BinaryIO) -> None:
    try:
        meta = json.dumps({**field.meta, "format_version": FORMAT_VERSION}, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise DataError(f"field.meta must hold plain JSON types: {error}.") from error
    jumps = {} if field.jumps is None else {name: getattr(field.jumps, part) for name, part in JUMP_ARRAYS.items()}
    ends: dict[str, Any] = {} if field.ends is None else {"ends": np.array(field.ends)}
    np.savez(file, t=field.t, x=field.x, values=field.values, meta=np.array(meta), **ends, **jumps)


def _write_csv(field: Field, file: BinaryIO) -> None:
    if field.values.ndim != 2:
        raise DataError("A CSV table holds one space dimension. Write this field as .npz.")
    # repr gives the shortest digits that read back to the same number.
    file.write(",".join(["t", *map(repr, field.x.tolist())]).encode() + b"\n")
    for time, row in zip(field.t.tolist(), field.values, strict=True):
        file.write(",".join(map(repr, [time, *row.tolist()])).encode() + b"\n")


WRITERS: dict[str, Callable[[Field, BinaryIO], None]] = {".npz": _write_npz, ".csv": _write_csv}
