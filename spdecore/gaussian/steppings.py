"""The ways to step one mode, du = −λu dt + √q dβ.

A linear one-step method with the step h is u ← a·u + b·√(qh)·N(0, 1), where a and b depend only on z = λh. So a
stepping is a few lines that give those two. A new one is a function here and a line in `STEPPINGS`.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel

from spdecore.core.arrays import Array
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.terms import Terms

#: A z that is this close to the limit of stability, relative to it, is on it.
ON_THE_LIMIT = 1e-12


@dataclass(frozen=True, eq=False)
class Step:
    """a = ±e^(−rates), and b. The logarithm keeps the digits of a slow mode, whose a is nearly 1."""

    rates: Array
    b: Array
    negative: NDArray[np.bool_] | None = None

    @property
    def a(self) -> Array:
        """The factor on the mode."""
        return np.exp(-self.rates) if self.negative is None else np.where(self.negative, -1, 1) * np.exp(-self.rates)

    @classmethod
    def from_gaps(cls, below_one: Array, above_minus_one: Array, b: Array) -> "Step":
        """From 1 − a and 1 + a."""
        with np.errstate(divide="ignore"):  # a = 0 has an infinite rate
            rates = -np.log1p(-np.minimum(np.minimum(below_one, above_minus_one), 1.0))
        return cls(np.minimum(rates, 2 * FORGOTTEN), b, above_minus_one < below_one)


@dataclass(frozen=True)
class Stepping:
    """A method's `name` in a sentence, its `step` as a function of z, and the largest z at which it is stable."""

    name: str
    step: Callable[[Array], Step]
    limit: float = math.inf


def _theta_step(theta: float, z: Array) -> Step:
    """(1 + Θz) u′ = (1 − (1 − Θ)z) u + noise."""
    b = 1 / (1 + theta * z)
    return Step.from_gaps(z * b, (2 + (2 * theta - 1) * z) * b, b)


def theta_method(theta: float) -> Stepping:
    """The method that gives the new time the weight Θ."""
    name = {0.0: "explicit", 0.5: "Crank-Nicolson", 1.0: "implicit"}.get(theta, f"Θ = {theta}")
    return Stepping(name, functools.partial(_theta_step, theta), 2 / (1 - 2 * theta) if theta < 0.5 else math.inf)


def _implicit_then_noise(z: Array) -> Step:
    implicit = _theta_step(1.0, z)
    return Step(implicit.rates, np.ones(z.shape), implicit.negative)


def _runge_kutta(order: int, z: Array) -> Step:
    """With the noise held for the step, a is the series of e^(−z) up to the `order`, and b = (1 − a)/z."""
    b = np.asarray(sum((-z) ** power / math.factorial(power + 1) for power in range(order)))
    return Step.from_gaps(z * b, 2 - z * b, b)


def _decay_after_noise(share: float, z: Array) -> Step:
    """The mode decays exactly, and the noise of a step decays for this share of it."""
    return Step(z, np.exp(-share * z))


def _noise_held(z: Array) -> Step:
    return Step(z, exprel(-z))


def _exact(z: Array) -> Step:
    return Step(z, np.sqrt(exprel(-2 * z)))


STEPPINGS = {
    "explicit": theta_method(0.0),
    "crank-nicolson": theta_method(0.5),
    "implicit": theta_method(1.0),
    "implicit-then-noise": Stepping("implicit-then-noise", _implicit_then_noise),
    "heun": Stepping("Heun", functools.partial(_runge_kutta, 2), 2.0),
    "rk3": Stepping("third-order Runge-Kutta", functools.partial(_runge_kutta, 3), 2.5127453266183286),
    "rk4": Stepping("fourth-order Runge-Kutta", functools.partial(_runge_kutta, 4), 2.785293563405282),
    "exponential": Stepping("exponential", functools.partial(_decay_after_noise, 1.0)),
    "etd": Stepping("exponential time differencing", _noise_held),
    "strang": Stepping("Strang splitting", functools.partial(_decay_after_noise, 0.5)),
    "exact": Stepping("exact", _exact),
}


@dataclass(frozen=True)
class Stepper:
    """A stepping that crosses the time `dt` between two outputs in so many `substeps`."""

    stepping: Stepping
    dt: float
    substeps: int = 1

    @classmethod
    def exact(cls, dt: float) -> "Stepper":
        """The true transitions."""
        return cls(STEPPINGS["exact"], dt)

    @property
    def is_exact(self) -> bool:
        """Whether these are the true transitions."""
        return self.stepping is STEPPINGS["exact"]

    @property
    def h(self) -> float:
        """The length of one step."""
        return self.dt / self.substeps

    def step(self, rates: Array) -> Step:
        """One step of the modes with the rates λ."""
        z, limit = rates * self.h, self.stepping.limit
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            step = self.stepping.step(z)
        if math.isfinite(limit):
            step.rates[np.abs(z - limit) <= ON_THE_LIMIT * limit] = 0.0
        return step

    def decay(self, weights: Array, rates: Array) -> Decay:
        """How modes with these starting values and the rates λ move from output to output, without any noise."""
        if self.is_exact:
            return Decay(weights, rates * self.dt)
        return self.terms(rates, np.zeros(rates.shape)).decay_of(weights)

    def terms(self, rates: Array, noise: Array) -> Terms:
        """The modes with the rates λ and the intensities q, from one output to the next."""
        step, n = self.step(rates), self.substeps
        # Growth that overflows here is refused by `Terms.law`, with its rate.
        with np.errstate(over="ignore", invalid="ignore"):
            innovations = noise * self.h * step.b**2
            if n > 1:
                innovations *= n * exprel(-2 * n * step.rates) / exprel(-2 * step.rates)  # 1 + a² + … + a^(2n − 2)
        alternates = step.negative is not None and n % 2 == 1 and step.negative.any()
        innovations = np.where(noise > 0, np.fmin(innovations, 1e300), 0.0)
        return Terms(n * np.fmax(step.rates, -1e30), innovations, step.negative if alternates else None)
