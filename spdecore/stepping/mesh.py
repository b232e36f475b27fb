"""The mesh and the step that a splitting works on, and how a run of steps can end early."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.lattice import Lattice
from spdecore.core.limits import MAX_SLOW_MODES
from spdecore.core.start import Initial, evaluate, resolve_start
from spdecore.gaussian.domains.box import interpolated

#: A field that passes this size has blown up.
MAX_HEIGHT = 1e150
#: Steps, and sites times steps, in one sample: each under an hour's work.
MAX_STEPS, MAX_SITE_STEPS = 200_000_000, 100_000_000_000
#: Values of one sample in a stretch of steps. Fewer would cost more in Python, and more would leave the cache.
STRETCH_VALUES = 2**13


@dataclass(frozen=True)
class Mesh:
    """A grid with each interval cut into `refine` cells, and each step into `substeps`."""

    grid: Grid
    refine: int
    substeps: int

    @property
    def cells(self) -> int:
        return self.refine * self.grid.M

    @property
    def steps(self) -> int:
        return self.substeps * self.grid.N

    @property
    def step(self) -> float:
        return self.grid.dt / self.substeps

    def lattice(self, box: Box, tilt: tuple[float, ...] = ()) -> Lattice:
        """Its sites in a box. They are the cell centres if the grid observes averages."""
        return Lattice(box, self.cells, self.grid._centred, tilt)

    def check_work(self, dim: int) -> None:
        """Refuse a mesh that would take too long, or too much memory."""
        sites = self.cells**dim
        if self.steps > MAX_STEPS or sites > MAX_SLOW_MODES or self.steps * sites > MAX_SITE_STEPS:
            raise LimitError(
                f"This takes {self.steps:,} steps on {sites:,} cells, above the limit of {MAX_STEPS:,} steps, "
                f"{MAX_SLOW_MODES:,} cells or {MAX_SITE_STEPS:,} in all. Lower M, refine, substeps or T."
            )

    def on_grid(self, values: Array, dim: int) -> Array:
        """What the grid sees of values on the mesh, whose sites are the last `dim` axes."""
        if not self.grid._centred:
            return values[..., :: self.refine] if dim == 1 else values[..., :: self.refine, :: self.refine]
        in_cells = values.reshape(*values.shape[:-dim], *(self.grid.M, self.refine) * dim)
        return np.asarray(in_cells.mean(axis=(-1, -3)[:dim]))

    def profile(self, box: Box, initial: Initial) -> Array:
        """A starting profile at its sites. Values on the grid are joined by lines, which keeps a positive start so."""
        if callable(initial):
            places = np.meshgrid(*[self.lattice(box).axis.x] * box.dim, indexing="ij")
            return checks.array("initial", evaluate(initial, *places), -1e30, 1e30)
        start = resolve_start(initial, "zero", self.grid.M, (0.0, box.length), box.dim, self.grid._centred)
        values: Array = np.frombuffer(start.samples).reshape((self.grid._side,) * box.dim)
        for _ in range(box.dim):
            if self.grid._centred:
                values = values.repeat(self.refine, axis=0).T
            else:
                values = interpolated(values, np.arange(self.cells + 1) / self.cells).T
        return values


@dataclass(frozen=True, eq=False)
class Stretch:
    """What some steps of a batch of samples gave.

    Attributes:
        rows: The fields at those of the grid's times that the steps reached, as [time, sample, site of the grid, …].
        done: The share of all steps that are done.
        low: For each sample, the least value at any site of the mesh and any of these steps.
        high: Likewise the greatest.
    """

    rows: Array
    done: float
    low: Array
    high: Array


Stretches: TypeAlias = Iterator[Stretch]


class BlowUp(Exception):
    """A field left every bound at a `time`."""

    def __init__(self, time: float) -> None:
        super().__init__(time)
        self.time = time


def batch_shape(samples: int, sites: int) -> tuple[int, ...]:
    """The shape in which a batch is stepped: a stack of single rows, or a plain vector, which NumPy handles faster.

    Either way a matrix multiplies each sample by itself, so a sample's last digits are the same in any batch.
    """
    return (sites,) if samples == 1 else (samples, 1, sites)


def extremes(values: Array, first_step: int, step: float) -> tuple[Array, Array]:
    """The least and the greatest of each sample's `values` [step, sample, site]. Raises `BlowUp` if need be."""
    low, high = values.min(axis=0).min(axis=1), values.max(axis=0).max(axis=1)
    if not max(-low.min(), high.max()) <= MAX_HEIGHT or np.isnan(high).any():
        bounded = np.abs(values).max(axis=(1, 2)) <= MAX_HEIGHT
        raise BlowUp((first_step + int(np.argmin(bounded))) * step)
    return low, high
