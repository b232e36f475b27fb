"""A field: values on a grid of times and positions."""

import dataclasses
import json
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.spacing import date_times

if TYPE_CHECKING:
    import xarray

ENDS = ("dirichlet", "neumann", "periodic", "open")


@dataclass(frozen=True, eq=False)
class Jumps:
    """The jumps of the noise behind a field, sorted by time.

    Attributes:
        t: When each jump comes.
        x: Where it comes. In two dimensions this has two columns.
        size: How large it is.

    Examples:
        >>> len(Jumps(t=[0.1, 0.4], x=[0.5, 0.2], size=[1.0, -2.0]))
        2
    """

    t: Array
    x: Array
    size: Array

    def __post_init__(self) -> None:
        t, x, size = (_numbers(f"jumps.{name}", getattr(self, name)) for name in ("t", "x", "size"))
        if t.ndim != 1 or size.shape != t.shape or x.shape not in {t.shape, (t.size, 2)}:
            raise DataError(
                f"Each jump needs a time, a place and a size, not shapes {t.shape}, {x.shape}, {size.shape}."
            )
        checks.store(self, t=t, x=x, size=size)

    def __len__(self) -> int:
        return self.t.size


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """Values of a simulated or observed field: `values[i, k]` is X(t[i], x[k]).

    Args:
        t: The times, which must increase.
        x: The positions, which must increase. In two dimensions they serve both axes.
        values: Finite numbers with the times down. In two dimensions `values[i, k, l]` is X(t[i], x[k], x[l]).
        meta: Where the field came from, in plain JSON types. `meta["notes"]` is always there, and lists
            whatever was dropped or assumed on the way.
        jumps: The jumps of the noise, if it was made of jumps.
        ends: What holds at the first and the last position: "dirichlet" (zero), "neumann" (insulated),
            "periodic" (they are one point), or "open" (nothing, as in a window on the line). `simulate` sets
            it. None stands for data that do not say, except that a last column which moves and repeats the
            first one is taken as "periodic".

    Examples:
        >>> field = Field(t=[0.0, 0.5], x=[0.0, 0.5, 1.0], values=[[0, 0, 0], [0, 0.3, 0]], ends="dirichlet")
        >>> field.axes, field.meta["notes"]
        (('t', 'x'), [])
    """

    t: Array
    x: Array
    values: Array
    meta: dict[str, Any] = dataclasses.field(default_factory=dict, kw_only=True)
    jumps: Jumps | None = dataclasses.field(default=None, kw_only=True)
    ends: str | None = dataclasses.field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        t, x = _axis("t", self.t), _axis("x", self.x)
        values = _numbers("values", self.values)
        if values.shape not in {(t.size, x.size), (t.size, x.size, x.size)}:
            raise DataError(
                f"values has shape {values.shape}, but {t.size} times and {x.size} positions need "
                f"({t.size}, {x.size}): times down, positions across."
            )
        meta = dict(checks.instance("meta", self.meta, Mapping, '{"source": "my solver"}'))  # type: ignore[type-abstract]
        meta.setdefault("notes", [])
        ends = _evident_ends(values) if self.ends is None else checks.choice("ends", self.ends, ENDS)
        checks.store(self, t=t, x=x, values=values, meta=meta, ends=ends)

    @property
    def axes(self) -> tuple[str, ...]:
        """The name of each axis of `values`: ("t", "x"), or ("t", "x1", "x2") in two dimensions."""
        return ("t", "x") if self.values.ndim == 2 else ("t", "x1", "x2")

    def to_xarray(self) -> "xarray.DataArray":
        """The field as a labelled array, which `from_xarray` turns back and `to_netcdf` can save.

        Returns:
            The values over the dimensions `axes`. Its attributes hold `meta` as JSON, and any `ends` and jumps.

        Examples:
            >>> Field([0.0, 0.5], [0.25, 0.75], [[1, 2], [3, 4]]).to_xarray().sel(t=0.5, x=0.25).item()
            3.0
        """
        import xarray  # slow to import, and few programs need it

        try:
            attributes: dict[str, Any] = {"meta": json.dumps(self.meta)}
        except (TypeError, ValueError) as error:
            raise DataError(f"field.meta must hold plain JSON types: {error}.") from error
        if self.ends is not None:
            # Attributes survive a slice, so they also say where the ends are.
            attributes |= {"ends": self.ends, "ends_at": self.x[[0, -1]]}
        if self.jumps is not None:
            attributes |= {f"jumps_{part}": numbers.ravel() for part, numbers in vars(self.jumps).items()}
        coordinates = {axis: self.t if axis == "t" else self.x for axis in self.axes}
        return xarray.DataArray(self.values, coordinates, self.axes, name="values", attrs=attributes)

    @classmethod
    def from_xarray(cls, array: "xarray.DataArray", *, time: str | None = None) -> "Field":
        """The field in a labelled array with one dimension of time, and one or two of space, in any order.

        Args:
            array: Every dimension needs coordinates, and two of space need the same ones. Dates are counted in
                years, as in a file, so a business day is 1/252. Durations are counted in seconds from the first.
            time: The dimension of time. By default, the one called t or time, or the one that holds dates.

        Returns:
            The field with increasing axes. What `to_xarray` put in the attributes is restored, but for the `ends`
            of a slice that has lost one.

        Examples:
            >>> field = Field([0.0, 0.5], [0.25, 0.75], [[1, 2], [3, 4]], ends="open")
            >>> back = Field.from_xarray(field.to_xarray().T)
            >>> back.values.tolist(), back.ends
            ([[1.0, 2.0], [3.0, 4.0]], 'open')
        """
        if not all(hasattr(array, name) for name in ("dims", "coords", "dtype")):
            raise ParameterError(
                f"array must be an xarray DataArray, such as dataset['u'], not a {type(array).__name__}."
            )
        time_name = _time_dimension(array, time)
        if array.ndim not in (2, 3) or (bare := [name for name in array.dims if name not in array.coords]):
            problem = f"{array.ndim} dimensions" if array.ndim not in (2, 3) else f"no coordinates for {bare[0]!r}"
            raise DataError(f"A field needs coordinates of time and of one or two axes of space. This has {problem}.")
        array = array.transpose(time_name, ...).sortby(list(array.dims))
        t, x, *others = (array[name].to_numpy() for name in array.dims)
        if others and not np.array_equal(x, others[0]):
            raise DataError(f"The dimensions {array.dims[1]!r} and {array.dims[2]!r} must have the same positions.")
        meta = _meta_in(array.attrs)
        if _holds_times(t):
            t, note = _counted_times(t)
            meta["notes"] = [*meta.get("notes", []), note]
        jumps = None
        if {"jumps_t", "jumps_x", "jumps_size"} <= array.attrs.keys():
            when, where, size = (np.atleast_1d(array.attrs[f"jumps_{part}"]) for part in ("t", "x", "size"))
            jumps = Jumps(when, where.reshape(-1, 2) if others else where, size)
        return cls(t, x, array.to_numpy(), meta=meta, jumps=jumps, ends=recorded_ends(array.attrs, x))

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {self.t.size} times in [{self.t[0]:g}, {self.t[-1]:g}], "
            f"{self.x.size} positions in [{self.x[0]:g}, {self.x[-1]:g}]>"
        )


