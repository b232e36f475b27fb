"""A user's samples as one array, and where their sites lie. Only one reading is ever taken, or the user is asked."""

import itertools
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError, ParameterError
from spdecore.core.field import Field
from spdecore.core.limits import check_values

Samples: TypeAlias = ArrayLike | Field | Sequence[ArrayLike | Field] | Callable[[int], ArrayLike | Field]

#: Coordinates may be this share of a step off an even grid, as they are when rounded for a text file.
_UNEVEN = 0.02
#: Values this small beside the largest are zero, and values this close are equal, even after single precision.
ROUNDING = 1e-5
_OFFSETS = {0.0: "nodes", 0.5: "cell centres", 1.0: "interior sites"}


@dataclass(frozen=True, eq=False)
class Stack:
    """`values[r, i, k]` is sample r at the time `t[i]` and the position `x[k]`. `start` is what they recorded."""

    values: Array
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


def stack_of(
    samples: Samples, t: ArrayLike | None, x: ArrayLike | None, transpose: bool | None, reps: int, boundary: str
) -> Stack:
    """Gather samples in any of the forms that `audit` takes."""
    if callable(samples):
        items: list[Any] = [samples(seed) for seed in range(reps)]
    elif isinstance(samples, list | tuple) and not (samples and _is_row(samples[0])):
        items = list(samples)
    else:
        items = [samples]
    if not items:
        raise DataError("There are no samples to audit.")
    fields = [item for item in items if isinstance(item, Field)]
    times, positions = _axis("t", t, [field.t for field in fields]), _axis("x", x, [field.x for field in fields])
    arrays = [
        _arranged(item, number, times.size, positions.size, transpose, boundary) for number, item in enumerate(items)
    ]
    check_values(sum(array.size for array in arrays), "This set of samples")
    values = np.concatenate(arrays, dtype=np.float64)
    if not (np.isfinite(values.min()) and np.isfinite(values.max())):
        r, i, k = np.argwhere(~np.isfinite(values))[0]
        raise DataError(
            f"Sample {r + 1} is {values[r, i, k]} at t = {times[i]:g}, x = {positions[k]:g}. Every value must be "
            "finite. If the simulator blew up, its step is too long."
        )
    if max(values.max(), -values.min()) > 1e100:
        raise DataError("The samples reach beyond 1e+100. If the simulator blew up, its step is too long.")
    starts = {str(field.meta.get("initial")) for field in fields}
    return Stack(values, times, positions, starts.pop() if len(starts) == 1 else None)


def sites_of(stack: Stack, boundary: str, interval: tuple[float, float] | None) -> Sites:
    """Tell nodes, cell centres and interior sites apart by how far the first lies from the left end."""
    x, step = stack.x, even_step("positions", stack.x)
    left = 0.0 if interval is None else interval[0]
    if boundary == "periodic":
        # A circle looks the same from anywhere, so the first site is taken as its origin.
        M = x.size - 1 if _equal(stack.values[..., 0], stack.values[..., -1], stack.values) else x.size
        sites = Sites("nodes", M, float(x[0]), M * step)
    else:
        offset = next((each for each in _OFFSETS if abs(x[0] - left - each * step) <= _UNEVEN * step), None)
        if interval is None and boundary == "dirichlet" and has_zero_ends(stack.values):
            offset, left = 0.0, float(x[0])
        if offset is None:
            raise DataError(
                f"The first position, {x[0]:g}, is not 0, half a step or one step of {step:g} from the left end at "
                f"{left:g}, so the sites may be nodes, cell centres or interior sites. Set interval= to the two ends."
            )
        if offset == 1 and boundary == "neumann":
            raise DataError("With insulated ends the samples must include the end nodes, or lie at cell centres.")
        M = round(x.size - 1 + 2 * offset)
        sites = Sites(_OFFSETS[offset], M, left, M * step)
    if interval is not None and abs(interval[1] - interval[0] - sites.length) > _UNEVEN * step:
        raise DataError(
            f"These {sites.kind} cover a length of {sites.length:g}, but interval = {interval} has another. "
            "Check x, and whether a column is missing at one end."
        )
    return sites


