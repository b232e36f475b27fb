"""Many samples of the line, reduced to their sample covariances and their estimates of the diffusivity."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.inference.diffusivity import METHODS, DiffusivityEstimate, estimate_diffusivity
from spdecore.models.line import LineHeatEquation
from spdecore.studies.replication import replicate


@dataclass(frozen=True, eq=False)
class CovarianceCheck:
    """The covariance of u(T, middle) with the points along one `axis`, and the standard error of its `sample`."""

    axis: Array
    sample: Array
    true: Array
    stderr: Array


@dataclass(frozen=True, eq=False)
class Estimates:
    """One estimator across the samples: its values, its mean standard error, and what it warned of."""

    values: Array
    stderr: float
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class LineStudy:
    """Covariances along "space" and "time", and the estimates of each method."""

    covariances: dict[str, CovarianceCheck]
    estimates: dict[str, Estimates]


def line_study(
    model: LineHeatEquation, grid: Grid, reps: int, seed: int, progress: Callable[[float], object]
) -> LineStudy:
    """Draw `reps` samples in turn from `default_rng(seed)`. `progress` is told the finished share."""
    middle = grid.M // 2

    def measure(field: Field) -> tuple[Array, Array, dict[str, DiffusivityEstimate]]:
        pivot = field.values[-1, middle]
        estimates = {method: estimate_diffusivity(field, model.sigma2, method) for method in METHODS}
        return field.values[-1] * pivot, field.values[:, middle] * pivot, estimates

    found = replicate(measure, model, grid, reps=reps, seed=seed, progress=lambda done: progress(done / reps))
    across, along, estimates = zip(*found, strict=True)
    in_space, in_time = np.mean(across, axis=0), np.mean(along, axis=0)
    positions = np.linspace(*model.window, grid.M + 1)
    T, centre = grid.T, positions[middle]

    def check(axis: Array, sample: Array, t: Array | float, x: Array | float) -> CovarianceCheck:
        true = model.covariance(T, centre, t, x)
        # For centred normals, Var(XY) = Var X · Var Y + Cov(X, Y)².
        variance = model.covariance(T, centre, T, centre) * model.covariance(t, x, t, x) + true**2
        return CovarianceCheck(axis, sample, true, np.sqrt(variance / reps))

    return LineStudy(
        {"space": check(positions, in_space, T, positions), "time": check(grid.t, in_time, grid.t, centre)},
        {method: _summary([each[method] for each in estimates]) for method in METHODS},
    )


def _summary(found: list[DiffusivityEstimate]) -> Estimates:
    return Estimates(
        np.array([estimate.value for estimate in found]),
        float(np.mean([estimate.stderr for estimate in found])),
        next((estimate.warnings for estimate in found if estimate.warnings), ()),
    )
