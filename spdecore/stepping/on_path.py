"""A reaction on a given Wiener path: the path's solution is the linear part O."""

import dataclasses
import math

import numpy as np

from spdecore.core.errors import LimitError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.path import WienerPath
from spdecore.core.run import Progress
from spdecore.core.settings import Scheme
from spdecore.gaussian.wiener.driving import check_grid, path_meta, sample_on_path
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.stepping.additive import additive_stretches
from spdecore.stepping.defaults import check_growth_is_resolved
from spdecore.stepping.job import Job, splitting_of
from spdecore.stepping.linear_part import HeldPart, linear_problem
from spdecore.stepping.mesh import BlowUp, Mesh

#: The reaction cancels the growth of O, and so loses this factor of its precision.
_MOST_GROWTH = 1e8


def sample(
    model: ReactionDiffusionEquation, grid: Grid, scheme: Scheme | None, path: WienerPath, progress: Progress
) -> Field:
    """One sample. What the scheme leaves open is as fine as the path."""
    splitting = splitting_of(model, scheme)
    stride = check_grid(path, grid, splitting.substeps or 1, grid.M * (splitting.refine or 1))
    mesh = Mesh(grid, splitting.refine or path.grid.M // grid.M, splitting.substeps or stride)
    check_growth_is_resolved(model, mesh)
    lattice = mesh.lattice(model.linear._box)
    growth = -float(model.linear._rate(lattice.wave_numbers).min())
    if model.reaction is not None and growth * grid.T > math.log(_MOST_GROWTH):
        raise LimitError(
            f"On a path the linear part may grow by {_MOST_GROWTH:g} at most, which it does by "
            f"T = {math.log(_MOST_GROWTH) / growth:.3g}. Use a smaller T, or move the growth into the reaction."
        )
    fine = dataclasses.replace(grid, M=mesh.cells, N=mesh.steps)
    linear = sample_on_path(linear_problem(model.linear, fine, splitting.linear, "zero"), path)
    stretches = additive_stretches(
        model, mesh, HeldPart(lattice.analyze(linear.values)[:, None]), np.zeros((1, len(lattice)))
    )
    job = Job(model, splitting, "zero" if path._start.profile is None else path._start.profile, mesh)
    try:
        *_, outcomes = job.growing([linear.meta["seed"]], stretches, progress)
    except BlowUp as blow_up:
        raise job.refusal(blow_up.time) from None
    field = outcomes()[0].field
    return dataclasses.replace(field, meta=path_meta(path, field.meta))
