"""The mesh and the step that `Splitting` takes for a reaction-diffusion equation when it is not told.

The longest step depends on the equation and the mesh, and on the start only if that is stiffer than what follows. It
is then shortened to divide the grid's Δ.
"""

import bisect
import math

import numpy as np

from spdecore.core.cache import cached
from spdecore.core.errors import ParameterError
from spdecore.core.grid import Grid
from spdecore.models.reaction import ReactionDiffusionEquation, UnitHeat, unit_heat
from spdecore.models.symbols import PROBES
from spdecore.stepping.mesh import Mesh
from spdecore.stepping.moments import scheme_log_moment, true_log_moment
from spdecore.stepping.splitting import Splitting
from spdecore.stepping.stiffness import Stiffness, reaction_rate, stiffness_of

#: The step times the reaction's rate is kept below these, for a typical value of the field and for any.
_TYPICAL_STEP, _LARGEST_STEP = 0.06, 0.5
#: The first, for a conserved reaction. Its fastest modes only follow the slow motion of the walls.
_TYPICAL_CONSERVED_STEP = 0.2
#: In one and in two dimensions: the cells for the width of a front, and the bounds on the cells along an axis.
_CELLS_A_FRONT, _FEWEST_CELLS, _MOST_CELLS = {1: 3, 2: 1}, 32, {1: 1024, 2: 256}
#: Under multiplicative noise θ₂h/δ² is at most this. A finer mesh with the same step would make the bias worse.
_MESH_RATIO = 0.25
#: The mesh and the step are refined until E X² is off by at most this share, or until there are so many steps.
SMALL_BIAS, _MOST_STEPS = 0.02, 500_000
#: The bias is computed up to this many cells.
MOST_CELLS_FOR_BIAS = 2048


def default_mesh(model: ReactionDiffusionEquation, grid: Grid, scheme: Splitting, start: tuple[float, float]) -> Mesh:
    """Fill in what the scheme leaves open, for a start whose values lie between two levels."""
    if model.noise == "multiplicative" and scheme.substeps is not None and scheme.refine is None:
        cells = math.sqrt(_MESH_RATIO * scheme.substeps / (_heat(model).theta2 * grid.dt))
        return Mesh(grid, max(1, round(min(cells, _MOST_CELLS[1]) / grid.M)), scheme.substeps)
    refine = scheme.refine or _refine(model, grid, start)
    Mesh(grid, refine, 1).check_work(model._dim)
    mesh = Mesh(grid, refine, scheme.substeps or whole(grid.dt / _longest_step(model, Mesh(grid, refine, 1), start)))
    if model.noise == "multiplicative" and scheme.substeps is None:
        return _with_small_bias(_heat(model), mesh, may_refine=scheme.refine is None)
    return mesh


def check_growth_is_resolved(model: ReactionDiffusionEquation, mesh: Mesh) -> None:
    """The reaction acts on the mesh's modes only, so nothing would hold back a shorter wave that grows."""
    needed = _last_growing(model) * model.linear._box.length / math.pi
    if model.reaction is not None and needed >= mesh.cells:
        raise ParameterError(
            f"A mesh of {mesh.cells:,} cells does not hold all the waves that grow. Use refine ≥ "
            f"{whole(2 * needed / mesh.grid.M):,}, or a larger M."
        )


def _refine(model: ReactionDiffusionEquation, grid: Grid, start: tuple[float, float]) -> int:
    """Enough cells for the fronts. Where the mesh changes the physics, it is the user's own grid."""
    linear = model.linear
    if model.reaction is None or not linear._has_values(averages=False):
        return 1
    box, law = linear._box, linear._power_law
    slope = _stiffness(model, Mesh(Grid(_FEWEST_CELLS, 1), 1, 1), start, renormalised=False).typical
    # In a front the highest derivative balances the reaction.
    order = law.order - 2 * model.conserved
    front = float(np.float64(slope / law.stiffness) ** (1 / order)) if order >= 0.5 else 0.0
    cells = max(_CELLS_A_FRONT[box.dim] * box.length * max(front, _last_growing(model)), _FEWEST_CELLS)
    # A power of two, so that a small move of a parameter seldom changes the mesh, and with it the noise.
    return 1 << (whole(min(cells, _MOST_CELLS[box.dim]) / grid.M) - 1).bit_length()


