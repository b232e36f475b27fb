"""How near a mesh scheme's step is to the longest that is stable."""

from dataclasses import dataclass

from spdecore.core.grid import Grid
from spdecore.core.settings import Model
from spdecore.gaussian.schemes.mesh import MeshScheme
from spdecore.gaussian.steppings import ON_THE_LIMIT
from spdecore.simulation import gaussian_problem


@dataclass(frozen=True)
class StepLength:
    """A scheme's `step`, and the `longest` at which its fastest mode does not grow. That may be infinite."""

    step: float
    longest: float

    @property
    def unstable(self) -> bool:
        """Whether the step is past its limit."""
        return self.step > self.longest * (1 + ON_THE_LIMIT)


def step_length(model: Model, grid: Grid, scheme: MeshScheme) -> StepLength:
    """The step of a scheme on a grid, beside its limit."""
    rates, _ = scheme._modes(gaussian_problem(model, grid, scheme, "zero").domain)
    return StepLength(grid.dt / scheme._substeps, scheme._stepping.limit / max(float(rates.max()), 1e-300))
