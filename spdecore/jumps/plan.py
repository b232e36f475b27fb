"""Choosing the cheapest lattice for each pass, and counting the work before any is done.

Work is counted in evaluations of the kernel.
"""

import math
from dataclasses import dataclass

from spdecore.core.grid import Grid
from spdecore.jumps.lattice import Lattice
from spdecore.models.levy_heat import LevyHeatEquation

#: The cost of a multiply-add in a matrix product, of one in a matrix-vector product, and of a turn of a Python loop
#: over slabs and over jumps.
_PRODUCT, _STREAMED, _SLAB, _JUMP = 0.02, 0.1, 20_000, 600
#: Bounds on memory: nodes on an axis, and node values kept for all slabs.
_MOST_NODES, _MOST_KEPT = 1500, 10_000_000


@dataclass(frozen=True)
class Pass:
    """A lattice, and the work of a pass with it."""

    lattice: Lattice
    work: float


def first_pass(model: LevyHeatEquation, T: float, jumps: float) -> Pass:
    """The pass that finds Y at the jumps."""

    def option(count: int) -> Pass:
        lattice = Lattice(model.region, model.dim, T / count, count)
        direct = model.dim * jumps**2 * min(0.5, 1.5 / count)
        return Pass(lattice, direct + _JUMP * jumps + _carrying(lattice, 2 * jumps))

    return min(map(option, _ladder(int(jumps))), key=lambda choice: choice.work)


def grid_pass(model: LevyHeatEquation, grid: Grid, jumps: float) -> Pass:
    """The pass that finds Y on the grid. Each slab is a whole number of time steps."""
    dim, points = model.dim, grid.M + 1

    def option(count: int) -> Pass:
        steps = -(-grid.N // count)
        lattice = Lattice(model.region, dim, steps * grid.dt, -(-grid.N // steps))
        work = jumps * min(grid.N / 2 + 0.5, 1.5 * steps + 0.5) * _spreading(points, dim)
        if lattice.count > 2:
            nodes = lattice.inner
            work += _carrying(lattice, jumps) if lattice.count * nodes**dim <= _MOST_KEPT else math.inf
            work += steps * (points * nodes + _SLAB / 4)
            work += _PRODUCT * grid.N * points * nodes * (1 if dim == 1 else nodes + points)
        return Pass(lattice, work)

    return min(map(option, _ladder(grid.N)), key=lambda choice: choice.work)


def total_work(model: LevyHeatEquation, grid: Grid, jumps: float) -> float:
    """The work of a whole sample. A user's kernel meets every pair."""
    if model.kernel is not None:
        return jumps * (grid.size * (grid.M + 1.0) ** (model.dim - 1) + jumps * callable(model.sigma)) / 2
    first = first_pass(model, grid.T, jumps).work if callable(model.sigma) else 0.0
    return first + grid_pass(model, grid, jumps).work


def _ladder(most: int) -> list[int]:
    """1, then numbers of slabs from 3 to `most`, each about √2 times the last."""
    return [1, *(min(most, round(3 * 2 ** (i / 2))) for i in range(2 * most.bit_length() - 1) if most > 2)]


def _spreading(points: int, dim: int) -> float:
    """The work of adding one jump to `points` points on each axis."""
    return dim * points + _PRODUCT * float(points) ** dim


def _carrying(lattice: Lattice, exchanges: float) -> float:
    """The work of moving the heat through every slab, with `exchanges` jumps put on it or read from it."""
    if lattice.count <= 2:
        return 0.0
    if (nodes := lattice.inner + 2 * lattice.outer) > _MOST_NODES:
        return math.inf
    flow = _STREAMED * nodes**2 if lattice.dim == 1 else 2 * _PRODUCT * nodes**3
    return 2 * nodes**2 + lattice.count * (_SLAB + flow) + exchanges * _spreading(lattice.inner, lattice.dim)
