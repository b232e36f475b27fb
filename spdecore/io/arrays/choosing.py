"""Choosing the field among a file's named arrays, and accounting for all the others."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import ENDS, Jumps, recorded_ends
from spdecore.io.arrays import coordinates
from spdecore.io.arrays.coordinates import Coordinate, finite, role
from spdecore.io.arrays.variable import Variable, Variables
from spdecore.io.options import Options
from spdecore.io.parsing.archives import decoding
from spdecore.io.parsing.labels import counts_up
from spdecore.io.parsing.leftovers import Leftover, account_for
from spdecore.io.wording import listed, quoted
from spdecore.io.writing import FORMAT_VERSION, JUMP_ARRAYS

#: An imaginary part within this many rounding errors of the largest value is what an inverse FFT leaves.
_ROUNDING_ERRORS = {np.dtype(np.complex64): 100, np.dtype(np.complex128): 1e8}
_ADVICE = {
    "times": "Set time_column= to its name if it holds them, or else set dt=.",
    "positions": "Set positions= to its name or to a list of them, or else set interval=.",
}


@dataclass(eq=False)
class Stored:
    """The values as the file holds them, with their coordinates and the arrays that are left over.

    `time_axis` is the axis of `values` along which time runs, if the file says so. `days` are the times as dates in
    their `calendar`, if they are dates. `second_space` labels another axis of space than `x` does. If `x` is
    `indexed`, it only counts the sites.
    """

    values: NDArray[Any]
    t: Array | None = None
    x: Array | None = None
    days: Array | None = None
    calendar: str | None = None
    indexed: bool = False
    time_axis: int | None = None
    second_space: Coordinate | None = None
    meta: dict[str, Any] | None = None
    jumps: Jumps | None = None
    ends: str | None = None
    leftovers: tuple[Leftover, ...] = ()


def field_name(variables: Variables, options: Options) -> str:
    """The array that `options.variable` names, or else the only one that could be a field."""
    tables = [name for name, variable in variables.items() if variable.dtype.names and variable.size > 1]
    if options.variable is not None:
        if len(tables) == 1 and options.variable not in variables and "/" not in tables[0]:
            return tables[0]  # it names a column
        return coordinates.named(list(variables), "variable", options.variable)
    if "values" in variables:
        return "values"
    numeric = [name for name, variable in variables.items() if variable.dtype.kind in "fiuc" and variable.size]
    numeric = [name for name in numeric if name not in JUMP_ARRAYS]
    matrices = tables + [name for name in numeric if len(variables[name].long_axes) > 1]
    if len(matrices) > 1:
        matrices = [name for name in matrices if not _describes_grid(name, variables, options.max_bytes)] or matrices
    advice = "Save it as a plain matrix in the file itself, or set variable= to another array."
    hidden = [name for name, variable in variables.items() if variable.unread and variable.size > 1]
    hidden += [name for name in variables if "pickle" in variables[name].unread and role(name, {}) == "value"]
    account_for([Leftover(quoted(name), variables[name].unread, "field", advice) for name in hidden], {"field"}, [])
    # A single row or column is a field only in a file that has nothing else, as MATLAB's vectors are matrices too.
    if not (matrices := matrices or [name for name in numeric if len(variables[name].shape) > 1]):
        held = listed([f"{quoted(name)} ({_nature(variable)})" for name, variable in variables.items()])
        raise DataError(f"It holds no matrix of numbers{f', only {held}' if held else ''}.")
    if len(matrices) > 1:
        raise DataError(f"It holds the arrays {listed([quoted(name) for name in matrices])}. Set variable= to one.")
    return matrices[0]


def choose_arrays(variables: Variables, options: Options, notes: list[str]) -> Stored:
    """The field's array with its coordinates."""
    name = field_name(variables, options)
    chosen = variables[name]
    stored = Stored(_real(chosen.read(options.max_bytes), notes))
    if packing := [key for key in ("scale_factor", "add_offset", "valid_range") if key in chosen.attributes]:
        notes.append(f"The file's {listed(packing)} for {quoted(name)} are applied.")
    found = coordinates.candidates(variables, name, options.max_bytes)
    found = {key: coordinate for key, coordinate in found.items() if key not in JUMP_ARRAYS}
    used = {name, _take_times(stored, chosen, found, options, notes)}
    free = {
        key: each for key, each in found.items() if key not in used and each.axis not in {stored.time_axis} - {None}
    }
    used |= _take_positions(stored, free, options, notes)
    used |= _take_own_entries(stored, chosen, variables, options.max_bytes)
    step = variables.get("dt")
    if stored.t is None and step is not None and step.dtype.kind == "f" and step.size == 1:
        # A solver seldom saves every step, so this is no more than a hint.
        notes.append(f'Its "dt" is {step.fetch().item():g}. Set dt= to that if every step was saved.')
    stored.leftovers = tuple(_leftover(key, variables, found.get(key), stored) for key in variables if key not in used)
    return stored


