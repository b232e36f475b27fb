"""Multiplicative noise, by a splitting that keeps a positive field positive.

A step multiplies X by exp(σ√(hm) ξ − σ²hm/2) at each of the m nodes, adds the reaction, and applies e^(hA) for the
second difference A. The spectral Laplacian would not do, since its semigroup is not positive. Lengths are counted so
that the interval is [0, 1].
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import fft
from scipy.special import ive

from spdecore.core.arrays import Array, slices
from spdecore.core.axis import Axis
from spdecore.core.errors import LimitError
from spdecore.core.seeds import stream
from spdecore.models.reaction import ReactionDiffusionEquation, UnitHeat, reaction_of, unit_heat
from spdecore.stepping.mesh import STRETCH_VALUES, Mesh, Stretch, Stretches, batch_shape, extremes

#: Below this a value is about to lose its digits, and then to become 0.
_SMALLEST = 1e-300
#: Up to this many nodes, a matrix is quicker than the convolution.
_MOST_DENSE = 80


def multiplicative_stretches(
    model: ReactionDiffusionEquation, mesh: Mesh, start: Array, seeds: Sequence[int]
) -> Stretches:
    """Step a batch of samples, from the values of the `start` at the nodes."""
    heat, h = unit_heat(model.linear, "Multiplicative noise"), mesh.step
    lattice, generators = mesh.lattice(model.linear._box), [stream(seed) for seed in seeds]
    axis = lattice.axis
    # An insulated end owns half a cell, and so gets twice the variance.
    variances = heat.sigma2 * h * mesh.cells / (axis.shares if axis.ends.insulated else np.ones(len(axis)))
    diffuse, reaction = _diffusion(heat, axis, h), None if model.reaction is None else reaction_of(model)
    start = start[axis.free]
    with np.errstate(all="ignore"):
        positive = start.min() >= 0 and (reaction is None or not reaction(np.zeros(1))[0] < 0)

    shape, first = batch_shape(len(seeds), start.size), np.tile(start, (1, len(seeds), 1))
    yield Stretch(mesh.on_grid(lattice.with_ends(first), 1), 0.0, *extremes(first, 0, h))
    values = first.reshape(shape)
    for steps in slices(mesh.steps, max(STRETCH_VALUES // start.size, 4)):
        X = np.stack([each.standard_normal((steps.stop - steps.start, start.size)) for each in generators], axis=1)
        with np.errstate(all="ignore"):
            X *= np.sqrt(variances)
            X -= variances / 2
            for row in np.exp(X, out=X).reshape(-1, *shape):
                row *= values
                if reaction is not None:
                    row += h * reaction(row)
                    if positive:
                        np.maximum(row, 0.0, out=row)  # a long step may overshoot zero
                row[:] = values = diffuse(row)
        low, high = extremes(X, steps.start + 1, h)
        if positive and start.any() and low.min() < _SMALLEST:
            _check_underflow(X, start.min() > 0, reaction is not None, steps.start + 1, h)
        recorded = X[(-steps.start - 1) % mesh.substeps :: mesh.substeps]
        yield Stretch(mesh.on_grid(lattice.with_ends(recorded), 1), steps.stop / mesh.steps, low, high)


def _check_underflow(X: Array, everywhere: bool, has_reaction: bool, first_step: int, h: float) -> None:
    """Refuse a field that fades out of double precision. If not positive `everywhere`, it is judged by its peak."""
    sizes = X.min(axis=2) if everywhere else X.max(axis=2)
    # A reaction may take a field to exactly zero, and rightly.
    lost = ((sizes < _SMALLEST) & ((sizes > 0) | (not has_reaction))).any(axis=1)
    if lost.any():
        raise LimitError(
            f"The field is positive, but at t = {(first_step + int(lost.argmax())) * h:.4g} it falls below "
            f"{_SMALLEST:g}, where double precision would turn it into 0. Use a smaller T. For its logarithm on a "
            "ring, over any time, use KPZEquation with nu = theta2 and lam = 2·theta2."
        )


def _diffusion(heat: UnitHeat, axis: Axis, h: float) -> Callable[[Array], Array]:
    """e^(hA) on the free nodes, as a convolution with the field continued beyond its ends.

    The weights are positive, so a value keeps its digits beside peaks that are many decades higher.
    """
    m, period, ratio = axis.M, axis.period, heat.theta2 * h * axis.M**2
    reach = math.ceil(9 * math.sqrt(2 * ratio)) + 8
    if 2 * reach < period:
        weights = ive(np.arange(-reach, reach + 1), 2 * ratio)
    else:  # they wrap round
        reach = period // 2
        wrapped = fft.irfft(np.exp(-4 * ratio * np.sin(math.pi * np.arange(reach + 1) / period) ** 2), period)
        weights = np.maximum(wrapped[np.arange(-reach, reach + 1)], 0.0)
        weights[[0, -1]] /= 1 if period % 2 else 2
    weights *= math.exp(min(heat.theta0 * h, 700)) / weights.sum()

    first = int(axis.ends.held)  # the first free node
    places = np.arange(first - reach, first + len(axis) + reach) % period
    signs = np.sign(m - places) * (places > 0) if axis.ends.held else np.ones(places.size)
    nodes = np.clip(np.where(places > m, period - places, places) - first, 0, len(axis) - 1)

    def convolved(values: Array) -> Array:
        continued = values[..., nodes] * signs
        # One convolution for the whole batch. What it gives across the joins is left out.
        joined = np.convolve(continued.ravel(), weights)[2 * reach :].reshape(continued.shape)
        return np.asarray(joined[..., : len(axis)])

    if len(axis) > _MOST_DENSE:
        return convolved
    matrix = np.maximum(convolved(np.eye(len(axis))), 0.0)
    return lambda values: values @ matrix
