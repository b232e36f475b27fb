"""Reading a frame as a wide table, a long table or a bare matrix."""

import dataclasses
import re

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.io.options import Options
from spdecore.io.parsing import headers
from spdecore.io.parsing.cells import BLANK, DATE, NUMBER, TEXT, Mask
from spdecore.io.parsing.framing import Frame, counts_up, evenly_spaced
from spdecore.io.parsing.labels import classify, read_axis
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.wording import listed, quoted

#: A long table may leave most pairs of time and position blank, but not all save one in this many.
_SPARSEST = 20


def read_table(frame: Frame, options: Options, notes: list[str]) -> Table:
    """The table, with times down."""
    roles = [headers.role(frame.header.words[code]) for code in frame.header.codes]
    numeric = (frame.body.kinds == NUMBER).sum(axis=0) >= (frame.body.kinds >= DATE).sum(axis=0)
    columns = _long_columns(frame, roles, numeric, options.layout) if options.layout in (None, "long") else None
    if columns:
        table, across = _long(frame, columns, options, notes), False
    else:
        key = _key_column(frame, roles, options.layout, notes)
        table = _wide(frame, key, numeric, options, notes)
        across = key is not None and roles[key] == "position" and table.times.kind != "dates"
    if options.transpose or across or table.sites.kind == "dates" or table.times.kind == "maturities":
        table = table.transposed()
        notes.append("The table is transposed: its times run across.")
    if table.sites.kind == "dates" or table.times.kind == "maturities":
        raise DataError("Dates cannot be positions, nor maturities times. Check the headers, and leave transpose= off.")
    return table


def _key_column(frame: Frame, roles: list[str | None], layout: str | None, notes: list[str]) -> int | None:
    """The column that labels the rows."""
    kinds, blank = frame.body.kinds, frame.header.kinds == BLANK
    dated = np.flatnonzero((kinds == DATE).mean(axis=0) > 0.5).tolist()
    timed = [k for k, role in enumerate(roles) if role in headers.TIME]
    if named := [k for k in timed if k in dated] + timed + dated:
        return int(named[0])
    ends = (0, kinds.shape[1] - 1)
    if (kinds[:, 0] == TEXT).mean() > 0.5 or roles[0] == "position":
        return 0
    if not blank.all():
        kind, fits = classify(frame.header)
        if corner := [k for k in ends if blank[k] or (kind and not fits[k] and k == 0)]:
            return corner[0]
        if kind not in (None, "numbers"):
            return 0 if layout == "wide" else None
    if layout == "wide":
        return 0
    if layout is None and evenly_spaced(frame.body.numbers[:, 0], 5):
        notes.append('The first column moves in even steps, so it labels the rows. Set layout="matrix" if it is data.')
        return 0
    return None


def _wide(frame: Frame, key: int | None, numeric: Mask, options: Options, notes: list[str]) -> Table:
    others = np.flatnonzero(np.arange(frame.columns.size) != key)
    kind, fits = classify(frame.header[others])
    named = frame.header.kinds[others] != BLANK
    if kind is None:
        fits = numeric[others] & (named | (not named.any()))
    if not (kept := others[fits]).size:
        raise DataError("It has no column of numbers beside the times.")
    for k in others[~fits & (frame.body.kinds[:, others] == NUMBER).all(axis=0)]:
        # "Mean" heads something else, but a blank or "about 0.5" is a position gone wrong.
        text = frame.header.text(k)
        if not text and k == 0 and counts_up(frame.body.numbers[:, 0]):
            continue  # row names beside a column of times
        if frame.header.kinds[k] != TEXT or (kind == "numbers" and re.search(r"[\d#]|^-?inf", text.lower())):
            raise DataError(f"The header of {frame.column(k)} is not a position. Mend it, or remove the column.")
    _note_unused(frame, others[~fits], "Not positions, and left out", notes)
    values = _values(frame, kept)
    places = frame.columns[kept]
    sites = read_axis(
        frame.header[kept], "column", places, lambda k: frame.column(kept[k]), "", options.date_order, notes
    )
    times = Axis.counting("row", frame.rows) if key is None else _column_axis(frame, key, options, notes)
    if key is None or frame.header.kinds[key] != TEXT:
        # With nothing in the corner, these are R's row names or the default labels of pandas.
        whole = not (times.keys % 1).any() and sites.kind == "counts"
        if times.kind == "numbers" and (whole or counts_up(times.keys)):
            times = dataclasses.replace(times, kind="counts")
        if sites.kind == "numbers" and counts_up(sites.keys):
            sites = dataclasses.replace(sites, kind="counts")
    if options.layout == "matrix":
        times, sites = Axis.counting("row", frame.rows), Axis.counting("column", places, sites.names)
    return Table(times, sites, values)


