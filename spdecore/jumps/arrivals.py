"""Drawing the jumps of a series."""

import math

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.field import Jumps
from spdecore.core.seeds import stream
from spdecore.jumps.series import Series
from spdecore.models.levy_heat import LevyHeatEquation


def draw_jumps(model: LevyHeatEquation, T: float, series: Series, seed: int) -> Jumps:
    """The jumps in [0, T] × U, sorted by time.

    Arrival j takes the j-th draws of two streams, so it is the same at every level, and falls at the same
    time and place under every method.
    """
    volume = model.volume(T)
    r = np.minimum(_unit_arrivals(series.drawn * volume, seed) / volume, series.drawn)
    uniform = stream(seed, 1).random((r.size, 3 + model.dim))
    size = series.sizes(r, uniform[:, 1])
    if series.intensity.symmetric:
        size = np.where(uniform[:, 2] < 0.5, -size, size)
    kept = np.flatnonzero(size)
    order = kept[np.argsort(uniform[kept, 0])]
    low, high = model.region
    places = low + (high - low) * uniform[order, 3:]
    return Jumps(T * uniform[order, 0], places if model.dim == 2 else places[:, 0], size[order])


def _unit_arrivals(until: float, seed: int) -> Array:
    """The arrivals of a Poisson process of rate 1."""
    count = int(until + 4 * math.sqrt(until)) + 8
    while (arrivals := stream(seed, 0).standard_exponential(count).cumsum())[-1] <= until:
        count *= 2
    return arrivals[: np.searchsorted(arrivals, until)]
