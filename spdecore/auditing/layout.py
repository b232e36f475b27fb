"""A user's samples as one array, and where their sites lie. Only one reading is ever taken, or the user is asked.

The array has the shape (samples, times, sites), with a second axis of sites in two dimensions.
"""

import itertools
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import Box, Ends
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.field import Field
from spdecore.core.limits import check_values

Samples: TypeAlias = ArrayLike | Field | Sequence[ArrayLike | Field] | Callable[[int], ArrayLike | Field]

#: Coordinates may be this share of a step off an even grid, as they are when rounded for a text file.
UNEVEN = 0.02
#: Values this small beside the range of all are zero, and values this close are equal, even after single precision.
ROUNDING = 1e-5
#: For each kind of site, how many steps the first one lies from the end.
_OFFSETS = {"nodes": 0.0, "cell centres": 0.5, "interior sites": 1.0}


@dataclass(frozen=True, eq=False)
class Stack:
    """`values[r, i, k]` is sample r at the time `t[i]` and the position `x[k]`. `start` is what they recorded."""

    values: NDArray[Any]
    t: Array
    x: Array
    start: str | None


@dataclass(frozen=True)
class Sites:
    """The columns are the "nodes", "cell centres" or "interior sites" of M cells, from `left` over a `length`."""

    kind: str
    M: int
    left: float
    length: float

    @property
    def centred(self) -> bool:
        return self.kind == "cell centres"

    @property
    def spacing(self) -> float:
        return self.length / self.M


def stack_of(
    samples: Samples, t: ArrayLike | None, x: ArrayLike | None, transpose: bool | None, reps: int, box: Box
) -> Stack:
    """Gather samples in any of the forms that `audit` takes. One array is not copied."""
    if callable(samples):
        items: list[Any] = [samples(seed) for seed in range(reps)]
    elif isinstance(samples, list | tuple) and not (samples and _is_row(samples[0])):
        items = list(samples)
    else:
        items = [samples]
    if not items:
        raise DataError("There are no samples to audit.")
    fields = [item for item in items if isinstance(item, Field)]
    times = _axis("t", t, [field.t for field in fields])
    positions = _axis("x", _one_axis(x, box.dim), [field.x for field in fields])
    arrays = [_arranged(item, number, times.size, positions.size, transpose, box) for number, item in enumerate(items)]
    check_values(sum(array.size for array in arrays), "This set of samples")
    values = arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
    if values.dtype not in (np.float32, np.float64):
        values = values.astype(np.float64)
    lowest, highest = float(values.min()), float(values.max())
    if not np.isfinite([lowest, highest]).all():
        place = np.argwhere(~np.isfinite(values))[0]
        where = ", ".join(f"{position:g}" for position in positions[place[2:]])
        raise DataError(
            f"Sample {place[0] + 1} is {values[tuple(place)]} at t = {times[place[1]]:g}, x = {where}. Every value "
            "must be finite. If the simulator blew up, its step is too long."
        )
    if max(highest, -lowest) > 1e100:
        raise DataError("The samples reach beyond 1e+100. If the simulator blew up, its step is too long.")
    starts = {str(field.meta.get("initial")) for field in fields}
    return Stack(values, times, positions, starts.pop() if len(starts) == 1 else None)


def sites_of(stack: Stack, ends: Ends, length: float | None, interval: tuple[float, float] | None) -> Sites:
    """Where the columns lie in a box of this `length`. If that is None, the positions must show it."""
    step = even_step(stack.x)
    if interval is not None:
        span = interval[1] - interval[0]
        if length is not None and abs(span - length) > UNEVEN * step:
            raise ParameterError(f"interval = {interval} does not have the model's length, {length:g}. Change one.")
    if ends.joined:
        sites = _on_a_ring(stack, step, length if interval is None else span)
    elif length is None or interval is not None:
        sites = _from_the_left_end(stack, ends, step, interval)
    else:
        sites = _from_the_length(stack, step, length)
    if sites.kind == "interior sites" and ends.insulated:
        raise DataError("With insulated ends the samples must include the end nodes, or lie at cell centres.")
    if interval is not None and abs(span - sites.length) > UNEVEN * step:
        raise DataError(
            f"These {sites.kind} cover a length of {sites.length:g}, but interval = {interval} has another. "
            "Check x, and whether a column is missing at one end."
        )
    if length is not None and abs(length - sites.length) > UNEVEN * step:
        raise DataError(
            f"These {stack.x.size} positions are {step:g} apart, which does not fit the model's length of {length:g}. "
            f"As {sites.kind} they cover {sites.length:g}. Correct the length, or x."
        )
    return sites if length is None else Sites(sites.kind, sites.M, sites.left, length)


