"""O, the sample of the linear equation on which a reaction is stepped, as classes of the mesh at each step."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_VALUES
from spdecore.core.run import Run
from spdecore.core.seeds import stream
from spdecore.core.settings import Scheme
from spdecore.core.start import Initial, start_kind
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.domains.box import Domain
from spdecore.gaussian.domains.heat import heat_domain
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.method_of_lines import MethodOfLines
from spdecore.gaussian.stream import Stream
from spdecore.models.heat import HeatEquation
from spdecore.models.linear import LinearEquation
from spdecore.stepping.mesh import Mesh


class LinearPart(Protocol):
    """See `Stream`."""

    growth: float

    def take(self, count: int) -> Array:
        """The classes at the next `count` steps, as [step, sample, class], in an array that may be changed."""

    def absorb(self, additions: Array, coefficients: Array) -> None:
        """Take over the additions to classes that grow."""


class HeldPart:
    """A linear part that is already there whole, as [step, sample, class]."""

    growth = 0.0

    def __init__(self, classes: Array) -> None:
        self._left = classes

    def take(self, count: int) -> Array:
        taken, self._left = self._left[:count], self._left[count:]
        return taken.copy()

    def absorb(self, additions: Array, coefficients: Array) -> None:
        """It cannot."""


def linear_problem(linear: HeatEquation | LinearEquation, grid: Grid, scheme: Scheme, initial: Initial) -> Problem:
    """The linear equation on a grid. If it has no point values, its exact sample is that of the grid's own modes."""
    if scheme == Exact() and not linear._has_values(averages=False):
        scheme = MethodOfLines("spectral", "exact")
    domain_of = heat_domain if isinstance(linear, HeatEquation) else Domain
    return Problem.checked(domain_of, linear, grid, scheme, "zero" if initial is None else initial)


def linear_part(
    linear: HeatEquation | LinearEquation, mesh: Mesh, scheme: Scheme, initial: Initial, seeds: Sequence[int]
) -> tuple[LinearPart, Array]:
    """O for each seed, and the classes that it leaves out of the start: those that would grow without a check."""
    if start_kind(initial, "zero") == "profile" and not callable(initial):
        initial = mesh.profile(linear._box, initial)
    # The law of a step is all that a stream needs.
    problem = linear_problem(linear, Grid(mesh.cells, 1, mesh.step, observe=mesh.grid.observe), scheme, initial)
    law, lattice = problem.law, problem.domain.lattice
    left_out = np.zeros(len(lattice))
    if not isinstance(law, AutoregressiveLaw):
        _check_size(mesh)
        problem = linear_problem(linear, Grid(mesh.cells, mesh.steps, mesh.grid.T), scheme, initial)
        return HeldPart(np.stack([lattice.analyze(problem.sample(Run(seed)).values) for seed in seeds], 1)), left_out
    mean = law.mean
    if mean is not None:
        grows = mean.rates < 0
        left_out = (mean.weights * grows).sum(axis=1)
        mean = Decay(mean.weights * ~grows, np.maximum(mean.rates, 0.0), mean.negative)
    return Stream(law, mean, [stream(seed) for seed in seeds]), left_out


def _check_size(mesh: Mesh) -> None:
    """Fractional noise remembers all of its past, so O is held whole, and must keep to the limit on a field."""
    if (size := (mesh.cells + 1) * (mesh.steps + 1)) > MAX_VALUES:
        raise LimitError(
            f"With refine = {mesh.refine:,} and substeps = {mesh.substeps:,} the linear part has {size:,} values, "
            f"above the limit of {MAX_VALUES:,}. Lower those, or T, or use a gentler reaction."
        )
