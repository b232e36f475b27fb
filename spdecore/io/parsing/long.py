"""Reading a frame as a long table: one row for each pair of a time and a position."""

import dataclasses
import itertools

import numpy as np

from spdecore.core.arrays import Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.io.options import Options
from spdecore.io.parsing.cells import BLANK, TEXT
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.labels import classify, classify_header, counts_up, name_families
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.parsing.time_columns import column_axis, find_time_columns, keeps_time, named_time_columns, read_times
from spdecore.io.wording import listed, quoted

#: A long table may leave most pairs of time and position blank, but not all save one in this many.
_SPARSEST = 20
#: A table with more columns than this is not searched for a column of positions.
_WIDEST = 60


def read_long(frame: Frame, options: Options, notes: list[str]) -> Table | None:
    """The table, with times down. None if it is not long."""
    asked = options.layout == "long" or isinstance(options.positions, str | int)
    kind, fits = classify_header(frame.header)
    if not asked and ((kind in ("numbers", "dates") and fits.sum() > 1) or frame.columns.size > _WIDEST):
        return None
    if not asked and any(family.timed and len(family.members) > 1 for family, _ in name_families(frame.header)):
        return None
    frame, variable = _rows_of_variable(frame, options, notes)
    filled = np.flatnonzero((frame.body.kinds != BLANK).any(axis=0)).tolist()
    if len(filled) > 3 and frame.header.kinds[0] == BLANK and counts_up(frame.body.numbers[:, 0]):
        filled = filled[1:]
    time = named_time_columns(frame) if options.time_column is None else find_time_columns(frame, options, notes)
    if not time:
        time = _unnamed_time(frame, filled, asked, options)
    rest = [k for k in filled if k not in time]
    position = _position_column(frame, time, rest, asked, options) if time else None
    if position is None:
        if asked:
            raise DataError("A long table needs columns of time and position. Set time_column= and positions=.")
        return None
    frame.assign(time, "time")
    frame.assign([position], "position")
    value = _value_column(frame, time, position, [k for k in rest if k != position], variable)
    if value is None:
        return None
    return _gridded(frame, time, position, value, options, notes)


def _rows_of_variable(frame: Frame, options: Options, notes: list[str]) -> tuple[Frame, str | int | None]:
    """Where `variable` is an entry of a column and not a header: its rows, and nothing left to choose."""
    wanted = str(options.variable).lower()
    if not isinstance(options.variable, str) or wanted in map(str.lower, frame.header.texts()):
        return frame, options.variable
    codes = [code for code, word in enumerate(frame.body.words) if word.lower() == wanted]
    if not (rows := np.isin(frame.body.codes, codes).any(axis=1)).any():
        return frame, options.variable
    notes.append(f"As asked, only the {rows.sum():,} rows of {quoted(options.variable)} are used.")
    return dataclasses.replace(frame, body=frame.body[rows], rows=frame.rows[rows]), None


def _unnamed_time(frame: Frame, filled: list[int], asked: bool, options: Options) -> list[int]:
    """The first of two columns that run through a grid, unless it is called a position."""
    if len(filled) == 3 and (asked or _is_lattice(frame.distinct(filled[0]), frame.distinct(filled[1]))):
        first = filled[0]
        placed = frame.header_role(first) == "position" or frame.header_role(filled[1]) == "step"
        if isinstance(options.positions, str | int):
            placed = frame.find("positions", options.positions) == first
        return [filled[1] if placed else first]
    if steps := [k for k in filled if frame.header_role(k) == "step"]:
        return steps[:1]
    for a, b in itertools.combinations(filled[:3], 2):
        sorted_by = any((np.diff(frame.body.numbers[:, k]) >= 0).all() for k in (a, b))
        if frame.rows.size >= 8 and sorted_by and _is_lattice(frame.distinct(a), frame.distinct(b)):
            if options.time_column == 0:
                break
            raise DataError(
                f"It looks like a long table, in which {frame.column(a)} and {frame.column(b)} run through a grid. Set "
                "time_column=, positions= and variable= to their columns, or time_column=0 for a matrix."
            )
    return []


def _position_column(frame: Frame, time: list[int], rest: list[int], asked: bool, options: Options) -> int | None:
    """The column that is called a position, or else the one that tells apart the rows of each time."""
    if isinstance(options.positions, str | int):
        return frame.find("positions", options.positions)
    times = frame.distinct(*time)
    crossing = [k for k in rest if _is_lattice(times, frame.distinct(k))]
    named = [k for k in rest if frame.header_role(k) == "position"]
    if named and not crossing:
        repeating = times.max() + 1 < 0.75 * times.size
        return named[0] if repeating or sum(frame.numeric[rest]) <= 2 else None
    readable = [k for k in crossing if classify(frame.body[:, k])[0] is not None]
    choices = [k for k in readable if k in named] or readable or crossing
    # Beside a column of real positions, one that only numbers the sites says nothing.
    choices = [k for k in choices if not _numbers_the_sites(frame, k)] or choices
    if len(choices) > 1 and not all(_same_positions(frame, choices[0], k, options) for k in choices[1:]):
        raise DataError(
            f"It is a long table, and each of {listed([frame.column(k) for k in choices])} may hold the positions. "
            "Set positions= to one."
        )
    if choices:
        return choices[0]
    if asked and len(rest) == 2:
        return rest[0]
    return None


