"""Finding the column that labels the rows, or the several that spell a date between them, and reading it."""

import dataclasses
import re

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.io.options import Options
from spdecore.io.parsing import clocks, dates, headers
from spdecore.io.parsing.cells import BLANK, DATE, NUMBER, TEXT, Cells
from spdecore.io.parsing.frame import Frame
from spdecore.io.parsing.labels import classify, counts_up, evenly_spaced, name_families, ordered, read_axis
from spdecore.io.parsing.table import Axis
from spdecore.io.wording import listed, quoted

#: The parts of a date, in the order that `time_column` takes them, and what headers call them.
_PARTS = {
    "year": "year|yr|yy|yyyy|jahr",
    "month": "month|mon|mo|mm|monat",
    "day": "day|dd|dy|tag",
    "hour": "hour|hr|hh|stunde|hhmm|(?:lst|utc|local)_time",
    "minute": "minute|min|mn|mi|mm",
    "second": "second|sec|ss",
    "day of year": "doy|jday|yday|day.?of.?year",
    "quarter": "quarter|qtr",
}
_SECONDS = {"hour": 3600, "minute": 60, "second": 1}
#: So many ordered numbers are suspect, and so many do not come by chance.
_SUSPECT, _CERTAIN = 8, 16
_ROWS_SEEN = 200


def find_time_columns(frame: Frame, options: Options, notes: list[str]) -> list[int]:
    """The columns that label the rows. There is one, unless a date is split over several or nothing labels them."""
    if isinstance(options.time_column, tuple):
        return [frame.find("time_column", part) for part in options.time_column]
    if isinstance(options.time_column, str | int):
        return [] if options.time_column == 0 else [frame.find("time_column", options.time_column)]
    if named := named_time_columns(frame):
        return named
    first = _label_column(frame, options.layout, notes)
    if first is None:
        return []
    following = first + 1
    if following < frame.columns.size and _is_counter(frame, first) and _is_clock_beside_counter(frame, following):
        notes.append(f"The times are taken from {frame.column(following)}. Set time_column= to change that.")
        return [following]
    if frame.header_role(first) == "step":
        notes.append(f"Time is counted in the steps of {frame.column(first)}. Set dt= to the time between two rows.")
    return [first]


def named_time_columns(frame: Frame) -> list[int]:
    """The columns that hold dates, or whose headers call them times."""
    dated = np.flatnonzero((frame.body.kinds == DATE).mean(axis=0) > 0.5).tolist()
    clocked = [k for k in dated if clocks.is_clock(frame.body.text(0, k))]
    dated = [k for k in dated if k not in clocked]
    parts = _named_parts(frame)
    if not dated and "year" in parts and parts.keys() & {"month", "day of year", "quarter"}:
        return [*parts.values(), *clocked[:1]]
    timed = [k for k in range(frame.columns.size) if frame.header_role(k) in headers.TIME]
    # A column that counts 0, 1, 2 may be called a time, but a second time column is then the real one.
    timed.sort(key=lambda k: (k not in dated, k in clocked, counts_up(frame.body.numbers[:, k])))
    if not (candidates := timed + dated + clocked):
        return []
    day = next((k for k in candidates if k in dated or frame.header_role(k) == "date"), None)
    within_day = [k for k in clocked[:1] or [parts[part] for part in _SECONDS if part in parts] if k != day]
    if day is not None and within_day and frame.distinct(day).max() + 1 < frame.rows.size:
        return [day, *within_day]
    return candidates[:1]


