"""Judging a scheme and a grid: the numbers behind the sentences that the app prints."""

import math
from dataclasses import dataclass, replace

import numpy as np

from spdecore.analysis.bias import bias_of
from spdecore.analysis.distance import choose_L
from spdecore.analysis.theory import Moments, qv_theory, theory_of
from spdecore.analysis.variations import VARIATIONS
from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.core.run import Progress
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.models.heat import HeatEquation
from spdecore.simulation import gaussian_problem

#: What counts as enough: a bias in exact standard deviations, and a total variation distance.
SMALL_BIAS = 0.1
SMALL_DISTANCE = 0.01


@dataclass(frozen=True)
class Offset:
    """Where a scheme puts one variation. In standard deviations of the limit, `moments.z` = `grid` + `scheme`."""

    moments: Moments
    exact: Moments

    @property
    def grid(self) -> float:
        """Exact against the limit: what any simulation on this grid must show."""
        return self.exact.z

    @property
    def scheme(self) -> float:
        """The scheme against Exact."""
        return self.moments.z - self.exact.z

    @property
    def bias(self) -> float:
        """The scheme against Exact, in exact standard deviations."""
        return (self.moments.mean - self.exact.mean) / (math.sqrt(self.exact.variance) or math.inf)

    @property
    def ratio(self) -> float:
        """The scheme's mean over Exact's."""
        return self.moments.mean / self.exact.mean if self.exact.mean else 1.0


def offset_of(model: Model, grid: Grid, scheme: Scheme, initial: Initial, variation: str) -> Offset:
    """Split the offset of a histogram into the grid's part and the scheme's."""
    return Offset(*(getattr(qv_theory(model, grid, each, initial), variation) for each in (scheme, None)))


def sufficient(model: Model, grid: Grid, initial: Initial) -> tuple[int | None, int]:
    """The least K that makes both biases small (None if no allowed K does), and the least L with a small distance."""
    cutoffs = [bias_of(model, grid, variation, initial).least_K(SMALL_BIAS) for variation in VARIATIONS]
    K = None if None in cutoffs else max(filter(None, cutoffs))
    return K, choose_L(model, grid, SMALL_DISTANCE, initial)


def outside_regime(model: Model, grid: Grid, initial: Initial, variation: str) -> str | None:
    """Why the normal limit of a variation does not describe this grid, or None if it does."""
    problem = gaussian_problem(model, grid, None, initial)
    domain = problem.domain
    exact: Moments = getattr(theory_of(problem), variation)
    if exact.limit_variance is None:
        return f"none is known {'for this equation' if domain.model._hurst == 0.5 else 'under fractional noise'}"
    separation = domain.lattice.axis.spacing / (domain.diffusion_length or math.inf)
    if variation == "temporal" and separation < 2:
        return f"it needs δ large beside √(θ₂Δ), and their ratio is {separation:.2g}. Lower M or raise N"
    if variation == "spatial" and grid.N > grid.M / 2:
        return f"it needs N small beside M, and here N = {grid.N:,} and M = {grid.M:,}. Raise M or lower N"
    if abs(exact.z) > 0.5 or abs(exact.spread - 1) > 0.2:
        return f"the true solution itself sits at {exact.z:+.3g}, with standard deviation {exact.spread:.3g}"
    return None


@dataclass(frozen=True)
class Cost:
    """What one sample takes."""

    modes: int
    normals: int


def truncation_cost(grid: Grid, K: int) -> Cost:
    """Truncation as published: one series for each mode."""
    return Cost(K, K * (grid.N + 1))


def replacement_cost(grid: Grid, scheme: Replacement) -> Cost:
    """Replacement as published: L series for each class, and one of white noise."""
    classes = grid.M - 1
    return Cost(scheme.L * classes, (scheme.L + 1) * classes * (grid.N + 1))


def exact_cost(model: Model, grid: Grid, initial: Initial) -> Cost:
    """Our sampler, under any scheme: one series for each class."""
    problem = gaussian_problem(model, grid, None, initial)
    return Cost(problem.law.white.size, problem.sampler.normals)


def lost_share(model: Model, grid: Grid, scheme: Scheme, initial: Initial) -> float:
    """The share of the true temporal variation that a scheme loses."""
    return 1 - offset_of(model, grid, scheme, initial, "temporal").ratio


def lost_by_hurst(
    model: HeatEquation, grid: Grid, scheme: Scheme, initial: Initial, progress: Progress
) -> tuple[Array, Array]:
    """Hurst indices from rough to smooth, and the `lost_share` of the model with each."""
    hursts, shares = np.array([0.26, 0.28, 0.3, 0.33, 0.36, 0.4, 0.45, 0.5, 0.55, 0.6, 0.7, 0.8, 0.95]), []
    for done, hurst in enumerate(hursts.tolist()):
        progress(done / hursts.size)
        shares.append(lost_share(replace(model, hurst=hurst), grid, scheme, initial))
    return hursts, np.array(shares)
