"""Choosing the values, the times and the positions among a file's named arrays."""

import dataclasses
import json
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.field import ENDS, Jumps
from spdecore.io.options import Options
from spdecore.io.parsing import headers
from spdecore.io.parsing.archives import check_count, decoding
from spdecore.io.parsing.containers import Variable, Variables
from spdecore.io.parsing.labels import ordered
from spdecore.io.parsing.table import Axis, Table
from spdecore.io.wording import listed, quoted
from spdecore.io.writing import FORMAT_VERSION, JUMP_ARRAYS

#: Names such as tt, tspan and xmesh, which programs give their coordinates.
_COORDINATE = re.compile(r"(?:sim_|grid_?)?([tx])(?:\1|ime|s|span|mesh|grid|vec|vals?|list|out|coords?)?")
_SAMPLE_AXIS = re.compile(r"(?:sample|run|seed|member|ensemble|reali[sz]ation|rep|replicat(?:e|ion)|path|trial)s?")
_SINCE = re.compile(
    r"(day|hour|minute|second|millisecond)s? since (\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d:\d\d(?::\d\d)?))?"
)
_UNITS_IN_A_DAY = {"day": 1, "hour": 24, "minute": 1440, "second": 86_400, "millisecond": 86_400_000}


@dataclass(frozen=True, eq=False)
class Stored:
    """The values as the file holds them, with their coordinates.

    `time_axis` is the axis of `values` along which time runs, if the file says so. `days` are the times as
    dates, if they are dates.
    """

    values: NDArray[Any]
    t: Array | None
    x: Array | None
    days: Array | None
    time_axis: int | None
    meta: dict[str, Any] | None
    jumps: Jumps | None
    ends: str | None


@dataclass(frozen=True, eq=False)
class _Coordinate:
    """A vector of times or positions, and the `axis` of the values that it belongs to if that is known."""

    keys: NDArray[Any]
    axis: int | None = None


def choose_arrays(variables: Variables, options: Options, notes: list[str]) -> Stored:
    """The array that `options.variable` names, or else the only one that could be a field."""
    rest = dict(variables)
    meta = _own_meta(rest)
    ends = str(rest.pop("ends").read()) if meta is not None and "ends" in rest else None
    jumps = None
    if all(name in rest for name in JUMP_ARRAYS):
        jumps = Jumps(**{part: rest.pop(name).read() for name, part in JUMP_ARRAYS.items()})
    chosen = rest.pop(_values_name(rest, options))
    check_count(math.prod(chosen.shape), options.max_bytes)
    values = _unpacked(chosen, "values", notes)
    if meta is None and (meta := _parsed_meta(chosen.attributes.get("meta"))) is not None:
        ends = next((name for name in ENDS if name == str(chosen.attributes.get("ends"))), None)
        if JUMP_ARRAYS.keys() <= chosen.attributes.keys():
            with decoding("NetCDF"):
                when, where, size = (np.atleast_1d(chosen.attributes[name]) for name in JUMP_ARRAYS)
                jumps = Jumps(when, where.reshape(-1, 2) if values.ndim == 3 else where, size)

    coordinates = _coordinates(rest, chosen)
    time_name = _coordinate_name(coordinates, rest, "time", options.time_column)
    time = None if time_name is None else coordinates.pop(time_name)
    position_name = _coordinate_name(coordinates, rest, "position", options.positions)
    if position_name is None and time is not None and options.positions is None:
        position_name = _only_other_axis(coordinates, time, values.shape, notes)

    t = days = x = None
    time_axis = next((i for i, name in enumerate(chosen.dimensions) if _role(name) in headers.TIME), None)
    if time_name is not None and time is not None:
        t, days = _times(time.keys, rest.pop(time_name), notes)
        time_axis = time_axis if time.axis is None else time.axis
    if position_name is not None:
        x = _finite(coordinates[position_name].keys, "positions")
        del rest[position_name]
    if options.listed_positions is not None:
        x = np.array(options.listed_positions)
    if t is None and "dt" in rest and rest["dt"].dtype.kind == "f" and math.prod(rest["dt"].shape) == 1:
        # A solver seldom saves every step, so this is no more than a hint.
        notes.append(f'Its "dt" is {rest.pop("dt").read().item():g}. Set dt= to that if every step was saved.')
    if left_out := [name for name in rest if name not in chosen.dimensions]:
        notes.append(f"Arrays left out: {listed([quoted(name) for name in left_out])}.")
    return Stored(values, t, x, days, time_axis, meta, jumps, ends)


