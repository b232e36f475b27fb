"""The roughness that the true solution has on a grid with ends, from any start.

A Hölder exponent is the slope at lags that tend to zero. At the lags of a grid the slope can be far from it, most of
all where the exponent is near 1. The increments also shrink towards an end that is held, so they are averaged over
points that crowd there.
"""

import contextlib

import numpy as np

from spdecore.analysis.bands import true_band
from spdecore.analysis.roughness import FITTED_STEPS, Roughness, roughness
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.settings import GaussianModel
from spdecore.core.start import Initial

#: Where the increments are evaluated, as shares of the sites. So is the second site from each end.
_PLACES = (1 - np.cos(np.linspace(0, np.pi, 9))) / 2
#: The same in time: Gauss's two points. The later half of a run changes slowly.
_TIMES = np.array([0.2113, 0.7887])


def expected_roughness(model: GaussianModel, grid: Grid, initial: Initial, field: Field, along: str) -> Roughness:
    """What `roughness` should find in a `field` with these settings. A profile adds the increments of its mean.

    A covariance can be slow, so beyond the fitted lags it has only a few of those that are measured.
    """
    measured = roughness(field, along)
    count = measured.lags.size
    kept = np.union1d(np.arange(min(count, FITTED_STEPS)), np.arange(count - 1, FITTED_STEPS, -3))
    lags, times, positions = measured.lags[kept], field.t[field.t.size // 2 :], field.x
    in_time = measured.along == "time"
    steps = np.round(lags / np.diff(times if in_time else positions)[0]).astype(np.int64)
    down, across = (steps, 0 * steps) if in_time else (0 * steps, steps)

    # Both ends of each increment, in arrays that broadcast to the shape (lags, times, sites).
    shares = [0.0] if isinstance(initial, str) and initial == "stationary" else _TIMES
    rows = np.round(np.outer(times.size - 1 - down, shares)).astype(np.int64)
    columns = np.array([_sites(positions.size - step) for step in across])
    t, s = times[rows][:, :, None], times[rows + down[:, None]][:, :, None]
    x, y = positions[columns][:, None], positions[columns + across[:, None]][:, None]
    later = t if len(shares) == 1 else s  # a stationary variance is the same at every time
    first, second, between = _covariances(model, initial, [(t, x, t, x), (later, y, later, y), (t, x, s, y)])
    by_site = (first + second - 2 * between).mean(axis=1)
    squares = np.array([_mean_over_sites(*pair) for pair in zip(columns, by_site, strict=True)])

    if (mean := true_band(model, grid, initial).mean) is not None:
        with contextlib.suppress(DataError):  # the profile has decayed to nothing
            squares += roughness(Field(field.t, field.x, mean), along).increments[kept] ** 2
    if not (squares > 0).all():
        raise DataError(f"The increments in {measured.along} are lost in rounding. Use a coarser grid.")
    increments, short = np.sqrt(squares), steps <= FITTED_STEPS
    exponent, intercept = np.polyfit(np.log(lags[short]), np.log(increments[short]), 1)
    return Roughness(measured.along, lags, increments, float(exponent), float(np.exp(intercept)))


def _covariances(model: GaussianModel, initial: Initial, pairs: list[tuple[Array, Array, Array, Array]]) -> Array:
    """The covariance for each (t, x, s, y) in a list, evaluated once for each distinct pair of points."""
    points = np.array([np.broadcast_arrays(*pair) for pair in pairs]).swapaxes(0, 1)
    (t, x, s, y), places = np.unique(points.reshape(4, -1), axis=1, return_inverse=True)
    return np.asarray(model.covariance(t, x, s, y, initial)[places.ravel()].reshape(points.shape[1:]))


def _sites(count: int) -> Integers:
    """A fixed number of indices below `count`, in rising order. Some may repeat."""
    indices = np.concatenate([np.round(_PLACES * (count - 1)), [1, count - 2]])
    return np.sort(indices.clip(0, count - 1).astype(np.int64))


def _mean_over_sites(sites: Integers, values: Array) -> float:
    return float(np.interp(np.arange(sites[-1] + 1), sites, values).mean())
