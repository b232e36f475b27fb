"""The mesh and the step that `Splitting` takes when it is not told."""

import math
from dataclasses import dataclass

from spdecore.core.cache import cached
from spdecore.core.grid import Grid
from spdecore.models.heat import HeatEquation
from spdecore.models.reaction import ReactionDiffusionEquation
from spdecore.stepping.mesh import Mesh
from spdecore.stepping.moments import scheme_log_moment, true_log_moment
from spdecore.stepping.splitting import Splitting

#: h·|f′| is kept below the first for a typical value of the field, and below the second for any.
_TYPICAL_STEP, _LARGEST_STEP = 0.03, 0.5
#: A front has the width √(θ₂/|f′|), and gets so many cells, within these bounds on the whole mesh.
_CELLS_A_FRONT, _FEWEST_CELLS, _MOST_CELLS = 4, 32, 1024
#: Under multiplicative noise θ₂h/δ² is kept near this. A finer mesh with the same step would make the bias worse.
_MESH_RATIO = 0.25
#: The mesh is refined until E X² is off by at most this share, or until it would take more steps than this.
_SMALL_BIAS, _MOST_STEPS = 0.02, 500_000
#: The bias is computed up to this many cells.
MOST_CELLS_FOR_BIAS = 2048


@dataclass(frozen=True)
class Stiffness:
    """|f′| over the values that a field visits: its root mean square, and its `largest`."""

    typical: float
    largest: float

    @property
    def longest_step(self) -> float:
        """The longest step that resolves it."""
        return 1 / max(self.typical / _TYPICAL_STEP, self.largest / _LARGEST_STEP, 1e-300)


def default_mesh(model: ReactionDiffusionEquation, grid: Grid, scheme: Splitting, stiffness: Stiffness) -> Mesh:
    """Fill in what the scheme leaves open."""
    linear, cells = model.linear, 1.0
    if model.reaction is not None:
        cells = min(max(_CELLS_A_FRONT * math.sqrt(stiffness.typical / linear.theta2), _FEWEST_CELLS), _MOST_CELLS)
    refine, substeps = _whole(cells / grid.M), _whole(grid.dt / stiffness.longest_step)
    if model.noise == "additive":
        # Powers of two, so that a small move of a parameter seldom changes the mesh, and with it the noise.
        return Mesh(grid, scheme.refine or _power_of_two(refine), scheme.substeps or _power_of_two(substeps))
    if scheme.substeps is not None:
        cells = math.sqrt(_MESH_RATIO * scheme.substeps / (linear.theta2 * grid.dt))
        return Mesh(grid, max(1, round(min(cells, _MOST_CELLS) / grid.M)), scheme.substeps)

    def mesh_at(refine: int) -> Mesh:
        return Mesh(grid, refine, max(substeps, _whole(linear.theta2 * grid.dt * (refine * grid.M) ** 2 / _MESH_RATIO)))

    mesh = mesh_at(scheme.refine or refine)
    while scheme.refine is None and abs(moment_bias(linear, mesh) or 0.0) > _SMALL_BIAS:
        finer = mesh_at(math.ceil(1.4 * mesh.refine))
        if finer.steps > max(_MOST_STEPS, mesh.steps) or finer.cells > _MOST_CELLS:
            break
        mesh = finer
    return mesh


def moment_bias(linear: HeatEquation, mesh: Mesh) -> float | None:
    """The splitting's E X² over the true one, less 1, for the Anderson model. None if the mesh is too large to tell."""
    return None if mesh.cells > MOST_CELLS_FOR_BIAS else _bias(linear.sigma2, linear.theta2, mesh)


@cached
def _bias(sigma2: float, theta2: float, mesh: Mesh) -> float:
    excess = scheme_log_moment(sigma2, theta2, mesh) - true_log_moment(sigma2, theta2, mesh.grid.T)
    return math.expm1(min(excess, 100.0))


def _whole(number: float) -> int:
    return max(1, math.ceil(min(number, 1e30) * (1 - 1e-12)))


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()
