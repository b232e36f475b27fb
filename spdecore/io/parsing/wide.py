"""Reading a frame as a wide table or a bare matrix: one row for each time, and one column for each position."""

import dataclasses
import re
from collections import Counter

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError, ParameterError
from spdecore.io.options import Options
from spdecore.io.parsing import dates
from spdecore.io.parsing.cells import BLANK, NUMBER, TEXT, Mask, Sheet
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.labels import (
    classify,
    classify_header,
    counts_up,
    evenly_spaced,
    name_families,
    numbers_in,
    ordered,
    read_axis,
)
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.parsing.time_columns import find_time_columns, keeps_time, read_times
from spdecore.io.wording import listed, quoted

#: A number that is text only for a bracket or a mark beside it.
_WRAPPED_NUMBER = re.compile(r"[(\[{]*[-+]?\.?\d[\d.eE+-]*[)\]};,\\]*")
_MEASURE = re.compile(r"\d[.,]\d|\d\s*[cmk]?m\b|=\s*-?\d|\d[- ]?(?:month|year)", re.IGNORECASE)
#: After such a corner, 0, 1, 2, … number the instruments, as in OpenFOAM's probes.
_NUMBERED = re.compile(r"probe|sensor|channel", re.IGNORECASE)


def read_wide(frame: Frame, options: Options, notes: list[str]) -> Table:
    """The table, with times down."""
    keys = find_time_columns(frame, options, notes)
    frame.assign(keys, "time")
    others = np.setdiff1d(np.arange(frame.columns.size), keys)
    kept = _value_columns(frame, others, bool(keys), options)
    frame.assign(others, "left out")
    frame.assign(kept, "value")
    values = frame.values(kept, notes)
    if keys:
        rows = read_times(frame, keys, options, notes)
    else:
        rows = Axis.counting("row", frame.rows)
        if options.layout is None and options.time_column is None:
            _check_one_array(frame)
    timed_header = any(family.timed for family, _ in name_families(frame.header[kept]))
    listed_across = options.listed_positions is not None and not (options.transpose or timed_header)
    if listed_across or options.layout == "matrix":
        names = frame.header[kept]
        columns = Axis.counting(
            "column", frame.columns[kept], tuple(names.texts()) if (names.kinds == TEXT).all() else ()
        )
    else:
        columns = _header_axis(frame, kept, rows, options, notes)
    if options.layout == "matrix":
        rows = Axis.counting("row", frame.rows)
    elif not keys or (len(keys) == 1 and frame.header.kinds[keys[0]] != TEXT):
        numbered = bool(keys) and frame.body.kinds[0, keys[0]] == NUMBER and options.time_column is None
        rows, columns = _without_default_labels(rows, columns, numbered)
    table = Table(rows, columns, values)
    if options.transpose or _times_run_across(frame, keys, table, timed_header, options):
        frame.assign(keys, "position")
        notes.append("The table is transposed: its times run across.")
        table = table.transposed()
    return table if options.listed_positions is None else _with_positions(table, options.listed_positions)


