"""Short simulators for a class to read and judge, most with a classic mistake. None uses the rest of spdecore.

Each claims to solve dX = D X_xx dt + σ dW on [0, 1] from zero, with zero ends unless its model says otherwise. It
takes a seed, and gives one sample in the shape (times, sites).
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
RING = HeatEquation(sigma2=sigma**2, theta2=D, boundary="periodic")
INSULATED = HeatEquation(sigma2=sigma**2, theta2=D, boundary="neumann")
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


def stages(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M + 1))

    def f(u: Array) -> Array:
        return np.pad(D * np.diff(u, 2) / dx**2 + rng.normal(0, sigma / np.sqrt(dt * dx), M - 1), 1)

    for i in range(N):
        k1 = f(X[i])
        k2 = f(X[i] + dt / 2 * k1)
        k3 = f(X[i] + dt / 2 * k2)
        X[i + 1] = X[i] + dt / 6 * (k1 + 2 * k2 + 2 * k3 + f(X[i] + dt * k3))
    return X


def seam(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M))
    for i in range(N):
        noise = sigma * np.sqrt(dt / dx) * rng.standard_normal(M)
        X[i + 1] = X[i] + D * dt * np.convolve(X[i], [1, -2, 1], "same") / dx**2 + noise
    return np.hstack([X, X[:, :1]])


def wandering(seed: int) -> Array:
    rng, k = np.random.default_rng(seed), 2 * np.pi * np.arange(M // 2 + 1)
    u = np.zeros((N + 1, k.size), complex)
    for i in range(N):
        noise = sigma * np.sqrt(dt / 2) * (rng.standard_normal(k.size) + 1j * rng.standard_normal(k.size))
        u[i + 1] = (u[i] + noise) / (1 + D * k**2 * dt)
    X = M * np.fft.irfft(u, M)
    return np.hstack([X, X[:, :1]])


def blurred(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M + 1))
    modes = np.sqrt(2) * np.sin(np.pi * np.outer(x[1:-1], np.arange(1, 11)))
    for i in range(N):
        noise = sigma * np.sqrt(dt) * modes @ rng.standard_normal(10)
        X[i + 1, 1:-1] = X[i, 1:-1] + D * dt * np.diff(X[i], 2) / dx**2 + noise
    return X


def walls(seed: int) -> Array:
    rng, X = np.random.default_rng(seed), np.zeros((N + 1, M + 1))
    for i in range(N):
        noise = sigma * np.sqrt(dt / dx) * rng.standard_normal(M + 1)
        X[i + 1] = X[i] + D * dt * np.diff(np.pad(X[i], 1, "reflect"), 2) / dx**2 + noise
    return X


@dataclass(frozen=True)
class Suspect:
    """A simulator, a `label` for what its samples look like, what is really wrong with it, and what it claims."""

    simulate: Callable[[int], Array]
    label: str
    answer: str
    model: HeatEquation = MODEL

    @functools.cached_property
    def first_sample(self) -> Array:
        """Its sample for the seed 0."""
        return self.simulate(0)

    @property
    def code(self) -> str:
        """Its source, without the annotations that would need an import."""
        return inspect.getsource(self.simulate).replace(": int) -> Array", ")").replace(": Array) -> Array", ")")


SUSPECTS = {
    suspect.simulate.__name__: suspect
    for suspect in (
        Suspect(
            textbook,
            "A little too jagged",
            "No line is wrong. Explicit differences at this mesh ratio make short waves too strong.",
        ),
        Suspect(quiet, "Too faint", "The noise is not divided by √dx. White noise grows as the cells shrink."),
        Suspect(euler, "Almost flat", "The noise is multiplied by dt with the drift. A Brownian increment needs √dt."),
        Suspect(probabilist, "Slow to spread", "The ½ of the generator ½Δ is applied on top of D = ½."),
        Suspect(
            fourier,
            "A little too smooth",
            "No line is wrong, but 40 modes are too few for exact values, even at 23 inner points.",
        ),
        Suspect(
            stable,
            "Too calm from step to step",
            "No line is wrong, but implicit Euler steps damp the noise of the fast modes away.",
        ),
        Suspect(sines, "The right shape, too small", "The sines are not normalised: they lack their √2."),
        Suspect(repeatable, "The same every time", "The seed is ignored, so every sample is the same."),
        Suspect(stages, "Half as tall", "Each stage of RK4 draws its own noise, and the four partly cancel."),
        Suspect(seam, "Pinched at the ends", "The convolution pads with zeros, so the ring is never closed.", RING),
        Suspect(
            wandering,
            "Too steady as a whole",
            "irfft drops the imaginary part of the mean and of the shortest wave, and so half their noise.",
            RING,
        ),
        Suspect(blurred, "No fine detail", "The noise has 10 modes, on a mesh that holds 23."),
        Suspect(walls, "Calm at the walls", "An end node owns half a cell, so its noise needs a factor √2.", INSULATED),
        Suspect(
            patient,
            "Looks right",
            "Nothing that ten samples can show: 5,000 exact modes lose about 0.1% of the variation.",
        ),
    )
}