def as_table(stored: Stored, transpose: bool, notes: list[str]) -> Table:
    """The stored values as a table with times down."""
    array, time_axis = stored.values, stored.time_axis
    if array.ndim > 2 and stored.meta is None and len(kept := Variable.of(array).long_axes) >= 2:
        array = array.squeeze()
        time_axis = kept.index(time_axis) if time_axis in kept else None
    if array.ndim == 3 and time_axis:
        array = np.moveaxis(array, time_axis, 0)
    square = array.ndim == 3 and array.shape[1] == array.shape[2] and not transpose
    if not (array.ndim == 2 or square) or not array.size:
        advice = " `spdecore audit` takes a stack of samples." if array.ndim == 3 else ""
        raise DataError(f"Its array has shape {array.shape}, but a field has times down and positions across.{advice}")
    if array.ndim == 2 and not transpose:
        transpose = _times_run_across(stored, array.shape, time_axis, notes)
    if np.isinf(array).any():
        i, k = np.argwhere(np.isinf(array))[0][:2] + 1
        raise DataError(f"The value in row {i:,}, column {k:,} is infinite. Mend it, or make it NaN for a blank.")
    values = (array.T if transpose else array).astype(np.float64, copy=False)
    time_line, site_line = ("column", "row") if transpose else ("row", "column")
    times = _axis(stored.t, "times", time_line, len(values))
    if stored.days is not None:
        times = dataclasses.replace(times, kind="dates", keys=stored.days)
    sites = _axis(stored.x, "positions", site_line, values.shape[1])
    return Table(times, sites, values, meta=stored.meta, jumps=stored.jumps, ends=stored.ends)


def _times_run_across(stored: Stored, shape: tuple[int, ...], time_axis: int | None, notes: list[str]) -> bool:
    across = time_axis == 1
    if time_axis is None and stored.t is not None and stored.x is not None:
        across = shape[0] != shape[1] and shape == (stored.x.size, stored.t.size)
        if shape[0] == shape[1] and stored.meta is None:
            notes.append("The array is square, and its times are taken to run down. Set transpose=True if not.")
    if across:
        notes.append("The table is transposed: its times run across.")
    return across


def _axis(keys: Array | None, what: str, line: str, count: int) -> Axis:
    places = np.arange(1, count + 1)
    if keys is None:
        return Axis.counting(line, places)
    if keys.size != count:
        raise DataError(
            f"Its {what} have shape {keys.shape}, but its values have {count:,} {line}s. If the times run across, set "
            "transpose=True."
        )
    return Axis("numbers", keys, line, places)


def _own_meta(variables: Variables) -> dict[str, Any] | None:
    """Take out the entry `meta`, if we wrote it. Another program's entry of that name is just an array."""
    entry = variables.get("meta")
    if entry is None or entry.dtype.kind != "U" or entry.shape:
        return None
    meta = _parsed_meta(str(entry.read()))
    if meta is not None:
        del variables["meta"]
    return meta


def _parsed_meta(text: object) -> dict[str, Any] | None:
    try:
        meta = json.loads(text) if isinstance(text, str) else None
    except (ValueError, RecursionError):
        return None
    if not isinstance(meta, dict) or not isinstance(version := meta.pop("format_version", FORMAT_VERSION), int):
        return None
    if version > FORMAT_VERSION:
        raise DataError(f"It has format version {version}, and needs a newer spdecore.")
    if not isinstance(meta.get("notes", []), list):
        meta["notes"] = [str(meta["notes"])]
    return meta


