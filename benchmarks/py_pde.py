"""The heat equation on [0, 1] in py-pde, set up to give it its best case."""

import math

import numpy as np
import pde
from pde.backends.numba.utils import random_seed

import spdecore as sc
from spdecore.core.arrays import Array

VERSION: str = pde.__version__


class Solver:
    """Euler-Maruyama under Numba, compiled once, and driven with no controller, tracker or storage.

    It solves for Y = e^(κx/2) X, which has plain white noise and no transport term. py-pde's values
    sit at the centres of its cells, so the cells are centred on the inner positions of `grid`.
    A step h is the longest that divides Δ and has θ₂h/δ² ≤ `c`. Above c = 1/2 the scheme is unstable.
    """

    def __init__(self, model: sc.HeatEquation, grid: sc.Grid, c: float) -> None:
        self.grid = grid
        self.substeps = math.ceil(model.theta2 * grid.dt * grid.M**2 / c - 1e-9)
        self._tilt = np.exp(model.kappa * np.linspace(0, 1, grid.M + 1) / 2)
        self._state = pde.ScalarField(pde.CartesianGrid([(0.5 / grid.M, 1 - 0.5 / grid.M)], grid.M - 1))
        rate = f"{model.theta2} * laplace(Y) - {model.theta2 * model.Gamma} * Y"
        equation = pde.PDE({"Y": rate}, bc={"virtual_point": "0"}, noise=model.sigma2)
        step = grid.dt / self.substeps
        self._advance = pde.EulerSolver(equation, backend="numba", adaptive=False).make_stepper(self._state, step)
        self._advance(self._state, 0.0, step)
        random_seed(1)

    def sample(self, start: Array) -> Array:
        """The field that follows the M + 1 values `start`."""
        values = np.zeros((self.grid.N + 1, self.grid.M + 1))
        values[0] = start * self._tilt
        self._state.data[:] = values[0, 1:-1]
        for row in values[1:]:
            self._advance(self._state, 0.0, self.grid.dt)
            row[1:-1] = self._state.data
        return np.asarray(values / self._tilt)
