"""Measure the strong order of a solver of your own, against the true solution on the same noise."""

import numpy as np

import spdecore as sc


def my_solver(increments: np.ndarray, T: float) -> np.ndarray:
    """Explicit differences for dX = X_xx dt + dW between zero ends. Each cell of its mesh gets two of the noise."""
    steps, cells = len(increments), increments.shape[1] // 2
    u, ratio = np.zeros(cells + 1), T / steps * cells**2
    for row in increments:
        u[1:-1] += ratio * np.diff(u, 2) + cells * (row[1:-1:2] + row[2::2])
    return u


T, meshes = 0.1, np.array([8, 16, 32, 64])
squares = np.zeros((20, meshes.size))
for seed in range(20):
    path = sc.wiener_path(sc.HeatEquation(), sc.Grid(M=128, N=1024, T=T), seed)
    for level, factor in enumerate(64 // meshes):
        coarse = path.coarsen(space=factor, time=factor**2)  # h shrinks with δ², as stability needs
        error = my_solver(coarse.increments, T) - coarse.solution.values[-1, ::2]
        squares[seed, level] = np.mean(error[1:-1] ** 2)

errors = np.sqrt(squares.mean(axis=0))
print("errors:", errors.round(4))
print(f"order in the mesh's width: {-np.polyfit(np.log(meshes), np.log(errors), 1)[0]:.2f} (the textbook says 0.5)")
