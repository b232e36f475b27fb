"""A scheme's strong and weak error at the last time, with no Monte Carlo.

On one path, the truth and a scheme are both linear in each mode's Brownian motion. So the mean square of their
difference is a sum over the modes of Var(truth) − 2·Cov(truth, scheme) + Var(scheme), and each of those is a geometric
sum over the steps. A mode that the scheme drops adds its whole variance.
"""

import dataclasses
import math

import numpy as np
from scipy.special import exprel

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.class_sums import Progressions
from spdecore.gaussian.classes import Law
from spdecore.gaussian.coupling import Intake, OnMesh, OnModes
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.modal_terms import smooth_from, stretch_sums
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.steppings import Step
from spdecore.gaussian.wiener.drawing import check_covered, node_gains
from spdecore.models.on_box import BoxModel
from spdecore.simulation import gaussian_problem


def strong_error(model: Model, grid: Grid, scheme: Scheme, initial: Initial = None) -> float:
    """The root mean square of scheme minus truth at the time T, when one Wiener path drives both.

    The mean is over all paths, and over the grid's distinct nodes with equal weights. For `"elements"` it is the error
    with true hat functions, which a sample on a path nears as the path is refined.

    Args:
        model: A linear equation in one dimension with point values, θ₁ = 0 and noise that is white in time.
        grid: The times and positions.
        scheme: Any scheme that runs on a path.
        initial: "zero", which is the default for every model here, or a profile.

    Returns:
        The error.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=16, N=1, T=0.25)
        >>> coarse, fine = (sc.strong_error(model, grid, sc.Galerkin(10**6, substeps=n)) for n in (256, 4096))
        >>> round(coarse / fine, 1)  # 16 times the steps halve it: the order is ¼
        2.0
    """
    problem = _checked(model, grid, scheme, initial, "The strong error")
    domain = problem.domain
    coupling, lattice = problem.scheme._coupling(domain, problem.start), domain.lattice
    with np.errstate(over="ignore", invalid="ignore"):
        if isinstance(coupling, OnModes):
            errors = _errors_on_modes(domain.model, lattice, coupling, grid)
        else:
            places, factors = lattice.axis.fold(coupling.lattice.axis)
            errors = (_errors_on_mesh(domain.model, coupling, grid)[places] * (factors != 0)).sum(axis=1)
        total = float(errors @ lattice.site_averages()[1])
        if problem.start.profile is not None:
            total += float(np.mean((_last_mean(problem) - _last_mean(_truth(problem))) ** 2))
    return math.sqrt(max(_finite(total, grid), 0.0))


def weak_error(model: Model, grid: Grid, scheme: Scheme, initial: Initial = None) -> float:
    """Scheme minus truth in E X(T)², averaged over the grid's distinct nodes. It needs no path, and has a sign.

    Args:
        model: As for `strong_error`.
        grid: The times and positions.
        scheme: Any scheme of a linear equation.
        initial: "zero", which is the default for every model here, or a profile.

    Returns:
        The error.

    Examples:
        >>> import spdecore as sc
        >>> model, grid = sc.HeatEquation(), sc.Grid(M=16, N=1, T=0.25)
        >>> coarse, fine = (sc.weak_error(model, grid, sc.Galerkin(10**6, substeps=n)) for n in (256, 4096))
        >>> coarse < 0, round(coarse / fine)  # twice the strong order
        (True, 4)
    """
    problem = _checked(model, grid, scheme, initial, "The weak error")
    squares = problem.domain.lattice.site_averages()[1]

    def second_moment(each: Problem) -> float:
        return float(each.law.last_variances() @ squares + np.mean(_last_mean(each) ** 2))

    return _finite(second_moment(problem) - second_moment(_truth(problem)), grid)


def _checked(model: Model, grid: Grid, scheme: Scheme, initial: Initial, what: str) -> Problem:
    problem = gaussian_problem(model, grid, scheme, "zero" if initial is None else initial)
    check_covered(problem, what)
    return problem


def _truth(problem: Problem) -> Problem:
    """Only the last time matters, and the true solution reaches it in one step."""
    return dataclasses.replace(problem, scheme=Exact(), grid=dataclasses.replace(problem.grid, N=1))


def _last_mean(problem: Problem) -> Array:
    """The mean at the last time, at the distinct nodes."""
    if problem.start.profile is None:
        return np.zeros(1)
    law: Law = problem.law
    lattice = problem.domain.lattice
    left = None if law.mean is None else law.mean.after(law.N)
    classes = np.zeros(len(lattice)) if left is None else left.weights.sum(axis=1)
    return lattice.field_of(classes[None])[0, lattice.axis.distinct]


