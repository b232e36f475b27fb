"""A field on the circle as its mean and its centred part, and the covariance of that part."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from spdecore.analysis.bands import Z95
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.settings import Scheme
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.studies.replication import replicate

#: The shares of T at which the covariance is sampled.
_SHARES = (0.02, 0.1, 1.0)


def split(field: Field) -> tuple[Array, Field]:
    """The mean over the M points at each time, and the field less that mean."""
    mean = field.values[:, :-1].mean(axis=1)
    return mean, Field(field.t, field.x, field.values - mean[:, None])


def brownian_reach(model: PeriodicHeatEquation, t: Array) -> Array:
    """How far the mean round the circle strays from its start, with probability 95%."""
    return np.asarray(Z95 * model.alpha * np.sqrt(t))


def centred_covariance(model: PeriodicHeatEquation, t: float, r: ArrayLike, initial: str) -> Array:
    """The true covariance of the centred part, at one time and the distance r."""
    return model.covariance(t, 0.0, t, r, initial) - model.alpha**2 * t


@dataclass(frozen=True, eq=False)
class SampleCovariance:
    """`values[i, k]` estimates the centred part's covariance at the time `t[i]` and the distance `r[k]`."""

    t: Array
    r: Array
    values: Array
    stderr: Array


def sampled_rows(grid: Grid) -> list[int]:
    """An early, a middle and the last row, as far as the grid has them."""
    return sorted({max(1, round(share * grid.N)) for share in _SHARES})


def sample_covariance(
    model: PeriodicHeatEquation,
    grid: Grid,
    scheme: Scheme,
    initial: str,
    reps: int,
    seed: int,
    progress: Callable[[float], object],
) -> SampleCovariance:
    """Products of centred values at `sampled_rows`, averaged round the circle and over `reps` samples."""
    rows = sampled_rows(grid)

    def products(field: Field) -> Array:
        power = np.abs(fft.rfft(field.values[rows, :-1], norm="forward")) ** 2
        power[:, 0] = 0.0
        return np.asarray(fft.irfft(power, grid.M, norm="forward").take(range(grid.M + 1), axis=1, mode="wrap"))

    found = replicate(products, model, grid, scheme, reps, initial, seed, progress=lambda done: progress(done / reps))
    stderr = np.std(found, axis=0, ddof=1) / math.sqrt(reps)
    return SampleCovariance(grid.t[rows], np.linspace(0, math.tau, grid.M + 1), np.mean(found, axis=0), stderr)