def arrays_beside(variables: Variables, table: str) -> tuple[Leftover, ...]:
    """The other arrays in a file whose field is in a table."""
    parts = {"time": "times", "position": "positions"}
    advice = "Put it into the table, or set dt= and positions= to numbers."
    return tuple(
        Leftover(quoted(name), "an array beside the table", parts.get(role(name, variables) or ""), advice)
        for name in variables
        if name != table
    )


def _take_times(
    stored: Stored, chosen: Variable, found: dict[str, Coordinate], options: Options, notes: list[str]
) -> str | None:
    stored.time_axis = next((i for i, name in enumerate(chosen.dimensions) if role(name, {}) == "time"), None)
    if options.time_column is None:
        name = coordinates.time_name(found)
    else:
        name = coordinates.named(list(found), "time_column", options.time_column) if options.time_column else None
    if name is not None:
        stored.t, stored.days, stored.calendar = coordinates.read_times(found[name], options.date_order, notes)
        stored.time_axis = stored.time_axis if found[name].axis is None else found[name].axis
        if stored.time_axis is not None and stored.t.size < found[name].variable.size == chosen.shape[stored.time_axis]:
            notes.append(f"Left out as never written: the rows after the first {stored.t.size:,}.")
            stored.values = stored.values.take(range(stored.t.size), stored.time_axis)
        if name.rpartition("/")[2] == "x" and chosen.shape[1:] == stored.t.shape:
            stored.time_axis = 1  # MATLAB's ODE solvers call the time x, and give each time a column
    return name


def _take_positions(stored: Stored, free: dict[str, Coordinate], options: Options, notes: list[str]) -> set[str]:
    if options.listed_positions is not None:
        stored.x = np.array(options.listed_positions)
        return set()
    sides = [size for size in stored.values.shape if size > 1]
    length = None if stored.t is None else stored.t.size
    length = length if stored.time_axis is None else stored.values.shape[stored.time_axis]
    sides = sides[: sides.index(length)] + sides[sides.index(length) + 1 :] if length in sides else []
    if options.positions is not None:
        name: str | None = coordinates.named(list(free), "positions", options.positions)
    else:
        name = coordinates.position_name(free, sides, notes)
    if name is None:
        return set()
    stored.x = finite(free[name].keys(), "positions")
    stored.indexed = options.positions is None and free[name].role != "position" and counts_up(stored.x)
    for key, each in free.items():
        apart = key != name and (each.axis is None or each.axis != free[name].axis)
        if len(sides) > 1 and apart and (each.role == "position" or (each.own and each.role != "sample")):
            stored.second_space = each
            return {name, key}
    return {name}