def _numbers_the_sites(frame: Frame, k: int) -> bool:
    cells = frame.body[:, k]
    if cells.kinds[0] != TEXT:
        return counts_up(np.unique(cells.numbers))
    return not any(family.amounts and family.read([])[0] != "counts" for family, _ in name_families(cells)[:1])


def _same_positions(frame: Frame, a: int, b: int, options: Options) -> bool:
    return np.array_equal(column_axis(frame, a, options, []).keys, column_axis(frame, b, options, []).keys)


def _value_column(
    frame: Frame, time: list[int], position: int, rest: list[int], variable: str | int | None
) -> int | None:
    """The column of numbers that changes with both the time and the position. None if the table is wide after all."""
    if variable is not None:
        return frame.find("variable", variable)
    numeric = [k for k in rest if frame.numeric[k]]
    times, sites = frame.distinct(*time), frame.distinct(position)
    changing = [
        k
        for k in numeric
        if frame.distinct(*time, k).max() > times.max()
        and frame.distinct(position, k).max() > sites.max()
        and not keeps_time(frame, k)
    ]
    candidates = changing or numeric
    if len(values := [k for k in candidates if frame.header_role(k) == "value"] or candidates) == 1:
        return values[0]
    if times.max() + 1 == times.size:
        return None
    names = f": {listed([frame.column(k) for k in values])}. Set variable= to one" if values else ""
    raise DataError(f"It is a long table with {len(values)} columns of values{names}.")


def _is_lattice(first: Integers, second: Integers) -> bool:
    """Whether two columns each repeat their entries, and between them run through most pairs about once."""
    counts, rows = (int(first.max()) + 1, int(second.max()) + 1), first.size
    if min(counts) == 1 or counts[0] * counts[1] >= 2 * rows or max(counts) > 0.75 * rows:
        return False
    return np.unique(first * counts[1] + second).size > 0.9 * rows


def _gridded(frame: Frame, time: list[int], position: int, value: int, options: Options, notes: list[str]) -> Table:
    notes.append(
        f"Read as a long table: times in {frame.column(time[0])}, positions in {frame.column(position)} and values in "
        f"{frame.column(value)}."
    )
    unused = np.setdiff1d(np.arange(frame.columns.size), [*time, position, value])
    frame.assign(unused, "left out")
    frame.assign([value], "value")
    times, i = _distinct(read_times(frame, time, options, notes))
    sites, k = _sites(frame, position, options, notes)
    if len(times) * len(sites) > _SPARSEST * i.size:
        raise DataError(
            f"Its {i.size:,} rows hold {len(times):,} times and {len(sites):,} positions, which do not form a grid. "
            "Every time needs the same positions."
        )
    pairs = i * len(sites) + k
    if (repeats := np.bincount(pairs)[pairs] > 1).any():
        first, second = np.flatnonzero(pairs == pairs[np.argmax(repeats)])[:2].tolist()
        raise DataError(
            f"The time {times.label(i[first])} at position {sites.label(k[first])} comes twice, in row "
            f"{frame.rows[first]:,} and row {frame.rows[second]:,}. {_advice_on_repeats(frame, unused, first, second)}"
        )
    values = np.full((len(times), len(sites)), np.nan)
    values[i, k] = frame.values(np.array([value]), notes)[:, 0]
    table = Table(times, sites, values)
    if options.transpose or sites.kind == "dates" or times.kind == "maturities":
        notes.append("The columns of time and position are swapped.")
        return table.transposed()
    return table


def _sites(frame: Frame, k: int, options: Options, notes: list[str]) -> tuple[Axis, Integers]:
    """The positions, and the index among them of each row. Listed ones go by their first appearance."""
    if (positions := options.listed_positions) is None:
        if classify(frame.body[:, k])[0] is None:
            raise DataError(
                f"In a long table, {frame.column(k)} must hold numbers, dates or maturities. Set positions= to one "
                "number for each name in it, in the order of the file."
            )
        return _distinct(column_axis(frame, k, options, notes))
    _, first, inverse = np.unique(frame.distinct(k), return_index=True, return_inverse=True)
    if first.size != len(positions):
        raise ParameterError(
            f"It has {first.size:,} sites in {frame.column(k)}, but positions= lists {len(positions):,}."
        )
    rank = np.argsort(np.argsort(first))
    return Axis("numbers", np.array(positions)[rank], "first in row", frame.rows[first]), inverse


def _distinct(axis: Axis) -> tuple[Axis, Integers]:
    """The axis of a column's distinct entries, and the index on it of each row."""
    _, first, inverse = np.unique(axis.keys, return_index=True, return_inverse=True)
    return dataclasses.replace(axis[first], line="first in row"), inverse


def _advice_on_repeats(frame: Frame, unused: Integers, first: int, second: int) -> str:
    for k in unused.tolist():
        if (entry := frame.body.text(first, k)) != frame.body.text(second, k) and not keeps_time(frame, k):
            choose = frame.body.kinds[first, k] == TEXT
            advice = f"Set variable= to one entry, such as {quoted(entry)}" if choose else "Keep the rows of one entry"
            return f"They differ in {frame.column(k)}. {advice}."
    return "Remove one of them."
