"""Reading a stack of samples as its file stores it, for a caller that works out the axes itself."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.arrays.choosing import choose_arrays
from spdecore.io.options import Options
from spdecore.io.parsing.fill_values import marked
from spdecore.io.parsing.leftovers import account_for
from spdecore.io.parsing.loading import as_sheet, file_bytes, open_file, reading_file, table_of
from spdecore.io.reading import table_coordinates


@dataclass(frozen=True, eq=False)
class Samples:
    """One sample or a stack of them.

    Attributes:
        values: An array of two to four dimensions, with the file's own type and order of axes. Blanks are NaN.
            A table of text gives one sample with its times down.
        t: The times, or None if the file does not give them.
        x: The positions, or None if the file does not give them.
        meta: What a file of ours says of its origin. It is empty for any other file.
        notes: Whatever was dropped or assumed.
        y: The positions along a second axis of space, if the file gives one.
        name: What messages call the file.
    """

    values: NDArray[Any]
    t: Array | None
    x: Array | None
    meta: dict[str, Any]
    notes: tuple[str, ...]
    y: Array | None = None
    name: str = "the file"


def read_samples(
    source: str | os.PathLike[str] | bytes, name: str | None = None, options: Options | None = None
) -> Samples:
    """Read a stack of samples from a file of arrays, or one sample from a table.

    Args:
        source: The file's path, or its contents.
        name: What messages call the file. By default, the last part of its path.
        options: How to read it. `variable` chooses among several arrays. `columns`, `start` and `end` choose
            no block here, and `transpose`, `dt` and `interval` apply only to tables.

    Returns:
        The values as they are stored, with whatever coordinates the file gives.

    Examples:
        >>> samples = read_samples(b"t,0.25,0.75\\n0,1.5,2.5\\n0.1,1.25,2", "run.csv")
        >>> samples.values.shape, samples.t.tolist(), samples.x.tolist()
        ((2, 2), [0.0, 0.1], [0.25, 0.75])
    """
    options = options or Options()
    contents = source if isinstance(source, bytes) else checks.path("path", source)
    notes: list[str] = []
    name = name or ("the file" if isinstance(contents, bytes) else contents.name)
    with reading_file(name):
        data = contents if isinstance(contents, bytes) else file_bytes(contents, options.max_bytes)
        opened = as_sheet(open_file(data, options, notes), options, notes)
        if not isinstance(opened, dict):
            table = table_of(opened, options, notes)
            notes = list(table.notes)
            t, x = table_coordinates(table, options, notes)
            return Samples(table.values, t, x, {}, tuple(notes), name=name)
        stored = choose_arrays(opened, options, notes)
        account_for(stored.leftovers, (), notes)  # the caller asks for any coordinates that are missing
        values = stored.values.squeeze() if stored.values.ndim > 3 else stored.values
        if values.ndim not in (2, 3, 4) or not values.size:
            raise DataError(f"Its array has shape {stored.values.shape}, but samples need two to four dimensions.")
        if options.missing is not None:
            values = np.where(marked(values, options.missing), np.nan, values)
        second = stored.second_space
        is_space = second is not None and (second.role == "position" or values.ndim == 4)
        y = second.keys() if second is not None and is_space else None
        return Samples(values, stored.t, stored.x, stored.meta or {}, tuple(notes), y, name)