def time_step(field: Field, dimensions: int = 1) -> float:
    """The step between the rows of a field in so many space dimensions, which must be evenly spaced in time."""
    checks.instance("field", field, Field, "Field(t, x, values)")
    if field.values.ndim != 1 + dimensions or field.t.size < 2:
        needed = "one space dimension" if dimensions == 1 else "two space dimensions"
        raise DataError(f"This needs {needed} and at least 2 times, not shape {field.values.shape}.")
    steps = np.diff(field.t)
    step = float(field.t[-1] - field.t[0]) / steps.size
    worst = int(np.argmax(np.abs(steps - step)))
    if abs(steps[worst] - step) > 1e-3 * step:
        raise DataError(
            f"The times must be evenly spaced, but the step after t = {field.t[worst]:g} is {steps[worst]:g} "
            f"and the mean step is {step:g}."
        )
    return step


def recorded(field: Field, parameter: str) -> object:
    """A parameter of the model that a field was simulated from, or of that model's linear part. None if unknown."""
    model = field.meta.get("model")
    model = model.get("linear", model) if isinstance(model, dict) else None
    return model.get(parameter) if isinstance(model, dict) else None


def recorded_ends(attributes: Mapping[Any, Any], x: Array) -> str | None:
    """The `ends` that `to_xarray` put among these attributes, if the positions `x` still reach both of them."""
    ends = str(attributes.get("ends"))
    if ends not in ENDS or not x.size:
        return None
    reached = np.array([x.min(), x.max()])
    return ends if np.array_equal(attributes.get("ends_at", reached), reached) else None


