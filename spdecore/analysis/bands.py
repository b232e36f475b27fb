"""Where the true solution lies, point by point, with probability 95%, and how large a field is."""

from dataclasses import dataclass, replace

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.settings import GaussianModel
from spdecore.core.start import Initial, start_kind
from spdecore.simulation import gaussian_problem

#: The 97.5% quantile of the standard normal law.
Z95 = 1.959963984540054


def normal_interval(value: float, stderr: float) -> tuple[float, float]:
    """The ends of the 95% interval of an estimate."""
    return value - Z95 * stderr, value + Z95 * stderr


@dataclass(frozen=True, eq=False)
class Band:
    """The law of each point of a field: its `mean` (None for zero), and the variance that `model` gives."""

    model: GaussianModel
    initial: Initial
    mean: Array | None

    def edges(self, field: Field, rows: Integers | int, columns: Integers | int) -> tuple[Array, Array]:
        """The lower and the upper edge at `field.values[rows, columns]`."""
        t, x = field.t[rows], field.x[columns]
        half = Z95 * np.sqrt(np.maximum(self.model.covariance(t, x, t, x, self.initial), 0.0))
        centre = 0.0 if self.mean is None else self.mean[rows, columns]
        return centre - half, centre + half


def true_band(model: GaussianModel, grid: Grid, initial: Initial) -> Band:
    """The band of the true solution. Its mean is the sample that no noise at all would give."""
    if start_kind(initial, "zero") != "profile":
        return Band(model, initial, None)
    problem = gaussian_problem(model, grid, None, initial)
    return Band(
        model, initial, problem.sampler.field(problem.domain.lattice, lambda _, shape: np.zeros(shape), workers=1)
    )


def standardised(fields: list[Field]) -> list[Field]:
    """Some fields in units of the first one's root mean square."""
    size = float(np.sqrt(np.mean(fields[0].values ** 2))) or 1.0
    return [replace(field, values=field.values / size) for field in fields]
