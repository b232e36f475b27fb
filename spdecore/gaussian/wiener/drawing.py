"""Drawing a Wiener path together with the true solution that it drives.

Over a step h each mode has the increment Δβ of its Brownian motion, and the response ε = ∫ e^(−λ(h − s)) dβ of its
solution. With φ(z) = (1 − e^(−z))/z they are jointly normal:

    Var Δβ = h,    Cov(ε, Δβ) = h·φ(λh),    Var ε = h·φ(2λh).

The modes of a class are of three kinds. The first is *held*: the path keeps both of its series, so that a scheme can
be driven by them. Other *slow* ones need a recursion each. All the *fast* ones together add one pair of correlated
normals to the solution and to the cells. Tables are [class, mode], and series are [step, class].
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from spdecore.core.arrays import Array, blocks
from spdecore.core.axis import Axis
from spdecore.core.errors import ParameterError
from spdecore.core.lattice import Lattice
from spdecore.core.parallel import run_all
from spdecore.core.path import WienerPath, held_modes
from spdecore.core.recurrence import recur
from spdecore.core.run import Run, stage
from spdecore.core.seeds import stream
from spdecore.core.settings import as_json
from spdecore.core.sites import field_on
from spdecore.gaussian.class_sums import Progressions
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.domains.box import Domain
from spdecore.gaussian.modal_terms import head_of, last_slow_mode
from spdecore.gaussian.problem import Problem
from spdecore.gaussian.steppings import Stepper
from spdecore.models.on_box import BoxModel

# The streams of a path.
_HELD, _FAST, _SLOW = range(3)


def check_covered(problem: Problem, what: str) -> None:
    """Refuse what the theory of one path leaves out."""
    model, needs = problem.domain.model, None
    if model._dim != 1:
        needs = "one space dimension"
    elif any(model._tilt):
        needs = "theta1 = 0"
    elif model._hurst != 0.5:
        needs = "noise that is white in time, with hurst = 0.5"
    elif problem.grid._centred:
        needs = 'point values, with observe="points"'
    elif problem.start.stationary:
        needs = 'a start at "zero" or from a profile, since a stationary start belongs to no path'
    if needs is not None:
        raise ParameterError(f"{what} needs {needs}.")
    if not model._has_values(averages=False):
        raise ParameterError(
            f"{what} needs a solution with point values, and this one has none: q/λ must fall faster than 1/|k|. "
            "Use a smoother noise, or an operator of higher order."
        )


def draw_path(problem: Problem, run: Run) -> WienerPath:
    """The path of an equation under `Exact`."""
    domain, grid = problem.domain, problem.grid
    mean = problem.law.mean  # which also refuses a growth that would overflow
    classes = _Classes(domain)
    count, h = classes.numbers.size, grid.dt
    rates, noise = (of(domain.lattice.axis.step * classes.numbers) for of in (domain.model._rate, domain.model._noise))
    others = _OtherModes.of(domain, classes)

    brownian, cells = np.empty((grid.N, count)), np.empty((grid.N, count))
    modes, nodes = np.zeros((grid.N + 1, count)), np.zeros((grid.N + 1, count))
    stretches, z = blocks(grid.N, count), rates * h
    # ε is its regression on Δβ, and a residual. The residual's variance cancels for a small z, so a series stands in.
    slope = exprel(-z)
    residual = np.where(np.abs(z) < 1e-3, z**2 * np.exp(-np.minimum(z, 1.0)) / 12, exprel(-2 * z) - slope**2)

    def draw(number: int) -> None:
        steps, later = stretches[number], slice(stretches[number].start + 1, stretches[number].stop + 1)
        shape = (2, steps.stop - steps.start, count)
        first, second = stream(run.seed, _HELD, number).standard_normal(shape)
        np.multiply(first, math.sqrt(h), out=brownian[steps])
        modes[later] = first * (np.sqrt(noise * h) * slope) + second * np.sqrt(noise * h * residual)
        cells[steps] = brownian[steps] * (np.sqrt(noise) * classes.in_cells)
        first, second = stream(run.seed, _FAST, number).standard_normal(shape)
        np.multiply(first, others.fast_in_nodes, out=nodes[later])
        cells[steps] += first * others.fast_in_cells + second * others.rest_in_cells

    run_all(draw, range(len(stretches)), run.workers, stage(run.progress, 0.0, 0.5))
    recur(np.exp(-z), modes)
    others.add_slow(nodes, cells, run)
    nodes += modes * classes.at_nodes

    lattice = domain.lattice
    if mean is not None:
        nodes[:, : len(lattice)] += mean.remaining(grid.N + 1).T
    values, increments = np.empty((grid.N + 1, grid.M + 1)), np.empty((grid.N, grid.M))

    def synthesize(rows: slice) -> None:
        values[rows] = lattice.field_of(nodes[rows, : len(lattice)])
        if rows.start < grid.N:
            increments[rows] = classes.cell_lattice.field_of(cells[rows, classes.of_cells])

    run_all(synthesize, blocks(grid.N + 1, count), run.workers, stage(run.progress, 0.9, 1.0))
    meta = run.meta(problem.model, problem.scheme, problem.start.kind) | {"path": as_json(grid)}
    solution = field_on(lattice, grid.t, values, meta)
    held = held_modes(lattice.axis.ends, grid.M)
    kept_cells = increments if _has_increments(domain.model) else None
    return WienerPath(grid, solution, kept_cells, brownian[:, :held], modes[:, :held], problem.start)


def node_gains(axis: Axis) -> Array:
    """The coefficient that each class gets from its first mode at 1. The shortest wave has twice the norm on nodes."""
    return np.where(2 * axis.numbers == axis.period, math.sqrt(2), 1.0)


def _has_increments(model: BoxModel) -> bool:
    law = model._power_law
    return law.order - law.decay < 1


class _Classes:
    """The classes of the nodes, and last any that only the cells have: a sine that vanishes at every node.

    Attributes:
        numbers: The first mode of each.
        at_nodes: What that mode adds to the class at the nodes.
        in_cells: What it adds to the class of the integrals over the cells.
        of_cells: The place among these of each class of `cell_lattice`.
    """

    def __init__(self, domain: Domain) -> None:
        axis = domain.lattice.axis
        self.cell_lattice = Lattice(domain.lattice.box, axis.M, centred=True)
        of_cells = self.cell_lattice.axis
        places, shared = axis.places(of_cells.numbers, of_cells.sine), axis.holds(of_cells.numbers, of_cells.sine)
        self.of_cells = np.where(shared, places, len(axis))
        self.numbers = np.append(axis.numbers, of_cells.numbers[~shared])
        self.at_nodes = np.append(node_gains(axis), np.zeros(self.numbers.size - len(axis)))
        self.in_cells = np.zeros(self.numbers.size)
        self.in_cells[self.of_cells] = axis.spacing * np.sinc(of_cells.numbers / axis.period) * node_gains(of_cells)


@dataclass(frozen=True, eq=False)
class _OtherModes:
    """What the modes after each class's first add, for one standard normal.

    Attributes:
        decays: For each slow mode, the factor e^(−λh) of a step.
        slow_in_nodes: Its response.
        slow_in_cells: The part of its cells' noise that goes with that response.
        fast_in_nodes: For each class, the response of all fast modes.
        fast_in_cells: The part of their cells' noise that goes with it.
        rest_in_cells: The part of the cells' noise that goes with no response.
    """

    decays: Array
    slow_in_nodes: Array
    slow_in_cells: Array
    fast_in_nodes: Array
    fast_in_cells: Array
    rest_in_cells: Array

    @classmethod
    def of(cls, domain: Domain, classes: _Classes) -> "_OtherModes":
        """Sum over them."""
        model, lattice, h = domain.model, domain.lattice, domain.grid.dt
        axis, first = lattice.axis, classes.numbers[:, None]
        progressions = Progressions(classes.numbers, axis.period)
        head, end = head_of(model, lattice, progressions, last_slow_mode(model, lattice, Stepper.exact(h), None), None)

        def moments(numbers: Array) -> tuple[Array, Array, Array]:
            """Var ε, Cov(ε, Δβ) over the mode's number, and Var Δβ over its square, all times q."""
            z, variance = h * model._rate(axis.step * numbers), h * model._noise(axis.step * numbers)
            return variance * exprel(-2 * z), variance * exprel(-z) / numbers, variance / numbers**2

        # Beside what the nodes see of alias number ν, the cells see `reach`/ν. So the two sides of a class have
        # opposite signs, and those of a class that is its own mirror image cancel.
        reach = axis.spacing * axis.period * np.sin(math.pi * classes.numbers / axis.period) / math.pi
        in_nodes, in_cells = classes.at_nodes > 0, classes.in_cells != 0
        numbers = np.maximum(head.numbers, 1)
        weights = head.weights * (head.numbers > first)
        responses, crosses, noises = (weights * each for each in moments(numbers))
        crosses *= head.sides * (reach * in_nodes * in_cells)[:, None]
        z = h * model._rate(axis.step * numbers)
        slow = (z <= FORGOTTEN) & (responses > 0) & in_nodes[:, None]

        tail = progressions.tail(end, None)
        response = ((responses * ~slow).sum(axis=1) + np.maximum(tail.sums(lambda n: moments(n)[0]), 0)) * in_nodes
        cross = (crosses * ~slow).sum(axis=1) + reach * in_nodes * in_cells * tail.differences(lambda n: moments(n)[1])
        noise = reach**2 * (noises.sum(axis=1) + tail.sums(lambda n: moments(n)[2]))

        slow_in_nodes, fast_in_nodes = np.sqrt(responses * slow), np.sqrt(response)
        slow_in_cells, fast_in_cells = _ratio(crosses, slow_in_nodes), _ratio(cross, fast_in_nodes)
        rest = np.sqrt(np.maximum(noise - (slow_in_cells**2).sum(axis=1) - fast_in_cells**2, 0.0))
        used = slow.any(axis=0)
        return cls(
            np.exp(-z[:, used]), slow_in_nodes[:, used], slow_in_cells[:, used], fast_in_nodes, fast_in_cells, rest
        )

    def add_slow(self, nodes: Array, cells: Array, run: Run) -> None:
        """Add the slow modes to the classes of the solution and of the cells, a few columns of them at a time."""
        steps, columns = len(cells), self.decays.shape[1]
        for done, part in enumerate(groups := blocks(columns, max(cells.size // 4, 1))):
            active = np.flatnonzero(self.slow_in_nodes[:, part].any(axis=1))
            rows = slice(active[0], active[-1] + 1)
            decays, in_nodes, in_cells = (
                each[rows, part].T for each in (self.decays, self.slow_in_nodes, self.slow_in_cells)
            )
            series = stream(run.seed, _SLOW, done).standard_normal((steps, *decays.shape))
            cells[:, rows] += np.einsum("imc,mc->ic", series, in_cells)
            recur(np.ascontiguousarray(decays), series)
            nodes[1:, rows] += np.einsum("imc,mc->ic", series, in_nodes)
            run.progress(0.5 + 0.4 * (done + 1) / len(groups))


def _ratio(top: Array, bottom: Array) -> Array:
    ratio = np.zeros(top.shape)
    np.divide(top, bottom, out=ratio, where=bottom > 0)
    return ratio
