"""Equations in py-pde, set up to give it its best case."""

import math
from collections.abc import Callable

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
    A step h is the longest that cuts Δ into at least `substeps` and has θ₂h/δ² ≤ `c`. Above c = 1/2 the scheme is
    unstable. A `reaction` is a formula in Y, for κ = 0.
    """

    def __init__(self, model: sc.HeatEquation, grid: sc.Grid, c: float, substeps: int = 1, reaction: str = "0") -> None:
        self.grid = grid
        self.substeps = max(substeps, math.ceil(model.theta2 * grid.dt * grid.M**2 / c - 1e-9))
        self._tilt = np.exp(model.kappa * np.linspace(0, 1, grid.M + 1) / 2)
        self._state = pde.ScalarField(pde.CartesianGrid([(0.5 / grid.M, 1 - 0.5 / grid.M)], grid.M - 1))
        rate = f"{model.theta2} * laplace(Y) - {model.theta2 * model.Gamma} * Y + {reaction}"
        self._equation = equation = pde.PDE({"Y": rate}, bc={"virtual_point": "0"}, noise=model.sigma2)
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

    def solve(self, start: Array) -> Array:
        """The same as py-pde's manual does it: by `solve` with a storage, which compiles its stepper each time."""
        self._state.data[:] = (start * self._tilt)[1:-1]
        storage, step = pde.MemoryStorage(), self.grid.dt / self.substeps
        self._equation.solve(self._state, self.grid.T, step, tracker=storage.tracker(self.grid.dt), backend="numba")
        return np.asarray(np.pad(storage.data, ((0, 0), (1, 1))) / self._tilt)


class CahnHilliardCook(pde.CahnHilliardPDE, pde.SDEBase):  # type: ignore[misc]
    """py-pde's Cahn-Hilliard equation with the divergence of a white flux, on a torus with cells of width 1."""

    use_noise_variance, use_noise_realization = False, True

    def __init__(self, sigma2: float) -> None:
        super().__init__()
        self.sigma = math.sqrt(sigma2)

    def make_noise_realization(self, state: object, backend: object) -> Callable[[Array, float], Array]:
        sigma = self.sigma

        def divergence(values: Array, t: float) -> Array:
            noise = np.zeros(values.shape)
            for i in range(len(noise)):
                for j in range(len(noise)):
                    down, across = sigma * np.random.randn(), sigma * np.random.randn()  # noqa: NPY002 (Numba's own)
                    noise[i, j] += down + across
                    noise[i - 1, j] -= down
                    noise[i, j - 1] -= across
            return noise

        return divergence


def compiled_on_torus(equation: object, side: float, M: int, dim: int, step: float) -> Callable[[float], Array]:
    """A compiled Euler-Maruyama stepper with periodic ends, for an equation or for ∂u/∂t = a formula + white noise.

    The function that is returned moves the field on by some time, or takes it back to zero if that time is 0, and
    gives a copy of it.
    """
    state = pde.ScalarField(pde.CartesianGrid([(0, side)] * dim, M, periodic=True))
    equation = pde.PDE({"u": equation}, noise=1.0) if isinstance(equation, str) else equation
    stepper = pde.EulerSolver(equation, backend="numba", adaptive=False).make_stepper(state, step)
    stepper(state, 0.0, step)
    random_seed(1)

    def advance(time: float) -> Array:
        if time:
            stepper(state, 0.0, time)
        else:
            state.data[:] = 0.0
        return np.array(state.data)

    advance(0.0)
    return advance
