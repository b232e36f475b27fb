"""Karhunen-Loève partial sums. With one seed, more terms refine the same path.

Brownian motion on [0, 1] is Σ_k ξ_k √2 sin(ω_k t)/ω_k, with ω_k = (k − ½)π and independent standard normals ξ_k.
"""

import math

import numpy as np
from scipy import fft

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.seeds import Seed, resolve_seed, stream

MAX_TERMS = 10_000_000
MAX_STEPS = 20_000_000
#: Along each axis.
MAX_SHEET_TERMS = 3000


def karhunen_loeve_motion(terms: int, N: int, T: float = 1.0, *, seed: Seed = None) -> Array:
    """The first `terms` terms of Brownian motion on [0, T], at the N + 1 times iT/N.

    Args:
        terms: The number of terms. With one seed, more terms refine the same path.
        N: The number of steps.
        T: The last time.
        seed: A non-negative integer or a NumPy `Generator`. By default, a fresh one.

    Returns:
        The N + 1 values. The first is 0.

    Examples:
        >>> karhunen_loeve_motion(terms=10, N=500, seed=1).shape
        (501,)
    """
    terms, N = checks.integer("terms", terms, 1, MAX_TERMS), checks.integer("N", N, 1, MAX_STEPS)
    normals = math.sqrt(checks.positive("T", T)) * stream(resolve_seed(seed)).standard_normal((1, terms))
    return _sum_rows(normals, N).ravel()


def karhunen_loeve_sheet(terms: int, grid: Grid, *, seed: Seed = None) -> Field:
    """The first `terms` × `terms` terms of the Brownian sheet on [0, T] × [0, 1].

    The whole sum has the covariance min(t, s) · min(x, y).

    Args:
        terms: The number of terms along each axis, at most 3,000.
        grid: The times and the positions.
        seed: A non-negative integer or a NumPy `Generator`. By default, a fresh one.

    Returns:
        The partial sum at the grid points.

    Examples:
        >>> karhunen_loeve_sheet(terms=20, grid=Grid(M=50, N=40), seed=1).values.shape
        (41, 51)
    """
    terms, seed = checks.integer("terms", terms, 1, MAX_SHEET_TERMS), resolve_seed(seed)
    checks.instance("grid", grid, Grid, "Grid(M=100, N=100)")
    # A stream for each row, so that the normal of a pair does not depend on `terms`.
    normals = np.array([stream(seed, row).standard_normal(terms) for row in range(terms)])
    # The shorter axis first, so that the array in between is small.
    if grid.M <= grid.N:
        values = _sum_rows(_sum_rows(normals, grid.M).T, grid.N).T
    else:
        values = _sum_rows(_sum_rows(normals.T, grid.N).T, grid.M)
    meta = {"noise": "Brownian sheet", "terms": terms, "seed": seed}
    return Field(grid.t, np.linspace(0, 1, grid.M + 1), math.sqrt(grid.T) * values, meta=meta)


def variance_share(terms: int, dimensions: int = 1) -> float:
    """The share of the variance, integrated over the domain, that so many terms along each axis hold."""
    return float(2 * np.sum(_frequencies(terms) ** -2.0)) ** dimensions


def _frequencies(terms: int) -> Array:
    return math.pi * (np.arange(terms) + 0.5)


def _sum_rows(normals: Array, N: int) -> Array:
    """The series of each row of normals at the points i/N, by one sine transform of the aliased terms."""
    rows, terms = normals.shape
    coefficients = normals / (math.sqrt(2) * _frequencies(terms))
    if terms > N:
        # On the grid, term k + 2N equals term k, and term 2N − 1 − k equals minus term k.
        folded = np.pad(coefficients, ((0, 0), (0, -terms % (2 * N)))).reshape(rows, -1, 2 * N).sum(axis=1)
        coefficients = folded[:, :N] - folded[:, : N - 1 : -1]
    return np.pad(fft.dst(coefficients, type=2, n=N), ((0, 0), (1, 0)))