def even_step(name: str, axis: Array) -> float:
    """The step of an axis, which must rise evenly."""
    if axis.size < 2:
        raise DataError(f"An audit needs at least 2 {name}, not {axis.size}.")
    steps, step = np.diff(axis), float(axis[-1] - axis[0]) / (axis.size - 1)
    if not step > 0 or np.abs(axis - axis[0] - step * np.arange(axis.size)).max() > _UNEVEN * step:
        worst = int(np.argmax(np.abs(steps - np.median(steps))))
        raise DataError(
            f"The {name} must rise in even steps, but the step after {axis[worst]:g} is {steps[worst]:g} where the "
            f"usual one is {np.median(steps):g}."
        )
    return step


def has_zero_ends(values: Array) -> bool:
    """Whether the first and the last column of every sample are zero."""
    return _equal(values[..., [0, -1]], 0.0, values)


def _equal(first: Array, second: Array | float, values: Array) -> bool:
    return bool(np.abs(first - second).max() <= ROUNDING * max(values.max(), -values.min()))


def _is_row(item: object) -> bool:
    """Whether a list's first item is a row of one sample, and not a sample."""
    if isinstance(item, list | tuple):
        return bool(item) and np.isscalar(item[0])
    return isinstance(item, np.ndarray) and item.ndim == 1


def _axis(name: str, given: ArrayLike | None, of_fields: list[Array]) -> Array:
    if given is None and not of_fields:
        raise ParameterError(f"An array does not say where it was sampled. Set t= and x=: {name} is missing.")
    axis = of_fields[0] if given is None else checks.array(name, given).squeeze()
    if axis.ndim != 1 or not axis.size:
        raise ParameterError(f"{name} must be a list of numbers, not an array of shape {axis.shape}.")
    for number, other in enumerate(of_fields, start=1):
        if other.shape != axis.shape or not np.allclose(other, axis, rtol=0, atol=1e-6 * np.ptp(axis)):
            raise DataError(
                f"The samples are on different grids: {name} of field {number} has {other.size} points up to "
                f"{other[-1]:g}, where {axis.size} up to {axis[-1]:g} were expected. Audit one grid at a time."
            )
    return axis


def _arranged(item: Any, number: int, times: int, sites: int, transpose: bool | None, boundary: str) -> Array:
    """One item, with the axes (samples, times, sites)."""
    if isinstance(item, Field):
        if item.values.ndim != 2:
            raise DataError("An audit needs samples in one space dimension.")
        return item.values[None]
    try:
        array = np.asarray(item)
    except ValueError as error:
        raise DataError("The samples are on different grids, or their rows differ in length.") from error
    if array.dtype.kind not in "fiu" or array.ndim not in (2, 3) or not array.size:
        raise DataError(f"A sample must be a matrix of real numbers, not {reprlib.repr(item)}.")
    shape, array = array.shape, array.reshape(-1, *array.shape[-2:])
    orders = [order for order in itertools.permutations(range(3)) if array.transpose(order).shape[1:] == (times, sites)]
    if transpose is not None:
        orders = [order for order in orders if (order[1] > order[2]) == transpose]
    # The samples come first unless they cannot.
    readings = [array.transpose(order) for order in [order for order in orders if order[0] == 0] or orders]
    if not readings:
        raise DataError(
            f"{f'Item {number + 1} of the samples has' if number else 'The samples have'} the shape {shape}, but t has "
            f"{times} times and x has {sites} positions. Samples on different grids need an audit each."
        )
    if len(readings) > 1:
        readings = [each for each in readings if boundary == "dirichlet" and has_zero_ends(each)]
    if len(readings) != 1:
        raise DataError(
            f"With the shape {shape}, the times could run down or across. Set transpose=False if they run down, and "
            "transpose=True if across."
        )
    return readings[0]
