"""The space-time grid."""

from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.limits import check_values


@dataclass(frozen=True)
class Grid:
    """M equal intervals in space, and N equal steps from time 0 to T.

    The model says which stretch of space the M intervals cover.

    Args:
        M: The number of intervals in space, at least 2. A field has M + 1 positions.
        N: The number of steps in time. A field has N + 1 times.
        T: The last time.

    Examples:
        >>> Grid(M=10, N=4, T=2.0).t
        array([0. , 0.5, 1. , 1.5, 2. ])
    """

    M: int
    N: int
    T: float = 1.0

    def __post_init__(self) -> None:
        checks.store(
            self, M=checks.integer("M", self.M, 2), N=checks.integer("N", self.N, 1), T=checks.positive("T", self.T)
        )
        check_values(self.size, f"A grid with M = {self.M:,} and N = {self.N:,}")

    @property
    def dt(self) -> float:
        """The time step Δ = T/N."""
        return self.T / self.N

    @property
    def t(self) -> Array:
        """The N + 1 times. The last is exactly T."""
        return np.linspace(0.0, self.T, self.N + 1)

    @property
    def size(self) -> int:
        """The number of grid points, (N + 1)(M + 1)."""
        return (self.N + 1) * (self.M + 1)
