"""Roughness: how the size of a field's increments grows with their lag."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.errors import DataError
from spdecore.core.field import Field, time_step

#: Cov(X(t, x), X(s, y)) as a function of arrays t, x, s, y.
Covariance: TypeAlias = Callable[[Array, Array, Array, Array], Array]

#: The exponent is fitted to lags of up to this many grid steps.
FITTED_STEPS = 4
_LAGS = 14
#: The theory is averaged over this many times by this many positions.
_THEORY_POINTS = 7


@dataclass(frozen=True, eq=False)
class Roughness:
    """How the increments of a field grow with their lag, as `roughness` measures it.

    Attributes:
        along: "time" or "space".
        lags: The distances over which the increments are taken.
        increments: Their root mean square at each lag.
        exponent: The estimate of the Hölder exponent.
        scale: Over the shortest lags, the increments are about scale · lag^exponent.
    """

    along: str
    lags: Array
    increments: Array
    exponent: float
    scale: float


def roughness(field: Field, along: str = "time") -> Roughness:
    """Measure the increments of a field along "time" or "space", and fit their Hölder exponent.

    Only the later half of the times is used, where the start matters least. The exponent is the
    slope on log-log axes over lags of 1 to 4 steps.

    Args:
        field: A field with one space axis, and evenly spaced times.
        along: "time" (or "temporal"), or "space" (or "spatial").

    Returns:
        The increments at each lag, and the power law that fits them.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(), sc.Grid(M=500, N=2000), seed=1)
        >>> round(roughness(field, "time").exponent, 1), round(roughness(field, "space").exponent, 1)
        (0.2, 0.5)
    """
    along = "time" if checks.in_time("along", along) else "space"
    first, axis, steps = _layout(field, along)
    rows = field.values[first:]
    squares = np.zeros(steps.size)
    for i, step in enumerate(steps):
        later, earlier = (rows[step:], rows[:-step]) if along == "time" else (rows[:, step:], rows[:, :-step])
        for part in blocks(*later.shape):
            with np.errstate(over="ignore"):
                increments = later[part] - earlier[part]
            squares[i] += np.einsum("ik,ik->", increments, increments) / later.size
    return _fitted(along, axis, steps, squares)


def true_roughness(field: Field, along: str, covariance: Covariance) -> Roughness:
    """What `roughness` should find on the grid of `field`, for a centred model with this covariance."""
    first, axis, steps = _layout(field, along)
    t, x, none = field.t[first:], field.x, np.zeros_like(steps)
    down, across = (steps, none) if along == "time" else (none, steps)
    (t0, t1), (x0, x1) = _pairs(t, down)[..., None], _pairs(x, across)[:, :, None]
    squares = covariance(t0, x0, t0, x0) + covariance(t1, x1, t1, x1) - 2 * covariance(t0, x0, t1, x1)
    return _fitted(along, axis, steps, squares.mean(axis=(1, 2)))


def _layout(field: Field, along: str) -> tuple[int, Array, Integers]:
    """The first row that is used, the axis that the increments run along, and their lags in steps."""
    time_step(field)
    first = field.t.size // 2
    in_time = along == "time"
    axis = field.t[first:] if in_time else field.x
    if axis.size < 3:
        least, size = ("5 times", field.t.size) if in_time else ("3 positions", field.x.size)
        raise DataError(f"Roughness in {along} needs at least {least}, not {size}.")
    longest = max(2, (axis.size - 1) // 2)
    steps = np.union1d(np.geomspace(1, longest, _LAGS).round(), np.arange(1, min(longest, FITTED_STEPS) + 1))
    return first, axis, steps.astype(np.int64)


def _pairs(axis: Array, steps: Integers) -> Array:
    """Both ends of a few evenly spread increments for each lag, in the shape (2, lags, points)."""
    starts = np.outer(axis.size - steps, (np.arange(_THEORY_POINTS) + 0.5) / _THEORY_POINTS).astype(np.int64)
    return np.array([axis[starts], axis[starts + steps[:, None]]])


def _fitted(along: str, axis: Array, steps: Integers, squares: Array) -> Roughness:
    if not (np.isfinite(squares) & (squares > 0)).all():
        raise DataError(
            f"The increments in {along} vanish or leave double precision, so they have no exponent. "
            "Use a field that varies, or a coarser grid."
        )
    lags = np.array([np.mean(axis[step:] - axis[:-step]) for step in steps])
    increments, short = np.sqrt(squares), steps <= FITTED_STEPS
    exponent, intercept = np.polyfit(np.log(lags[short]), np.log(increments[short]), 1)
    return Roughness(along, lags, increments, float(exponent), float(np.exp(intercept)))
