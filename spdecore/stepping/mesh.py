"""The mesh and the step that a splitting works on, and how a run of steps ends."""

from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid

#: A field that passes this size has blown up.
MAX_HEIGHT = 1e150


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

    def free_nodes(self, boundary: str) -> slice:
        """The nodes whose values are unknowns."""
        return {"dirichlet": slice(1, -1), "neumann": slice(None), "periodic": slice(-1)}[boundary]


class BlowUp(Exception):
    """The field left every bound at a `time`."""

    def __init__(self, time: float) -> None:
        super().__init__(time)
        self.time = time


def check_bounded(rows: Array, first_step: int, step: float) -> None:
    """Raise `BlowUp` for the first of some successive rows that is too large or not a number."""
    if not (bounded := np.abs(rows).max(axis=1) <= MAX_HEIGHT).all():
        raise BlowUp((first_step + int(np.argmin(bounded))) * step)
