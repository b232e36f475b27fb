"""Short simulators for a class to read and judge, all but one with a classic mistake. None uses the rest of spdecore.

Each claims to solve dX = D X_xx dt + σ dW on [0, 1], from zero and with zero ends.
"""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.models.heat import HeatEquation

D, sigma = 0.5, 0.6
M, N = 24, 150
dx, dt = 1 / M, 1 / 720
x, t = np.arange(M + 1) * dx, np.arange(N + 1) * dt

MODEL = HeatEquation(sigma2=sigma**2, theta2=D)
#: The lines that a suspect's code needs before it, beside NumPy.
PREAMBLE = f"""D, sigma = {D}, {sigma}
M, N = {M}, {N}
dx, dt = 1 / M, 1 / {round(1 / dt)}
x, t = np.arange(M + 1) * dx, np.arange(N + 1) * dt
"""


def textbook(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M + 1))
    for i in range(N):
        noise = sigma * np.sqrt(dt / dx) * rng.standard_normal(M - 1)
        X[i + 1, 1:-1] = X[i, 1:-1] + D * dt * np.diff(X[i], 2) / dx**2 + noise
    return X


def quiet(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M + 1))
    for i in range(N):
        noise = sigma * np.sqrt(dt) * rng.standard_normal(M - 1)
        X[i + 1, 1:-1] = X[i, 1:-1] + D * dt * np.diff(X[i], 2) / dx**2 + noise
    return X


def euler(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M + 1))
    for i in range(N):
        noise = sigma * rng.standard_normal(M - 1) / np.sqrt(dx)
        X[i + 1, 1:-1] = X[i, 1:-1] + dt * (D * np.diff(X[i], 2) / dx**2 + noise)
    return X


def probabilist(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M + 1))
    A = D / 2 * np.diff(np.eye(M + 1), 2)[1:-1] / dx**2
    solve = np.linalg.inv(np.eye(M - 1) - dt * A)
    for i in range(N):
        noise = sigma * np.sqrt(dt / dx) * rng.standard_normal(M - 1)
        X[i + 1, 1:-1] = solve @ (X[i, 1:-1] + noise)
    return X


def fourier(seed: int) -> Array:
    rng, k = np.random.default_rng(seed), np.pi * np.arange(1, 41)
    rate, u = D * k**2, np.zeros((N + 1, k.size))
    kick = sigma * np.sqrt(-np.expm1(-2 * rate * dt) / (2 * rate))
    for i in range(N):
        u[i + 1] = np.exp(-rate * dt) * u[i] + kick * rng.standard_normal(k.size)
    return np.asarray(u @ np.sin(np.outer(k, x)) * np.sqrt(2))


def stable(seed: int) -> Array:
    rng, k = np.random.default_rng(seed), np.pi * np.arange(1, 501)
    rate, u = D * k**2, np.zeros((N + 1, k.size))
    for i in range(N):
        u[i + 1] = (u[i] + sigma * np.sqrt(dt) * rng.standard_normal(k.size)) / (1 + rate * dt)
    return np.asarray(u @ np.sin(np.outer(k, x)) * np.sqrt(2))


def sines(seed: int) -> Array:
    rng, k = np.random.default_rng(seed), np.pi * np.arange(1, 5001)
    rate, u = D * k**2, np.zeros((N + 1, k.size))
    kick = sigma * np.sqrt(-np.expm1(-2 * rate * dt) / (2 * rate))
    for i in range(N):
        u[i + 1] = np.exp(-rate * dt) * u[i] + kick * rng.standard_normal(k.size)
    return np.asarray(u @ np.sin(np.outer(k, x)))


def repeatable(seed: int) -> Array:
    rng, k = np.random.default_rng(42), np.pi * np.arange(1, 5001)
    rate, u = D * k**2, np.zeros((N + 1, k.size))
    kick = sigma * np.sqrt(-np.expm1(-2 * rate * dt) / (2 * rate))
    for i in range(N):
        u[i + 1] = np.exp(-rate * dt) * u[i] + kick * rng.standard_normal(k.size)
    return np.asarray(u @ np.sin(np.outer(k, x)) * np.sqrt(2))


def patient(seed: int) -> Array:
    rng, k = np.random.default_rng(seed), np.pi * np.arange(1, 5001)
    rate, u = D * k**2, np.zeros((N + 1, k.size))
    kick = sigma * np.sqrt(-np.expm1(-2 * rate * dt) / (2 * rate))
    for i in range(N):
        u[i + 1] = np.exp(-rate * dt) * u[i] + kick * rng.standard_normal(k.size)
    return np.asarray(u @ np.sin(np.outer(k, x)) * np.sqrt(2))


@dataclass(frozen=True)
class Suspect:
    """A simulator, and what is really wrong with it."""

    simulate: Callable[[int], Array]
    answer: str

    @functools.cached_property
    def first_sample(self) -> Array:
        """Its sample for the seed 0."""
        return self.simulate(0)

    @property
    def code(self) -> str:
        """Its source, without the annotations that would need an import."""
        return inspect.getsource(self.simulate).replace("(seed: int) -> Array", "(seed)")


SUSPECTS = {
    suspect.simulate.__name__: suspect
    for suspect in (
        Suspect(textbook, "No line is wrong. Explicit differences at this mesh ratio are simply too rough."),
        Suspect(quiet, "The noise is not divided by √dx. White noise grows as the cells shrink."),
        Suspect(euler, "The noise is multiplied by dt with the drift. A Brownian increment needs √dt."),
        Suspect(probabilist, "The ½ of the generator ½Δ is applied on top of D = ½."),
        Suspect(fourier, "Each mode is exact, but 40 of them are too few, though the grid has only 23 inner points."),
        Suspect(stable, "There are modes enough, but implicit Euler steps damp the noise of the fast ones away."),
        Suspect(sines, "The sines are not normalised: they lack their √2."),
        Suspect(repeatable, "The seed is ignored, so every sample is the same."),
        Suspect(patient, "Nothing that ten samples can show: 5,000 exact modes lose about 0.1% of the variation."),
    )
}
