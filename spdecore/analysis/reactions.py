"""What is known exactly of a reaction-diffusion equation: its invariant law, and the Anderson model's second moment."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid
from scipy.linalg import eigh_tridiagonal

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.grid import Grid
from spdecore.core.settings import Scheme
from spdecore.models.reaction import ReactionDiffusionEquation, UnitHeat, reaction_of, unit_heat
from spdecore.stepping.defaults import MOST_CELLS_FOR_BIAS
from spdecore.stepping.job import mesh_of, splitting_of
from spdecore.stepping.moments import scheme_log_moment, true_log_moment

_LEVELS = 401
_LEAST_TOTAL, _TALLEST_SHARE = 1e-20, 0.15


@dataclass(frozen=True)
class SecondMoment:
    """The result of `second_moment`.

    Attributes:
        true: E X(T, x)² of the true solution. It is the same at every x.
        scheme: The same of the samples that `simulate` draws.
        refine: The `refine` that those use.
        substeps: Their `substeps`.
    """

    true: float
    scheme: float
    refine: int
    substeps: int

    @property
    def bias(self) -> float:
        """`scheme` over `true`, less 1."""
        return self.scheme / self.true - 1


def second_moment(model: ReactionDiffusionEquation, grid: Grid, scheme: Scheme | None = None) -> SecondMoment:
    """E X² of the parabolic Anderson model at the last time, true and as simulated, with no Monte Carlo.

    Args:
        model: Multiplicative noise with periodic ends and no reaction, started at 1.
        grid: The times and positions.
        scheme: A `Splitting`. By default, the one that `simulate` chooses.

    Returns:
        The `true` moment, that of the `scheme`, and its `bias`.

    Examples:
        >>> import spdecore as sc
        >>> linear = sc.HeatEquation(sigma2=1.0, theta2=0.1, boundary="periodic")
        >>> model = sc.ReactionDiffusionEquation(linear, noise="multiplicative")
        >>> moment = sc.second_moment(model, sc.Grid(M=32, N=120, T=0.3), sc.Splitting(refine=1, substeps=1))
        >>> round(moment.true, 5), round(moment.bias, 3)
        (2.35099, -0.028)
    """
    checks.instance("model", model, ReactionDiffusionEquation, "ReactionDiffusionEquation(HeatEquation())")
    splitting = splitting_of(model, scheme)
    if model.noise != "multiplicative" or not model.linear._box._ends.joined or model.reaction is not None:
        raise ParameterError(
            "The second moment is known only with noise='multiplicative', boundary='periodic' and no reaction, "
            f"not for {model!r}."
        )
    mesh = mesh_of(model, checks.instance("grid", grid, Grid, "Grid(M=10, N=100)"), splitting)
    if mesh.cells > MOST_CELLS_FOR_BIAS:
        raise LimitError(
            f"A mesh of {mesh.cells:,} cells is above the limit of {MOST_CELLS_FOR_BIAS:,}. Lower M or refine."
        )
    linear = unit_heat(model.linear, "The second moment")
    damping = 2 * linear.theta0 * grid.T
    logs = [damping + true_log_moment(linear.sigma2, linear.theta2, grid.T)]
    logs.append(damping + scheme_log_moment(linear.sigma2, linear.theta2, mesh))
    if not max(map(abs, logs)) < 700:
        raise LimitError(f"The second moment at T = {grid.T:g} is beyond double precision. Use a smaller T or sigma2.")
    return SecondMoment(math.exp(logs[0]), math.exp(logs[1]), mesh.refine, mesh.substeps)


def gibbs_density(model: ReactionDiffusionEquation, values: ArrayLike, x: ArrayLike = 0.5) -> Array:
    """The density that X(t, x) settles on as t grows, under additive noise.

    For f = −U′ the invariant law has the density exp(−(2/σ²) ∫U(X) dx) against that of the linear equation. Its
    marginals follow from the eigenfunctions of −σ²/(4θ₂) · d²/du² + 2U/σ², which are good to about 10⁻⁴.

    Args:
        model: The heat equation in one dimension with additive white noise and θ₁ = 0, and a reaction
            that holds the field back on both sides.
        values: Where to evaluate the density.
        x: The position. With several, the result is the mean of their densities.

    Returns:
        The density, in the shape of `values`.

    Examples:
        >>> import numpy as np, spdecore as sc
        >>> model = sc.ReactionDiffusionEquation(sc.HeatEquation(sigma2=1.0, theta2=0.05), reaction=(0, 4, 0, -4))
        >>> u = np.linspace(-3, 3, 601)
        >>> round(float(np.trapezoid(u**2 * sc.gibbs_density(model, u, x=0.5), u)), 3)
        0.695
    """
    checks.instance("model", model, ReactionDiffusionEquation, "ReactionDiffusionEquation(HeatEquation())")
    if model.noise != "additive" or model.conserved or model.renormalise is not None:
        raise ParameterError(f"The Gibbs law needs additive noise and a plain reaction, unlike {model!r}.")
    linear, box = unit_heat(model.linear, "The Gibbs law"), model.linear._box
    values, x = checks.array("values", values), checks.array("x", x, 0, box.length).reshape(-1, 1) / box.length
    if not x.size or (box._ends.held and (x * (1 - x)).min() == 0):
        raise ParameterError("x must hold a position, and none at an end that is held at zero.")
    levels, potential = _potential(model, linear)
    coupling = linear.sigma2 / (4 * linear.theta2 * (levels[1] - levels[0]) ** 2)
    energies, states = eigh_tridiagonal(potential + 2 * coupling, np.full(levels.size - 1, -coupling))
    energies -= energies[0]
    if box._ends.joined:
        densities = (states**2 @ np.exp(-energies))[None]
    else:
        end = states[levels.size // 2] if box._ends.held else states.sum(axis=0)
        densities = ((end * np.exp(-energies * x)) @ states.T) * ((end * np.exp(-energies * (1 - x))) @ states.T)
    densities = np.maximum(densities, 0.0)
    # The eigenvectors have the length 1, so a tiny total is rounding error. A tall peak spans too few levels.
    totals = densities.sum(axis=1)
    if not (totals.min() > _LEAST_TOTAL and (densities.max(axis=1) < _TALLEST_SHARE * totals).all()):
        raise LimitError(
            f"The Gibbs law is too narrow to compute at sigma2 = {linear.sigma2 * box.length:g} and "
            f"theta2 = {linear.theta2 * box.length**2:g}. "
            "Use a larger sigma2, a smaller theta2, or positions further from an end."
        )
    density = np.mean(densities / np.asarray(np.trapezoid(densities, levels))[:, None], axis=0)
    return np.asarray(np.interp(values, levels, density, left=0.0, right=0.0))


def _potential(model: ReactionDiffusionEquation, linear: UnitHeat) -> tuple[Array, Array]:
    """Values u about 0, out to where the field all but never goes, and 2U(u)/σ² there."""
    reaction = reaction_of(model)
    for reach in 1.2 ** np.arange(-80.0, 80.0):
        fine = np.linspace(-reach, reach, 8 * (_LEVELS - 1) + 1)
        with np.errstate(all="ignore"):
            potential = (
                -2 / linear.sigma2 * cumulative_trapezoid(reaction(fine) + linear.theta0 * fine, fine, initial=0)
            )
            potential -= potential.min()
            # A flat field must pay for going there, and so must a narrow spike, by the action of the way.
            action = np.sqrt(potential * 4 * linear.theta2 / linear.sigma2) * (fine[1] - fine[0])
        lowest = int(np.argmin(potential))
        if min(potential[0], potential[-1]) > 25 and min(action[:lowest].sum(), action[lowest:].sum()) > 20:
            return fine[::8], potential[::8]
    raise ParameterError("The reaction does not hold the field back on both sides, so there is no Gibbs law.")