def _holds_times(labels: NDArray[Any]) -> bool:
    """Whether labels are dates or durations. The dates of a climate model's calendar are objects of cftime."""
    return labels.size > 0 and (labels.dtype.kind in "Mm" or hasattr(labels.flat[0], "calendar"))


def _counted_times(labels: NDArray[Any]) -> tuple[Array, str]:
    """Increasing dates or durations as numbers, and a note on their unit."""
    if labels.dtype.kind == "m":
        return (labels - labels[0]) / np.timedelta64(1, "s"), "Time is in seconds from the first."
    if labels.dtype.kind == "M":
        days = (labels - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    else:
        import cftime

        days = cftime.date2num(labels, "days since 1970-01-01")
    return date_times(_axis("t", days))


def _time_dimension(array: "xarray.DataArray", given: str | None) -> Hashable:
    if given is not None:
        return checks.choice("time", given, [str(name) for name in array.dims])
    timed: list[Hashable] = [
        name for name in array.dims if str(name).lower() in ("t", "time") or _holds_times(array[name].to_numpy())
    ]
    if len(timed) != 1:
        raise DataError(f"None of the dimensions {array.dims} is plainly the time. Set time= to one of them.")
    return timed[0]


def _meta_in(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    """Another program's attribute called `meta` is none of ours."""
    try:
        meta = json.loads(attributes.get("meta", "{}"))
    except (TypeError, ValueError):
        return {}
    return meta if isinstance(meta, dict) else {}


def _evident_ends(values: Array) -> str | None:
    """A table on file keeps nothing but its numbers, and a circle must still be known by them."""
    first, last = values[:, 0], values[:, -1]
    closes_up = values.ndim == 2 and values.shape[1] > 1 and (first != first[0]).any() and np.array_equal(first, last)
    return "periodic" if closes_up else None


def _numbers(name: str, given: object) -> Array:
    try:
        values = np.asarray(given).astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise DataError(f"{name} must be a rectangular array of real numbers.") from error
    # The extremes are finite just when every value is, and finding them needs no second array.
    if values.size and not (np.isfinite(values.min()) and np.isfinite(values.max())):
        where = tuple(int(i) for i in np.argwhere(~np.isfinite(values))[0])
        raise DataError(f"{name}{list(where)} is {values[where]}, but every number in a field must be finite.")
    return values


def _axis(name: str, given: object) -> Array:
    axis = _numbers(name, given)
    if axis.ndim != 1 or axis.size == 0:
        raise DataError(f"{name} must be a list of at least one number, not an array of shape {axis.shape}.")
    if (backwards := np.flatnonzero(axis[1:] <= axis[:-1])).size:
        i = int(backwards[0])
        raise DataError(f"{name} must increase, but {name}[{i + 1}] = {axis[i + 1]:g} follows {axis[i]:g}.")
    return axis
