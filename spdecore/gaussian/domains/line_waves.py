"""The heat equation on the line as a sum of independent waves, each a cosine and a sine.

With the window as the unit of length, the covariance is an integral over wave numbers ξ > 0 of
ξ^(−2−a) cos(ξr) times the decay in time. It is smooth in u, for ξ = (π/_STEP) · log(1 + e^u), so
the trapezoid rule in u converges exponentially. Its nodes crowd geometrically towards ξ = 0, as the
pole there and a long run need, and settle on the lattice ξ = π(j + ½), which the grid aliases.
"""

import math

import numpy as np
from scipy.special import expit, zeta

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_SLOW_MODES
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.circles import Circles
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.fractional.law import FractionalLaw
from spdecore.gaussian.fractional.modes import FractionalModes
from spdecore.gaussian.law import Law
from spdecore.models.line import LineHeatEquation

#: The step in u. The rule's error is about e^(−π²/(2·_STEP)).
_STEP = 0.4
#: Nodes from this j on are on the lattice, to within e^(−j·_STEP).
_FIRST_ON_LATTICE = 25
#: Nodes before this j are as good as flat across the window.
_LAST_FLAT = -18
#: A wave with Dξ²T below the square of this has as good as not decayed.
_UNDECAYED = 0.05


def long_waves(model: LineHeatEquation, grid: Grid) -> tuple[Array, Law]:
    """The wave numbers off the lattice, and the law of their coefficients. Each is one mode."""
    a, (speed, amplitude) = model.riesz, _scales(model, grid)
    first = min(_LAST_FLAT, math.floor(math.log(_UNDECAYED * _STEP / math.pi / math.sqrt(speed * grid.N)) / _STEP))
    # Downwards, so that a longer run adds waves at the end and the others keep their normals.
    u = _STEP * (np.arange(_FIRST_ON_LATTICE - 1, first - 1, -1) + 0.5)
    xi = math.pi / _STEP * np.log1p(np.exp(u))
    masses = expit(u) * xi**-a
    # All earlier nodes form a geometric series. One wave takes their mass and their mean of ξ².
    rest = (math.pi / _STEP) ** -a * math.exp((1 - a) * u[-1]) / math.expm1((1 - a) * _STEP)
    rest_xi = xi[-1] * math.sqrt(math.expm1((1 - a) * _STEP) / math.expm1((3 - a) * _STEP))
    xi, masses = np.append(rest_xi, xi), np.append(rest, masses)
    memory = Decay((amplitude * masses / xi**2)[:, None], (speed * xi**2)[:, None])
    if model.hurst != 0.5:
        modes = FractionalModes.of_terms(memory, model.hurst, grid.dt)
        return xi, FractionalLaw(grid.N, False, modes, Circles.whole(grid.N, xi.size))
    return xi, AutoregressiveLaw(grid.N, False, memory, np.zeros(xi.size))


def short_waves(model: LineHeatEquation, grid: Grid) -> Law:
    """The law of the infinitely many waves on the lattice, ξ = πl/2 for odd l, in their M alias classes."""
    a, (speed, amplitude), period = model.riesz, _scales(model, grid), 4 * grid.M
    classes = AliasClasses(np.arange(1, 2 * grid.M, 2), period, math.pi / 2, 0.0, speed, amplitude)
    first = 2 * _FIRST_ON_LATTICE + 1
    last = max(classes.last_slow_mode, first)
    if last > MAX_SLOW_MODES:
        raise LimitError(
            f"The time step is so short beside the window (diffusivity × T/N over its length squared = {speed:.3g}) "
            f"that over {MAX_SLOW_MODES:,} modes outlive it. Raise T or the diffusivity, or narrow the window."
        )
    if model.hurst != 0.5:
        modes = FractionalModes.of_classes(classes, model.hurst, grid.dt, first, riesz=a)
        return FractionalLaw(grid.N, False, modes, Circles.whole(grid.N, len(classes)))
    plain = classes.terms(classes.count_with(last), first, last)
    memory = Decay(plain.weights * (plain.rates / speed) ** (-a / 2), plain.rates)
    # The later modes of a class are two arithmetic progressions, each summed by Hurwitz's zeta function.
    offsets = np.array([classes.first, period - classes.first])
    tails = zeta(2 + a, offsets / period + (last - offsets) // period + 1).sum(axis=0)
    return AutoregressiveLaw(grid.N, False, memory, amplitude * (math.pi / 2 * period) ** (-2 - a) * tails)


def _scales(model: LineHeatEquation, grid: Grid) -> tuple[float, float]:
    """Wave ξ decays by e^(−speed · ξ²) a step, and on the lattice has the variance amplitude · ξ^(−2−a)."""
    length = model.window[1] - model.window[0]
    return model.diffusivity * grid.dt / length**2, model.sigma2 * length ** (1 + model.riesz) / (2 * model.diffusivity)