def read_times(frame: Frame, columns: list[int], options: Options, notes: list[str]) -> Axis:
    """The label of each row, from one column or from the parts of a date."""
    if len(columns) == 1:
        return column_axis(frame, columns[0], options, notes)
    notes.append(f"The times are put together from {listed([frame.column(k) for k in columns])}.")
    named = {k: part for part, k in _named_parts(frame).items()}
    start = column_axis(frame, columns[0], options, notes)
    if start.kind == "dates" or frame.header_role(columns[0]) == "date":
        unnamed, rest = iter(_SECONDS), columns[1:]
    else:
        unnamed, rest = iter(_PARTS), columns
    seconds, parts = np.zeros(frame.rows.size), {}
    for k in rest:
        if frame.body.kinds[0, k] == DATE:
            seconds += clocks.read_clocks(frame.body[:, k].texts(), lambda i, k=k: frame.place(i, k))  # type: ignore[misc]
        else:
            part = named.get(k, next(unnamed, "second"))
            parts[part] = _part_numbers(frame, k)
    if parts.get("hour", seconds * 0).max() >= 100:
        parts["hour"], parts["minute"] = np.divmod(parts["hour"], 100)  # a logger's 1330
    for part in parts.keys() & _SECONDS.keys():
        seconds += _SECONDS[part] * parts[part]
    if rest is not columns:
        return dataclasses.replace(start, keys=start.keys + seconds / clocks.DAY, names=())
    days = dates.from_parts(parts, frame.rows.size)
    if np.isnan(days).any():
        raise DataError(
            f"The cells in row {frame.rows[np.argmax(np.isnan(days))]:,} make no date. Set time_column= to the "
            "columns of the year, the month and the day, in that order."
        )
    return Axis("dates", days + seconds / clocks.DAY, "row", frame.rows)


def column_axis(frame: Frame, k: int, options: Options, notes: list[str]) -> Axis:
    """The labels in one column."""
    cells = frame.body[:, k]
    kind = classify(cells)[0]
    # R4.2.1 is a date in a calendar that we do not know, and no numbered name.
    if kind is None or (
        kind == "names" and len(re.findall(r"\d+(?:[.,]\d+)?", cells.text(0))) > 1 and not _telling(cells)
    ):
        spelt_with_digits = sum(any(map(str.isdigit, cells.text(i))) for i in range(min(cells.kinds.size, 20)))
        if frame.header_role(k) in headers.TIME or 2 * spelt_with_digits > min(cells.kinds.size, 20):
            raise DataError(
                f"The cell in {frame.place(0, k)} holds {quoted(cells.text(0))}, and the column is neither numbers "
                "nor dates. Write dates as 2024-01-31, or set time_column=0 to leave it out."
            )
        notes.append(f"The words in {frame.column(k)} are taken as mere names of the rows.")
    axis = read_axis(cells, "row", frame.rows, lambda i: frame.place(i, k), options.date_order, notes)
    if axis.kind != "numbers" or cells.kinds[0] != NUMBER or frame.header_role(k) in ("position", "step"):
        return axis
    if frame.header_role(k) == "date":
        days = dates.numbers_called_dates(
            axis.keys, options.date_order, frame.serial_epoch, lambda i: frame.place(i, k), notes
        )
    else:
        # What we write ourselves is headed t, and must read back as it is.
        days = None if frame.header.text(k) == "t" else dates.packed_dates(axis.keys, notes)
    return axis if days is None else dataclasses.replace(axis, kind="dates", keys=days)


def keeps_time(frame: Frame, k: int) -> bool:
    """Whether a column counts the rows or is a second clock, and so holds no measurements."""
    numbers = frame.body.numbers[:_ROWS_SEEN, k]
    if frame.header_role(k) in (*headers.TIME, "step") and (ordered(numbers) or frame.body.kinds[0, k] == DATE):
        return True
    calendar = frame.header.text(k).lower() in ("year", "month", "day", "hour", "minute", "doy")
    return calendar or evenly_spaced(numbers, _SUSPECT)


def _telling(cells: Cells) -> bool:
    """Whether names with several numbers have one that a unit or a word marks as a coordinate."""
    family = name_families(cells)[0][0]
    return bool(family.amounts) and family.read([])[0] != "counts"


def _named_parts(frame: Frame) -> dict[str, int]:
    parts: dict[str, int] = {}
    for k in np.flatnonzero(frame.header.kinds == TEXT).tolist():
        name = frame.header.text(k).lower().lstrip("#% ")
        for part, spellings in _PARTS.items():
            if part not in parts and re.fullmatch(spellings, name):
                parts[part] = k
                break
    if "day" in parts and "month" not in parts:
        parts.setdefault("day of year", parts.pop("day"))
    return parts