def _on_a_ring(stack: Stack, step: float, length: float | None) -> Sites:
    """A ring looks the same from anywhere. Its last column is no site of its own if it lies where the first does."""
    x = stack.x
    spans_the_ring = length is not None and abs(x[-1] - x[0] - length) <= UNEVEN * step
    M = x.size - 1 if spans_the_ring or repeats_first_column(stack.values) else x.size
    if abs(x[0] / step % 1 - 0.5) <= UNEVEN and x.size == M:
        return Sites("cell centres", M, float(x[0]) - step / 2, M * step)
    return Sites("nodes", M, float(x[0]), M * step)


def _from_the_left_end(stack: Stack, ends: Ends, step: float, interval: tuple[float, float] | None) -> Sites:
    """Tell nodes, cell centres and interior sites apart by how far the first lies from the left end."""
    x, left = stack.x, 0.0 if interval is None else interval[0]
    kind = next((kind for kind, each in _OFFSETS.items() if abs(x[0] - left - each * step) <= UNEVEN * step), None)
    if interval is None and ends.held and level_of_ends(stack.values) is not None:
        kind, left = "nodes", float(x[0])
    if kind is None:
        raise DataError(
            f"The first position, {x[0]:g}, is not 0, half a step or one step of {step:g} from the left end at "
            f"{left:g}, so the sites may be nodes, cell centres or interior sites. Set interval= to the two ends."
        )
    M = round(x.size - 1 + 2 * _OFFSETS[kind])
    return Sites(kind, M, left, M * step)


def _from_the_length(stack: Stack, step: float, length: float) -> Sites:
    """Tell them apart by how much of the length lies beyond the first and the last."""
    x = stack.x
    beyond = (length - (x[-1] - x[0])) / (2 * step)
    kind = min(_OFFSETS, key=lambda kind: abs(_OFFSETS[kind] - beyond))
    if abs(_OFFSETS[kind] - beyond) > UNEVEN:
        kind = "nodes"
    if kind == "cell centres" and not stack.values[:, :, 0].any() and stack.values.any():
        raise DataError("The first column is an end node, but the other end has none. Add it, or drop the first.")
    M = round(x.size - 1 + 2 * _OFFSETS[kind])
    return Sites(kind, M, float(x[0]) - _OFFSETS[kind] * step, M * step)


def is_even(axis: Array) -> bool:
    """Whether an axis rises in even steps."""
    step = float(axis[-1] - axis[0]) / (axis.size - 1)
    return step > 0 and bool(np.abs(axis - axis[0] - step * np.arange(axis.size)).max() <= UNEVEN * step)


def even_step(x: Array) -> float:
    """The step of the positions, which must rise evenly."""
    if x.size < 2:
        raise DataError(f"An audit needs at least 2 positions, not {x.size}.")
    if not is_even(x):
        steps = np.diff(x)
        worst = int(np.argmax(np.abs(steps - np.median(steps))))
        raise DataError(
            f"The positions must rise in even steps, but the step after {x[worst]:g} is {steps[worst]:g} where the "
            f"usual one is {np.median(steps):g}."
        )
    return float(x[-1] - x[0]) / (x.size - 1)


def edges_of(values: NDArray[Any]) -> Array:
    """The values at the first and at the last site along each axis, in the shape (2, samples, times, ·)."""
    pairs = [np.moveaxis(values, axis, 0)[[0, -1]] for axis in range(2, values.ndim)]
    return np.concatenate([pair.reshape(*pair.shape[:3], -1) for pair in pairs], axis=3, dtype=float)


def level_of_ends(values: NDArray[Any]) -> float | None:
    """The one value at which all the ends are held, if they are."""
    edges, tolerance = edges_of(values), tolerance_of(values)
    if np.abs(edges).max() <= tolerance:
        return 0.0
    return float(np.median(edges)) if np.ptp(edges) <= tolerance else None


def repeats_first_column(values: NDArray[Any]) -> bool:
    """Whether the last site along each axis has the values of the first. A start need not fit the ring."""
    first, last = edges_of(values[:, 1:] if values.shape[1] > 1 else values)
    return bool(np.abs(first - last).max() <= tolerance_of(values))


def tolerance_of(values: NDArray[Any]) -> float:
    """Values that are this close are equal. A large offset widens it by no more than single precision does."""
    lowest, highest = float(values.min()), float(values.max())
    return ROUNDING * (highest - lowest) + 2e-7 * max(highest, -lowest) * (values.dtype == np.float32)


