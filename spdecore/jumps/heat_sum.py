"""Summing jumps under the heat kernel: recent ones directly, and older ones from a lattice."""

from collections.abc import Callable
from typing import Any

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.field import Jumps
from spdecore.core.grid import Grid
from spdecore.core.run import Progress
from spdecore.jumps.feedback import weight
from spdecore.jumps.lattice import Lattice, gaussians, peak, squared_gaps

#: Jumps in one triangle of the first pass. Half of its square is wasted, so it is small.
_TRIANGLE = 64


def weights_at_jumps(
    jumps: Jumps, y0: Array, sigma: Callable[[Any], Any], lattice: Lattice, progress: Progress
) -> Array:
    """σ(Y(τ_j, ξ_j))·J_j for each jump, given Y₀ there."""
    t, places = jumps.t, jumps.x.reshape(-1, lattice.dim)
    weights = np.zeros(t.size)
    for slab in lattice.slabs(t, places, weights):
        for first in range(slab.jumps.start, slab.jumps.stop, _TRIANGLE):
            rows = slice(first, min(first + _TRIANGLE, slab.jumps.stop))
            y = y0[rows].copy()
            if slab.heat is not None:
                y += lattice.read(slab.heat, t[rows] - slab.time, places[rows])
            for block in blocks(first - slab.recent, _TRIANGLE):
                columns = slice(slab.recent + block.start, slab.recent + block.stop)
                y += _between(t, places, rows, columns) @ weights[columns]
            own = weights[rows]
            for i, row in enumerate(_between(t, places, rows, rows)):
                own[i] = weight(sigma, y[i] + row.dot(own), jumps.size[first + i], t[first + i])
            progress(rows.stop / t.size)
    return weights


def add_to_grid(
    values: Array,
    grid: Grid,
    x: Array,
    jumps: Jumps,
    weights: Array,
    lattice: Lattice,
    progress: Progress,
) -> None:
    """Add Σ_j g(t − τ_j, x − ξ_j)·weights[j] to `values`."""
    times, places = grid.t, jumps.x.reshape(-1, lattice.dim)
    steps = round(lattice.step / grid.dt)
    carried = np.empty((lattice.count - 2, *(lattice.inner,) * lattice.dim)) if lattice.count > 2 else None
    for k, slab in enumerate(lattice.slabs(jumps.t, places, weights)):
        rows = slice(1 + k * steps, 1 + (k + 1) * steps)
        for block in blocks(slab.jumps.stop - slab.recent, x.size):
            near = slice(slab.recent + block.start, slab.recent + block.stop)
            _add_directly(values[rows], times[rows], x, jumps.t[near], places[near], weights[near])
            progress(near.stop / len(jumps))
        if carried is not None and slab.heat is not None:
            carried[k - 2] = slab.heat
    if carried is not None:
        # The same row of every slab lies the same time after its slab's heat, so one matrix serves them all.
        for row in range(1, steps + 1):
            _add_carried(values[2 * steps + row :: steps], x, carried, lattice, lattice.step / 2 + row * grid.dt)


def _lags(later: Array, earlier: Array) -> Array:
    """later[i] − earlier[j], or infinity where the jump is yet to come: the kernel is zero there."""
    lag = later[:, None] - earlier
    lag[lag <= 0] = np.inf
    return lag


def _between(t: Array, places: Array, rows: slice, columns: slice) -> Array:
    """The kernel from each jump in `columns` to each in `rows`."""
    lag, dim = _lags(t[rows], t[columns]), places.shape[1]
    squares = squared_gaps(places[rows, 0], places[columns, 0])
    if dim == 2:
        squares += squared_gaps(places[rows, 1], places[columns, 1])
    return gaussians(lag, squares) * peak(lag, dim)


def _add_directly(values: Array, times: Array, x: Array, t: Array, places: Array, weights: Array) -> None:
    first = np.searchsorted(times, t[0], side="right")
    values, times, dim = values[first:], times[first:], places.shape[1]
    squares = [squared_gaps(axis, x) for axis in places.T]
    for rows in blocks(times.size, max(t.size * x.size, x.size**dim)):
        lag = _lags(times[rows], t)
        amounts = (weights * peak(lag, dim))[:, None]
        factors = [gaussians(lag[..., None], square) for square in squares]
        if dim == 1:
            values[rows] += (amounts @ factors[0])[:, 0]
        else:  # The kernel factors, so a time slice is one matrix product.
            values[rows] += (amounts * factors[0].swapaxes(1, 2)) @ factors[1]


def _add_carried(values: Array, x: Array, carried: Array, lattice: Lattice, lag: float) -> None:
    if lattice.dim == 1:
        for block in blocks(x.size, lattice.inner):
            values[:, block] += carried[: len(values)] @ (peak(lag, 1) * lattice.factor(lag, x[block])).T
    else:
        factor = peak(lag, 1) * lattice.factor(lag, x)
        for plane, heat in zip(values, carried, strict=False):
            plane += factor @ heat @ factor.T
