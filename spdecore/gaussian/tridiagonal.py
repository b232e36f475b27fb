"""Finite differences on [0, 1], one tridiagonal solve for each step.

It is slow on purpose. The tests hold `FiniteDifference` to its law, and the benchmark times it.
"""

import math

import numpy as np
from scipy.linalg import solve_banded

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.models.heat import HeatEquation


def step_by_step(
    model: HeatEquation, grid: Grid, scheme: FiniteDifference, start: Array, rng: np.random.Generator
) -> Array:
    """The field from the M + 1 values `start`, whose ends count as 0. An unstable step is taken all the same."""
    M, theta, h = grid.M, scheme.theta, grid.dt / scheme.substeps
    # The diagonals of hA, for the untilted field Y = e^(κx/2) X.
    side = h * model.theta2 * M**2
    centre = -2 * side - h * model.theta2 * model.Gamma
    implicit = np.outer([-theta * side, 1 - theta * centre, -theta * side], np.ones(M - 1))
    tilt = np.exp(model.kappa * np.arange(M + 1) / (2 * M))

    Y = np.zeros((grid.N + 1, M + 1))
    Y[0, 1:-1] = (start * tilt)[1:-1]
    for i in range(1, grid.N + 1):
        y = Y[i]
        y[:] = Y[i - 1]
        for _ in range(scheme.substeps):
            explicit = y[1:-1] + (1 - theta) * (side * (y[:-2] + y[2:]) + centre * y[1:-1])
            noise = math.sqrt(model.sigma2 * h * M) * rng.standard_normal(M - 1)
            y[1:-1] = solve_banded((1, 1), implicit, explicit + noise, check_finite=False)
    return np.asarray(Y / tilt)