def _one_axis(x: Any, dim: int) -> ArrayLike | None:
    """In two dimensions the positions may be a pair, whose axes must then agree."""
    given: ArrayLike | None = x
    if not (isinstance(x, list | tuple | np.ndarray) and np.iterable(x) and len(x) == 2 and np.size(x[0]) > 1):
        return given
    if dim == 1:
        raise DataError("The samples have two axes of space, but the model has one. Give it a box in two dimensions.")
    x, y = (checks.array("x", axis).ravel() for axis in x)
    if x.shape != y.shape or not np.allclose(x - x[0], y - y[0], rtol=0, atol=1e-5 * np.ptp(x)):
        raise DataError(
            f"The two axes of space differ: one has {x.size} positions from {x[0]:g} to {x[-1]:g}, and the other "
            f"{y.size} from {y[0]:g} to {y[-1]:g}. The audit needs a square, with the same mesh along both."
        )
    return np.asarray(x)


def _is_row(item: object) -> bool:
    """Whether a list's first item is a row of one sample, and not a sample."""
    if isinstance(item, list | tuple):
        return bool(item) and np.isscalar(item[0])
    return isinstance(item, np.ndarray) and item.ndim == 1


def _axis(name: str, given: ArrayLike | None, of_fields: list[Array]) -> Array:
    if given is None and not of_fields:
        raise ParameterError(f"An array does not say where it was sampled. Set t= and x=: {name} is missing.")
    axis = of_fields[0] if given is None else np.atleast_1d(checks.array(name, given).squeeze())
    if axis.ndim != 1 or not axis.size:
        raise ParameterError(f"{name} must be a list of numbers, not an array of shape {axis.shape}.")
    for number, other in enumerate(of_fields, start=1):
        if other.shape != axis.shape or not np.allclose(other, axis, rtol=0, atol=1e-6 * np.ptp(axis)):
            raise DataError(
                f"The samples are on different grids: {name} of field {number} has {other.size} points up to "
                f"{other[-1]:g}, where {axis.size} up to {axis[-1]:g} were expected. Audit one grid at a time."
            )
    return axis


def _arranged(item: Any, number: int, times: int, sites: int, transpose: bool | None, box: Box) -> NDArray[Any]:
    """One item, with the axes (samples, times, sites) or (samples, times, sites, sites)."""
    dimensions = f"{'one space dimension' if box.dim == 1 else 'two space dimensions'}"
    if isinstance(item, Field):
        if item.values.ndim != 1 + box.dim:
            raise DataError(f"The model has {dimensions}, but a field has the shape {item.values.shape}.")
        return item.values[None]
    try:
        array = np.asarray(item)
    except ValueError as error:
        raise DataError("The samples are on different grids, or their rows differ in length.") from error
    if array.dtype.kind not in "fiu" or not array.ndim or not array.size:
        raise DataError(f"A sample must be a matrix of real numbers, not {reprlib.repr(item)}.")
    shape, axes = array.shape, 2 + box.dim
    subject = f"Item {number + 1} of the samples has" if number else "The samples have"
    if array.ndim > axes:
        raise DataError(f"{subject} the shape {shape}, with too many axes for a model in {dimensions}.")
    array = array.reshape((1,) * (axes - array.ndim) + shape)
    wanted = (times, *[sites] * box.dim)
    orders = [order for order in itertools.permutations(range(axes)) if order[2] <= order[-1]]
    orders = [order for order in orders if array.transpose(order).shape[1:] == wanted]
    if transpose is not None and times > 1:
        orders = [order for order in orders if (order[1] > order[2]) == transpose]
    # The samples come first unless they cannot.
    orders = [order for order in orders if order[0] == 0] or orders
    if not orders:
        square = " along each of two axes, which must not differ" if box.dim == 2 else ""
        raise DataError(
            f"{subject} the shape {shape}, but t has {times} times and x has {sites} positions{square}. Samples on "
            "different grids need an audit each."
        )
    if box.dim == 2 or times == 1:
        return array.transpose(max(orders, key=lambda order: order[2]))  # space comes last, if it can
    return _settled_by_the_ends([array.transpose(order) for order in orders], box, shape)


def _settled_by_the_ends(readings: list[NDArray[Any]], box: Box, shape: tuple[int, ...]) -> NDArray[Any]:
    """The only way to read an array, or the only one in which its ends are zero."""
    if len(readings) > 1:
        readings = [each for each in readings if box._ends.held and level_of_ends(each) == 0]
    if len(readings) != 1:
        raise DataError(
            f"With the shape {shape}, the times could run down or across. Set transpose=False if they run down, and "
            "transpose=True if across."
        )
    return readings[0]
