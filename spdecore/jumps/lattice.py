"""Carrying the heat of old jumps on a lattice, so that no sum runs over all of them.

Time is cut into slabs of length δ. A point in slab k sums the jumps of slabs k − 1 and k directly. Older jumps
reach it through lattice nodes u at the time (k − ½)δ, by g(a + b, x − y) = ∫ g(a, x − u) g(b, u − y) du. The
integrand is a Gaussian in u of variance at least δ/2, so the trapezoidal rule with spacing h = √(δ/3) has a
relative error of 2 exp(−3π²) = 3·10⁻¹³. Every weight is positive, so that holds for each jump at each point.
Fourier modes would instead spread the rounding error of the hottest spot over the coldest.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, blocks

#: Nodes beyond U that heat can reach within 3δ/2: seven standard deviations.
_FRINGE = 22
#: Heat that strays √(30 T) beyond U and returns weighs e^(−30).
_STRAY = 30


def gaussians(lag: Array | float, squares: Array) -> Array:
    """exp(−squares/(4·lag)), but at least e^(−600): NumPy's exp is up to 40 times slower where it underflows."""
    exponent = squares * (-0.25 / lag)
    return np.exp(np.maximum(exponent, -600.0, out=exponent), out=exponent)


def peak(lag: Array | float, dim: int) -> Array:
    """g(lag, 0) = (4π·lag)^(−dim/2)."""
    return np.asarray(0.25 / np.pi / lag if dim == 2 else np.sqrt(0.25 / np.pi / lag))


def squared_gaps(rows: Array, columns: Array) -> Array:
    """(rows[i] − columns[j])²."""
    gaps = rows[:, None] - columns
    return np.square(gaps, out=gaps)


@dataclass(frozen=True, eq=False)
class Slab:
    """One slab: its own jumps, the first jump that is summed directly, and the heat of all older ones."""

    jumps: slice
    recent: int
    #: The heat at each inner node at `time`, or None while no jump is old.
    heat: Array | None
    time: float


@dataclass(frozen=True)
class Lattice:
    """`count` slabs of length `step`, and the nodes for them around `region` on each of `dim` axes."""

    region: tuple[float, float]
    dim: int
    step: float
    count: int

    @property
    def spacing(self) -> float:
        return math.sqrt(self.step / 3)

    @property
    def inner(self) -> int:
        """Nodes on an axis that take heat from jumps and give it to points."""
        return math.ceil((self.region[1] - self.region[0]) / self.spacing) + 1 + 2 * _FRINGE

    @property
    def outer(self) -> int:
        """Further nodes on each side, which only hold heat."""
        return max(0, math.ceil(math.sqrt(3 * _STRAY * self.count)) - _FRINGE)

    def factor(self, lag: Array | float, x: Array) -> Array:
        """exp(−(x − u)²/(4·lag)), with a row for each x and a column for each inner node u."""
        nodes = self.spacing * (np.arange(self.inner) - _FRINGE)
        return gaussians(np.reshape(lag, (-1, 1)), squared_gaps(x - self.region[0], nodes))

    def read(self, heat: Array, lag: Array, places: Array) -> Array:
        """What `heat` has become at each of `places`, `lag` later."""
        values = self.factor(lag, places[:, 0]) @ heat
        if self.dim == 2:
            values = np.einsum("ju,ju->j", values, self.factor(lag, places[:, 1]))
        return values * peak(lag, self.dim)

    def slabs(self, t: Array, places: Array, weights: Array) -> Iterator[Slab]:
        """Walk through time. The weights of a slab's jumps may be filled in after it is yielded."""
        edges = [0, *np.searchsorted(t, self.step * np.arange(1, self.count)).tolist(), t.size]
        for k in range(min(2, self.count)):
            yield Slab(slice(edges[k], edges[k + 1]), 0, None, 0.0)
        if self.count <= 2:
            return
        nodes = self.spacing * np.arange(self.inner + 2 * self.outer)
        flow = self.spacing * peak(self.step, 1) * gaussians(self.step, squared_gaps(nodes, nodes))
        heat = np.zeros((nodes.size,) * self.dim)
        inner = (slice(self.outer, self.outer + self.inner),) * self.dim
        for k in range(2, self.count):
            time, old = (k - 0.5) * self.step, slice(edges[k - 2], edges[k - 1])
            heat = flow @ heat if self.dim == 1 else flow @ heat @ flow
            self._deposit(heat[inner], time - t[old], places[old], weights[old])
            yield Slab(slice(edges[k], edges[k + 1]), edges[k - 1], heat[inner], time)

    def _deposit(self, heat: Array, lag: Array, places: Array, weights: Array) -> None:
        amounts = weights * peak(lag, self.dim) * self.spacing**self.dim
        for block in blocks(lag.size, self.inner):
            last = self.factor(lag[block], places[block, -1])
            if self.dim == 1:
                heat += amounts[block] @ last
            else:
                heat += (amounts[block] * self.factor(lag[block], places[block, 0]).T) @ last
