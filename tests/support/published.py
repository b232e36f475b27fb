"""The two algorithms of Hildebrandt's paper, and finite differences, step by step as printed.

They are slow on purpose. The tests hold the fast sampler to their laws, and the benchmark times them.
"""

import math

import numpy as np
from scipy.linalg import solve_banded

from spdecore.core.arrays import Array, Integers
from spdecore.core.grid import Grid
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.models.heat import HeatEquation
from spdecore.models.heat_kernel import green


def truncation(model: HeatEquation, grid: Grid, K: int, stationary: bool, rng: np.random.Generator) -> Array:
    """Simulate the first K modes and add them up."""
    modes = np.arange(1, K + 1)
    return _coefficients(model, grid, modes, stationary, rng) @ _eigenfunctions(model, grid, modes)


def replacement(model: HeatEquation, grid: Grid, L: int, stationary: bool, rng: np.random.Generator) -> Array:
    """Algorithm 3.2."""
    M, N = grid.M, grid.N
    y = np.arange(M + 1) / M
    Sigma = model.sigma2 / (2 * model.theta2) * green(model.Gamma, y[:, None], y[None, :])
    U = np.empty((N + 1, M - 1))
    for m in range(1, M):
        # Step 1: the modes of class m below LM.
        modes = np.concatenate([np.arange(m, L * M, 2 * M), np.arange(2 * M - m, L * M, 2 * M)])
        u = _coefficients(model, grid, modes, stationary, rng)
        # Step 2: independent normals with the variance of the later modes, by equation (6).
        b = math.sqrt(2) * np.sin(math.pi * m * y)
        s2 = b @ Sigma @ b / M**2 - np.sum(model.sigma2 / (2 * _eigenvalues(model, modes)))
        R = math.sqrt(s2) * rng.standard_normal(N + 1)
        if not stationary:
            R[0] = 0.0
        # Step 3.
        U[:, m - 1] = u.sum(axis=1) + R
    return U @ _eigenfunctions(model, grid, np.arange(1, M))


def _eigenvalues(model: HeatEquation, modes: Integers) -> Array:
    return math.pi**2 * model.theta2 * modes**2 + model.theta1**2 / (4 * model.theta2) - model.theta0


def _eigenfunctions(model: HeatEquation, grid: Grid, modes: Integers) -> Array:
    y = np.arange(grid.M + 1) / grid.M
    return np.asarray(math.sqrt(2) * np.sin(math.pi * np.outer(modes, y)) * np.exp(-model.kappa * y / 2))


def _coefficients(
    model: HeatEquation, grid: Grid, modes: Integers, stationary: bool, rng: np.random.Generator
) -> Array:
    """Equation (4): each mode is an AR(1) series. One row a time, one column a mode."""
    rates = _eigenvalues(model, modes)
    variances = model.sigma2 / (2 * rates)
    decay = np.exp(-rates * grid.dt)
    spread = np.sqrt(variances * (1 - decay**2))
    u = np.zeros((grid.N + 1, modes.size))
    if stationary:
        u[0] = np.sqrt(variances) * rng.standard_normal(modes.size)
    for i in range(grid.N):
        u[i + 1] = decay * u[i] + spread * rng.standard_normal(modes.size)
    return u


def step_by_step(
    model: HeatEquation, grid: Grid, scheme: FiniteDifference, start: Array, rng: np.random.Generator
) -> Array:
    """Finite differences from the M + 1 values `start`, by one tridiagonal solve a step, stable or not."""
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