def _take_own_entries(stored: Stored, chosen: Variable, variables: Variables, max_bytes: int) -> set[str]:
    """What we write beside a field: arrays in an NPZ file, and attributes in a NetCDF file from `to_xarray`."""
    used: set[str] = set()
    if JUMP_ARRAYS.keys() <= variables.keys():
        stored.jumps = Jumps(**{part: variables[name].read(max_bytes) for name, part in JUMP_ARRAYS.items()})
        used |= JUMP_ARRAYS.keys()
    texts = {key: str(each.fetch()) for key in ("meta", "ends") if (each := variables.get(key)) and _is_text(each)}
    if (meta := _parsed_meta(texts.get("meta"))) is not None:
        stored.meta, stored.ends = meta, texts.get("ends") if texts.get("ends") in ENDS else None
        return used | texts.keys()
    if (meta := _parsed_meta(chosen.attributes.get("meta"))) is not None:
        stored.meta, stored.ends = meta, None if stored.x is None else recorded_ends(chosen.attributes, stored.x)
        if JUMP_ARRAYS.keys() <= chosen.attributes.keys():
            with decoding("NetCDF"):
                when, where, size = (np.atleast_1d(chosen.attributes[name]) for name in JUMP_ARRAYS)
                stored.jumps = Jumps(when, where.reshape(-1, 2) if stored.values.ndim == 3 else where, size)
    return used


def _is_text(variable: Variable) -> bool:
    return variable.dtype.kind == "U" and not variable.shape


def _parsed_meta(text: object) -> dict[str, Any] | None:
    """None for another program's entry of that name."""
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


def _describes_grid(name: str, variables: Variables, max_bytes: int) -> bool:
    """Whether a matrix is a mesh of coordinates, or NetCDF's bounds of the cells along an axis."""
    if name.endswith(("_bnds", "_bounds")) or any(str(v.attributes.get("bounds")) == name for v in variables.values()):
        return True
    called = role(name, variables) in ("time", "position")
    return called and coordinates.mesh_axis(variables[name], max_bytes) is not None


def _leftover(name: str, variables: Variables, coordinate: Coordinate | None, stored: Stored) -> Leftover:
    """An unused array. It could be a coordinate by its name, or as an ordered vector of the right length."""
    variable, called = variables[name], role(name, variables)
    sides = {*stored.values.shape, *(side + 1 for side in stored.values.shape)}
    could_be = None
    if called in ("time", "position") and variable.size > 1 and (variable.unread or sides & set(variable.shape)):
        names_only = called == "position" and variable.dtype.kind in "SUT"
        could_be = None if names_only else f"{called}s"
    elif coordinate and called != "sample" and variable.size in sides and coordinate.in_order():
        # Nothing says which way the values lie, so it could be either.
        along_time = variable.size == stored.values.shape[stored.time_axis or 0]
        could_be = "times" if stored.t is None and (along_time or stored.x is not None) else "positions"
    return Leftover(quoted(name), _nature(variable), could_be, _ADVICE.get(could_be or "", ""))


def _nature(variable: Variable) -> str:
    if variable.unread or variable.dtype.kind in "SUTb":
        return variable.unread or ("a logical mask" if variable.dtype.kind == "b" else "text")
    return "a single number" if variable.size == 1 else f"another array, of shape {variable.shape}"


def _real(array: NDArray[Any], notes: list[str]) -> NDArray[Any]:
    if array.dtype in _ROUNDING_ERRORS:
        real, imaginary = (np.abs(part).max(where=np.isfinite(part), initial=0) for part in (array.real, array.imag))
        if imaginary > _ROUNDING_ERRORS[array.dtype] * np.finfo(array.dtype).eps * real:
            raise DataError(f"Its values are complex, with imaginary parts up to {imaginary:.3g}. Save one real part.")
        notes.append(f"The values are complex. Their imaginary parts, up to {imaginary:.2g}, are dropped as rounding.")
        return np.asarray(array.real)
    if array.dtype.kind not in "fiu" or array.dtype.itemsize > 8:
        raise DataError(f"Its values are of type {quoted(str(array.dtype))}. Save them as float64.")
    return array