def _role(path: str) -> str | None:
    name = path.rpartition("/")[2]
    if name in ("x1", "x2"):
        return "position"
    if found := _COORDINATE.fullmatch(name.lower()):
        return "time" if found[1] == "t" else "position"
    return headers.role(name)


def _named(variables: Variables, option: str, given: object) -> str:
    """The array with this name or path. Case is ignored only if nothing matches as it stands."""
    wanted = str(given).strip("/")
    for matches in (
        [name for name in variables if name == wanted],
        [name for name in variables if name.endswith(f"/{wanted}")],
        [name for name in variables if name.lower() == wanted.lower()],
    ):
        if len(matches) == 1:
            return matches[0]
    known = listed([quoted(name) for name in variables], 10)
    raise ParameterError(f"It has no one array {quoted(wanted)}. Set {option}= to one of {known}.")


def _values_name(variables: Variables, options: Options) -> str:
    if options.variable is not None:
        return _named(variables, "variable", options.variable)
    if "values" in variables:
        return "values"
    matrices = [name for name, variable in variables.items() if len(variable.long_axes) > 1]
    matrices = matrices or [name for name, variable in variables.items() if len(variable.shape) > 1]
    if len(matrices) > 1:
        matrices = [name for name in matrices if not _describes_axis(name, variables[name])]
    if not matrices:
        raise DataError(
            f"It holds no matrix of numbers, only {listed([quoted(name) for name in variables]) or 'text'}."
        )
    if len(matrices) > 1:
        raise DataError(f"It holds the arrays {listed([quoted(name) for name in matrices])}. Set variable= to one.")
    return matrices[0]


def _describes_axis(name: str, variable: Variable) -> bool:
    """Whether a matrix is a mesh of coordinates, or NetCDF's bounds of the cells along an axis."""
    if name.endswith(("_bnds", "_bounds")):
        return True
    return _role(name) in (*headers.TIME, "position") and _mesh_line(variable) is not None


def _mesh_line(variable: Variable) -> _Coordinate | None:
    """The line that a matrix repeats, as those of `meshgrid` do."""
    if len(variable.shape) != 2 or variable.dtype.kind not in "fiu" or 0 in variable.shape:
        return None
    mesh = variable.read()
    if (mesh == mesh[:, :1]).all():
        return _Coordinate(mesh[:, 0], axis=0)
    return _Coordinate(mesh[0], axis=1) if (mesh == mesh[:1]).all() else None


def _coordinates(variables: Variables, chosen: Variable) -> dict[str, _Coordinate]:
    """The arrays that could label an axis of the chosen one."""
    found = {}
    for name, variable in variables.items():
        if variable.dtype.kind not in "fiuM" or not variable.shape or 0 in variable.shape:
            continue
        if len(variable.long_axes) > 1:
            if variable.shape == chosen.shape and _role(name) and (line := _mesh_line(variable)):
                found[name] = line
        elif variable.long_axes or 1 in chosen.shape:
            axis = chosen.dimensions.index(name) if name in chosen.dimensions else None
            found[name] = _Coordinate(_unpacked(variable, "coordinates", []).ravel(), axis)
    return found


def _coordinate_name(coordinates: dict[str, _Coordinate], variables: Variables, what: str, given: object) -> str | None:
    """The array of the times or of the positions. One that the values name as an axis comes first."""
    option = "time_column" if what == "time" else "positions"
    if given == 0 or (what == "position" and isinstance(given, tuple)):
        return None
    if given is not None:
        return _named({name: variables[name] for name in coordinates}, option, given)
    roles = {name: _role(name) for name in coordinates}
    if what == "time":
        roles |= {name: "date" for name in coordinates if coordinates[name].keys.dtype.kind == "M"}
        names = [name for name in roles if roles[name] in headers.TIME]
        names = names or [name for name in roles if roles[name] == "step"]
    else:
        names = [name for name in roles if roles[name] == "position"]
    names = [name for name in names if coordinates[name].axis is not None] or names
    names = [name for name in names if name.rpartition("/")[2] == ("t" if what == "time" else "x")] or names
    if any(not np.array_equal(coordinates[name].keys, coordinates[names[0]].keys) for name in names[1:]):
        raise DataError(
            f"Each of {listed([quoted(name) for name in names])} may hold the {what}s. Set {option}= to one."
        )
    return names[0] if names else None


