"""Additive noise: X = O + V, with O a sample of the linear equation and V stepped from zero.

In each mode of the mesh a step is V ← e^(−λh) V + (1 − e^(−λh))/λ · f(O + V), with a factor k² on f if the reaction
is conserved. That is exact in the linear part, and explicit in f. All samples of a batch take each step together.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.special import exprel

from spdecore.core.arrays import Array, slices
from spdecore.core.errors import ParameterError
from spdecore.core.lattice import Lattice
from spdecore.gaussian.domains.box import check_tilt
from spdecore.models.reaction import ReactionDiffusionEquation, reaction_of
from spdecore.stepping.linear_part import LinearPart
from spdecore.stepping.mesh import STRETCH_VALUES, Mesh, Stretch, Stretches, batch_shape, extremes

#: Up to this many sites, a matrix is quicker than the transforms.
_MOST_DENSE = 160
#: Within one stretch of steps no mode of O may grow by more than e to this power.
_MOST_GROWTH = 3.0

_Transform: TypeAlias = Callable[[Array], Array]


def additive_stretches(model: ReactionDiffusionEquation, mesh: Mesh, linear: LinearPart, start: Array) -> Stretches:
    """Step a batch of samples. `start` holds the classes of V at time 0, as [sample, class]."""
    lattice = mesh.lattice(model.linear._box, model.linear._tilt)
    if model.reaction is not None:
        check_tilt(sum(model.linear._tilt), lattice.box.length, "A reaction")
    reaction, k = mesh_reaction(model, lattice), lattice.wave_numbers
    with np.errstate(over="ignore"):
        z = model.linear._rate(k) * mesh.step
        decays, gains = np.exp(-z), mesh.step * exprel(-z) * (k**2 if model.conserved else 1.0)
    to_sites, to_classes = _transforms(lattice, gains)

    length = max(STRETCH_VALUES // len(lattice), 4)
    if linear.growth:
        length = max(1, min(length, math.floor(_MOST_GROWTH / linear.growth)))
    shape = batch_shape(*start.shape)
    V = start.copy()
    for steps in slices(mesh.steps + 1, length):
        X = linear.take(steps.stop - steps.start)  # each row turns from the classes of O into the values of X
        rest = V.reshape(shape)
        with np.errstate(all="ignore"):
            for row in X.reshape(-1, *shape):
                row += rest
                row[:] = to_sites(row)
                rest *= decays
                rest += to_classes(reaction(row))
        low, high = extremes(X, steps.start, mesh.step)
        if linear.growth:
            linear.absorb(V, decays)
        recorded = lattice.with_ends(X[-steps.start % mesh.substeps :: mesh.substeps])
        yield Stretch(mesh.on_grid(recorded, lattice.dim), steps.stop / (mesh.steps + 1), low, high)


def mesh_reaction(model: ReactionDiffusionEquation, lattice: Lattice) -> Callable[[Array], Array]:
    """f, renormalised for the modes of this mesh if the model asks for that."""
    if model.renormalise is None:
        return reaction_of(model)
    k = lattice.wave_numbers
    k = k[k > model.renormalise * (1 + 1e-12)]
    rates = model.linear._rate(k)
    if (rates <= 0).any():
        raise ParameterError(
            f"renormalise = {model.renormalise:g} takes in modes that do not decay, and so have no variance. "
            f"Use renormalise ≥ {1.001 * k[rates <= 0].max():.4g}."
        )
    variance = float(np.sum(model.linear._noise(k) / (2 * rates))) / lattice.box.length**lattice.dim
    return reaction_of(model, variance)


def _transforms(lattice: Lattice, gains: Array) -> tuple[_Transform, _Transform]:
    """From the classes to the free sites, and from those to the classes times `gains`."""

    def to_classes(values: Array) -> Array:
        classes = lattice.from_free_sites(values)
        classes *= gains
        return classes

    if len(lattice) > _MOST_DENSE:
        return lattice.to_free_sites, to_classes
    identity = np.eye(len(lattice))
    synthesis, analysis = (np.ascontiguousarray(each(identity)) for each in (lattice.to_free_sites, to_classes))
    return (lambda classes: classes @ synthesis), (lambda values: values @ analysis)