def _longest_step(model: ReactionDiffusionEquation, mesh: Mesh, start: tuple[float, float]) -> float:
    stiffness, lattice = _stiffness(model, mesh, start), mesh.lattice(model.linear._box)
    typical = reaction_rate(model, lattice, stiffness.typical) / (
        _TYPICAL_CONSERVED_STEP if model.conserved else _TYPICAL_STEP
    )
    largest = reaction_rate(model, lattice, stiffness.largest) / _LARGEST_STEP
    # Rounded down to a power of √2, for the same reason.
    return float(2 ** (-math.ceil(2 * math.log2(max(typical, largest, 1e-100))) / 2))


def _stiffness(
    model: ReactionDiffusionEquation, mesh: Mesh, start: tuple[float, float], renormalised: bool = True
) -> Stiffness:
    if not renormalised and model.renormalise is not None:
        model = ReactionDiffusionEquation(model.linear, model.reaction, conserved=model.conserved)
    return stiffness_of(model, mesh.lattice(model.linear._box), start)


def _last_growing(model: ReactionDiffusionEquation) -> float:
    """A wave number just past all at which the linear part grows, or 0."""
    if not model.linear._smooth_beyond:
        return 0.0
    k = model.linear._box._lowest * PROBES
    growing = np.flatnonzero(model.linear._rate(k[:-1]) < 0)
    return float(k[growing[-1] + 1]) if growing.size else 0.0


def _heat(model: ReactionDiffusionEquation) -> UnitHeat:
    return unit_heat(model.linear, "Multiplicative noise")


def _with_small_bias(heat: UnitHeat, mesh: Mesh, may_refine: bool) -> Mesh:
    """A long step makes E X² too high, and a wide mesh too low. So shorten the one, and then refine the other."""
    grid, fewest = mesh.grid, mesh.substeps
    most = max(_MOST_STEPS // grid.N, 1)

    def substeps_at(refine: int) -> int:
        return max(fewest, whole(heat.theta2 * grid.dt * (refine * grid.M) ** 2 / _MESH_RATIO))

    def bias(refine: int, substeps: int) -> float:
        return moment_bias(heat, Mesh(grid, refine, substeps)) or 0.0

    def mesh_at(refine: int) -> Mesh:
        too_few = enough = substeps_at(refine)
        while bias(refine, enough) > SMALL_BIAS and enough < most:
            too_few, enough = enough, min(2 * enough, most)
        least = bisect.bisect_left(range(enough), True, lo=too_few, key=lambda n: bias(refine, n) <= SMALL_BIAS)
        return Mesh(grid, refine, least)

    mesh = mesh_at(mesh.refine)
    while may_refine and bias(mesh.refine, mesh.substeps) < -SMALL_BIAS:
        finer = math.ceil(1.4 * mesh.refine)
        if substeps_at(finer) > max(most, mesh.substeps) or finer * grid.M > MOST_CELLS_FOR_BIAS:
            break
        mesh = mesh_at(finer)
    return mesh


def moment_bias(heat: UnitHeat, mesh: Mesh) -> float | None:
    """The splitting's E X² over the true one, less 1, for the Anderson model. None if the mesh is too large to tell."""
    return None if mesh.cells > MOST_CELLS_FOR_BIAS else _bias(heat.sigma2, heat.theta2, mesh)


@cached
def _bias(sigma2: float, theta2: float, mesh: Mesh) -> float:
    excess = scheme_log_moment(sigma2, theta2, mesh) - true_log_moment(sigma2, theta2, mesh.grid.T)
    return math.expm1(min(excess, 100.0))


def whole(number: float) -> int:
    """The least whole number, from 1 up, that is not below this one by more than rounding."""
    return max(1, math.ceil(min(number, 1e30) * (1 - 1e-12)))
