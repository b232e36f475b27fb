"""Reading a field from a file, with an account of everything that was dropped or assumed."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.core.limits import MAX_FILE_BYTES
from spdecore.core.spacing import Spacing, date_spacing, plain_spacing, years
from spdecore.io.gaps import choose_block
from spdecore.io.options import Column, Moment, Options, suggesting_options
from spdecore.io.parsing.cells import Mask
from spdecore.io.parsing.loading import file_bytes, load_table, reading_file
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.wording import listed, quoted


@dataclass(frozen=True, eq=False)
class Reading:
    """A field, what the file calls its `times` and `sites`, and how many of the file's values it leaves out.

    `assumed` holds "times" or "positions" if neither the file nor the user gave them.
    """

    name: str
    field: Field
    times: Axis
    sites: Axis
    notes: tuple[str, ...]
    left_out: int
    assumed: frozenset[str]


@suggesting_options
def read_field(
    path: str | os.PathLike[str],
    *,
    layout: str | None = None,
    transpose: bool = False,
    dt: float | None = None,
    interval: tuple[float, float] | None = None,
    columns: Sequence[str | float] | None = None,
    start: Moment | None = None,
    end: Moment | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    max_bytes: int = MAX_FILE_BYTES,
    time_column: Column | Sequence[Column] | None = None,
    header_row: int | None = None,
    positions: Column | Sequence[float] | None = None,
    missing: Sequence[str | float] | None = None,
    variable: Column | None = None,
    skip_columns: Sequence[Column] = (),
) -> Field:
    """Read a field from a text table, a workbook, or a NumPy, MATLAB, HDF5 or NetCDF file.

    The reader guesses only where one reading is plausible, and otherwise names the option that settles it.
    Blank cells are never filled in: the largest complete block is kept, with a warning if that leaves values out.

    Args:
        path: The file. Its format is told from its contents.
        layout: "wide" (times down, positions across), "long" (time, position, value) or "matrix"
            (no coordinates: even steps on [0, 1] with T = 1). By default the file shows which.
        transpose: Whether the times run across.
        dt: The time step.
        interval: The positions of the file's first and last column.
        columns: The headers to keep.
        start: The first time to keep, as in the file. A date is written "2024-01-31".
        end: The last time to keep.
        date_order: "dmy", "mdy" or "ymd", for dates that do not settle it.
        decimal: "point" or "comma", for numbers that do not settle it.
        sheet: The sheet of a workbook. By default, the visible one with the most numbers.
        max_bytes: The limit on the file, packed or unpacked.
        time_column: The header or the number, from 1, of the column of times, or the name of their array.
            0 says that there is none. A list names the parts of a date, from the year or the date down.
        header_row: The row of the header, from 1. 0 says that there is none.
        positions: One number for each column of values, in the order of the file. Or the column of a long
            table, or the array, that holds the positions.
        missing: The numbers or words that mark a blank. By default a usual mark such as -9999 is one if it
            lies far from the other values. An empty list, or "none", takes every number as a measurement.
        variable: What to read where there is a choice: an array, a long table's column of values or an entry
            that its rows have, or the letters that a family of headers starts with.
        skip_columns: The headers or the numbers, from 1, of columns to leave out before the table is read.

    Returns:
        The field, with increasing times and positions. `field.meta["notes"]` lists what was dropped or assumed.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "rod.csv")
        ...     _ = path.write_text("step,t,5cm,20cm\\n0,0.0,1.5,2.5\\n1,0.1,1.25,2.0")
        ...     field = read_field(path)
        >>> field.t.tolist(), field.x.tolist()
        ([0.0, 0.1], [5.0, 20.0])
    """
    options = Options(
        layout=layout,
        transpose=transpose,
        dt=dt,
        interval=interval,
        columns=columns,
        start=start,
        end=end,
        date_order=date_order,
        decimal=decimal,
        sheet=sheet,
        max_bytes=max_bytes,
        time_column=time_column,
        header_row=header_row,
        positions=positions,
        missing=missing,
        variable=variable,
        skip_columns=skip_columns,
    )
    reading = read_path(path, options)
    if reading.left_out:
        warnings.warn(
            f"Gaps in {reading.name} leave out {reading.left_out:,} of its values. {' '.join(reading.notes)}",
            stacklevel=3,
        )
    return reading.field


def read_path(path: str | os.PathLike[str], options: Options) -> Reading:
    """Read a file on disk."""
    path = checks.path("path", path)
    with reading_file(path.name):
        return select(load_table(file_bytes(path, options.max_bytes), options), path.name, options)


def select(table: Table, name: str, options: Options) -> Reading:
    """The field in a table."""
    notes = list(table.notes)
    values = table.values
    present: Mask = ~np.isnan(values if values.ndim == 2 else values.max(axis=2))
    if not present.any():
        raise DataError("Every cell of its table is blank.")
    spacing = _spacing(table.times, np.asarray(present.any(axis=1)))
    rows, columns = choose_block(table, present, spacing, options, notes)
    if whole := (rows.size, columns.size) == present.shape:
        left_out = 0
    else:
        values = values[np.ix_(rows, columns) if values.ndim == 2 else np.ix_(rows, columns, columns)]
        asked = (options.columns, options.start, options.end) != (None, None, None)
        left_out = 0 if asked else int(present.sum()) - rows.size * columns.size
    t = _times(table.times, rows, spacing, options.dt, notes)
    x = _positions(table.sites, options.interval, notes)[columns]
    sites = table.sites[columns]
    if table.meta is None and (flat := constant_columns(values)[1:-1].nonzero()[0] + 1).size and rows.size > 2:
        shown = [f"{sites.place(k)} ({quoted(sites.label(k))})" for k in flat[:6]]
        notes.append(f"The same in every row: {listed(shown, total=flat.size)}.")
    meta = {**(table.meta or {}), **({"notes": notes} if notes else {})}
    jumps = table.jumps if whole and options.dt is None and options.interval is None else None
    ends = table.ends if columns.size == present.shape[1] else None
    field = Field(t, x, np.ascontiguousarray(values), meta=meta, jumps=jumps, ends=ends)
    given = {"times": (table.times, options.dt), "positions": (table.sites, options.interval)}
    assumed = frozenset(part for part, (axis, option) in given.items() if axis.kind == "counts" and option is None)
    return Reading(name, field, table.times[rows], sites, tuple(notes), left_out, assumed)


def table_coordinates(table: Table, options: Options, notes: list[str]) -> tuple[Array | None, Array | None]:
    """The times and the positions of a whole table. Each is None if neither the file nor the options give it."""
    t = x = None
    if table.times.kind != "counts" or options.dt is not None:
        rows = np.arange(len(table.times))
        spacing = _spacing(table.times, np.ones(rows.size, bool))
        if spacing.longest_run(np.ones(rows.size, bool)).size < rows.size:
            raise DataError("Its dates have a long gap. Keep one stretch of them.")
        t = _times(table.times, rows, spacing, options.dt, notes)
    if table.sites.kind != "counts" or options.interval is not None:
        x = _positions(table.sites, options.interval, notes)
    return t, x


def constant_columns(values: Array) -> Mask:
    """Which positions never change."""
    return np.asarray((values.max(axis=0) == values.min(axis=0)).reshape(values.shape[1], -1).all(axis=1))


def _spacing(times: Axis, observed: Mask) -> Spacing:
    return date_spacing(times.keys, observed) if times.kind == "dates" else plain_spacing(len(times))


def _times(times: Axis, rows: Integers, spacing: Spacing, dt: float | None, notes: list[str]) -> Array:
    if spacing.note:
        notes.append(spacing.note)
    if dt is not None:
        notes.append(f"As asked, the time step is {dt:g}.")
    if spacing.step is not None:
        return np.arange(rows.size) * (dt or spacing.step)
    keys = years(times.keys) if times.kind == "dates" else times.keys
    if len(times) > 1 and dt is not None:
        # The usual step becomes dt, and a gap stays as many steps long as it was.
        steps = np.diff(keys)
        usual = steps[steps < 1.5 * np.quantile(steps, 0.5, method="lower")].mean()
        counts = (keys - keys[0]) / usual
        # Times that were rounded lie near whole steps.
        keys = (counts.round() if abs(counts - counts.round()).max() < 0.2 else counts) * dt
    elif times.kind == "counts":
        notes.append(
            "The file gives no times, so its rows are taken as even steps from 0 to T = 1. Set dt= to change that."
        )
        keys = _stretched(keys, (0.0, 1.0))
    return keys[rows]


def _positions(sites: Axis, interval: tuple[float, float] | None, notes: list[str]) -> Array:
    if interval is not None:
        notes.append(f"As asked, the positions run from {interval[0]:g} to {interval[1]:g}.")
        return _stretched(sites.keys, interval)
    if sites.kind == "counts":
        if np.ptp(np.diff(sites.keys) if len(sites) > 1 else 0):
            how = "The numbers in the headers are taken as positions, and scaled to run from 0 to 1"
        else:
            how = "The file gives no positions, so its columns are taken as evenly spaced from 0 to 1"
        notes.append(f"{how}. Set interval= or positions= to change that.")
        return _stretched(sites.keys, (0.0, 1.0))
    if sites.kind == "maturities":
        notes.append("The positions are maturities, in years.")
    return sites.keys


def _stretched(keys: Array, ends: tuple[float, float]) -> Array:
    share = (keys - keys[0]) / (np.ptp(keys) or 1.0)
    return np.asarray(ends[0] * (1 - share) + ends[1] * share)