def _only_other_axis(
    coordinates: dict[str, _Coordinate], time: _Coordinate, shape: tuple[int, ...], notes: list[str]
) -> str | None:
    """The one ordered vector, whatever its name, that is as long as a side which the times leave free."""
    sides = [size for size in shape if size > 1]
    if time.keys.size not in sides:
        return None
    sides.remove(time.keys.size)
    names = [
        name
        for name, coordinate in coordinates.items()
        if coordinate.keys.size in sides
        and coordinate.keys.dtype.kind != "M"
        and _role(name) not in (*headers.TIME, "step")
        and not _SAMPLE_AXIS.fullmatch(name.rpartition("/")[2].lower())
        and ordered(coordinate.keys.astype(float))
    ]
    if len(names) > 1:
        raise DataError(f"Each of {listed([quoted(name) for name in names])} may hold the positions. Set positions=.")
    if names:
        notes.append(f"The positions are taken from {quoted(names[0])}. Set positions= to change that.")
    return names[0] if names else None


def _unpacked(variable: Variable, what: str, notes: list[str]) -> NDArray[Any]:
    """The numbers, with the blanks and the scale that NetCDF's attributes declare."""
    array, attributes = variable.read(), variable.attributes
    if array.dtype.kind == "M" and what == "coordinates":
        return array
    if array.dtype.kind not in "fiu" or array.dtype.itemsize > 8:
        raise DataError(f"Its {what} are of type {quoted(str(array.dtype))}. Save them as float64.")
    with decoding("NetCDF"):
        blank = np.zeros(array.shape, bool)
        for key in {"_FillValue", "missing_value"} & attributes.keys():
            blank |= np.isin(array, np.asarray(attributes[key]).astype(array.dtype))
        if {"scale_factor", "add_offset"} & attributes.keys():
            scale = float(np.ravel(attributes.get("scale_factor", 1))[0])
            offset = float(np.ravel(attributes.get("add_offset", 0))[0])
            array = array.astype(np.float64) * scale + offset
            notes.append(f"As the file says, its {what} are multiplied by {scale:g} and moved by {offset:g}.")
    return np.where(blank, np.nan, array) if blank.any() else array


def _times(keys: NDArray[Any], variable: Variable, notes: list[str]) -> tuple[Array, Array | None]:
    """The times as numbers, and as days since 1970 if they are dates."""
    epoch, day = np.datetime64("1970-01-01"), np.timedelta64(1, "D")
    if keys.dtype.kind == "M":
        with decoding("NPZ"):
            days = _finite((keys - epoch) / day, "times", 2e6)
        return (days - days[0]) / 365.25, days
    t, units = _finite(keys, "times"), str(variable.attributes.get("units", ""))
    since = _SINCE.match(units)
    if since and variable.attributes.get("calendar", "standard") in ("standard", "gregorian", "proleptic_gregorian"):
        unit, year, month, date, clock = since.groups()
        with decoding("NetCDF"):
            origin = (np.datetime64(f"{year}-{month:0>2}-{date:0>2}T{clock or '00:00'}") - epoch) / day
        return t, _finite(origin + t / _UNITS_IN_A_DAY[unit], "times", 2e6)
    if units:
        notes.append(f"The times are in {quoted(units)}.")
    return t, None


def _finite(keys: NDArray[Any], what: str, largest: float = np.inf) -> Array:
    if keys.dtype.kind == "M":
        raise DataError(f"Dates cannot be {what}. Set positions= to another array.")
    numbers = keys.astype(np.float64, copy=False)
    if not (usable := abs(numbers) < largest).all():
        raise DataError(f"Its {what} must be finite, but number {np.argmin(usable) + 1:,} is not.")
    return numbers
