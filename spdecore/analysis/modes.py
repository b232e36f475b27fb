"""Single Fourier modes of the heat equation, for teaching."""

import math

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.core.seeds import stream
from spdecore.gaussian.domains.heat import HeatDomain
from spdecore.models.heat import HeatEquation


def sine(l: int, x: Array) -> Array:
    """sin(πlx). A negative l flips it."""
    return np.asarray(np.sin(math.pi * l * x))


def alias(l: int, M: int) -> int:
    """The m with |m| < M such that sin(πlx) = sin(πmx) at every x = k/M. It is 0 if the mode vanishes there."""
    return 0 if l % M == 0 else (l + M) % (2 * M) - M


def step_correlation(model: HeatEquation, grid: Grid, l: int) -> float:
    """e^(−λ_l Δ), the correlation of mode l from one time step to the next."""
    return math.exp(-HeatDomain(model, grid).classes.rates(np.array([l]))[0])


def mode_path(model: HeatEquation, grid: Grid, l: int, seed: int) -> Array:
    """Mode l at the times of the grid, over its standard deviation. Every l uses the same normals."""
    a = step_correlation(model, grid, l)
    path = stream(seed).standard_normal(grid.N + 1)
    for i in range(grid.N):
        path[i + 1] = a * path[i] + math.sqrt(1 - a * a) * path[i + 1]
    return path


def variance_share(model: HeatEquation, grid: Grid, K: int) -> float:
    """The share of the stationary variance, summed over the grid, that the first K modes carry."""
    classes = HeatDomain(model, grid).classes
    return float(1 - classes.tail(K).sum() / classes.tail(0).sum())
