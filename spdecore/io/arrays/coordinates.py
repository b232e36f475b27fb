"""Finding the times and the positions of a chosen array among the others in its file."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, ParameterError
from spdecore.io.arrays.variable import Variable, Variables
from spdecore.io.parsing import dates, headers
from spdecore.io.parsing.archives import decoding
from spdecore.io.parsing.labels import counts_up, ordered
from spdecore.io.wording import listed, quoted

#: Names such as tt, tspan and xmesh, which programs give their coordinates.
_COORDINATE = re.compile(
    r"(?!t[cifuvw]$)(?:sim_|grid_?)?([txyz])(?:\1|[12cifuvw]|_[rw]|_rho|ime|s|span|mesh|grid|vec|vals?|list|out|coords?)?"
)
_SAMPLES = re.compile(r"(?:sample|run|seed|member|ensemble|reali[sz]ation|rep|replicat(?:e|ion)|path|trial)s?")
_SINCE = re.compile(r"\s*(\w+)\s+(?:since|after|from|ref|@)\s+(?=[-+\d])", re.IGNORECASE)
#: The units that cftime lacks, in days. A month and a year are averages, as in UDUNITS.
_LONG_UNITS = {"week": 7.0, "month": 365.2422 / 12, "year": 365.2422, "yr": 365.2422}
_ORIGIN = re.compile(r"(-?\d{1,4})(?:[-/]?(\d\d?)(?:[-/]?(\d\d?))?)?(.*)", re.DOTALL)
#: The Gregorian calendar began on this day, counted from 1970. NetCDF's standard one is Julian before it.
_GREGORIAN = -141_427


@dataclass(frozen=True, eq=False)
class Coordinate:
    """An array that could label an `axis` of the values, which is None if only its length can tell which.

    It is a vector, or a mesh that repeats one. It is the values' `own` if the file says so.
    """

    variable: Variable
    role: str | None
    axis: int | None
    own: bool
    max_bytes: int

    def keys(self) -> NDArray[Any]:
        """The labels. They are not kept, since a file may have any number of such arrays."""
        array = self.variable.read(self.max_bytes)
        if len(self.variable.long_axes) < 2:
            return array.ravel()
        return np.moveaxis(array, _varying_axes(array)[0], 0).reshape(array.shape[_varying_axes(array)[0]], -1)[:, 0]

    def in_order(self) -> bool:
        """Whether the labels are numbers that all rise or all fall."""
        return self.variable.dtype.kind in "fiu" and ordered(self.keys().astype(float))


def role(path: str, variables: Variables) -> str | None:
    """Whether an array is called a "time", a "step", a "position", a "value" or a "sample", by NetCDF or by name."""
    folder, _, name = path.rpartition("/")
    variable = variables.get(path)
    said = {key: str(value).lower() for key, value in variable.attributes.items()} if variable else {}
    if variable and (variable.dtype.kind in "Mm" or _SINCE.match(said.get("units", ""))):
        return "time"
    if said.get("axis") == "t" or said.get("standard_name") == "time":
        return "time"
    if name == "x" and f"{folder}/solver".lstrip("/") in variables:
        return "time"  # in the struct that MATLAB's ODE solvers return
    if "axis" in said or "positive" in said:
        return "position"
    if variable and len(variable.long_axes) > 1 and not _COORDINATE.fullmatch(name.lower()):
        listing = (str(other.attributes.get("coordinates", "")).split() for other in variables.values())
        if any(name in names for names in listing):
            return "position"
    if "cf_role" in said or _SAMPLES.fullmatch(name.lower()):
        return "sample"
    if found := _COORDINATE.fullmatch(name.lower()):
        return "time" if found[1] == "t" else "position"
    return "time" if (called := headers.role(name)) == "date" else called


def mesh_axis(variable: Variable, max_bytes: int) -> int | None:
    """The one axis along which an array varies, as those of `meshgrid` do."""
    if variable.dtype.kind not in "fiuMm" or not variable.size or variable.size * variable.dtype.itemsize > max_bytes:
        return None
    varying = _varying_axes(variable.fetch())
    return varying[0] if len(varying) == 1 else None


def candidates(variables: Variables, chosen: str, max_bytes: int) -> dict[str, Coordinate]:
    """The arrays whose shapes or dimensions let them label an axis of the chosen one."""
    values, found = variables[chosen], {}
    for name, variable in variables.items():
        called, long_axes = role(name, variables), variable.long_axes
        worded = variable.dtype.kind in "SUT" and called == "time" and variable.size > 1
        if name == chosen or not (variable.dtype.kind in "fiuMm" or worded) or not (variable.shape and variable.size):
            continue
        named = bool(variable.dimensions and values.dimensions)
        if named and not {variable.dimensions[axis] for axis in long_axes} <= set(values.dimensions):
            continue  # it belongs to another grid, as on a staggered one
        if len(long_axes) > 1:
            meshed = called in ("time", "position") and (named or variable.shape == values.shape)
            if not meshed or (axis := mesh_axis(variable, max_bytes)) is None:
                continue
        elif long_axes or (1 in values.shape and (called == "time" or not named or len(values.long_axes) < 2)):
            axis = (long_axes or [0])[0] if named else None
        else:
            continue
        own = named and variable.dimensions == (name.rpartition("/")[2],)
        if named and axis is not None:
            dimension = variable.dimensions[axis]
            axis = values.dimensions.index(dimension) if dimension in values.dimensions else None
        found[name] = Coordinate(variable, called, axis, own, max_bytes)
    # Where each run has a group of its own, the coordinates beside the values come before those of other runs.
    beside = {name for name in found if name.rpartition("/")[0] == chosen.rpartition("/")[0]}
    taken = {found[name].role for name in beside} - {None}
    return {name: each for name, each in found.items() if name in beside or each.role not in taken}


def time_name(coordinates: dict[str, Coordinate]) -> str | None:
    """The array of the times."""
    names = [name for name, each in coordinates.items() if each.role == "time"]
    names = names or [name for name, each in coordinates.items() if each.role == "step"]
    return _only(names, coordinates, "t", "times", "time_column")


def position_name(coordinates: dict[str, Coordinate], sides: list[int], notes: list[str]) -> str | None:
    """The array of the positions. `sides` are the lengths of the axes that the times leave free, if that is known."""
    free = {name: each for name, each in coordinates.items() if each.role not in ("time", "step", "sample")}
    # A dimension's own numbers are its positions, unless they only count its sites.
    names = [name for name, each in free.items() if each.own and sides and not counts_up(each.keys())]
    called = [name for name, each in free.items() if each.role == "position"]
    if names := [name for name in names if name in called] or called or names:
        return _only(names, coordinates, "x", "positions", "positions")
    names = [name for name, each in free.items() if each.variable.size in sides and each.in_order()]
    if (name := _only(names, coordinates, "x", "positions", "positions")) is not None:
        notes.append(f"The positions are taken from {quoted(name)}. Set positions= to change that.")
    return name


def named(names: list[str], option: str, given: object) -> str:
    """The array with this name or path. Case is ignored only if nothing matches as it stands."""
    wanted = str(given).strip("/")
    for matches in (
        [name for name in names if name == wanted],
        [name for name in names if name.endswith(f"/{wanted}")],
        [name for name in names if name.lower() == wanted.lower()],
    ):
        if len(matches) == 1:
            return matches[0]
    known = listed([quoted(name) for name in names], 10)
    advice = f"Set {option}= to one of {known}." if names else f"None has the shape for {option}=."
    raise ParameterError(f"It has no one array {quoted(wanted)} that would do. {advice}")


def read_times(time: Coordinate, date_order: str | None, notes: list[str]) -> tuple[Array, Array | None, str | None]:
    """The times as numbers. If they are dates, also as days since 1970, with any calendar that is not ours."""
    keys, attributes = time.keys(), time.variable.attributes
    if keys.dtype.kind in "SUTO":
        words = [(key.decode(errors="replace") if isinstance(key, bytes) else key).replace("_", " ") for key in keys]
        if not all(dates.is_date(word.strip()) for word in words):
            raise DataError(f"Its times are words such as {quoted(words[0])}. Set time_column=0 and dt= instead.")
        days = dates.read_dates([word.strip() for word in words], date_order, lambda i: f"time {i + 1:,}", notes)
        return (days - days[0]) / 365.25, days, None
    if keys.dtype.kind in "Mm":
        with decoding("NumPy"):
            seconds = (keys - (np.datetime64(0, "s") if keys.dtype.kind == "M" else keys[0])) / np.timedelta64(1, "s")
        if keys.dtype.kind == "m":
            notes.append("The times are durations, counted in seconds from the first.")
            return finite(seconds, "times"), None, None
        days = finite(seconds / 86_400, "times", 2e6)
        return (days - days[0]) / 365.25, days, None
    written = np.trim_zeros(~np.isnan(keys), "b").size  # a run that stopped early leaves its last times blank
    t, units = finite(keys[: written or None], "times"), str(attributes.get("units", ""))
    calendar = str(attributes.get("calendar", "standard")).lower()
    if (scale := _origin_and_unit(units, calendar)) is not None:
        days = finite(scale[0] + t * scale[1], "times", 2e6)
        ours = calendar in ("standard", "gregorian", "proleptic_gregorian") and days.min() >= _GREGORIAN
        return t, days, None if ours else calendar
    if units:
        notes.append(f"The times are in {quoted(units)}.")
    return t, None, None


def _origin_and_unit(units: str, calendar: str) -> tuple[float, float] | None:
    """Both in days, from units such as "hours since 2020-1-1 6:00". None if they are no such thing."""
    if not (since := _SINCE.match(units)) or not (origin := _ORIGIN.match(units, since.end())):
        return None
    import cftime

    unit, (year, month, day, clock) = since[1].lower(), origin.groups("1")
    long_unit = None if calendar == "360_day" and "month" in unit else _LONG_UNITS.get(unit.removesuffix("s"))
    clock = re.sub(r"(?<=\s[-+])(?=\d(?::|$))", "0", clock)  # cftime passes over a time zone of one digit
    spelt = f"{'days' if long_unit else unit} since {year}-{month}-{day}{clock}"
    try:
        first, later = cftime.num2date([0, 1], spelt, calendar)
    except (ValueError, TypeError, OverflowError):
        return None
    return float(cftime.date2num(first, dates.CF_DAYS, calendar)), long_unit or (later - first).total_seconds() / 86_400


def finite(keys: NDArray[Any], what: str, largest: float = np.inf) -> Array:
    """The labels as numbers, none of them blank."""
    if keys.dtype.kind not in "fiu":
        raise DataError(f"Dates and words cannot be {what}. Set positions= to another array.")
    numbers = keys.astype(np.float64)
    if not (usable := abs(numbers) < largest).all():
        raise DataError(f"Its {what} must be finite, but number {np.argmin(usable) + 1:,} is not.")
    return numbers


def _varying_axes(array: NDArray[Any]) -> list[int]:
    return [axis for axis in range(array.ndim) if (array != array.take([0], axis)).any()]


def _only(names: list[str], coordinates: dict[str, Coordinate], usual: str, what: str, option: str) -> str | None:
    """The one of some arrays that the file prefers, or any of them if they are the same."""
    names = [name for name in names if coordinates[name].own] or names
    names = [name for name in names if name.rpartition("/")[2].lower() == usual] or names
    if len({coordinates[name].axis for name in names}) == len(names) > 1 and usual == "x":
        return max(names, key=lambda name: coordinates[name].axis or 0)  # one for each axis of space
    if any(not np.array_equal(coordinates[name].keys(), coordinates[names[0]].keys()) for name in names[1:]):
        raise DataError(
            f"Each of {listed([quoted(name) for name in names])} may hold the {what}. Set {option}= to one."
        )
    return names[0] if names else None
