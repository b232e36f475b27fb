"""How stiff a reaction is over the values that its field will visit, found with no simulation.

The reaction carries the field to a level where it balances the linear part. About that level the noise spreads it,
and the reaction's slope |f′| holds it back. A wider spread meets steeper slopes, and steeper slopes narrow the spread.
We take the slope at which the two agree, for a Gaussian spread. That depends on the equation and the mesh, and not on
how long the run is.
"""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import hermite_e

from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.core.lattice import Lattice
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.stepping.additive import mesh_reaction

#: Gauss-Hermite nodes for a standard normal. The outermost are 3.75 standard deviations out.
_NODES, _WEIGHTS = hermite_e.hermegauss(7)
#: How far from a start the level of balance is looked for.
_DISTANCES = 2 ** (np.arange(-80, 81) / 4)
#: The slopes that are tried.
_SLOPES = 2 ** (np.arange(-120, 161) / 4)


@dataclass(frozen=True)
class Stiffness:
    """|f′| over the values that a field visits: its root mean square, and its `largest`."""

    typical: float = 0.0
    largest: float = 0.0


def stiffness_of(model: ReactionDiffusionEquation, lattice: Lattice, start: tuple[float, float]) -> Stiffness:
    """For a field on a mesh whose values start between two levels."""
    if model.reaction is None:
        return Stiffness()
    reaction, linear = mesh_reaction(model, lattice), model.linear
    k, counts = np.unique(lattice.wave_numbers, return_counts=True)
    if model.conserved:
        k, counts = k[k > 0], counts[k > 0]
    # Divided by k², a conserved equation's modes balance the reaction as a plain one's do.
    pull = k**2 if model.conserved else 1.0
    rates, noise = linear._rate(k) / pull, counts * linear._noise(k) / pull / lattice.box.length**lattice.dim
    least = float(rates.min())
    spreads = np.sqrt(_variances(rates - min(least, 0.0), noise))

    typical, largest = 0.0, float(slopes(reaction, np.linspace(*start, 9)).max())
    for level in _levels(lambda x: reaction(x) - least * x, start):
        size = abs(level) if model.noise == "multiplicative" else 1.0
        met = _agreed(reaction, level, size * spreads)
        typical, largest = max(typical, met.typical), max(largest, met.largest)
    return Stiffness(typical, largest)


def slopes(reaction: Callable[[Array], Array], values: Array) -> Array:
    """|f′| at some values. It counts as 0 where f is not defined, since a field that goes there is refused anyway."""
    nudge = 1e-4 * (np.abs(values) + 1e-3)
    with np.errstate(all="ignore"):
        change = _where_defined(reaction, values + nudge) - _where_defined(reaction, values)
        return np.asarray(np.minimum(np.nan_to_num(np.abs(change) / nudge, nan=0.0), 1e100))


def reaction_rate(model: ReactionDiffusionEquation, lattice: Lattice, slope: float) -> float:
    """The rate that a step must resolve where the reaction has this slope.

    A conserved reaction gives the mode k the rate slope · k², and only what exceeds the mode's own rate counts.
    """
    if not model.conserved:
        return slope
    k = lattice.wave_numbers
    return max(float((slope * k**2 - np.maximum(model.linear._rate(k), 0.0)).max()), slope * lattice.box._lowest**2)


def _agreed(reaction: Callable[[Array], Array], level: float, spreads: Array) -> Stiffness:
    """The slopes about a level, under the first of the `spreads` that meets no steeper ones than it assumes."""

    def met(index: int) -> Stiffness:
        found = slopes(reaction, level + spreads[index] * _NODES)
        return Stiffness(math.sqrt(found**2 @ _WEIGHTS / _WEIGHTS.sum()), float(found.max()))

    return met(
        bisect.bisect_left(range(_SLOPES.size - 1), True, key=lambda index: met(index).typical <= _SLOPES[index])
    )


def _levels(drift: Callable[[Array], Array], start: tuple[float, float]) -> set[float]:
    """Where the drift comes to rest, up and down from each end of the start. If it never does, that end."""
    levels = set()
    for origin in set(start):
        reached = []
        for direction in (1.0, -1.0):
            way = origin + direction * _DISTANCES
            with np.errstate(all="ignore"):
                rests = np.flatnonzero(direction * _where_defined(drift, way) <= 0)
            if not rests.size:
                reached.append(origin)
            elif rests[0]:  # otherwise the drift does not go this way
                reached.append(float(way[rests[0] - 1 : rests[0] + 1].mean()))
        levels.update(reached or [origin])
    return levels


def _variances(rates: Array, noise: Array) -> Array:
    """The variance at a site if each of the `_SLOPES` is added to every rate. Many modes are first gathered in runs."""
    runs = np.unique(np.geomspace(1, rates.size, 200).astype(int)) - 1
    gathered = np.add.reduceat(noise, runs)
    return np.asarray((gathered / (2 * (rates[runs] + _SLOPES[:, None]))).sum(axis=1))


def _where_defined(function: Callable[[Array], Array], values: Array) -> Array:
    try:
        return function(values)
    except ParameterError:
        if values.size == 1:
            return np.full(values.shape, np.nan)
    return np.array([_where_defined(function, value) for value in values.reshape(-1, 1)]).reshape(values.shape)
