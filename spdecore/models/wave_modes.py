"""The Fourier modes of the damped wave equation: damped oscillators that white noise shakes."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.special import exprel

from spdecore.core.arrays import Array, Integers

Modes: TypeAlias = Integers | Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@dataclass(frozen=True)
class Oscillators:
    """Mode k solves τU″ + U′ + λU = noise, with τ = `relaxation` and λ = `diffusivity` · (π²k² + Γ).

    Its variance is taken as 1/(π²k² + Γ). In the methods, modes `k` and times `t` ≥ 0 broadcast.
    """

    Gamma: float
    diffusivity: float
    relaxation: float

    @property
    def damping(self) -> float:
        """γ = 1/(2τ), the rate at which every oscillating mode decays."""
        return 0.5 / self.relaxation if self.relaxation else math.inf

    @property
    def speed(self) -> float:
        """c, the speed of a wave front."""
        return math.sqrt(self.diffusivity / self.relaxation) if self.relaxation else math.inf

    def variance(self, k: Modes) -> Array:
        return 1 / ((math.pi * k) ** 2 + self.Gamma)

    def rate(self, k: Modes) -> Array:
        """λ, the rate at which a mode would decay without inertia."""
        return self.diffusivity / self.variance(k)

    def oscillates(self, k: Modes) -> np.typing.NDArray[np.bool_]:
        """Whether a mode is under-damped."""
        return 4 * self.relaxation * self.rate(k) > 1

    def decay(self, k: Modes) -> Array:
        """The rate at which a mode's autocorrelation dies: γ if it oscillates, and between λ and 2λ if not."""
        rate = self.rate(k)
        root = np.sqrt(np.maximum(1 - 4 * self.relaxation * rate, 0.0))
        return np.asarray(np.minimum(2 * rate / (1 + root), self.damping))

    def frequency(self, k: Modes) -> Array:
        """ω, the angular frequency of a mode. It is 0 for one that does not oscillate."""
        return np.asarray(self.damping * np.sqrt(np.maximum(4 * self.relaxation * self.rate(k) - 1, 0.0)))

    def slower_than(self, rate: Array | float) -> Array:
        """How many modes are over-damped and decay more slowly than `rate`."""
        rate = np.minimum(rate, self.damping)
        squared = rate * (1 - self.relaxation * rate) / self.diffusivity - self.Gamma
        return np.asarray(np.floor(np.sqrt(np.maximum(squared, 0.0)) / math.pi))

    def response(self, k: Modes, t: Array | float) -> tuple[Array, Array]:
        """Where a mode is after time t from a unit displacement (r, its autocorrelation) and a unit velocity (p)."""
        rate = self.rate(k)
        if not self.relaxation:
            r = np.exp(-rate * t)
            return r, np.zeros_like(r)
        under = self.oscillates(k)
        root = np.sqrt(np.abs(1 - 4 * self.relaxation * rate))
        if under.all():
            return self._ringing(root, t)
        if not under.any():
            return self._creeping(rate, root, t)
        ringing, creeping = self._ringing(np.where(under, root, 1.0), t), self._creeping(rate, root, t)
        return np.where(under, ringing[0], creeping[0]), np.where(under, ringing[1], creeping[1])

    def transition(self, k: Modes, t: Array | float) -> Array:
        """Φ(t), of shape (…, 2, 2), for the state (U, U′) in units of its stationary standard deviations."""
        r, p = self.response(k, t)
        swing = np.sqrt(self.rate(k) / self.relaxation) * p
        return np.stack([r, swing, -swing, r - p / self.relaxation], axis=-1).reshape(*r.shape, 2, 2)

    def innovation(self, k: Modes, step: float) -> Array:
        """Q = I − ΦΦᵀ, the covariance that one step adds, for a list of modes and in the units of `transition`."""
        transition = self.transition(k, step)
        innovation: Array = np.eye(2) - transition @ transition.mT
        if (cancelled := innovation[:, 0, 0] < 1e-5).any():
            innovation[cancelled] = self._integrated_innovation(k[cancelled], step)
        return innovation

    def _integrated_innovation(self, k: Modes, step: float) -> Array:
        """Q by quadrature over a short step, which is then doubled."""
        fastest = 2 * self.damping + math.sqrt(self.rate(k).max() / self.relaxation)
        halvings = max(0, math.ceil(math.log2(fastest * step)))
        short = step / 2**halvings
        kick = self.transition(k[:, None], short * (_NODES + 1) / 2)[..., 1]
        total: Array = np.einsum("n,kni,knj->kij", _WEIGHTS * short / self.relaxation, kick, kick)
        for doubling in range(halvings):
            transition = self.transition(k, short * 2**doubling)
            total = total + transition @ total @ transition.mT
        return total

    def _ringing(self, root: Array, t: Array | float) -> tuple[Array, Array]:
        frequency = root * self.damping
        envelope, phase = np.exp(-self.damping * t), frequency * t
        p = envelope * np.sin(phase) / frequency
        return envelope * np.cos(phase) + self.damping * p, p

    def _creeping(self, rate: Array, root: Array, t: Array | float) -> tuple[Array, Array]:
        """In a form that stays accurate at critical damping and as τ → 0."""
        slow = 2 * rate / (1 + root)
        envelope = np.exp(-slow * t)
        p = envelope * t * exprel(-root / self.relaxation * t)
        return envelope + slow * p, p
