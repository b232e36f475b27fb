"""What the schemes, the sampler and the theory need to know of a model on a grid."""

import math
from dataclasses import dataclass
from typing import Protocol

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.gaussian.aliasing import AliasClasses

#: B = 2 + Σ_{j≥1} (2√j − √(j+1) − √(j−1))². It exceeds 2 because increments in time are correlated.
TEMPORAL_VARIANCE_FACTOR = 2.357487448313


@dataclass(frozen=True, eq=False)
class Variation:
    """A quadratic variation as Σ_c weights[c] · (a sum of squares of class c), and its limit law."""

    weights: Array
    limit: float
    limit_variance: float

    @classmethod
    def in_time(cls, weights: Array, sigma2: float, theta2: float, increments: int) -> "Variation":
        """The temporal variation, a mean of so many squared increments over √Δ."""
        limit = sigma2 / math.sqrt(math.pi * theta2)
        return cls(weights, limit, TEMPORAL_VARIANCE_FACTOR * limit**2 / increments)

    @classmethod
    def in_space(cls, weights: Array, sigma2: float, theta2: float, increments: int) -> "Variation":
        """The spatial variation, a mean of so many squared increments over δ."""
        limit = sigma2 / (2 * theta2)
        return cls(weights, limit, 2 * limit**2 / increments)


class Basis(Protocol):
    """The transform from independent classes to the values at the positions."""

    @property
    def x(self) -> Array:
        """The M + 1 positions."""

    def slots(self, values: Array) -> Array:
        """The columns of `values` that hold the classes until `synthesize` is called."""

    def synthesize(self, values: Array) -> None:
        """Turn some rows of classes into the same rows of the field, in place."""


class Domain(Basis, Protocol):
    """A heat equation on a grid, as independent alias classes."""

    @property
    def grid(self) -> Grid: ...

    @property
    def ends(self) -> str: ...

    @property
    def default_start(self) -> str: ...

    @property
    def classes(self) -> AliasClasses: ...

    @property
    def brownian(self) -> float:
        """The variance that mode 0 adds to class 0 in each time step. It is 0 where there is no such mode."""

    @property
    def temporal(self) -> Variation:
        """Weights of Σ_{i<N} (U(t_{i+1}) − U(t_i))²."""

    @property
    def spatial(self) -> Variation:
        """Weights of Σ_{i<N} U(t_i)²."""

    def expand(self, profile: Array) -> Array:
        """What each mode of a profile adds to its class, laid out like `AliasClasses.modes`."""
