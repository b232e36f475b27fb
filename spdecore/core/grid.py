"""The space-time grid."""

from dataclasses import dataclass, field

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.limits import check_values
from spdecore.core.settings import signature_of

OBSERVATIONS = ("points", "averages")


@dataclass(frozen=True, repr=False)
class Grid:
    """M equal intervals in space, and N equal steps from time 0 to T.

    The model says which stretch of space the M intervals cover.

    Args:
        M: The number of intervals in space, at least 2. A field has M + 1 positions.
        N: The number of steps in time. A field has N + 1 times.
        T: The last time.
        observe: "points" gives the field's values at the M + 1 nodes. "averages" gives its means over the M cells,
            at their centres, as a camera or a finite-volume code sees it. Averages exist even where the noise is too
            rough for point values.

    Examples:
        >>> Grid(M=10, N=4, T=2.0).t
        array([0. , 0.5, 1. , 1.5, 2. ])
    """

    M: int
    N: int
    T: float = 1.0
    observe: str = field(default="points", kw_only=True)

    def __post_init__(self) -> None:
        checks.store(
            self, M=checks.integer("M", self.M, 2), N=checks.integer("N", self.N, 1), T=checks.positive("T", self.T)
        )
        checks.choice("observe", self.observe, OBSERVATIONS)
        check_values(self.size, f"A grid with M = {self.M:,} and N = {self.N:,}")

    def __repr__(self) -> str:
        return signature_of(self)

    @property
    def _centred(self) -> bool:
        """Whether the values stand at the cell centres."""
        return self.observe == "averages"

    @property
    def _side(self) -> int:
        """The number of positions along an axis."""
        return self.M if self._centred else self.M + 1

    def _values(self, dim: int) -> int:
        """The size of a field in so many space dimensions."""
        return int((self.N + 1) * self._side**dim)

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
        """The number of grid points, (N + 1)(M + 1), or (N + 1)M for averages."""
        return self._values(1)
