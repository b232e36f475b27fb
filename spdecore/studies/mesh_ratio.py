"""Finite differences against the mesh ratio c = θ₂Δ/δ², which alone sets their bias on a fine grid."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spdecore.analysis.assessment import offset_of
from spdecore.analysis.theory import qv_theory
from spdecore.analysis.variations import VARIATIONS
from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.core.seeds import stream
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.models.heat import HeatEquation
from spdecore.studies.variations import qv_study

#: The one c at which Crank-Nicolson gets both variations right.
RIGHT_C = 1 / (math.pi - 2)
#: Where Monte Carlo checks the curve of each classic Θ.
SAMPLED_C = {
    0.0: (0.02, 0.07, 0.2, 0.35, 0.45),
    0.5: (0.04, 0.25, RIGHT_C, 4.0, 30.0),
    1.0: (0.12, 0.6, 2.0, 10.0, 60.0),
}
SAMPLED_STEPS, SAMPLED_REPS = 50, 20


def grid_at(model: HeatEquation, c: float, M: int, N: int) -> Grid:
    """N steps of the length that gives the mesh ratio c."""
    return Grid(M, N, N * c / (model.theta2 * M**2))


def stability_limit(theta: float) -> float:
    """The c from which the Θ scheme blows up as the grid is refined."""
    return 1 / (2 - 4 * theta) if theta < 0.5 else math.inf


def fine_grid_ratio(variation: str, theta: float, c: ArrayLike) -> Array:
    """The mean of a variation under the stationary Θ scheme over the true one, as M grows at a stable c.

    Both are averages over μ = 4c sin²φ, and the average of 1/(1 + bμ) is 1/√(1 + 4bc).
    """
    c = np.asarray(c, dtype=float)
    spatial = 1 / np.sqrt(1 + 2 * c * (2 * theta - 1))
    if variation == "spatial":
        return np.asarray(spatial)
    return np.asarray(np.sqrt(math.pi * c) * (2 * theta / np.sqrt(1 + 4 * theta * c) - (2 * theta - 1) * spatial))


def refined_ratios(theta: float, c: float, sizes: list[int]) -> dict[str, list[float]]:
    """Each variation's exact ratio to the truth at each M in `sizes`. From the stationary start, one step tells it."""
    model, scheme = HeatEquation(), FiniteDifference(theta)
    return {
        variation: [offset_of(model, grid_at(model, c, M, 1), scheme, None, variation).ratio for M in sizes]
        for variation in VARIATIONS
    }


@dataclass(frozen=True)
class SampledRatio:
    """The mean of simulated variations over the true mean, with its standard error."""

    variation: str
    theta: float
    c: float
    value: float
    stderr: float


def sampled_ratios(M: int, seed: int, progress: Callable[[float], object]) -> list[SampledRatio]:
    """Independent stationary studies at each of `SAMPLED_C`. The ratios depend on neither σ² nor θ₂."""
    model, ratios = HeatEquation(), []
    cases = [(theta, c) for theta, values in SAMPLED_C.items() for c in values]
    for i, (theta, c) in enumerate(cases):
        grid = grid_at(model, c, M, SAMPLED_STEPS)
        study = qv_study(model, grid, FiniteDifference(theta), SAMPLED_REPS, seed=stream(seed, i))
        for variation in VARIATIONS:
            values = getattr(study, variation) / getattr(qv_theory(model, grid), variation).mean
            error = values.std(ddof=1) / math.sqrt(SAMPLED_REPS)
            ratios.append(SampledRatio(variation, theta, c, float(values.mean()), float(error)))
        progress((i + 1) / len(cases))
    return ratios
