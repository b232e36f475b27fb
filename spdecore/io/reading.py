"""Reading a field from a file, with an account of everything that was dropped or assumed."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.core.limits import MAX_FILE_BYTES
from spdecore.io.gaps import choose_block
from spdecore.io.options import Moment, Options
from spdecore.io.parsing.cells import Mask
from spdecore.io.parsing.loading import checked_path, file_bytes, load_table, reading_file
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.rhythm import Rhythm, find_rhythm, years
from spdecore.io.wording import listed, quoted


@dataclass(frozen=True, eq=False)
class Reading:
    """A field, what the file calls its `times` and `sites`, and how many of the file's values it leaves out."""

    name: str
    field: Field
    times: Axis
    sites: Axis
    notes: tuple[str, ...]
    left_out: int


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
) -> Field:
    """Read a field from CSV, TSV, whitespace-separated text, XLSX, NPY or NPZ.

    `field.meta["notes"]` lists what was dropped or assumed, if anything was. Blank cells are never
    filled in: the largest complete block is kept, with a warning if that leaves values out.

    - `layout`: "wide" (times down, positions across), "long" (time, position, value) or "matrix"
      (no coordinates: even steps on [0, 1] with T = 1). By default the file shows which.
    - `transpose`: the times run across.
    - `dt`: the time step. `interval`: the positions of the file's first and last column.
    - `columns`: the headers to keep. `start`, `end`: the first and last time to keep, as in the
      file, with dates as "2024-01-31".
    - `date_order` ("dmy", "mdy", "ymd"), `decimal` ("point", "comma"): for a file that does not settle them.
    - `sheet`: the sheet of a workbook. `max_bytes`: the limit on the file, packed or unpacked.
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
    )
    reading = read_path(path, options)
    if reading.left_out:
        warnings.warn(
            f"Gaps in {reading.name} leave out {reading.left_out:,} of its values. {' '.join(reading.notes)}",
            stacklevel=2,
        )
    return reading.field


def read_path(path: str | os.PathLike[str], options: Options) -> Reading:
    """Read a file on disk."""
    path = checked_path(path)
    with reading_file(path.name):
        return select(load_table(file_bytes(path, options.max_bytes), options), path.name, options)


def select(table: Table, name: str, options: Options) -> Reading:
    """The field in a table."""
    notes = list(table.notes)
    values = table.values
    present: Mask = ~np.isnan(values if values.ndim == 2 else values.max(axis=2))
    if not present.any():
        raise DataError("Every cell of its table is blank.")
    rhythm = find_rhythm(table.times, np.asarray(present.any(axis=1)))
    rows, columns = choose_block(table, present, rhythm, options, notes)
    if whole := (rows.size, columns.size) == present.shape:
        left_out = 0
    else:
        values = values[np.ix_(rows, *[columns] * (values.ndim - 1))]
        asked = (options.columns, options.start, options.end) != (None, None, None)
        left_out = 0 if asked else int(present.sum()) - rows.size * columns.size
    t = _times(table.times, rows, rhythm, options.dt, notes)
    x = _positions(table.sites, options.interval, notes)[columns]
    sites = table.sites[columns]
    if table.meta is None and (flat := constant_columns(values)[1:-1].nonzero()[0] + 1).size and rows.size > 2:
        shown = [f"{sites.place(k)} ({quoted(sites.label(k))})" for k in flat[:6]]
        notes.append(f"The same in every row: {listed(shown, total=flat.size)}.")
    meta = {**(table.meta or {}), **({"notes": notes} if notes else {})}
    jumps = table.jumps if whole and options.dt is None and options.interval is None else None
    ends = table.ends if columns.size == present.shape[1] else None
    field = Field(t, x, np.ascontiguousarray(values), meta=meta, jumps=jumps, ends=ends)
    return Reading(name, field, table.times[rows], sites, tuple(notes), left_out)


def table_coordinates(table: Table, options: Options, notes: list[str]) -> tuple[Array | None, Array | None]:
    """The times and the positions of a whole table. Each is None if neither the file nor the options give it."""
    t = x = None
    if table.times.kind != "counts" or options.dt is not None:
        rows = np.arange(len(table.times))
        rhythm = find_rhythm(table.times, np.ones(rows.size, bool))
        if rhythm.longest_run(np.ones(rows.size, bool)).size < rows.size:
            raise DataError("Its dates have a long gap. Keep one stretch of them.")
        t = _times(table.times, rows, rhythm, options.dt, notes)
    if table.sites.kind != "counts" or options.interval is not None:
        x = _positions(table.sites, options.interval, notes)
    return t, x


def constant_columns(values: Array) -> Mask:
    """Which positions never change."""
    return np.asarray((values.max(axis=0) == values.min(axis=0)).reshape(values.shape[1], -1).all(axis=1))


def _times(times: Axis, rows: Integers, rhythm: Rhythm, dt: float | None, notes: list[str]) -> Array:
    notes += [rhythm.note] if rhythm.note else []
    notes += [] if dt is None else [f"As asked, the time step is {dt:g}."]
    if rhythm.step is not None:
        return np.arange(rows.size) * (dt or rhythm.step)
    keys = years(times.keys) if times.kind == "dates" else times.keys
    if len(times) > 1 and dt is not None:
        # The usual step becomes dt, and a gap stays as many steps long as it was.
        steps = np.diff(keys)
        usual = steps[steps < 1.5 * np.quantile(steps, 0.5, method="lower")].mean()
        keys = (keys - keys[0]) / usual * dt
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
        notes.append(
            "The file gives no positions, so its columns are taken as evenly spaced from 0 to 1. "
            "Set interval= to change that."
        )
        return _stretched(sites.keys, (0.0, 1.0))
    notes += ["The positions are maturities, in years."] * (sites.kind == "maturities")
    return sites.keys


def _stretched(keys: Array, ends: tuple[float, float]) -> Array:
    share = (keys - keys[0]) / (np.ptp(keys) or 1.0)
    return np.asarray(ends[0] * (1 - share) + ends[1] * share)