def _part_numbers(frame: Frame, k: int) -> Array:
    """A column of numbers, of months' names, or of quarters such as Q1."""
    names = {name: i for i, name in enumerate(dates.MONTHS, start=1)} | {f"q{i}": i for i in range(1, 5)}
    numbers = frame.body.numbers[:, k].copy()
    for i in np.flatnonzero(np.isnan(numbers)).tolist():
        if (number := names.get(frame.body.text(i, k).lower()[:3])) is None:
            raise DataError(
                f"The cell in {frame.place(i, k)} holds {quoted(frame.body.text(i, k))}, no part of a date."
            )
        numbers[i] = number
    return numbers


def _label_column(frame: Frame, layout: str | None, notes: list[str]) -> int | None:
    """The column that labels the rows, where no header calls one a time."""
    blank = frame.header.kinds == BLANK
    if steps := [k for k in range(frame.columns.size) if frame.header_role(k) == "step"]:
        return steps[0]
    if (frame.body.kinds[:, 0] == TEXT).mean() > 0.5 or frame.header_role(0) == "position":
        return 0
    if not blank.all():
        kind, fits = classify(frame.header)
        if blank[0] or (kind in ("numbers", "dates") and not fits[0]):
            return 0
        if blank[-1]:
            return frame.columns.size - 1
        if kind == "names" and not fits[0] and ordered(frame.body.numbers[:, 0]):
            return 0
    if layout is not None:
        return 0 if layout == "wide" else None
    return 0 if _first_column_is_times(frame, notes) else None


def _first_column_is_times(frame: Frame, notes: list[str]) -> bool:
    """Judge by the numbers alone. Measurements of a noisy field never keep rising."""
    numbers, name = frame.body.numbers, frame.column(0)
    first, others = numbers[:, 0], numbers[:_ROWS_SEEN, 1:_ROWS_SEEN].T
    if len(first) >= _SUSPECT and len(others) > 1 and _whole_within(first, 1800, 2200) and (np.diff(first) == 0).any():
        raise DataError(
            f"The numbers in {name} look like the years of a date that is split over columns. Set time_column= to "
            "those columns, from the year down, or time_column=0 if they are data."
        )
    if evenly_spaced(first, 5):
        notes.append('The first column moves in even steps, so it labels the rows. Set layout="matrix" if it is data.')
        return True
    # Rounding may make two times equal, which is refused later by its row.
    rising = bool((np.diff(first) >= 0).all()) and np.unique(first).size >= _SUSPECT
    others_in_order = any(ordered(column) for column in others)
    # Columns that fall together are a profile that decays.
    if not (rising or (ordered(first, _SUSPECT) and not others_in_order)):
        return False
    if len(first) < _CERTAIN or others_in_order:
        raise DataError(
            f"The numbers in {name} are in order, so they may be uneven times or data. Set "
            f"time_column={frame.columns[0]} if they are times, or time_column=0 if not."
        )
    notes.append('Only the first column is in order, so it labels the rows. Set layout="matrix" if it is data.')
    return True


def _whole_within(numbers: Array, low: float, high: float) -> bool:
    return bool(((numbers >= low) & (numbers <= high) & (numbers % 1 == 0)).all() and (np.diff(numbers) >= 0).all())


def _is_counter(frame: Frame, k: int) -> bool:
    numbers = frame.body.numbers[:, k]
    return evenly_spaced(numbers, 2) and not (numbers % 1).any()


def _is_clock_beside_counter(frame: Frame, k: int) -> bool:
    """Whether a column with no position over it moves like time, and unlike the column after it."""
    header, numbers = frame.header, frame.body.numbers[:_ROWS_SEEN]
    if header.kinds[k] == NUMBER and not counts_up(header.numbers[k:]):
        return False
    if k + 1 == frame.columns.size or ordered(numbers[:, k + 1], 5):
        return False
    among_names = any(members[k] and members.sum() > 1 for _, members in name_families(header))
    return evenly_spaced(numbers[:, k], 5) or (not among_names and ordered(numbers[:, k], _CERTAIN))
