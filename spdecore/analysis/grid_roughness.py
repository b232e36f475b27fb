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

#: Where the increments are evaluated, as shares of the sites. Near each end, so are the first two.
_PLACES = (1 - np.cos(np.linspace(0, np.pi, 15))) / 2
#: The same in time, with Gauss's weights. The later half of a run changes slowly.
_TIMES, _TIME_WEIGHTS = np.array([0.1127, 0.5, 0.8873]), np.array([5, 8, 5]) / 18


def expected_roughness(model: GaussianModel, grid: Grid, initial: Initial, field: Field, along: str) -> Roughness:
    """What `roughness` should find in a `field` with these settings. A profile adds the increments of its mean."""
    measured = roughness(field, along)
    times, positions = field.t[field.t.size // 2 :], field.x
    in_time = measured.along == "time"
    steps = np.round(measured.lags / np.diff(times if in_time else positions)[0]).astype(np.int64)
    down, across = (steps, 0 * steps) if in_time else (0 * steps, steps)

    # Both ends of each increment, in arrays that broadcast to the shape (lags, times, sites).
    rows = np.round(np.outer(times.size - 1 - down, _TIMES)).astype(np.int64)
    columns = np.array([_sites(positions.size - step) for step in across])
    t, s = times[rows][:, :, None], times[rows + down[:, None]][:, :, None]
    x, y = positions[columns][:, None], positions[columns + across[:, None]][:, None]
    variances = model.covariance(t, x, t, x, initial) + model.covariance(s, y, s, y, initial)
    by_site = _TIME_WEIGHTS @ (variances - 2 * model.covariance(t, x, s, y, initial))
    squares = np.array([_mean_over_sites(*pair) for pair in zip(columns, by_site, strict=True)])

    if (mean := true_band(model, grid, initial).mean) is not None:
        with contextlib.suppress(DataError):  # the profile has decayed to nothing
            squares += roughness(Field(field.t, field.x, mean), along).increments ** 2
    if not (squares > 0).all():
        raise DataError(f"The increments in {measured.along} are lost in rounding. Use a coarser grid.")
    increments, short = np.sqrt(squares), steps <= FITTED_STEPS
    exponent, intercept = np.polyfit(np.log(measured.lags[short]), np.log(increments[short]), 1)
    return Roughness(measured.along, measured.lags, increments, float(exponent), float(np.exp(intercept)))


def _sites(count: int) -> Integers:
    """A fixed number of indices below `count`, in rising order. Some may repeat."""
    indices = np.concatenate([np.round(_PLACES * (count - 1)), [1, 2, count - 3, count - 2]])
    return np.sort(indices.clip(0, count - 1).astype(np.int64))


def _mean_over_sites(sites: Integers, values: Array) -> float:
    return float(np.interp(np.arange(sites[-1] + 1), sites, values).mean())
