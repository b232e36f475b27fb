"""Additive noise: X = O + V, with O a sample of the linear equation and V stepped from zero.

In the modes of the mesh a step is V ← e^(−λh) V + (1 − e^(−λh))/λ · f(O + V). That is explicit in f.
"""

import functools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import fft
from scipy.special import exprel

from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_VALUES
from spdecore.core.run import Progress, Run, stage
from spdecore.core.settings import Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.domains.box import check_tilt
from spdecore.gaussian.domains.heat import heat_domain
from spdecore.gaussian.problem import Problem
from spdecore.models.heat import HeatEquation
from spdecore.models.reaction import ReactionDiffusionEquation, reaction_of
from spdecore.stepping.mesh import Mesh, check_bounded

#: Up to this many nodes, a matrix is quicker than the transforms.
_MOST_DENSE = 160
#: The share of the work that drawing O takes, roughly.
_LINEAR_SHARE = 0.2


def check_size(mesh: Mesh) -> None:
    """O is held whole, at every node and step, so it must keep to the limit on a field."""
    if (size := (mesh.cells + 1) * (mesh.steps + 1)) > MAX_VALUES:
        raise LimitError(
            f"With refine = {mesh.refine:,} and substeps = {mesh.substeps:,} the linear part has {size:,} values, "
            f"above the limit of {MAX_VALUES:,}. Lower those, or T, or use a gentler reaction."
        )


def additive_rows(
    model: ReactionDiffusionEquation, mesh: Mesh, linear_scheme: Scheme, initial: Initial, run: Run
) -> Iterator[Array]:
    """X at every node and step of the mesh, a few steps at a go."""
    problem = Problem.checked(
        heat_domain, model.linear, Grid(mesh.cells, mesh.steps, mesh.grid.T), linear_scheme, initial
    )
    values = problem.sample(Run(run.seed, run.workers, stage(run.progress, 0.0, _LINEAR_SHARE))).values
    yield from add_reaction(model, mesh, values, stage(run.progress, _LINEAR_SHARE, 1.0))


def add_reaction(model: ReactionDiffusionEquation, mesh: Mesh, values: Array, progress: Progress) -> Iterator[Array]:
    """Turn `values` from O into X in place, and yield them a few steps at a go."""
    if model.reaction is None:
        yield values
        return
    reaction, free = reaction_of(model), mesh.free_nodes(model.linear.boundary)
    advance, state = _step(model.linear, mesh), np.zeros((2, values[0, free].size))
    for part in blocks(len(values), 4 * values.shape[1]):
        with np.errstate(all="ignore"):
            for row in values[part, free]:
                row += state[0]
                state[1] = reaction(row)
                state[0] = advance(state)
        if model.linear.boundary == "periodic":
            values[part, -1] = values[part, 0]
        check_bounded(values[part], part.start, mesh.step)
        progress(part.stop / len(values))
        yield values[part]


def _step(linear: HeatEquation, mesh: Mesh) -> Callable[[Array], Array]:
    """The map from V and f, stacked on the last axis but one, to the next V."""
    m, h = mesh.cells, mesh.step
    check_tilt(linear.kappa, linear.length, "A reaction")
    tilt = np.exp(linear.kappa * np.arange(m + 1) / (2 * m))[mesh.free_nodes(linear.boundary)]
    forward: Callable[[Array], Any]
    back: Callable[[Any], Array]
    if linear.boundary == "periodic":
        wave_numbers, forward, back = math.tau * np.arange(m // 2 + 1), fft.rfft, functools.partial(fft.irfft, n=m)
    elif linear.boundary == "neumann":
        wave_numbers = math.pi * np.arange(m + 1)
        forward, back = functools.partial(fft.dct, type=1), functools.partial(fft.idct, type=1)
    else:
        wave_numbers = math.pi * np.arange(1, m)
        forward, back = functools.partial(fft.dst, type=1), functools.partial(fft.idst, type=1)
    rates = linear.theta2 * (wave_numbers**2 + linear.Gamma)
    factors = np.array([np.exp(-rates * h), h * exprel(-rates * h)])

    def by_transforms(state: Array) -> Array:
        return np.asarray(back((forward(state * tilt) * factors).sum(axis=-2)) / tilt)

    if tilt.size > _MOST_DENSE:
        return by_transforms
    matrix = by_transforms(np.eye(2 * tilt.size).reshape(-1, 2, tilt.size))
    return lambda state: state.ravel() @ matrix