def with_listed_sites(table: Table, sheet: Sheet, frame: Frame, options: Options, notes: list[str]) -> Table:
    """The table with the positions that lines above it give, one for each column, as "# Probe 0 (0.02 0 0)" does."""
    sites = table.sites
    unplaced = sites.kind == "counts" or (counts_up(sites.keys) and not sites.names)
    if not unplaced or sites.line != "column" or len(sites) < 2 or options.interval or options.positions:
        return table
    groups: dict[str, list[Array]] = {}
    for text in map(sheet.line, np.flatnonzero(sheet.rows < frame.rows[0])[-1000:].tolist()):
        groups.setdefault(re.sub(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?|\s", "", text), []).append(numbers_in(text))
    for lines in groups.values():
        # Over a header that repeats its quantities, one line may number the sites.
        if len(set(sites.names)) == len(lines) == 1 and lines[0].size == len(sites) and ordered(lines[0]):
            notes.append("The positions are the numbers above the header. Set positions= to change that.")
            return _with_positions(table, tuple(lines[0].tolist()))
        if len(lines) == len(sites) and len({line.size for line in lines}) == 1 and lines[0].size > 1:
            index, *coordinates = np.transpose(lines)
            if counts_up(index) and (varying := [each for each in coordinates if np.ptp(each) > 0]):
                if len(varying) > 1:
                    raise DataError("The sites listed above the table differ in several coordinates. Set positions=.")
                notes.append("The positions are taken from the list of sites above the table.")
                return _with_positions(table, tuple(varying[0].tolist()))
    return table


def _value_columns(frame: Frame, others: Integers, timed: bool, options: Options) -> Integers:
    """The columns that hold the field."""
    header = frame.header[others]
    kind, fits = classify_header(header)
    if kind is None and (quantity := _chosen_quantity(frame, others, options)) is not None:
        return others[quantity]
    if kind not in ("numbers", "dates") and (family := _chosen_family(frame, others, options)) is not None:
        kind, fits = "names", family
        _clocks_among(frame, others[~family], timed, options, beside_family=True)
    elif kind in (None, "names"):
        named = header.kinds != BLANK
        fits = frame.numeric[others] & (named | (not named.any()))
        fits &= ~_clocks_among(frame, others, timed, options)
        if timed and options.layout != "matrix":  # the number of a station, which is the same in every row
            fits &= ~(frame.codes_apart[others] & (np.ptp(frame.body.numbers[:, others], axis=0) == 0))
    if options.listed_positions is not None and fits.sum() != len(options.listed_positions):
        numeric = frame.numeric[others] & ~_clocks_among(frame, others, timed, options)
        fits = numeric if numeric.sum() == len(options.listed_positions) else fits
    if not fits.any():
        raise DataError("It has no column of numbers beside the times.")
    for k in others[~fits].tolist():
        _check_left_out(frame, k, kind, options)
    return others[fits]


def _chosen_quantity(frame: Frame, others: Integers, options: Options) -> Mask | None:
    """The columns of one quantity, where the header names the same few again for each site."""
    names = [name.lower() for name in frame.header[others].texts()]
    repeated = [name for name, count in Counter(names).items() if count > 1 and name]
    if len(repeated) < 2 or dates.is_month(repeated[0]) or options.layout == "matrix":
        return None
    if str(options.variable).lower() not in repeated:
        raise DataError(
            f"Its header repeats the quantities {listed([quoted(name) for name in repeated])} for each site. Set "
            "variable= to one."
        )
    return np.array([name == str(options.variable).lower() for name in names])


def _chosen_family(frame: Frame, others: Integers, options: Options) -> Mask | None:
    """The columns of the one family of numbered names, or of the one that the options point to."""
    header = frame.header[others]
    found = [(family, members) for family, members in name_families(header) if frame.numeric[others][members].any()]
    if len(found) != 1 or 2 * found[0][1].sum() < others.size:
        found = [(family, members) for family, members in found if len(family.members) > 1]
    examples = listed([quoted(family.names[0]) for family, _ in found])
    if options.variable is not None:
        wanted = str(options.variable).lower()
        matching = [pair for pair in found if any(name.lower().startswith(wanted) for name in pair[0].names)]
        if len(matching) != 1:
            advice = f"Set variable= to the start of one of {examples}." if found else "Leave variable= out."
            raise ParameterError(f"It has no one family of columns that starts with {quoted(wanted)}. {advice}")
        return matching[0][1]
    if options.columns is not None and len(found) > 1:
        asked = {str(name).strip().lower() for name in options.columns}
        found = [pair for pair in found if asked & {name.lower() for name in pair[0].names}] or found
    if len(found) > 1 and options.listed_positions is None and options.layout != "matrix":
        raise DataError(
            f"Its headers form {len(found)} families, which start with {examples}. Set variable= to the letters that "
            "one family starts with, or columns= to some of its headers."
        )
    if len(found) != 1:
        return None
    members = found[0][1]
    strays = [name for name in header[~members & frame.numeric[others]].texts() if _MEASURE.search(name)]
    if len(strays) >= members.sum() and options.listed_positions is None:
        raise DataError(
            f"Headers such as {examples} and {quoted(strays[0])} may hold positions, but follow no one pattern. Set "
            "positions= to say what they are, or variable= to the start of those to read."
        )
    return members


def _clocks_among(
    frame: Frame, others: Integers, timed: bool, options: Options, *, beside_family: bool = False
) -> Mask:
    """Which columns with no position over them only count the rows or keep the time."""
    clocks = np.array([keeps_time(frame, k) for k in others.tolist()], bool)
    if (clocks.all() and not beside_family) or options.layout == "matrix" or options.time_column == 0:
        return np.zeros(others.size, bool)
    if clocks.any() and not timed:
        if frame.codes_apart[others][~clocks].any() and (frame.header.kinds == BLANK).all() and not options.positions:
            return np.zeros(others.size, bool)  # one part of a date, which `review` names with the other parts
        k = int(others[np.argmax(clocks)])
        raise DataError(
            f"The numbers in {frame.column(k)} move like a time or a counter. Set time_column={frame.columns[k]} if "
            "they are the times, or time_column=0 if they are data."
        )
    return clocks


def _check_left_out(frame: Frame, k: int, kind: str | None, options: Options) -> None:
    """Refuse to leave out a column that looks like a part of the field."""
    text = frame.header.text(k)
    if frame.body.kinds[0, k] == TEXT and _WRAPPED_NUMBER.fullmatch(frame.body.text(0, k)):
        raise DataError(f"The cell in {frame.place(0, k)} holds {quoted(frame.body.text(0, k))}. Remove the brackets.")
    if not (frame.body.kinds[:, k] == NUMBER).all() or options.listed_positions is not None:
        return
    if (frame.header.kinds[k] != NUMBER and keeps_time(frame, k)) or (k == 0 and counts_up(frame.body.numbers[:, 0])):
        return
    if frame.codes_apart[k] and (frame.header.kinds == BLANK).all():
        return
    # "Mean" heads something else, but a blank or "about 0.5" is a position gone wrong.
    if frame.header.kinds[k] != TEXT or (kind == "numbers" and re.search(r"[\d#]|^-?inf", text.lower())):
        raise DataError(f"The header of {frame.column(k)} is not a position. Mend it, or set positions=.")


def _check_one_array(frame: Frame) -> None:
    """Where nothing labels the rows, only the breaks between them can show that there are several arrays."""
    starts = np.flatnonzero(np.diff(frame.rows) > 1) + 1
    lengths = np.diff([0, *starts, frame.rows.size])
    if not starts.size or lengths.max() == 1:
        return
    vector_at_an_end = any(lengths[end] == 1 and ordered(frame.body.numbers[end], 3) for end in (0, -1))
    if vector_at_an_end or np.ptp(lengths) == 0:
        raise DataError(
            f"It seems to hold several arrays, with a break before row {frame.rows[starts[0]]:,}. Save one to a file, "
            'or set layout="matrix" if the rows belong together.'
        )


def _header_axis(frame: Frame, kept: Integers, rows: Axis, options: Options, notes: list[str]) -> Axis:
    header = frame.header[kept]
    unread = classify(header)[0] is None and options.interval is None
    if unread and len(measures := [text for text in header.texts() if _MEASURE.search(text)]) > 1:
        raise DataError(
            f"Headers such as {quoted(measures[0])} and {quoted(measures[1])} may hold positions, but follow no one "
            "pattern. Set positions= to say what they are."
        )
    intraday = rows.kind == "dates" and len(rows) > 1 and bool(np.median(abs(np.diff(rows.keys))) < 0.9)
    axis = read_axis(
        header,
        "column",
        frame.columns[kept],
        lambda k: frame.column(kept[k]),
        options.date_order,
        notes,
        intraday=intraday,
    )
    if axis.kind == "numbers" and counts_up(axis.keys) and _NUMBERED.search(frame.header.text(0)):
        return dataclasses.replace(axis, kind="counts")
    could_be_dates = axis.kind == "numbers" and rows.kind != "dates" and frame.header.text(0) != "t"
    if could_be_dates and (days := dates.packed_dates(axis.keys, notes)) is not None:
        return dataclasses.replace(axis, kind="dates", keys=days)
    return axis


def _without_default_labels(rows: Axis, columns: Axis, numbered_rows: bool) -> tuple[Axis, Axis]:
    """With nothing in the corner, R's row names and the default labels of pandas are not coordinates."""
    if columns.kind == "numbers" and not columns.names and counts_up(columns.keys):
        default_columns = dataclasses.replace(columns, kind="counts")
    else:
        default_columns = columns
    whole = not (rows.keys % 1).any() and columns.kind == "counts"
    if rows.kind == "numbers" and numbered_rows and (whole or counts_up(rows.keys)):
        rows = dataclasses.replace(rows, kind="counts")
    return rows, default_columns


def _times_run_across(frame: Frame, keys: list[int], table: Table, timed_header: bool, options: Options) -> bool:
    rows, columns = table.times, table.sites
    if columns.kind == "dates" or rows.kind == "maturities" or timed_header:
        return True
    if len(keys) != 1 or options.time_column is not None or rows.kind == "dates" or columns.kind == "maturities":
        return False
    if frame.header_role(keys[0]) != "position":
        return False
    # A corner "x" names the column under it, or else the header beside it.
    could_name_header = _fills_unit_interval(columns.keys) or bool(columns.keys[0] != 0)
    could_name_header |= re.search(r"[\\/]", frame.header.text(keys[0])) is not None
    if (
        columns.kind == "numbers"
        and len(rows) > len(columns)
        and could_name_header
        and not _fills_unit_interval(rows.keys)
    ):
        raise DataError(
            f"The corner {quoted(frame.header.text(keys[0]))} may name its column or its row. Set "
            f"time_column={frame.columns[keys[0]]} if the times run down, or transpose=True if they run across."
        )
    return True


def _fills_unit_interval(keys: Array) -> bool:
    """True of nodes, cell centres and interior sites on [0, 1]."""
    return bool(keys.min() >= 0 and abs(keys[0] + keys[-1] - 1) < 1e-3 and evenly_spaced(keys, 2))


def _with_positions(table: Table, positions: tuple[float, ...]) -> Table:
    if len(positions) != len(table.sites):
        raise ParameterError(
            f"It has {len(table.sites):,} {table.sites.line}s of values, but positions= lists {len(positions):,}."
        )
    return dataclasses.replace(table, sites=dataclasses.replace(table.sites, kind="numbers", keys=np.array(positions)))