def _long_columns(frame: Frame, roles: list[str | None], numeric: Mask, layout: str | None) -> list[int] | None:
    """The columns of time, position and value, if the table is long."""
    kind, fits = classify(frame.header)
    if layout is None and kind in ("numbers", "dates", "maturities") and fits.sum() > 1:
        return None
    filled = np.flatnonzero((frame.body.kinds != BLANK).any(axis=0)).tolist()
    if len(filled) > 3 and frame.header.kinds[0] == BLANK and counts_up(frame.body.numbers[:, 0]):
        filled = filled[1:]
    time = next((k for k in filled if roles[k] in headers.TIME), None)
    position = next((k for k in filled if roles[k] == "position"), None)
    if time is not None and position is not None:
        rest = [k for k in filled if k not in (time, position) and numeric[k]]
        if len(values := [k for k in rest if roles[k] == "value"] or rest) == 1:
            return [time, position, values[0]]
        if _is_lattice(frame, time, position):
            raise DataError(f'It is a long table with {len(values)} columns of values. Head just one column "value".')
    elif len(filled) == 3:
        a, b, value = filled
        if layout == "long" or _is_lattice(frame, a, b):
            return [b, a, value] if time == b or position == a else filled
    if layout == "long":
        raise DataError('A long table needs just three columns, or ones headed "time", "position" and "value".')
    return None


def _is_lattice(frame: Frame, a: int, b: int) -> bool:
    """Whether two columns each repeat their entries, and between them run through most pairs about once."""
    body = frame.body
    first, second = (
        np.unique(np.nan_to_num(body.numbers[:, k]) + 1j * body.codes[:, k], return_inverse=True)[1] for k in (a, b)
    )
    counts, rows = (int(first.max()) + 1, int(second.max()) + 1), first.size
    return min(counts) > 1 and counts[0] * counts[1] < 2 * rows and np.unique(first + 1j * second).size > 0.9 * rows


def _long(frame: Frame, columns: list[int], options: Options, notes: list[str]) -> Table:
    time, position, value = columns
    notes.append(
        f"Read as a long table: times in {frame.column(time)}, positions in {frame.column(position)} and values in "
        f"{frame.column(value)}."
    )
    _note_unused(frame, np.setdiff1d(np.arange(frame.columns.size), columns), "Left out", notes)
    times, i = _distinct(frame, time, options, notes)
    sites, k = _distinct(frame, position, options, notes)
    if len(times) * len(sites) > _SPARSEST * i.size:
        raise DataError(
            f"Its {i.size:,} rows hold {len(times):,} times and {len(sites):,} positions, which do not form a grid. "
            "Every time needs the same positions."
        )
    pairs = i * len(sites) + k
    if (repeats := np.bincount(pairs)[pairs] > 1).any():
        first, second = np.flatnonzero(pairs == pairs[np.argmax(repeats)])[:2]
        raise DataError(
            f"The time {times.label(i[first])} at position {sites.label(k[first])} comes twice, in row "
            f"{frame.rows[first]:,} and row {frame.rows[second]:,}. Remove one of them."
        )
    values = np.full((len(times), len(sites)), np.nan)
    values[i, k] = _values(frame, np.array([value]))[:, 0]
    return Table(times, sites, values)


def _distinct(frame: Frame, k: int, options: Options, notes: list[str]) -> tuple[Axis, Integers]:
    """The axis of a column's distinct entries, and the index on it of each row."""
    if classify(frame.body[:, k])[0] is None:
        raise DataError(f"In a long table, {frame.column(k)} must hold numbers, dates or maturities.")
    axis = _column_axis(frame, k, options, notes)
    _, first, inverse = np.unique(axis.keys, return_index=True, return_inverse=True)
    return dataclasses.replace(axis[first], line="first in row"), inverse


def _column_axis(frame: Frame, k: int, options: Options, notes: list[str]) -> Axis:
    cells, title = frame.body[:, k], frame.header.text(k)
    if headers.role(title) in headers.TIME and classify(cells)[0] is None:
        raise DataError(
            f"The cell in {frame.place(0, k)} holds {quoted(cells.text(0))}, and the column is neither numbers nor "
            "dates. Write dates as 2024-01-31."
        )
    return read_axis(cells, "row", frame.rows, lambda i: frame.place(i, k), title, options.date_order, notes)


def _values(frame: Frame, columns: Integers) -> Array:
    if (text := frame.body.kinds[:, columns] >= DATE).any():
        i, k = (int(index) for index in np.unravel_index(np.argmax(text), text.shape))
        more = f" There are {text.sum():,} such cells." if text.sum() > 1 else ""
        raise DataError(
            f"The cell in {frame.place(i, columns[k])} holds {quoted(frame.body.text(i, columns[k]))}, which is not a "
            f"finite number. Mend it or leave it blank.{more}"
        )
    return frame.body.numbers.take(columns, axis=1)


def _note_unused(frame: Frame, columns: Integers, why: str, notes: list[str]) -> None:
    if columns.size:
        notes.append(f"{why}: {listed([frame.column(k) for k in columns[:6]], total=columns.size)}.")
