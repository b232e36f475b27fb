"""Three series for a Lévy measure: each turns an arrival r and a random v into the size H(r, v) of a jump.

The formulas are in u = λ|z|, whose intensity is A u^(−1−β) e^(−u).
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc, gammaincinv

from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.jumps.tail import inverse_tail, tail
from spdecore.models.levy_measures import Intensity

#: A size that would underflow is held here, so that only a rejected arrival has size zero.
_SMALLEST = 1e-300


@dataclass(frozen=True)
class Series(ABC):
    """A series stopped at a level. Counts are means in a unit of volume."""

    intensity: Intensity
    level: float

    @property
    def drawn(self) -> float:
        """The arrivals that are drawn. A finite measure has no use for any beyond its mass."""
        return min(self.level, self.intensity.mass)

    @property
    def kept(self) -> float:
        """The arrivals that become jumps."""
        return self.drawn

    @abstractmethod
    def sizes(self, r: Array, uniform: Array) -> Array:
        """|H(r, v)|, where v is the quantile of F at `uniform`."""

    @abstractmethod
    def dropped_share(self, p: float) -> float:
        """The share of ∫|z|^p π(dz) that lies beyond the level."""

    def _unscaled(self, u: Array) -> Array:
        return np.asarray(np.maximum(u / self.intensity.lam, _SMALLEST))


class LePage(Series):
    """The largest jumps first: H(r) inverts the tail of |z|."""

    @classmethod
    def above(cls, intensity: Intensity, epsilon: float) -> "LePage":
        """The series that keeps just the jumps larger than ε."""
        w = np.array([math.log(intensity.lam) + math.log(epsilon)])
        return cls(intensity, intensity.scale * float(tail(intensity.beta, w)[0]))

    @property
    def epsilon(self) -> float:
        """H at the level, the size below which jumps are dropped."""
        return float(self.sizes(np.array([self.level]), np.zeros(1))[0])

    def sizes(self, r: Array, uniform: Array) -> Array:
        return self._unscaled(np.exp(inverse_tail(self.intensity.beta, r / self.intensity.scale)))

    def dropped_share(self, p: float) -> float:
        beta = self.intensity.beta
        w = inverse_tail(beta, np.array([self.level / self.intensity.scale]))
        return float(gammainc(p - beta, np.exp(w[0])))


class Bondesson(Series):
    """H(r, v) = g(r)·v, with g(r) = (1 + βr/a)^(−1/β), a = AΓ(1 − β), and F the gamma law of shape 1 − β.

    For the gamma measure, β = 0, that is g(r) = e^(−r/γ) and an exponential F.
    """

    def __init__(self, intensity: Intensity, level: float) -> None:
        if intensity.beta >= 1:
            raise ParameterError(
                f"Bondesson's method does not suit a tempered stable measure with beta = {intensity.beta:g}: it "
                "scales draws from a gamma law of shape 1 − beta, which needs beta < 1. Use LePage's method, "
                "thinning or the cut-off."
            )
        super().__init__(intensity, level)

    def sizes(self, r: Array, uniform: Array) -> Array:
        beta = self.intensity.beta
        v = gammaincinv(1 - beta, uniform) if beta else -np.log1p(-uniform)
        return self._unscaled(np.exp(self._log_g(r)) * v)

    def dropped_share(self, p: float) -> float:
        return math.exp((p - self.intensity.beta) * self._log_g(np.array([self.drawn]))[0])

    def _log_g(self, r: Array) -> Array:
        beta = self.intensity.beta
        reduced = r / (self.intensity.scale * math.gamma(1 - beta))
        with np.errstate(divide="ignore"):  # a finite measure's g ends at zero
            return -np.log1p(beta * reduced) / beta if abs(beta) > 1e-100 else -reduced


class Thinning(Series):
    """H(r, v) = v if (dπ/dF)(v) = A v^(−1−β) ≥ r, else 0, with F exponential. Most late arrivals are rejected."""

    @property
    def kept(self) -> float:
        if (beta := self.intensity.beta) < 0:
            return self.drawn
        crossing = self._crossing
        above = self.intensity.scale * float(tail(beta, np.log([crossing]))[0])
        return above - self.level * math.expm1(-crossing)

    def sizes(self, r: Array, uniform: Array) -> Array:
        v = -np.log1p(-uniform)
        return np.where(r * v ** (1 + self.intensity.beta) <= self.intensity.scale, self._unscaled(v), 0.0)

    def dropped_share(self, p: float) -> float:
        scale, beta = self.intensity.scale, self.intensity.beta
        if beta < 0:
            return 1 - self.drawn / scale
        # Below the crossing, level·F is kept of π.
        kept = self.level / scale * math.gamma(p + 1) / math.gamma(p - beta) * gammainc(p + 1, self._crossing)
        return float(gammainc(p - beta, self._crossing) - kept)

    @property
    def _crossing(self) -> float:
        """The u at which dπ/dF falls to the level. Every larger jump is kept."""
        return math.pow(self.intensity.scale / self.level, 1 / (1 + self.intensity.beta))


METHODS: dict[str, type[Series]] = {"bondesson": Bondesson, "lepage": LePage, "thinning": Thinning}
