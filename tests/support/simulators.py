"""Simulators that share no code with the package: plain steps of matrices and of modes."""

import numpy as np


def modes(model, grid, samples, rng, K=4000, stepping="exact", substeps=1, x=None, stationary=False, start=None):
    """A Fourier series with zero ends, in the shape (samples, times, sites). `start` holds the first few heights."""
    x, l = np.linspace(0, 1, grid.M + 1) if x is None else x, np.arange(1, K + 1)
    rate, h = model.theta2 * (np.pi**2 * l**2 + model.Gamma), grid.dt / substeps
    a = 1 / (1 + rate * h) if stepping == "implicit" else np.exp(-rate * h)
    kick = np.sqrt(model.sigma2 * (-np.expm1(-2 * rate * h) / (2 * rate) if stepping == "exact" else h * a**2))
    shapes = np.sqrt(2) * np.sin(np.pi * np.outer(l, x)) * np.exp(-model.kappa * x / 2)
    u = kick / np.sqrt(1 - a**2) * rng.standard_normal((samples, K)) if stationary else np.zeros((samples, K))
    if start is not None:
        u[:, : len(start)] = start
    rows = [u @ shapes]
    for _ in range(grid.N):
        for _ in range(substeps):
            u = a * u + kick * rng.standard_normal(u.shape)
        rows.append(u @ shapes)
    return np.stack(rows, axis=1)


def mesh(model, grid, samples, rng, theta=0.0, substeps=1, refine=1, elements=False, start=None):
    """Finite differences or linear elements on the nodes, with any boundary."""
    m, h = refine * grid.M, grid.dt / substeps
    nodes = m if model.boundary == "periodic" else m + 1
    mass, stiffness = np.zeros((2, nodes, nodes))
    for cell in range(m):
        ends = np.ix_([cell, (cell + 1) % nodes], [cell, (cell + 1) % nodes])
        mass[ends] += (np.array([[2, 1], [1, 2]]) / 6 if elements else np.eye(2) / 2) / m
        stiffness[ends] += m * np.array([[1, -1], [-1, 1]])
    free = np.arange(1, m) if model.boundary == "dirichlet" else np.arange(nodes)
    mass, drift = mass[np.ix_(free, free)], (model.theta2 * stiffness - model.theta0 * mass)[np.ix_(free, free)]
    solve = np.linalg.inv(mass + theta * h * drift)
    step, kick = solve @ (mass - (1 - theta) * h * drift), np.sqrt(model.sigma2 * h) * solve @ np.linalg.cholesky(mass)
    observed = np.eye(nodes)[np.arange(0, m + 1, refine) % nodes][:, free]
    u = np.zeros((samples, free.size)) + (0 if start is None else start(free / m))
    rows = [u @ observed.T]
    for _ in range(grid.N):
        for _ in range(substeps):
            u = u @ step.T + rng.standard_normal(u.shape) @ kick.T
        rows.append(u @ observed.T)
    return np.stack(rows, axis=1)


def true_solution(model, grid, rng, stationary=False):
    """A function that draws so many exact samples with zero ends.

    The modes that outlive a step are stepped. All the others are white in time, with what Green's function leaves.
    """
    K, x = int(np.sqrt(40 / (model.theta2 * grid.dt)) / np.pi) + 1, np.linspace(0, 1, grid.M + 1)
    assert model.theta1 == model.theta0 == 0
    l = np.arange(1, K + 1)
    shapes = np.sqrt(2) * np.sin(np.pi * np.outer(l, x)) / (np.pi * l[:, None])
    rest = np.minimum.outer(x, x) - np.outer(x, x) - shapes.T @ shapes
    root = np.linalg.cholesky(model.sigma2 / (2 * model.theta2) * rest[1:-1, 1:-1])

    def draw(samples):
        values = modes(model, grid, samples, rng, K, stationary=stationary)
        later = values[:, 0 if stationary else 1 :, 1:-1]
        later += rng.standard_normal(later.shape) @ root.T
        return values

    return draw