def _errors_on_modes(model: BoxModel, lattice: Lattice, coupling: OnModes, grid: Grid) -> Array:
    """The mean squared error of each class."""
    if coupling.kept is None:
        return np.zeros(len(lattice))
    errors = stretch_sums(model, lattice, lambda k: model._variance(k, grid.T), coupling.kept, None)
    if coupling.intake is Intake.RESPONSE:
        return errors
    stepper, steps = coupling.stepper, grid.N * coupling.stepper.substeps

    def of_kept_modes(k: Array) -> Array:
        rates = model._rate(k)
        step = stepper.step(rates)
        apart = _own_variance(step, stepper.h, steps) - 2 * _covariance(step, rates, stepper.h, steps)
        return model._variance(k, grid.T) + model._noise(k) * apart

    return errors + stretch_sums(model, lattice, of_kept_modes, -1, coupling.kept)


def _errors_on_mesh(model: BoxModel, coupling: OnMesh, grid: Grid) -> Array:
    """The mean squared error of each class of the mesh."""
    lattice, stepper = coupling.lattice, coupling.stepper
    axis, k, steps = lattice.axis, lattice.wave_numbers, grid.N * stepper.substeps
    gains, of_first = node_gains(axis), model._variance(k, grid.T)
    of_aliases = stretch_sums(model, lattice, lambda k: model._variance(k, grid.T), axis.period // 2, None)
    if coupling.intake is Intake.RESPONSE:
        return np.asarray((gains - 1) ** 2 * of_first + of_aliases)
    step = stepper.step(coupling.rates)
    if coupling.intake is Intake.BROWNIAN:
        shared = gains * np.sqrt(model._noise(k) * coupling.noise) * _covariance(step, model._rate(k), stepper.h, steps)
    else:
        shared = coupling.noise * _white_covariance(model, coupling, step, steps)
    own = coupling.noise * _own_variance(step, stepper.h, steps)
    return np.asarray(gains**2 * of_first - 2 * shared + own + of_aliases)


def _white_covariance(model: BoxModel, coupling: OnMesh, step: Step, steps: int) -> Array:
    """A mesh takes in every alias of a class with its white noise, each by the factor sinc(kδ/2) or its square."""
    axis, h = coupling.lattice.axis, coupling.stepper.h
    column = Step(step.rates[:, None], step.b[:, None], None if step.negative is None else step.negative[:, None])
    progressions, begin = Progressions(axis.numbers, axis.period), smooth_from(model, coupling.lattice)
    scaled_sines = np.sin(math.pi * axis.numbers / axis.period)[:, None] * axis.period / math.pi

    def sinc_sizes(numbers: Array) -> Array:
        return np.where(numbers > 0, scaled_sines / np.maximum(numbers, 1), 1.0)

    def sums(numbers: Array, weights: Array) -> Array:
        rates = model._rate(axis.step * numbers)
        # A mode that forgets within a step shares the last step's noise only.
        slow = (rates * h <= FORGOTTEN).any(axis=0)
        remembering = (weights[:, slow] * _covariance(column, rates[:, slow], h, steps)).sum(axis=1)
        return np.asarray(remembering + step.b * (weights[:, ~slow] / rates[:, ~slow]).sum(axis=1))

    if coupling.intake is Intake.CELLS:
        modes = progressions.alternating(begin)
        return sums(modes.numbers, modes.weights * sinc_sizes(modes.numbers))
    return np.asarray(
        sum(sums(part.numbers, part.weights * sinc_sizes(part.numbers) ** 2) for part in progressions.faded(begin))
    )


def _own_variance(step: Step, h: float, steps: int) -> Array:
    """Of a stepped mode with q = 1: b²h (1 + a² + a⁴ + …)."""
    return step.b**2 * h * _geometric_sum(2 * step.rates, None, steps)


def _covariance(step: Step, rates: Array, h: float, steps: int) -> Array:
    """Between a stepped mode and a true one of the rate λ on the same Brownian motion, with q = 1."""
    z = rates * h
    return np.asarray(step.b * h * exprel(-z) * _geometric_sum(step.rates + z, step.negative, steps))


def _geometric_sum(rates: Array, negative: np.ndarray | None, count: int) -> Array:
    """1 + r + … + r^(count − 1), for r = ±e^(−rates)."""
    sums: Array = count * exprel(-count * rates) / exprel(-rates)
    if negative is None or not negative.any():
        return sums
    return np.where(negative, (1 - (-1) ** count * np.exp(-count * rates)) / (1 + np.exp(-rates)), sums)


def _finite(error: float, grid: Grid) -> float:
    if not math.isfinite(error):
        raise LimitError(f"The error overflows by T = {grid.T:g}, as modes grow. Use a smaller T.")
    return error
