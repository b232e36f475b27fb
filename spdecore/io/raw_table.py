"""The first rows of a file as they stand, with the role that the reader gives each column."""

from dataclasses import dataclass

import numpy as np

from spdecore.core.errors import SpdeError
from spdecore.io.arrays.variable import Variables
from spdecore.io.options import Options
from spdecore.io.parsing.cells import Sheet
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.loading import as_sheet, open_file, table_of
from spdecore.io.parsing.table import Table
from spdecore.io.wording import printable


@dataclass(frozen=True)
class RawTable:
    """What a page shows so that its user can correct a reading.

    Attributes:
        cells: The first rows of a text file or a sheet, as text. It is empty for a file of named arrays.
        rows: The number in the file of each of those rows, as `header_row` counts them.
        roles: For each column of `cells`, "time", "position", "value" or "left out". It is "unknown" where the
            reading was refused before it came to that column. `time_column` counts the columns from 1.
        header_row: The row that was taken for the header, or None.
        arrays: For a file of named arrays, the shape of each. The names are what `variable` takes.
        repeating: The numbers of the columns whose entries recur, as the coordinates of a long table do.
        outcome: The table that was read, or the refusal.
    """

    cells: tuple[tuple[str, ...], ...] = ()
    rows: tuple[int, ...] = ()
    roles: tuple[str, ...] = ()
    header_row: int | None = None
    arrays: tuple[tuple[str, tuple[int, ...]], ...] = ()
    repeating: frozenset[int] = frozenset()
    outcome: Table | SpdeError | None = None


def raw_table(data: bytes, options: Options, *, rows: int = 12, columns: int = 14) -> RawTable:
    """Read a file, and keep its corner. A refusal is returned too, and a file that cannot be opened has no cells.

    Args:
        data: The contents of the file.
        options: How it is read.
        rows: The most rows to give.
        columns: The most columns to give.

    Returns:
        The cells and roles, as far as the reader gets.

    Examples:
        >>> raw_table(b"step,t,0.25,0.75\\n0,0,1.5,2.5\\n1,0.1,1.25,2", Options()).roles
        ('left out', 'time', 'value', 'value')
    """
    frames: list[Frame] = []
    opened: Sheet | Variables = {}
    notes: list[str] = []
    outcome: Table | SpdeError
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            opened = open_file(data, options, notes)
            opened = as_sheet(opened, options, notes)
            outcome = table_of(opened, options, notes, frames)
    except SpdeError as error:
        outcome = type(error)(str(error))  # without its traceback, which holds the whole file
    if not isinstance(opened, Sheet):
        return RawTable(arrays=tuple((name, variable.shape) for name, variable in opened.items()), outcome=outcome)
    read = isinstance(outcome, Table)
    repeating: set[int] = set()
    for frame in frames:
        entries = {int(number): frame.distinct(k).max() + 1 for k, number in enumerate(frame.columns[:60])}
        repeating = {number for number, count in entries.items() if count <= frame.rows.size / 2}
    corner = opened.cells[:rows, :columns]
    # Blocks of positions and values are read with no frame.
    roles = frames[0].roles if frames else {1: "position", 2: "value"} if read else {}
    return RawTable(
        cells=tuple(tuple(map(printable, corner[i].texts())) for i in range(len(corner.kinds))),
        rows=tuple(opened.rows[:rows].tolist()),
        roles=tuple(roles.get(k + 1, "left out" if read else "unknown") for k in range(corner.kinds.shape[1])),
        header_row=frames[0].header_row if frames else None,
        repeating=frozenset(repeating),
        outcome=outcome,
    )
